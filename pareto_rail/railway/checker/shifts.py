"""The rule on existing trains: each stays as it is, or moves as a whole within `base_shift`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pareto_rail.railway.checker.journeys import closure_violations
from pareto_rail.railway.checker.stations import at_crowded_stations
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.violation import Violation, minutes


def check_shifts(railway: Railway, base: Sequence[Train]) -> Iterator[Violation]:
    for train, original in zip(base, railway.base, strict=True):
        if train is original:
            continue
        move = train.departure - original.departure
        if abs(move) > railway.shift or train != original.shifted(move):
            detail = f"an existing train may only move as a whole, by at most {minutes(railway.shift)}"
            yield Violation("base", detail, (train.id,), train.calls[0].station, train.calls[0].departure)
        elif move:
            before = {violation.place for violation in closure_violations(railway, original)}
            yield from (v for v in closure_violations(railway, train) if v.place not in before)
    moved = {train.id for train, original in zip(base, railway.base, strict=True) if train != original}
    for own, when in ((railway, "today"), (replace(railway, base=tuple(base)), "after it")) if moved else ():
        for hold in dict.fromkeys(at_crowded_stations(own)):
            if hold.trains[0] in moved:
                detail = f"it has moved, but the existing trains lack a track here {when}"
                yield Violation("base", detail, hold.trains, hold.station, round(hold.start))
