"""The headway and the parallel lines that let today's timetable fit the model of today's railway."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.exchange.stretches import chains, listed
from pareto_rail.exchange.traffic import Encounter, Traffic
from pareto_rail.railway.fit import TRAINS_PER_CONFLICT
from pareto_rail.railway.timetable import StationPair

_Pairs = dict[StationPair, set[frozenset[int]]]
"""The pairs of trains in conflict on each section."""


class Headway(NamedTuple):
    """The headway of a scenario, and the assumption that explains it."""

    seconds: int
    assumption: str
    settled: bool = True
    """False if the timetable was too large to fit."""


def fit_headway(source: Source) -> Headway:
    """The usual headway, or the longest shorter one that the trains keep. Their times and lines are set.

    Parallel lines come first, and only where even half the usual headway does not explain the timetable.
    """
    usual = max(map(_usual, source.trips))
    least, today = usual // 2, len(source.trips)
    traffic = Traffic([*source.trips, *source.neighbours])
    said = f"The headway is {_minutes(usual)} everywhere. The file does not give one."
    found = _evident(traffic.encounters(usual), traffic, today)
    if not found:
        return Headway(usual, said)
    if len(found) == tuning.MOST_CONFLICTS:
        return Headway(
            least,
            f"The headway is {_minutes(least)} everywhere, which is half the usual. At the usual one, today's"
            f" trains have over {len(found):,} conflicts. That is too many to search for parallel lines, so"
            " import a smaller part of the network.",
            settled=False,
        )
    lines = _add_lines(source, traffic, least)
    allowed = max(today // TRAINS_PER_CONFLICT, len(_evident(traffic.encounters(least), traffic, today)))
    traffic.straighten(least)
    headway, fitted = least, list(traffic.trips)
    for longer in reversed(_headways(usual, least)):
        if (conflicts := len(_evident(traffic.separate(longer), traffic, today))) > allowed:
            said = (
                f"The headway is {_minutes(headway)} everywhere. The file does not give one. It was lowered"
                f" from the usual {_minutes(usual)}, because today's trains follow more closely."
                f" Their conflicts at {_minutes(longer)} would number {conflicts:,}."
                " Rounded times can make trains look closer than they are."
            )
            break
        traffic.straighten(longer)
        headway, fitted = longer, list(traffic.trips)
    source.trips, source.neighbours = fitted[:today], fitted[today:]
    source.parallel_lines = traffic.parallel_lines
    source.assumptions[:0] = lines
    return Headway(headway, said)


def raise_where_studied(source: Source, headway: Headway, studied: set[StationPair]) -> Headway:
    """Take a longer headway if only other track calls for the short one. That track then has its own."""
    usual, today = max(map(_usual, source.trips)), len(source.trips)
    if headway.seconds == usual or not headway.settled:
        return headway
    traffic = Traffic([*source.trips, *source.neighbours])
    now = _evident(traffic.encounters(headway.seconds), traffic, today)
    trains = sum(not studied.isdisjoint(pairwise(trip.route)) for trip in source.trips)
    elsewhere = sum(each.link.ends not in studied for each in now)
    allowed = min(trains // TRAINS_PER_CONFLICT, max(today // TRAINS_PER_CONFLICT, len(now)) - elsewhere)
    for longer in _headways(usual, headway.seconds):
        places = [each.link.ends for each in _evident(traffic.encounters(longer), traffic, today)]
        if sum(ends in studied for ends in places) <= allowed and (busy := set(places) - studied):
            source.sections |= {
                ends: replace(source.sections[ends], headway=headway.seconds) for ends in busy
            }
            return Headway(
                longer,
                f"The headway is {_minutes(longer)}, where {_minutes(usual)} is usual. The file does not give"
                f" one. Away from the added trains it is {_minutes(headway.seconds)} on the sections where"
                f" today's trains follow more closely ({len(busy):,}).",
            )
    return headway


def _headways(usual: int, shortest: int) -> range:
    """Those worth trying, from the usual one down to just above the shortest."""
    return range(usual, shortest, -30 if usual == tuning.URBAN_HEADWAY else -60)


def _minutes(seconds: int) -> str:
    return "1 minute" if seconds == 60 else f"{seconds / 60:g} minutes"


def _usual(trip: Trip) -> int:
    if trip.freight:
        return tuning.MIXED_HEADWAY
    return tuning.URBAN_HEADWAY if trip.urban else tuning.PASSENGER_HEADWAY


def _evident(found: Iterable[Encounter], traffic: Traffic, today: int) -> list[Encounter]:
    """The day's own conflicts, less those between routes that the file gives only by their intervals."""
    pairs = ((each, traffic.trips[each.first], traffic.trips[each.second]) for each in found)
    evident = (
        each
        for each, one, other in pairs
        if min(each.first, each.second) < today
        and ((one.exact and other.exact) or one.service == other.service)
    )
    return list(islice(evident, tuning.MOST_CONFLICTS))


def _add_lines(source: Source, traffic: Traffic, headway: int) -> list[str]:
    """Add a second line where the trains call for one, and a third if they still do not fit."""
    allowed, assumptions = len(source.trips) // TRAINS_PER_CONFLICT, []
    found = _evident(traffic.separate(headway), traffic, len(source.trips))
    if second := _add_line("second", source, traffic, found, allowed // 2):
        traffic.separate(headway)
        second |= _continue_lines(source, traffic, 2 * headway)
        assumptions.append(
            f"There is a second line where trains overtake between stations, or run under {_minutes(headway)}"
            f" apart. With the number of such pairs of trains, it runs: {_stretches(source, second)}."
            " An added train takes the line that most trains of its pattern take."
        )
        found = _evident(traffic.separate(headway), traffic, len(source.trips))
        crowded = [each for each in found if each.link.ends in second]
        if len(found) > allowed and (third := _add_line("third", source, traffic, crowded, 0)):
            traffic.separate(headway)
            assumptions.append(
                "There is a third line where two cannot hold the trains. With the number of pairs left over,"
                f" it runs: {_stretches(source, third)}."
            )
    return assumptions


def _add_line(name: str, source: Source, traffic: Traffic, found: list[Encounter], harmless: int) -> _Pairs:
    """Where trains overtake; and where they run side by side, until only a harmless number of them do."""
    trips = traffic.trips
    found = [each for each in found if trips[each.first].exact and trips[each.second].exact]
    overtaking = {frozenset((each.first, each.second)) for each in found if each.overtakes}
    pairs: _Pairs = defaultdict(set)
    for link, first, second, _ in found:
        pairs[link.ends].add(frozenset((first, second)))
    left, added = len(found), {}
    for ends, own in sorted(pairs.items(), key=lambda item: -len(item[1])):
        overtakes = len(own & overtaking)
        # Trams follow each other on sight, seconds apart, which rounded times cannot show.
        close = sum(not trips[min(pair)].tram for pair in own - overtaking)
        proved = overtakes or (close >= tuning.CLOSE_PAIRS and left > harmless)
        if proved and not source.sections[ends].single_track:
            left, added[ends] = left - len(own), own
            traffic.parallel_lines[ends] = (*traffic.parallel_lines.get(ends, ()), name)
            source.evidence.setdefault(
                ends, f"on one line, {overtakes} pairs would overtake and {close} be too close"
            )
    return added


def _continue_lines(source: Source, traffic: Traffic, usual: int) -> _Pairs:
    """Between their stops, trains on the second line stay on it if they would return to it, or need it.

    They need it if they break the usual headway without it. Many trains must agree.
    """
    close = {(n, e.link.ends) for e in traffic.encounters(usual) for n in (e.first, e.second)}
    staying, trains = Counter[StationPair](), Counter[StationPair]()
    for n, trip in enumerate(traffic.trips):
        sections = list(pairwise(trip.route))
        trains.update(sections)
        for leg in trip.between_stops() if trip.lines else ():
            if taken := [i for i in leg if trip.lines[i]]:
                staying.update(
                    sections[i] for i in leg if taken[0] < i < taken[-1] or (n, sections[i]) in close
                )
    added: _Pairs = {}
    for ends, count in staying.items():
        many = count >= max(tuning.CLOSE_PAIRS, tuning.STAYING * trains[ends])
        if many and ends not in traffic.parallel_lines and not source.sections[ends].single_track:
            traffic.parallel_lines[ends], added[ends] = ("second",), set()
            source.evidence[ends] = f"{count} trains come off a second line, or go on to one, without a stop"
    return added


def _stretches(source: Source, pairs: _Pairs) -> str:
    counts = {
        chain: len(set().union(*(pairs[ends] for ends in pairwise(chain))))
        for chain in chains(pairs, directed=True)
    }
    ranked = sorted(counts, key=lambda chain: -counts[chain])
    return listed([f"{source.name_of(c[0])} → {source.name_of(c[-1])} ({counts[c]:,})" for c in ranked])
