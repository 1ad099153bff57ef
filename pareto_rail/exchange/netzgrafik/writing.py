"""A plan of a cycle as a Netzgrafik."""

import json
import math
from collections.abc import Collection, Sequence
from itertools import count, pairwise
from pathlib import Path
from typing import Any

from pareto_rail.exchange.netzgrafik.format import HOUR
from pareto_rail.exchange.netzgrafik.lines import RegularLine, regular_lines
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.figures.plans.arrangement import arrange
from pareto_rail.railway.network import Railway

Json = dict[str, Any]
_TOP, _BOTTOM, _LEFT, _RIGHT = range(4)
_GRID, _NODE_SPACING = 32, 320
"""In the editor's pixels."""
_DEFAULT_PLATFORMS = 5
_COLOURS = ("EC", "IC", "IR", "RE", "S", "GEX", "G")
_DWELL_KEYS = ("HaltezeitIPV", "HaltezeitA", "HaltezeitB", "HaltezeitC", "HaltezeitD")
_NO_DWELL = "HaltezeitUncategorized"
_PATTERNS = (15, 20, 30, 60, 120)
"""The intervals for which the editor has a way to draw a line."""


def write_netzgrafik(source: Source, railway: Railway, added: Collection[str], path: Path) -> None:
    """`added` are the ids of the trips that get the label `added`."""
    added = set(added)
    lines = [
        (line, is_added)
        for is_added in (False, True)
        for line in regular_lines([t for t in source.trips if (t.id in added) == is_added], railway.cycle)
    ]
    categories = _categories(source.trips, railway)
    nodes = _nodes(source, railway, categories)
    frequencies = {(minutes * 60, 0): i for i, minutes in enumerate(_PATTERNS)} | {(2 * HOUR, HOUR): 5}
    sections: list[Json] = []
    trainruns = []
    for id, (line, is_added) in enumerate(lines, 1):
        _add_sections(line, id, nodes, sections)
        trip = line.out
        trainruns.append(
            {
                "id": id,
                "name": ""
                if trip.service == trip.train_class
                else trip.service.removeprefix(f"{trip.train_class} "),
                "categoryId": categories[trip.train_class]["id"],
                "frequencyId": frequencies.setdefault(
                    (line.interval, _offset(line, nodes)), len(frequencies)
                ),
                "trainrunTimeCategoryId": 0,
                "labelIds": [1] * is_added,
                "direction": "round_trip" if line.round_trip else "one_way",
            }
        )
    always = {"id": 0, "name": "runs at all times", "order": 0, "weekday": [*range(1, 8)]}
    graph = {
        "nodes": list(nodes.values()),
        "trainrunSections": sections,
        "trainruns": trainruns,
        "resources": [{"id": node["id"], "capacity": node["perronkanten"]} for node in nodes.values()],
        "metadata": {
            "netzgrafikColors": [],
            "trainrunCategories": list(categories.values()),
            "trainrunFrequencies": [_frequency(id, *key) for key, id in frequencies.items()],
            "trainrunTimeCategories": [
                always | {"shortName": "7/24", "linePatternRef": "7/24", "dayTimeInterval": []}
            ],
            "analyticsSettings": {"originDestinationSettings": {"connectionPenalty": 5}},
            "paretoRailCycle": _minutes(railway.cycle),
        },
        "freeFloatingTexts": [],
        "labels": [{"id": 1, "label": "added", "labelGroupId": 1, "labelRef": "Trainrun"}],
        "labelGroups": [{"id": 1, "name": "pareto-rail", "labelRef": "Trainrun"}],
        "filterData": {"filterSettings": []},
    }
    path.write_bytes(json.dumps(graph, ensure_ascii=False, indent=1).encode())
    source.notes.append(f"They make {len(lines):,} lines. The added ones have the label `added`.")
    waits = (t.id for t in source.trips if any((d or 0) - (a or 0) >= HOUR for _, a, d in t.calls))
    source.tally("Trains that stand an hour or more, of which the editor shows only the minutes", waits)


def _minutes(seconds: int) -> float:
    return seconds // 60 if seconds % 60 == 0 else round(seconds / 60, 4)


def _categories(trips: Sequence[Trip], railway: Railway) -> dict[str, Json]:
    """The editor has one headway for a category. It gets that of the sections with the shortest."""
    categories: dict[str, Json] = {}
    section = min(railway.sections.values(), key=lambda section: section.headway)
    gap = max(station.track_gap for station in railway.stations.values())
    for trip in trips:
        if (name := trip.train_class) in categories:
            continue
        own = (
            r for r in section.headway_rules if r.leaders and name.casefold() in r.leaders and not r.followers
        )
        headway, place = next((rule.headway for rule in own), section.headway), len(categories)
        colour = name if name in _COLOURS else "G" if trip.freight else _COLOURS[place % len(_DWELL_KEYS)]
        categories[name] = {
            "id": place,
            "name": f"{name} (freight)" if trip.freight else name,
            "order": place,
            "colorRef": colour,
            "shortName": name,
            "fachCategory": dict(zip(_COLOURS, _DWELL_KEYS, strict=False)).get(colour, _NO_DWELL),
            "sectionHeadway": _minutes(headway),
            "nodeHeadwayStop": _minutes(gap),
            "nodeHeadwayNonStop": _minutes(gap),
            "minimalTurnaroundTime": _minutes(max((u.turnaround for u in railway.fleet.values()), default=0)),
        }
    return categories


def _frequency(id: int, interval: int, offset: int) -> Json:
    minutes = _minutes(interval)
    return {
        "id": id,
        "name": f"every {minutes:g} minutes" + (f", from minute {offset // 60}" if offset else ""),
        "order": 0,
        "offset": offset // 60,
        "frequency": minutes,
        "shortName": f"{minutes:g}{'+' * (offset // HOUR)}",
        "linePatternRef": str(min(_PATTERNS, key=lambda pattern: abs(pattern - minutes))),
    }


def _nodes(source: Source, railway: Railway, categories: dict[str, Json]) -> dict[str, Json]:
    """A node's usual dwell for a category is the shortest of its trains there."""
    dwells: dict[tuple[str, str], int] = {}
    for trip in source.trips:
        for (name, arrival, departure), halts in zip(trip.calls[1:-1], trip.halts[1:-1], strict=True):
            if halts:
                key, dwell = (
                    (name, categories[trip.train_class]["fachCategory"]),
                    (departure or 0) - (arrival or 0),
                )
                dwells[key] = min(dwells.get(key, dwell), dwell)
    nodes = {}
    for id, (name, (x, y)) in enumerate(_positions(source).items(), 1):
        station = railway.stations[name]
        groups = station.platforms.groups if station.platforms else ()
        nodes[name] = {
            "id": id,
            "betriebspunktName": name,
            "fullName": station.name,
            "positionX": x,
            "positionY": y,
            "ports": [],
            "transitions": [],
            "connections": [],
            "resourceId": id,
            "perronkanten": sum(len(group.tracks) for group in groups) or _DEFAULT_PLATFORMS,
            "connectionTime": 3,
            "trainrunCategoryHaltezeiten": {
                key: {"no_halt": (name, key) not in dwells, "haltezeit": _minutes(dwells.get((name, key), 0))}
                for key in (*_DWELL_KEYS, _NO_DWELL)
            },
            "symmetryAxis": None,
            "warnings": None,
            "labelIds": [],
        }
    return nodes


def _positions(source: Source) -> dict[str, tuple[int, int]]:
    """The schematic of the report, on its side and spread out so that nodes leave room for their times."""
    spots = arrange(tuple(source.sections))
    lengths = sorted(math.dist(spots[here], spots[there]) for here, there in source.sections)
    scale = _NODE_SPACING / max(lengths[len(lengths) // 10], 1) / _GRID
    return {name: (round(y * scale) * _GRID, round(x * scale) * _GRID) for name, (x, y) in spots.items()}


def _side(node: Json, other: Json) -> int:
    """The side of a node that faces another."""
    east, south = other["positionX"] - node["positionX"], other["positionY"] - node["positionY"]
    if abs(east) < abs(south):
        return _BOTTOM if south > 0 else _TOP
    return _RIGHT if east > 0 else _LEFT


def _offset(line: RegularLine, nodes: dict[str, Json]) -> int:
    """The editor counts a line's hours from its departure at the end that lies to the left, or above."""
    origin, terminus = nodes[line.out.route[0]], nodes[line.out.route[-1]]
    first = line.out if _side(origin, terminus) in (_RIGHT, _BOTTOM) else line.back
    return first.start % line.interval // HOUR * HOUR


def _add_sections(line: RegularLine, trainrun: int, nodes: dict[str, Json], sections: list[Json]) -> None:
    """With their ports and transitions. A section's ports have the ids 2n and 2n + 1."""
    places = zip(line.out.calls, reversed(line.back.calls), strict=True)
    for id, i, ((start, start_back), (end, end_back)) in zip(
        count(len(sections) + 1), count(), pairwise(places)
    ):
        source, target = nodes[start.station], nodes[end.station]
        for node, other, port in ((source, target, 2 * id), (target, source, 2 * id + 1)):
            side = _side(node, other)
            index = sum(each["positionAlignment"] == side for each in node["ports"])
            node["ports"].append(
                {"id": port, "trainrunSectionId": id, "positionIndex": index, "positionAlignment": side}
            )
        if i:
            passes = not line.out.halts[i]
            source["transitions"].append(
                {"id": id, "port1Id": 2 * id - 1, "port2Id": 2 * id, "isNonStopTransit": passes}
            )
        leaves, arrives, leaves_back, arrives_back = (
            time or 0 for time in (start.departure, end.arrival, end_back.departure, start_back.arrival)
        )
        sections.append(
            {
                "id": id,
                "sourceNodeId": source["id"],
                "sourcePortId": 2 * id,
                "targetNodeId": target["id"],
                "targetPortId": 2 * id + 1,
                "sourceSymmetry": (leaves + arrives_back) % HOUR == 0,
                "targetSymmetry": (arrives + leaves_back) % HOUR == 0,
                "travelTime": _time(arrives - leaves, duration=True),
                "backwardTravelTime": _time(arrives_back - leaves_back, duration=True),
                "sourceDeparture": _time(leaves),
                "sourceArrival": _time(arrives_back),
                "targetDeparture": _time(leaves_back),
                "targetArrival": _time(arrives),
                "numberOfStops": 0,
                "trainrunId": trainrun,
                "resourceId": 0,
                "specificTrainrunSectionFrequencyId": None,
                "path": {"path": [], "textPositions": {}},
                "warnings": None,
            }
        )


def _time(seconds: int, duration: bool = False) -> Json:
    return {
        "lock": duration,
        "time": _minutes(seconds if duration else seconds % HOUR),
        "warning": None,
        "timeFormatter": None,
        "consecutiveTime": _minutes(seconds),
    }
