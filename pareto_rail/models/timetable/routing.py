"""Find one train's dwells, tracks and routes among what is free.

A backward pass finds the times from which the terminus can be reached. It cannot know what the train itself
will hold by then, so the forward pass goes back on a choice that puts the train in its own way.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import NO_BERTH, PASS, Course, Leg
from pareto_rail.models.timetable.laying import Free, Wishes
from pareto_rail.models.timetable.occupancy import Berth, Occupancy
from pareto_rail.models.timetable.stations import Visit

_NO_DWELL = range(1)


class Stop(NamedTuple):
    """A train at one of its course's places."""

    arrival: int
    dwell: int
    berth: Berth

    @property
    def departure(self) -> int:
        return self.arrival + max(self.dwell, 0)


class Routing:
    def __init__(
        self,
        occupancy: Occupancy,
        free: Free,
        course: Course,
        visits: tuple[Visit | None, ...],
        wishes: Wishes | None,
    ) -> None:
        self._occupancy, self._free, self._course = occupancy, free, course
        self._visits, self._wishes = visits, wishes
        self._through: dict[Leg, int] = {}
        """The starts of each leg from which the terminus can be reached."""
        self._leaves: dict[tuple[int, bool], int] = {}
        """The same by place, and by whether the train is at rest there."""
        self.departures = self._look_back()

    def stops(self, departure: int, way_out: int, since: int | None) -> list[Stop] | None:
        """Pass where that gets through, and otherwise leave as soon as possible.

        `since` is when its unit arrived at the origin, if it turns there.
        """
        stops = [Stop(departure, 0, (-1, way_out))]
        frees = [self._after(self._free, 0, stops[0], since)]
        options, tried = [self._next_stops(frees[0], 1, stops[0])], set()
        while options:
            number = len(stops)
            if (stop := next(options[-1], None)) is None:
                del stops[-1], frees[-1], options[-1]
            elif number == len(self._course.stages):
                return [*stops, stop]
            elif (state := self._state([*stops, stop])) not in tried:
                tried.add(state)
                stops.append(stop)
                frees.append(self._after(frees[-1], number, stop))
                options.append(self._next_stops(frees[-1], number + 1, stop))
        return None

    def _look_back(self) -> int:
        stages = self._course.stages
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

    def _next_stops(self, free: Free, number: int, last: Stop) -> Iterator[Stop]:
        start = last.departure
        for leg in self._course.stages[number - 1]:
            if leg.from_rest != (last.dwell != PASS) or not self._through[leg] >> start & 1:
                continue
            arrival, visit = start + leg.duration, self._needed(number, leg.halts)
            leaves = self._leaves.get((number, leg.halts), -1) >> arrival
            for dwell in self._dwells(number, leg.halts):
                if leaves >> dwell & 1:
                    for berth in self._occupancy.berths(free, visit, arrival, dwell) if visit else [NO_BERTH]:
                        yield Stop(arrival, dwell if leg.halts else PASS, berth)

    def _after(self, free: Free, number: int, stop: Stop, since: int | None = None) -> Free:
        """What this stop leaves free for the rest of the train's own journey."""
        if (visit := self._visits[number]) and visit.returns and stop.berth != NO_BERTH:
            free = free.copy()
            self._occupancy.take(free, visit, stop.berth, (stop.arrival, stop.departure), since)
        return free

    def _state(self, stops: list[Stop]) -> tuple[object, ...]:
        """All that the rest of the journey depends on."""
        held = (stop for stop, visit in zip(stops, self._visits, strict=False) if visit and visit.returns)
        return len(stops), stops[-1].departure, stops[-1].dwell == PASS, *held

    def _needed(self, number: int, halts: bool) -> Visit | None:
        visit = self._visits[number]
        return visit if visit and (halts or visit.passing) else None

    def _dwells(self, number: int, halts: bool) -> range:
        """Those that the wishes allow at a place."""
        if number == len(self._course.stages):
            return _NO_DWELL
        choice, wish = self._course.choices[number - 1], self._wishes[number - 1] if self._wishes else None
        if wish is None:
            return range(choice.shortest, choice.longest + 1) if halts else _NO_DWELL
        if halts == (wish == PASS):
            return range(0)
        return range(wish, wish + 1) if halts else _NO_DWELL
