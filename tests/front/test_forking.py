"""Workers that are copies of their parent. The test's own process has threads, so a new one is started."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
SCRIPT = """
import os, signal, threading
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from pareto_rail import load_scenario
from pareto_rail.front.operators.bounds import SequenceBound
from pareto_rail.front.operators.tasks import Scope, Task
from pareto_rail.front.parallel.pool import LocalPool

{before}
pool = LocalPool(load_scenario("single-track")._problem(), 1)

def run():
    pool.submit(0, Task(Scope(), SequenceBound(), 60, 0))
    [(_, result)] = pool.collect(60)
    print(type(pool._workers[-1]).__name__, result.error.strip() or bool(result.bounds))

run()
pool._workers[0].kill()
run()
run()
pool.close()
"""


def printed(before=""):
    command = [sys.executable, "-c", SCRIPT.format(before=before)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def test_a_forked_worker_works_and_a_new_process_takes_its_place():
    first, second, third = printed()
    assert first == "Fork True"
    assert second.endswith("A worker ended with status -9.")
    assert third == "Popen True"


def test_a_process_with_threads_is_not_forked():
    assert printed("threading.Thread(target=signal.pause, daemon=True).start()")[0] == "Popen True"
