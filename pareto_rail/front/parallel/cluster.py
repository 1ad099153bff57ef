"""The same tasks on a Dask cluster. The problem travels once to each worker, and no disk is shared."""

import pickle
import queue
import threading
import traceback
import uuid
from contextlib import suppress
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.front.operators.tasks import Result, Task
from pareto_rail.front.parallel.pool import LocalPool, ready
from pareto_rail.front.problem import Problem

_CONNECT_SECONDS = 10
"""Seconds to wait for the scheduler, and then for its first worker."""
_pools: dict[tuple[str, int], LocalPool] = {}
"""On a Dask worker: the solver process of each run and thread."""


class ClusterPool:
    """Runs tasks on the workers of a Dask scheduler."""

    def __init__(self, problem: Problem, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            hint = "Install the project with its `cluster` extra."
            raise InputError(Mistake("Dask is not installed.", hint, key="--scheduler")) from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            hint = "Check the address, and that `dask scheduler` runs there."
            raise InputError(
                Mistake(f"No Dask scheduler answers at {address}.", hint, key="--scheduler")
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            self._client.close()
            hint = f"Start one with `dask worker {address}`."
            raise InputError(Mistake("The scheduler has no workers.", hint, key="--scheduler")) from None
        self._run = uuid.uuid4().hex
        # A task and not scattered data, so that Dask can make it again if the workers that hold it are lost.
        self._problem = self._client.submit(bytes, pickle.dumps(problem), pure=False)
        self._futures: dict[int, Any] = {}
        self._results: queue.SimpleQueue[tuple[int, Result]] = queue.SimpleQueue()

    @property
    def size(self) -> int:
        """Asked afresh, as workers come and go."""
        if self._client.status != "running":
            raise OSError("the connection to the Dask scheduler was lost")
        return max(1, sum(self._client.nthreads().values()))

    def submit(self, ticket: int, task: Task) -> None:
        def finished(future: Any) -> None:
            try:
                result = pickle.loads(future.result())
            except BaseException as error:
                result = Result(
                    settled=False, error=f"{traceback.format_exc()}A cluster task failed: {error!r}"
                )
            self._futures.pop(ticket, None)
            self._results.put((ticket, result))

        future = self._client.submit(_work, self._run, self._problem, pickle.dumps(task), pure=False)
        self._futures[ticket] = future
        future.add_done_callback(finished)

    def collect(self, seconds: float) -> list[tuple[int, Result]]:
        return ready(self._results, seconds)

    def close(self) -> None:
        with suppress(Exception):
            self._client.cancel(list(self._futures.values()))
            self._client.run(_dismiss, self._run, on_error="ignore")
        self._client.close()


def _work(run: str, problem: bytes, task: bytes) -> bytes:
    """Dask runs tasks in threads, where HiGHS hangs, so each thread has a process of its own."""
    key = run, threading.get_ident()
    # A run that was killed could not dismiss its processes. This thread's are certainly idle.
    for stale in [other for other in list(_pools) if other[1] == key[1] and other != key]:
        _pools.pop(stale).close()
    if key not in _pools:
        _pools[key] = LocalPool(pickle.loads(problem), 1)
    pool = _pools[key]
    pool.submit(0, pickle.loads(task))
    while key in _pools:
        for _, result in pool.collect(0.5):
            return pickle.dumps(result)
    return pickle.dumps(Result(settled=False))


def _dismiss(run: str) -> None:
    for key in [key for key in list(_pools) if key[0] == run]:
        _pools.pop(key).close()
