"""The rules of shared cars, checked on clock times. It shares no code with the program or the decoder."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pareto_rail.models.line import rules
from pareto_rail.models.line.types import Working
from pareto_rail.models.shared_cars.schema import SharedCarsCase
from pareto_rail.railway.timetable import clock
from pareto_rail.railway.violation import Violation


class Riders(NamedTuple):
    """What the passengers of a plan experience."""

    on_board: list[list[float]]
    """By train and section."""
    waited: float
    """Seconds, in all."""
    left: float
    """Those who come after the last train."""


def violations(case: SharedCarsCase, workings: Sequence[Working]) -> Iterator[Violation]:
    given, line = case.given, case.line
    for working in workings:
        yield from rules.running_times(line, working.train)
    allowed = _departures(case)
    yield from rules.slots(workings, allowed, given.headway.min, given.headway.max)
    opening, closing = allowed[0] - given.step, allowed[-1] + given.step
    if (
        not workings
        or max(workings[0].leaves(0) - opening, closing - workings[-1].leaves(0)) > given.headway.max
    ):
        detail = f"no {given.headway.max} s from {clock(allowed[0])} to {clock(allowed[-1])} may lack a train"
        yield Violation("service", detail)

    for working, crowd in zip(workings, riders(case, workings).on_board, strict=True):
        yield from rules.formation(working, *given.freight_cars)
        yield from rules.capacity(
            working, [working.cars * given.car_capacity / given.unit_space] * len(crowd)
        )
        yield from rules.windows(working, lead=line.dwells)
        for station, dwell in enumerate(line.dwells):
            yield from rules.handling(working, station, given.handling, dwell)
        if max(crowd) > (places := (given.cars - working.cars) * given.car_capacity) + rules.SLACK:
            detail = f"{max(crowd):g} passengers have {places:g} places"
            yield Violation(
                "passengers", detail, (working.train.id,), line.stations[crowd.index(max(crowd))].id
            )
    yield from rules.volumes(workings)


def _departures(case: SharedCarsCase) -> range:
    """Trains draw in at the first station at whole steps of the period, and leave after their dwell."""
    (start, end), step, dwell = case.given.period, case.given.step, case.line.dwells[0]
    return range(start + step + dwell, end + dwell + 1, step)


def closing_time(case: SharedCarsCase, station: int) -> int:
    """When a train in the period's last slot would reach a station. Waiting is counted up to then."""
    line = case.line
    return _departures(case)[-1] - line.dwells[0] + sum(line.dwells[:station]) + sum(line.runs[:station])


def riders(case: SharedCarsCase, workings: Sequence[Working]) -> Riders:
    """Each passenger boards the first train that draws in at or after their own arrival."""
    on_board = [[0.0] * len(case.line.runs) for _ in workings]
    waited = left = 0.0
    for group in case.passengers:
        spread = (group.latest or group.ready) - group.ready
        calls = [working.leaves(group.origin) - case.line.dwells[group.origin] for working in workings]
        gone = 0.0
        for train, call in enumerate([*calls, closing_time(case, group.origin)]):
            if train == len(calls):
                left += (1 - gone) * group.volume
            come = min(1, max(gone, (call - group.ready) / spread if spread else call >= group.ready))
            if boarding := (come - gone) * group.volume:
                waited += boarding * (call - group.ready - spread * (come + gone) / 2)
                for section in range(group.origin, group.destination) if train < len(calls) else ():
                    on_board[train][section] += boarding
            gone = come
    return Riders(on_board, waited, left)
