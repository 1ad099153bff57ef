"""Lay trains that also need platform tracks, routes through throats, or a unit.

The list of free starts is extended with the steps at which tracks and circuits are taken, and with where each
unit stands. A unit takes its trains in order of time, so a train can only be added after a unit's last.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pareto_rail.models.timetable.heuristics.insertion import Free, PathInserter, Wishes
from pareto_rail.models.timetable.heuristics.reservations import Reservations
from pareto_rail.models.timetable.heuristics.routing import Routing
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, Path, PathTemplate
from pareto_rail.models.timetable.network.stations import StationVisit
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Standing(NamedTuple):
    """A unit after its last train."""

    station: str
    group: int | None
    arrival: int
    home: str


class UnitSource(NamedTuple):
    """A unit and a way out of the origin, or -1 where none is needed."""

    departures: int
    unit: int
    way: int
    since: int | None = None
    """When the unit arrived, if it has run before."""

    def rank(self) -> tuple[int, bool, int]:
        """The earliest departure first, and for it the unit that has stood longest."""
        return bits.earliest(self.departures), self.since is None, self.since or 0


class ResourceInserter(PathInserter):
    def __init__(self, network: TimeSpaceNetwork) -> None:
        super().__init__(network)
        self._visits, self._occupancy = (
            network.stations.visits,
            Reservations(network.stations, len(self.empty)),
        )
        self.empty += self._occupancy.empty
        self._units = {}
        for name, kind in network.fleet.items():
            self._units[name] = range(len(self.empty), len(self.empty) + kind.size)
            self.empty += [None] * kind.size
        # A step of a unit's day is priced so that the whole fleet weighs as much as the whole line.
        unit_steps = sum(kind.size for kind in network.fleet.values()) * network.horizon
        self._unit_step = super().spent(self.empty) / -max(unit_steps, 1)

    def spent(self, free: Free) -> float:
        worked = sum(free[lane].arrival for lanes in self._units.values() for lane in lanes if free[lane])
        return super().spent(free) + self._unit_step * worked

    def free_around(self, paths: Iterable[Path], free: Free | None = None) -> Free:
        return super().free_around(sorted(paths, key=lambda path: path.departure), free)

    def units(self, free: Free) -> int:
        return sum(
            free[lane] is not None
            for n, lanes in self._units.items()
            if self.network.fleet[n].minimise
            for lane in lanes
        )

    def brought_home(self, paths: tuple[Path, ...]) -> tuple[Path, ...]:
        """Without the last trains of each unit that must return and has not."""
        if not any(kind.returns for kind in self.network.fleet.values()):
            return paths
        kept, days = list[Path](), dict[tuple[str, int], list[Path]]()
        for path in sorted(paths, key=lambda path: path.departure):
            kind = self.network.templates[path.service].service.unit
            returns = kind is not None and self.network.fleet[kind].returns
            (days.setdefault((str(kind), path.unit), []) if returns else kept).append(path)
        for day in days.values():
            routes = [self.network.templates[path.service].service.route for path in day]
            kept += day[
                : max((n for n, route in enumerate(routes, 1) if route[-1] == routes[0][0]), default=0)
            ]
        return tuple(kept)

    def occupy(self, free: Free, path: Path) -> float:
        lost = super().occupy(free, path)
        template, visits = self.network.templates[path.service], self._visits[path.service]
        times, kind = template.times(path), template.service.unit
        standing = free[self._units[kind][path.unit]] if kind is not None else None
        group = None
        for number, (visit, track_use) in enumerate(zip(visits, path.track_uses, strict=False)):
            group = None
            if visit and track_use != NO_TRACK_USE:
                since = standing.arrival if standing and not number else None
                group = self._occupancy.take(free, visit, track_use, times[number], since)
        if kind is not None:
            route, arrival = template.service.route, times[-1][0]
            free[self._units[kind][path.unit]] = Standing(
                route[-1], group, arrival, standing.home if standing else route[0]
            )
            lost += self._unit_step * (arrival - (standing.arrival if standing else 0))
        return lost + self._strand_units(free) if path.track_uses else lost

    def _strand_units(self, free: Free) -> float:
        """A unit with no track on which to turn has lost the rest of its day. Return what that costs."""
        lost, horizon = 0, self.network.horizon
        for kind, lanes in self._units.items():
            for lane in lanes:
                if (unit := free[lane]) and unit.group is not None and unit.arrival < horizon:
                    ready = unit.arrival + self.network.turnaround(kind, unit.station)
                    if not self._occupancy.may_stay(free, unit.group, unit.arrival) >> ready:
                        free[lane], lost = unit._replace(arrival=horizon), lost + horizon - unit.arrival
        return lost * self._unit_step

    def lay(
        self,
        free: Free,
        service: str,
        departures: int = -1,
        genes: Wishes | None = None,
        fresh: bool | None = None,
    ) -> Path | None:
        template, visits = self.network.templates[service], self._visits[service]
        if template.service.unit is None and not any(visits):
            return super().lay(free, service, departures, genes)

        routing = Routing(self._occupancy, free, template, visits, genes)
        departures &= routing.departures
        sources = list(self._sources(free, template, visits[0], departures, fresh)) if departures else []
        while sources := [source for source in sources if source.departures]:
            source = min(sources, key=UnitSource.rank)
            departure = bits.earliest(source.departures)
            if stops := routing.stops(departure, source.way, source.since):
                dwells, track_uses = tuple(s.dwell for s in stops[1:-1]), tuple(s.track_use for s in stops)
                return Path(service, departure, dwells, track_uses if any(visits) else (), source.unit)
            sources[sources.index(source)] = source._replace(departures=source.departures ^ 1 << departure)
        return None

    def _sources(
        self,
        free: Free,
        template: PathTemplate,
        visit: StationVisit | None,
        departures: int,
        fresh: bool | None,
    ) -> Iterator[UnitSource]:
        kind, origin, occupancy = template.service.unit, template.service.route[0], self._occupancy
        outward = enumerate(visit.outward if visit else ())
        ways = [(number, way, departures & occupancy.clear(free, way)) for number, way in outward]
        units: list[Standing | None] = [free[lane] for lane in self._units[kind]] if kind is not None else []
        if kind is None or (fresh is not False and self._in_stock(kind, units, origin)):
            unit = -1 if kind is None else units.index(None)
            if not visit:
                yield UnitSource(departures, unit, -1)
            for number, way, steps in ways:
                if way.own:
                    yield UnitSource(steps & occupancy.vacant(free, way.group, 0), unit, number)
        for unit, standing in enumerate(units if not fresh else ()):
            if not standing or standing.station != origin:
                continue
            ready = -1 << standing.arrival + self.network.turnaround(str(kind), origin)
            if not visit:
                yield UnitSource(departures & ready, unit, -1, standing.arrival)
            for number, way, steps in ways:
                if way.group == standing.group:
                    stays = occupancy.may_stay(free, way.group, standing.arrival)
                    yield UnitSource(steps & ready & stays, unit, number, standing.arrival)

    def _in_stock(self, kind: str, units: list[Standing | None], station: str) -> bool:
        depots = self.network.fleet[kind].depots
        return None in units and (
            not depots or sum(bool(u and u.home == station) for u in units) < depots.get(station, 0)
        )


def inserter_for(network: TimeSpaceNetwork) -> PathInserter:
    return ResourceInserter(network) if network.has_resources else PathInserter(network)
