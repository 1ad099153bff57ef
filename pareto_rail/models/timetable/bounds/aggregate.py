"""The aggregate relaxation: a program over numbers of trains alone. It does not grow with the horizon."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_
from typing import TypeVar

import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Program
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.bounds.capacity import (
    TrainGroup,
    TrainGroups,
    at_section_ends,
    on_single_track,
    over_stretches,
    train_group_of,
)
from pareto_rail.models.timetable.mip.rows import RowBuilder
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.stations import Way
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link

_Key = TypeVar("_Key")


class AggregateRelaxation(RowBuilder):
    """One whole number for the trains of each service in each period."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        super().__init__()
        self._network = network
        self.model.trains = pyo.VarList(domain=pyo.NonNegativeIntegers)
        groups = [
            train_group_of(template, first)
            for first, last in network.segments()
            for template in network.departing(bits.span(first, last)).templates.values()
            if template.departures
        ]
        self._trains = {group: self.model.trains.add() for group in groups}
        self._zero = self.model.number.add()
        """A term that keeps an empty sum an expression."""
        self._zero.setub(0)
        self._keep_to_line_capacity()
        self._keep_numbers()
        self._keep_to_circuits_and_tracks()
        self._units = self._fleet_needed()

    def program(self) -> Program:
        objectives = [objective.resolution * self._total(objective) for objective in self._network.objectives]
        if self._network.counts_units:
            objectives.append(self._units)
        return Program(self.model, objectives, largest=sum(number.ub for number in self._trains.values()))

    def _count(self, some: TrainGroups) -> Expression:
        return self._zero + sum(number for group, number in self._trains.items() if group in some)

    def _total(self, weighted_count: WeightedCount) -> Expression:
        gain = self._network.gain
        return self._zero + sum(
            gain(weighted_count, group.service.id, group.departure) * number
            for group, number in self._trains.items()
        )

    def _of_service(self, name: str) -> Expression:
        return self._total(WeightedCount(name, {name: 1}))

    def _keep_to_line_capacity(self) -> None:
        """The capacity inequalities. One with conditions is lifted wherever a condition fails."""
        network, users = self._network, defaultdict[Link, list[TrainGroup]](list)
        for group in self._trains:
            for link in group.entries:
                users[link].append(group)
        limits = _least(at_section_ends(network, users))
        for some, most in limits.items():
            self.require("section_end", self._count(some) <= most)
        for group, number in self._trains.items():
            number.setub(limits[frozenset([group])])

        def ceiling(some: TrainGroups) -> int:
            return limits.get(some) or sum(limits[frozenset([group])] for group in some)

        flags: dict[TrainGroups, Expression] = {}

        def present(some: TrainGroups) -> Expression:
            if some not in flags:
                flags[some] = self.model.choice.add()
                self.require("presence", self._count(some) <= ceiling(some) * flags[some])
            return flags[some]

        for rule, inequalities in (
            ("stretch", over_stretches(network, list(self._trains))),
            ("single_track", on_single_track(network, users)),
        ):
            for (some, conditions), most in _least(inequalities).items():
                if (loss := ceiling(some) - most) > 0:
                    absent = sum(1 - present(each) for each in conditions)
                    self.require(rule, self._count(some) <= most + loss * absent)

    def _keep_numbers(self) -> None:
        for demand in self._network.demands:
            for row in at_least(self.model, self._total(demand), demand.minimum):
                self.require("minimum", row)
        for name, template in self._network.templates.items():
            if template.service.maximum is not None:
                self.require("maximum", self._of_service(name) <= template.service.maximum)
        for one, other in self._network.pairs:
            self.require("pair", self._of_service(one) == self._of_service(other))

    def _fleet_needed(self) -> Expression:
        """A unit's day must hold its trains and turns, and a train that no unit comes for needs a new one.

        Return the units of the types that are minimised.
        """
        network, minimised = self._network, self._zero
        for kind, fleet in network.fleet.items():
            units, work, surplus = self.model.number.add(), 0, defaultdict[str, Expression](int)
            units.setub(fleet.size)
            for group, number in self._trains.items():
                if group.service.unit == kind:
                    template, route = network.templates[group.service.id], group.service.route
                    journey = template.journey(template.direct(0))
                    work += number * (journey + network.turnaround(kind, route[-1]))
                    surplus[route[0]] += number
                    surplus[route[-1]] -= number
            last_turn = max((network.turnaround(kind, station) for station in surplus), default=0)
            self.require("day_of_unit", work <= units * (network.horizon + last_turn))
            starting = {station: self.model.number.add() for station in surplus}
            for station, number in starting.items():
                stock = fleet.depots.get(station, 0) if fleet.depots else fleet.size
                number.setub(0 if fleet.returns else stock)
                self.require("depot", surplus[station] <= number)
            self.require("fleet_size", sum(starting.values()) <= units)
            if fleet.minimise:
                minimised = minimised + units
        return minimised

    def _keep_to_circuits_and_tracks(self) -> None:
        """Each circuit and each pool of tracks is held for no longer than there is time."""
        network, stations = self._network, self._network.stations
        locked, held = defaultdict[int, Expression](int), defaultdict[int, Expression](int)
        lockable, turning = defaultdict[int, int](int), defaultdict[tuple[str, int], Expression](int)
        for name in dict.fromkeys(group.service.id for group in self._trains):
            template, kind = network.templates[name], network.templates[name].service.unit
            for place, arriving, way, trains, steps in self._trains_by_way(template):
                for lock in way.locks:
                    first, last = lock.first + stations.margin, lock.end - 1 + stations.margin
                    locked[lock.circuit] += (lock.end - lock.first) * trains
                    lockable[lock.circuit] |= bits.after(steps, first, last)
                # A unit that leaves again holds the track from its arrival, so that is counted once.
                if arriving or (place == 0 and kind is None):
                    held[way.group] += self._least_hold(template, place, way.group) * trains
                if place == len(template.stages) and kind is not None:
                    turning[kind, way.group] += trains
        for (kind, group), arrivals in turning.items():
            turns = self.model.level.add()
            self.require("turns", turns >= arrivals - network.fleet[kind].size)
            held[group] += network.turnaround(kind, stations.groups[group].station) * turns
        for circuit, time in locked.items():
            self.require("circuit", time <= (lockable[circuit] & ~stations.circuits[circuit]).bit_count())
        for pool in stations.pools:
            if times := [held[group] for group in pool.groups if group in held]:
                usable = stations.span(0, network.horizon + stations.groups[pool.groups[0]].gap)
                available = sum((usable & ~taken).bit_count() for taken in pool.taken)
                self.require("track", sum(times) + self._zero <= available)

    def _trains_by_way(self, template: PathTemplate) -> Iterator[tuple[int, bool, Way, Expression, int]]:
        """Where every train needs a way: the place, whether inward, the way, its trains and their steps."""
        name = template.service.id
        for place, visit in enumerate(self._network.stations.visits[name]):
            may_pass = 0 < place < len(template.stages) and template.choices[place - 1].optional
            if not visit or (may_pass and not visit.passing):
                continue
            for arriving, number in ((True, place - 1), (False, place)):
                if not 0 <= number < len(template.stages):
                    continue
                legs = template.stages[number]
                steps = reduce(or_, (leg.starts << leg.duration if arriving else leg.starts for leg in legs))
                shares = [self.model.level.add() for _ in visit.ways(arriving)]
                self.require("one_way", sum(shares) == self._of_service(name))
                for way, share in zip(visit.ways(arriving), shares, strict=True):
                    yield place, arriving, way, share, steps

    def _least_hold(self, template: PathTemplate, place: int, group: int) -> int:
        """The steps for which any train of the service holds a track of the group there."""
        stations = self._network.stations
        choice = template.choices[place - 1] if 0 < place < len(template.stages) else None
        dwell = choice.shortest if choice and not choice.optional else 0
        visit = stations.visits[template.service.id][place]
        return max(dwell + stations.groups[group].gap, visit.least_hold if visit else 0)


def _least(limits: Iterable[tuple[_Key, int]]) -> dict[_Key, int]:
    least: dict[_Key, int] = {}
    for key, most in limits:
        least[key] = min(most, least.get(key, most))
    return least
