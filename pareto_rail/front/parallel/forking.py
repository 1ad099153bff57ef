"""A worker as a copy of this process. It has all the code loaded, which a new process needs a second for."""

import gc
import os
import signal
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, NoReturn

from pareto_rail.front.parallel import worker


def may_fork() -> bool:
    """Only with one thread, those of libraries included, as a copy would wait for ever for another's lock."""
    with suppress(OSError):
        return sys.platform == "linux" and len(_own("task")) == 1
    return False


class Fork:
    """It offers what a pool uses of `subprocess.Popen`."""

    def __init__(self) -> None:
        requests, replies, errors = os.pipe(), os.pipe(), os.pipe()
        own = requests[0], replies[1], errors[1]
        self._pid = os.fork()
        if not self._pid:
            _serve(own)
        for descriptor in own:
            os.close(descriptor)
        self.stdin: IO[bytes] = os.fdopen(requests[1], "wb")
        self.stdout: IO[bytes] = os.fdopen(replies[0], "rb")
        self.stderr: IO[bytes] = os.fdopen(errors[0], "rb")
        self._status: int | None = None

    def kill(self) -> None:
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> int | None:
        with suppress(ChildProcessError):  # another thread has waited for it
            self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return self._status


def _serve(streams: tuple[int, int, int]) -> NoReturn:
    """Become a worker, with these as its standard streams and no other file of the parent's open."""
    try:
        # The parent's objects are never collected here, or its files would close descriptors that are reused.
        gc.freeze()
        for standard, descriptor in enumerate(streams):
            os.dup2(descriptor, standard)
        os.closerange(3, max(_own("fd")) + 1)
        sys.stdout, sys.stderr = (os.fdopen(each, "w", 1, "utf-8", closefd=False) for each in (1, 2))
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.environ.update(worker.ENVIRONMENT)
        worker.main()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _own(kind: str) -> list[int]:
    """The numbers of this process's threads or descriptors."""
    return [int(entry.name) for entry in Path("/proc/self", kind).iterdir()]
