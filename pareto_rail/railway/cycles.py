"""A repeating timetable, written out over several cycles."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Spans
from pareto_rail.railway.timetable import Train

_MARK = "@"


class Turn(NamedTuple):
    """From one train of a unit to the next."""

    train: Train
    cycles: int
    """The next train leaves so many cycles after its listed time: the first time that the unit is ready."""


def turns(railway: Railway, trains: Sequence[Train]) -> dict[str, Turn]:
    """For each train that names a `next_train` among these, how its unit goes on."""
    by_id, found = {train.id: train for train in trains}, {}
    for train in trains:
        service = railway.service_of(train)
        if (after := by_id.get(train.next_train)) and service and service.unit is not None:
            ready = train.arrival + railway.turnaround(service.unit, train.calls[-1].station)
            found[train.id] = Turn(after, -((after.departure - ready) // railway.cycle))
    return found


def rotations(railway: Railway, trains: Sequence[Train]) -> list[list[tuple[Train, int]]]:
    """Each closed round of trains that units work, with the cycle in which one unit works each.

    The first train is repeated at the end. Its cycle there is the number of units that the round needs.
    """
    onward, found = turns(railway, trains), []
    for first in trains:
        rotation = [(first, 0)]
        while turn := onward.pop(rotation[-1][0].id, None):
            rotation.append((turn.train, rotation[-1][1] + turn.cycles))
        if len(rotation) > 1 and rotation[-1][0] is first:
            found.append(rotation)
    return found


def unroll(railway: Railway, trains: Sequence[Train], cycles: Iterable[int]) -> list[Train]:
    """The trains that leave in these cycles, of which the listed one is 0. Each has its own id and unit."""
    rounds = {
        train.id: (cycle, rotation[-1][1])
        for rotation in rotations(railway, trains)
        for train, cycle in rotation[:-1]
    }
    unrolled = []
    for cycle in cycles:
        for train in trains:
            unit = train.unit
            if train.id in rounds:
                worked_in, units = rounds[train.id]
                unit = f"{unit}.{(cycle - worked_in) % units + 1}" if units > 1 else unit
            moved = train.shifted(cycle * railway.cycle)
            unrolled.append(replace(moved, id=f"{train.id}{_MARK}{cycle}", unit=unit, next_train=""))
    return unrolled


def listed_id(unrolled_id: str) -> str:
    """The train of the cycle that an unrolled train repeats."""
    return unrolled_id.rpartition(_MARK)[0]


def cycles_reaching(railway: Railway, trains: Iterable[Train], start: int, end: int) -> range:
    """The cycles in which one of the trains may be under way between these times."""
    latest = max((train.arrival for train in trains), default=0)
    return range((start - latest) // railway.cycle, end // railway.cycle + 1)


def unroll_railway(railway: Railway, cycles: range) -> Railway:
    """The railway as a horizon over these cycles, with its closures and existing trains repeated."""

    def repeated(spans: Spans) -> Spans:
        # A closure that begins in the cycle before may last into the first.
        shifts = (cycle * railway.cycle for cycle in range(cycles.start - 1, cycles.stop))
        return tuple((closes + shift, opens + shift) for shift in shifts for closes, opens in spans)

    stations = dict(railway.stations)
    for name, station in stations.items():
        if platforms := station.platforms:
            groups = tuple(replace(group, closed=repeated(group.closed)) for group in platforms.groups)
            closed = {circuit: repeated(spans) for circuit, spans in platforms.closed.items()}
            stations[name] = replace(station, platforms=replace(platforms, groups=groups, closed=closed))
    base = unroll(railway, railway.base, cycles)
    return replace(
        railway,
        stations=stations,
        sections={link: replace(own, closed=repeated(own.closed)) for link, own in railway.sections.items()},
        start=cycles.start * railway.cycle,
        end=cycles.stop * railway.cycle,
        cycle=0,
        base=tuple(base),
        base_classes={train.id: railway.base_classes[listed_id(train.id)] for train in base},
    )


def units_needed(railway: Railway, trains: Sequence[Train]) -> dict[str, int]:
    """By unit type: the units that the endless timetable needs."""
    units: dict[str, int] = defaultdict(int)
    for rotation in rotations(railway, trains):
        train, needed = rotation[-1]
        units[str(railway.services[train.service].unit)] += needed
    return dict(units)
