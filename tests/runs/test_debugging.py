"""What a user can learn of a search: its log, and the tracebacks of tasks that failed."""

import logging
import os
import re
import sys

import pytest
from typer.testing import CliRunner

from pareto_rail import load_scenario, open_run, sweep
from pareto_rail.cli import app
from pareto_rail.front.operators.heuristics import Construct
from pareto_rail.front.operators.tasks import Scope, Task
from pareto_rail.front.parallel.pool import InlinePool, LocalPool


@pytest.fixture
def inline(monkeypatch):
    monkeypatch.setattr("pareto_rail.runs.job.LocalPool", lambda problem, size: InlinePool(problem))


def test_verbose_gives_a_line_for_each_task(inline, tmp_path):
    result = CliRunner().invoke(app, ["sweep", "mixed-freight", "--out", str(tmp_path), "--verbose"])
    tasks = sum(effort["tasks"] for effort in open_run(tmp_path).info["tactics"].values())
    assert len(re.findall(r"solutions \+\d+, bounds \+\d+", result.stderr)) == tasks > 0
    assert "solutions +" not in result.stdout
    assert not logging.getLogger("pareto_rail").handlers
    assert not (tmp_path / "errors.log").exists()


def test_a_failed_task_leaves_its_whole_traceback(inline, monkeypatch, tmp_path):
    real, failures = Construct.run, [ZeroDivisionError("planted")]

    def failing_once(*arguments):
        if failures:
            raise failures.pop()
        real(*arguments)

    monkeypatch.setattr(Construct, "run", failing_once)
    run = sweep("mixed-freight", tmp_path)
    log = (tmp_path / "errors.log").read_text(encoding="utf-8")
    assert "The task 'construct for the whole front' failed.\nTraceback" in log and "in failing_once" in log
    assert run.complete and run.info["errors"] == ["ZeroDivisionError: planted"]


class _AbortsWhenRead:
    def __reduce__(self):
        return os.abort, ()


@pytest.mark.skipif(sys.platform == "win32", reason="An abort may open a dialogue there.")
def test_a_worker_that_dies_leaves_its_traceback(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)  # for a core dump
    pool = LocalPool(load_scenario("mixed-freight")._model.problem(), 1)
    try:
        pool.submit(7, Task(Scope(), _AbortsWhenRead(), 1, 0))
        [(ticket, result)] = pool.collect(120)
    finally:
        pool.close()
    assert ticket == 7 and not result.settled
    assert "in _listen" in result.error
    assert result.error.splitlines()[-1].startswith("A worker ended with status")
