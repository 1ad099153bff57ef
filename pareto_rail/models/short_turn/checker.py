"""The rules of short turns, checked on clock times. It shares no code with the program or the decoder."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from pareto_rail.models.line import rules
from pareto_rail.models.line.model import BrokenPlan
from pareto_rail.models.short_turn.schema import (
    WAY_BACK,
    ShortTurnCase,
    TurnRoute,
)
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.violation import Violation


def leaves(train: Train) -> int:
    return train.calls[0].departure or 0


def arrives(train: Train) -> int:
    return train.calls[-1].arrival or 0


def even_headway(case: ShortTurnCase, trains: int) -> int:
    start, end = case.given.period
    return round((end - start) / trains)


def by_route(case: ShortTurnCase, trains: Sequence[Train]) -> list[list[Train]]:
    """In order of departure."""
    found: dict[str, list[Train]] = {route.name: [] for route in case.routes}
    for train in sorted(trains, key=leaves):
        if train.service not in found:
            raise BrokenPlan("service", f"it must be one of: {', '.join(found)}", train.id)
        found[train.service].append(train)
    return list(found.values())


def violations(case: ShortTurnCase, trains: Sequence[Train], units: Mapping[str, str]) -> Iterator[Violation]:
    given, routes = case.given, by_route(case, trains)
    full, counts = len(routes[0]), tuple(map(len, routes))
    short = given.trains - full
    if full not in (given.full_trains, *given.other_full_trains) or counts != (full, full, short, short):
        raise BrokenPlan("trains", f"the four routes have {counts} trains, which is no ratio of the scenario")
    for route, own in zip(case.routes, routes, strict=True):
        for train in own:
            yield from rules.running_times(route.line, train)
        yield from _spread(case, own)
    yield from _headways(case, trains)
    links: dict[str, str] = {}
    for number, route in enumerate(case.routes):
        yield from _turnback(case, route, routes[number], routes[WAY_BACK[number]], links)
    yield from _units(trains, units, links)


def _spread(case: ShortTurnCase, trains: Sequence[Train]) -> Iterator[Violation]:
    (start, end), even, most = case.given.period, even_headway(case, len(trains)), case.given.max_deviation
    if not start <= leaves(trains[0]) <= start + even:
        detail = f"the first must leave from {clock(start)} to {clock(start + even)}"
        yield Violation("first train", detail, (trains[0].id,))
    if leaves(trains[-1]) >= end:
        yield Violation("period", f"it must leave before {clock(end)}", (trains[-1].id,))
    for ahead, behind in pairwise(trains):
        if most is not None and abs((gap := leaves(behind) - leaves(ahead)) - even) > most:
            detail = f"they leave {gap} s apart, which is over {most} s from {even} s"
            yield Violation("deviation", detail, (ahead.id, behind.id))


def _headways(case: ShortTurnCase, trains: Sequence[Train]) -> Iterator[Violation]:
    entries = defaultdict(list)
    for train in trains:
        for link, entry, _ in train.passages():
            entries[link.ends].append((entry, train.id))
    told = set()
    for (station, _), own in entries.items():
        for (earlier, ahead), (later, behind) in pairwise(sorted(own)):
            if later - earlier < case.given.headway and (ahead, behind) not in told:
                told.add((ahead, behind))
                detail = f"they leave {later - earlier} s apart and need {case.given.headway} s"
                yield Violation("headway", detail, (ahead, behind), station, later)


def _turnback(
    case: ShortTurnCase,
    route: TurnRoute,
    inward: Sequence[Train],
    outward: Sequence[Train],
    links: dict[str, str],
) -> Iterator[Violation]:
    """The service has one track there. Once its last train has left, arrivals go to the depot."""
    station, gap = route.line.stations[-1].id, case.given.turnback_gap
    fresh = sum(leaves(train) < arrives(inward[0]) for train in outward)
    for place, train in enumerate(inward, fresh):
        if 0 < place <= len(outward) and (free := leaves(outward[place - 1]) + gap) > arrives(train):
            detail = f"the track is free only from {clock(free)}"
            yield Violation(
                "turnback track", detail, (outward[place - 1].id, train.id), station, arrives(train)
            )
        if place < len(outward):
            links[outward[place].id] = train.id
            if (stood := leaves(outward[place]) - arrives(train)) < route.turnback:
                detail = f"the unit has {stood} s to turn and needs {route.turnback} s"
                yield Violation(
                    "turnback time", detail, (train.id, outward[place].id), station, arrives(train)
                )


def _units(
    trains: Sequence[Train], units: Mapping[str, str], links: Mapping[str, str]
) -> Iterator[Violation]:
    last: dict[str, str] = {}
    for train in sorted(trains, key=leaves):
        if last.get(units[train.id]) != links.get(train.id):
            source = f"that of {links[train.id]}" if train.id in links else "fresh from the depot"
            yield Violation("unit", f"its unit must be {source}", (train.id,))
        last[units[train.id]] = train.id
