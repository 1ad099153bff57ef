"""Claiming a run folder, and replacing its files so that a crash never leaves half of one."""

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.files import PATIENCE, retried, temporary_folder

LOCK = ".lock"
_PARTIAL = ".partial"
_IGNORED = (LOCK, "desktop.ini", "Thumbs.db", ".DS_Store")
"""File managers leave the last three in folders that they show."""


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
    """Make the folder, and keep other sweeps out of it."""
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
    try:
        with lock:
            yield
    finally:
        # On Windows the file goes with the lock, and it marks the folder as ours until there is a run.json.
        with suppress(OSError):
            (folder / LOCK).touch()


def contents(folder: Path) -> list[Path]:
    """What the folder holds, apart from the lock, drafts and what file managers leave."""
    return [path for path in folder.iterdir() if path.name not in _IGNORED and path.suffix != _PARTIAL]


def copy_run(folder: Path, target: Path) -> None:
    """Copy the files of one save, also while a sweep goes on saving. Windows lets no one read a held lock."""
    target.mkdir(parents=True, exist_ok=True)
    while True:
        before = _last_save(folder)
        for path in filter(Path.is_file, contents(folder)):
            retried(partial(shutil.copyfile, path, target / path.name))
        # run.json is replaced last, so its draft stands for as long as a save is under way.
        saving = (folder / f".run.json{_PARTIAL}").exists() and is_running(folder)
        if not saving and _last_save(folder) == before:
            return
        time.sleep(0.1)


@contextmanager
def at_rest(folder: Path) -> Iterator[Path]:
    """The run for a long read: a copy if a sweep is writing, so that neither disturbs the other."""
    if not (is_running(folder) and (folder / "run.json").exists()):
        yield folder
        return
    with temporary_folder() as copy:
        copy_run(folder, copy)
        yield copy


def _last_save(folder: Path) -> bytes:
    """Each save's run.json differs, as it holds the time taken."""
    return retried(path.read_bytes) if (path := folder / "run.json").exists() else b""


def replace_files(folder: Path, files: Mapping[str, Iterable[bytes]], patience: float = PATIENCE) -> None:
    """Replace all the files or none, whether the disk is full or another program has one of them open."""
    drafts = {folder / name: folder / f".{name}{_PARTIAL}" for name in files}
    try:
        for draft, chunks in zip(drafts.values(), files.values(), strict=True):
            with retried(partial(_create, draft), patience) as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
        _wait_until_closed(drafts, patience)
        _move_in(drafts, patience)
    finally:
        _discard(drafts.values())


def remove_files(folder: Path, names: Iterable[str]) -> None:
    """Remove none of them while another program has one open."""
    _wait_until_closed(paths := [folder / name for name in names], PATIENCE)
    for path in paths:
        retried(partial(path.unlink, missing_ok=True))


def _create(path: Path) -> BinaryIO:
    return path.open("wb")


def _wait_until_closed(paths: Iterable[Path], patience: float) -> None:
    """Renaming a file to itself changes nothing, and Windows refuses it while the file is open."""
    for path in filter(Path.exists, paths):
        retried(partial(path.replace, path), patience)


def _move_in(drafts: Mapping[Path, Path], patience: float) -> None:
    """A file can still be opened at the last instant. Those already replaced are then put back."""
    backups = {path: path.with_name(f".{path.name}.old{_PARTIAL}") for path in drafts if path.exists()}
    try:
        for path, backup in backups.items():
            retried(partial(_back_up, path, backup), patience)
        with ExitStack() as undo:
            for path, draft in drafts.items():
                retried(partial(draft.replace, path), patience)
                undo.callback(
                    retried, partial(backups[path].replace, path) if path in backups else path.unlink
                )
            undo.pop_all()
    finally:
        _discard(backups.values())


def _back_up(path: Path, backup: Path) -> None:
    backup.unlink(missing_ok=True)
    try:
        backup.hardlink_to(path)
    except OSError:  # FAT and some network drives have no links
        shutil.copyfile(path, backup)


def _discard(paths: Iterable[Path]) -> None:
    """One that stays does no harm, and the next save takes it away."""
    for path in paths:
        with suppress(OSError):
            path.unlink()
