"""A run is resumed only on the question that it solved, and only with bounds that were proved for it."""

import json

import pytest

from pareto_rail import InputError, load_scenario, sweep
from pareto_rail.front.problem import INFINITY
from pareto_rail.runs.check import check_run
from pareto_rail.runs.storage import journal, solved
from tests.support import commands
from tests.support.railways import hhmm, line, write

SERVICES = [{"id": name, "route": list("AB")} for name in "ab"]


@pytest.fixture
def folder(tmp_path):
    """Four trains fit at a headway of 5, and six at 3."""
    (tmp_path / "in").mkdir()
    scenario = write(tmp_path / "in", line("AB", horizon=20, headway=5) | {"services": SERVICES})
    return sweep(scenario, tmp_path / "run", workers=1).folder


def set_headway(folder, headway):
    (path := folder / "scenario.yaml").write_text(
        json.dumps(load_scenario(path)._document.data | {"headway": headway})
    )


def as_format_1(folder, *bounds):
    (folder / solved.NAME).unlink()
    (folder / "run.json").write_text(json.dumps(commands.info(folder) | {"format": 1}))
    entries = map(json.loads, (folder / journal.NAME).read_text().splitlines())
    lines = [
        json.dumps(entry | {"bounds": [*(b[:3] for b in entry["bounds"]), *bounds]}) for entry in entries
    ]
    (folder / journal.NAME).write_text("\n".join(lines) + "\n")


def totals(run):
    assert run.complete and not list(check_run(run))
    return (run.front["a"] + run.front["b"]).tolist()


def test_an_edited_copy_is_refused_and_other_commands_say_so(folder, tmp_path):
    set_headway(folder, 3)
    with pytest.raises(InputError, match="scenario has changed: headway was 5 and is 3"):
        sweep(folder / "scenario.yaml", folder, resume=True)
    with pytest.raises(InputError, match=r"its own scenario\.yaml has been edited"):
        sweep(tmp_path / "in", folder, resume=True)
    assert "has been edited since the run was made: headway was 5" in commands.run("check", folder).stderr
    assert commands.run("limits", folder).returncode == 2


def test_the_same_question_in_other_words_is_resumed(folder, tmp_path):
    before = commands.info(folder)["solves"]
    changes = {"headway": 9, "sections.A-B.headway": "5.0", "clearance": 0, "name": "Renamed"}
    again = sweep(load_scenario(tmp_path / "in", changes), folder, resume=True, workers=1)
    assert totals(again) == [4] * 5 and again.info["solves"] == before


@pytest.mark.parametrize("beside_by", [True, False])
def test_objectives_in_another_order_are_another_question(tmp_path, beside_by):
    def scenario(*names):
        spans = {"early": [hhmm(0), hhmm(4)], "late": [hhmm(4), hhmm(20)]}
        periods = {"periods": {name: spans[name] for name in names}}
        keys = (
            {"objectives": {"by": "period"} | periods}
            if beside_by
            else {"objectives": {"by": "period"}} | periods
        )
        return write(tmp_path, line("AB", horizon=20) | {"services": SERVICES} | keys)

    folder = sweep(scenario("early", "late"), tmp_path / "run", workers=1).folder
    with pytest.raises(InputError, match="objectives are in another order"):
        sweep(scenario("late", "early"), folder, resume=True)


@pytest.mark.parametrize(("headway", "trains"), [(3, 6), (7, 3)])
def test_a_run_of_format_1_may_have_been_edited_so_its_bounds_and_broken_plans_go(folder, headway, trains):
    as_format_1(folder)
    set_headway(folder, headway)
    assert totals(sweep(folder / "scenario.yaml", folder, resume=True, workers=1)) == [trains] * (trains + 1)


def test_a_run_of_format_1_keeps_its_plans_and_loses_its_false_planes(folder):
    as_format_1(folder, [[-INFINITY, -INFINITY], [1, 1], 3.5])
    assert "prove them again" in commands.run("check", folder).stderr
    standings = []
    run = sweep(folder / "scenario.yaml", folder, resume=True, workers=1, progress=standings.append)
    assert standings[0].points == 5 and totals(run) == [4] * 5 and run.info["format"] == 2
