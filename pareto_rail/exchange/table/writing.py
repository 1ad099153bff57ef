"""A plan as a working timetable: a sheet for each line and direction, and one of every call."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.exchange.source import Route, Source, Trip, unused
from pareto_rail.railway.timetable import COLUMNS, clock

CALLS_SHEET, CALLS_HEADER = "Calls", [*COLUMNS, "stop", "km"]
_EXCEL_ROWS = 1_048_576


@dataclass
class _Page:
    """Trains whose routes all run down one list of stations."""

    stations: list[str]
    routes: set[Route] = field(default_factory=set)

    def takes(self, route: Route) -> bool:
        if len(set(route)) < len(route) or len(set(self.stations)) < len(self.stations):
            return list(route) == self.stations
        places = [self.stations.index(station) for station in route if station in self.stations]
        if len(places) < 2 or places != sorted(places):
            return False
        if route[0] not in self.stations:
            self.stations.insert(places[0], route[0])
        for before, station in pairwise(route):
            if station not in self.stations:
                self.stations.insert(self.stations.index(before) + 1, station)
        return True


def write_workbook(source: Source, path: Path) -> None:
    from openpyxl import Workbook

    if sum(len(trip.calls) for trip in source.trips) >= _EXCEL_ROWS:
        raise InputError("The plan has more calls than a sheet has rows. Export it as gtfs instead.")
    book = Workbook(write_only=True)
    titles = {CALLS_SHEET.casefold()}
    for page in _pages(source.trips):
        ends = (source.stations[page.stations[end]].name[:11] for end in (0, -1))
        title = re.sub(r"[\\/?*\[\]:']", " ", " to ".join(ends))
        titles.add(folded := unused(title.casefold(), titles))
        _add_sheet(book, title + folded[len(title.casefold()) :], _wide(page, source), "D3")
    _add_sheet(book, CALLS_SHEET, _long(source), "A2")
    book.save(path)


def _pages(trips: Iterable[Trip]) -> list[_Page]:
    pages: list[_Page] = []
    for route in sorted(dict.fromkeys(trip.route for trip in trips), key=lambda route: -len(route)):
        if (page := next((page for page in pages if page.takes(route)), None)) is None:
            pages.append(page := _Page(list(route)))
        page.routes.add(route)
    return pages


def _wide(page: _Page, source: Source) -> list[Sequence[object]]:
    """An arrival row and a departure row for each station. A pass has `|` above its time."""
    trips = sorted((trip for trip in source.trips if trip.route in page.routes), key=lambda trip: trip.start)
    columns = []
    for trip in trips:
        column: list[object] = [None] * (2 * len(page.stations))
        place = -1
        for i, ((station, arrival, departure), halts) in enumerate(zip(trip.calls, trip.halts, strict=True)):
            place = page.stations.index(station, place + 1)
            column[2 * place] = None if i == 0 else _time(arrival) if halts else "|"
            column[2 * place + 1] = _time(departure) if i < len(trip.calls) - 1 else None
        columns.append(column)
    stations = [source.stations[id] for id in page.stations]
    stubs = [(station.name, station.km, event) for station in stations for event in ("arr", "dep")]
    return [
        ["Station", "km", None, *(trip.id for trip in trips)],
        ["Service", None, None, *(trip.service for trip in trips)],
        *([*stub, *times] for stub, *times in zip(stubs, *columns, strict=True)),
    ]


def _long(source: Source) -> Iterable[Sequence[object]]:
    yield CALLS_HEADER
    for trip in source.trips:
        for i, ((station, arrival, departure), halts) in enumerate(zip(trip.calls, trip.halts, strict=True)):
            times = _time(arrival) if i else None, _time(departure) if i < len(trip.calls) - 1 else None
            yield trip.id, trip.service, station, *times, int(halts), source.stations[station].km


def _time(seconds: int | None) -> object:
    """Excel cannot show a negative time, so that stays text."""
    return None if seconds is None else clock(seconds) if seconds < 0 else dt.timedelta(seconds=seconds)


def _add_sheet(book: Any, title: str, rows: Iterable[Sequence[object]], frozen: str) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    sheet = book.create_sheet(title)
    sheet.freeze_panes = frozen
    sheet.sheet_format.defaultColWidth = 12
    sheet.column_dimensions["A"].width = 28
    for number, row in enumerate(rows):
        cells = [WriteOnlyCell(sheet, value) for value in row]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # never a formula, whatever it begins with
            if number == 0:
                cell.font = Font(bold=True)
        sheet.append(cells)
