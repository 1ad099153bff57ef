"""A local worker: reads the problem and then tasks from standard input, and answers on standard output."""

import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any, BinaryIO

from pareto_rail.front.interrupts import signals_named
from pareto_rail.front.parallel.processes import take_stdin, take_stdout

ALLOCATIONS = 10_000
"""Between garbage collections. Plans are many small tuples, which the usual 700 would walk all the time."""
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
"""For NumPy's linear algebra, as the workers already use all cores."""
ENVIRONMENT = {**ONE_THREAD, "PARETO_RAIL_WORKER": "1"}


def _listen(pipe: BinaryIO, inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            inbox.put(pickle.load(pipe))
    except (EOFError, pickle.UnpicklingError):
        # The pipe closes however the run ends, `kill -9` included, so no worker outlives it.
        os._exit(0)
    except Exception as error:
        traceback.print_exc()
        print(f"A worker could not read its task: {error!r}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    # Ctrl-C reaches the whole process group, and is the coordinator's to handle.
    for number in signals_named("SIGINT", "SIGBREAK"):
        signal.signal(number, signal.SIG_IGN)
    # If a solver's own code crashes, standard error still gets the Python traceback.
    faulthandler.enable()
    gc.set_threshold(ALLOCATIONS)
    pipe, replies = take_stdin(), take_stdout()
    from pareto_rail.front.operators.tasks import TaskRunner

    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    runner = TaskRunner(inbox.get())
    while True:
        result = runner.run(inbox.get())
        try:
            pickle.dump(result, replies)
            replies.flush()
        except OSError:  # a broken pipe, which Windows calls an invalid argument
            os._exit(0)


if __name__ == "__main__":
    main()
