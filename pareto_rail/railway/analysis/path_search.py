"""Find a path for one more train, by reachability on the time grid, with any constraints lifted."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.railway.analysis.barriers import Barrier, Barriers, Constraint, longest_journey
from pareto_rail.railway.analysis.event_network import Place
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Call, TrackUse, Train

Times = NDArray[np.bool_]
"""A set of times on the grid."""
Binds = Callable[[Barrier], bool]
"""Which barriers an experiment keeps."""


class Hit(NamedTuple):
    """Trains, or a closure, in the way at one place."""

    constraint: Constraint
    place: Place
    trains: tuple[str, ...]


class TrialPath(NamedTuple):
    """The earliest train that gets through, and what it runs into of the barriers that were lifted."""

    train: Train
    hits: list[Hit]


class _Stay(NamedTuple):
    """One way to pass or to halt at a station. Dwells are steps."""

    at_rest: bool
    shortest: int
    longest: int
    track_use: TrackUse
    on_arrival: list[Barrier]
    meanwhile: list[Barrier]
    on_departure: list[Barrier]


class _Run(NamedTuple):
    """One way over a section."""

    from_rest: bool
    halts: bool
    steps: int
    barriers: list[Barrier]


class _Reach(NamedTuple):
    """When the train can reach a station, and when it can leave it, by whether it is at rest there."""

    arrivals: dict[bool, Times]
    departures: dict[bool, Times]


class PathSearch:
    """The ways for one more train of a service past the trains of a plan. The fleet is left aside."""

    def __init__(self, railway: Railway, added: Sequence[Train], service: Service, copies: int = 1) -> None:
        self._service, self._step = service, railway.step
        self._clock = np.arange(railway.start, railway.end + longest_journey(service) + 1, railway.step)
        self._may_leave = self._clock < railway.end
        self._deadlines = cache(self._find_deadlines)
        barriers = Barriers(railway, added, service, copies)
        self._stays = [list(self._stays_at(barriers, place)) for place in range(len(service.route))]
        self._runs = [list(self._runs_from(barriers, place)) for place in range(len(service.links))]

    def find(self, binds: Binds) -> TrialPath | None:
        reach = self._reach(binds)
        return self._trace(reach, binds) if _any(reach[-1].departures) else None

    def exists(self, binds: Binds) -> bool:
        return _any(self._reach(binds)[-1].departures)

    def dead_end(self, binds: Binds) -> tuple[Place, tuple[str, ...]]:
        """Where no train gets further, and the trains that close the last ways, the most hindering first."""
        reach = self._reach(binds)
        place, (arrivals, _) = len(reach) - 1, reach[-1]
        where: Place = (self._service.route[place],)
        if _any(arrivals):
            tries = [
                (arrivals[s.at_rest], s.on_arrival + s.meanwhile + s.on_departure) for s in self._stays[place]
            ]
        else:
            where, departures = self._service.links[place - 1], reach[-2].departures
            tries = [(departures[run.from_rest], run.barriers) for run in self._runs[place - 1]]
        hindering = Counter[str]()
        for times, barriers in tries:
            moments = self._clock[times]
            for start, end, trains in (each for b in filter(binds, barriers) for each in b.obstacles):
                closed = np.searchsorted(moments, end) - np.searchsorted(moments, start, "right")
                hindering.update(dict.fromkeys(trains, int(closed)))
        return where, tuple(name for name, _ in (+hindering).most_common())

    def _stays_at(self, barriers: Barriers, place: int) -> Iterator[_Stay]:
        """Passing comes first, so that a path waits only where it must."""
        between = 0 < place < len(self._service.links)
        dwell = self._service.dwells.get(self._service.route[place]) if between else None
        dwells = [(False, 0, 0)] if between and (not dwell or dwell.optional) else []
        if not between or (dwell and not dwell.shortest):
            dwells.append((True, 0, 0))
        if dwell and dwell.longest:
            dwells.append((True, max(dwell.shortest // self._step, 1), dwell.longest // self._step))
        first = barriers.at_departure() if place == 0 else []
        on_the_line = barriers.at_station(place)
        for at_rest, shortest, longest in dwells:
            for choice in barriers.tracks(place, at_rest, stands=shortest > 0):
                for (way_in, inward), (way_out, outward) in product(
                    choice.routes_in.items(), choice.routes_out.items()
                ):
                    use, meanwhile = TrackUse(choice.track, way_in, way_out), on_the_line + choice.barriers
                    least = max(
                        shortest, math.ceil(barriers.least_dwell(place, way_in, way_out) / self._step)
                    )
                    yield _Stay(at_rest, least, longest, use, inward, meanwhile, first + outward)

    def _runs_from(self, barriers: Barriers, place: int) -> Iterator[_Run]:
        service, timing = self._service, self._service.timings[place]
        ends = (sorted({stay.at_rest for stay in stays}) for stays in self._stays[place : place + 2])
        for from_rest, halts in product(*ends):
            seconds = timing.run + (timing.start if from_rest else 0) + (timing.stop if halts else 0)
            movement = Movement(service.links[place], 0, seconds, service.train_class, from_rest, halts)
            yield _Run(from_rest, halts, seconds // self._step, barriers.on_section(place, movement))

    def _reach(self, binds: Binds) -> list[_Reach]:
        """Station by station, up to the first that no train leaves."""
        reach: list[_Reach] = []
        arrivals = {True: self._may_leave, False: self._may_leave}
        for place, stays in enumerate(self._stays):
            departures = self._no_times()
            for stay in stays:
                departures[stay.at_rest] |= self._leave(stay, arrivals[stay.at_rest], binds)
            reach.append(_Reach(arrivals, departures))
            if place == len(self._runs) or not _any(departures):
                break
            arrivals = self._no_times()
            for run in self._runs[place]:
                entries = departures[run.from_rest] & self._open(run.barriers, binds)
                arrivals[run.halts][run.steps :] |= entries[: len(entries) - run.steps]
        return reach

    def _leave(self, stay: _Stay, arrivals: Times, binds: Binds) -> Times:
        came = np.flatnonzero(arrivals & self._open(stay.on_arrival, binds))
        first, last = came + stay.shortest, np.minimum(came + stay.longest, self._leave_by(stay, binds)[came])
        size, possible = len(self._clock) + 1, first <= last
        changes = np.bincount(first[possible], minlength=size) - np.bincount(
            last[possible] + 1, minlength=size
        )
        return (changes.cumsum()[:-1] > 0) & self._open(stay.on_departure, binds)

    def _trace(self, reach: list[_Reach], binds: Binds) -> TrialPath:
        """Back from the earliest arrival, always by the shortest dwell."""
        at_rest, departure = True, int(reach[-1].departures[True].argmax())
        calls: list[Call] = []
        uses: list[TrackUse] = []
        hits: list[Hit] = []
        for place in reversed(range(len(reach))):
            stay, arrival = self._stay_until(place, at_rest, departure, reach[place].arrivals[at_rest], binds)
            came, left = int(self._clock[arrival]), int(self._clock[departure])
            station = self._service.route[place]
            calls.append(Call(station, came if place else None, left if place < len(self._runs) else None))
            uses.append(stay.track_use)
            hits += _hits(stay.on_departure, left, left)
            hits += _hits(stay.meanwhile, came, left)
            hits += _hits(stay.on_arrival, came, came)
            if place:
                run = self._run_until(place - 1, at_rest, arrival, reach[place - 1].departures, binds)
                at_rest, departure = run.from_rest, arrival - run.steps
                hits += _hits(run.barriers, self._clock[departure], self._clock[departure])
        name, lines = self._service.id, self._service.lines
        return TrialPath(
            Train(f"+{name}", name, tuple(calls[::-1]), tuple(uses[::-1]), lines=lines), hits[::-1]
        )

    def _stay_until(
        self, place: int, at_rest: bool, departure: int, arrivals: Times, binds: Binds
    ) -> tuple[_Stay, int]:
        """A stay that ends at this step, and the step at which it begins."""
        for stay in self._stays[place]:
            if stay.at_rest == at_rest and self._open(stay.on_departure, binds)[departure]:
                fits = (
                    arrivals & self._open(stay.on_arrival, binds) & (self._leave_by(stay, binds) >= departure)
                )
                for arrival in range(departure - stay.shortest, max(departure - stay.longest, 0) - 1, -1):
                    if fits[arrival]:
                        return stay, arrival
        raise AssertionError("A departure that was reached has no arrival.")

    def _run_until(
        self, place: int, halts: bool, arrival: int, departures: dict[bool, Times], binds: Binds
    ) -> _Run:
        return next(
            run
            for run in self._runs[place]
            if run.halts == halts
            and run.steps <= arrival
            and (departures[run.from_rest] & self._open(run.barriers, binds))[arrival - run.steps]
        )

    def _open(self, barriers: Iterable[Barrier], binds: Binds) -> Times:
        """The moments that lie inside no obstacle."""
        steps = np.arange(len(self._clock))
        return self._earliest_deadlines(filter(binds, barriers)) >= steps

    def _leave_by(self, stay: _Stay, binds: Binds) -> NDArray[np.intp]:
        return self._earliest_deadlines(filter(binds, stay.meanwhile))

    def _earliest_deadlines(self, barriers: Iterable[Barrier]) -> NDArray[np.intp]:
        deadlines = np.full(len(self._clock), len(self._clock) - 1, np.intp)
        for barrier in barriers:
            np.minimum(deadlines, self._deadlines(barrier), out=deadlines)
        return deadlines

    def _find_deadlines(self, barrier: Barrier) -> NDArray[np.intp]:
        """For each step at which the train comes, the last step at which it may go."""
        size = len(self._clock)
        starts = np.searchsorted(self._clock, [each.start for each in barrier.obstacles], "right") - 1
        ends = np.searchsorted(self._clock, [each.end for each in barrier.obstacles])
        # An obstacle binds those who come before its end.
        by_end = np.full(size + 1, size, np.intp)
        np.minimum.at(by_end, ends, starts)
        deadlines = np.minimum.accumulate(by_end[::-1])[::-1][1:]
        return np.minimum(deadlines, np.arange(size) + int(barrier.longest_dwell // self._step))

    def _no_times(self) -> dict[bool, Times]:
        return {at_rest: np.zeros(len(self._clock), bool) for at_rest in (False, True)}


def _any(times: dict[bool, Times]) -> bool:
    return any(each.any() for each in times.values())


def _hits(barriers: Iterable[Barrier], came: float, left: float) -> Iterator[Hit]:
    for barrier in barriers:
        met = [each for each in barrier.obstacles if came < each.end and left > each.start]
        if met or left - came > barrier.longest_dwell:
            trains = dict.fromkeys(name for each in met for name in each.trains)
            yield Hit(barrier.constraint, barrier.place, tuple(trains))
