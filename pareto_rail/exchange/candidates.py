"""The services to offer for adding: the commonest journeys, out and back, of the kinds that share a line."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise

from pareto_rail.exchange import tuning
from pareto_rail.exchange.narrowing import both_ways, clipped, stretch_between
from pareto_rail.exchange.running import RunningTimes, quantile
from pareto_rail.exchange.source import Route, Source, Trip, unused
from pareto_rail.railway.network import Dwell, Service
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.railway.objectives import RESERVED

Pattern = list[Trip]
"""Trains of one service with one route and the same stops."""
Offer = tuple[Service, ...]
"""A service tagged with its `kind`, and its return if it has one."""


@dataclass(frozen=True)
class Offers:
    """What a scenario may add."""

    chosen: list[Offer]
    spares: list[Offer]
    """Written as comments."""
    assumptions: list[str]

    @property
    def services(self) -> dict[str, Service]:
        return {service.id: service for offer in self.chosen for service in offer}

    @property
    def sections(self) -> set[StationPair]:
        return {ends for service in self.services.values() for ends in service.station_pairs}


def propose(source: Source, trips: Sequence[Trip], times: RunningTimes, longest: float) -> Offers:
    """Whole journeys of these trips that take no longer than `longest`, or else a stretch of them."""
    patterns, assumptions = _whole_journeys(source, trips, longest)
    loops = _loops(source.trips) if any(trip.freight for trip in trips) else set()
    kinds = _kinds(patterns, source)
    taken = {id(pattern) for members in kinds.values() for pattern in members}
    spares: list[tuple[str, list[Pattern]]] = []
    for pattern in patterns:
        if len(spares) < tuning.MAX_SPARE // 2 and len(pattern) > 1 and id(pattern) not in taken:
            spares.append((pattern[0].service, members := _out_and_back(pattern, patterns, source)))
            taken.update(map(id, members))
    names: set[str] = set()

    def offer(kind: str, members: list[Pattern]) -> Offer:
        services = []
        for pattern in members:
            service = _service(pattern, loops, times)
            origin, *_, terminus = service.route
            names.add(name := unused(f"{kind} {origin}-{terminus}"[:190], names))
            source.labels[name] = f"{source.labels.get(kind, kind)} → {source.name_of(terminus)}"[:190]
            services.append(replace(service, id=name, tags={"kind": unused(kind, RESERVED | {"shift"})}))
        return tuple(services)

    if one_way := [kind for kind, members in kinds.items() if not _comes_back(members)]:
        assumptions.append(
            f"Only one direction is studied for {'; '.join(one_way)}, as no train of the file runs back."
        )
    return Offers([offer(*each) for each in kinds.items()], [offer(*each) for each in spares], assumptions)


def _whole_journeys(source: Source, trips: Sequence[Trip], longest: float) -> tuple[list[Pattern], list[str]]:
    """The patterns to choose from, and the assumption if they had to be cut."""
    patterns = _patterns(trips)
    short = [pattern for pattern in patterns if _duration(pattern) <= longest]
    # A shuttle at the edge of the network must not stand in for its main trains.
    if short and 2 * _weight(short[0]) >= _weight(patterns[0]):
        return short, []
    ends = _busiest_stretch(patterns[0], trips, int(min(longest * 2 // 3, tuning.STRETCH_TIME)))
    parts = clipped(trips, stretch_between(source, *ends))
    patterns = _patterns(trip for trip in parts if {trip.route[0], trip.route[-1]} == set(ends)) or patterns
    assumption = (
        f"The added trains run only over one busy stretch, {source.name_of(*ends)}, because whole journeys"
        f" take over {longest / 60:g} minutes. A path there may have no room beyond it."
    )
    return [pattern for pattern in patterns if _duration(pattern) <= longest] or patterns[:1], [assumption]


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
    return sorted(patterns, key=_weight, reverse=True)


def _weight(pattern: Pattern) -> int:
    return len(pattern) * len(pattern[0].calls)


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
    """Objectives and their patterns: services that share track, or else one service's stop patterns."""
    leaders: dict[str, Pattern] = {}
    for pattern in patterns[:200]:
        leaders.setdefault(pattern[0].service, pattern)
    for lead in leaders.values():
        if len(rivals := _rivals(lead, patterns, source, by_service=True)) > 1:
            return {members[0][0].service: members for members in rivals}
    rivals = _rivals(patterns[0], patterns, source, by_service=False)
    if len(rivals) == 1:
        return {rivals[0][0][0].service: rivals[0]}
    names = [f"{members[0][0].service}, {_calls(members[0][0])}" for members in rivals]
    kinds: dict[str, list[Pattern]] = {}
    for name, members in zip(names, rivals, strict=True):
        origin, *_, terminus = members[0][0].route
        told_apart = f"{name}, {source.name_of(origin, terminus)}" if names.count(name) > 1 else name
        kinds[unused(told_apart[:180], kinds)] = members
    return kinds


def _calls(trip: Trip) -> str:
    stops = sum(trip.halts[1:-1])
    return "all stops" if all(trip.halts) else {0: "non-stop", 1: "1 stop"}.get(stops, f"{stops} stops")


def _rivals(lead: Pattern, patterns: list[Pattern], source: Source, by_service: bool) -> list[list[Pattern]]:
    """The lead and the patterns that load its track most, with their returns. One a service, if so asked."""
    links = both_ways(lead[0].route)
    loads = [(len(p) * len(links.intersection(pairwise(p[0].route))), p) for p in patterns]
    total: Counter[object] = Counter()
    best: dict[object, Pattern] = {}
    for load, pattern in sorted(loads, key=lambda entry: (entry[1] is not lead, -entry[0])):
        key = pattern[0].service if by_service else _stops(pattern)
        total[key] += load
        best.setdefault(key, pattern)
    # A kind with a twentieth of the traffic is an oddity, such as a test train.
    common = [best[key] for key, load in total.most_common() if load * 20 >= total.total()]
    rivals: list[list[Pattern]] = []
    for pattern in (lead, *common):
        if len(rivals) < tuning.MAX_KINDS and not any(pattern is p for members in rivals for p in members):
            rivals.append(_out_and_back(pattern, patterns, source))
    return rivals


def _stops(pattern: Pattern) -> frozenset[str]:
    return frozenset(compress(pattern[0].route, pattern[0].halts))


def _out_and_back(pattern: Pattern, patterns: list[Pattern], source: Source) -> list[Pattern]:
    """With the pattern that comes back by much the same stops, whatever its name, or its mirror image."""
    route, stops = pattern[0].route, _stops(pattern)
    if route == route[::-1]:
        return [pattern]
    returning = [
        other
        for other in patterns
        if (other[0].route[0], other[0].route[-1]) == (route[-1], route[0])
        and (route[0] != route[-1] or other[0].route[1] == route[-2])
    ]
    # A route of another name is the return only if it has no trains of its own in this direction.
    onward = {p[0].service for p in patterns if p[0].route[0] == route[0]} - {pattern[0].service}
    alike = [
        p
        for p in returning
        if p[0].service not in onward
        and p[0].freight == pattern[0].freight
        and 5 * len(stops ^ _stops(p)) <= len(stops)
    ]
    if alike:
        return [
            pattern,
            min(alike, key=lambda p: (p[0].service != pattern[0].service, len(stops ^ _stops(p)))),
        ]
    if all(link in source.sections for link in pairwise(route[::-1])):
        return [pattern, [trip.mirrored() for trip in pattern]]
    # The way back has other stations, so a train that takes it lends its route.
    own, lender = pattern[0], next(iter(returning), [])
    halts = tuple(station in stops for station in lender[0].route) if lender else ()
    back = [replace(trip, service=own.service, freight=own.freight, halts=halts) for trip in lender]
    return [pattern, back] if back else [pattern]


def _comes_back(members: list[Pattern]) -> bool:
    return members[0][0].route[0] == members[-1][0].route[-1]


def _loops(trips: Iterable[Trip]) -> set[str]:
    """Stations where at least one train in twenty waits for some minutes."""
    calls = [call for trip in trips for call in trip.calls[1:-1]]
    waits = Counter(
        s for s, arrival, departure in calls if (departure or 0) - (arrival or 0) >= tuning.LOOP_WAIT
    )
    return {
        station
        for station, count in Counter(c.station for c in calls).items()
        if waits[station] * 20 >= count
    }


def _service(pattern: Pattern, loops: set[str], times: RunningTimes) -> Service:
    """Dwells span what these trains do today, and it takes the lines that most take. Freight may wait."""
    trip, route = pattern[0], pattern[0].route
    links = list(pairwise(route))
    share = tuning.SLOWER_JOURNEY * _duration(pattern) / max(sum(trip.halts[1:-1]), 1)
    slack = 0 if trip.urban else min(max(int(share // times.step), 1) * times.step, tuning.DWELL_SLACK)
    dwells = {}
    for i, station in enumerate(route[1:-1], 1):
        seen = Counter((t.calls[i].departure or 0) - (t.calls[i].arrival or 0) for t in pattern)
        waits = trip.freight and station in loops
        if station in dwells:
            continue
        if trip.halts[i] or route[i - 1] == route[i + 1]:
            shortest, longest = (
                min(times.on_grid(quantile(seen, q)), tuning.LONGEST_DWELL) for q in (0.25, 0.9)
            )
            longest = max(longest, shortest + slack)
            dwells[station] = Dwell(shortest, tuning.LONGEST_DWELL if waits else longest)
        elif waits:
            dwells[station] = Dwell(tuning.LOOP_WAIT, tuning.LONGEST_DWELL, optional=True)
    taken = (Counter(t.lines[i] if t.lines else "" for t in pattern) for i in range(len(links)))
    lines = tuple(max(sorted(counts), key=counts.__getitem__) for counts in taken)
    train_class = times.class_of(trip.service, links)
    timings = tuple(times.timing(train_class, link) for link in links)
    return Service(
        "", route, timings, dwells, train_class=train_class, passengers=not trip.freight, lines=lines
    )
