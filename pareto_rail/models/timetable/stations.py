"""Platform tracks and throats on the time grid."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Course
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms, Route
from pareto_rail.railway.station_rules import existing_holds


class Way(NamedTuple):
    """One way into or out of a station."""

    group: int
    route: str = ""
    locks: tuple[tuple[int, int, int], ...] = ()
    """Each circuit, with the steps from the train's time at which it is locked and freed."""
    own: bool = True
    """False if only a unit that has turned on these tracks may leave this way."""


class Visit(NamedTuple):
    """A service at a station that has platforms."""

    inward: tuple[Way, ...]
    outward: tuple[Way, ...]
    passing: bool
    """A train that passes needs its ways too."""


@dataclass(frozen=True)
class Group:
    station: str
    tracks: tuple[str, ...]
    gap: int
    taken: tuple[int, ...]
    """Entry k has the steps at which closures and existing trains take more than k tracks."""


class Stations:
    """Sets of steps here are shifted by `margin`, as a route may be locked before step 0."""

    def __init__(self, railway: Railway, courses: Iterable[Course]) -> None:
        self._railway = railway
        own = {name: station.platforms for name, station in railway.stations.items() if station.platforms}
        reaches = [r.run + r.setup + r.release + p.gap for p in own.values() for r in p.routes]
        self.margin = max([0, *reaches, *(p.gap for p in own.values())]) // railway.step + 1
        self.length = (railway.end - railway.start) // railway.step + 2 * self.margin
        self.groups: list[Group] = []
        self.circuits: list[int] = []
        """The steps at which each is closed."""
        self._first_group: dict[str, int] = {}
        self._circuit: dict[tuple[str, str], int] = {}

        holds = existing_holds(railway)
        for name, platforms in own.items():
            self._first_group[name] = len(self.groups)
            for group in platforms.groups:
                taken = [0] * len(group.tracks)
                spans = [(h.start, h.end) for h in holds if h.station == name and h.name in group.tracks]
                for start, end in [*spans, *group.closed]:
                    stack(taken, 0, len(taken), self._steps(start, end))
                self.groups.append(Group(name, group.tracks, platforms.gap // railway.step, tuple(taken)))
            for circuit in dict.fromkeys(circuit for route in platforms.routes for circuit in route.circuits):
                self._circuit[name, circuit] = len(self.circuits)
                self.circuits.append(0)
                for start, end in platforms.closed.get(circuit, ()):
                    self.circuits[-1] |= self._steps(start, end)

        self.visits = {
            course.service.id: tuple(self._visit(course, place) for place in course.places)
            for course in courses
        }
        """For each service: its origin, each of its choices and its terminus."""

    def span(self, first: int, end: int) -> int:
        """From `first` until just before `end`."""
        return bits.span(first + self.margin, end - 1 + self.margin)

    def _steps(self, start: float, end: float) -> int:
        railway = self._railway
        first, last = (
            int((start - railway.start) // railway.step),
            -int((railway.start - end) // railway.step),
        )
        return self.span(first, min(last, self.length))

    def _visit(self, course: Course, place: int) -> Visit | None:
        railway, route = self._railway, course.service.route
        station, last = route[place], len(route) - 1
        if not (platforms := railway.stations[station].platforms):
            return None
        direction = railway.direction((route[max(place, 1) - 1], route[max(place, 1)]))
        turns = place == 0 and course.service.unit is not None
        inward, outward = [], []
        for number, group in enumerate(platforms.groups, self._first_group[station]):
            own = group.direction in ("", direction)
            if group.tracks and (own or turns):
                ways_in, ways_out = (
                    self._ways(platforms, station, Way(number, own=own), route[other], other < place)
                    if 0 <= other <= last
                    else []
                    for other in (place - 1, place + 1)
                )
                if (ways_in or place == 0) and (ways_out or place == last):
                    inward += ways_in
                    outward += ways_out
        return Visit(tuple(inward), tuple(outward), bool(platforms.routes))

    def _ways(
        self, platforms: Platforms, station: str, plain: Way, neighbour: str, inward: bool
    ) -> list[Way]:
        if not platforms.routes:
            return [plain]
        return [
            plain._replace(route=route.id, locks=self._locks(platforms, station, route))
            for route in platforms.routes
            if (route.neighbour, route.inward) == (neighbour, inward)
            and route.track in self.groups[plain.group].tracks
        ]

    def _locks(self, platforms: Platforms, station: str, route: Route) -> tuple[tuple[int, int, int], ...]:
        step, count = self._railway.step, len(route.circuits)
        enters = -route.run // step if route.inward else 0
        locks = []
        for number, circuit in enumerate(route.circuits, 1):
            share = number if platforms.sectional else count
            freed = -(-(route.run * share + route.release * count) // (step * count))
            locks.append((self._circuit[station, circuit], enters - route.setup // step, enters + freed))
        return tuple(locks)


def stack(levels: list, first: int, end: int, steps: int) -> None:
    """Take one more track at these steps. `levels[first + k]` has those with more than k taken."""
    for level in range(first, end):
        levels[level], steps = levels[level] | steps, levels[level] & steps
        if not steps:
            return
