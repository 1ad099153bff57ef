"""Sweeps from Python, and the run folders that they leave."""

import codecs
import errno
from pathlib import Path

import pandas as pd
import pytest

from pareto_rail import InfeasibleError, InputError, load_scenario, open_run, solve, sweep
from pareto_rail.models.timetable import TimetableModel
from pareto_rail.runs.check import check_run
from pareto_rail.runs.storage import journal
from pareto_rail.runs.storage.folder import claimed, is_running
from tests.support.railways import hhmm, line, write

FRONTS = Path(__file__).parents[1] / "fronts"


def assert_reference_front(run, name):
    reference = pd.read_csv(FRONTS / f"{name}.front.csv")
    pd.testing.assert_frame_equal(run.front[reference.columns], reference)
    assert run.complete and not run.front["gap"].any() and not list(check_run(run))


@pytest.mark.parametrize(
    ("name", "method", "seed"),
    [
        ("jingjin-routes", "hybrid", 0),
        ("jingjin-stops", "hybrid", 1),
        ("mixed-freight", "hybrid", 2),
        ("single-track", "hybrid", 3),
        ("single-track", "epsilon", 4),
        ("hourly-mixed", "hybrid", 5),
        ("hourly-single", "hybrid", 6),
        ("caltrain-hour", "hybrid", 7),
        ("intervals", "hybrid", 8),
    ],
)
def test_reference_fronts(name, method, seed):
    run = sweep(load_scenario(name), method=method, seed=seed)
    assert_reference_front(run, name)
    shortfall = run.front[list(run.utopia)] - pd.Series(run.utopia)
    assert run.front["distance_to_utopia"].tolist() == pytest.approx(
        ((shortfall**2).sum(axis=1) ** 0.5).tolist()
    )


@pytest.fixture
def small(tmp_path):
    (tmp_path / "in").mkdir()
    services = [{"id": "=快", "route": list("AB"), "value": 2, "max": 3}, {"id": "b", "route": list("AB")}]
    return write(tmp_path / "in", {**line("AB", horizon=20), "services": services})


def test_names_stay_text_in_a_spreadsheet_and_come_back_whole(small, tmp_path):
    run = sweep(small, workers=1).save(tmp_path / "kept")
    assert (run.folder / "front.csv").read_bytes().startswith(codecs.BOM_UTF8 + "point,'=快,b,".encode())
    assert "\n4,'=快-1,'=快,A," in (run.folder / "timetables.csv").read_text(encoding="utf-8")
    assert run.front["=快"].tolist() == [0, 1, 2, 3] and set(run.plan(4)["service"]) == {"=快", "b"}
    assert not list(check_run(run))


def test_solve_gives_the_most_output(small):
    run = solve(small, workers=1)
    assert run.front[["output", "=快", "b", "status"]].values.tolist() == [[9, 3, 3, "proven"]]
    assert not list(check_run(run))


def test_a_run_is_never_overwritten_unasked_nor_resumed_on_another_scenario(small, tmp_path):
    out = sweep(small, tmp_path / "run", workers=1).folder
    front, solves = (out / "front.csv").read_bytes(), open_run(out).info["solves"]
    with pytest.raises(InputError, match="already holds a run"):
        sweep(small, out)
    with pytest.raises(InputError, match="not a run's"):
        sweep(small, tmp_path / "in", overwrite=True)
    assert [file.name for file in (tmp_path / "in").iterdir()] == ["scenario.yaml"]
    with pytest.raises(InputError, match=r"headway was 3 and is 4; services\.b\.min was not set and is 1"):
        sweep(load_scenario(tmp_path / "in", {"headway": 4, "services.b.min": 1}), out, resume=True)
    with claimed(out), pytest.raises(InputError, match="Another sweep"):
        assert is_running(out)
        sweep(small, out, resume=True)
    again = sweep(out / "scenario.yaml", out, resume=True)
    assert again.complete and again.info["solves"] == solves and (out / "front.csv").read_bytes() == front
    assert (
        len(sweep(load_scenario(tmp_path / "in", {"headway": 15}), out, overwrite=True, workers=1).front) == 3
    )


def test_a_full_disk_and_a_torn_journal_lose_nothing_saved(tmp_path, monkeypatch):
    real = journal.append

    def append(folder, checkpoints):
        real(folder, checkpoints)
        if checkpoints.found:
            with (folder / journal.NAME).open("ab") as file:
                file.write(b'{"part":null,"plans":[[["do')
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(journal, "append", append)
    with pytest.raises(InputError, match=r"No space left on device.*--resume"):
        sweep("single-track", tmp_path, workers=1)
    monkeypatch.undo()
    standings = []
    assert_reference_front(
        sweep("single-track", tmp_path, resume=True, progress=standings.append), "single-track"
    )
    assert standings[0].points > 0


def test_a_plan_that_fails_the_checker_is_not_saved_and_the_front_is_not_complete(small, monkeypatch):
    real = TimetableModel.rows
    monkeypatch.setattr(
        TimetableModel,
        "rows",
        lambda model, plan: real(model, plan * (1 + (len({p.service for p in plan}) == 1))),
    )
    run = sweep(small, workers=1)
    assert len(run.front) == 3 and not run.complete and "failed the check" in run.info["errors"][0]


@pytest.mark.parametrize("method", ["hybrid", "epsilon", "evolve"])
def test_impossible_minimums_are_named_and_innocent_ones_are_not(tmp_path, method):
    early = {"route": list("AB"), "window": [hhmm(0), hhmm(6)], "min": 2}
    services = [{"id": "a", **early}, {"id": "innocent", "route": list("AB"), "min": 1}, {"id": "b", **early}]
    with pytest.raises(InfeasibleError, match=r"together: service 'a' \(min 2\); service 'b' \(min 2\)\."):
        sweep(write(tmp_path, {**line("AB"), "services": services}), method=method, workers=1)


def test_a_sample_can_be_made_denser_near_one_point(tmp_path):
    run = sweep("zhengzhou-flow", tmp_path, points=10, workers=1)
    names, centre = list(run.utopia), run.front.loc[run.front["distance_to_utopia"].idxmin()]
    more = sweep("zhengzhou-flow", tmp_path, resume=True, around=int(centre["point"]), workers=1)
    before, after = ({*map(tuple, each.front[names].values.tolist())} for each in (run, more))
    assert run.info["sample"] and len(before) == 10 and before < after and len(after) == 30
    assert max(abs(pd.DataFrame(list(after - before), columns=names) - centre[names]).max()) < 80
