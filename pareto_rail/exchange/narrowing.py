"""The part of a timetable that the planner asks for: some routes, a stretch of line, some hours."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.exchange import tuning
from pareto_rail.exchange.layout import shortest_way
from pareto_rail.exchange.source import Route, Source, Trip
from pareto_rail.exchange.stretches import listed
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.times import DAY


@dataclass(frozen=True)
class Choices:
    """The part of a timetable that the user asks to study."""

    origin: str | None = None
    destination: str | None = None
    hours: tuple[int, int] | None = None
    single_track: bool = False
    cycle: int | None = None
    """In seconds: study a timetable that repeats with this period."""
    empty: bool = False
    """Leave out the existing trains."""

    def __post_init__(self) -> None:
        if bool(self.origin) != bool(self.destination):
            raise InputError("--from and --to go together. Give both.")
        if self.hours and self.hours[1] > 2 * DAY:
            hint = "End them by 48:00, or choose a later day."
            raise InputError(Mistake("The hours reach beyond the next day.", hint, "--hours"))
        if self.cycle is not None and not (0 < self.cycle <= DAY and self.cycle % 60 == 0):
            hint = "Give whole minutes from 1 to 1440, such as 60."
            raise InputError(Mistake("A timetable cannot repeat with this period.", hint, "--cycle"))
        if self.cycle and self.hours and self.hours[1] - self.hours[0] < self.cycle:
            hint = "Give longer hours, or a shorter cycle."
            raise InputError(Mistake("The hours are shorter than the cycle.", hint, "--hours"))


def both_ways(route: Route) -> set[StationPair]:
    return {*pairwise(route), *pairwise(route[::-1])}


def clipped(trips: Iterable[Trip], links: Collection[StationPair]) -> Iterator[Trip]:
    """Each unbroken run of a trip over these sections."""
    for trip in trips:
        for inside, run in groupby(enumerate(pairwise(trip.route)), lambda step: step[1] in links):
            if inside:
                places = [place for place, _ in run]
                yield trip.part(places[0], places[-1] + 1)


def ways_between(trips: Iterable[Trip], origin: str, destination: str) -> Counter[Route]:
    """How many trains take each way from one station to the other."""
    ways: Counter[Route] = Counter()
    for route, count in Counter(trip.route for trip in trips).items():
        if origin in route and destination in route[route.index(origin) + 1 :]:
            last = route.index(destination, route.index(origin) + 1)
            first = max(i for i in range(last) if route[i] == origin)
            ways[route[first : last + 1]] += count
    return ways


def stretch_between(source: Source, origin: str, destination: str) -> set[StationPair]:
    """The sections of the way that most trains take, out and back. Without such trains, the shortest way."""
    graph: dict[str, dict[str, float]] = defaultdict(dict)
    for (here, there), section in source.sections.items():
        graph[here][there] = section.km or 1
    ways = _both_directions(source, origin, destination)
    way = max(ways, key=ways.__getitem__, default=None) or shortest_way(graph, origin, destination) or ()
    links = both_ways(way) & source.sections.keys()
    # On one-way track, as round a loop, a direction must take a way of its own.
    for ends, own in (((origin, destination), way), ((destination, origin), way[::-1])):
        if not (own and links.issuperset(pairwise(own))):
            taken = ways_between(source.trips, *ends)
            links |= set(
                pairwise(max(taken, key=taken.__getitem__, default=shortest_way(graph, *ends) or ()))
            )
    return links


def _both_directions(source: Source, origin: str, destination: str) -> Counter[Route]:
    asked = [trip for trip in source.trips if trip.asked]
    back = ways_between(asked, destination, origin)
    return ways_between(asked, origin, destination) + Counter({way[::-1]: n for way, n in back.items()})


def narrow(source: Source, choices: Choices) -> None:
    """Keep the track of the routes and the stretch that were asked for, and every train that uses it."""
    if not all(trip.asked for trip in [*source.trips, *source.neighbours]):
        routes = {trip.route for trip in source.trips if trip.asked}
        _keep(source, set().union(*map(both_ways, routes)), "Trains of other routes on other track, left out")
        source.tally(
            "Trains of other routes on the same track, kept", (t.service for t in source.trips if not t.asked)
        )
    if choices.origin and choices.destination:
        ends, links = _stretch(source, choices.origin, choices.destination)
        through = [_keeps_to(trip, links, ends) for trip in source.trips]
        if any(trip.asked and keeps for trip, keeps in zip(source.trips, through, strict=True)):
            source.trips = [
                t if keeps else replace(t, asked=False)
                for t, keeps in zip(source.trips, through, strict=True)
            ]
        _keep(source, links, "Trains off that stretch, left out")
        if not any(trip.asked for trip in source.trips):
            raise InputError("No train is left to import. Widen --hours, or --from and --to.")
    used = {station for link in source.sections for station in link}
    source.stations = {id: station for id, station in source.stations.items() if id in used}


def _keeps_to(trip: Trip, links: set[StationPair], ends: StationPair) -> bool:
    """Whether it uses the stretch, and neither joins nor leaves it on the way. Others are no model to add."""
    allowed = {*ends, trip.calls[0].station, trip.calls[-1].station}
    return any({part.route[0], part.route[-1]} <= allowed for part in clipped([trip], links))


def _keep(source: Source, links: set[StationPair], others: str) -> None:
    source.tally(others, (trip.id for trip in source.trips if links.isdisjoint(pairwise(trip.route))))
    today, nearby = list(clipped(source.trips, links)), list(clipped(source.neighbours, links))
    # A train that left days ago may reach this track today, and today's only days later.
    arrived = [trip for trip in nearby if tuning.NIGHT <= trip.start < DAY]
    late = [trip for trip in today if trip.start >= DAY + tuning.NIGHT]
    if arrived or len(late) < len(today):
        today = [trip for trip in today if trip.start < DAY + tuning.NIGHT] + arrived
        nearby = [trip for trip in nearby if not tuning.NIGHT <= trip.start < DAY] + late
    source.trips, source.neighbours = today, nearby
    source.sections = {link: section for link, section in source.sections.items() if link in links}


def _stretch(source: Source, origin: str, destination: str) -> tuple[StationPair, set[StationPair]]:
    for ends in product(_named(source, origin, "--from"), _named(source, destination, "--to")):
        if ends[0] != ends[1] and (links := stretch_between(source, *ends)):
            ways = _both_directions(source, *ends).most_common()
            if any(not links.issuperset(pairwise(way)) for way, _ in ways):
                named = [f"{_via(source, way, ways)} ({count:,})" for way, count in ways]
                source.notes.append(
                    f"Trains take {len(ways)} ways between these stations, and the first is kept:"
                    f" {listed(named)}. For another way, name a station on it, or a --route."
                )
            return ends, links
    raise InputError(f"No line leads from {origin} to {destination}. Name two on one line.")


def _via(source: Source, way: Route, ways: list[tuple[Route, int]]) -> str:
    """A way by the station that fewest of the others pass."""
    own = min(way[1:-1], key=lambda station: sum(station in other for other, _ in ways), default=None)
    return "direct" if own is None else f"via {source.name_of(own)}"


def _named(source: Source, name: str, option: str) -> list[str]:
    """The stations with this id or name, or else the one whose name holds it."""
    wanted = name.strip().casefold()
    used = {station for link in source.sections for station in link}
    stations = [station for station in source.stations.values() if station.id in used]
    if exact := [s.id for s in stations if wanted in (s.id.casefold(), s.name.casefold())]:
        return exact
    partial = [s for s in stations if wanted in s.name.casefold()]
    if len({station.name for station in partial}) == 1:
        return [station.id for station in partial]
    if partial:
        hint = f"Choose from: {', '.join(station.name for station in partial[:12])}."
        raise InputError(Mistake(f"'{name}' fits several stations.", hint, option))
    raise InputError(
        Mistake(f"There is no station '{name}'.", did_you_mean(name, [s.name for s in stations]), option)
    )
