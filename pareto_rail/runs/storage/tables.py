"""The run folder's CSV files: written so that Excel, pandas and R agree on them, and read back by point."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, takewhile
from pathlib import Path
from typing import BinaryIO

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.files import retried

_FORMULA = re.compile(r"'*[=+\-@]")


@lru_cache(maxsize=1 << 14)
def as_text(cell: str) -> str:
    """Guard a name that a spreadsheet would run as a formula."""
    return "'" + cell if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def csv_lines(rows: Iterable[Sequence[object]]) -> str:
    out = io.StringIO()
    cells = ([as_text(value) if type(value) is str else _cell(value) for value in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows(cells)
    return out.getvalue()


def csv_bytes(text: str) -> bytes:
    return byte_order_mark([content := text.encode()]) + content


def byte_order_mark(content: Iterable[bytes]) -> bytes:
    """Excel needs one to see UTF-8. Plain ASCII goes without, as some readers trip on it."""
    return b"" if all(map(bytes.isascii, content)) else codecs.BOM_UTF8


def _cell(value: object) -> object:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, float):
        return "" if value != value else f"{value:.15g}"
    return value


def read_plans(path: Path, columns: Sequence[str]) -> Iterator[tuple[int, list[dict[str, str]]]]:
    """Each unbroken block of rows with one point number, in the file's order."""
    with _open(path) as file:
        header = _header(file, path, columns)
        for point, lines in groupby(filter(bytes.strip, file), lambda line: _point(line, path)):
            yield point, _rows(lines, header, path)


def read_plan(path: Path, columns: Sequence[str], point: int) -> list[dict[str, str]]:
    """One point's rows, by bisection: the file is sorted by point, and may hold hundreds of megabytes."""
    with _open(path) as file:
        header = _header(file, path, columns)
        low, high = file.tell(), os.fstat(file.fileno()).st_size
        while high - low > 4096:
            file.seek(middle := (low + high) // 2)
            file.readline()
            line_start, line = file.tell(), file.readline()
            low, high = (line_start, high) if line.strip() and _point(line, path) < point else (low, middle)
        file.seek(low)
        lines = takewhile(lambda line: _point(line, path) <= point, filter(bytes.strip, file))
        return _rows((line for line in lines if _point(line, path) == point), header, path)


def damaged(path: Path, problem: str) -> InputError:
    """The error for a file of a run that cannot be used."""
    hint = "Restore the file, or sweep the run's scenario.yaml again with --resume."
    return InputError(Mistake(problem, hint, str(path)))


def _open(path: Path) -> BinaryIO:
    """Windows refuses for the instant in which a sweep replaces the file."""
    return retried(lambda: path.open("rb"), 1)


def _header(file: BinaryIO, path: Path, columns: Sequence[str]) -> list[str]:
    header = next(csv.reader([file.readline().decode("utf-8-sig", "replace")]), [])
    if header[:1] != ["point"] or not set(columns) <= set(header):
        raise damaged(path, f"The header must be {','.join(['point', *columns])}.")
    return header


def _point(line: bytes, path: Path) -> int:
    try:
        return int(line.partition(b",")[0].strip(b'"'))
    except ValueError:
        raise damaged(path, f"A row starts with no point number: {line[:60]!r}.") from None


def _rows(lines: Iterable[bytes], header: list[str], path: Path) -> list[dict[str, str]]:
    rows = []
    for cells in csv.reader(line.decode("utf-8", "replace") for line in lines):
        if len(cells) != len(header):
            raise damaged(path, f"The row {','.join(cells)[:60]} has {len(cells)} of {len(header)} cells.")
        rows.append(dict(zip(header[1:], map(unguarded, cells[1:]), strict=True)))
    return rows
