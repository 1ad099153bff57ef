"""The trains of a CSV or xlsx timetable, long or wide."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.source import (
    Source,
    Trip,
    clean,
    other_days,
    signed_gap,
    times_of,
    trimmed,
    unused,
    unwrapped,
)
from pareto_rail.exchange.table.cells import MEANINGS, Clocks, ListedTrain
from pareto_rail.exchange.table.long import is_long, read_long
from pareto_rail.exchange.table.wide import read_wide
from pareto_rail.exchange.table.writing import CALLS_HEADER, CALLS_SHEET
from pareto_rail.railway.network import Station
from pareto_rail.railway.timetable import Call, clock
from pareto_rail.scenario.files import read_bytes
from pareto_rail.scenario.tables import MAX_BYTES, read_tables

_KEY_COLUMNS = [word for word in MEANINGS if len(word) > 1 or not word.isascii()]


def read_timetable(path: Path) -> Source:
    """A workbook's long sheets if it has any, as its wide ones then show the same trains; else the wide."""
    source = Source(clean(path.stem, "Imported timetable"), daily=True)
    tables = read_tables(read_bytes(path, MAX_BYTES), str(path), _KEY_COLUMNS, source.warnings)
    long = {name: table for name, table in tables.items() if is_long(table.header)}
    source.complete = list(long) == [CALLS_SHEET] and long[CALLS_SHEET].header.cells == CALLS_HEADER
    posts: dict[str, set[float]] = {}
    sheets = {name: read_long(table, list(table.rows), posts) for name, table in long.items()} or {
        name: read_wide(table, [*table.titles, table.header, *table.rows], posts)
        for name, table in tables.items()
    }
    listings = [listing for found in sheets.values() for listing in found]
    entries = [entry for listing in listings for entry in listing.entries]
    clocks = Clocks(cell for entry in entries for cell in (entry.arrival, entry.departure))
    # One station may be spelt in different letter case; its first spelling stands.
    names: dict[str, str] = {}
    ids = {e.station: names.setdefault(clean(e.station).casefold(), clean(e.station, "?")) for e in entries}
    trips: dict[str, Trip] = {}
    short = []
    for listing in listings:
        if trip := _trip(listing, clocks, ids):
            name = unused(trip.id, trips)
            trips[name] = replace(trip, id=name)
        else:
            short.append(clean(listing.train))
    if not trips:
        hint = (
            "Give it the columns train, station, arrival, departure; or a row a station and a column a train."
        )
        raise InputError(Mistake("No train with two times was found.", hint, str(path)))
    source.trips = _stopping(list(trips.values()), [e.halts for e in entries], source)
    source.neighbours = other_days(source.trips)
    # Distances counted from each train's own origin are no kilometre posts.
    km = {ids[name]: min(found) for name, found in posts.items() if name in ids and found}
    agreed = all(len(found) <= 1 for found in posts.values())
    source.stations = {id: Station(id, id, km.get(id) if agreed else None) for id in ids.values()}
    source.notes.append(
        f"Read {len(trips):,} trains from {clean(path.name)}, a {'long' if long else 'wide'} table."
    )
    source.tally("Trains without two times, left out", short)
    source.tally("Sheets not read", (clean(name) for name in tables if not sheets.get(name)))
    source.tally(
        "Stations with differing km, so that none is used",
        (clean(n) for n, found in posts.items() if len(found) > 1),
    )
    return source


def _trip(listing: ListedTrain, clocks: Clocks, ids: dict[str, str]) -> Trip | None:
    entries = listing.entries
    calls = [Call(ids[e.station], clocks.read(e.arrival, e), clocks.read(e.departure, e)) for e in entries]
    if listing.reversible:
        gaps = [signed_gap(*pair) for pair in pairwise(t for call in calls for t in times_of([call])[:1])]
        if sum(gap < 0 for gap in gaps) > sum(gap > 0 for gap in gaps):
            entries, calls = entries[::-1], [_in_order(call) for call in calls[::-1]]
    calls = unwrapped(calls)
    times = [(entry, time) for entry, call in zip(entries, calls, strict=True) for time in times_of([call])]
    for (_, earlier), (entry, later) in pairwise(times):
        if later < earlier:
            problem = (
                f"Train {listing.train} runs back from {clock(earlier)} to {clock(later)} at {entry.station}."
            )
            raise entry.error(
                problem, "Correct the time, or list its calls in order under a number of its own."
            )
    halts = tuple(bool(entry.halts) or i in (0, len(entries) - 1) for i, entry in enumerate(entries))
    return trimmed(Trip(clean(listing.train, "train"), clean(listing.service, "train"), tuple(calls), halts))


def _in_order(call: Call) -> Call:
    """In a column that runs up the page, the departure may stand above the arrival."""
    station, upper, lower = call
    return (
        Call(station, lower, upper)
        if upper is not None and lower is not None and signed_gap(upper, lower) < 0
        else call
    )


def _stopping(trips: list[Trip], marked: list[bool | None], source: Source) -> list[Trip]:
    """Equal times are a pass, unless the table shows no dwell and marks no stop: then they are its stops."""
    if any(marked) or any(any(trip.halts[1:-1]) for trip in trips):
        return trips
    source.assumptions.append("Every call with a time is a stop, as the table shows no dwell anywhere.")
    return [replace(trip, halts=tuple(call.arrival is not None for call in trip.calls)) for trip in trips]
