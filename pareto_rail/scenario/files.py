"""Files read within a size limit and in any encoding, and written whole or not at all."""

import codecs
import io
import re
import secrets
import shutil
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import TypeVar

from pareto_rail.errors import InputError, Mistake

T = TypeVar("T")
MEGABYTE = 1_000_000
PATIENCE = 5.0
"""Seconds to wait for a file that another program has open."""
IN_USE = "Close any program that has it open"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNUSABLE_NAME = re.compile(
    r'[/\\:*?"<>|\x00-\x1f]|[. ]$|^$|^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\.|$)',
    re.IGNORECASE,
)
_SAVE_AS_UTF8 = "Save it as UTF-8."


def retried(action: Callable[[], T], seconds: float = PATIENCE) -> T:
    """Windows refuses to move or remove a file that is open, and a virus scanner opens every new one."""
    for _ in range(round(seconds / 0.05)):
        with suppress(PermissionError):
            return action()
        time.sleep(0.05)
    return action()


def remove_folder(folder: Path) -> None:
    """Remove a temporary folder. If a file in it stays open, that file is left, which is no failure."""
    with suppress(OSError):
        retried(partial(shutil.rmtree, folder), 1)
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    folder = Path(mkdtemp(prefix="pareto-rail-"))
    try:
        yield folder
    finally:
        remove_folder(folder)


def is_portable_name(name: str) -> bool:
    """Whether a file can have this name on every system. Windows takes `aux.csv`, for one, for a device."""
    return not _UNUSABLE_NAME.search(name) and len(name.encode(errors="replace")) <= 200


def read_bytes(path: Path, limit: int, hint: str = "Split it or leave part of it out.") -> bytes:
    if not path.is_file():
        problem = "It is a folder, not a file." if path.is_dir() else "There is no such file."
        raise InputError(Mistake(problem, "Check the path.", str(path)))
    if (size := path.stat().st_size) > limit:
        problem = f"It holds {size / MEGABYTE:,.1f} MB, and the limit is {limit // MEGABYTE:,} MB."
        raise InputError(Mistake(problem, hint, str(path)))
    try:
        return retried(path.read_bytes, 1)
    except OSError as error:
        hint = f"{IN_USE}." if isinstance(error, PermissionError) else ""
        raise InputError(Mistake(f"It cannot be read: {error.strerror}.", hint, str(path))) from None


@contextmanager
def new_files(folder: Path) -> Iterator[Path]:
    """A draft folder whose files move into `folder` if all goes well and none would be overwritten."""
    nearest = next((path for path in (folder, *folder.absolute().parents) if path.exists()), None)
    if nearest is None:
        raise InputError(Mistake("There is no such drive.", "Check the path.", str(folder)))
    if not nearest.is_dir():
        raise InputError(Mistake("It is a file, not a folder.", "Name a folder.", str(nearest)))
    try:
        # Not by `tempfile`: its folders are private, and on Windows the files would stay so after the move.
        (draft := nearest / f".draft-{secrets.token_hex(4)}").mkdir()
    except OSError as error:
        problem = f"Nothing can be written there: {error.strerror}."
        raise InputError(Mistake(problem, "Name another folder.", str(folder))) from None
    try:
        yield draft
        moves = {file: folder / file.name for file in sorted(draft.iterdir())}
        if taken := [target for target in moves.values() if target.exists() or target.is_symlink()]:
            hint = "Remove it, or write somewhere else."
            raise InputError(*(Mistake("It exists already.", hint, str(target)) for target in taken))
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as undo:
            for file, target in moves.items():
                retried(partial(file.rename, target))
                undo.callback(retried, target.unlink)
            undo.pop_all()
    finally:
        remove_folder(draft)


def open_archive(content: bytes, file: str, limit: int) -> zipfile.ZipFile:
    """A zip file whose stated size is within the limit. `zipfile` never unpacks more than is stated."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        problem = "It is not a whole zip archive."
        raise InputError(Mistake(problem, "Download or save it again.", file)) from None
    if (size := sum(member.file_size for member in archive.infolist())) > limit:
        problem = f"It unpacks to {size // MEGABYTE:,} MB, and the limit is {limit // MEGABYTE:,} MB."
        raise InputError(Mistake(problem, "Leave out what is not needed.", file))
    return archive


def decode(content: bytes, file: str, warnings: list[Mistake]) -> str:
    """The text of a file. A legacy code page cannot be told for certain, so it earns a warning."""
    encoding = _marked(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or not (encoding := _legacy(content)):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                Mistake("A character here is not readable.", f"Retype it. {_SAVE_AS_UTF8}", file, line)
            ) from None
        text = content.decode(encoding)
        problem = f"It is not UTF-8, and was read as {encoding}."
        warnings.append(Mistake(problem, "If names look wrong, save it as UTF-8.", file))
    # DOS tools end a file with Ctrl-Z, and some pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Mistake("It is not a text file.", _SAVE_AS_UTF8, file))
    return text


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > min(len(content), 400) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(content: bytes) -> str | None:
    """The two likeliest code pages are tried first, as statistical detection is poor on short tables."""
    with suppress(UnicodeDecodeError):
        wide = re.sub(r"[\x00-\x7f]+", "", content.decode("gb18030"))
        # GB2312 keeps its punctuation and everyday characters in the rows below 0xD8.
        if sum(row < 0xD8 for row in wide.encode("gb2312", "ignore")[::2]) >= 0.7 * len(wide):
            return "gb18030"
    wide = re.sub(r"[\x00-\x7f]+", "", content.decode("utf-8", "replace"))
    if len(wide) >= 2 * wide.count("\ufffd"):
        return None  # UTF-8 with a stray byte: any code page would garble the rest
    runs = re.findall(rb"[\x80-\xff]+", content[:MEGABYTE])
    with suppress(UnicodeDecodeError):
        content.decode("cp1252")
        if sum(map(len, runs)) < 1.5 * len(runs):  # accents stand alone among plain letters
            return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content).best()
    return best.encoding if best else None
