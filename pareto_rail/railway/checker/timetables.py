"""A whole timetable against all the rules. Those on journeys and sections are here."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway.checker.counts import check_numbers
from pareto_rail.railway.checker.fleet import check_fleet
from pareto_rail.railway.checker.stations import check_stations
from pareto_rail.railway.network import Link, Railway, Service
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.utilisation import place_name
from pareto_rail.railway.violation import Violation


class _Use(NamedTuple):
    entry: int
    exit: int
    train: int
    """Its place in the list of trains, as ids may repeat in a broken plan."""
    link: Link


def check_timetable(
    railway: Railway, added: Sequence[Train], base: Sequence[Train] | None = None
) -> list[Violation]:
    """Every rule that the added trains break. `base` is the existing trains, if any have moved."""
    base = railway.base if base is None else base
    violations, sound = [], []
    for train in added:
        if fault := _malformed(railway, train):
            violations.append(fault)
        else:
            violations += _journey(railway, railway.services[train.service], train)
            violations += closure_violations(railway, train)
            sound.append(train)
    for name, times in Counter(train.id for train in (*base, *added)).items():
        if times > 1:
            violations.append(Violation("identity", "two trains have this id", (name,)))
    violations += check_numbers(railway, [(train.service, train.calls[0].departure, 1) for train in sound])
    violations += _shifts(railway, base)
    violations += check_fleet(railway, sound)
    violations += check_stations(railway, sound)

    # Existing trains may conflict with each other as they always did, but a move may not make a new conflict.
    moves = [_move(train, original) for train, original in zip(base, railway.base, strict=True)]
    for first, second, violation in _conflicts(
        railway, [*base, *sound], ignored=0 if any(moves) else len(base)
    ):
        if max(first, second) >= len(base) or moves[first] != moves[second]:
            violations.append(violation)
    return violations


def base_conflicts(railway: Railway) -> list[Violation]:
    """Where the existing timetable itself breaks the scenario's headways, single track or closures."""
    conflicts = [violation for _, _, violation in _conflicts(railway, railway.base)]
    return conflicts + [
        violation for train in railway.base for violation in closure_violations(railway, train)
    ]


def closure_violations(railway: Railway, train: Train) -> Iterator[Violation]:
    for link, entry, leave in train.passages():
        for closes, opens in railway.sections[link].closed:
            if entry < opens and leave > closes:
                detail = f"the section is closed from {clock(closes)} to {clock(opens)}"
                yield Violation("closure", detail, (train.id,), place_name(link), entry)


def _minutes(seconds: int) -> str:
    return f"{seconds / 60:.4g} min"


def _malformed(railway: Railway, train: Train) -> Violation | None:
    service = railway.services.get(train.service)
    if service is None:
        return Violation("route", f"there is no service '{train.service}'", (train.id,))
    if tuple(call.station for call in train.calls) != service.route:
        return Violation("route", f"it must pass {', '.join(service.route)}", (train.id,))
    for place, (station, arrival, departure) in enumerate(train.calls):
        if (arrival is None, departure is None) != (place == 0, place == len(service.route) - 1):
            detail = "only the origin has no arrival, and only the terminus no departure"
            return Violation("route", detail, (train.id,), station)
    return None


def _journey(railway: Railway, service: Service, train: Train) -> Iterator[Violation]:
    """Rules 1 to 3, and the horizon."""
    passages, who = list(train.passages()), (train.id,)
    halts = [True]
    for inward, onward in pairwise(passages):
        station, stood = onward.link[0], onward.entry - inward.exit
        dwell = service.dwells.get(station)
        halts.append(stood != 0 or (dwell is not None and not dwell.optional))
        if halts[-1] and not (dwell and dwell.shortest <= stood <= dwell.longest):
            allowed = f"{dwell.shortest / 60:.4g} to {_minutes(dwell.longest)}" if dwell else "no halt"
            yield Violation(
                "rule 2 (dwell)",
                f"it stands {_minutes(stood)}; {allowed} is allowed",
                who,
                station,
                inward.exit,
            )
    halts.append(True)

    for place, ((link, entry, leave), timing) in enumerate(zip(passages, service.timings, strict=True)):
        needed = timing.run + (timing.start if halts[place] else 0) + (timing.stop if halts[place + 1] else 0)
        if leave - entry != needed:
            detail = f"it takes {_minutes(leave - entry)} and must take {_minutes(needed)}"
            yield Violation("rule 1 (running time)", detail, who, place_name(link), entry)

    departure, arrival = passages[0].entry, passages[-1].exit
    if service.window and not service.window[0] <= departure <= service.window[1]:
        detail = f"it must leave from {clock(service.window[0])} to {clock(service.window[1])}"
        yield Violation("rule 3 (window)", detail, who, service.route[0], departure)
    if departure < railway.start:
        yield Violation(
            "horizon", f"it leaves before {clock(railway.start)}", who, service.route[0], departure
        )
    if arrival > railway.end:
        yield Violation("horizon", f"it arrives after {clock(railway.end)}", who, service.route[-1], arrival)


def _move(train: Train, original: Train) -> int:
    return next(
        (now.entry - was.entry for now, was in zip(train.passages(), original.passages(), strict=False)), 0
    )


def _shifts(railway: Railway, base: Sequence[Train]) -> Iterator[Violation]:
    for train, original in zip(base, railway.base, strict=True):
        if train is original:
            continue
        move = _move(train, original)
        if abs(move) > railway.shift or train != original.shifted(move):
            detail = f"an existing train may only move as a whole, by at most {_minutes(railway.shift)}"
            yield Violation("base", detail, (train.id,), train.calls[0].station, train.calls[0].departure)
        elif move:
            before = {violation.place for violation in closure_violations(railway, original)}
            yield from (v for v in closure_violations(railway, train) if v.place not in before)


def _conflicts(
    railway: Railway, trains: Sequence[Train], ignored: int = 0
) -> Iterator[tuple[int, int, Violation]]:
    """Rules 4 and 5, with the trains' places in the list, but for pairs among the first `ignored`."""
    tracks: dict[object, list[_Use]] = defaultdict(list)
    for number, train in enumerate(trains):
        for link, entry, leave in train.passages():
            if section := railway.sections.get(link):
                tracks[frozenset(link) if section.single_track else link].append(
                    _Use(entry, leave, number, link)
                )

    for uses in tracks.values():
        margin = max(
            railway.clearance, *(railway.sections[link].headway for link in {use.link for use in uses})
        )
        near: list[_Use] = []
        for second in sorted(uses):
            near = [first for first in near if max(first.entry, first.exit) + margin > second.entry]
            for first in near:
                if first.train == second.train or max(first.train, second.train) < ignored:
                    continue
                if fault := _fault(railway, first, second):
                    rule, detail, time = fault
                    who = trains[first.train].id, trains[second.train].id
                    yield (
                        first.train,
                        second.train,
                        Violation(rule, detail, who, place_name(second.link), time),
                    )
            near.append(second)


def _fault(railway: Railway, first: _Use, second: _Use) -> tuple[str, str, int] | None:
    """The rule broken by two trains, of which `first` enters first; how; and when."""
    if first.link != second.link:
        if second.entry < first.exit + railway.clearance:
            detail = (
                f"the second enters before the section is clear at {clock(first.exit + railway.clearance)}"
            )
            return "rule 5 (single track)", detail, second.entry
        return None
    headway = railway.sections[first.link].headway
    for verb, one, other in (("enter", first.entry, second.entry), ("leave", first.exit, second.exit)):
        if abs(other - one) < headway:
            return (
                "rule 4 (headway)",
                f"they {verb} {_minutes(abs(other - one))} apart and need {_minutes(headway)}",
                other,
            )
    if second.exit < first.exit:
        return "rule 4 (order)", "the second overtakes the first inside the section", second.exit
    return None
