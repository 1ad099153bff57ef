"""Find one train's dwells, tracks and routes among what is free.

A backward pass finds the times from which the terminus can be reached. It cannot know what the train itself
will hold by then, so the forward pass goes back on a choice that puts the train in its own way.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pareto_rail.models.timetable.heuristics.insertion import Free, Wishes
from pareto_rail.models.timetable.heuristics.reservations import Berth, Reservations
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, PASS, Leg, PathTemplate
from pareto_rail.models.timetable.network.stations import StationVisit

_NO_DWELL = range(1)


class RoutedStop(NamedTuple):
    """A train at one of its course's places."""

    arrival: int
    dwell: int
    track_use: Berth

    @property
    def departure(self) -> int:
        return self.arrival + max(self.dwell, 0)


class Routing:
    def __init__(
        self,
        occupancy: Reservations,
        free: Free,
        template: PathTemplate,
        visits: tuple[StationVisit | None, ...],
        genes: Wishes | None,
    ) -> None:
        self._occupancy, self._free, self._template = occupancy, free, template
        self._visits, self._genes = visits, genes
        self._through: dict[Leg, int] = {}
        """The starts of each leg from which the terminus can be reached."""
        self._leaves: dict[tuple[int, bool], int] = {}
        """The same by place, and by whether the train is at rest there."""
        self.departures = self._look_back()

    def stops(self, departure: int, way_out: int, since: int | None) -> list[RoutedStop] | None:
        """Pass where that gets through, and otherwise leave as soon as possible.

        `since` is when its unit arrived at the origin, if it turns there.
        """
        stops = [RoutedStop(departure, 0, (-1, way_out))]
        frees = [self._after(self._free, 0, stops[0], since)]
        options, tried = [self._next_stops(frees[0], 1, stops[0])], set()
        while options:
            number = len(stops)
            if (stop := next(options[-1], None)) is None:
                del stops[-1], frees[-1], options[-1]
            elif number == len(self._template.stages):
                return [*stops, stop]
            elif (state := self._state([*stops, stop])) not in tried:
                tried.add(state)
                stops.append(stop)
                frees.append(self._after(frees[-1], number, stop))
                options.append(self._next_stops(frees[-1], number + 1, stop))
        return None

    def _look_back(self) -> int:
        stages = self._template.stages
        arrivals = {True: self._arrivals(len(stages), True, -1)}
        for number in reversed(range(len(stages))):
            leaves = {True: 0, False: 0}
            for leg in stages[number]:
                self._through[leg] = self._free[leg.index] & arrivals[leg.halts] >> leg.duration
                leaves[leg.from_rest] |= self._through[leg]
            if not (leaves[True] or leaves[False]):
                return 0
            for at_rest, steps in leaves.items():
                self._leaves[number, at_rest] = steps
                arrivals[at_rest] = self._arrivals(number, at_rest, steps) if number and steps else 0
        return self._leaves[0, True]

    def _arrivals(self, number: int, halts: bool, leaves: int) -> int:
        if not (dwells := self._dwells(number, halts)):
            return 0
        if visit := self._needed(number, halts):
            return self._occupancy.arrivals(self._free, visit, leaves, dwells)
        return bits.before(leaves, dwells[0], dwells[-1])

    def _next_stops(self, free: Free, number: int, last: RoutedStop) -> Iterator[RoutedStop]:
        start = last.departure
        for leg in self._template.stages[number - 1]:
            if leg.from_rest != (last.dwell != PASS) or not self._through[leg] >> start & 1:
                continue
            arrival, visit = start + leg.duration, self._needed(number, leg.halts)
            leaves = self._leaves.get((number, leg.halts), -1) >> arrival
            for dwell in self._dwells(number, leg.halts):
                if leaves >> dwell & 1:
                    for track_use in (
                        self._occupancy.track_uses(free, visit, arrival, dwell) if visit else [NO_TRACK_USE]
                    ):
                        yield RoutedStop(arrival, dwell if leg.halts else PASS, track_use)

    def _after(self, free: Free, number: int, stop: RoutedStop, since: int | None = None) -> Free:
        """What this stop leaves free for the rest of the train's own journey."""
        if (visit := self._visits[number]) and visit.returns and stop.track_use != NO_TRACK_USE:
            free = free.copy()
            self._occupancy.take(free, visit, stop.track_use, (stop.arrival, stop.departure), since)
        return free

    def _state(self, stops: list[RoutedStop]) -> tuple[object, ...]:
        """All that the rest of the journey depends on."""
        held = (stop for stop, visit in zip(stops, self._visits, strict=False) if visit and visit.returns)
        return len(stops), stops[-1].departure, stops[-1].dwell == PASS, *held

    def _needed(self, number: int, halts: bool) -> StationVisit | None:
        visit = self._visits[number]
        return visit if visit and (halts or visit.passing) else None

    def _dwells(self, number: int, halts: bool) -> range:
        """Those that the wishes allow at a place."""
        if number == len(self._template.stages):
            return _NO_DWELL
        choice, gene = self._template.choices[number - 1], self._genes[number - 1] if self._genes else None
        if gene is None:
            return range(choice.shortest, choice.longest + 1) if halts else _NO_DWELL
        if halts == (gene == PASS):
            return range(0)
        return range(gene, gene + 1) if halts else _NO_DWELL
