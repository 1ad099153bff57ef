"""The trains that become `base`: those of some hours, of a day, or of one cycle."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.draft import moments
from pareto_rail.exchange.source import Source, Trip, unused
from pareto_rail.exchange.traffic import Traffic
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.times import DAY

Span = tuple[int, int]


def of_hours(source: Source, span: Span) -> list[Trip]:
    """Every train that runs in the span, whichever day it belongs to."""
    source.tally("Trains outside --hours, left out", (t.id for t in source.trips if not t.runs_in(span)))
    return _named([*(trip for trip in source.trips if trip.runs_in(span)), *_visiting(source, span)])


def of_day(source: Source, span: Span) -> list[Trip]:
    """The day's trains, and other days' that run in the span. A daily train is written once if it can be."""
    visiting = _visiting(source, span)
    overrun = max((t.end for t in source.neighbours if t.start < 0 and not t.runs_in(span)), default=0)
    if overrun > 0 or visiting:
        early = f"before {moments([overrun])[0]} or " if overrun > 0 and not visiting else ""
        hours = "other hours" if visiting else f"hours {early}after midnight"
        source.notes.append(
            f"To study {hours}, import again with --hours: trains run over from one day to the next."
        )
    replaced = {(trip.id, trip.route) for trip in visiting if source.daily}
    today = [trip for trip in source.trips if trip.runs_in(span) or (trip.id, trip.route) not in replaced]
    return _named([*today, *visiting])


def of_cycle(
    source: Source, cycle: int, hours: Span | None, studied: set[StationPair], headway: int
) -> list[Trip]:
    """The trains of one cycle: the one that is most like the others in these hours, or else the busiest.

    A train belongs to the cycle in which it enters its busiest section. That keeps the order of trains where
    it matters most. Of cycles that are about as good, the one that best follows itself is taken.
    """
    first, last = hours or (max(min(trip.start for trip in source.trips), 0) // 3600 * 3600, DAY)
    last = max(last, first + cycle)
    traffic = Counter(ends for trip in source.trips for ends in pairwise(trip.route))
    entries = (
        (max(trip.passages(), key=lambda passage: traffic[passage.link.ends]).entry, trip)
        for trip in (*source.trips, *source.neighbours)
    )
    timed = [
        (time, trip.later(trip.start % cycle - trip.start)) for time, trip in entries if first <= time < last
    ]
    cycles = {
        start: [trip for time, trip in timed if start <= time < start + cycle]
        for start in range(first, last - cycle + 1, min(cycle, tuning.CYCLE_STARTS))
    }
    repeats = Counter(_slot(trip) for _, trip in timed)

    def worth(trip: Trip) -> float:
        if hours:  # a train that runs in under half of the cycles makes its own less typical
            return repeats[_slot(trip)] + 0.1 - (last - first) // cycle / 2
        return len(studied.intersection(pairwise(trip.route)))

    merits = {start: sum(map(worth, trips)) for start, trips in cycles.items() if trips} or {first: 0}
    ranked = sorted(merits, key=lambda start: -merits[start])[: tuning.CYCLES_TRIED]
    enough = merits[ranked[0]] * (1 if hours else tuning.NEARLY_PEAK)
    start = min(
        (s for s in ranked if merits[s] >= enough), key=lambda s: _conflicts(cycles[s], cycle, headway)
    )
    begins, ends = moments((start, start + cycle))
    if hours:
        slots = set(map(_slot, cycles[start]))
        odd = (trip.id for _, trip in timed if _slot(trip) not in slots)
        source.tally("Trains of these hours that are not in the repeating pattern, left out", odd)
    which = "the most typical of the hours asked for" if hours else "the peak"
    source.assumptions.append(
        f"The trains of {begins} to {ends}, {which}, repeat every {cycle // 60} minutes."
    )
    return _named(cycles[start])


def repeated(trips: list[Trip], cycle: int, until: int) -> list[Trip]:
    """A cycle's trains, followed by all their repetitions that run between 00:00 and that time."""
    laps = range(-(max((trip.end for trip in trips), default=0) // cycle) - 1, until // cycle + 2)
    return [*trips, *(trip.later(lap * cycle) for lap in laps if lap for trip in trips)]


def _slot(trip: Trip) -> object:
    return trip.route, trip.halts, trip.start


def _conflicts(trips: list[Trip], cycle: int, headway: int) -> int:
    traffic = Traffic(repeated(trips, cycle, max((trip.end for trip in trips), default=0)))
    return sum(encounter.second < len(trips) for encounter in traffic.encounters(headway))


def _visiting(source: Source, span: Span) -> list[Trip]:
    visiting = [trip for trip in source.neighbours if trip.runs_in(span)]
    source.tally("Trains of other days that run in the horizon, kept", (trip.id for trip in visiting))
    return visiting


def _named(trips: Iterable[Trip]) -> list[Trip]:
    named: dict[str, Trip] = {}
    for trip in trips:
        name = unused(trip.id, named)
        named[name] = trip if name == trip.id else replace(trip, id=name)
    return list(named.values())
