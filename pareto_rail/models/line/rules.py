"""Rules that several checkers share. They read clock times and loads, and no program uses them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from pareto_rail.models.line.model import BrokenPlan
from pareto_rail.models.line.types import Line, Working
from pareto_rail.models.line.workings import carried
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.violation import Violation

SLACK = 1e-4
"""Amounts come from a solver, which keeps its constraints only so closely."""


def running_times(line: Line, train: Train) -> Iterator[Violation]:
    """The train keeps the line's running and dwell times."""
    if [call.station for call in train.calls] != [station.id for station in line.stations]:
        raise BrokenPlan(
            "route", f"it must run from {line.stations[0].id} to {line.stations[-1].id}", train.id
        )
    for ((origin, _, _), entry, leave), run in zip(train.passages(), line.runs, strict=True):
        if leave - entry != run:
            detail = f"it takes {leave - entry} s to the next station and must take {run} s"
            yield Violation("running time", detail, (train.id,), origin, entry)
    for (station, arrival, departure), dwell in zip(train.calls, line.dwells, strict=True):
        if arrival is not None and departure is not None and departure - arrival != dwell:
            detail = f"it stands {departure - arrival} s and must stand {dwell} s"
            yield Violation("dwell", detail, (train.id,), station, arrival)


def slots(workings: Sequence[Working], allowed: range, least: int, most: int) -> Iterator[Violation]:
    """Trains leave the first station at the allowed times, `least` to `most` seconds apart."""
    for working in workings:
        if working.leaves(0) not in allowed:
            detail = (
                f"trains may leave every {allowed.step} s from {clock(allowed[0])} to {clock(allowed[-1])}"
            )
            yield Violation("period", detail, (working.train.id,), time=working.leaves(0))
    for ahead, behind in pairwise(workings):
        if not least <= (gap := behind.leaves(0) - ahead.leaves(0)) <= most:
            detail = f"they leave {gap} s apart and need {least} to {most} s"
            yield Violation("headway", detail, (ahead.train.id, behind.train.id), time=behind.leaves(0))


def formation(working: Working, least: int, most: int) -> Iterator[Violation]:
    """The train has `least` to `most` cars."""
    if not least <= working.cars <= most:
        detail = f"`cars` is {working.cars} and must be {least} to {most}"
        yield Violation("formation", detail, (working.train.id,))


def capacity(working: Working, capacities: Iterable[float]) -> Iterator[Violation]:
    """`capacities` is by section of the train's route."""
    for section, most in zip(working.sections, capacities, strict=False):
        if (load := working.on_board[section]) > most + SLACK:
            detail = f"it leaves with {load:g} on board and has room for {most:g}"
            yield Violation("capacity", detail, (working.train.id,), working.call(section).station)


def handling(working: Working, station: int, pace: float, dwell: float) -> Iterator[Violation]:
    """Loading and unloading at a station, at `pace` seconds a unit, fit in the dwell."""
    if (working.handled(station) - SLACK) * pace > dwell:
        detail = f"loading and unloading take {working.handled(station) * pace:g} s of {dwell:g} s"
        yield Violation("handling", detail, (working.train.id,), working.call(station).station)


def windows(working: Working, lead: Sequence[int] = ()) -> Iterator[Violation]:
    """`lead` is how long before a departure from each station a load must be there."""
    for demand in working.loaded:
        leaves = working.leaves(demand.origin)
        earliest = demand.ready + (lead[demand.origin] if lead else 0)
        if leaves < earliest or (demand.latest is not None and leaves > demand.latest):
            limit = f"before {clock(earliest)}" if leaves < earliest else f"after {clock(demand.latest or 0)}"
            place = working.call(demand.origin).station
            yield Violation(
                "window", f"'{demand.id}' may not leave {limit}", (working.train.id,), place, leaves
            )


def volumes(workings: Iterable[Working]) -> Iterator[Violation]:
    """No more of an order is carried than there is."""
    for demand, amount in carried(workings).items():
        if amount > demand.volume + SLACK:
            yield Violation(
                "volume", f"{amount:g} of '{demand.id}' are carried, and it has {demand.volume:g}"
            )
