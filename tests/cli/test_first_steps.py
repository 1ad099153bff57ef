"""What a newcomer types first, and gets wrong."""

from importlib.metadata import version
from types import SimpleNamespace

import pandas as pd
import pytest

from pareto_rail.cli.summary import outcome, progress_bar
from pareto_rail.scenario.examples import examples
from tests.support.explored_runs import swept


def test_version(command):
    assert command("--version") == (0, f"pareto-rail {version('pareto-rail')}\n", "")


@pytest.mark.parametrize("group", [(), ("import",)])
def test_help_cuts_no_summary_short(command, group, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, _ = command(*group, "-h")
    assert status == 0 and "..." not in out.split("Commands:")[1]


def test_an_unknown_example_gets_the_whole_list(command, tmp_path):
    status, _, err = command("init", "flow", tmp_path)
    assert status == 2 and all(name in err for name in examples())


@pytest.mark.parametrize("name", ["check", "select", "report", "explore", "limits", "export", "schedule"])
def test_a_study_is_told_from_its_runs(command, tmp_path, name):
    (run := tmp_path / "01-headway=3").mkdir()
    (run / "run.json").touch()
    (tmp_path / "study.csv").touch()
    out = ["--out", tmp_path / "out"]
    flags = {"export": [*out, "--point", 1, "--format", "gtfs"], "schedule": out}.get(name, [])
    assert command(name, tmp_path, *flags) == (
        2,
        "",
        f"{tmp_path}: It holds a study. Name one of its runs, like {run}.\n",
    )


def test_explore_refuses_a_folder_without_a_run(command, tmp_path):
    status, _, err = command("explore", tmp_path, "--no-browser", "--port", 0)
    assert status == 2 and "holds no run.json" in err


def test_check_of_a_missing_run_offers_no_examples(command, tmp_path):
    status, _, err = command("check", tmp_path / "rnu")
    assert status == 2 and "no such run" in err


def test_check_says_that_a_run_takes_no_period(command):
    status, _, err = command("check", swept("junction").folder, "--period", "06:00-07:00")
    assert status == 0 and "--period is ignored" in err


def test_limits_says_when_there_is_nothing_to_add(command):
    status, _, err = command("limits", swept("junction").folder)
    assert status == 0 and "none can be added" in err


def test_one_unproven_point_is_told_in_good_english(capsys):
    with progress_bar("line") as show:
        show(SimpleNamespace(points=1, proven=0, open=2))
    assert capsys.readouterr().err.startswith("1 point found")
    front = pd.DataFrame({"status": ["feasible"], "gap": [0.1]})
    info = {"command": "sweep", "sample": False, "state": "time_limit", "seconds": 1, "errors": []}
    run = SimpleNamespace(info=info, front=front, complete=False, folder="run")
    assert "1 point, 0 proven; each is within 10.0%" in outcome(run)
