"""A relaxation over numbers of trains alone. Its size does not grow with the horizon."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

import pyomo.environ as pyo

from pareto_rail.front.carries import at_least
from pareto_rail.front.problem import Program
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.room import (
    Stream,
    Streams,
    room_at_section_ends,
    room_beside_slow_trains,
    room_on_single_track,
    stream_of,
)
from pareto_rail.railway.network import Link


def sketch(grid: Grid) -> Program:
    streams = [
        stream_of(course, first)
        for first, last in grid.segments()
        for course in grid.departing(bits.span(first, last)).courses.values()
        if course.departures
    ]
    model = pyo.ConcreteModel()
    model.trains = pyo.VarList(domain=pyo.NonNegativeIntegers)
    model.present = pyo.VarList(domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    trains = {stream: model.trains.add() for stream in streams}
    nothing = model.trains.add()
    nothing.setub(0)

    def count(some: Iterable[Stream]) -> Any:
        return nothing + sum(trains[stream] for stream in streams if stream in some)

    def total(tally: Tally) -> Any:
        return nothing + sum(grid.gain(tally, s.service.id, s.departure) * trains[s] for s in streams)

    users: dict[Link, list[Stream]] = defaultdict(list)
    for stream in streams:
        for link in stream.entries:
            users[link].append(stream)
    room = _least(room_at_section_ends(grid, users))
    for some, most in room.items():
        model.rules.add(count(some) <= most)
    for stream, number in trains.items():
        number.setub(room[frozenset([stream])])

    def ample(some: Streams) -> int:
        return room.get(some) or sum(room[frozenset([stream])] for stream in some)

    flags: dict[Streams, Any] = {}

    def present(some: Streams) -> Any:
        if some not in flags:
            flags[some] = model.present.add()
            model.rules.add(count(some) <= ample(some) * flags[some])
        return flags[some]

    for (some, conditions), most in _least(
        [*room_beside_slow_trains(grid, streams), *room_on_single_track(grid, users)]
    ).items():
        if (loss := ample(some) - most) > 0:
            model.rules.add(count(some) <= most + loss * sum(1 - present(each) for each in conditions))
    for demand in grid.demands:
        for rule in at_least(model, total(demand), demand.minimum):
            model.rules.add(rule)
    for name, course in grid.courses.items():
        if course.service.maximum is not None:
            model.rules.add(total(Tally(name, {name: 1})) <= course.service.maximum)
    _share_stations(grid, model, trains)
    units = nothing + _fleet_needed(grid, model, trains)
    objectives = [tally.grain * total(tally) for tally in grid.objectives] + [units] * grid.counts_units
    return Program(model, objectives, largest=sum(number.ub for number in trains.values()))


def _fleet_needed(grid: Grid, model: Any, trains: dict[Stream, Any]) -> Any:
    """A unit's day must hold its trains and turns, and a train that no unit comes for needs a new one."""
    minimised = 0
    for kind, fleet in grid.fleet.items():
        units, work, surplus = model.trains.add(), 0, defaultdict[str, Any](int)
        units.setub(fleet.size)
        for stream, number in trains.items():
            if stream.service.unit == kind:
                course, route = grid.courses[stream.service.id], stream.service.route
                work += number * (course.journey(course.direct(0)) + grid.turnaround(kind, route[-1]))
                surplus[route[0]] += number
                surplus[route[-1]] -= number
        last_turn = max((grid.turnaround(kind, station) for station in surplus), default=0)
        model.rules.add(work <= units * (grid.horizon + last_turn))
        starting = {station: model.trains.add() for station in surplus}
        for station, number in starting.items():
            number.setub(0 if fleet.returns else fleet.depots.get(station, 0) if fleet.depots else fleet.size)
            model.rules.add(surplus[station] <= number)
        model.rules.add(sum(starting.values()) <= units)
        minimised += units * int(fleet.minimise)
    return minimised


def _share_stations(grid: Grid, model: Any, trains: dict[Stream, Any]) -> None:
    """Each circuit and each pool of tracks is held for no longer than there is time."""
    stations, numbers = grid.stations, defaultdict[str, Any](int)
    model.ways = pyo.VarList(domain=pyo.NonNegativeReals)
    locked, held = defaultdict[int, Any](int), defaultdict[int, Any](int)
    lockable, turning = defaultdict[int, int](int), defaultdict[tuple[str, int], Any](int)
    for stream, number in trains.items():
        numbers[stream.service.id] += number
    for name, number in numbers.items():
        course, kind = grid.courses[name], grid.courses[name].service.unit
        for place, visit in enumerate(stations.visits[name]):
            choice = course.choices[place - 1] if 0 < place < len(course.stages) else None
            if not visit or (choice and choice.optional and not visit.passing):
                continue
            for ways, legs, arriving in (
                (visit.inward, course.stages[:place][-1:], True),
                (visit.outward, course.stages[place:][:1], False),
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
        model.rules.add(turns >= arrivals - grid.fleet[kind].size)
        held[group] += grid.turnaround(kind, stations.groups[group].station) * turns
    for circuit, time in locked.items():
        model.rules.add(time <= (lockable[circuit] & ~stations.circuits[circuit]).bit_count())
    for pool in stations.pools:
        if times := [held[group] for group in pool.groups if group in held]:
            usable = stations.span(0, grid.horizon + stations.groups[pool.groups[0]].gap)
            room = sum((usable & ~taken).bit_count() for taken in pool.taken)
            model.rules.add(sum(times) + model.ways.add() <= room)


def _least(limits: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    least: dict[Any, int] = {}
    for key, most in limits:
        least[key] = min(most, least.get(key, most))
    return least
