"""Single track and passing loops, from the places where opposing trains meet."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Route, Source, Trip
from pareto_rail.exchange.stretches import chains, listed
from pareto_rail.railway.timetable import StationPair

_Span = tuple[int, int]


class Meetings:
    """When trains are on each section, and when they stand at each station that they run through."""

    def __init__(self, trips: list[Trip]) -> None:
        self._spans: dict[StationPair, list[_Span]] = defaultdict(list)
        self._trips = [trip for trip in trips if trip.exact]
        for trip in self._trips:
            for (here, _, entry), (there, exit, _) in pairwise(trip.calls):
                self._spans[here, there].append((entry or 0, exit or 0))
        for spans in self._spans.values():
            spans.sort()
        self.two_way = [link for link in self._spans if link[0] < link[1] and link[::-1] in self._spans]

    def overlaps(self, link: StationPair, reach: int) -> Iterator[_Span]:
        """For each two opposing trains within reach, the moves of one between which they would meet."""
        back = self._spans.get((link[1], link[0]), [])
        longest = max((exit - entry for entry, exit in back), default=0)
        for entry, exit in self._spans.get(link, ()):
            near = back[bisect_left(back, (entry - longest - reach,)) : bisect_left(back, (exit + reach,))]
            yield from ((entry - x, exit - e) for e, x in near if x + reach > entry)

    def within(self, link: StationPair, clearance: int = 0) -> int:
        """How many pairs of opposing trains are on the section together."""
        return sum(1 for _ in self.overlaps(link, clearance))

    def chance(self, chain: Route) -> float:
        """How often no trains would meet on these sections, if one direction ran earlier or later."""
        reach = tuning.CHANCE_REACH
        free = set(range(-reach, reach + 1))
        for link in pairwise(chain):
            for low, high in set(self.overlaps(link, reach * 60)):
                free.difference_update(range(low // 60 + 1, -(-high // 60)))
        return len(free) / (2 * reach + 1)

    def interval(self, link: StationPair) -> float:
        """The mean time between trains in one direction."""
        spans = self._spans[link]
        return (spans[-1][0] - spans[0][0]) / max(len(spans) - 1, 1)

    def at_stations(self, stations: set[str]) -> tuple[Counter[str], Counter[str]]:
        """How often trains cross or overtake at each, and how often one of them waits for it."""
        visits = defaultdict(list)
        for trip in self._trips if stations else ():
            for station, arrival, departure in trip.calls[1:-1]:
                if station in stations:
                    visits[station].append((arrival or 0, departure or 0))
        meetings, waits = Counter[str](), Counter[str]()
        for station, own in visits.items():
            for (arrival, departure), (next_arrival, next_departure) in pairwise(sorted(own)):
                if next_arrival <= departure:
                    meetings[station] += 1
                    stands = max(departure - arrival, next_departure - next_arrival)
                    waits[station] += stands >= tuning.CROSSING_WAIT
        return meetings, waits


def find_single_track(source: Source) -> tuple[int, list[Route]]:
    """Mark single track and its loops. Returns the clearance, and the stretches that only may be single."""
    meetings = Meetings(source.trips)
    doubtful: list[Route] = []
    # A file that marks some single track knows of the rest that it is double.
    if not any(section.single_track for section in source.sections.values()):
        doubtful = _mark(source, meetings)
    single = [link for link in meetings.two_way if source.sections[link].single_track]
    tight = sum(meetings.within(link, tuning.CLEARANCE) - meetings.within(link) for link in single)
    if tight:
        source.assumptions.append(
            "On single track a train may enter as soon as an opposing one has left."
            f" The usual minute between them would give today's trains {tight:,} conflicts."
        )
    elif single:
        source.assumptions.append("On single track a train enters 1 minute after an opposing one has left.")
    return 0 if tight else tuning.CLEARANCE, doubtful


def _mark(source: Source, meetings: Meetings) -> list[Route]:
    clear = [
        link
        for link in meetings.two_way
        if source.parallel_lines.keys().isdisjoint((link, link[::-1])) and not any(meetings.overlaps(link, 0))
    ]
    degrees = Counter(end for link in {frozenset(link) for link in source.sections} for end in link)
    stretches = list(chains(clear, False, {station for station, degree in degrees.items() if degree > 2}))
    crossings, waits = meetings.at_stations({station for chain in stretches for station in chain[1:-1]})
    found, doubtful = {}, []
    for chain in stretches:
        chance, waited = meetings.chance(chain), sum(waits[station] for station in chain[1:-1])
        likely = waited > 1 or meetings.interval((chain[0], chain[1])) >= tuning.SPARSE_INTERVAL
        ends = degrees[chain[0]], degrees[chain[-1]]
        if chance <= (tuning.CHANCE_IF_LIKELY if likely else tuning.CHANCE):
            found[chain] = chance
        elif 2 not in ends or (1 in ends and chance <= tuning.CHANCE_IF_LIKELY):
            doubtful.append(chain)
    for chain, chance in found.items():
        for link in (*pairwise(chain), *pairwise(chain[::-1])):
            source.sections[link] = replace(source.sections[link], single_track=True)
            source.evidence[link] = (
                f"no trains meet on {source.name_of(chain[0], chain[-1])}; chance {chance:.1%}"
            )
    inner = [station for chain in found for station in chain[1:-1]]
    halts = _busy_places(source.trips, set(inner))
    for station in inner:
        if not crossings[station] and station not in halts:
            source.stations[station] = replace(source.stations[station], loop=False)
            source.evidence[station] = "no train crosses, waits or turns here"
    if found:
        named = [
            f"{source.name_of(c[0], c[-1])} ({found[c]:.1%})" for c in sorted(found, key=len, reverse=True)
        ]
        loops = [source.name_of(station) for station in inner if source.stations[station].loop]
        source.assumptions.append(
            "The track is single where opposing trains never meet between stations. With the chance of that"
            f" on double track, it is {listed(named)}."
        )
        if inner:
            source.assumptions.append(
                "Within those stretches a station has a loop only if trains cross, wait or turn there today:"
                f" {listed(loops) or 'none'}."
            )
    return doubtful


def _busy_places(trips: list[Trip], stations: set[str]) -> set[str]:
    """The stations at which some train starts, ends, or stands for minutes."""
    waits = (
        station
        for trip in (trips if stations else ())
        for station, arrival, departure in trip.calls
        if (departure or 0) - (arrival or 0) >= tuning.LOOP_WAIT
    )
    return stations & {*waits, *(trip.calls[end].station for trip in trips for end in (0, -1))}


def mark_all_single(source: Source) -> None:
    """What the user asks for. It changes nothing else, so that marking by hand gives the same scenario."""
    meetings = Meetings(source.trips)
    source.sections = {link: replace(s, single_track=True) for link, s in source.sections.items()}
    said = "Every section is single track, as was asked."
    if met := sum(map(meetings.within, meetings.two_way)):
        said += f" The file speaks against it: opposing trains meet between stations {met:,} times."
    source.assumptions.append(said)
