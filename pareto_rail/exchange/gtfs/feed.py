"""The files of a feed: a zip or a folder, with the files at its top or further down."""

import zipfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.files import MEGABYTE, open_archive, read_bytes
from pareto_rail.scenario.tables import Picked, read_table

MAX_BYTES = 1000 * MEGABYTE
PUBLISHER = "pareto-rail"
"""A feed with this publisher lists every station passed, so its network need not be inferred."""
NO_POSITION = "Placeholder position"


class Feed:
    """The tables of a GTFS zip or folder, read when they are asked for."""

    def __init__(self, path: Path, warnings: list[Mistake]) -> None:
        self.path, self._warnings = path, warnings
        self._archive = None
        if path.is_dir():
            found = [file for pattern in ("*", "*/*") for file in path.glob(pattern) if file.is_file()]
            sizes = {file.relative_to(path).as_posix(): file.stat().st_size for file in found}
        else:
            self._archive = open_archive(read_bytes(path, MAX_BYTES), str(path), MAX_BYTES)
            sizes = {member.filename: member.file_size for member in self._archive.infolist()}
        paths = {name: PurePosixPath(name.replace("\\", "/").lower()) for name in sizes}
        homes = sorted({p.parent for p in paths.values() if p.name == "stop_times.txt"})
        if len(homes) > 1 and homes[0] != PurePosixPath():
            problem = f"It holds several feeds: {', '.join(map(str, homes))}."
            raise InputError(Mistake(problem, "Unpack it, and name one of those folders.", str(path)))
        self._names = {p.name: name for name, p in paths.items() if p.parent in homes[:1]}
        self._sizes = {short: sizes[name] for short, name in self._names.items()}
        if not homes and (inner := sorted(name for name, p in paths.items() if p.suffix == ".zip")):
            problem = f"It holds no feed, but these archives: {', '.join(inner[:12])}."
            raise InputError(Mistake(problem, "Unpack it, and name the one with the trains.", str(path)))
        if not homes:
            raise self.missing("stop_times.txt")

    def size(self, name: str) -> int:
        return self._sizes.get(name, 0)

    def rows(self, name: str, required: Collection[str], optional: Collection[str] = ()) -> Iterator[Picked]:
        if name not in self._names:
            raise self.missing(name)
        table = read_table(self._content(name), self.place(name), [*required, *optional], self._warnings)
        return table.pick(required, optional)

    def rows_if_any(
        self, name: str, required: Collection[str], optional: Collection[str] = ()
    ) -> Iterator[Picked]:
        """The rows of a file that may be absent or blank."""
        blank = self.size(name) < 10 or (self.size(name) < 1000 and len(self._content(name).strip()) < 10)
        return iter(()) if blank else self.rows(name, required, optional)

    def first(self, name: str, column: str) -> str:
        """A cell of a file's first row, or '' if there is none."""
        return next((cells[0] for _, cells in self.rows_if_any(name, [], [column])), "")

    def place(self, name: str) -> str:
        return str(self.path / self._names.get(name, name))

    def error(self, name: str, line: int | None, problem: str, hint: str) -> InputError:
        return InputError(Mistake(problem, hint, self.place(name), line))

    def missing(self, name: str) -> InputError:
        return InputError(Mistake(f"The feed has no {name}.", "Add it: GTFS requires it.", str(self.path)))

    def _content(self, name: str) -> bytes:
        if self._archive is None:
            return read_bytes(self.path / self._names[name], MAX_BYTES)
        try:
            return self._archive.read(self._names[name])
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
            problem = "It cannot be unpacked: the archive is damaged, locked or oddly compressed."
            raise self.error(name, None, problem, "Download it again, or unpack it to a folder.") from None
