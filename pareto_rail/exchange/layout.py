"""The network behind a timetable that lists only calls: an express passes the stations that it skips.

Each hop between consecutive calls is taken in turn, shortest first. If the sections found so far already
join its ends by a way that is about as direct, and not far slower, the hop runs over them. Otherwise it is a
new section. A train's shape chooses among several ways, and shows where a new section branches off.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, combinations, pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Route, Source, Trip
from pareto_rail.railway.network import Section, Station
from pareto_rail.railway.timetable import Call, StationPair

Graph = Mapping[str, Mapping[str, float]]
Ways = dict[StationPair, dict[str, Route]]
"""Every station on each hop, for each shape that is drawn over it, and under "" for a train without one."""

_EARTH_KM = 6371.0


def crow_km(one: Station, other: Station) -> float | None:
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    north, east = math.radians(other.lat - one.lat), math.radians(other.lon - one.lon)
    scale = math.cos(math.radians(one.lat)) * math.cos(math.radians(other.lat))
    return 2 * _EARTH_KM * math.asin(math.sqrt(math.sin(north / 2) ** 2 + scale * math.sin(east / 2) ** 2))


def shortest_way(
    graph: Graph, origin: str, destination: str, limit: float = math.inf, avoid: Collection[str] = ()
) -> Route | None:
    queue: list[tuple[float, Route]] = [(0, (origin,))]
    reached = set(avoid)
    while queue:
        length, way = heapq.heappop(queue)
        if way[-1] == destination:
            return way
        if way[-1] not in reached:
            reached.add(way[-1])
            for onward, step in graph.get(way[-1], {}).items():
                if onward not in reached and length + step <= limit:
                    heapq.heappush(queue, (length + step, (*way, onward)))
    return None


def lay_out(source: Source) -> None:
    """Give the source its sections, and its trips the stations that they pass."""
    hops = _Hops(source)
    ways = hops.ways()
    if not source.complete and (woven := hops.weave(ways)):
        hops.quickest |= woven
        ways = hops.ways()
    routes = {(route, shape): [ways[hop][shape] for hop in pairwise(route)] for route, shape in hops.drawn}
    source.trips = [_routed(trip, routes[trip.route, trip.shape]) for trip in source.trips]
    source.neighbours = [_routed(trip, routes[trip.route, trip.shape]) for trip in source.neighbours]
    links = (link for route in routes.values() for way in route for link in pairwise(way))
    source.sections = {link: Section(*link, km=_km(link, source)) for link in dict.fromkeys(links)}


def _km(link: StationPair, source: Source) -> float | None:
    one, other = source.stations[link[0]], source.stations[link[1]]
    if one.km is not None and other.km is not None:
        return abs(one.km - other.km)
    return source.distances.get(link) or source.distances.get((link[1], link[0])) or crow_km(one, other)


def _routed(trip: Trip, ways: list[Route]) -> Trip:
    if max(map(len, ways)) == 2:
        return trip
    calls, halts = [trip.calls[0]], [trip.halts[0]]
    for way, call, halt in zip(ways, trip.calls[1:], trip.halts[1:], strict=True):
        calls += [*(Call(station, None, None) for station in way[1:-1]), call]
        halts += [*[False] * (len(way) - 2), halt]
    return replace(trip, calls=tuple(calls), halts=tuple(halts))


def _pair(one: str, other: str) -> StationPair:
    return (one, other) if one < other else (other, one)


class _Hops:
    """Every pair of stations that some train calls at in a row, whichever way it runs."""

    def __init__(self, source: Source) -> None:
        self.source = source
        trips = [*source.trips, *source.neighbours]
        self.drawn = list(dict.fromkeys((trip.route, trip.shape) for trip in trips))
        self.routes = list(dict.fromkeys(route for route, _ in self.drawn))
        self.shapes: dict[StationPair, set[str]] = defaultdict(set)
        for route, shape in self.drawn:
            for hop in pairwise(route):
                self.shapes[_pair(*hop)].add(shape)
        self.quickest = _quickest(trips)
        self.beyond: dict[StationPair, set[str]] = defaultdict(set)
        """Where trains call next after making a hop, or before making it the other way."""
        for route in self.routes:
            for before, station, after in zip(route, route[1:], route[2:], strict=False):
                self.beyond[before, station].add(after)
                self.beyond[after, station].add(before)
        self.places: dict[str, dict[int, int]] = defaultdict(dict)
        for number, route in enumerate(self.routes):
            for place, station in enumerate(route):
                self.places[station][number] = place
        self.mapped = all(self._distance(hop) is not None for hop in self.quickest)

    def ways(self) -> Ways:
        graph: dict[str, dict[str, float]] = defaultdict(dict)
        ways: Ways = {}
        spanned = {hop: self._spanned(hop) for hop in self.quickest}
        # Time is a poor measure of length, so without a map the hops that nothing is seen inside go first.
        for hop in sorted(spanned, key=lambda hop: (spanned[hop] > self.mapped, self._length(hop), hop)):
            stretch = tuning.WINDING if spanned[hop] else tuning.DIRECT if self.mapped else tuning.SLOWER
            own = {
                shape: self._way(graph, hop, shape, stretch * self._length(hop))
                for shape in sorted(self.shapes[hop]) or [""]
            }
            for way in own.values():
                for here, there in pairwise(way):
                    if there not in graph[here]:
                        share = self._length(_pair(here, there)) / self._length(hop)
                        self.quickest.setdefault(_pair(here, there), share * self.quickest[hop])
                        graph[here][there] = graph[there][here] = self._length(_pair(here, there))
            ways[hop], ways[hop[1], hop[0]] = own, {shape: way[::-1] for shape, way in own.items()}
        return ways

    def _way(self, graph: Graph, hop: StationPair, shape: str, limit: float) -> Route:
        """The shortest way that keeps to the shape, if the train can take it, or one with a new section."""
        if self.source.complete:
            return hop
        avoid: set[str] = set()
        while way := shortest_way(graph, *hop, limit, avoid):
            if not (missed := self.source.bypassed(shape, hop, way[1:-1])):
                break
            avoid.update(missed)
        if way and (len(way) == 2 or self._follows(hop, way)):
            return way
        if way or not (shape and self.mapped) or self._length(hop) < tuning.BRANCHING_KM:
            return hop
        head = self._along(graph, hop, shape, hop[0], hop[1])
        return (*head, *self._along(graph, hop, shape, hop[1], head[-1])[::-1])

    def _along(self, graph: Graph, hop: StationPair, shape: str, start: str, goal: str) -> Route:
        """As far towards the goal as known sections follow the shape."""
        way = [start]
        while True:
            left = self._length((way[-1], goal))
            ahead = tuple(
                station
                for station, km in graph.get(way[-1], {}).items()
                if station != goal and km < left and self._length((station, goal)) < left
            )
            if not (passed := self.source.passed(shape, hop, ahead)):
                return tuple(way)
            way.append(min(passed, key=graph[way[-1]].__getitem__))

    def weave(self, ways: Ways) -> dict[StationPair, float]:
        """The hops that no train makes, where trains call at alternate stations of one straight line."""
        woven: dict[StationPair, float] = {}
        for one, other in self._partings(ways) if self.mapped else ():
            line = sorted({*one, *other}, key=lambda station: self._length((one[0], station)))
            lengths = [self._length(hop) for hop in pairwise(line)]
            if sum(lengths) < 1.05 * min(sum(map(self._length, pairwise(way))) for way in (one, other)):
                pace = sum(self.quickest[_pair(*hop)] for hop in pairwise(one)) / sum(lengths)
                woven |= {_pair(*hop): km * pace for hop, km in zip(pairwise(line), lengths, strict=True)}
        return {hop: time for hop, time in woven.items() if hop not in self.quickest}

    def _partings(self, ways: Ways) -> Iterator[tuple[Route, Route]]:
        """Pairs of short ways that leave one station by different sections and meet again."""
        between: dict[StationPair, set[Route]] = defaultdict(set)
        for route, shape in self.drawn:
            passed = (route[0], *(station for hop in pairwise(route) for station in ways[hop][shape][1:]))
            for first in range(len(passed)):
                for last in range(first + 2, min(first + 6, len(passed))):
                    between[passed[first], passed[last]].add(passed[first : last + 1])
        for found in between.values():
            for one, other in combinations(sorted(found), 2):
                if one[0] != one[-1] and set(one[1:-1]).isdisjoint(other):
                    yield one, other

    def _distance(self, hop: StationPair) -> float | None:
        one, other = self.source.stations[hop[0]], self.source.stations[hop[1]]
        return abs(one.km - other.km) if one.km is not None and other.km is not None else crow_km(one, other)

    def _length(self, hop: StationPair) -> float:
        return (self._distance(hop) if self.mapped else self.quickest[hop]) or 1e-3

    def _spanned(self, hop: StationPair) -> bool:
        there = self.places[hop[1]]
        return any(abs(there.get(route, place) - place) > 1 for route, place in self.places[hop[0]].items())

    def _follows(self, hop: StationPair, way: Route) -> bool:
        straight = self.mapped and sum(map(self._length, pairwise(way))) <= tuning.DIRECT * self._length(hop)
        # Closing a loop looks like skipping it, but would have the train turn back the way it came.
        if not straight and (way[-2] in self.beyond[hop] or way[1] in self.beyond[hop[1], hop[0]]):
            return False
        # Two sides of a triangle that lead on to the same station are not a way through.
        for before, station, after in zip(way, way[1:], way[2:], strict=False):
            onward = self.beyond[before, station]
            if after not in onward and (onward & self.beyond[after, station]) - {before, after}:
                return False
        stopping = sum(self.quickest[_pair(*link)] for link in pairwise(way))
        least = 0.6 if self.mapped and not straight else 0.35
        return self.quickest[hop] + 60 >= least * stopping


def _quickest(trips: Iterable[Trip]) -> dict[StationPair, float]:
    """Seconds for each hop. Calls without a time share their neighbours' evenly."""
    times: dict[StationPair, float] = {}
    for route, _, seconds in dict.fromkeys(chain.from_iterable(trip.legs() for trip in trips)):
        for hop in pairwise(route):
            pair = _pair(*hop)
            times[pair] = min(times.get(pair, math.inf), max(seconds / (len(route) - 1), 30))
    return times
