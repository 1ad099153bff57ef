"""Path insertion for trains that also need platform tracks, routes through throats, or a unit.

A unit takes its trains in order of time, so a train can only be added after a unit's last.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from pareto_rail.models.timetable.heuristics.availability import Availability, UnitPosition
from pareto_rail.models.timetable.heuristics.insertion import Dwells, PathInserter
from pareto_rail.models.timetable.heuristics.reservations import Reservations
from pareto_rail.models.timetable.heuristics.routing import Routing
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, NO_UNIT, NO_WAY, PASS, Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

_DEPARTURE = attrgetter("departure")


class UnitSource(NamedTuple):
    """A unit and a way out of the origin, with the departures that they allow."""

    departures: int
    unit: int
    way: int
    since: int | None = None
    """When the unit arrived, if it has run before."""

    def rank(self) -> tuple[int, bool, int]:
        """The earliest departure first, and for it the unit that has stood longest."""
        return bits.earliest(self.departures), self.since is None, self.since or 0


class ResourceInserter(PathInserter):
    """Also gives each train its tracks, routes and unit."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        super().__init__(network)
        self._visits, self._reservations = network.stations.visits, Reservations(network.stations)
        self.empty.tracks = [pool.taken for pool in network.stations.pools]
        self.empty.circuits = network.stations.circuits.copy()
        self.empty.units = {name: (None,) * kind.size for name, kind in network.fleet.items()}
        # A step of a unit's day is priced so that the whole fleet weighs as much as the whole line.
        unit_steps = sum(kind.size for kind in network.fleet.values()) * network.horizon
        self._unit_step = sum(map(int.bit_count, self.empty.starts)) / max(unit_steps, 1)

    def find_path(
        self,
        free: Availability,
        service: str,
        departures: int = bits.ALL,
        dwells: Dwells | None = None,
        new_unit: bool | None = None,
    ) -> Path | None:
        template, visits = self.network.templates[service], self._visits[service]
        if template.service.unit is None and not any(visits):
            return super().find_path(free, service, departures, dwells)
        routing = Routing(self._reservations, free, template, visits, dwells)
        if not (departures := departures & routing.departures):
            return None
        sources = self._sources(free, service, departures, new_unit)
        while sources := [source for source in sources if source.departures]:
            source = min(sources, key=UnitSource.rank)
            departure = bits.earliest(source.departures)
            if stops := routing.stops(departure, source.way, source.since):
                ways = tuple(stop.ways for stop in stops) if any(visits) else ()
                return Path(service, departure, tuple(stop.dwell for stop in stops[1:-1]), ways, source.unit)
            later = source.departures & bits.since(departure + 1)
            sources[sources.index(source)] = source._replace(departures=later)
        return None

    def admits(self, free: Availability, path: Path) -> bool:
        """With its own tracks, routes and unit. It may say no to a train that passes a station twice."""
        template, visits = self.network.templates[path.service], self._visits[path.service]
        if any(visit and visit.returns for visit in visits) or (any(visits) and not path.track_uses):
            return False
        kind, way = template.service.unit, path.track_uses[0].outward if path.track_uses else NO_WAY
        is_new = kind is None or free.units[kind][path.unit] is None
        if (kind is not None and path.unit == NO_UNIT) or not any(
            source.departures and source.way == way and (is_new or source.unit == path.unit)
            for source in self._sources(free, path.service, 1 << path.departure, is_new)
        ):
            return False
        calls = zip(visits, path.track_uses, template.times(path), (0, *path.dwells, 0), strict=False)
        return super().admits(free, path) and all(
            ways in self._reservations.open_ways(free, visit, arrival, departure - arrival)
            for visit, ways, (arrival, departure), dwell in islice(calls, 1, None)
            if visit and (dwell != PASS or visit.passing)
        )

    def occupy(self, free: Availability, path: Path) -> float:
        used = super().occupy(free, path)
        template, visits = self.network.templates[path.service], self._visits[path.service]
        times, kind = template.times(path), template.service.unit
        before = free.units[kind][path.unit] if kind is not None else None
        group = None
        for number, (visit, ways) in enumerate(zip(visits, path.track_uses, strict=False)):
            group = None
            if visit and ways != NO_TRACK_USE:
                since = before.arrival if before and number == 0 else None
                group = self._reservations.take(free, visit, ways, times[number], since)
        if kind is not None:
            route, (arrival, _) = template.service.route, times[-1]
            home = before.home if before else route[0]
            _move_unit(free, kind, path.unit, UnitPosition(route[-1], group, arrival, home))
            used += self._unit_step * (arrival - (before.arrival if before else 0))
        return used + self._retire_blocked_units(free) if path.track_uses else used

    def free_around(self, paths: Iterable[Path], free: Availability | None = None) -> Availability:
        return super().free_around(sorted(paths, key=_DEPARTURE), free)

    def capacity_used(self, free: Availability) -> float:
        worked = sum(unit.arrival for units in free.units.values() for unit in units if unit)
        return super().capacity_used(free) + self._unit_step * worked

    def units_used(self, free: Availability) -> int:
        fleet = self.network.fleet
        return sum(
            len(units) - units.count(None) for kind, units in free.units.items() if fleet[kind].minimise
        )

    def brought_home(self, paths: Paths) -> Paths:
        if not any(kind.returns for kind in self.network.fleet.values()):
            return paths
        kept, days = list[Path](), dict[tuple[str, int], list[Path]]()
        for path in sorted(paths, key=_DEPARTURE):
            kind = self.network.templates[path.service].service.unit
            if kind is not None and self.network.fleet[kind].returns:
                days.setdefault((kind, path.unit), []).append(path)
            else:
                kept.append(path)
        for day in days.values():
            routes = [self.network.templates[path.service].service.route for path in day]
            at_home = [trains for trains, route in enumerate(routes, 1) if route[-1] == routes[0][0]]
            kept += day[: max(at_home, default=0)]
        return tuple(kept)

    def _retire_blocked_units(self, free: Availability) -> float:
        """A unit with no track on which to turn has lost the rest of its day. Return what that costs."""
        lost, horizon = 0, self.network.horizon
        for kind, units in free.units.items():
            for number, unit in enumerate(units):
                if unit and unit.group is not None and unit.arrival < horizon:
                    ready = unit.arrival + self.network.turnaround(kind, unit.station)
                    if not self._reservations.may_stay(free, unit.group, unit.arrival) >> ready:
                        _move_unit(free, kind, number, unit._replace(arrival=horizon))
                        lost += horizon - unit.arrival
        return lost * self._unit_step

    def _sources(
        self, free: Availability, name: str, departures: int, new_unit: bool | None
    ) -> list[UnitSource]:
        """Every way for a train of the service to start."""
        service, visit = self.network.templates[name].service, self._visits[name][0]
        outward = visit.outward if visit else ()
        by_way = [departures & self._reservations.clear(free, way) for way in outward]

        def starting_the_day(unit: int) -> Iterator[UnitSource]:
            if not visit:
                yield UnitSource(departures, unit, NO_WAY)
                return
            for number, way in enumerate(outward):
                if way.own:
                    vacant = self._reservations.vacant(free, visit, way.group, 0)
                    yield UnitSource(by_way[number] & vacant, unit, number)

        def turning(kind: str, unit: int, position: UnitPosition) -> Iterator[UnitSource]:
            ready = bits.since(position.arrival + self.network.turnaround(kind, position.station))
            if not visit:
                yield UnitSource(departures & ready, unit, NO_WAY, position.arrival)
            for number, way in enumerate(outward):
                if way.group == position.group:
                    stays = self._reservations.may_stay(free, way.group, position.arrival)
                    yield UnitSource(by_way[number] & ready & stays, unit, number, position.arrival)

        if (kind := service.unit) is None:
            return list(starting_the_day(NO_UNIT))
        sources, units, origin = list[UnitSource](), free.units[kind], service.route[0]
        if new_unit is not False and self._in_stock(free, kind, origin):
            sources += starting_the_day(units.index(None))
        if new_unit is not True:
            for unit, position in enumerate(units):
                if position and position.station == origin:
                    sources += turning(kind, unit, position)
        return sources

    def _in_stock(self, free: Availability, kind: str, station: str) -> bool:
        """Whether one more unit can begin its day at the station."""
        units, depots = free.units[kind], self.network.fleet[kind].depots
        if None not in units:
            return False
        return not depots or sum(unit.home == station for unit in units if unit) < depots.get(station, 0)


def _move_unit(free: Availability, kind: str, unit: int, position: UnitPosition) -> None:
    units = free.units[kind]
    free.units[kind] = (*units[:unit], position, *units[unit + 1 :])


def inserter_for(network: TimeSpaceNetwork) -> PathInserter:
    """The quickest inserter that knows all that the network's trains need."""
    return ResourceInserter(network) if network.has_resources else PathInserter(network)
