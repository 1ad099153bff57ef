"""A local worker: reads the problem and then tasks from standard input, and answers on standard output."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any

ALLOCATIONS = 10_000
"""Between garbage collections. Plans are many small tuples, which the usual 700 would walk all the time."""


def _listen(orders: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            orders.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        # The pipe closes however the run ends, `kill -9` included, so no worker outlives it.
        os._exit(0)
    except Exception as error:
        print(f"A worker could not read its task: {error!r}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    # Ctrl-C reaches the whole process group, and is the coordinator's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(ALLOCATIONS)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    from pareto_rail.front.bench import Workshop

    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    workshop = Workshop(orders.get())
    try:
        while True:
            pickle.dump(workshop.run(orders.get()), replies)
            replies.flush()
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    main()
