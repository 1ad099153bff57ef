"""A run of each released format still opens, checks and resumes. Never write these folders anew."""

import shutil
from pathlib import Path

import pytest

from pareto_rail import open_run, sweep
from pareto_rail.runs.check import check_run
from pareto_rail.runs.run import FORMAT


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_run(version, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "formats" / str(version), tmp_path / "run")
    run = open_run(folder)
    assert run.complete and not list(check_run(run))
    # The two units start from opposite ends, and each runs three trains.
    assert run.front[["down", "up"]].values.tolist() == [[3, 3]]
    again = sweep(run.scenario, folder, resume=True, workers=1)
    assert again.front[run.front.columns].equals(run.front) and again.complete
    # The bounds of format 1 are proved again.
    assert (again.info["solves"] == run.info["solves"]) == (version > 1)
