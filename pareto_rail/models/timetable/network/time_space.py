"""All that the formulations and the decoder know of a railway."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise

from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.conflicts import Conflicts
from pareto_rail.models.timetable.network.paths import Leg, Path, PathTemplate, lay_out, restricted
from pareto_rail.models.timetable.network.stations import Stations
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import UnitType
from pareto_rail.railway.timetable import Link, Train


@dataclass(frozen=True)
class TimeSpaceNetwork:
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
        """The grid of an empty railway."""
        network = cls(railway, lay_out(railway), tuple(objectives), tuple(demands))
        return network.allowing(network.starts())

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for template in self.templates.values() for leg in template.legs]

    @cached_property
    def conflicts(self) -> Conflicts:
        return Conflicts(self.railway, self.legs)

    @cached_property
    def stations(self) -> Stations:
        return Stations(self.railway, self.templates.values())

    @cached_property
    def fleet(self) -> dict[str, UnitType]:
        """The unit types that work these services."""
        needed = {template.service.unit for template in self.templates.values()}
        return {name: kind for name, kind in self.railway.fleet.items() if name in needed}

    @property
    def has_resources(self) -> bool:
        return bool(self.fleet) or any(map(any, self.stations.visits.values()))

    @property
    def longest_intervals(self) -> list[tuple[WeightedCount, int]]:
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

    def allowing(self, starts: list[int]) -> TimeSpaceNetwork:
        return replace(self, templates={name: restricted(c, starts) for name, c in self.templates.items()})

    def ruled_out(self, train: Train, shift: int = 0) -> dict[int, int]:
        """The starts of each leg that a train with real times rules out, if it runs `shift` steps later."""
        offset, horizon = shift * self.railway.step - self.railway.start, self.horizon
        starts: dict[int, int] = {}
        for link, entry, leave in train.passages():
            for leg, first, last in self.conflicts.of_passage(link, entry + offset, leave + offset):
                if steps := bits.span(first, min(last, horizon)):
                    starts[leg] = starts.get(leg, 0) | steps
        return starts

    def around(self, trains: Iterable[Train]) -> TimeSpaceNetwork:
        """The grid that these trains leave free."""
        starts = self.starts()
        for train in trains:
            for leg, steps in self.ruled_out(train).items():
                starts[leg] &= ~steps
        return self.allowing(starts)

    def period(self, weighted_count: WeightedCount) -> tuple[int, int]:
        """The first and last departure that the tally counts."""
        if weighted_count.period is None:
            return 0, self.horizon
        begin, end = (-((self.railway.start - time) // self.railway.step) for time in weighted_count.period)
        return max(begin, 0), min(end - 1, self.horizon)

    def segments(self) -> list[tuple[int, int]]:
        """The horizon cut wherever a period begins or ends: in a piece, a service's trains count alike."""
        periods = [self.period(weighted_count) for weighted_count in (*self.objectives, *self.demands)]
        edges = {0, self.horizon + 1, *(edge for first, last in periods for edge in (first, last + 1))}
        return [
            (begin, end - 1) for begin, end in pairwise(sorted(edges)) if 0 <= begin < end <= self.horizon + 1
        ]

    def gain(self, weighted_count: WeightedCount, service: str, departure: int) -> int:
        first, last = self.period(weighted_count)
        return weighted_count.weights.get(service, 0) if first <= departure <= last else 0

    def departing(self, departures: int, starts: list[int] | None = None) -> TimeSpaceNetwork:
        """The grid with only these departures from the origins."""
        starts = self.starts() if starts is None else starts.copy()
        for template in self.templates.values():
            for leg in template.stages[0]:
                starts[leg.index] &= departures
        return self.allowing(starts)

    def total(self, weighted_count: WeightedCount, paths: Iterable[Path]) -> int:
        first, last = self.period(weighted_count)
        return sum(
            weighted_count.weights.get(path.service, 0) for path in paths if first <= path.departure <= last
        )

    def most_departures(self, link: Link, departures: int) -> int:
        """How many of these steps can be taken a headway apart."""
        trains, headway = 0, self.headway(link)
        while departures:
            departures >>= bits.earliest(departures) + headway
            trains += 1
        return trains

    def ceiling(self, weighted_count: WeightedCount) -> int:
        """A bound by arithmetic: trains that start on one section leave a headway apart."""
        counted = bits.span(*self.period(weighted_count))
        total = 0
        for link, templates in self.by_first_section(weighted_count.weights).items():
            departures = 0
            for template in templates:
                departures |= template.departures & counted
            room = self.most_departures(link, departures)
            for template in sorted(
                templates, key=lambda template: -weighted_count.weights[template.service.id]
            ):
                trains = min(room, self.most_departures(link, template.departures & counted))
                if template.service.maximum is not None:
                    trains = min(trains, template.service.maximum)
                total += trains * weighted_count.weights[template.service.id]
                room -= trains
        return total

    @cached_property
    def most_trains(self) -> int:
        """The ceiling of all services together."""
        return self.ceiling(WeightedCount("", dict.fromkeys(self.templates, 1)))

    def by_first_section(self, services: Iterable[str]) -> dict[Link, list[PathTemplate]]:
        """The courses of those services that can run at all."""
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
        terms = 0
        for leg in self.legs:
            for link, entry, leave in leg.passages:
                held = leave - entry + self.clearance if self.railway.sections[link].single_track else 0
                terms += leg.starts.bit_count() * (self.headway(link) + held)
        return terms

    def independent_services(self) -> list[set[str]]:
        """Groups of services that share no track, platform, unit or demand with each other."""
        users: dict[object, set[str]] = {n: set(d.weights) for n, d in enumerate(self.demands)}
        for name, template in self.templates.items():
            for link in template.service.links:
                track = frozenset(link) if self.railway.sections[link].single_track else link
                users.setdefault(track, set()).add(name)
            for place, visit in zip(template.places, self.stations.visits[name], strict=True):
                if visit:
                    users.setdefault((template.service.route[place],), set()).add(name)
            if template.service.unit is not None:
                users.setdefault((None, template.service.unit), set()).add(name)
        groups: list[set[str]] = []
        for services in filter(None, users.values()):
            joined = services.union(*(group for group in groups if group & services))
            groups = [group for group in groups if not group & services] + [joined]
        return sorted(groups, key=min)

    def only(self, services: set[str]) -> TimeSpaceNetwork:
        """The grid of these services alone, with the demands on them."""
        templates, index = {}, count()
        for name, template in self.templates.items():
            if name in services:
                stages = tuple(tuple(replace(leg, index=next(index)) for leg in s) for s in template.stages)
                templates[name] = replace(template, stages=stages)
        demands = tuple(demand for demand in self.demands if demand.weights.keys() <= services)
        return replace(self, templates=templates, demands=demands)
