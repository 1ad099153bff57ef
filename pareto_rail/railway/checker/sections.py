"""Rules 4, 5 and 8: how two trains keep apart on a section, and at a station without a loop."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence, Set
from itertools import pairwise, product
from typing import NamedTuple

from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.timetable import Link, Train, clock, place_name
from pareto_rail.railway.violation import Violation, minutes

Buffer = Callable[[int, int], int | None]
"""For two trains, by their places in the list: the buffer between them, or None if they are not checked."""
_NO_LOOP = "rule 8 (no loop)"


class _Use(NamedTuple):
    entry: int
    exit: int
    train: int
    """Its place in the list of trains, as ids may repeat in a broken plan."""
    link: Link
    train_class: str
    from_rest: bool
    halts: bool


def check_sections(
    railway: Railway, trains: Sequence[Train], buffer: Buffer, on: Set[Link] | None = None
) -> Iterator[Violation]:
    """With `on`, only those sections are checked."""
    links = railway.sections.keys() if on is None else railway.sections.keys() & on
    journeys = [_uses(railway, train, number, links) for number, train in enumerate(trains)]
    tracks: dict[Link, list[_Use]] = defaultdict(list)
    through: dict[tuple[Link, Link], list[tuple[_Use, _Use]]] = defaultdict(list)
    track_of = {
        link: min(link, link.reverse) if section.single_track else link
        for link, section in railway.sections.items()
    }
    no_loop = {name for name, station in railway.stations.items() if not station.loop}
    for journey in journeys:
        for use in journey:
            if use:
                tracks[track_of[use.link]].append(use)
        for inward, onward in pairwise(journey) if no_loop else ():
            if inward and onward and onward.link.origin in no_loop:
                through[inward.link, onward.link].append((inward, onward))
    for uses in tracks.values():
        yield from _on_one_track(railway, trains, uses, buffer)
    for (inward_link, onward_link), own in through.items():
        yield from _following(railway, trains, own, buffer)
        single = all(railway.sections[link].single_track for link in (inward_link, onward_link))
        # Each two directions are taken once. A train that turns back at the station does not run through it.
        if single and inward_link < onward_link.reverse:
            yield from _opposing(
                trains, own, through.get((onward_link.reverse, inward_link.reverse), []), buffer
            )


def _uses(railway: Railway, train: Train, number: int, links: Set[Link]) -> list[_Use | None]:
    service, train_class = railway.service_of(train), railway.class_of(train).casefold()
    stops = {station for station, dwell in service.dwells.items() if not dwell.optional} if service else set()
    at_rest = [arrival != departure or station in stops for station, arrival, departure in train.calls]
    return [
        _Use(entry, leave, number, link, train_class, from_rest, halts) if link in links else None
        for (link, entry, leave), from_rest, halts in zip(
            train.passages(), at_rest, at_rest[1:], strict=False
        )
    ]


def _on_one_track(
    railway: Railway, trains: Sequence[Train], uses: list[_Use], buffer: Buffer
) -> Iterator[Violation]:
    sections = [railway.sections[link] for link in {use.link for use in uses}]
    longest = max(headway for section in sections for headway in section.all_headways)
    margin = max(railway.clearance, longest) + railway.buffer
    near: list[_Use] = []
    for second in sorted(uses):
        since = second.entry - margin
        near = [first for first in near if first.exit > since or first.entry > since]
        for first in near:
            if first.train == second.train or (extra := buffer(first.train, second.train)) is None:
                continue
            if fault := _fault(railway, first, second, extra, longest):
                rule, detail, time = fault
                who = trains[first.train].id, trains[second.train].id
                yield Violation(rule, detail, who, place_name(second.link), time)
        near.append(second)


def _fault(
    railway: Railway, first: _Use, second: _Use, buffer: int, longest: int
) -> tuple[str, str, int] | None:
    """The rule broken by two trains, of which `first` enters first; how; and when.

    No headway on their track is longer than `longest`.
    """
    if first.link != second.link:
        if second.entry < (clear := first.exit + railway.clearance + buffer):
            detail = f"the second enters before the section is clear at {clock(clear)}"
            return "rule 5 (single track)", detail, second.entry
        return None
    if min(second.entry - first.entry, second.exit - first.exit) >= longest + buffer:
        return None
    ends = (End.ENTRY, "enter", first.entry, second.entry), (End.EXIT, "leave", first.exit, second.exit)
    for end, verb, one, other in ends:
        ahead, behind = (first, second) if one <= other else (second, first)
        if abs(other - one) < (needed := _headway(railway, ahead, behind, end) + buffer):
            return (
                "rule 4 (headway)",
                f"they {verb} {minutes(abs(other - one))} apart and need {minutes(needed)}",
                other,
            )
    if second.exit < first.exit:
        return "rule 4 (order)", "the second overtakes the first inside the section", second.exit
    return None


def _headway(railway: Railway, ahead: _Use, behind: _Use, end: End) -> int:
    section = railway.sections[ahead.link]
    at_rest = (ahead.from_rest, behind.from_rest) if end is End.ENTRY else (ahead.halts, behind.halts)
    for rule in section.headway_rules:
        if rule.leaders is not None and ahead.train_class not in rule.leaders:
            continue
        if rule.followers is not None and behind.train_class not in rule.followers:
            continue
        if rule.end is not None and rule.end != end:
            continue
        if rule.at_rest is None or rule.at_rest == at_rest:
            return rule.headway
    return section.headway


def _following(
    railway: Railway, trains: Sequence[Train], through: list[tuple[_Use, _Use]], buffer: Buffer
) -> Iterator[Violation]:
    station = railway.stations[through[0][1].link.origin]
    standing: list[_Use] = []
    for inward, onward in sorted(through, key=lambda pair: (pair[0].exit, pair[1].entry)):
        standing = [use for use in standing if use.entry + station.track_gap + railway.buffer > inward.exit]
        for ahead in standing:
            extra = buffer(ahead.train, inward.train)
            if extra is not None and inward.exit < (free := ahead.entry + station.track_gap + extra):
                who = trains[ahead.train].id, trains[inward.train].id
                detail = f"the second arrives before the line is free at {clock(free)}"
                yield Violation(_NO_LOOP, detail, who, station.id, inward.exit)
        standing.append(onward)


def _opposing(
    trains: Sequence[Train], down: list[tuple[_Use, _Use]], up: list[tuple[_Use, _Use]], buffer: Buffer
) -> Iterator[Violation]:
    for (down_in, down_out), (up_in, up_out) in product(down, up):
        same_order = (down_in.entry < up_out.entry) == (down_out.entry < up_in.entry)
        if not same_order and buffer(down_in.train, up_in.train) is not None:
            who = trains[down_in.train].id, trains[up_in.train].id
            time = max(down_in.exit, up_in.exit)
            yield Violation(_NO_LOOP, "they cross where there is no loop", who, down_out.link.origin, time)
