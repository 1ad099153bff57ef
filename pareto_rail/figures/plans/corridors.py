"""The lines of a network along which a time-distance diagram can be drawn."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

from pareto_rail.figures.style import DASHES
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link, StationPair, Train

Corridor = tuple[str, ...]


def corridors(railway: Railway) -> list[Corridor]:
    """The routes that are no part of a longer one, in either direction, longest first."""
    routes = [service.route for service in railway.services.values()]
    routes += [tuple(call.station for call in train.calls) for train in railway.base]
    legs = [leg for route in dict.fromkeys(routes) for leg in _legs(route)]
    found: dict[Corridor, set[frozenset[str]]] = {}
    for leg in sorted(legs, key=len, reverse=True):
        links = set(map(frozenset, pairwise(leg)))
        if links and not any(links <= covered for covered in found.values()):
            first, last = railway.stations[leg[0]].km, railway.stations[leg[-1]].km
            found[leg[::-1] if first is not None and last is not None and last < first else leg] = links
    return list(found)


def covering(railway: Railway, trains: Iterable[Train]) -> list[Corridor]:
    """Corridors that show all of these trains' running, the one that shows most first. Never none."""
    found, chosen = corridors(railway), list[Corridor]()
    if len(found) == 1:
        return found
    unseen = Counter(frozenset(passage.link.ends) for train in trains for passage in train.passages())
    while True:
        shown = {line: sum(unseen[frozenset(link)] for link in pairwise(line)) for line in found}
        best = max(found, key=shown.__getitem__)
        if not shown[best]:
            return chosen or [best]
        chosen.append(best)
        for link in pairwise(best):
            del unseen[frozenset(link)]


def positions(railway: Railway, corridor: Corridor) -> tuple[list[float], bool]:
    """How far along each station lies, and whether in kilometres; if not, in minutes of running."""
    links = list(pairwise(corridor))
    lengths = [_length(railway, link) for link in links]
    if all(lengths):
        return list(accumulate(lengths, initial=0.0)), True
    runs: dict[frozenset[str], list[int]] = {}
    for service in railway.services.values():
        for link, timing in zip(service.station_pairs, service.timings, strict=False):
            runs.setdefault(frozenset(link), []).append(timing.run)
    for train in railway.base:
        for passage in train.passages():
            runs.setdefault(frozenset(passage.link.ends), []).append(passage.exit - passage.entry)
    minutes = (max(30, min(runs.get(frozenset(link), [60]))) / 60 for link in links)
    return list(accumulate(minutes, initial=0.0)), False


def line_dashes(railway: Railway) -> dict[Link, str]:
    """The style of dash of each section that has another beside it. A line keeps its style everywhere."""
    parallel = [link for link in railway.sections if len(railway.lines_between(*link.ends)) > 1]
    lines = list(dict.fromkeys(link.line for link in parallel))
    return {link: DASHES[lines.index(link.line) % len(DASHES)] for link in parallel}


def _length(railway: Railway, link: StationPair) -> float:
    for way in (link, (link[1], link[0])):
        for line in railway.lines_between(*way):
            if km := railway.sections[Link(*way, line)].km:
                return km
    here, there = (railway.stations[station].km for station in link)
    return 0 if here is None or there is None else abs(there - here)


def _legs(route: Corridor) -> Iterator[Corridor]:
    """A route cut wherever it starts back over track that it has used."""
    start = 0
    used: set[frozenset[str]] = set()
    for index, link in enumerate(map(frozenset, pairwise(route))):
        if link in used:
            yield route[start : index + 1]
            start, used = index, set()
        used.add(link)
    yield route[start:]
