"""The rules of dedicated trains, checked on clock times. It shares no code with the solvers."""

from collections.abc import Iterator, Sequence

from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.line import rules
from pareto_rail.models.line.types import Working
from pareto_rail.models.line.workings import carried
from pareto_rail.railway.violation import Violation


def violations(case: DedicatedTrainsCase, workings: Sequence[Working]) -> Iterator[Violation]:
    given, sections = case.given, len(case.line.runs)
    for working in workings:
        yield from rules.running_times(case.line, working.train)
        yield from rules.windows(working)
        if working.train.service == "freight":
            yield from rules.formation(working, *given.freight_cars)
            yield from rules.capacity(working, [working.cars * given.car_capacity] * sections)
        elif working.train.service == "passenger":
            yield from rules.formation(working, 0, 0)
            yield from rules.capacity(working, [given.train_capacity] * sections)
        else:
            yield Violation("service", "it must be 'passenger' or 'freight'", (working.train.id,))
    allowed = range(given.period[0] + given.step, given.period[1] + 1, given.step)
    yield from rules.slots(workings, allowed, given.headway.min, given.headway.max)
    if len(workings) != given.trains:
        yield Violation("trains", f"{len(workings)} trains run, and {given.trains} must")

    for service, demands in (("freight", case.orders), ("passenger", case.passengers)):
        totals = carried(working for working in workings if working.train.service == service)
        for demand in demands:
            if abs(totals[demand] - demand.volume) > rules.SLACK:
                detail = (
                    f"{service} trains carry {totals[demand]:g} of '{demand.id}', which has {demand.volume:g}"
                )
                yield Violation("volume", detail)
