"""The headway and the second lines that let today's timetable fit the model of today's railway."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.exchange.stretches import chains, listed
from pareto_rail.exchange.traffic import Encounter, Traffic
from pareto_rail.railway.fit import TRAINS_PER_CONFLICT
from pareto_rail.railway.timetable import StationPair

_Counted = Callable[[Iterable[Encounter]], list[Encounter]]


def fit_headway(source: Source) -> int:
    """The usual headway, or the longest shorter one that the trains keep. Their times and lines are set.

    Second lines come first, and only where even half the usual headway does not explain the timetable.
    """
    usual = max(map(_usual, source.trips))
    least, today = usual // 2, len(source.trips)
    traffic = Traffic([*source.trips, *source.neighbours])
    trips = traffic.trips

    def counted(found: Iterable[Encounter]) -> list[Encounter]:
        pairs = ((each, trips[each.first], trips[each.second]) for each in found)
        return [
            each
            for each, one, other in pairs
            if min(each.first, each.second) < today
            and ((one.exact and other.exact) or one.service == other.service)
        ]

    headway, evidence = usual, ""
    if refuting := len(counted(traffic.encounters(usual))):
        evidence = _add_second_lines(source, traffic, least, counted)
        headway, fitted = least, list(trips)
        unavoidable, allowed = len(counted(traffic.encounters(least))), today // TRAINS_PER_CONFLICT
        for longer in reversed(range(usual, least, -30 if usual == tuning.URBAN_HEADWAY else -60)):
            refuting = len(counted(traffic.separate(longer)))
            if refuting > max(allowed, unavoidable):
                break
            headway, fitted = longer, list(trips)
        source.trips, source.neighbours = fitted[:today], fitted[today:]
        source.second_lines = traffic.second_lines
    said = f"The headway is {_minutes(headway)} everywhere. The file does not give one."
    if headway < usual:
        said += (
            f" It was lowered from the usual {usual / 60:g} minutes, because today's trains follow more"
            f" closely: {longer / 60:g} minutes would give them {refuting:,} conflicts."
        )
    source.assumptions[:0] = filter(None, [said, evidence])
    return headway


def _minutes(seconds: int) -> str:
    return "1 minute" if seconds == 60 else f"{seconds / 60:g} minutes"


def _usual(trip: Trip) -> int:
    if trip.freight:
        return tuning.MIXED_HEADWAY
    return tuning.URBAN_HEADWAY if trip.urban else tuning.PASSENGER_HEADWAY


def _add_second_lines(source: Source, traffic: Traffic, headway: int, counted: _Counted) -> str:
    """Add a line where trains overtake, or run side by side more often than slips explain.

    Returns the assumption, if any."""
    trips = traffic.trips
    found = [e for e in counted(traffic.separate(headway)) if trips[e.first].exact and trips[e.second].exact]
    overtaking = {frozenset((e.first, e.second)) for e in found if e.overtakes}
    pairs: dict[StationPair, set[frozenset[int]]] = defaultdict(set)
    for link, first, second, _ in found:
        pairs[link.ends].add(frozenset((first, second)))
    left, harmless = len(found), len(source.trips) // TRAINS_PER_CONFLICT // 2
    for link, own in sorted(pairs.items(), key=lambda item: -len(item[1])):
        overtakes = len(own & overtaking)
        # Trams follow each other on sight, seconds apart, which rounded times cannot show.
        close = sum(not trips[min(pair)].tram for pair in own - overtaking)
        proved = overtakes or (close >= tuning.CLOSE_PAIRS and left > harmless)
        if proved and not source.sections[link].single_track:
            left -= len(own)
            traffic.second_lines.add(link)
            source.evidence[link] = f"pairs of trains that overtake: {overtakes}; that run too close: {close}"
    if not traffic.second_lines:
        return ""
    traffic.separate(headway)
    stretches = {
        chain: set().union(*(pairs[link] for link in pairwise(chain)))
        for chain in chains(traffic.second_lines, directed=True)
    }
    named = [
        f"{source.name_of(chain[0])} to {source.name_of(chain[-1])} ({len(own):,})"
        for chain, own in sorted(stretches.items(), key=lambda item: -len(item[1]))
    ]
    return (
        f"There is a second line where trains overtake between stations, or run under {_minutes(headway)}"
        f" apart. With the number of such pairs of trains, it runs from {listed(named)}."
    )
