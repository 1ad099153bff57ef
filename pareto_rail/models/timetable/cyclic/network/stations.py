"""Platform tracks and throats in a cycle (rules 6 and 9)."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.ring import Ring, round_up
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.resources import Platforms, Route, Spans

_DIRECTIONS = ("down", "up")


class CyclicTrackPool(NamedTuple):
    """One group of tracks, or several on which the same existing trains may stand."""

    groups: frozenset[int]
    size: int
    taken: tuple[int, ...]
    """Entry k has the steps in which closures and existing trains at some instant take more than k tracks."""


class CyclicLock(NamedTuple):
    """A circuit that a route holds from `start` until just before `end`, counted from the train's time."""

    circuit: str
    start: int
    end: int


class Access(NamedTuple):
    """A group of tracks that a service can use, with the routes to and from it if the station has any."""

    group: int
    inward: tuple[str, ...]
    outward: tuple[str, ...]


class CyclicVisit(NamedTuple):
    """A service at a station that has platforms."""

    place: int
    station: str
    accesses: tuple[Access, ...]
    passing: bool
    """A train that passes needs a track too."""
    least_hold: int
    """It holds its track for at least so long after its arrival."""


class CyclicStation:
    """A station that has platforms."""

    def __init__(self, railway: Railway, name: str, platforms: Platforms, ring: Ring) -> None:
        self._railway, self._ring = railway, ring
        self._conflicts: dict[tuple[str, str], int] = {}
        self.name, self.platforms = name, platforms
        self.gap = platforms.gap // railway.step
        self.pools = self._pools()
        self.locks: dict[str, list[CyclicLock]] = defaultdict(list)
        """By route."""
        self.closed: dict[str, int] = defaultdict(int)
        """By route: the times at which a train cannot take it, even with the station to itself."""
        for route in platforms.routes:
            self._add_locks(route)

    def visit(self, service: Service, place: int) -> CyclicVisit | None:
        """None if the service always passes on a through track."""
        route, platforms = service.route, self.platforms
        between = 0 < place < len(route) - 1
        dwell = service.dwells.get(self.name) if between else None
        passing = bool(platforms.routes) or not platforms.through_track
        if between and not (dwell or passing):
            return None
        direction = self._railway.direction(service.links[max(place - 1, 0)])
        # A unit that turns leaves from the track on which it came in.
        any_direction = place == 0 and service.unit is not None
        accesses = []
        for number, group in enumerate(platforms.groups):
            routes = [each for each in platforms.routes if each.track in group.tracks]
            inward = tuple(r.id for r in routes if r.inward and r.neighbour in route[:place][-1:])
            outward = tuple(r.id for r in routes if not r.inward and r.neighbour in route[place + 1 :][:1])
            routed = (inward or place == 0) and (outward or place == len(route) - 1)
            if (
                group.tracks
                and (any_direction or group.direction in ("", direction))
                and (group.platform or not dwell or dwell.optional)
                and (routed or not platforms.routes)
            ):
                accesses.append(Access(number, inward, outward))
        return CyclicVisit(
            place, self.name, tuple(accesses), passing, int(between and not platforms.through_track)
        )

    def route_conflicts(self, route: str, other: str) -> int:
        """The times, counted from one train's on `route`, at which another cannot take `other`."""
        if (route, other) not in self._conflicts:
            steps = 0
            for lock, theirs in product(self.locks[route], self.locks[other]):
                if lock.circuit == theirs.circuit:
                    steps |= self._ring.span(lock.start - theirs.end + 1, lock.end - theirs.start - 1)
            self._conflicts[route, other] = steps
        return self._conflicts[route, other]

    def _add_locks(self, route: Route) -> None:
        step, count = self._railway.step, len(route.circuits)
        enters = -route.run if route.inward else 0
        locked = enters - route.setup
        for number, circuit in enumerate(route.circuits, 1):
            # Closures begin at whole seconds, so rounding up to one changes nothing.
            cleared = round_up(route.run * number, count) if self.platforms.sectional else route.run
            freed = enters + cleared + route.release
            self.locks[route.id].append(CyclicLock(circuit, locked // step, round_up(freed, step)))
            for closes, opens in self.platforms.closed.get(circuit, ()):
                first, last = (closes - freed) // step + 1, round_up(opens - locked, step) - 1
                self.closed[route.id] |= self._ring.span(first, last)
            if freed - locked > self._railway.cycle:
                self.closed[route.id] = self._ring.full

    def _pools(self) -> list[CyclicTrackPool]:
        sizes = [len(group.tracks) for group in self.platforms.groups]
        levels = {frozenset([group]): [0] * size for group, size in enumerate(sizes) if size}
        cycle, step, stays = self._railway.cycle, self._railway.step, self._existing_stays()
        spans = [*(span for own in stays.values() for span in own)]
        spans += [span for group in self.platforms.groups for span in group.closed]
        for start, end in pairwise(sorted({0, cycle, *(time % cycle for span in spans for time in span)})):
            steps = self._ring.span(start // step, round_up(end, step) - 1)
            for groups, taken in self._taken_at(start, stays):
                own = levels.setdefault(groups, [0] * sum(sizes[group] for group in groups))
                own[:taken] = [level | steps for level in own[:taken]]
        return [CyclicTrackPool(groups, len(own), tuple(filter(None, own))) for groups, own in levels.items()]

    def _taken_at(self, time: int, stays: dict[str, Spans]) -> Iterator[tuple[frozenset[int], int]]:
        """Some groups, and how many of their tracks no added train may hold at this second.

        As many existing trains must find a track as would without added trains. By König's theorem that is a
        limit on the tracks open to down trains, on those open to up trains, and on all.
        """
        cycle, groups = self._railway.cycle, self.platforms.groups

        def covering(spans: Spans) -> int:
            return sum((time - start) // cycle - (time - end) // cycle for start, end in spans)

        sizes = {number: len(group.tracks) for number, group in enumerate(groups) if group.tracks}
        closed = Counter({number: size for number, size in sizes.items() if covering(groups[number].closed)})
        yield from ((frozenset([number]), size) for number, size in closed.items())

        present = {way: covering(stays.get(way, ())) for way in _DIRECTIONS}
        cuts = [(frozenset(sizes), 0)]
        for opposite in _DIRECTIONS:
            cuts.append((frozenset(n for n in sizes if groups[n].direction != opposite), present[opposite]))
        placed = min(
            sum(present.values()),
            *(others + sum(sizes[n] - closed[n] for n in members) for members, others in cuts),
        )
        for members, others in cuts:
            if placed > others:
                yield members, placed - others + sum(closed[n] for n in members)

    def _existing_stays(self) -> dict[str, Spans]:
        """By direction: the seconds in which existing trains hold a track."""
        railway, platforms = self._railway, self.platforms
        stays: dict[str, Spans] = defaultdict(tuple)
        for train in railway.base:
            hops = list(pairwise(call.station for call in train.calls))
            for place, (station, arrival, departure) in enumerate(train.calls if hops else ()):
                if station == self.name and (arrival != departure or not platforms.through_track):
                    times = [time for time in (arrival, departure) if time is not None]
                    gap = max(platforms.gap, railway.step) if arrival == departure else platforms.gap
                    stays[railway.direction(hops[max(place - 1, 0)])] += ((times[0], times[-1] + gap),)
        return stays
