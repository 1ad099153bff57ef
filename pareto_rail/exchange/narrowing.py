"""The part of a timetable that the planner asks for: some routes, a stretch of line, some hours."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.exchange.layout import shortest_way
from pareto_rail.exchange.source import Route, Source, Trip, unused
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario import values


@dataclass(frozen=True)
class Choices:
    """The part of a timetable that the user asks to study."""

    origin: str | None = None
    destination: str | None = None
    hours: tuple[int, int] | None = None
    single_track: bool = False


def read_hours(text: str) -> tuple[int, int]:
    """`06:00-10:00`, or just `6-10`."""
    try:
        return values.span([end if ":" in end else f"{end}:00" for end in re.split(r"\s*[-–,]\s*", text)])
    except ValueError:
        hint = "Write it like 06:00-10:00, or 22:00-26:00 across midnight."
        raise InputError(Mistake(f"'{text}' is not a span of hours.", hint, "--hours")) from None


def both_ways(route: Route) -> set[StationPair]:
    return {*pairwise(route), *pairwise(route[::-1])}


def clipped(trips: Iterable[Trip], links: Collection[StationPair]) -> Iterator[Trip]:
    """Each unbroken run of a trip over these sections."""
    for trip in trips:
        for inside, run in groupby(enumerate(pairwise(trip.route)), lambda step: step[1] in links):
            if inside:
                places = [place for place, _ in run]
                yield trip.part(places[0], places[-1] + 1)


def stretch_between(source: Source, origin: str, destination: str) -> set[StationPair]:
    """The sections of the shortest way between two stations, out and back."""
    graph: dict[str, dict[str, float]] = defaultdict(dict)
    for (here, there), section in source.sections.items():
        graph[here][there] = section.km or 1
    ways = (shortest_way(graph, origin, destination), shortest_way(graph, destination, origin))
    return {link for way in ways if way for link in pairwise(way)}


def narrow(source: Source, choices: Choices) -> None:
    if choices.single_track:
        source.sections = {link: replace(s, single_track=True) for link, s in source.sections.items()}
    if choices.origin or choices.destination:
        _keep_stretch(source, choices)
    if hours := choices.hours:
        source.tally("Trains outside --hours, left out", (t.id for t in source.trips if not t.runs_in(hours)))
        source.trips = [trip for trip in source.trips if trip.runs_in(hours)]
    if not source.trips:
        raise InputError("No train is left to import. Widen --hours, or --from and --to.")
    used = {station for link in source.sections for station in link}
    source.stations = {id: station for id, station in source.stations.items() if id in used}


def _keep_stretch(source: Source, choices: Choices) -> None:
    if not (choices.origin and choices.destination):
        raise InputError("--from and --to go together. Give both.")
    origins, destinations = (
        _named(source, choices.origin, "--from"),
        _named(source, choices.destination, "--to"),
    )
    stretches = (stretch_between(source, one, other) for one in origins for other in destinations)
    if not (links := next(filter(None, stretches), None)):
        raise InputError(
            f"No line leads from {choices.origin} to {choices.destination}. Name two on one line."
        )
    parts: dict[str, Trip] = {}
    for part in clipped(source.trips, links):
        name = unused(part.id, parts)
        parts[name] = replace(part, id=name)
    source.tally("Trains off that stretch, left out", (t.id for t in source.trips if t.id not in parts))
    source.trips, source.neighbours = list(parts.values()), list(clipped(source.neighbours, links))
    source.sections = {link: section for link, section in source.sections.items() if link in links}


def _named(source: Source, name: str, option: str) -> list[str]:
    """The stations with this id or name, or else the one whose name holds it."""
    wanted = name.strip().casefold()
    stations = source.stations.values()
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
