"""Claiming a run folder, and replacing its files so that a crash never leaves half of one."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pareto_rail.errors import InputError, Mistake

LOCK = ".lock"
_PARTIAL = ".partial"


def is_running(folder: Path) -> bool:
    """Whether a sweep is writing there now. The lock dies with its process, however that ends."""
    if not (folder / LOCK).exists():
        return False
    try:
        with FileLock(folder / LOCK, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    if folder.exists() and not folder.is_dir():
        raise InputError(Mistake("It is a file, and a run needs a folder.", "Name another.", str(folder)))
    folder.mkdir(parents=True, exist_ok=True)
    try:
        # The wait is for a reader, which holds the lock for an instant to see whether it is free.
        lock = FileLock(folder / LOCK).acquire(timeout=0.5)
    except Timeout:
        raise InputError(
            Mistake("Another sweep is writing here.", "Wait for it, or name another folder.", str(folder))
        ) from None
    with lock:
        yield


def contents(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.name != LOCK and path.suffix != _PARTIAL]


def replace_files(folder: Path, files: Mapping[str, Iterable[bytes]]) -> None:
    """Write every file aside first, so that a full disk leaves all the old ones as they were."""
    drafts = {name: folder / f".{name}{_PARTIAL}" for name in files}
    try:
        for name, chunks in files.items():
            with drafts[name].open("wb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
        for name, draft in drafts.items():
            draft.replace(folder / name)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
