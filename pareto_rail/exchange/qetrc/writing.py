"""A plan as a qETRC diagram."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from pareto_rail.exchange.narrowing import both_ways
from pareto_rail.exchange.qetrc.format import DOWN, STOP_NOTE, UP
from pareto_rail.exchange.source import Route, Source, Trip
from pareto_rail.railway.timetable import StationPair, clock
from pareto_rail.scenario.times import DAY

_NOMINAL_KM = 10


def write_qetrc(source: Source, path: Path) -> None:
    # qETRC knows a station by its name alone.
    namesakes = Counter(station.name for station in source.stations.values())
    names = {
        id: s.name if namesakes[s.name] == 1 else f"{s.name} ({id})" for id, s in source.stations.items()
    }
    first, *others = [_line(route, names, source) for route in _lines(source)]
    diagram = {
        "line": first | {"name": source.name},
        "lines": others,
        "trains": [_train(trip, names) for trip in source.trips],
        "circuits": [],
        "markdown": "",
    }
    path.write_bytes(json.dumps(diagram, ensure_ascii=False).encode())
    if others:
        source.notes.append(
            f"The network makes {len(others) + 1} lines. pyETRC shows only the first; qETRC all."
        )
    if any(section.km is None for section in source.sections.values()):
        source.notes.append(
            f"Sections of unknown length are drawn {_NOMINAL_KM} km long. Give the stations `km`."
        )


def _lines(source: Source) -> Iterator[Route]:
    """The network as plain lines: the longest route, then what each other route adds."""
    routes = sorted(dict.fromkeys(trip.route for trip in source.trips), key=lambda route: -len(set(route)))
    drawn: set[StationPair] = set()
    lines: list[list[str]] = []
    for route in [*routes, *source.sections]:
        for here, there in pairwise(route):
            if (here, there) in drawn:
                continue
            drawn |= both_ways((here, there))
            line = [here, there]
            for other in list(lines):
                joint = set(line) & set(other)
                if len(joint) == 1 and joint <= {line[0], line[-1]} & {other[0], other[-1]}:
                    lines.remove(other)
                    head = other if other[-1] in joint else other[::-1]
                    line = head + (line if line[0] in joint else line[::-1])[1:]
            lines.append(line)
    for line in sorted(lines, key=len, reverse=True):
        posts = [source.stations[end].km or 0 for end in (line[0], line[-1])]
        yield tuple(line if posts[0] <= posts[1] else line[::-1])


def _line(route: Route, names: dict[str, str], source: Source) -> dict[str, Any]:
    behind = [
        source.sections.get((here, there)) or source.sections[there, here] for here, there in pairwise(route)
    ]
    lengths = (_NOMINAL_KM if section.km is None else section.km for section in behind)
    posts = accumulate(lengths, initial=source.stations[route[0]].km or 0)
    single = [False, *(section.single_track for section in behind)]
    stations = [
        {
            "zhanming": names[id],
            "id": id,
            "licheng": round(km, 3),
            "dengji": 4,
            "direction": DOWN | UP,
            "prevSingle": s,
        }
        for id, km, s in zip(route, posts, single, strict=True)
    ]
    links = {link: {"fazhan": names[link[0]], "daozhan": names[link[1]]} for link in sorted(both_ways(route))}
    rulers = {
        name: [
            ends | {"interval": ruler[link].run, "start": ruler[link].start, "stop": ruler[link].stop}
            for link, ends in links.items()
            if link in ruler
        ]
        for name, ruler in source.rulers.items()
    }
    line: dict[str, Any] = {
        "name": f"{names[route[0]]}-{names[route[-1]]}",
        "stations": stations,
        "rulers": [
            {"name": name, "different": True, "nodes": nodes} for name, nodes in rulers.items() if nodes
        ],
    }
    closures = {link: _windows(source, link) for link in links}
    for i, key in enumerate(("forbid", "forbid2")):
        nodes = [links[link] | windows[i] for link, windows in closures.items() if len(windows) > i]
        line[key] = {"different": True, "downShow": bool(nodes), "upShow": bool(nodes), "nodes": nodes}
    crowded = (f"{link[0]}-{link[1]}" for link, windows in closures.items() if len(windows) > 2)
    if found := list(crowded):
        source.tally("Sections that keep only two closures, qETRC's limit", found)
    return line


def _windows(source: Source, link: StationPair) -> list[dict[str, str]]:
    """A section's closures as daily windows, widened to whole minutes."""
    closed = source.sections[link].closed if link in source.sections else ()
    spans = sorted({(start % DAY, start % DAY + min(end - start, DAY - 60)) for start, end in closed})
    # What runs over from the day before belongs to the evening's window.
    spans = [span for span in spans if span[0] or all(end != span[1] + DAY for _, end in spans)]
    return [{"begin": clock(start)[:5], "end": clock((end + 59) % DAY)[:5]} for start, end in spans]


def _train(trip: Trip, names: dict[str, str]) -> dict[str, Any]:
    rows = [
        {
            "zhanming": names[station],
            "ddsj": clock((arrival or 0) % DAY),
            "cfsj": clock((departure or 0) % DAY),
            "note": STOP_NOTE if halts and arrival == departure and 0 < i < len(trip.calls) - 1 else "",
        }
        for i, ((station, arrival, departure), halts) in enumerate(zip(trip.calls, trip.halts, strict=True))
    ]
    return {
        "checi": [trip.id, "", ""],
        "type": trip.service,
        "passenger": 0 if trip.freight else 1,
        "sfz": rows[0]["zhanming"],
        "zdz": rows[-1]["zhanming"],
        "shown": True,
        "UI": {},
        "day": trip.start // DAY,
        "timetable": rows,
    }
