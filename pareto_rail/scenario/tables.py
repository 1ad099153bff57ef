"""The one reader of CSV and xlsx tables, as people really save them."""

import csv
import datetime as dt
import io
import re
import warnings as python_warnings
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.files import MEGABYTE, decode, open_archive

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MAX_BYTES = 200 * MEGABYTE
_HEAD = 50
"""The header is looked for in this many rows."""
_GUARDED = re.compile(r"'+[=+\-@]")
"""The apostrophe that keeps a spreadsheet from running a name as a formula."""
_BLANKS = " \t\r\n\xa0\u3000\u200b\ufeff"
_UNTIDY = re.compile(f"['{_BLANKS}]")


class Row(NamedTuple):
    """The cells of one row, with its line in the file."""

    line: int
    cells: list[str]


Picked = tuple[int, tuple[str, ...]]
"""A row's line, and some of its cells."""


@dataclass
class Table:
    """A header and its rows, as text."""

    file: str
    titles: list[Row]
    """The rows above the header."""
    header: Row
    rows: Iterator[Row]
    """The rows below the header that are not blank, trimmed, and at least as wide as the header."""
    decimal_comma: bool = False
    """Semicolons part the cells, so a comma in a number is its decimal mark."""

    @property
    def columns(self) -> list[str]:
        return [column_name(cell) for cell in self.header.cells]

    def pick(self, required: Collection[str], optional: Collection[str] = ()) -> Iterator[Picked]:
        """Each row's cells in just these columns, in this order. An absent optional column is blank."""
        columns = self.columns
        if missing := [name for name in required if name not in columns]:
            raise InputError(*(self._missing(name, [*required, *optional]) for name in missing))
        places = [columns.index(name) if name in columns else -1 for name in (*required, *optional)]
        select = itemgetter(*places, -1)  # given one place, it would return no tuple
        for line, cells in self.rows:
            cells.append("")
            yield line, select(cells)[:-1]

    def _missing(self, name: str, known: list[str]) -> Mistake:
        near = did_you_mean(name, [column for column in self.columns if column and column not in known])
        hint = f"Add it, or rename {near[13:-1]}." if near.startswith("Did") else "Add it to the header."
        return Mistake(f"The column '{name}' is missing.", hint, self.file, self.header.line)


def column_name(cell: str) -> str:
    """`Single track` is `single_track`. What follows a dot is the user's own name, and keeps its case."""
    head, dot, rest = cell.partition(".")
    return re.sub(r"[\s\-]+", "_", head.strip().casefold()) + dot + rest.strip()


def read_table(
    content: bytes, file: str, anchor_points: Collection[str], warnings: list[Mistake], sheet: str = ""
) -> Table:
    """The table in a file: of a workbook, the sheet of that name, or else the first with a landmark.

    `anchor_points` are column names that tell the header from a title above it.
    """
    tables = read_tables(content, file, anchor_points, warnings)
    named = (table for name, table in tables.items() if name.strip().casefold() == sheet)
    marked = (table for table in tables.values() if set(table.columns) & set(anchor_points))
    return next(chain(named, marked, tables.values()))


def read_tables(
    content: bytes, file: str, anchor_points: Collection[str], warnings: list[Mistake]
) -> dict[str, Table]:
    """Every sheet that is not blank, by name. A text file is one sheet, named ''."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Mistake("It is an old or locked Excel file.", "Save it as xlsx or CSV.", file))
    separator = ""
    if content.startswith(b"PK\x03\x04") or file.lower().endswith(".xlsx"):
        sheets = _workbook(content, file)
    else:
        text = decode(content, file, warnings)
        separator = _separator(text, anchor_points)
        sheets = {"": _lines(text, separator, file)}
    tables = {}
    for name, rows in sheets.items():
        filled = _filled(rows)
        if head := list(islice(filled, _HEAD)):
            at = max(range(len(head)), key=lambda i: _header_score(head[i].cells, anchor_points))
            body = _below(head[at], chain(head[at + 1 :], filled))
            place = f"{file}[{name}]" if len(sheets) > 1 else file
            tables[name] = Table(place, head[:at], head[at], body, separator == ";")
    if not tables:
        raise InputError(Mistake("The table is empty.", "Give it a header row and data.", file))
    return tables


def _header_score(cells: list[str], anchor_points: Collection[str]) -> tuple[int, int]:
    return len({column_name(cell) for cell in cells} & set(anchor_points)), sum(map(bool, cells))


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if _UNTIDY.search("".join(row.cells)):
            cells = (cell.strip(_BLANKS) for cell in row.cells)
            row.cells[:] = [cell[1:] if _GUARDED.match(cell) else cell for cell in cells]
        if any(row.cells):
            yield row


def _below(header: Row, rows: Iterable[Row]) -> Iterator[Row]:
    width = len(header.cells)
    for row in rows:
        if len(row.cells) < width:
            row.cells.extend([""] * (width - len(row.cells)))
        if row.cells != header.cells:  # repeated at a page break, or where two files were joined
            yield row


def _separator(text: str, anchor_points: Collection[str]) -> str:
    if stated := re.match(r'"?sep=(.)', text):
        return stated[1]
    lines = [line[:20_000] for line in text[:200_000].splitlines() if line.strip()][:_HEAD]

    def score(separator: str) -> tuple[int, ...]:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        named = max((_header_score(row, anchor_points)[0] for row in rows), default=0)
        return named, widths.total(), max(widths.values(), default=0), max(widths, default=0)

    return max(",;\t|", key=score)


def _lines(text: str, separator: str, file: str) -> Iterator[Row]:
    source = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")  # a quarter of StringIO's size
    unpaired = text.count('"') % 2
    del text
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An open quote swallows the rows below it into one last cell.
            if unpaired and reader.line_num > line and separator in cells[-1]:
                raise csv.Error
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(Mistake("A quotation mark is never closed.", "Close it.", file, line)) from None


def _workbook(content: bytes, file: str) -> dict[str, Iterable[Row]]:
    open_archive(content, file, MAX_BYTES)
    from openpyxl import load_workbook

    try:
        with python_warnings.catch_warnings(action="ignore"):  # about styles and extensions, all unused
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {s.title: list(_sheet(s)) for s in book.worksheets if s.sheet_state == "visible"}
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        problem = "It is not a readable xlsx workbook."
        raise InputError(Mistake(problem, "Save it again as xlsx or CSV.", file)) from None


def _sheet(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(value is not None for value in values):
            yield Row(line, [_text(value) for value in values])


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.12g}"
        case dt.datetime() if value.year <= 1900:  # a time past 24:00, in a cell formatted as a clock
            return _text(value - dt.datetime(1899, 12, 31))
        case dt.datetime():
            return value.isoformat(" ", "seconds")
        case dt.time():
            return _text(dt.datetime.combine(dt.date.min, value) - dt.datetime.min)
        case dt.timedelta():
            return clock(round(value.total_seconds()))
    return str(value)
