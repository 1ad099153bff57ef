"""A sheet cut into blocks, each with one header, one column of stations and a column for each train."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.table.cells import has_clock, is_dash, is_pass, numbered
from pareto_rail.exchange.table.clocks import half_of_day
from pareto_rail.exchange.table.days import days_in_title, split_date, weekdays
from pareto_rail.exchange.table.headings import EVENTS, best_columns, meaning, split_event
from pareto_rail.scenario.tables import Row

_HEAD = 10
"""The first header stands within so many rows."""
_LONG_HINT = "Name its columns, like --column HEADING=train, and likewise station, arrival and departure."


@dataclass(frozen=True)
class TableBlock:
    """Rows of equal width. The first is the header, which names the trains."""

    file: str
    rows: list[Row]
    days: str
    """Those that a title gives to all its trains."""
    lines: Sequence[int] = ()
    """If the block was turned on its side: the line in the file of each column."""

    def line(self, row: Row, column: int) -> int:
        return self.lines[column] if self.lines else row.line

    def error(self, problem: str, hint: str) -> InputError:
        return InputError(Mistake(problem, hint, self.file, self.line(self.rows[0], 0)))

    def columns(self, first: int, last: int) -> "TableBlock":
        return replace(self, rows=[Row(line, cells[first:last]) for line, cells in self.rows])


def row_kind(cells: list[str]) -> str:
    """What a row without times says of the trains: `service`, `days`, `half`, `events` or `remark`."""
    filled = [cell for cell in cells if cell]
    if filled and meaning(filled[0]) == "duration":
        return "remark"
    if not filled or any(map(has_clock, (cell.removesuffix(" 00:00:00") for cell in filled))):
        return ""
    label, values = meaning(filled[0]), [cell for cell in cells[1:] if cell]
    if values and all(map(half_of_day, values)):
        return "half"
    if {meaning(cell) for cell in values} == set(EVENTS):
        return "events"
    dated = values and all(
        not split_date(cell)[1] or (weekdays(cell) and not cell.isdecimal()) for cell in values
    )
    if label == "days" or (dated and label != "train"):
        return "days"
    if label in ("service", "remark"):
        return label
    return "remark" if re.search(r"\b(platform|plat|track|gleis)\b|番線", filled[0], re.IGNORECASE) else ""


def blocks(file: str, rows: Sequence[Row], days: str, sideways: bool | None) -> Iterator[TableBlock]:
    """`sideways` says whether a row is a train. If it is None, the train numbers tell."""
    for block in _stacked(file, rows, days):
        if _is_sideways(block) if sideways is None else sideways:
            yield _turned(block)
        else:
            yield from _side_by_side(block)


def _stacked(file: str, rows: Sequence[Row], days: str) -> Iterator[TableBlock]:
    """A new header starts another block, as for the other direction. So does a title with other days."""
    width = max(len(row.cells) for row in rows)
    rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    distances = {i for row in rows[:_HEAD] for i, cell in enumerate(row.cells) if meaning(cell) == "km"}
    wide = (row.cells for row in rows if sum(map(bool, row.cells)) > 1)
    clocks = any(has_clock(cells[i]) for cells in wide for i in range(1, width) if i not in distances)
    head: list[Row] = []
    body: list[Row] = []
    inherited = False
    for row, after in zip(rows, [*rows[1:], rows[-1]], strict=True):
        filled = [cell for cell in row.cells if cell]
        title = days_in_title(filled[0]) if len(filled) == 1 else ""
        header = len(filled) > 1 and _is_header(row, after, head, body, clocks)
        if body and (title or header):
            yield _headed(file, head, body, days)
            body, inherited = [], True
        if inherited and header:
            head, inherited = [], False
        days = title or days
        if body or (not header and _is_timed(row, clocks) and head):
            body.append(row)
        elif len(filled) > 1 or (filled and not row.cells[0]):
            if clocks and _is_timed(row, clocks):
                hint = "Put a row of train numbers or of stations above it."
                raise InputError(Mistake("No header stands above the times.", hint, file, row.line))
            head = [*head, row]
    if body:
        yield _headed(file, head, body, days)


def _is_timed(row: Row, clocks: bool) -> bool:
    if clocks:
        return (
            sum(map(bool, row.cells)) > 1 and any(map(has_clock, row.cells[1:])) and not row_kind(row.cells)
        )
    return any(cell.isdecimal() for cell in row.cells[1:]) and not row_kind(row.cells)


def _is_header(row: Row, after: Row, head: list[Row], body: list[Row], clocks: bool) -> bool:
    if any(map(has_clock, row.cells)):
        return False
    meanings = [meaning(cell) for cell in row.cells]
    if "station" in meanings or meanings[0] == "stop" or "train" in meanings[:2]:
        return True
    if not clocks or not body:
        return False
    names = [cell for cell in row.cells[1:] if cell]
    # The same stations in another order, or train numbers above a station that has been listed already.
    again = any(set(names) <= set(above.cells) for above in head) and not numbered(names)
    listed = after.cells[0] and any(after.cells[0] == above.cells[0] for above in body)
    numbers = not row_kind(row.cells) and numbered(names) > 0.5 and min(map(len, names)) > 2
    return bool(again or (listed and numbers))


def _headed(file: str, head: list[Row], body: list[Row], days: str) -> TableBlock:
    """Of the rows above the times, the header is the one that names the most trains."""

    def merit(row: Row) -> tuple[bool, bool, bool, int, float]:
        meanings, names = [meaning(cell) for cell in row.cells], row.cells[1:]
        plain = not row_kind(row.cells) or "station" in meanings
        number = "train" in meanings[:2] and numbered(names) > 0
        return number, plain, "station" in meanings, sum(map(bool, names)), numbered(names)

    header = max(head, key=merit)
    # The headings of the columns that are no trains may stand in another row.
    stub = next((row for row in head if "station" in map(meaning, row.cells)), header)
    cells = [
        other if meaning(other) not in ("", *EVENTS) else cell
        for cell, other in zip(header.cells, stub.cells, strict=True)
    ]
    said = [row for row in head if row is not header and row_kind(row.cells)]
    return TableBlock(file, [Row(header.line, cells), *said, *body], days)


def _is_sideways(block: TableBlock) -> bool:
    header, body = block.rows[0].cells, [row.cells for row in block.rows[1:] if not row_kind(row.cells)]
    columns = list(zip(*body, strict=True))
    timed = [
        i for i, column in enumerate(columns) if sum(map(has_clock, column)) * 2 >= sum(map(bool, column)) > 0
    ]
    timed = [i for i in timed if meaning(header[i]) != "km"]
    labels = [i for i, column in enumerate(columns) if i not in timed and any(column)]
    names = [
        header[i] for i in timed or range(1, len(header)) if not meaning(header[i]) or len(header[i]) == 1
    ]
    across = numbered(names)
    if not across and timed and _lists_calls([columns[i] for i in labels], len(timed), header):
        raise block.error("The table seems to have a row for each call, under unknown headings.", _LONG_HINT)
    if not labels:
        return True
    unknown = [i for i in labels if meaning(header[i]) in ("", "" if across else "sequence")]
    first = (best_columns(header, "station") or best_columns(header, "train") or unknown or labels)[0]
    down = numbered(columns[first]) if first not in timed else 0
    if meaning(header[first]) == "station" and down < across + 1:
        return False
    if abs(down - across) < 0.2 and (meaning(header[first]) == "train" or not across):
        hint = "Give --layout columns if each column is a train, or --layout rows if each row is one."
        raise block.error("It is not clear whether the trains are the columns or the rows.", hint)
    return down > across + 0.2


def _lists_calls(labels: list[tuple[str, ...]], times: int, header: list[str]) -> bool:
    """Whether the headings are those of times, or one column names each train on several rows in turn."""
    if {meaning(cell) for cell in header if len(cell) > 1 or not cell.isascii()} & {*EVENTS, "time"}:
        return True
    labels = [column for column in labels if meaning(column[0]) not in EVENTS]
    repeating = [c for c in labels if 2 * sum(b in ("", a) for a, b in pairwise(c)) >= len(c) - 1 > 0]
    places = [c for c in labels if c not in repeating and numbered(c) < 0.5]
    known = {meaning(cell) for cell in header} & {"remark", "service", "days"}
    return times <= 3 and bool(repeating and places) and len(labels) > len(known) + 1


def _turned(block: TableBlock) -> TableBlock:
    """Trains without numbers are named by their lines in the file."""
    header, rows = block.rows[0], [row for row in block.rows if sum(map(bool, row.cells)) > 1]
    columns = [list(column) for column in zip(*(row.cells for row in rows), strict=True)]
    plain = [i for i, column in enumerate(columns) if any(column[1:]) and not any(map(has_clock, column))]
    unknown = [i for i in plain if meaning(header.cells[i]) in ("", "station", "stop", "sequence")]
    if len(numbers := best_columns(header.cells, "train")) > 1:
        raise block.error("Several columns could hold the train.", "Put their tables below each other.")
    if numbers := numbers or unknown:
        names = columns.pop(numbers[0])
    else:
        names = ["" if row_kind(row.cells) else f"line {row.line}" for row in rows]
    for i, row in enumerate(rows):
        if row_kind(row.cells) == "events":
            names[i] = ""
    turned = [["station", *names[1:]], *(column for column in columns if any(column))]
    return TableBlock(block.file, [Row(0, cells) for cells in turned], block.days, [row.line for row in rows])


def _side_by_side(block: TableBlock) -> Iterator[TableBlock]:
    """Each further column of stations, with trains before it, starts another block."""
    header, body = block.rows[0].cells, [row.cells for row in block.rows[1:] if not row_kind(row.cells)]
    columns = list(zip(*body, strict=True))
    first = station_column(block)
    names = {split_event(cell)[0] for cell in columns[first] if cell}
    timed = [i for i, column in enumerate(columns) if not meaning(header[i]) and any(map(_is_time, column))]
    places = [first]
    for i in range(first + 1, len(header)):
        alike = 2 * len(names & {split_event(cell)[0] for cell in columns[i]}) > len(names)
        if (meaning(header[i]) == "station" or alike) and any(places[-1] < time < i for time in timed):
            places.append(i)
    enclosed = len(places) > 1 and first < min(timed) and max(timed) < places[-1]
    if enclosed and any(b not in ("", a) for a, b in zip(columns[first], columns[places[-1]], strict=True)):
        problem = f"It is not clear which trains belong to the stations in column {places[-1] + 1}."
        raise block.error(problem, "Put each column of stations to the left of its trains.")
    starts = [0]
    for place in places[1:]:
        before = [i for i in range(place - first, place) if header[i] == header[i - place + first]]
        starts.append(place - first if len(before) == first else place)
    for start, end in pairwise([*starts, len(header)]):
        yield block.columns(start, end)


def _is_time(cell: str) -> bool:
    return has_clock(cell) or (cell.isdecimal() and len(cell) > 2)


def station_column(block: TableBlock) -> int:
    """The one so headed, or else the first that holds names."""
    header, body = block.rows[0].cells, [row.cells for row in block.rows[1:] if not row_kind(row.cells)]
    columns = [[cell for cell in column if cell] for column in zip(*body, strict=True)]
    others = [
        i for i, column in enumerate(columns) if column and meaning(header[i]) not in ("km", "sequence")
    ]
    named = [i for i in others if not any(_is_time(c) or is_pass(c) or is_dash(c) for c in columns[i])]
    return next(iter(best_columns(header, "station") or named or others), 0)
