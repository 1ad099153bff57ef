"""A local worker: reads the problem and then tasks from standard input, and answers on standard output."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any, BinaryIO

from pareto_rail.front.interrupts import signals_named
from pareto_rail.front.parallel.processes import take_stdin, take_stdout

ALLOCATIONS = 10_000
"""Between garbage collections. Plans are many small tuples, which the usual 700 would walk all the time."""


def _listen(pipe: BinaryIO, orders: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            orders.put(pickle.load(pipe))
    except (EOFError, pickle.UnpicklingError):
        # The pipe closes however the run ends, `kill -9` included, so no worker outlives it.
        os._exit(0)
    except Exception as error:
        print(f"A worker could not read its task: {error!r}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    # Ctrl-C reaches the whole process group, and is the coordinator's to handle.
    for number in signals_named("SIGINT", "SIGBREAK"):
        signal.signal(number, signal.SIG_IGN)
    gc.set_threshold(ALLOCATIONS)
    pipe, replies = take_stdin(), take_stdout()
    from pareto_rail.front.operators.tasks import TaskRunner

    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, orders), daemon=True).start()
    runner = TaskRunner(orders.get())
    while True:
        result = runner.run(orders.get())
        try:
            pickle.dump(result, replies)
            replies.flush()
        except OSError:  # a broken pipe, which Windows calls an invalid argument
            os._exit(0)


if __name__ == "__main__":
    main()
