"""Writes an imported timetable as `scenario.yaml` and `base.csv`, for a planner to read and edit."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from pareto_rail.exchange.running import RunningTimes
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.railway.network import Service
from pareto_rail.railway.timetable import COLUMNS, StationPair, clock
from pareto_rail.runs.storage.tables import csv_bytes, csv_lines
from pareto_rail.scenario.values import prose

MAX_INLINE = 300
"""A longer list of stations or sections goes into a table of its own."""
_PLAIN = re.compile(r"(?!(?:true|false|null|yes|no|on|off)$)[^\W\d][\w\-./]*(?: [\w\-./]+)*", re.IGNORECASE)


def write_scenario(
    folder: Path,
    source: Source,
    settings: Sequence[tuple[str, Any, str]],
    offers: Sequence[Sequence[Service]],
    spares: Sequence[Sequence[Service]],
    times: RunningTimes,
) -> None:
    """`settings` are top-level keys, each with its value and a comment. An offer is a service or a pair."""
    lines = [f"# {prose(note)}" for note in source.notes]
    lines += [
        f"{key}: {_flow(value)}{f'  # {comment}' if comment else ''}" for key, value, comment in settings
    ]
    lines += ["", "# Guesses to confirm. Correct the figures, then delete the line.", "assumptions:"]
    lines += [f"  - {_flow(assumption)}" for assumption in source.assumptions]
    lines += ["", "# The trains that may be added: today's commonest journeys, out and back.", "services:"]
    lines += [f"  {line}" for offer in offers for line in _offer(offer)]
    if spares:
        lines += [
            "",
            "  # Other common patterns. Remove the marks to add one; a new `kind` is a new objective.",
        ]
        lines += [f"  # {line}" for offer in spares for line in _offer(offer)]
    services = [service for offer in (*offers, *spares) for service in offer]
    named = {*(s.id for offer in offers for s in offer), *(trip.service for trip in source.trips)}
    lines += ["", "# The names that are shown in place of these ids.", "labels:"]
    lines += [f"  {_flow(id)}: {_flow(label)}" for id, label in source.labels.items() if id in named]
    stations = [
        {"id": s.id, "name": s.name if s.name != s.id else None, "km": s.km, "lat": s.lat, "lon": s.lon}
        | {"tracks": source.tracks.get(s.id), "track_gap": minutes(s.track_gap) or None}
        | {"loop": None if s.loop else False, "note": source.evidence.get(s.id)}
        for s in source.stations.values()
    ]
    lines += _listing(folder, "stations", stations)
    lines += _listing(folder, "sections", _sections(source, services, times))
    (folder / "scenario.yaml").write_bytes("\n".join([*lines, ""]).encode())


def write_base(path: Path, trips: Sequence[Trip]) -> None:
    """The column `stop` tells a halt without dwell from a pass, which the times alone cannot."""
    name = cache(lambda text: csv_lines([[text]])[:-1])
    time = cache(lambda seconds: "" if seconds is None else clock(seconds))
    has_lines = any(trip.lines for trip in trips)
    has_classes = any(trip.train_class for trip in trips)
    blocks = [",".join([*COLUMNS, *["class"] * has_classes, *["line"] * has_lines, "stop\n"])]
    for trip in trips:
        route, arrivals, departures = zip(*trip.calls, strict=True)
        times = map(time, (None, *arrivals[1:])), map(time, (*departures[:-1], None))
        train, stops = (
            repeat(f"{name(trip.id)},{name(trip.service)}"),
            ("1\n" if h else "0\n" for h in trip.halts),
        )
        lines = [chain(trip.lines, repeat(""))] * has_lines
        classes = [repeat(name(trip.train_class))] if has_classes else []
        rows = zip(train, map(name, route), *times, *classes, *lines, stops, strict=False)
        blocks.append("".join(map(",".join, rows)))
    path.write_bytes(csv_bytes("".join(blocks)))


def minutes(seconds: float) -> float:
    return round(seconds / 60, 4)


def moments(span: Iterable[int]) -> list[str]:
    return [clock(time).removesuffix(":00") for time in span]


def _offer(offer: Sequence[Service]) -> list[str]:
    return [line for s in offer for line in _service(s, offer[-1].id if s is not offer[-1] else None)]


def _service(service: Service, pair: str | None) -> list[str]:
    halts: dict[bool, dict[str, Any]] = {False: {}, True: {}}
    for station, dwell in service.dwells.items():
        limits = [minutes(dwell.shortest), minutes(dwell.longest)]
        halts[dwell.optional][station] = limits if dwell.longest > dwell.shortest else limits[0]
    keys: dict[str, Any] = {"class": service.train_class, "route": list(service.route), "stops": halts[False]}
    taken = {f"{link.origin}-{link.destination}": link.line for link in service.links if link.line}
    keys |= {"may_wait": halts[True], "line": taken, "frequencies": list(service.frequencies)}
    keys |= {"pair": pair, "tags": service.tags}
    lines = [
        f"- id: {_flow(service.id)}",
        *(f"  {key}: {_flow(value)}" for key, value in keys.items() if value),
    ]
    return lines if service.passengers else [*lines, "  passengers: false"]


def _sections(source: Source, services: Sequence[Service], times: RunningTimes) -> list[dict[str, Any]]:
    classes: dict[StationPair, dict[str, None]] = defaultdict(lambda: dict.fromkeys(source.rulers))
    for service in services:
        for link in service.station_pairs:
            classes[link][service.train_class] = None
    rows = []
    for link, section in source.sections.items():
        row: dict[str, Any] = {"from": link[0], "to": link[1]}
        timings = {name: times.timing(name, link) for name in classes[link] or [""]}
        for part in ("run", "start", "stop"):
            by_class = {name: minutes(getattr(timing, part)) for name, timing in timings.items()}
            row[part] = by_class if len(set(by_class.values())) > 1 else max(by_class.values()) or None
        posts = [source.stations[end].km for end in link]
        if section.km and (
            posts[0] is None or posts[1] is None or abs(abs(posts[0] - posts[1]) - section.km) > 0.002
        ):
            row["km"] = round(section.km, 3)
        row["headway"] = minutes(section.headway) or None
        row["single_track"] = section.single_track or None
        row["closed"] = [moments(span) for span in section.closed] or None
        rows.append(row | {"note": source.evidence.get(link)})
        rows += [
            {"from": link[0], "to": link[1], "line": line} | row | {"single_track": None}
            for line in source.parallel_lines.get(link, ())
        ]
    return rows


def _listing(folder: Path, key: str, rows: list[dict[str, Any]]) -> list[str]:
    rows = [{column: value for column, value in row.items() if value is not None} for row in rows]
    if len(rows) <= MAX_INLINE:
        notes = [f"  # {prose(row.pop('note'))}" if "note" in row else "" for row in rows]
        return ["", f"{key}:", *(f"  - {_flow(row)}{note}" for row, note in zip(rows, notes, strict=True))]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    cells = [[row.get(column, "") for column in columns] for row in rows]
    cells = [[_flow(cell) if isinstance(cell, dict | list | bool) else cell for cell in row] for row in cells]
    (folder / f"{key}.csv").write_bytes(csv_bytes(csv_lines([columns, *cells])))
    return ["", f"{key}: {key}.csv"]


def _flow(value: Any) -> str:
    """A value as one line of YAML."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return (
        value if isinstance(value, str) and _PLAIN.fullmatch(value) else json.dumps(value, ensure_ascii=False)
    )
