"""Platform tracks and throats on the time grid."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.pools import tracks_taken
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms, Route


@dataclass(frozen=True, slots=True)
class Lock:
    """A track circuit that a route takes, in steps from the train's arrival or departure."""

    circuit: int
    first: int
    end: int
    """The first step at which it is free again."""


class Way(NamedTuple):
    """One way into or out of a station."""

    group: int
    route: str = ""
    locks: tuple[Lock, ...] = ()
    own: bool = True
    """False if only a unit that has turned on these tracks may leave this way."""
    closed: int = 0
    """The train's times at which it would lock a circuit that is closed."""

    def excludes(self, other: "Way", later: int) -> bool:
        """Whether the two would lock a circuit at once, if the other is taken so many steps later."""
        return any(
            own.circuit == lock.circuit
            and max(own.first, lock.first + later) < min(own.end, lock.end + later)
            for own in self.locks
            for lock in other.locks
        )


class StationVisit(NamedTuple):
    """A service at a station that has tracks."""

    inward: tuple[Way, ...]
    outward: tuple[Way, ...]
    passing: bool
    """A train that passes needs its ways too."""
    returns: bool
    """The train comes to this station again."""
    least_hold: int
    """The steps for which it holds its track even without a dwell or a gap (rule 9)."""

    def ways(self, inward: bool) -> tuple[Way, ...]:
        return self.inward if inward else self.outward


@dataclass(frozen=True)
class Group:
    """Platform tracks that can stand in for one another. Each stays held for `gap` after its train."""

    station: str
    tracks: tuple[str, ...]
    gap: int


class TrackPool(NamedTuple):
    """One group of tracks, or several on which the same existing trains may stand."""

    groups: tuple[int, ...]
    taken: tuple[int, ...]
    """Entry k has the steps in which closures and existing trains at some instant take more than k tracks."""


class Stations:
    """The tracks and circuits of all stations, by number.

    Sets of steps here are shifted by `margin`, as a route may be locked before step 0.
    """

    def __init__(self, railway: Railway, templates: Iterable[PathTemplate]) -> None:
        self._railway = railway
        own = {name: station.platforms for name, station in railway.stations.items() if station.platforms}
        reaches = [r.run + r.setup + r.release + p.gap for p in own.values() for r in p.routes]
        self.margin = max([0, *reaches, *(p.gap for p in own.values())]) // railway.step + 1
        self.length = (railway.end - railway.start) // railway.step + 2 * self.margin
        self.groups: list[Group] = []
        self.pools: list[TrackPool] = []
        self.circuits: list[int] = []
        """The steps at whose start each is closed. A lock may end within a step, before a closure begins."""
        self._first_group: dict[str, int] = {}
        self._circuit: dict[tuple[str, str], int] = {}

        for name, platforms in own.items():
            self._first_group[name] = len(self.groups)
            self.groups += [Group(name, g.tracks, platforms.gap // railway.step) for g in platforms.groups]
            self.pools += self._pools(name, platforms)
            for circuit in dict.fromkeys(circuit for route in platforms.routes for circuit in route.circuits):
                self._circuit[name, circuit] = len(self.circuits)
                self.circuits.append(0)
                for start, end in platforms.closed.get(circuit, ()):
                    self.circuits[-1] |= self.span(self._step_from(start), self._step_from(end))

        self.visits = {
            template.service.id: tuple(self._visit(template, place) for place in template.places)
            for template in templates
        }
        """For each service: its origin, each of its choices and its terminus."""

    @property
    def are_plain(self) -> bool:
        """No train has a choice of track groups or routes, and no closure or existing train takes a track."""
        visits = [visit for own in self.visits.values() for visit in own if visit]
        one_way = all(len(visit.inward) <= 1 and len(visit.outward) <= 1 for visit in visits)
        return one_way and not any(any(pool.taken) for pool in self.pools)

    def span(self, first: int, end: int) -> int:
        """From `first` until just before `end`."""
        return bits.span(first + self.margin, end - 1 + self.margin)

    def _step_at(self, time: int) -> int:
        return min((time - self._railway.start) // self._railway.step, self.length)

    def _step_from(self, time: int) -> int:
        """The first that begins at this time or later."""
        return self._step_at(time - 1) + 1

    def _pools(self, station: str, platforms: Platforms) -> list[TrackPool]:
        sizes = [len(group.tracks) for group in platforms.groups]
        pools: dict[tuple[int, ...], list[int]] = {(n,): [0] * size for n, size in enumerate(sizes) if size}
        for members, start, end, count in tracks_taken(self._railway, station, platforms):
            if steps := self.span(self._step_at(start), self._step_from(end)):
                levels = pools.setdefault(members, [0] * sum(sizes[n] for n in members))
                levels[:count] = [level | steps for level in levels[:count]]
        first = self._first_group[station]
        return [
            TrackPool(tuple(first + n for n in members), tuple(levels)) for members, levels in pools.items()
        ]

    def _visit(self, template: PathTemplate, place: int) -> StationVisit | None:
        railway, route = self._railway, template.service.route
        station, last = route[place], len(route) - 1
        if not (platforms := railway.stations[station].platforms):
            return None
        direction = railway.direction((route[max(place, 1) - 1], route[max(place, 1)]))
        turns = place == 0 and template.service.unit is not None
        on_the_way, dwell = 0 < place < last, template.service.dwells.get(station)
        # Only a stop needs a platform (Liao 2021, eq. 3-16 and 3-17).
        needs_platform = on_the_way and dwell is not None and not dwell.optional
        inward, outward = [], []
        for number, group in enumerate(platforms.groups, self._first_group[station]):
            own = group.direction in ("", direction)
            if group.tracks and (own or turns) and (group.platform or not needs_platform):
                ways_in, ways_out = (
                    self._ways(platforms, station, Way(number, own=own), route[other], other < place)
                    if 0 <= other <= last
                    else []
                    for other in (place - 1, place + 1)
                )
                if (ways_in or place == 0) and (ways_out or place == last):
                    inward += ways_in
                    outward += ways_out
        return StationVisit(
            tuple(inward),
            tuple(outward),
            passing=bool(platforms.routes) or not platforms.through_track,
            returns=station in route[place + 1 :],
            least_hold=1 if on_the_way and not platforms.through_track else 0,
        )

    def _ways(
        self, platforms: Platforms, station: str, plain: Way, neighbour: str, inward: bool
    ) -> list[Way]:
        if not platforms.routes:
            return [plain]
        return [
            self._by_route(platforms, station, plain, route)
            for route in platforms.routes
            if (route.neighbour, route.inward) == (neighbour, inward)
            and route.track in self.groups[plain.group].tracks
        ]

    def _by_route(self, platforms: Platforms, station: str, plain: Way, route: Route) -> Way:
        """The way with the route's locks (Liao 2021, eq. 4-2)."""
        step, count = self._railway.step, len(route.circuits)
        enters = -route.run if route.inward else 0
        locked, locks, closed = enters - route.setup, [], 0
        for number, circuit in enumerate(route.circuits, 1):
            share = number if platforms.sectional else count
            # Closures begin at whole seconds, so rounding up to one changes nothing.
            freed = enters - (-route.run * share // count) + route.release
            locks.append(Lock(self._circuit[station, circuit], locked // step, -(-freed // step)))
            for closes, opens in platforms.closed.get(circuit, ()):
                closed |= bits.span(self._step_at(closes - freed) + 1, self._step_from(opens - locked) - 1)
        return plain._replace(route=route.id, locks=tuple(locks), closed=closed)
