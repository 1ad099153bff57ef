"""The trains of a CSV or xlsx timetable, in any of its layouts."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.source import Source, Trip, clean, other_days, unused
from pareto_rail.exchange.table.blocks import blocks
from pareto_rail.exchange.table.cells import Findings, ListedTrain
from pareto_rail.exchange.table.days import ChosenDay, days_in_title
from pareto_rail.exchange.table.headings import ANCHORS, read_renamings
from pareto_rail.exchange.table.long import is_long, read_long
from pareto_rail.exchange.table.trips import TimedTrain, read_trips
from pareto_rail.exchange.table.wide import read_wide
from pareto_rail.exchange.table.writing import CALLS_HEADER, CALLS_SHEET
from pareto_rail.railway.network import Station
from pareto_rail.railway.timetable import Call
from pareto_rail.scenario.files import read_bytes
from pareto_rail.scenario.tables import MAX_BYTES, Table, column_name, read_tables
from pareto_rail.scenario.times import DAY
from pareto_rail.wording.words import time_of_day

_SHOWN_CALLS = 6
_ENCODING_HINT = "Give --encoding, such as cp1250, cp1251, cp1252, gb18030, big5, shift_jis or cp949."


@dataclass(frozen=True)
class TableHints:
    """What the user says of a table that could be read in several ways. Blanks are inferred."""

    encoding: str = ""
    days: Sequence[str] = ()
    layout: str = ""
    """What a train is: `columns`, `rows`, or `calls` for a row each."""
    columns: Sequence[str] = ()
    """Like `Odjazd=departure`."""
    twelve_hours: bool | None = None
    dash: str = ""
    """`pass` or `branch`."""


def read_timetable(path: Path, hints: TableHints | None = None) -> Source:
    hints, findings = hints or TableHints(), Findings()
    source = Source(clean(path.stem, "Imported timetable"))
    listings = _listings(_tables(path, hints, source.warnings), hints, findings, source)
    entries = [entry for listing in listings for entry in listing.entries]
    # A station or a type may be spelt in different letter case; its first spelling stands.
    names: dict[str, str] = {}
    spellings = dict.fromkeys(entry.station for entry in entries)
    ids = {name: names.setdefault(clean(name).casefold(), clean(name, "?")) for name in spellings}
    types: dict[str, str] = {}
    for listing in listings:
        listing.service = types.setdefault(listing.service.casefold(), listing.service)
    if source.warnings and (garbled := next(filter(_is_garbled, spellings), None)):
        problem = f"It is not UTF-8, and the likeliest encoding gives the name '{garbled}'."
        raise InputError(Mistake(problem, _ENCODING_HINT, str(path)))
    if not (trains := read_trips(listings, ids, hints.twelve_hours, findings)):
        hint = (
            "Give it the columns train, station, arrival, departure; or a row a station and a column a train."
        )
        raise InputError(Mistake("No train with two times was found.", hint, str(path)))
    _mark_stops(trains, source)
    _keep_day(trains, hints.days, str(path), source, findings)
    _measure(trains, ids, source, findings)
    layouts = " and ".join(findings.layouts)
    read = f"Read {len(source.trips):,} trains from {clean(path.name)}, with {layouts}. For example:"
    source.notes[:0] = [read, *map(_shown, _examples(source.trips))]
    for what, items in findings.tallies.items():
        source.tally(what, map(clean, items))
    return source


def _tables(path: Path, hints: TableHints, warnings: list[Mistake]) -> dict[str, Table]:
    content, renamings = read_bytes(path, MAX_BYTES), read_renamings(hints.columns)
    if hints.encoding and not content.startswith(b"PK\x03\x04"):
        content = _as_utf8(content, hints.encoding, str(path))
    tables = read_tables(content, str(path), [*ANCHORS, *map(column_name, renamings)], warnings)
    hint = "If names look wrong, give --encoding."
    warnings[:] = [replace(warning, hint=hint) for warning in warnings]
    unseen = dict(renamings)
    for table in tables.values() if renamings else ():
        rows = list(table.rows)
        table.rows = iter(rows)
        for row in (*table.titles, table.header, *rows):
            for i, cell in enumerate(row.cells):
                if known := renamings.get(cell.casefold()):
                    row.cells[i] = known
                    unseen.pop(cell.casefold(), None)
    if unseen:
        raise InputError(Mistake(f"No heading is '{next(iter(unseen))}'.", "Check its spelling.", "--column"))
    return tables


def _is_garbled(name: str) -> bool:
    """A wrong code page puts signs into a name, or makes accented letters of all its letters."""
    return bool(re.search("[£¤¥¦§¨©ª¬®¯±²³µ¶¸¹¼½¾¿×÷]|[À-ɏ]{5}", name))


def _as_utf8(content: bytes, encoding: str, file: str) -> bytes:
    try:
        return codecs.BOM_UTF8 + content.decode(encoding).encode()
    except LookupError:
        raise InputError(
            Mistake(f"There is no encoding '{encoding}'.", _ENCODING_HINT, "--encoding")
        ) from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(Mistake(f"It is not {encoding}.", "Give another --encoding.", file, line)) from None


def _listings(
    tables: dict[str, Table], hints: TableHints, findings: Findings, source: Source
) -> list[ListedTrain]:
    """A workbook's long sheets if it has any, as its others then show the same trains; else all."""
    long = [
        n
        for n, table in tables.items()
        if hints.layout == "calls" or (not hints.layout and is_long(table.header))
    ]
    source.complete = long == [CALLS_SHEET] and tables[CALLS_SHEET].header.cells == CALLS_HEADER
    sideways = {"rows": True, "columns": False}.get(hints.layout)
    listings = []
    for name, table in tables.items():
        found, days = [], days_in_title(name)
        if name in long:
            titles = (days_in_title(" ".join(filter(None, row.cells))) for row in table.titles)
            found = read_long(table, list(table.rows), next(filter(None, titles), days), findings)
        elif not long:
            for block in blocks(table.file, [*table.titles, table.header, *table.rows], days, sideways):
                found += read_wide(block, table.decimal_comma, hints.dash, findings)
        if not found:
            findings.tallies["Sheets not read"].append(name)
        listings += found
    return listings


def _mark_stops(trains: list[TimedTrain], source: Source) -> None:
    """Equal times are a pass, unless the table shows no dwell and marks no stop: then they are its stops."""
    if any(any(t.trip.halts[1:-1]) or any(entry.halts for entry in t.listing.entries) for t in trains):
        return
    source.assumptions.append("Every call with a time is a stop, as the table shows no dwell anywhere.")
    for train in trains:
        train.trip = replace(train.trip, halts=tuple(call.arrival is not None for call in train.trip.calls))


def _keep_day(
    trains: list[TimedTrain], asked: Sequence[str], file: str, source: Source, findings: Findings
) -> None:
    labels = dict.fromkeys(train.listing.days for train in trains)
    day = ChosenDay(labels, asked, file)
    trips: dict[str, Trip] = {}
    for train in trains:
        name, label = train.trip.id, train.listing.days
        if not day.has(label):
            findings.tallies["Trains of other days, left out"].append(name)
            continue
        if name in trips:
            findings.tallies["Numbers of several trains, told apart by #2 and so on"].append(name)
        if day.is_unclear(label):
            findings.tallies["Trains kept because their days are not understood"].append(f"{name} {label}")
        train.trip = replace(train.trip, id=unused(name, trips))
        trips[train.trip.id] = train.trip
    if not trips:
        hint = f"The table has: {'; '.join(list(labels)[:12])}."
        raise InputError(Mistake("No train runs on that day.", hint, "--day"))
    source.trips, source.daily = list(trips.values()), day.everything
    for train in trains:
        for other in other_days([train.trip]):
            if day.has(train.listing.days, (other.start - train.trip.start) // DAY):
                source.neighbours.append(other)
    if day.everything and len(labels) > 1:
        source.notes.append(
            f"The trains of all these days are on one day: {'; '.join(filter(None, labels))}."
        )
    elif asked and not any(labels):
        source.notes.append("The table names no days, so --day leaves no train out.")


def _measure(trains: list[TimedTrain], ids: dict[str, str], source: Source, findings: Findings) -> None:
    """Distances that are counted from each train's own origin are no kilometre posts, but give lengths."""
    posts: dict[str, set[float]] = defaultdict(set)
    for train in trains:
        measured = [(ids[entry.station], entry.km) for entry in train.listing.entries if entry.km is not None]
        for station, km in measured:
            posts[station].add(km)
        source.distances |= {(a, b): abs(here - there) for (a, here), (b, there) in pairwise(measured)}
    differing = [station for station, found in posts.items() if len(found) > 1]
    findings.tallies["Stations with differing km, so that only the lengths are used"] += differing
    for id in ids.values():
        source.stations[id] = Station(id, id, min(posts[id]) if id in posts and not differing else None)


def _examples(trips: list[Trip]) -> Iterator[Trip]:
    """The day's first train, the first that goes somewhere else, and the last."""
    first, *others = sorted(trips, key=lambda trip: trip.start)
    yield first
    if others:
        yield from [trip for trip in others[:-1] if trip.route[-1] != first.route[-1]][:1] or others[:-1][:1]
        yield others[-1]


def _shown(trip: Trip) -> str:
    def said(call: Call, halts: bool) -> str:
        times = "/".join(dict.fromkeys(time_of_day(time) for time in call[1:] if time is not None))
        return " ".join(filter(None, [call.station, times, "" if halts else "(pass)"]))

    calls = [said(call, halts) for call, halts in zip(trip.calls, trip.halts, strict=True)]
    if len(calls) > _SHOWN_CALLS:
        calls[_SHOWN_CALLS - 2 : -1] = ["..."]
    return f"  {trip.id}{'' if trip.service == 'train' else f' ({trip.service})'}: {', '.join(calls)}"
