"""Where tasks run: in this process, or in local worker processes.

Workers are plain child processes rather than `multiprocessing`'s. They need no `__main__` guard in the user's
script, and each can be killed in mid-solve, which is how time limits and Ctrl-C are kept.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import IO, Protocol, cast

from pareto_rail.front.operators.tasks import Result, Task, TaskRunner
from pareto_rail.front.parallel.forking import Fork, may_fork
from pareto_rail.front.parallel.processes import NO_WINDOW
from pareto_rail.front.parallel.worker import ENVIRONMENT
from pareto_rail.front.problem import Problem

_Worker = subprocess.Popen[bytes] | Fork


class Pool(Protocol):
    """Runs tasks. A ticket tells which task a result belongs to."""

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, ticket: int, task: Task) -> None: ...

    def collect(self, seconds: float) -> list[tuple[int, Result]]:
        """The results that are ready, after waiting at most `seconds` for the first."""

    def close(self) -> None: ...


class InlinePool:
    """Runs each task in this process, when its result is asked for."""

    size = 1

    def __init__(self, problem: Problem) -> None:
        self._runner = TaskRunner(problem)
        self._waiting: list[tuple[int, Task]] = []

    def submit(self, ticket: int, task: Task) -> None:
        self._waiting.append((ticket, task))

    def collect(self, seconds: float) -> list[tuple[int, Result]]:
        waiting, self._waiting = self._waiting, []
        return [(ticket, self._runner.run(task)) for ticket, task in waiting]

    def close(self) -> None:
        self._waiting.clear()


class LocalPool:
    """Runs tasks in worker processes, each of which is served by a thread."""

    def __init__(self, problem: Problem, size: int) -> None:
        self.size = size
        self._problem = pickle.dumps(problem)
        self._tasks: queue.SimpleQueue[tuple[int, Task] | None] = queue.SimpleQueue()
        self._results: queue.SimpleQueue[tuple[int, Result]] = queue.SimpleQueue()
        forks = [Fork() if may_fork() else None for _ in range(size)]
        self._workers: list[_Worker] = [fork for fork in forks if fork]
        self._lock, self._closed = threading.Lock(), False
        for fork in forks:
            threading.Thread(target=self._attend, args=(fork,), daemon=True).start()

    def submit(self, ticket: int, task: Task) -> None:
        self._tasks.put((ticket, task))

    def collect(self, seconds: float) -> list[tuple[int, Result]]:
        return ready(self._results, seconds)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for _ in range(self.size):
            self._tasks.put(None)
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.wait()

    def _attend(self, first: _Worker | None) -> None:
        """Feed one worker, and replace it if it dies."""
        worker = first or self._start()
        while worker:
            self._feed(worker)
            worker = self._start()

    def _feed(self, worker: _Worker) -> None:
        requests, replies, errors = (
            cast(IO[bytes], each) for each in (worker.stdin, worker.stdout, worker.stderr)
        )
        greeting, stderr = self._problem, _ErrorStream(errors)
        with suppress(OSError), requests, replies, errors:
            while job := self._tasks.get():
                ticket, task = job
                try:
                    requests.write(greeting + pickle.dumps(task))
                    requests.flush()
                    self._results.put((ticket, pickle.load(replies)))
                    greeting = b""
                except (OSError, EOFError, pickle.UnpicklingError):
                    worker.kill()
                    status = worker.wait()
                    error = f"{stderr.last_lines()}A worker ended with status {status}."
                    self._results.put((ticket, Result(settled=False, error=error)))
                    break

    def _start(self) -> _Worker | None:
        with self._lock:
            if self._closed:
                return None
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", "pareto_rail.front.parallel.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                creationflags=NO_WINDOW,
                env={**os.environ, **ENVIRONMENT, "PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)},
            )
            self._workers.append(worker)
            return worker


class _ErrorStream:
    """Passes a worker's standard error on, and keeps its end, which tells why the worker died."""

    _KEPT_LINES = 1000

    def __init__(self, pipe: IO[bytes]) -> None:
        self._lines: deque[str] = deque(maxlen=self._KEPT_LINES)
        self._reader = threading.Thread(target=self._read, args=(pipe,), daemon=True)
        self._reader.start()

    def last_lines(self) -> str:
        """Call it once the worker has ended."""
        self._reader.join(timeout=1)
        return "".join(f"{line}\n" for line in list(self._lines))

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(OSError, ValueError):  # the pipe is closed when its worker ends
            for line in pipe:
                self._lines.append(text := line.decode(errors="replace").rstrip())
                with suppress(OSError, ValueError):
                    print(text, file=sys.stderr, flush=True)


def ready(results: "queue.SimpleQueue[tuple[int, Result]]", seconds: float) -> list[tuple[int, Result]]:
    """All the results in the queue, after waiting at most `seconds` for the first."""
    taken = []
    with suppress(queue.Empty):
        taken.append(results.get(timeout=seconds))
        while True:
            taken.append(results.get_nowait())
    return taken


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
