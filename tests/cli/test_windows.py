"""The command line under the conditions of Windows, as far as they can be made elsewhere."""

import os
import signal
import subprocess
import sys
from pathlib import PureWindowsPath

import pytest

from pareto_rail.cli.terminal import quoted
from pareto_rail.front.interrupts import interruption
from pareto_rail.scenario.overrides import read_overrides
from tests.support import commands
from tests.support.railways import line, write


def test_redirected_output_is_utf_8_whatever_the_code_page(tmp_path):
    write(tmp_path, {**line("AB"), "services": [{"id": "Łódź", "route": list("AB")}]})
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    assert "Łódź" in commands.run("validate", tmp_path, **options).stdout
    assert "快车" in commands.run("validate", "快车", **options).stderr


@pytest.mark.parametrize(
    ("path", "typed"),
    [
        (r"C:\lines\北京.yaml", r"C:\lines\北京.yaml"),
        (r"my line\a.yaml", r'"my line\a.yaml"'),
        (r"R&D\a.yaml", r'"R&D\a.yaml"'),
        (r"$it's\a.yaml", r"'$it''s\a.yaml'"),
    ],
)
def test_a_path_is_quoted_for_the_shells_of_windows(monkeypatch, path, typed):
    monkeypatch.setattr(sys, "platform", "win32")
    assert quoted(PureWindowsPath(path)) == typed


@pytest.mark.parametrize("path", [r"C:\Users\new\trains.csv", r"\\office\plan #2\a.XLSX", r".\today.csv"])
@pytest.mark.parametrize("quote", ["", '"', "'"])
def test_a_path_with_backslashes_is_set_as_typed(path, quote):
    assert read_overrides([f"base={quote}{path}{quote}"]) == [("base", path)]


def test_paths_with_drive_letters_can_be_varied():
    assert read_overrides([r"base=[C:\a.csv,D:\b.csv]"]) == [("base", [r"C:\a.csv", r"D:\b.csv"])]


def test_ctrl_break_asks_a_sweep_to_stop(monkeypatch):
    # This stand-in is ignored unless it is handled.
    monkeypatch.setattr(signal, "SIGBREAK", getattr(signal, "SIGBREAK", None) or signal.SIGURG, raising=False)
    with interruption() as interrupted:
        signal.raise_signal(signal.SIGBREAK)
    assert interrupted.is_set()


def test_a_worker_does_not_wait_for_orders_on_descriptor_0():
    code = """
import os, sys
from pareto_rail.front.operators import tasks
from pareto_rail.front.parallel import worker

def runner(problem):
    print(problem, os.path.samestat(os.fstat(0), os.stat(os.devnull)), file=sys.stderr, flush=True)
    os._exit(0)

tasks.TaskRunner = runner
worker.main()
"""
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as worker:
        worker.stdin.write(b"I7\n.")  # the number 7, pickled
        worker.stdin.flush()
        assert worker.stderr.read().split() == [b"7", b"True"]
