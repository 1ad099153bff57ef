"""The trains that become `base`: those of some hours, of a day, or of one cycle."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from pareto_rail.exchange.draft import moments
from pareto_rail.exchange.source import Source, Trip, unused
from pareto_rail.scenario.times import DAY

Span = tuple[int, int]
_CYCLE_STARTS = 15 * 60
"""The cycles that are compared begin this far apart."""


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


def of_cycle(source: Source, cycle: int, hours: Span | None, studied: set[tuple[str, str]]) -> list[Trip]:
    """The trains of one cycle: the one that is most like the others in these hours, or else the busiest.

    A train belongs to the cycle in which it enters its busiest section, so that the cycle keeps the order of
    trains where that matters most.
    """
    trips = [*source.trips, *source.neighbours]
    traffic = Counter(link for trip in source.trips for link in pairwise(trip.route))
    timed = [(max(trip.passages(), key=lambda p: traffic[p.link.ends]).entry, trip) for trip in trips]
    first, last = hours or (max(min(t.start for t in source.trips), 0) // 3600 * 3600, DAY)
    timed = [(time, trip) for time, trip in timed if first <= time < max(last, first + cycle)]
    keys = [(trip.route, trip.halts, trip.start % cycle) for _, trip in timed]
    repeats, cycles = Counter(keys), (last - first) / cycle
    if hours:
        worth = [repeats[key] - cycles / 2 if cycles >= 2 else 1 for key in keys]
    else:
        worth = [len(studied.intersection(pairwise(trip.route))) for _, trip in timed]

    def merit(start: int) -> tuple[float, int]:
        inside = [value for (time, _), value in zip(timed, worth, strict=True) if 0 <= time - start < cycle]
        return sum(inside) if inside else -math.inf, len(inside)

    start = max(range(first, max(last - cycle, first) + 1, min(cycle, _CYCLE_STARTS)), key=merit)
    chosen = {key: trip for (time, trip), key in zip(timed, keys, strict=True) if 0 <= time - start < cycle}
    begins, ends = moments((start, start + cycle))
    which = "the most typical of the hours asked for" if hours else "the peak"
    source.assumptions.append(
        f"The trains of {begins} to {ends}, {which}, repeat every {cycle // 60} minutes."
    )
    if hours:
        odd = (trip.id for (_, trip), key in zip(timed, keys, strict=True) if key not in chosen)
        source.tally("Trains of these hours that are not in the repeating pattern, left out", odd)
    kept = (trip for time, trip in timed if 0 <= time - start < cycle)
    return _named(trip.later(trip.start % cycle - trip.start) for trip in kept)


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
