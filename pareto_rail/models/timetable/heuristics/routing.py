"""The forward pass of path insertion for a train that needs tracks: its dwells, tracks and routes.

The backward pass cannot know what the train itself will hold at a station to which it returns. So this pass
goes back on a choice that puts the train in its own way.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.heuristics.insertion import Dwells, Reach, backward_pass
from pareto_rail.models.timetable.heuristics.reservations import Reservations
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, PASS, PathTemplate, Ways
from pareto_rail.models.timetable.network.stations import StationVisit

_NO_DWELL = range(1)


class RoutedStop(NamedTuple):
    """A train at one of its template's places."""

    arrival: int
    dwell: int
    ways: Ways

    @property
    def departure(self) -> int:
        return self.arrival + max(self.dwell, 0)


class Routing:
    """The search for one train's path. Places are numbered from the origin, as in `PathTemplate.places`."""

    def __init__(
        self,
        reservations: Reservations,
        free: Availability,
        template: PathTemplate,
        visits: tuple[StationVisit | None, ...],
        dwells: Dwells | None,
    ) -> None:
        self._reservations, self._free, self._template = reservations, free, template
        self._visits, self._wanted = visits, dwells
        self._reach = backward_pass(template, free.starts, dwells, self._arrivals) or Reach({}, [0])
        self.departures = self._reach.from_rest[0]
        """No other departure gets through."""

    def stops(self, departure: int, way_out: int, since: int | None) -> list[RoutedStop] | None:
        """Pass where that gets through, and otherwise leave as soon as possible.

        `since` is when its unit arrived at the origin, if it turns there.
        """
        stops = [RoutedStop(departure, 0, Ways(outward=way_out))]
        left_free = [self._after(self._free, 0, stops[0], since)]
        options, tried = [self._next_stops(left_free[0], 1, stops[0])], set()
        while options:
            number = len(stops)
            if (stop := next(options[-1], None)) is None:
                del stops[-1], left_free[-1], options[-1]
            elif number == len(self._template.stages):
                return [*stops, stop]
            elif (state := self._state([*stops, stop])) not in tried:
                tried.add(state)
                stops.append(stop)
                left_free.append(self._after(left_free[-1], number, stop))
                options.append(self._next_stops(left_free[-1], number + 1, stop))
        return None

    def _arrivals(self, number: int, halts: bool, departures: int) -> int:
        if visit := self._needed(number, halts):
            return self._reservations.arrivals(self._free, visit, departures, self._dwells(number, halts))
        return bits.ALL

    def _next_stops(self, free: Availability, number: int, last: RoutedStop) -> Iterator[RoutedStop]:
        start, stages = last.departure, self._template.stages
        for leg in stages[number - 1]:
            if leg.from_rest != (last.dwell != PASS) or not self._reach.starts[leg] >> start & 1:
                continue
            arrival, visit = start + leg.duration, self._needed(number, leg.halts)
            departures, standing = bits.ALL, bits.ALL
            if leg.halts and number < len(stages):
                departures = self._reach.from_rest[number]
                if standing_leg := self._template.choices[number - 1].standing:
                    standing = free.starts[standing_leg.index]
            for dwell in self._dwells(number, leg.halts):
                if departures >> arrival + dwell & 1:
                    if bits.span(arrival, arrival + dwell - 1) & ~standing:
                        break
                    open_ways = self._reservations.open_ways
                    for ways in open_ways(free, visit, arrival, dwell) if visit else [NO_TRACK_USE]:
                        yield RoutedStop(arrival, dwell if leg.halts else PASS, ways)

    def _after(
        self, free: Availability, number: int, stop: RoutedStop, since: int | None = None
    ) -> Availability:
        """What this stop leaves free for the rest of the train's own journey."""
        if (visit := self._visits[number]) and visit.returns and stop.ways != NO_TRACK_USE:
            free = free.copy()
            self._reservations.take(free, visit, stop.ways, (stop.arrival, stop.departure), since)
        return free

    def _state(self, stops: list[RoutedStop]) -> Hashable:
        """All that the rest of the journey depends on."""
        held = (stop for stop, visit in zip(stops, self._visits, strict=False) if visit and visit.returns)
        return len(stops), stops[-1].departure, stops[-1].dwell == PASS, *held

    def _needed(self, number: int, halts: bool) -> StationVisit | None:
        """The visit, if the train needs a track there."""
        visit = self._visits[number]
        return visit if visit and (halts or visit.passing) else None

    def _dwells(self, number: int, halts: bool) -> range:
        if not halts or number == len(self._template.stages):
            return _NO_DWELL
        if (wanted := self._wanted[number - 1] if self._wanted else None) is not None:
            return range(wanted, wanted + 1)
        choice = self._template.choices[number - 1]
        return range(choice.shortest, choice.longest + 1)
