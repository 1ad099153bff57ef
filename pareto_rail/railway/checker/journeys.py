"""The rules that one train must keep by itself: rules 1 to 3 and 10, the horizon and the closures."""

from collections.abc import Iterator
from itertools import pairwise

from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.timetable import Train, clock, place_name
from pareto_rail.railway.violation import Violation, minutes


def closure_violations(railway: Railway, train: Train) -> Iterator[Violation]:
    for link, entry, leave in train.passages():
        for closes, opens in railway.sections[link].closed:
            if entry < opens and leave > closes:
                detail = f"the section is closed from {clock(closes)} to {clock(opens)}"
                yield Violation("closure", detail, (train.id,), place_name(link), entry)


def malformed(railway: Railway, train: Train) -> Violation | None:
    """A fault that leaves the train's times without meaning, so that no other rule can be checked."""
    service = railway.services.get(train.service)
    if service is None:
        return Violation("route", f"there is no service '{train.service}'", (train.id,))
    if tuple(call.station for call in train.calls) != service.route:
        return Violation("route", f"it must pass {', '.join(service.route)}", (train.id,))
    for place, (station, arrival, departure) in enumerate(train.calls):
        if (arrival is None, departure is None) != (place == 0, place == len(service.route) - 1):
            detail = "only the origin has no arrival, and only the terminus no departure"
            return Violation("route", detail, (train.id,), station)
    for (link, entry, _), wanted in zip(train.passages(), service.links, strict=True):
        if link != wanted:
            detail = f"it must take {place_name(wanted)}"
            return Violation("rule 10 (line)", detail, (train.id,), place_name(link), entry)
    return None


def check_journey(railway: Railway, service: Service, train: Train) -> Iterator[Violation]:
    """Rules 1 and 2."""
    passages, who = list(train.passages()), (train.id,)
    halts = [True]
    for inward, onward in pairwise(passages):
        station, stood = onward.link[0], onward.entry - inward.exit
        dwell = service.dwells.get(station)
        halts.append(stood != 0 or (dwell is not None and not dwell.optional))
        if halts[-1] and not (dwell and dwell.shortest <= stood <= dwell.longest):
            allowed = f"{dwell.shortest / 60:.4g} to {minutes(dwell.longest)}" if dwell else "no halt"
            yield Violation(
                "rule 2 (dwell)",
                f"it stands {minutes(stood)}; {allowed} is allowed",
                who,
                station,
                inward.exit,
            )
    halts.append(True)

    for place, ((link, entry, leave), timing) in enumerate(zip(passages, service.timings, strict=True)):
        needed = timing.run + (timing.start if halts[place] else 0) + (timing.stop if halts[place + 1] else 0)
        if leave - entry != needed:
            detail = f"it takes {minutes(leave - entry)} and must take {minutes(needed)}"
            yield Violation("rule 1 (running time)", detail, who, place_name(link), entry)


def check_departure(railway: Railway, service: Service, train: Train) -> Iterator[Violation]:
    """Rule 3, and the horizon or the cycle."""
    who, origin, departure = (train.id,), service.route[0], train.departure
    if service.window:
        first, last = service.window
        # A window that wraps ends in the next cycle.
        if not any(first <= time <= last for time in (departure, departure + railway.cycle)):
            detail = f"it must leave from {clock(first)} to {clock(last)}"
            yield Violation("rule 3 (window)", detail, who, origin, departure)
    if railway.cycle:
        if not 0 <= departure < railway.cycle:
            detail = f"it must leave at 00:00:00 or later, and before {clock(railway.cycle)}"
            yield Violation("cycle", detail, who, origin, departure)
        return
    if departure < railway.start:
        yield Violation("horizon", f"it leaves before {clock(railway.start)}", who, origin, departure)
    if train.arrival > railway.end:
        yield Violation(
            "horizon", f"it arrives after {clock(railway.end)}", who, service.route[-1], train.arrival
        )
