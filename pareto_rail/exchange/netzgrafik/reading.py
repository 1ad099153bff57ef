"""The network and the trains of one cycle of a Netzgrafik."""

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.freight import is_freight
from pareto_rail.exchange.json_files import MAX_BYTES, read_json
from pareto_rail.exchange.netzgrafik.chains import Chains, Hop, backwards
from pareto_rail.exchange.netzgrafik.format import (
    HOUR,
    Netzgrafik,
    NetzgrafikNode,
    TimeLock,
    Trainrun,
    TrainrunCategory,
)
from pareto_rail.exchange.source import Source, Trip, clean, unused
from pareto_rail.railway.network import Section, Station
from pareto_rail.railway.timetable import Call
from pareto_rail.scenario.files import read_bytes
from pareto_rail.scenario.records import MAX_ROWS
from pareto_rail.scenario.times import DAY
from pareto_rail.wording.words import time_of_day

TOOL = "Netzgrafik-Editor"


@dataclass
class DrawnTimetable:
    """A Netzgrafik as it was read. A trip's service is its line, and its class is its category."""

    source: Source
    cycle: int
    intervals: list[int]
    """Those that the file offers for a line."""
    nodes: dict[str, NetzgrafikNode] = field(default_factory=dict)
    categories: dict[str, TrainrunCategory] = field(default_factory=dict)


def is_netzgrafik(path: Path) -> bool:
    """By a key of its own, in whichever Unicode encoding."""
    return b'"trainruns"' in read_bytes(path, MAX_BYTES).replace(b"\0", b"")


def read_netzgrafik(path: Path, cycle: int | None = None) -> DrawnTimetable:
    source = Source(clean(path.stem.replace("_", " "), "Netzgrafik"))
    graph = read_json(path, Netzgrafik, TOOL, source.warnings)
    _check_references(graph, str(path))
    intervals = {each.id: each.frequency for each in graph.metadata.trainrun_frequencies}
    drawn = DrawnTimetable(source, _cycle(graph, intervals, cycle, str(path)), sorted({*intervals.values()}))
    reader = _Lines(graph, drawn)
    lines = [(line, trip) for line in graph.trainruns for trip in reader.trips(line)]
    calls = sum(len(trip.calls) * drawn.cycle // intervals[line.frequency_id] for line, trip in lines)
    if calls >= MAX_ROWS:
        raise InputError(f"That makes {calls:,} calls, and the limit is {MAX_ROWS:,}. Narrow the import.")
    namesakes = Counter(name for name, _ in {(trip.service, _ends(trip)) for _, trip in lines})
    names: set[str] = set()
    for line, trip in lines:
        if namesakes[trip.service] > 1:
            trip = replace(trip, service=clean(f"{trip.service} ({_ends(trip)})"))
        interval = intervals[line.frequency_id]
        for start in range(trip.start % interval, drawn.cycle, interval):
            name = clean(f"{trip.id} {trip.route[0]} {time_of_day(start)}")
            names.add(name := unused(name, names))
            source.trips.append(replace(trip.later(start - trip.start), id=name))
        source.sections |= {link: Section(*link) for link in pairwise(trip.route)}
    count = len({line.id for line, _ in lines})
    source.notes.append(
        f"Read {count:,} lines from {clean(path.name)}. They make {len(source.trips):,} trains"
        f" in a cycle of {drawn.cycle / 60:g} minutes."
    )
    used = {station for link in source.sections for station in link}
    source.tally("Nodes without trains, left out", (id for id in source.stations if id not in used))
    for what, items in reader.tallies.items():
        source.tally(what, dict.fromkeys(items))
    return drawn


def _ends(trip: Trip) -> str:
    return "–".join(sorted((trip.route[0], trip.route[-1])))


def _check_references(graph: Netzgrafik, file: str) -> None:
    def missing(key: str, wanted: Iterable[int], known: Container[int]) -> Iterator[Mistake]:
        for i, id in enumerate(wanted):
            if id not in known:
                hint = f"Correct it, or save it again from {TOOL}."
                yield Mistake(f"Nothing in the file has the id {id}.", hint, file, key=key.format(i))

    nodes, lines = {node.id for node in graph.nodes}, {line.id for line in graph.trainruns}
    categories = {each.id for each in graph.metadata.trainrun_categories}
    frequencies = {each.id for each in graph.metadata.trainrun_frequencies}
    mistakes = [
        *missing("trainrunSections.{}.sourceNodeId", (s.source_node_id for s in graph.sections), nodes),
        *missing("trainrunSections.{}.targetNodeId", (s.target_node_id for s in graph.sections), nodes),
        *missing("trainrunSections.{}.trainrunId", (s.trainrun_id for s in graph.sections), lines),
        *missing("trainruns.{}.categoryId", (line.category_id for line in graph.trainruns), categories),
        *missing("trainruns.{}.frequencyId", (line.frequency_id for line in graph.trainruns), frequencies),
    ]
    ids = {"nodes": graph.nodes, "trainrunSections": graph.sections, "trainruns": graph.trainruns}
    for key, items in ids.items():
        twice = [id for id, count in Counter(item.id for item in items).items() if count > 1]  # type: ignore[attr-defined]
        mistakes += [
            Mistake(f"The id {id} is used twice.", "Give each its own.", file, key=key) for id in twice
        ]
    for i, section in enumerate(graph.sections):
        if section.source_node_id == section.target_node_id:
            problem = "It leads from a node to the same node."
            mistakes.append(Mistake(problem, "Remove it.", file, key=f"trainrunSections.{i}"))
    if not graph.sections:
        mistakes.append(Mistake("No line is drawn in it.", "Draw one between two nodes.", file))
    if mistakes:
        raise InputError(*mistakes[:20])


def _cycle(graph: Netzgrafik, intervals: dict[int, int], asked: int | None, file: str) -> int:
    """The time after which all lines repeat together. If they do so within the hour, it is the hour."""
    drawn = {section.trainrun_id for section in graph.sections}
    shortest = math.lcm(*(intervals[line.frequency_id] for line in graph.trainruns if line.id in drawn))
    if shortest > DAY:
        problem = f"Its lines repeat together only after {shortest // 60:,} minutes, which is over a day."
        raise InputError(Mistake(problem, "Give them frequencies that fit together.", file))
    if asked and asked % shortest:
        hint = f"Give a multiple of {shortest / 60:g} minutes, or leave it out."
        raise InputError(Mistake("The file's lines do not repeat with this period.", hint, "--cycle"))
    return next(
        c for c in (asked, graph.metadata.cycle, HOUR, shortest) if c and c <= DAY and c % shortest == 0
    )


class _Lines:
    """Reads one train in each direction of a line."""

    def __init__(self, graph: Netzgrafik, drawn: DrawnTimetable) -> None:
        self._chains, self._metadata = Chains(graph), graph.metadata
        self._stations: dict[int, str] = {}
        self._categories: dict[int, tuple[str, bool]] = {}
        self.tallies: dict[str, list[str]] = defaultdict(list)
        for node in graph.nodes:
            id = unused(node.code or node.full_name or f"node {node.id}", drawn.nodes)
            drawn.source.stations[id] = Station(id, node.full_name or id)
            self._stations[node.id], drawn.nodes[id] = id, node
        for category in graph.metadata.trainrun_categories:
            name = unused(category.short_name or category.name or "train", drawn.categories)
            freight = is_freight(category.name) or name in ("G", "GEX")
            self._categories[category.id], drawn.categories[name] = (name, freight), category

    def trips(self, line: Trainrun) -> Iterator[Trip]:
        category, freight = self._categories[line.category_id]
        name = clean(f"{category} {line.name}")
        offset = next(f.offset for f in self._metadata.trainrun_frequencies if f.id == line.frequency_id)
        parts = list(self._chains.of(line.id))
        self._note(line, name, parts)
        for chain in parts:
            ways = [chain, backwards(chain)]
            out, back = (self._trip(name, way) for way in ways)
            counted = [_counted_on(way[0].times[0]) for way in ways]
            if counted[0] is None:
                out = out.later(offset)
            elif max(out.start, back.start) < offset:  # another tool has not added it, as the editor does
                out, back = out.later(offset), back.later(offset)
            if counted[1] is None:  # the way back mirrors the way out, to the nearest hour
                back = back.later(round((-out.end - back.start) / HOUR) * HOUR)
            for trip in (out, back)[: 1 if line.direction == "one_way" else 2]:
                yield replace(trip, train_class=category, freight=freight)
            for way in ways[: 1 if line.direction == "one_way" else 2]:
                self._check_travel_times(name, way)

    def _trip(self, name: str, chain: list[Hop]) -> Trip:
        first = chain[0].times[0]
        now = first.time % HOUR if (counted := _counted_on(first)) is None else counted
        calls, halts = [Call(self._stations[chain[0].nodes[0]], now, now)], [True]
        for hop, onward in zip(chain, [*chain[1:], None], strict=True):
            arrival = now + _running_time(hop)
            now = arrival + (_dwell(hop.times[1], onward.times[0]) if onward else 0)
            calls.append(Call(self._stations[hop.nodes[1]], arrival, now))
            halts.append(not onward or now > arrival or (hop.section.id, hop.nodes[1]) in self._chains.stops)
        return Trip(name, name, tuple(calls), tuple(halts))

    def _check_travel_times(self, name: str, chain: list[Hop]) -> None:
        for hop in chain:
            if abs(_running_time(hop) - hop.times[2].time) > 1:
                ends = "–".join(sorted(self._stations[node] for node in hop.nodes))
                what = "Travel times that differ from their departure and arrival, which are used"
                self.tallies[what].append(f"{name} {ends}")

    def _note(self, line: Trainrun, name: str, parts: list[list[Hop]]) -> None:
        if len(parts) != 1:
            what = "Lines with gaps, read as separate trains" if parts else "Lines without sections, left out"
            self.tallies[what].append(name)
        if any(hop.section.number_of_stops for chain in parts for hop in chain):
            self.tallies["Lines with stops between nodes, which count as running time"].append(name)
        for hours in self._metadata.trainrun_time_categories:
            if hours.id == line.trainrun_time_category_id and (
                hours.day_time_interval or len(hours.weekday) < 7
            ):
                self.tallies["Lines that run only at times, kept as at the peak"].append(name)


def _counted_on(moment: TimeLock) -> int | None:
    """The time with its hours, unless that is missing or stale."""
    counted = moment.consecutive_time
    return None if counted is None or (counted - moment.time) % HOUR else counted


def _running_time(hop: Hop) -> int:
    """The minutes are those of the departure and the arrival. The travel time gives the hours."""
    departure, arrival, travel = hop.times
    within = (arrival.time - departure.time) % HOUR
    return within + HOUR * max(0, round((travel.time - within) / HOUR))


def _dwell(arrival: TimeLock, departure: TimeLock) -> int:
    times = _counted_on(arrival), _counted_on(departure)
    if times[0] is None or times[1] is None or times[1] < times[0]:
        return (departure.time - arrival.time) % HOUR
    return times[1] - times[0]
