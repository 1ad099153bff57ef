"""The time-space network (Liao 2021, section 3.3): all that the solvers know of a railway."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise
from math import inf

from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.conflicts import Conflicts
from pareto_rail.models.timetable.network.headways import Headways
from pareto_rail.models.timetable.network.paths import (
    Leg,
    Path,
    PathTemplate,
    lay_out,
    renumbered,
    restricted,
    union,
)
from pareto_rail.models.timetable.network.stations import Stations
from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.resources import UnitType
from pareto_rail.railway.rules import Rule, rules_of
from pareto_rail.railway.timetable import Link, Train


@dataclass(frozen=True)
class TimeSpaceNetwork:
    """The paths open to some services, with what they count for. Times are steps."""

    railway: Railway
    templates: Mapping[str, PathTemplate]
    objectives: tuple[WeightedCount, ...] = ()
    demands: tuple[WeightedCount, ...] = ()
    counts_units: bool = False
    """The units used are a last objective, to be minimised."""

    @classmethod
    def of(
        cls, railway: Railway, objectives: Sequence[WeightedCount] = (), demands: Sequence[WeightedCount] = ()
    ) -> TimeSpaceNetwork:
        """The network of an empty railway."""
        network = cls(railway, lay_out(railway), tuple(objectives), tuple(demands))
        return network.allowing(network.starts())

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for template in self.templates.values() for leg in template.legs]

    @cached_property
    def conflicts(self) -> Conflicts:
        return Conflicts(self.railway, self.legs)

    @cached_property
    def headways(self) -> Headways:
        return Headways(self.railway, self.legs)

    @cached_property
    def stations(self) -> Stations:
        return Stations(self.railway, self.templates.values())

    @cached_property
    def fleet(self) -> dict[str, UnitType]:
        """The unit types that work these services."""
        needed = {template.service.unit for template in self.templates.values()}
        return {name: kind for name, kind in self.railway.fleet.items() if name in needed}

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        return [pair for pair in self.railway.pairs if pair[0] in self.templates]

    @cached_property
    def partners(self) -> dict[str, tuple[str, ...]]:
        """For each service, the others that must run as often. One train of each makes a *round*."""
        rounds = _connected([*({name} for name in self.templates), *map(set, self.pairs)])
        return {name: tuple(sorted(services - {name})) for services in rounds for name in services}

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The railway's rules, less the resources and demands that concern none of these services."""
        visited = {
            template.service.route[place]
            for name, template in self.templates.items()
            for place, visit in zip(template.places, self.stations.visits[name], strict=True)
            if visit
        }
        stations = {
            name: station if name in visited else replace(station, platforms=None)
            for name, station in self.railway.stations.items()
        }
        intervals = self.railway.longest_intervals if self.longest_intervals else ()
        own = replace(self.railway, stations=stations, fleet=self.fleet, longest_intervals=intervals)
        return rules_of(own) | {Rule.LATENESS_CHARGE for objective in self.objectives if objective.charge}

    @property
    def has_resources(self) -> bool:
        """Whether any train needs a unit or a platform track."""
        return bool(self.fleet) or any(map(any, self.stations.visits.values()))

    @property
    def longest_intervals(self) -> list[tuple[WeightedCount, int]]:
        """The demands for regular service, each with the longest interval allowed."""
        return [(demand, demand.every // self.railway.step) for demand in self.demands if demand.every]

    def maximum(self, service: str) -> float:
        maximum = self.templates[service].service.maximum
        return inf if maximum is None else maximum

    def track(self, link: Link) -> Link:
        """The two directions of a single track have the same."""
        return min(link, link.reverse) if self.railway.sections[link].single_track else link

    def turnaround(self, kind: str, station: str) -> int:
        return self.railway.turnaround(kind, station) // self.railway.step

    @property
    def horizon(self) -> int:
        return (self.railway.end - self.railway.start) // self.railway.step

    def starts(self) -> list[int]:
        """The allowed starts, by leg index."""
        return [leg.starts for leg in self.legs]

    def allowing(self, starts: list[int]) -> TimeSpaceNetwork:
        """The network with only these starts of each leg."""
        templates = {name: restricted(template, starts) for name, template in self.templates.items()}
        return replace(self, templates=templates)

    def ruled_out(self, train: Train, shift: int = 0) -> dict[int, int]:
        """The starts of each leg that a train with real times rules out, if it runs `shift` steps later."""
        starts: dict[int, int] = {}
        horizon = self.horizon
        for _, (leg, first, last) in self.conflicts.of_train(train, shift):
            if steps := bits.span(first, min(last, horizon)):
                starts[leg] = starts.get(leg, 0) | steps
        return starts

    def around(self, trains: Iterable[Train]) -> TimeSpaceNetwork:
        """The network that these trains leave free."""
        starts = self.starts()
        for train in trains:
            for leg, steps in self.ruled_out(train).items():
                starts[leg] &= ~steps
        return self.allowing(starts)

    def period(self, weighted_count: WeightedCount) -> tuple[int, int]:
        """The first and last departure that is counted."""
        if weighted_count.period is None:
            return 0, self.horizon
        begin, end = (-((self.railway.start - time) // self.railway.step) for time in weighted_count.period)
        return max(begin, 0), min(end - 1, self.horizon)

    def segments(self) -> list[tuple[int, int]]:
        """The horizon cut wherever a period begins or ends: in a piece, a service's trains count alike."""
        periods = map(self.period, (*self.objectives, *self.demands))
        edges = {0, self.horizon + 1, *(edge for first, last in periods for edge in (first, last + 1))}
        return [
            (begin, end - 1) for begin, end in pairwise(sorted(edges)) if 0 <= begin < end <= self.horizon + 1
        ]

    def gain(self, weighted_count: WeightedCount, service: str, departure: int) -> int:
        """What one train adds to the count."""
        first, last = self.period(weighted_count)
        return weighted_count.weights.get(service, 0) if first <= departure <= last else 0

    def departing(self, departures: int, starts: list[int] | None = None) -> TimeSpaceNetwork:
        """The network with only these departures from the origins."""
        starts = self.starts() if starts is None else starts.copy()
        for template in self.templates.values():
            for leg in template.stages[0]:
                starts[leg.index] &= departures
        return self.allowing(starts)

    def total(self, weighted_count: WeightedCount, paths: Iterable[Path]) -> int:
        (first, last), charge = self.period(weighted_count), weighted_count.charge
        return sum(
            weighted_count.weights.get(path.service, 0) - (charge and charge * self._lateness(path))
            for path in paths
            if first <= path.departure <= last
        )

    def lateness_terms(self, template: PathTemplate) -> list[tuple[Leg, int, int]]:
        """Legs, each with a factor on its start and a constant. A train's terms add up to its lateness.

        That is its arrival, less the quickest journey, less the opening of its window or else its departure.
        """
        journey, window = template.journey(template.direct(0)), template.service.window
        opens = max(0, (window[0] - self.railway.start) // self.railway.step) if window else 0
        arriving = [(leg, 1, leg.duration - journey - opens) for leg in template.stages[-1]]
        return arriving if window else arriving + [(leg, -1, 0) for leg in template.stages[0]]

    def _lateness(self, path: Path) -> int:
        template = self.templates[path.service]
        starts = dict(template.follow(path))
        return sum(
            factor * starts[leg] + rest
            for leg, factor, rest in self.lateness_terms(template)
            if leg in starts
        )

    def units_used(self, paths: Iterable[Path]) -> int:
        """Of the types that are minimised."""
        units = {(self.templates[path.service].service.unit, path.unit) for path in paths}
        return sum(kind is not None and self.fleet[kind].minimise for kind, _ in units)

    def departure_headway(self, templates: Iterable[PathTemplate]) -> int:
        """The least time between the departures of services that start on the same section."""
        firsts = (leg.movements[0] for template in templates for leg in template.stages[0])
        return self.headways.least_among(firsts, End.ENTRY)

    def ceiling(self, weighted_count: WeightedCount) -> int:
        """A bound by arithmetic: trains that start on one section leave a headway apart."""
        counted, weights = bits.span(*self.period(weighted_count)), weighted_count.weights

        def capacity(templates: list[PathTemplate]) -> int:
            departures = union(leg for template in templates for leg in template.stages[0])
            return bits.most_apart(departures & counted, self.departure_headway(templates))

        total = 0
        for templates in self.by_first_section(weights).values():
            left = capacity(templates)
            for template in sorted(templates, key=lambda template: -weights[template.service.id]):
                trains = min(left, capacity([template]))
                if template.service.maximum is not None:
                    trains = min(trains, template.service.maximum)
                total += trains * weights[template.service.id]
                left -= trains
        return total

    @cached_property
    def most_trains(self) -> int:
        """The ceiling of all services together."""
        return self.ceiling(WeightedCount("", dict.fromkeys(self.templates, 1)))

    def by_first_section(self, services: Iterable[str]) -> dict[Link, list[PathTemplate]]:
        """The templates of those services that can run at all."""
        groups: dict[Link, list[PathTemplate]] = {}
        for name in services:
            if (
                (template := self.templates.get(name))
                and template.departures
                and template.service.maximum != 0
            ):
                groups.setdefault(template.service.links[0], []).append(template)
        return groups

    @property
    def terms(self) -> int:
        """Roughly how many terms the time-indexed program has."""
        headways, per_start = self.headways, dict[Link, int]()
        for link in {link for template in self.templates.values() for link in template.service.links}:
            families = 1 if headways.is_uniform(link) else len(headways.profiles(link))
            per_start[link] = families * headways.greatest(link)
        terms = 0
        for leg in self.legs:
            for link, entry, leave, *_ in leg.movements:
                held = leave - entry + headways.clearance if self.railway.sections[link].single_track else 0
                terms += leg.starts.bit_count() * (per_start[link] + held)
        return terms

    def independent_services(self) -> list[set[str]]:
        """Groups of services that share no track, station, unit, pair or demand with each other."""
        tracks, stations = defaultdict[Link, set[str]](set), defaultdict[str, set[str]](set)
        unit_types = defaultdict[str, set[str]](set)
        for name, template in self.templates.items():
            for link in template.service.links:
                tracks[self.track(link)].add(name)
            for place, visit in zip(template.places, self.stations.visits[name], strict=True):
                if visit:
                    stations[template.service.route[place]].add(name)
            if template.service.unit is not None:
                unit_types[template.service.unit].add(name)
        counted_together = [*(set(demand.weights) for demand in self.demands), *map(set, self.pairs)]
        return _connected([*counted_together, *tracks.values(), *stations.values(), *unit_types.values()])

    def only(self, services: set[str]) -> TimeSpaceNetwork:
        """The network of these services alone, with the demands on them."""
        indices = count()
        templates = {
            name: renumbered(template, indices)
            for name, template in self.templates.items()
            if name in services
        }
        demands = tuple(demand for demand in self.demands if demand.weights.keys() <= services)
        return replace(self, templates=templates, demands=demands)


def _connected(ties: Iterable[set[str]]) -> list[set[str]]:
    """The groups that are left when all sets that overlap are joined."""
    groups: list[set[str]] = []
    for services in filter(None, ties):
        joined = services.union(*(group for group in groups if group & services))
        groups = [group for group in groups if not group & services] + [joined]
    return sorted(groups, key=min)
