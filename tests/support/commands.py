"""The command line as a user runs it."""

import json
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "pareto_rail"]


def run(*arguments, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=400, **options
    )
    assert "Traceback" not in done.stderr
    return done


def start(*arguments):
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )


def info(folder):
    return json.loads((folder / "run.json").read_text())


def wait_until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


def has_points(folder):
    return (folder / "front.csv").exists() and len((folder / "front.csv").read_text().splitlines()) > 1
