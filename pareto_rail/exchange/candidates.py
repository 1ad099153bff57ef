"""The services to offer for adding: the commonest trains of the few kinds that compete for one line."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from pareto_rail.exchange.narrowing import both_ways, clipped, stretch_between
from pareto_rail.exchange.running import RunningTimes, quantile
from pareto_rail.exchange.source import Route, Source, Trip, unused
from pareto_rail.exchange.study import CLEARANCE
from pareto_rail.railway.network import Dwell, Service
from pareto_rail.scenario.railway.objectives import RESERVED

MAX_KINDS = 3
MAX_SPARE = 12
LONGEST_JOURNEY = 2 * 3600
_LONGEST_DWELL = 20 * 60
_DWELL_SLACK = 2 * 60
"""On a main line an added train may stand at least this much longer, to fit between the others."""
_LOOP_WAIT = 3 * 60
"""A halt this long suggests a loop to wait in."""

Pattern = list[Trip]
"""Trains of one service with one route and the same stops."""


def propose(source: Source, times: RunningTimes, longest: int) -> tuple[list[Service], list[Service]]:
    """The services to sweep, tagged by `kind`, and the commonest of the others as spares."""
    trips = source.trips
    patterns = _patterns(trips)
    if _duration(patterns[0]) > longest:
        ends = _busiest_stretch(patterns[0], trips, longest * 2 // 3)
        trips = list(clipped(trips, stretch_between(source, *ends)))
        patterns = (
            _patterns(trip for trip in trips if {trip.route[0], trip.route[-1]} == set(ends)) or patterns
        )
        names = " to ".join(source.stations[end].name for end in ends)
        source.assumptions.append(
            f"The added trains run over one busy stretch, {names}, to keep the study short."
        )
    patterns = [pattern for pattern in patterns if _duration(pattern) <= longest] or patterns[:1]
    kinds = _kinds(patterns, source)
    loops = _loops(trips) if any(trip.freight for trip in trips) else set()
    services: dict[str, Service] = {}

    def add(kind: str, pattern: Pattern) -> Service:
        service = _service(pattern, loops, source, times)
        name = unused(f"{kind} {service.route[0]}-{service.route[-1]}"[:190], services)
        services[name] = replace(service, id=name, tags={"kind": unused(kind, RESERVED | {"shift"})})
        return services[name]

    chosen = [add(kind, pattern) for kind, members in kinds.items() for pattern in members]
    taken = {id(pattern) for members in kinds.values() for pattern in members}
    others = [pattern for pattern in patterns if id(pattern) not in taken and len(pattern) > 1]
    return chosen, [add(pattern[0].service, pattern) for pattern in others[:MAX_SPARE]]


def _patterns(trips: Iterable[Trip]) -> list[Pattern]:
    """Heaviest first, by trains times sections. A route is cut before it would repeat a section."""
    groups: dict[tuple[str, Route, tuple[bool, ...]], Pattern] = defaultdict(list)
    for trip in trips:
        groups[trip.service, trip.route, trip.halts[1:-1]].append(trip)
    patterns = []
    for (_, route, _), group in groups.items():
        links = list(pairwise(route))
        if len(set(links)) < len(links):
            last = next(i for i, link in enumerate(links) if link in links[:i])
            group = [trip.part(0, last) for trip in group]
        patterns.append(group)
    return sorted(patterns, key=lambda pattern: -len(pattern) * len(pattern[0].calls))


def _duration(pattern: Pattern) -> float:
    return quantile(Counter(trip.end - trip.start for trip in pattern))


def _busiest_stretch(pattern: Pattern, trips: Sequence[Trip], longest: int) -> tuple[str, str]:
    """The ends of the busiest part of a route that takes no longer, best between big stations."""
    trip = sorted(pattern, key=lambda trip: trip.end - trip.start)[len(pattern) // 2]
    route, calls = trip.route, trip.calls
    traffic = Counter(link for other in trips for link in pairwise(other.route))
    halts = Counter(c.station for t in trips for c, halt in zip(t.calls, t.halts, strict=True) if halt)

    def merit(first: int, last: int) -> float:
        if (calls[last].arrival or 0) - (calls[first].departure or 0) > longest or route[first] == route[
            last
        ]:
            return first - last
        carried = sum(traffic[link] for link in pairwise(route[first : last + 1]))
        return carried * (1 + min(halts[route[first]], halts[route[last]])) ** 0.5

    spans = ((first, last) for last in range(len(route)) for first in range(last))
    first, last = max(spans, key=lambda span: merit(*span))
    return route[first], route[last]


def _kinds(patterns: list[Pattern], source: Source) -> dict[str, list[Pattern]]:
    """Objectives and their patterns: services that share track, else stop patterns, else the directions."""
    leaders = list({p[0].service: p for p in reversed(patterns[:200])}.values())[::-1]
    leaders.sort(key=patterns.index)
    for lead in leaders:
        if len(rivals := _rivals(lead, patterns, by_service=True)) > 1:
            return {p[0].service: [p, *_opposite(p, patterns)] for p in rivals}
    lead = patterns[0]
    single = any(source.sections[link].single_track for link in pairwise(lead[0].route))
    if not single and len(rivals := _rivals(lead, patterns, by_service=False)) > 1:
        kinds: dict[str, list[Pattern]] = {}
        for pattern in rivals:
            name = f"{_towards(pattern, source)}, {sum(pattern[0].halts[1:-1])} stops"
            kinds[unused(name, kinds)] = [pattern]
        return kinds
    directions: dict[str, list[Pattern]] = {}
    for pattern in [lead, *_opposite(lead, patterns)]:
        directions[unused(_towards(pattern, source), directions)] = [pattern]
    return directions


def _towards(pattern: Pattern, source: Source) -> str:
    return f"to {source.stations[pattern[0].route[-1]].name}"


def _rivals(lead: Pattern, patterns: list[Pattern], by_service: bool) -> list[Pattern]:
    """The lead, and the patterns that load its sections most: one for each service, if so asked."""
    links = set(pairwise(lead[0].route))
    loads = [(len(p) * len(links.intersection(pairwise(p[0].route))), p) for p in patterns]
    total: Counter[object] = Counter()
    best: dict[object, Pattern] = {}
    for load, pattern in sorted(loads, key=lambda entry: (entry[1] is not lead, -entry[0])):
        key = pattern[0].service if by_service else id(pattern)
        total[key] += load
        best.setdefault(key, pattern)
    # A kind with a twentieth of the traffic is an oddity, such as a test train.
    common = [best[key] for key, load in total.most_common() if load * 20 >= total.total()]
    return [lead, *(pattern for pattern in common if pattern is not lead)][:MAX_KINDS]


def _opposite(pattern: Pattern, patterns: list[Pattern]) -> list[Pattern]:
    """The same service's main pattern the other way, if it has one."""
    back = both_ways(pattern[0].route) - set(pairwise(pattern[0].route))
    same = [p for p in patterns if p[0].service == pattern[0].service]
    loads = [len(p) * len(back.intersection(pairwise(p[0].route))) for p in same]
    return [same[loads.index(max(loads))]] if max(loads) else []


def _loops(trips: Iterable[Trip]) -> set[str]:
    """Stations where at least one train in twenty waits for some minutes."""
    calls = [call for trip in trips for call in trip.calls[1:-1]]
    waits = Counter(s for s, arrival, departure in calls if (departure or 0) - (arrival or 0) >= _LOOP_WAIT)
    return {
        station
        for station, count in Counter(c.station for c in calls).items()
        if waits[station] * 20 >= count
    }


def _service(pattern: Pattern, loops: set[str], source: Source, times: RunningTimes) -> Service:
    """Dwells span what these trains do today. Freight, and any train on single track, may wait in loops."""
    trip, route = pattern[0], pattern[0].route
    links = list(pairwise(route))
    dwells = {}
    for i, station in enumerate(route[1:-1], 1):
        seen = Counter((t.calls[i].departure or 0) - (t.calls[i].arrival or 0) for t in pattern)
        single = any(source.sections[link].single_track for link in links[i - 1 : i + 1])
        waits = (trip.freight and station in loops) or single
        if single and route[i - 1] == route[i + 1]:
            dwells[station] = Dwell(CLEARANCE, _LONGEST_DWELL)
        elif station in dwells:
            continue
        elif trip.halts[i]:
            shortest, longest = (min(times.on_grid(quantile(seen, q)), _LONGEST_DWELL) for q in (0.25, 0.9))
            longest = max(longest, shortest + (0 if trip.urban else _DWELL_SLACK))
            dwells[station] = Dwell(shortest, _LONGEST_DWELL if waits else longest)
        elif waits:
            dwells[station] = Dwell(_LOOP_WAIT, _LONGEST_DWELL, optional=True)
    train_class = times.class_of(trip.service, links)
    timings = tuple(times.timing(train_class, link) for link in links)
    return Service("", route, timings, dwells, train_class=train_class, passengers=not trip.freight)
