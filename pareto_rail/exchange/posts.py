"""How stations are listed: their order, their kilometre posts and their names."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from pareto_rail.exchange.source import Source


def place_posts(source: Source) -> None:
    """List the stations line by line. On a network that is one plain line, give them kilometre posts."""
    if any(station.km is not None for station in source.stations.values()):
        return
    routes = sorted(dict.fromkeys(trip.route for trip in source.trips), key=lambda route: -len(set(route)))
    onward: dict[str, dict[str, float | None]] = defaultdict(dict)
    for (here, there), section in source.sections.items():
        onward[here][there] = onward[there][here] = section.km
    line = [min(onward, key=lambda station: (len(onward[station]), station not in routes[0][:2]))]
    while len(ahead := onward[line[-1]].keys() - set(line[-2:])) == 1 and len(line) < len(onward):
        line += ahead
    plain = len(set(line)) == len(onward) == sum(map(len, onward.values())) / 2 + 1
    order = line if plain else [*(station for route in routes for station in route), *source.stations]
    source.stations = {id: source.stations[id] for id in order}
    if plain and all(section.km for section in source.sections.values()):
        km = 0.0
        source.stations[line[0]] = replace(source.stations[line[0]], km=km)
        for here, there in pairwise(line):
            km = round(km + (onward[here][there] or 0), 3)
            source.stations[there] = replace(source.stations[there], km=km)


def shorten_names(source: Source) -> None:
    """Drop the word "Station" and the operator's name, if many names end in them and none becomes unclear."""
    operator = re.escape(source.name.split(",")[0])
    ending = re.compile(rf"(?<=\S)( {operator})?( station)?$", re.IGNORECASE)
    short = {id: ending.sub("", station.name) for id, station in source.stations.items()}
    changed = sum(short[id] != station.name for id, station in source.stations.items())
    if changed >= max(3, len(short) / 3):
        counts = Counter(short.values())
        source.stations |= {
            id: replace(source.stations[id], name=name) for id, name in short.items() if counts[name] < 2
        }
