"""What the trains placed so far leave free, as sets of steps that wrap round."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import pairwise, product
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.network.stations import Access, CyclicStation, CyclicVisit
from pareto_rail.models.timetable.cyclic.network.traversals import CyclicTraversal, Traversals
from pareto_rail.models.timetable.cyclic.plan import CyclicPath, TrackChoice
from pareto_rail.railway.timetable import Link


class RunningLine(NamedTuple):
    """At a station without a loop: when a train cannot arrive or pass, and when it cannot stand."""

    arrivals: int = 0
    steps: int = 0


class SectionReservations:
    """Sections, and the running lines of stations without a loop (rules 4, 5 and 8, and closures)."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals) -> None:
        """At first only closures and existing trains are in the way."""
        self._network, self._traversals = network, traversals
        self._blocked = [self._closed(number) for number in range(traversals.added)]
        """By traversal: the entries that are ruled out. Bits beyond the cycle are yet to be wrapped round."""
        self.running_lines: dict[tuple[Link, Link], RunningLine] = defaultdict(RunningLine)
        """By the section before the station and the one after it."""
        for second, traversal in traversals.existing:
            for number, steps in traversals.conflicts_at(traversal, second):
                self._blocked[number] |= steps
        for train in network.railway.base:
            for inward, onward in pairwise(train.passages()):
                if not network.railway.stations[onward.link.origin].loop:
                    self._stand(inward.link, onward.link, inward.exit, onward.entry)

    def copy(self) -> SectionReservations:
        twin = copy(self)
        twin._blocked, twin.running_lines = self._blocked.copy(), self.running_lines.copy()
        return twin

    def blocked(self, traversal: CyclicTraversal) -> int:
        """The steps at which it cannot be entered."""
        steps, ring = self._blocked[traversal.number], self._network.ring
        return (steps | steps >> ring.length) & ring.full

    def add(self, path: CyclicPath) -> None:
        network, blocked = self._network, self._blocked
        (arrivals, departures, _), traversals = self._traversals.journey(path)
        for traversal, entry in zip(traversals, departures, strict=False):
            shift = (path.departure + entry) % network.cycle
            for number, steps in self._traversals.conflicts(traversal):
                blocked[number] |= steps << shift
        step = network.railway.step
        for place, links in network.without_loop[path.service].items():
            self._stand(
                *links, (path.departure + arrivals[place]) * step, (path.departure + departures[place]) * step
            )

    def free_departures(self, path: CyclicPath) -> int:
        """The steps at which a train with this path's dwells could leave."""
        network, ring, blocked = self._network, self._network.ring, 0
        (arrivals, departures, _), traversals = self._traversals.journey(path)
        for traversal, entry in zip(traversals, departures, strict=False):
            blocked |= ring.later(self.blocked(traversal), -entry)
        for place, links in network.without_loop[path.service].items():
            line = self.running_lines[links]
            free = ring.lasting(ring.full & ~line.steps, departures[place] - arrivals[place])
            blocked |= ring.later(line.arrivals | ring.full & ~free, -arrivals[place])
        return network.templates[path.service].window & ~blocked

    def _closed(self, number: int) -> int:
        movement, railway, closed = self._traversals.movements[number], self._network.railway, 0
        for closes, opens in railway.sections[movement.link].closed:
            first, last = (closes - movement.exit) // railway.step + 1, round_up(opens, railway.step) - 1
            closed |= self._network.ring.span(first, last)
        return closed

    def _stand(self, inward: Link, onward: Link, arrival: int, departure: int) -> None:
        """A train is on the running line between these seconds."""
        railway, gap = self._network.railway, self._network.separation.track_gap(onward.origin)
        step = railway.step
        self._keep_out((inward, onward), (arrival - gap) // step, round_up(departure + gap, step))
        if inward != onward.reverse and all(railway.sections[link].single_track for link in (inward, onward)):
            self._keep_out(
                (onward.reverse, inward.reverse), round_up(arrival, step) - 1, departure // step + 1
            )

    def _keep_out(self, links: tuple[Link, Link], leave_by: int, arrive_from: int) -> None:
        ring, line = self._network.ring, self.running_lines[links]
        self.running_lines[links] = RunningLine(
            line.arrivals | ring.span(leave_by + 1, arrive_from - 1),
            line.steps | ring.span(leave_by, max(arrive_from - 1, leave_by)),
        )


class StationReservations:
    """Platform tracks and throats (rules 6 and 9)."""

    def __init__(self, network: PeriodicNetwork) -> None:
        self._network = network
        self._levels = {
            (name, pool.groups): (*pool.taken, *[0] * (pool.size - len(pool.taken)))
            for name, station in network.stations.items()
            for pool in station.pools
        }
        """By station and pool. Entry k has the steps in which more than k tracks are held."""
        self._routes = {
            (name, route.id): station.closed[route.id]
            for name, station in network.stations.items()
            for route in station.platforms.routes
        }
        """By station and route: the times at which a train cannot take it."""

    def copy(self) -> StationReservations:
        twin = copy(self)
        twin._levels, twin._routes = self._levels.copy(), self._routes.copy()
        return twin

    def full(self, station: str, group: int) -> int:
        """The steps in which a group has no track left."""
        steps = 0
        for pool in self._network.stations[station].pools:
            if group in pool.groups:
                steps |= self._levels[station, pool.groups][-1]
        return steps

    def unroutable(self, station: str, routes: Iterable[str]) -> int:
        """The times at which none of the routes can be taken. None if no route is needed."""
        steps = self._network.ring.full if routes else 0
        for route in routes:
            steps &= self._routes[station, route]
        return steps

    def take(self, visit: CyclicVisit, access: Access, arrival: int, departure: int) -> TrackChoice | None:
        """Hold a track of the group and take routes to and from it, or else change nothing."""
        station, ring = self._network.stations[visit.station], self._network.ring
        length = max(departure + station.gap - arrival, visit.least_hold)
        if (levels := self._with_hold(station, access.group, arrival, length)) is None:
            return None
        for inward, outward in product(
            self._open(station, access.inward, arrival), self._open(station, access.outward, departure)
        ):
            if inward and outward and ring.has(station.route_conflicts(inward, outward), departure - arrival):
                continue
            self._levels |= levels
            for route, time in ((inward, arrival), (outward, departure)):
                for other in station.platforms.routes if route else ():
                    self._routes[station.name, other.id] |= ring.later(
                        station.route_conflicts(route, other.id), time
                    )
            return TrackChoice(visit.place, access.group, inward, outward)
        return None

    def _open(self, station: CyclicStation, routes: tuple[str, ...], time: int) -> Iterator[str]:
        """Those that can be taken at this time. If none is needed, the empty name."""
        for route in routes or ("",):
            if not (route and self._network.ring.has(self._routes[station.name, route], time)):
                yield route

    def _with_hold(
        self, station: CyclicStation, group: int, start: int, length: int
    ) -> dict[tuple[str, frozenset[int]], tuple[int, ...]] | None:
        """The levels that one more hold changes. A hold that outlasts the cycle takes several tracks."""
        ring, changed = self._network.ring, {}
        layers = [ring.span(start, start + rest - 1) for rest in range(length, 0, -ring.length)]
        for pool in station.pools:
            if group in pool.groups:
                levels = self._levels[station.name, pool.groups]
                for steps in layers:
                    if levels[-1] & steps:
                        return None
                    levels = tuple(own | below & steps for below, own in pairwise((ring.full, *levels)))
                changed[station.name, pool.groups] = levels
        return changed
