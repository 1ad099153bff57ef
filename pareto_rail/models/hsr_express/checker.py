"""The rules of express boxes, checked on clock times. It shares no code with the program or the decoder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pareto_rail.models.hsr_express.schema import HsrExpressCase
from pareto_rail.models.line import rules
from pareto_rail.models.line.model import BrokenPlan
from pareto_rail.models.line.types import Working
from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.network import Dwell, Railway, Service, Timing
from pareto_rail.railway.violation import Violation


def violations(case: HsrExpressCase, workings: Sequence[Working]) -> Iterator[Violation]:
    given, found = case.given, {working.train.id: working for working in workings}
    for name in sorted(found.keys() ^ {planned.train.id for planned in case.planned}):
        raise BrokenPlan("trains", "exactly the timetable's trains must run", name)
    own_services = [replace(working.train, service=name) for name, working in found.items()]
    yield from check_timetable(_as_railway(case), own_services)

    for planned, free_cars in zip(case.planned, case.free_cars, strict=True):
        working = found[planned.train.id]
        if working.sections != planned.sections:
            continue
        if any((working.leaves(s) - planned.leaves(s)) % given.step for s in planned.sections):
            yield Violation(
                "step", f"times may change only by whole steps of {given.step} s", (working.train.id,)
            )
        yield from rules.formation(working, planned.cars, given.max_cars)
        yield from rules.capacity(
            working, (given.car_capacity * (c + working.cars - planned.cars) for c in free_cars)
        )
        yield from rules.windows(working)
        yield from _boxes(case, working)
    yield from rules.volumes(workings)
    if (added := sum(w.cars for w in workings) - sum(w.cars for w in case.planned)) > given.spare_cars:
        yield Violation("spare cars", f"{added} are added, and there are {given.spare_cars}")


def planned_conflicts(case: HsrExpressCase) -> list[Violation]:
    return base_conflicts(replace(case.railway, base=tuple(working.train for working in case.planned)))


def handling_time(case: HsrExpressCase, working: Working, station: int) -> int:
    _, arrival, departure = working.call(station)
    return case.given.dwell[1] if arrival is None or departure is None else departure - arrival


def _boxes(case: HsrExpressCase, working: Working) -> Iterator[Violation]:
    for order, boxes in working.loaded.items():
        if boxes % 1:
            yield Violation(
                "load", f"{boxes:g} of '{order.id}' is no whole number of boxes", (working.train.id,)
            )
        if not (working.halts(order.origin) and working.halts(order.destination)):
            yield Violation("stops", f"it does not stop at both ends of '{order.id}'", (working.train.id,))
    for station in {end for order in working.loaded for end in (order.origin, order.destination)}:
        yield from rules.handling(
            working, station, case.given.handling, handling_time(case, working, station)
        )


def _as_railway(case: HsrExpressCase) -> Railway:
    """Each train as a service of its own, so that the timetable model's rules apply as they stand."""
    given, services = case.given, {}
    shift = given.shift * given.retime
    for planned in case.planned:
        train, departure = planned.train, planned.leaves(planned.first)
        stands = {station: (leaves or 0) - (arrives or 0) for station, arrives, leaves in train.calls[1:-1]}
        allowed = given.dwell if given.retime else ()
        services[train.id] = Service(
            train.id,
            tuple(call.station for call in train.calls),
            tuple(Timing(passage.exit - passage.entry) for passage in train.passages()),
            {
                place: Dwell(min([time, *allowed]), max([time, *allowed]))
                for place, time in stands.items()
                if time
            },
            (departure - shift, departure + shift),
        )
    return replace(case.railway, services=services, categories=(), start=0, end=10**9)
