"""From a table's listed trains to trips: the direction, the half of the day, and times that make sense."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from pareto_rail.exchange.freight import is_freight
from pareto_rail.exchange.source import Trip, clean, times_of, trimmed, unwrapped
from pareto_rail.exchange.table.cells import Findings, ListedCall, ListedTrain
from pareto_rail.exchange.table.clocks import HALF_DAY, HOUR, Reading, TableClocks, settled, step, taken_apart
from pareto_rail.railway.timetable import Call, StationPair, clock
from pareto_rail.scenario.times import DAY

_STEP_BACK = 3 * HOUR
"""A list in order of time steps back by less than this, where its trains start at different stations."""
_DAWN = 5 * HOUR
_MORNING = "Trains that may run in the afternoon, as no hour passes 12, but were read as AM (see --clock)"
_LONG_RUN, _SLOWER = 3 * HOUR, 8
"""A run this long, and so many times slower than the other trains' there, is a misread time."""
_BUS = re.compile(r"\b(bus|ersatzbus|sev|autocar)\b|巴士|バス", re.IGNORECASE)
_CLOCK_HINT = (
    "Give --clock 12 if the table has a 12-hour clock and starts in the morning, or else --clock 24."
)


@dataclass
class TimedTrain:
    """A listed train with the trip that was read from it."""

    listing: ListedTrain
    trip: Trip
    upward: bool
    half_known: bool


def read_trips(
    listings: list[ListedTrain], ids: dict[str, str], twelve_hours: bool | None, findings: Findings
) -> list[TimedTrain]:
    cells = [cell for each in listings for entry in each.entries for cell in (entry.arrival, entry.departure)]
    clocks, trains = TableClocks(cells, twelve_hours), []
    for listing in listings:
        if _BUS.search(f"{listing.service} {listing.train}"):
            findings.tallies["Buses, left out"].append(listing.train)
        elif train := _timed(listing, clocks, ids):
            trains.append(train)
        else:
            findings.tallies["Trains without two times, left out"].append(clean(listing.train))
    findings.tallies["Times whose footnote was ignored"] += map(clean, filter(clocks.footnote, cells))
    lists = defaultdict(list)
    for train in trains:
        lists[train.listing.block, train.listing.days, train.upward].append(train)
    for in_order in lists.values():
        if twelve_hours:
            _count_on(in_order, findings)
        elif twelve_hours is None and clocks.within_twelve:
            _check_halves(in_order, clocks, findings)
    _check_runs(trains)
    return trains


def _timed(listing: ListedTrain, clocks: TableClocks, ids: dict[str, str]) -> TimedTrain | None:
    entries = listing.entries
    read = [[r for cell in (e.arrival, e.departure) if (r := clocks.read(cell, e))] for e in entries]
    if upward := listing.reversible and _runs_up(read):
        entries, read = entries[::-1], [_in_order(own) for own in read[::-1]]
    if len(read) < 2:
        return None
    # Some tables write 00:00 for no time, before the start and after the end.
    read[0] = read[0][1:] if len(read[0]) == 2 and read[0][0] == (0, DAY) else read[0]
    read[-1] = read[-1][:1] if read[-1][1:] == [(0, DAY)] else read[-1]
    readings = [reading for own in read for reading in own]
    if readings and all(reading.period == HOUR for reading in readings):
        entry = next(entry for entry, own in zip(entries, read, strict=True) if own)
        problem = f"'{entry.arrival or entry.departure}' may be hours or minutes."
        raise entry.error(problem, "Write the train's first time like 06:10.")
    times = iter(settled(readings))
    by_call: list[list[int | None]] = [[next(times) for _ in own] if own else [None] for own in read]
    calls = unwrapped([Call(ids[e.station], t[0], t[-1]) for e, t in zip(entries, by_call, strict=True)])
    _check_order(listing, entries, calls, clocks)
    halts = [bool(e.halts) and taken_apart(e.arrival or e.departure).mark != "/" for e in entries]
    service = clean(listing.service, "train")
    trip = trimmed(Trip(clean(listing.train, "train"), service, tuple(calls), (True, *halts[1:-1], True)))
    if not trip:
        return None
    half_known = any(reading.period == DAY for reading in readings)
    return TimedTrain(listing, replace(trip, freight=is_freight(service)), upward, half_known)


def _runs_up(read: list[list[Reading]]) -> bool:
    hourly = [whole for own in read for whole in [r for r in own if r.period > HOUR][:1]]
    steps = [step(a.seconds, b.seconds, min(a.period, b.period)) for a, b in pairwise(hourly)]
    return sum(each < 0 for each in steps) > sum(each > 0 for each in steps)


def _in_order(own: list[Reading]) -> list[Reading]:
    """In a column that runs up the page, the departure may stand above the arrival."""
    if len(own) < 2:
        return own
    upper, lower = own
    if (period := min(upper.period, lower.period)) == HOUR and upper.period != lower.period:
        return sorted(own, key=lambda reading: reading.period == HOUR)  # the departure is the one cut short
    return own[::-1] if (lower.seconds - upper.seconds) % period > period // 2 else own


def _check_order(
    listing: ListedTrain, entries: list[ListedCall], calls: list[Call], clocks: TableClocks
) -> None:
    times = [(entry, time) for entry, call in zip(entries, calls, strict=True) for time in times_of([call])]
    for (_, earlier), (entry, later) in pairwise(times):
        if later < earlier:
            train, station = listing.train, entry.station
            hint = "Correct the time, or list its calls in order under a number of its own."
            raise entry.error(
                f"Train {train} runs back from {clock(earlier)} to {clock(later)} at {station}.",
                _CLOCK_HINT if clocks.within_twelve and earlier - later > 9 * HOUR else hint,
            )


def _count_on(trains: list[TimedTrain], findings: Findings) -> None:
    """On a 12-hour clock, a train that seems to leave long before the one ahead is 12 hours later."""
    for ahead, train in pairwise(trains):
        if not train.half_known and (back := _step_back(ahead.trip, train.trip)) > 0:
            train.trip = train.trip.later(-(-back // HALF_DAY) * HALF_DAY)
            findings.tallies["Trains put after noon by their place in the table"].append(train.trip.id)


def _step_back(ahead: Trip, trip: Trip) -> int:
    """By how much a train leaves earlier than its place behind another in the list can explain."""
    return ahead.start - trip.start - (HOUR if ahead.route[0] == trip.route[0] else _STEP_BACK)


def _check_halves(trains: list[TimedTrain], clocks: TableClocks, findings: Findings) -> None:
    """Refuse a 12-hour clock that leaves open in which half of the day a train runs."""
    for train in trains:
        if not train.half_known and "a" in clocks.halves:
            problem = f"Train {train.trip.id} has neither AM nor PM, as others have."
            raise train.listing.entries[0].error(
                problem, "Add it, or give --clock 12 to go by the trains' order."
            )
        if not train.half_known and train.trip.start < HOUR:  # where only PM is marked, 12:10 is still noon
            train.trip = train.trip.later(HALF_DAY)
    for ahead, train in () if clocks.halves else pairwise(trains):
        if _step_back(ahead.trip, train.trip) > 0:
            padded = next(t for e in train.listing.entries if (t := e.arrival or e.departure)).startswith("0")
            if ahead.trip.start - train.trip.start > _STEP_BACK and (train.trip.start < _DAWN or not padded):
                times = clock(train.trip.start)[:5], clock(ahead.trip.start)[:5]
                problem = f"No hour passes 12, and {times[0]} follows {times[1]}. It may be in the afternoon."
                raise train.listing.entries[0].error(problem, _CLOCK_HINT)
            findings.tallies[_MORNING].append(train.trip.id)
    if not clocks.halves:
        findings.tallies[_MORNING] += [train.trip.id for train in trains if train.trip.start < _DAWN]


def _check_runs(trains: list[TimedTrain]) -> None:
    if not any(train.trip.end - train.trip.start > _LONG_RUN for train in trains):
        return
    runs: dict[StationPair, list[tuple[int, TimedTrain]]] = defaultdict(list)
    for train in trains:
        for route, _, seconds in train.trip.legs():
            runs[min(route[0], route[-1]), max(route[0], route[-1])].append((seconds, train))
    for ends, found in runs.items():
        (longest, train), *others = sorted(found, key=lambda run: -run[0])
        if others and longest > max(_LONG_RUN, _SLOWER * (usual := median(run[0] for run in others))):
            entries = train.listing.entries
            entry = next((e for e in entries if clean(e.station) in ends), entries[0])
            raise entry.error(
                f"Train {train.trip.id} takes {longest // 60} minutes between {ends[0]} and {ends[1]}, "
                f"where others take {usual // 60:g}.",
                "Correct its times there.",
            )
