"""Studies, scheduling a flow point and marginal gains, on cases worked by arithmetic."""

import pandas as pd

from pareto_rail import open_run, solve, sweep
from pareto_rail.runs.check import check_run
from pareto_rail.runs.margins import margins
from pareto_rail.runs.schedule import schedule
from pareto_rail.runs.settings import Settings
from tests.support.commands import info, run
from tests.support.railways import line, write

SHUTTLE = [{"id": "down", "route": ["A", "B"]}, {"id": "up", "route": ["B", "A"]}]


def test_a_study_compares_its_runs_and_resumes(tmp_path):
    write(tmp_path, {**line("AB", horizon=35), "services": SHUTTLE[:1], "sweep": {"vary": {"headway": [9]}}})
    command = "sweep", tmp_path / "scenario.yaml", "--out", tmp_path / "study", "--workers", 1
    varied = "--vary", "headway=3,10", "--vary", "services.down.min=0,5"
    assert run(*command, *varied).returncode == 0
    table = pd.read_csv(tmp_path / "study" / "study.csv")
    assert table["down"].fillna(-1).tolist() == [11, 11, 4, -1] and table["state"].iloc[-1] == "infeasible"
    assert "plotly" in (tmp_path / "study" / "study.html").read_text(encoding="utf-8")

    solves = info(tmp_path / "study" / table["run"][0])["solves"]
    assert run(*command, *varied).returncode == 2
    assert run(*command, "--vary", "headway=3,-1", "--resume").returncode == 2
    assert run(*command, *varied, "--resume").returncode == 0
    assert info(tmp_path / "study" / table["run"][0])["solves"] == solves
    assert pd.read_csv(tmp_path / "study" / "study.csv").equals(table)


def test_a_flow_point_is_scheduled_as_far_as_it_fits_and_then_saturated(tmp_path):
    data = line("AB", horizon=35, headway=10, both_ways=True) | {"model": "flow", "services": SHUTTLE}
    data["sections"][0]["capacity"], data["sections"][1]["capacity"] = 6, 2
    flows = sweep(write(tmp_path, data), tmp_path / "flows", workers=1)
    done = run("schedule", flows.folder, "--out", tmp_path / "timetable", "--workers", 1)
    assert done.returncode == 0 and "2 not scheduled, blocked at A > B" in done.stdout
    promise = pd.read_csv(tmp_path / "timetable" / "promise.csv").fillna("")
    assert promise.values.tolist() == [["down", 6, 4, 4, "A > B"], ["up", 2, 2, 4, ""]]
    timetable = open_run(tmp_path / "timetable")
    assert timetable.complete and not list(check_run(timetable))


def test_a_flow_point_is_scheduled_in_a_cycle_with_a_pair(tmp_path):
    """Six trains fit in a cycle, but only two are promised for the way back."""
    data = line("AB", headway=5, both_ways=True) | {"model": "flow", "services": SHUTTLE}
    data["sections"][0]["capacity"], data["sections"][1]["capacity"] = 6, 2
    flows = sweep(write(tmp_path, data), tmp_path / "flows", workers=1)
    changes = {"horizon": None, "cycle": 30, "services.down.pair": "up"}
    _, promise = schedule(flows, 1, tmp_path / "timetable", changes, Settings(workers=1))
    assert promise.values.tolist() == [["down", 6, 2, 6, "its pair up"], ["up", 2, 2, 6, ""]]


def test_one_more_track_in_a_cycle_has_a_platform(tmp_path):
    """A stop holds its track for 6 minutes of the 30."""
    data = line("ABC", run=3, headway=2) | {"horizon": None, "cycle": 30}
    data["stations"][1] |= {"tracks": [1, 2], "platforms": [1], "track_gap": 2}
    data["services"] = [{"id": "local", "route": list("ABC"), "stops": {"B": 4}}]
    [margin] = margins(solve(write(tmp_path, data), workers=1), 1, 200, workers=1)
    assert (margin.gains, margin.proven) == ({"output": 5}, True)


def test_the_margin_tells_the_resource_that_binds_from_one_that_does_not(tmp_path):
    data = line("AB", horizon=35, both_ways=True) | {
        "services": SHUTTLE,
        "fleet": {"size": 1, "turnaround": 10},
    }
    data["stations"][1]["tracks"] = 2
    best = solve(write(tmp_path, data), workers=1)
    # A unit runs at 0, 15 and 30. A second, starting from the other end, does the same.
    assert best.front["output"].tolist() == [3] and set(best.plan(1)["unit"]) == {"unit-1"}
    found = [(margin.use.kind, margin.gains, margin.proven) for margin in margins(best, 1, 200, workers=1)]
    assert found == [("fleet", {"output": 3}, True), ("tracks", {"output": 0}, True)]
