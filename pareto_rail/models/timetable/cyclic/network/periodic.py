"""A railway with a cycle, as the solvers see it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pareto_rail.models import counts
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic.network.encounters import (
    CyclicEncounter,
    closure_encounters,
    encounters,
)
from pareto_rail.models.timetable.cyclic.network.ring import Ring, round_up
from pareto_rail.models.timetable.cyclic.network.stations import CyclicStation, CyclicVisit
from pareto_rail.models.timetable.cyclic.network.templates import CyclicTemplate, existing_itinerary
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link


@dataclass(frozen=True)
class PeriodicNetwork:
    """The services, the stations and what is asked of them. A relaxation is a network with less in it."""

    railway: Railway
    ring: Ring
    templates: Mapping[str, CyclicTemplate]
    stations: Mapping[str, CyclicStation]
    """Those with platforms."""
    objectives: tuple[WeightedCount, ...]
    demands: tuple[WeightedCount, ...]
    counts_units: bool = False
    """The units in use are a further objective."""
    circulates: bool = True
    """False in a relaxation whose units need not get from one train to the next."""
    _encounters: dict[tuple[str, str], list[CyclicEncounter]] = field(
        default_factory=dict, init=False, repr=False
    )

    @classmethod
    def of(cls, railway: Railway, objectives: Sequence[WeightedCount], counts_units: bool) -> PeriodicNetwork:
        ring = Ring(railway.cycle // railway.step)
        templates = {
            name: CyclicTemplate.of(own, railway.step, ring) for name, own in railway.services.items()
        }
        stations = {
            name: CyclicStation(railway, name, station.platforms, ring)
            for name, station in railway.stations.items()
            if station.platforms
        }
        demands = counts.demand_counts(replace(railway, longest_intervals=()))
        for interval in railway.longest_intervals:
            weights, fewest = dict.fromkeys(interval.services, 1), round_up(railway.cycle, interval.every)
            demands.append(WeightedCount(interval.name, weights, minimum=fewest, every=interval.every))
        return cls(railway, ring, templates, stations, tuple(objectives), tuple(demands), counts_units)

    @property
    def cycle(self) -> int:
        return self.ring.length

    @cached_property
    def separation(self) -> Separation:
        return Separation(self.railway)

    def steps(self, seconds: int) -> int:
        """Of a duration that is on the grid."""
        return seconds // self.railway.step

    def unit(self, service: str) -> str | None:
        """The type of the units that go from train to train of the service."""
        return self.templates[service].service.unit if self.circulates else None

    def turnaround(self, service: str) -> int:
        """At its terminus."""
        own = self.templates[service].service
        return 0 if own.unit is None else self.steps(self.railway.turnaround(own.unit, own.route[-1]))

    @cached_property
    def visits(self) -> dict[str, list[CyclicVisit]]:
        """By service: where it may need a track."""
        return {name: list(self._visits(template)) for name, template in self.templates.items()}

    @cached_property
    def without_loop(self) -> dict[str, dict[int, tuple[Link, Link]]]:
        """By service and place: the sections before and after each station without a loop."""
        stations = self.railway.stations
        return {
            name: {
                n: links
                for n, links in enumerate(pairwise(own.links), 1)
                if not stations[links[1].origin].loop
            }
            for name, own in self.templates.items()
        }

    @cached_property
    def paired(self) -> list[tuple[str, ...]]:
        """The services, in groups that run equally often."""
        pairs = [pair for pair in self.railway.pairs if pair[0] in self.templates]
        return connected(self.templates, pairs)

    def encounters(self, first: str, second: str) -> list[CyclicEncounter]:
        """Between two trains of these services. Those of one service keep their order where that is free."""
        if (first, second) not in self._encounters:
            itineraries = self.templates[first].itinerary, self.templates[second].itinerary
            in_order = set(self._exchange_places(first)) if first == second else set()
            self._encounters[first, second] = encounters(self.railway, *itineraries, in_order)
        return self._encounters[first, second]

    @cached_property
    def own_encounters(self) -> dict[str, list[CyclicEncounter]]:
        """By service: between a train and its own repetitions."""
        return {
            name: encounters(self.railway, t.itinerary, t.itinerary) for name, t in self.templates.items()
        }

    @cached_property
    def existing_encounters(self) -> dict[str, list[CyclicEncounter]]:
        """By service: with the existing trains."""
        existing = [existing_itinerary(self.railway, train) for train in self.railway.base]
        return {
            name: [each for other in existing for each in encounters(self.railway, template.itinerary, other)]
            for name, template in self.templates.items()
        }

    @cached_property
    def closures(self) -> dict[str, list[CyclicEncounter]]:
        """By service."""
        return {
            name: list(closure_encounters(self.railway, t.itinerary)) for name, t in self.templates.items()
        }

    def is_tied_to_the_clock(self, service: str) -> bool:
        """Whether it matters to its trains, with the railway to themselves, where the cycle begins."""
        stations = [self.stations[visit.station] for visit in self.visits[service]]
        return bool(
            self.templates[service].window != self.ring.full
            or self.existing_encounters[service]
            or self.closures[service]
            or any(pool.taken for station in stations for pool in station.pools)
            or any(any(station.closed.values()) for station in stations)
        )

    @cached_property
    def interacting(self) -> list[tuple[str, ...]]:
        """The services, in groups whose times have no bearing on those of other groups."""
        users: dict[Hashable, list[str]] = defaultdict(list)
        for name, template in self.templates.items():
            for link in template.links:
                users[min(self.separation.shared_with(link))].append(name)
            for visit in self.visits[name]:
                users["station", visit.station].append(name)
            if (unit := self.unit(name)) is not None:
                users["unit", unit].append(name)
        return connected(self.templates, [*users.values(), *(d.weights for d in self.demands if d.every)])

    def independent(self) -> list[tuple[str, ...]]:
        """The services, in groups that share no constraint at all."""
        return connected(
            self.templates, [*self.interacting, *self.paired, *(d.weights for d in self.demands)]
        )

    def only(self, services: Collection[str]) -> PeriodicNetwork:
        """The network of some of the `independent` groups."""

        def within(count: WeightedCount) -> WeightedCount:
            return replace(count, weights={name: w for name, w in count.weights.items() if name in services})

        return replace(
            self,
            templates={name: template for name, template in self.templates.items() if name in services},
            objectives=tuple(map(within, self.objectives)),
            demands=tuple(d for d in self.demands if all(name in services for name in d.weights)),
        )

    def without_circulation(self) -> PeriodicNetwork:
        """A relaxation: trainsets need only the time for their trains, and `every` only so many trains.

        Any train can then be dropped, so the model of a corner has no more trains than the corner asks for.
        """
        return replace(self, circulates=False, demands=tuple(replace(own, every=0) for own in self.demands))

    def stretch(self, places: Mapping[str, tuple[int, int]]) -> PeriodicNetwork:
        """A relaxation: each service runs only between two of its places, and if it has none, nowhere."""
        cut = {
            name: own.stretch(*places.get(name, (0, 0)), self.ring) for name, own in self.templates.items()
        }
        return replace(self.without_circulation(), templates=cut)

    def units(self, plan: Iterable[CyclicPath]) -> Counter[str]:
        """By type: the units that the endless timetable needs. Each is always running, turning or waiting."""
        busy = Counter[str]()
        for path in plan:
            if path.next_train and (unit := self.unit(path.service)) is not None:
                journey = self.templates[path.service].journey(path)
                busy[unit] += journey + self.layover(path, path.next_train.departure)
        return Counter({unit: steps // self.cycle for unit, steps in busy.items()})

    def counted_units(self, plan: Iterable[CyclicPath]) -> int:
        """Those of the types that count towards the objective `fleet`."""
        return sum(used for unit, used in self.units(plan).items() if self.railway.fleet[unit].minimise)

    def layover(self, path: CyclicPath, departure: int) -> int:
        """From a train's arrival until its unit can first leave at this step of a cycle."""
        arrival, turnaround = (
            path.departure + self.templates[path.service].journey(path),
            self.turnaround(path.service),
        )
        return turnaround + (departure - arrival - turnaround) % self.cycle

    def scores(self, plan: Sequence[CyclicPath]) -> tuple[float, ...]:
        scores = [total(objective, Counter(path.service for path in plan)) for objective in self.objectives]
        if self.counts_units:
            scores.append(-self.counted_units(plan))
        return tuple(map(float, scores))

    def _visits(self, template: CyclicTemplate) -> Iterator[CyclicVisit]:
        """A stretch has no stay at a place where it cuts the route."""
        route = template.service.route
        for place in range(template.terminus + 1) if template.links else ():
            whole = template.first + place
            inside = 0 < place < template.terminus or whole in (0, len(route) - 1)
            station = self.stations.get(route[whole])
            if inside and station and (visit := station.visit(template.service, whole)):
                yield visit._replace(place=place)

    def _exchange_places(self, service: str) -> Iterator[int]:
        """Where one train of the service never needs to overtake another.

        If it did, the two could exchange the rest of their journeys, and both dwells would then lie between
        the old ones. That turns a pass into a wait, which must be allowed and must change no other time.
        """
        template, railway = self.templates[service], self.railway
        route = template.service.route
        if len(set(route)) < len(route):
            return
        for place in range(1, template.terminus):
            links, dwell = template.links[place - 1 : place + 1], template.dwells[place]
            harmless = not dwell.optional or (
                template.timings[place - 1].stop == template.timings[place].start == 0
                and all(dwell.shortest <= self.steps(self.separation.least_headway(link)) for link in links)
                and all(
                    rule.at_rest is None for link in links for rule in railway.sections[link].headway_rules
                )
            )
            if harmless and links[1].origin not in self.stations:
                yield place


def total(count: WeightedCount, trains: Mapping[str, int]) -> int:
    """What so many trains of each service add up to."""
    return sum(weight * trains.get(name, 0) for name, weight in count.weights.items())


def connected(names: Iterable[str], ties: Iterable[Iterable[str]]) -> list[tuple[str, ...]]:
    """The names in their order, in the smallest groups that split none of the ties."""
    groups = {name: {name} for name in names}
    for tie in ties:
        joined = {member for name in tie for member in groups[name]}
        groups.update(dict.fromkeys(joined, joined))
    return list(dict.fromkeys(tuple(name for name in groups if name in group) for group in groups.values()))
