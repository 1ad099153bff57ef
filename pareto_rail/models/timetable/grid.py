"""All that the formulations and the decoder know of a railway."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise

from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.clashes import Clashes
from pareto_rail.models.timetable.courses import Course, Leg, Path, lay_out, restricted
from pareto_rail.models.timetable.stations import Stations
from pareto_rail.railway.network import Link, Railway
from pareto_rail.railway.resources import UnitType
from pareto_rail.railway.timetable import Train


@dataclass(frozen=True)
class Grid:
    railway: Railway
    courses: Mapping[str, Course]
    objectives: tuple[Tally, ...] = ()
    demands: tuple[Tally, ...] = ()
    counts_units: bool = False
    """The units used are a last objective, to be minimised."""

    @classmethod
    def of(cls, railway: Railway, objectives: Sequence[Tally] = (), demands: Sequence[Tally] = ()) -> Grid:
        """The grid of an empty railway."""
        grid = cls(railway, lay_out(railway), tuple(objectives), tuple(demands))
        return grid.allowing(grid.starts())

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for course in self.courses.values() for leg in course.legs]

    @cached_property
    def clashes(self) -> Clashes:
        return Clashes(self.railway, self.legs)

    @cached_property
    def stations(self) -> Stations:
        return Stations(self.railway, self.courses.values())

    @cached_property
    def fleet(self) -> dict[str, UnitType]:
        """The unit types that work these services."""
        needed = {course.service.unit for course in self.courses.values()}
        return {name: kind for name, kind in self.railway.fleet.items() if name in needed}

    @property
    def has_resources(self) -> bool:
        return bool(self.fleet) or any(map(any, self.stations.visits.values()))

    @property
    def cadences(self) -> list[tuple[Tally, int]]:
        """The demands for regular service, each with the longest interval allowed."""
        return [(demand, demand.every // self.railway.step) for demand in self.demands if demand.every]

    def turnaround(self, kind: str, station: str) -> int:
        return self.railway.turnaround(kind, station) // self.railway.step

    @property
    def horizon(self) -> int:
        return (self.railway.end - self.railway.start) // self.railway.step

    @property
    def clearance(self) -> int:
        return self.railway.clearance // self.railway.step

    def headway(self, link: Link) -> int:
        return self.railway.sections[link].headway // self.railway.step

    def starts(self) -> list[int]:
        """The allowed starts, by leg index."""
        return [leg.starts for leg in self.legs]

    def allowing(self, starts: list[int]) -> Grid:
        return replace(self, courses={name: restricted(c, starts) for name, c in self.courses.items()})

    def ruled_out(self, train: Train, shift: int = 0) -> dict[int, int]:
        """The starts of each leg that a train with real times rules out, if it runs `shift` steps later."""
        offset, horizon = shift * self.railway.step - self.railway.start, self.horizon
        starts: dict[int, int] = {}
        for link, entry, leave in train.passages():
            for leg, first, last in self.clashes.of_passage(link, entry + offset, leave + offset):
                if steps := bits.span(first, min(last, horizon)):
                    starts[leg] = starts.get(leg, 0) | steps
        return starts

    def around(self, trains: Iterable[Train]) -> Grid:
        """The grid that these trains leave free."""
        starts = self.starts()
        for train in trains:
            for leg, steps in self.ruled_out(train).items():
                starts[leg] &= ~steps
        return self.allowing(starts)

    def period(self, tally: Tally) -> tuple[int, int]:
        """The first and last departure that the tally counts."""
        if tally.period is None:
            return 0, self.horizon
        begin, end = (-((self.railway.start - time) // self.railway.step) for time in tally.period)
        return max(begin, 0), min(end - 1, self.horizon)

    def segments(self) -> list[tuple[int, int]]:
        """The horizon cut wherever a period begins or ends: in a piece, a service's trains count alike."""
        periods = [self.period(tally) for tally in (*self.objectives, *self.demands)]
        edges = {0, self.horizon + 1, *(edge for first, last in periods for edge in (first, last + 1))}
        return [
            (begin, end - 1) for begin, end in pairwise(sorted(edges)) if 0 <= begin < end <= self.horizon + 1
        ]

    def gain(self, tally: Tally, service: str, departure: int) -> int:
        first, last = self.period(tally)
        return tally.weights.get(service, 0) if first <= departure <= last else 0

    def departing(self, departures: int, starts: list[int] | None = None) -> Grid:
        """The grid with only these departures from the origins."""
        starts = self.starts() if starts is None else starts.copy()
        for course in self.courses.values():
            for leg in course.stages[0]:
                starts[leg.index] &= departures
        return self.allowing(starts)

    def total(self, tally: Tally, paths: Iterable[Path]) -> int:
        first, last = self.period(tally)
        return sum(tally.weights.get(path.service, 0) for path in paths if first <= path.departure <= last)

    def most_departures(self, link: Link, departures: int) -> int:
        """How many of these steps can be taken a headway apart."""
        trains, headway = 0, self.headway(link)
        while departures:
            departures >>= bits.earliest(departures) + headway
            trains += 1
        return trains

    def ceiling(self, tally: Tally) -> int:
        """A bound by arithmetic: trains that start on one section leave a headway apart."""
        counted = bits.span(*self.period(tally))
        total = 0
        for link, courses in self.by_first_section(tally.weights).items():
            departures = 0
            for course in courses:
                departures |= course.departures & counted
            room = self.most_departures(link, departures)
            for course in sorted(courses, key=lambda course: -tally.weights[course.service.id]):
                trains = min(room, self.most_departures(link, course.departures & counted))
                if course.service.maximum is not None:
                    trains = min(trains, course.service.maximum)
                total += trains * tally.weights[course.service.id]
                room -= trains
        return total

    @cached_property
    def most_trains(self) -> int:
        """The ceiling of all services together."""
        return self.ceiling(Tally("", dict.fromkeys(self.courses, 1)))

    def by_first_section(self, services: Iterable[str]) -> dict[Link, list[Course]]:
        """The courses of those services that can run at all."""
        groups: dict[Link, list[Course]] = {}
        for name in services:
            if (course := self.courses.get(name)) and course.departures and course.service.maximum != 0:
                groups.setdefault(course.service.links[0], []).append(course)
        return groups

    @property
    def terms(self) -> int:
        """Roughly how many terms the time-indexed program has."""
        terms = 0
        for leg in self.legs:
            for link, entry, leave in leg.passages:
                held = leave - entry + self.clearance if self.railway.sections[link].single_track else 0
                terms += leg.starts.bit_count() * (self.headway(link) + held)
        return terms

    def independent_services(self) -> list[set[str]]:
        """Groups of services that share no track, platform, unit or demand with each other."""
        users: dict[object, set[str]] = {n: set(d.weights) for n, d in enumerate(self.demands)}
        for name, course in self.courses.items():
            for link in course.service.links:
                track = frozenset(link) if self.railway.sections[link].single_track else link
                users.setdefault(track, set()).add(name)
            for place, visit in zip(course.places, self.stations.visits[name], strict=True):
                if visit:
                    users.setdefault((course.service.route[place],), set()).add(name)
            if course.service.unit is not None:
                users.setdefault((None, course.service.unit), set()).add(name)
        groups: list[set[str]] = []
        for services in filter(None, users.values()):
            joined = services.union(*(group for group in groups if group & services))
            groups = [group for group in groups if not group & services] + [joined]
        return sorted(groups, key=min)

    def only(self, services: set[str]) -> Grid:
        """The grid of these services alone, with the demands on them."""
        courses, index = {}, count()
        for name, course in self.courses.items():
            if name in services:
                stages = tuple(tuple(replace(leg, index=next(index)) for leg in s) for s in course.stages)
                courses[name] = replace(course, stages=stages)
        demands = tuple(demand for demand in self.demands if demand.weights.keys() <= services)
        return replace(self, courses=courses, demands=demands)
