"""The ways in which a train can run over its route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.ring import Ring, round_up
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from pareto_rail.railway.network import Dwell, Railway, Service, Timing
from pareto_rail.railway.separation import movements
from pareto_rail.railway.timetable import Link, Train

_PASS = Dwell(0, 0)


class PeriodicEvent(NamedTuple):
    """An arrival or a departure at a place of a route. The origin is place 0."""

    place: int
    departs: bool


START = PeriodicEvent(0, departs=True)


class EventTime(NamedTuple):
    """When an event happens, counted from the last event before it whose time can be chosen."""

    anchor: PeriodicEvent
    earliest: int
    latest: int
    """The two differ only for an existing train whose time is off the grid."""

    def plus(self, steps: int) -> EventTime:
        return EventTime(self.anchor, self.earliest + steps, self.latest + steps)


@dataclass(frozen=True)
class Itinerary:
    """All that the separation of a train, added or existing, from other trains depends on."""

    train_class: str
    links: tuple[Link, ...]
    entries: tuple[EventTime, ...]
    exits: tuple[EventTime, ...]
    """One of each for each section."""
    at_rest: tuple[tuple[bool, ...], ...]
    """For each place: whether it is at rest there, or both values if it may either pass or wait."""
    stays: tuple[range, ...]
    """For each place: a range that holds every time from its arrival to its departure."""


def existing_itinerary(railway: Railway, train: Train) -> Itinerary:
    """Its times count from the start of the cycle."""
    moves, step = movements(railway, train), railway.step
    entries = tuple(EventTime(START, move.entry // step, round_up(move.entry, step)) for move in moves)
    exits = tuple(EventTime(START, move.exit // step, round_up(move.exit, step)) for move in moves)
    stays = (
        range(max(0, leaves.earliest - arrives.latest), leaves.latest - arrives.earliest + 1)
        for arrives, leaves in zip(exits, entries[1:], strict=False)
    )
    return Itinerary(
        railway.class_of(train),
        tuple(move.link for move in moves),
        entries,
        exits,
        (*((move.from_rest,) for move in moves[:1]), *((move.halts,) for move in moves)),
        (range(1), *stays, range(1)),
    )


class Times(NamedTuple):
    """One train's times at each place. At its origin and its terminus, arrival and departure are equal."""

    arrivals: list[int]
    departures: list[int]
    at_rest: list[bool]

    def of(self, event: PeriodicEvent) -> int:
        return (self.departures if event.departs else self.arrivals)[event.place]


@dataclass(frozen=True)
class CyclicTemplate:
    """A service on the grid, over its whole route or over a stretch of it."""

    service: Service
    links: tuple[Link, ...]
    timings: tuple[Timing, ...]
    dwells: tuple[Dwell, ...]
    """For each place, if it is at rest there."""
    at_rest: tuple[tuple[bool, ...], ...]
    """As in `Itinerary`."""
    window: int
    """The steps at which a train may leave."""
    first: int = 0
    """The place of the service's whole route at which it begins."""

    @classmethod
    def of(cls, service: Service, step: int, ring: Ring) -> CyclicTemplate:
        between = [service.dwells.get(station) for station in service.route[1:-1]]
        dwells = (Dwell(d.shortest // step, d.longest // step, d.optional) if d else _PASS for d in between)
        at_rest = ((False, True) if dwell and dwell.optional else (dwell is not None,) for dwell in between)
        return cls(
            service,
            tuple(service.links),
            tuple(Timing(t.run // step, t.start // step, t.stop // step) for t in service.timings),
            (_PASS, *dwells, _PASS),
            ((True,), *at_rest, (True,)),
            ring.span(service.window[0] // step, service.window[1] // step) if service.window else ring.full,
        )

    @property
    def terminus(self) -> int:
        """Its last place."""
        return len(self.links)

    def stretch(self, first: int, last: int, ring: Ring) -> CyclicTemplate:
        """The part between two places, which a train may enter at any time."""
        return replace(
            self,
            links=self.links[first:last],
            timings=self.timings[first:last],
            dwells=(_PASS, *self.dwells[first + 1 : last], _PASS),
            at_rest=self.at_rest[first : last + 1],
            window=ring.full,
            first=self.first + first,
        )

    def running_time(self, section: int, from_rest: bool, halts: bool) -> int:
        timing = self.timings[section]
        return timing.run + (timing.start if from_rest else 0) + (timing.stop if halts else 0)

    def running_times(self, section: int) -> range:
        """From the least to the greatest."""
        here, there = self.at_rest[section], self.at_rest[section + 1]
        least = self.running_time(section, min(here), min(there))
        return range(least, self.running_time(section, max(here), max(there)) + 1)

    def stays(self, place: int) -> range:
        """From the least to the greatest time between arrival and departure."""
        dwell = self.dwells[place]
        return range(0 if dwell.optional else dwell.shortest, dwell.longest + 1)

    def is_at_rest(self, place: int, dwell: int) -> bool:
        return dwell > 0 or all(self.at_rest[place])

    @cached_property
    def quickest(self) -> int:
        """The shortest journey."""
        return sum(self.running_times(n)[0] + self.stays(n)[0] for n in range(self.terminus))

    @cached_property
    def itinerary(self) -> Itinerary:
        entries, exits, now = [], [], EventTime(START, 0, 0)

        def after(durations: range, event: PeriodicEvent) -> EventTime:
            return now.plus(durations[0]) if len(durations) == 1 else EventTime(event, 0, 0)

        for place in range(self.terminus):
            now = after(self.stays(place), PeriodicEvent(place, departs=True))
            entries.append(now)
            now = after(self.running_times(place), PeriodicEvent(place + 1, departs=False))
            exits.append(now)
        stays = tuple(self.stays(place) for place in range(self.terminus + 1))
        return Itinerary(
            self.service.train_class, self.links, tuple(entries), tuple(exits), self.at_rest, stays
        )

    def times(self, departure: int, dwells: Sequence[int]) -> Times:
        times = Times([departure], [departure], [True])
        for section, dwell in enumerate((*dwells, 0)):
            halts = self.is_at_rest(section + 1, dwell)
            arrival = times.departures[-1] + self.running_time(section, times.at_rest[-1], halts)
            times.arrivals.append(arrival)
            times.departures.append(arrival + dwell)
            times.at_rest.append(halts)
        return times

    def journey(self, path: CyclicPath) -> int:
        return self.times(0, path.dwells).arrivals[-1]

    @cached_property
    def shortest_dwells(self) -> tuple[int, ...]:
        """Those of the quickest journey."""
        return tuple(self.stays(place)[0] for place in range(1, self.terminus))

    def offsets(self, event: PeriodicEvent) -> range:
        """From the least to the greatest time between the departure from the origin and an event."""
        parts = [self.running_times(section) for section in range(event.place)]
        parts += [self.stays(place) for place in range(event.place + 1 if event.departs else event.place)]
        return range(sum(part[0] for part in parts), sum(part[-1] for part in parts) + 1)
