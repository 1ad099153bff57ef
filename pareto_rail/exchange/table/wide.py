"""A timetable with a row for each station and a column for each train."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.table.cells import ListedCall, ListedTrain, has_clock, is_pass, kilometre, meaning
from pareto_rail.scenario.tables import Row, Table

_EVENTS = ("arrival", "departure")
_SUFFIX = re.compile(
    r"(.+?)[\s,_(（]+(arr|dep|arrival|departure|an|ab|到|发|到达|出发)\.?[)）]?", re.IGNORECASE
)
_TWO_TIMES = re.compile(r"(?<=\d)\s*[/\-–~\n ]\s*(?=\d{1,2}[:.：]\d\d)")


def read_wide(table: Table, rows: Sequence[Row], posts: dict[str, set[float]]) -> list[ListedTrain]:
    """Every block of the sheet: a new header row starts another, as for the other direction."""
    width = max(len(row.cells) for row in rows)
    rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows if sum(map(bool, cells))]
    headers = [i for i, row in enumerate(rows) if _is_header(row)]
    first_times = next((i for i, row in enumerate(rows) if any(map(has_clock, row.cells[1:]))), 0)
    if not headers or headers[0] > first_times > 0:
        above = [i for i in range(first_times) if not _is_subheading(rows[i])]
        headers[:0] = sorted(above, key=lambda i: sum(map(bool, rows[i].cells[1:])))[-1:]
    blocks = (rows[first:last] for first, last in pairwise([*headers, len(rows)]))
    return [listing for block in blocks for listing in _block(table, block[0], block[1:], posts)]


def _is_header(row: Row) -> bool:
    meanings = [meaning(cell) for cell in row.cells]
    named = "station" in meanings or meanings[0] == "stop" or "train" in meanings[:2]
    return named and sum(map(bool, row.cells)) > 1 and not any(map(has_clock, row.cells))


def _is_subheading(row: Row) -> bool:
    """A row of train types, of remarks, or of `arr` and `dep` under each train."""
    meanings = [meaning(cell) for cell in row.cells if cell]
    events = {meaning(cell) for cell in row.cells[1:] if cell} == set(_EVENTS)
    return (meanings[0] in ("service", "remark") or events) and not any(map(has_clock, row.cells))


def _split(text: str) -> tuple[str, str]:
    """`Leeds arr` is the arrival at Leeds."""
    match = _SUFFIX.fullmatch(text)
    return (match[1], meaning(match[2])) if match else (text, "")


def _block(
    table: Table, header: Row, rows: Sequence[Row], posts: dict[str, set[float]]
) -> Iterator[ListedTrain]:
    meanings = [meaning(cell) for cell in header.cells]
    subheadings = [row.cells for row in rows if _is_subheading(row)]
    body = [row for row in rows if not _is_subheading(row) and sum(map(bool, row.cells)) > 1]
    filled = [i for i in range(len(meanings)) if any(row.cells[i] for row in body)]
    if not filled:
        return
    stations = (
        meanings.index("station") if "station" in meanings else next(i for i in filled if meanings[i] != "km")
    )
    marks = [
        i for i in filled if i != stations and all(meaning(r.cells[i]) in _EVENTS for r in body if r.cells[i])
    ]
    # A second row for a station may hold nothing but one time.
    body = [row for row in rows if not _is_subheading(row) and (row in body or not row.cells[stations])]
    places: list[tuple[ListedCall, str]] = []
    for line, cells in body:
        name, event = _split(cells[stations])
        if (not name and not places) or has_clock(name):
            raise InputError(Mistake("The row names no station.", "Fill it in.", table.file, line))
        event = event or (meaning(cells[marks[0]]) if marks else "")
        places.append((ListedCall(table.file, line, name or places[-1][0].station), event))
        if "km" in meanings:
            km = kilometre(cells[meanings.index("km")], places[-1][0], table.decimal_comma)
            posts.setdefault(places[-1][0].station, set()).update([] if km is None else [km])

    trains: list[tuple[str, list[tuple[int, str]]]] = []
    for i, heading in enumerate(header.cells):
        if i == stations or i in marks or meanings[i] in ("km", "remark", "sequence", "station"):
            continue
        name, event = _split(heading)
        event = event or next(
            (meaning(cells[i]) for cells in subheadings if meaning(cells[i]) in _EVENTS), ""
        )
        if event and trains and name in ("", trains[-1][0]) and len(trains[-1][1]) == 1:
            trains[-1][1].append((i, event))
        elif name:
            trains.append((name, [(i, event)]))
        elif i in filled:
            problem = f"Column {i + 1} has entries but no heading."
            raise InputError(
                Mistake(problem, "Head it with its train's number, or `km`.", table.file, header.line)
            )
    types = next((cells for cells in subheadings if meaning(next(filter(None, cells))) == "service"), None)
    for name, columns in trains:
        written = [
            (place, row.cells[i], by_row or by_column)
            for (place, by_row), row in zip(places, body, strict=True)
            for i, by_column in columns
        ]
        yield ListedTrain(name, types[columns[0][0]] if types else "", _entries(written), reversible=True)


def _entries(cells: list[tuple[ListedCall, str, str]]) -> list[ListedCall]:
    """A train's cells, each with its place and event. A time is a stop; a blank is not on its way."""
    entries: list[ListedCall] = []
    for place, cell, event in cells:
        if not cell:
            continue
        if not entries or entries[-1].station != place.station:
            entries.append(ListedCall(place.file, place.line, place.station))
        entry = entries[-1]
        if is_pass(cell):
            entry.halts = False
        elif len(times := _TWO_TIMES.split(cell)) == 2 and ":" in cell.replace(".", ":")[:3]:
            entry.arrival, entry.departure = times
        elif event == "departure" or (not event and entry.arrival):
            entry.departure = cell
        else:
            entry.arrival = cell
    for entry in entries:
        entry.halts = entry.halts is None
    return entries
