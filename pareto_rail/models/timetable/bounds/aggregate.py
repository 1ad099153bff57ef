"""A relaxation over numbers of trains alone. Its size does not grow with the horizon."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

import pyomo.environ as pyo

from pareto_rail.front.problem import Program
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.bounds.capacity import (
    TrainGroup,
    TrainGroups,
    room_at_section_ends,
    room_beside_slow_trains,
    room_on_single_track,
    train_group_of,
)
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link


def aggregate(network: TimeSpaceNetwork) -> Program:
    train_groups = [
        train_group_of(template, first)
        for first, last in network.segments()
        for template in network.departing(bits.span(first, last)).templates.values()
        if template.departures
    ]
    model = pyo.ConcreteModel()
    model.trains = pyo.VarList(domain=pyo.NonNegativeIntegers)
    model.present = pyo.VarList(domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    trains = {train_group: model.trains.add() for train_group in train_groups}
    nothing = model.trains.add()
    nothing.setub(0)

    def count(some: Iterable[TrainGroup]) -> Any:
        return nothing + sum(trains[train_group] for train_group in train_groups if train_group in some)

    def total(weighted_count: WeightedCount) -> Any:
        return nothing + sum(
            network.gain(weighted_count, s.service.id, s.departure) * trains[s] for s in train_groups
        )

    users: dict[Link, list[TrainGroup]] = defaultdict(list)
    for train_group in train_groups:
        for link in train_group.entries:
            users[link].append(train_group)
    room = _least(room_at_section_ends(network, users))
    for some, most in room.items():
        model.rules.add(count(some) <= most)
    for train_group, number in trains.items():
        number.setub(room[frozenset([train_group])])

    def ample(some: TrainGroups) -> int:
        return room.get(some) or sum(room[frozenset([train_group])] for train_group in some)

    flags: dict[TrainGroups, Any] = {}

    def present(some: TrainGroups) -> Any:
        if some not in flags:
            flags[some] = model.present.add()
            model.rules.add(count(some) <= ample(some) * flags[some])
        return flags[some]

    for (some, conditions), most in _least(
        [*room_beside_slow_trains(network, train_groups), *room_on_single_track(network, users)]
    ).items():
        if (loss := ample(some) - most) > 0:
            model.rules.add(count(some) <= most + loss * sum(1 - present(each) for each in conditions))
    for demand in network.demands:
        for rule in at_least(model, total(demand), demand.minimum):
            model.rules.add(rule)
    for name, template in network.templates.items():
        if template.service.maximum is not None:
            model.rules.add(total(WeightedCount(name, {name: 1})) <= template.service.maximum)
    _share_stations(network, model, trains)
    units = nothing + _fleet_needed(network, model, trains)
    objectives = [
        weighted_count.resolution * total(weighted_count) for weighted_count in network.objectives
    ] + [units] * network.counts_units
    return Program(model, objectives, largest=sum(number.ub for number in trains.values()))


def _fleet_needed(network: TimeSpaceNetwork, model: Any, trains: dict[TrainGroup, Any]) -> Any:
    """A unit's day must hold its trains and turns, and a train that no unit comes for needs a new one."""
    minimised = 0
    for kind, fleet in network.fleet.items():
        units, work, surplus = model.trains.add(), 0, defaultdict[str, Any](int)
        units.setub(fleet.size)
        for train_group, number in trains.items():
            if train_group.service.unit == kind:
                template, route = network.templates[train_group.service.id], train_group.service.route
                work += number * (template.journey(template.direct(0)) + network.turnaround(kind, route[-1]))
                surplus[route[0]] += number
                surplus[route[-1]] -= number
        last_turn = max((network.turnaround(kind, station) for station in surplus), default=0)
        model.rules.add(work <= units * (network.horizon + last_turn))
        starting = {station: model.trains.add() for station in surplus}
        for station, number in starting.items():
            number.setub(0 if fleet.returns else fleet.depots.get(station, 0) if fleet.depots else fleet.size)
            model.rules.add(surplus[station] <= number)
        model.rules.add(sum(starting.values()) <= units)
        minimised += units * int(fleet.minimise)
    return minimised


def _share_stations(network: TimeSpaceNetwork, model: Any, trains: dict[TrainGroup, Any]) -> None:
    """Each circuit and each pool of tracks is held for no longer than there is time."""
    stations, numbers = network.stations, defaultdict[str, Any](int)
    model.ways = pyo.VarList(domain=pyo.NonNegativeReals)
    locked, held = defaultdict[int, Any](int), defaultdict[int, Any](int)
    lockable, turning = defaultdict[int, int](int), defaultdict[tuple[str, int], Any](int)
    for train_group, number in trains.items():
        numbers[train_group.service.id] += number
    for name, number in numbers.items():
        template, kind = network.templates[name], network.templates[name].service.unit
        for place, visit in enumerate(stations.visits[name]):
            choice = template.choices[place - 1] if 0 < place < len(template.stages) else None
            if not visit or (choice and choice.optional and not visit.passing):
                continue
            for ways, legs, arriving in (
                (visit.inward, template.stages[:place][-1:], True),
                (visit.outward, template.stages[place:][:1], False),
            ):
                shares = [model.ways.add() for _ in ways]
                for stage in legs:
                    model.rules.add(sum(shares) == number)
                    steps = reduce(or_, (leg.starts << leg.duration * arriving for leg in stage))
                    for way, share in zip(ways, shares, strict=True):
                        for circuit, first, end in way.locks:
                            locked[circuit] += (end - first) * share
                            lockable[circuit] |= bits.after(
                                steps, first + stations.margin, end - 1 + stations.margin
                            )
                        # A unit that leaves again holds the track from its arrival, so that is counted once.
                        if arriving or (not place and kind is None):
                            dwell = choice.shortest if choice and not choice.optional else 0
                            held[way.group] += (dwell + stations.groups[way.group].gap) * share
                        if arriving and not choice and kind is not None:
                            turning[kind, way.group] += share
    for (kind, group), arrivals in turning.items():
        turns = model.ways.add()
        model.rules.add(turns >= arrivals - network.fleet[kind].size)
        held[group] += network.turnaround(kind, stations.groups[group].station) * turns
    for circuit, time in locked.items():
        model.rules.add(time <= (lockable[circuit] & ~stations.circuits[circuit]).bit_count())
    for pool in stations.pools:
        if times := [held[group] for group in pool.groups if group in held]:
            usable = stations.span(0, network.horizon + stations.groups[pool.groups[0]].gap)
            room = sum((usable & ~taken).bit_count() for taken in pool.taken)
            model.rules.add(sum(times) + model.ways.add() <= room)


def _least(limits: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    least: dict[Any, int] = {}
    for key, most in limits:
        least[key] = min(most, least.get(key, most))
    return least
