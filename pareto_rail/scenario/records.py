"""A table beside a scenario, as the list of maps that could have stood in the YAML."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.files import read_bytes
from pareto_rail.scenario.tables import MAX_BYTES, Table, read_table
from pareto_rail.scenario.yaml_text import parse

MAX_ROWS = 3_000_000
_KEY_COLUMNS = ("id", "from", "to", "route", "train", "station", "minutes")
_NAMES = ("id", "name", "from", "to", "class", "train", "service", "station", "pair")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "备注")
_LIKE_THOUSANDS = re.compile(r"-?\d+,\d{3}")


@dataclass(frozen=True)
class TableOrigin:
    """Where a table's records came from."""

    file: str
    content: bytes
    header_line: int
    lines: list[int]

    @property
    def suffix(self) -> str:
        return ".xlsx" if self.content.startswith(b"PK\x03\x04") else ".csv"


def read_records(path: Path, key: str, warnings: list[Mistake]) -> tuple[list[dict[str, Any]], TableOrigin]:
    """A blank cell is an absent key, `run.freight` is a key within `run`, and brackets hold YAML."""
    content = read_bytes(path, MAX_BYTES)
    if content.count(b"\n") > MAX_ROWS:
        raise InputError(Mistake(f"It has over {MAX_ROWS:,} rows.", "Leave some out.", str(path)))
    table = read_table(content, str(path), _KEY_COLUMNS, warnings, sheet=key)
    columns = _columns(table)
    records, lines, mistakes = [], [], []
    for line, cells in table.rows:
        if cells[0].startswith("# ") and not any(cells[1:]):
            continue
        record: dict[str, Any] = {}
        for (name, _, inner), cell in zip(columns, cells, strict=False):
            if not cell or not name or name in _REMARKS:
                continue
            value = cell if name in _NAMES else _value(cell, table)
            if name in record and not (inner and isinstance(record[name], dict)):
                problem = f"'{name}' is given both as a whole and in parts."
                mistakes.append(Mistake(problem, "Blank one of the cells.", table.file, line))
            else:
                record[name] = {**record.get(name, {}), inner: value} if inner else value
        if any(cells[len(columns) :]):
            hint = "Name the column, or put quotes round a cell that holds the separator."
            mistakes.append(Mistake("The row has more cells than the header.", hint, table.file, line))
        if record:
            records.append(record)
            lines.append(line)
    if mistakes:
        raise InputError(*mistakes[:20])
    return records, TableOrigin(table.file, content, table.header.line, lines)


def _columns(table: Table) -> list[tuple[str, str, str]]:
    names = table.columns
    while not names[-1]:
        names.pop()
    if repeated := [name for i, name in enumerate(names) if name and name in names[:i]]:
        problem = f"The column '{repeated[0]}' is repeated."
        raise InputError(Mistake(problem, "Keep one of them.", table.file, table.header.line))
    return [name.partition(".") for name in names]


def _value(cell: str, table: Table) -> Any:
    if cell[0] in "[{":
        with suppress(InputError):  # left as text, for the schema to say what it should have been
            if not (parsed := parse(cell, table.file)).mistakes:
                return parsed.value
    return cell.replace(",", ".") if table.decimal_comma and _LIKE_THOUSANDS.fullmatch(cell) else cell
