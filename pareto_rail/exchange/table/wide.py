"""The trains of a block with a row for each station and a column for each train."""

import re
from dataclasses import replace

from pareto_rail.exchange.table.blocks import TableBlock, row_kind, station_column
from pareto_rail.exchange.table.cells import (
    Findings,
    ListedCall,
    ListedTrain,
    has_clock,
    is_dash,
    is_pass,
    kilometre,
    numbered,
    train_number,
)
from pareto_rail.exchange.table.clocks import half_of_day, taken_apart
from pareto_rail.exchange.table.dashes import read_dashes
from pareto_rail.exchange.table.days import split_date, weekdays
from pareto_rail.exchange.table.headings import EVENTS, meaning, split_event, split_events
from pareto_rail.scenario.tables import Row

_TWO_TIMES = re.compile(r"(?<=[\d½m])\s*[/\-–~\n ]\s*(?=(?:d|dep\.?)?\s*\d{1,2}[:.：]\d\d)", re.IGNORECASE)
_NUMBER_AND_DAYS = re.compile(r"(.*\d\w*)\s+\(?(\D{2,}?)\)?")
_INTERVAL = re.compile(r"\b(every|until|alle|toutes)\b|每隔|間隔|间隔", re.IGNORECASE)

Stub = tuple[ListedCall, str, Row]
"""A row of the block: the station, the event if the row states one, and the cells."""
Columns = list[tuple[int, str]]
"""A train's one or two columns, each with its event if the header states one."""


def read_wide(block: TableBlock, decimal_comma: bool, dash: str, findings: Findings) -> list[ListedTrain]:
    said: dict[str, list[str]] = {}
    for row in block.rows[1:]:
        said.setdefault(row_kind(row.cells), row.cells)
    stations = station_column(block)
    if not (body := _body(block, stations, findings)):
        return []
    others = [i for i in range(len(block.rows[0].cells)) if i != stations and any(r.cells[i] for r in body)]
    marks = [i for i in others if all(meaning(row.cells[i]) in EVENTS for row in body if row.cells[i])]
    stubs = _stubs(block, body, stations, marks, decimal_comma)
    blank = [""] * len(block.rows[0].cells)
    halves, days_row = _spanning(said.get("half", blank)), said.get("days", blank)
    if not days_row[0] and all(len(cell) > 5 and cell[0].isalpha() for cell in days_row if cell):
        days_row = _spanning(days_row)
    listings, origin = [], (block.file, block.line(block.rows[0], 0), stubs[0][0].station)
    for name, columns in _trains(block, body, {stations, *marks}, said.get("events", blank), findings):
        first = columns[0][0]
        entries = _entries(block, name, stubs, columns)
        if half_of_day(halves[first]):
            _mark_half(entries, halves[first])
        days = days_row[first].removesuffix(" 00:00:00")
        if (remark := _NUMBER_AND_DAYS.fullmatch(name)) and not days and weekdays(remark[2]):
            name, days = remark.groups()
        dated = next((date for e in entries if (date := split_date(e.arrival or e.departure)[0])), "")
        service = said.get("service", blank)[first]
        days = "" if is_dash(days) else days
        listings.append(ListedTrain(name, service, entries, True, days or block.days or dated, origin))
    findings.layouts["a row for each train" if block.lines else "a column for each train"] = None
    read_dashes(listings, [place for place, _, _ in stubs], dash, findings)
    return listings


def _spanning(cells: list[str]) -> list[str]:
    """AM, PM or `Saturdays` is often written once, in a cell that spans its columns."""
    spanned = cells[:1]
    for cell in cells[1:]:
        spanned.append(cell or spanned[-1])
    return spanned


def _body(block: TableBlock, stations: int, findings: Findings) -> list[Row]:
    """The rows of stations. A second row for a station may hold nothing but one time."""
    body = []
    for row in block.rows[1:]:
        values = [cell for i, cell in enumerate(row.cells) if cell and i != stations]
        if row_kind(row.cells) or not values:
            continue
        if any(
            re.search(r"[:.：]\d|^\d+\W?$|^\d{3}", c) or has_clock(c) or is_pass(c) or is_dash(c)
            for c in values
        ):
            body.append(row)
        elif not all(meaning(cell) in EVENTS for cell in values):
            findings.tallies["Rows without times, not read"].append(row.cells[stations] or values[0])
        elif row.cells[stations]:
            body.append(row)
    return body


def _stubs(block: TableBlock, body: list[Row], stations: int, marks: list[int], comma: bool) -> list[Stub]:
    header = block.rows[0].cells
    distance = next((i for i, cell in enumerate(header) if meaning(cell) == "km"), None)
    stubs: list[Stub] = []
    for row, (name, event) in zip(body, split_events([row.cells[stations] for row in body]), strict=True):
        if stubs and meaning(name) in EVENTS and len(name) > 1:
            name, event = "", meaning(name)
        place = ListedCall(
            block.file, block.line(row, stations), name or (stubs[-1][0].station if stubs else "")
        )
        if not place.station or (has_clock(name) and not re.search(r"[^\W\d_]{2}", name)):
            raise place.error("The row names no station.", "Fill it in.")
        if distance is not None:
            place.km = kilometre(row.cells[distance], header[distance], place, comma)
        stubs.append((place, event or (meaning(row.cells[marks[0]]) if marks else ""), row))
    posts = {place.station: place.km for place, _, _ in stubs if place.km is not None}
    return [(replace(place, km=posts.get(place.station)), event, row) for place, event, row in stubs]


def _trains(
    block: TableBlock, body: list[Row], taken: set[int], events: list[str], findings: Findings
) -> list[tuple[str, Columns]]:
    header = block.rows[0].cells
    cells = {i: [row.cells[i] for row in body if row.cells[i]] for i in range(len(header)) if i not in taken}
    known = {i for i in cells if meaning(header[i]) and meaning(header[i]) not in (*EVENTS, "train")}
    findings.tallies["Columns not read"] += [
        header[i] for i in known if meaning(header[i]) not in ("km", "station")
    ]
    cells = {i: own for i, own in cells.items() if i not in known}
    colons = {i for i, own in cells.items() if any(":" in taken_apart(cell).time for cell in own)}
    numbers = numbered(header[i] for i in cells) >= 0.35
    trains: list[tuple[str, Columns]] = []
    for i, own in cells.items():
        name, event = split_event(train_number(header[i]))
        event = event or (meaning(events[i]) if meaning(events[i]) in EVENTS else "")
        if _INTERVAL.search(" ".join([name, *own])):
            raise block.error(f"Column {i + 1} stands for trains at an interval.", "Write out each of them.")
        if event and trains and name in ("", trains[-1][0]) and len(trains[-1][1]) == 1:
            trains[-1][1].append((i, event))
        elif not name and own:
            problem = f"Column {i + 1} has entries but no heading."
            if block.lines:
                problem = f"Line {block.lines[i]} has times but no train number."
            raise block.error(problem, "Head it with its train's number, or `km`.")
        elif own and not numbered([name]) and ((i not in colons and (colons or numbers)) or _is_zero(own[0])):
            if not any(re.search(r"\d", cell) for cell in own):
                findings.tallies["Columns not read"].append(name)
                continue
            hint = f"Give --column '{name}=km' or --column '{name}=ignore', or head it with a train number."
            raise block.error(f"The column '{name}' does not look like a train.", hint)
        elif name:
            trains.append((name, [(i, event)]))
    return trains


def _is_zero(cell: str) -> bool:
    """Distances and running times count from it."""
    return bool(re.fullmatch(r"0[0:.,]*", cell))


def _entries(block: TableBlock, name: str, stubs: list[Stub], columns: Columns) -> list[ListedCall]:
    """A train's calls. A time is a stop, and a blank is not on its way."""
    entries: list[ListedCall] = []
    for place, by_row, row in stubs:
        for i, by_column in columns:
            if not (cell := row.cells[i]):
                continue
            if not entries or entries[-1].station != place.station:
                entries.append(replace(place, line=block.line(row, i), column=name))
            entry, event = entries[-1], by_row or by_column
            if is_pass(cell) or is_dash(cell):
                entry.halts = False
                entry.dashed = is_dash(cell)
            elif len(times := _TWO_TIMES.split(cell)) == 2 and all(map(has_clock, times)):
                entry.arrival, entry.departure = times
            elif entry.arrival or (event == "departure" and not entry.departure):
                entry.departure = cell
            elif entry.departure:  # the table reads upwards here; the times are put in order later
                entry.arrival, entry.departure = entry.departure, cell
            else:
                entry.arrival = cell
    for entry in entries:
        entry.halts = entry.halts is None
    return entries


def _mark_half(entries: list[ListedCall], half: str) -> None:
    """A row of AM and PM speaks of the time below it."""
    for entry in entries:
        if entry.arrival:
            entry.arrival += f" {half}"
        elif entry.departure:
            entry.departure += f" {half}"
        if entry.arrival or entry.departure:
            return
