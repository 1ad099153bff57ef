"""The lines and trains of a qETRC file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.json_files import read_json
from pareto_rail.exchange.qetrc.format import DOWN, STOP_NOTE, UP, Diagram, DiagramTrain, Interval, QetrcLine
from pareto_rail.exchange.qetrc.periods import repeat, running_on
from pareto_rail.exchange.qetrc.types import type_of
from pareto_rail.exchange.source import (
    Route,
    Source,
    Trip,
    clean,
    mended,
    runs_forward,
    trimmed,
    unused,
)
from pareto_rail.railway.network import Section, Station, Timing
from pareto_rail.railway.timetable import Call, StationPair
from pareto_rail.scenario.times import DAY


def read_qetrc(path: Path) -> Source:
    source = Source("")
    diagram = read_json(path, Diagram, "qETRC", source.warnings)
    lines = [diagram.line, *diagram.lines]
    source.name = diagram.line.name or clean(path.stem, "Imported line")
    source.notes.append(f"Read {len(diagram.trains):,} trains from {clean(path.name)}.")
    source.complete = all(station.id for station in diagram.line.stations)
    network = _Network(diagram, source)
    for line in lines:
        network.add_rulers(line)
        network.add_closures(line)
    trips: dict[str, Trip] = {}
    for train in diagram.trains:
        for trip in network.trips(train):
            name = unused(trip.id, trips)
            trips[name] = replace(trip, id=name)
    if not trips:
        hint = (
            "Check that the trains' station names are those of the line, and the file's max_passed_stations."
        )
        raise InputError(Mistake("No train runs between two stations of the line.", hint, str(path)))
    for what, items in network.dropped.items():
        source.tally(what, items)
    repeat(list(trips.values()), network.period, source)
    return source


class _Network:
    """A file's lines, joined where they share a station's name."""

    def __init__(self, diagram: Diagram, source: Source) -> None:
        self._diagram, self._source = diagram, source
        self.period = diagram.options.period_hours * 3600
        self._ids: dict[str, str] = {}
        self._places: list[dict[str, int]] = []
        self._runs: list[dict[int, list[str]]] = []
        self.dropped: dict[str, list[str]] = defaultdict(list)
        for line in (diagram.line, *diagram.lines):
            self._add_line(line, with_posts=not diagram.lines)

    def _add_line(self, line: QetrcLine, with_posts: bool) -> None:
        for station in line.stations:
            if station.name not in self._ids:
                id = self._ids[station.name] = unused(station.id or station.name, self._source.stations)
                self._source.stations[id] = Station(id, station.name, station.km if with_posts else None)
        stations = [(self._ids[station.name], station) for station in line.stations]
        self._places.append({id: place for place, (id, _) in enumerate(stations)})
        self._runs.append({})
        for direction, order in ((DOWN, 1), (UP, -1)):
            served = [(id, station) for id, station in stations if station.direction & direction]
            self._runs[-1][direction] = [id for id, _ in served[::order]]
            for (one, first), (other, second) in pairwise(served):
                posts = (first.up_km, second.up_km) if direction == UP else (None, None)
                km = abs(
                    second.km - first.km if posts[0] is None or posts[1] is None else posts[1] - posts[0]
                )
                link = (one, other) if direction == DOWN else (other, one)
                if one != other:
                    self._source.sections.setdefault(link, Section(*link, 0, second.single_behind, km))
        for id, station in stations:
            if not station.direction & (DOWN | UP):
                self.dropped["Stations that neither direction passes, left out"].append(id)

    def _id(self, name: str) -> str | None:
        """`station::yard` is the line's station of that name, or else the station as a whole."""
        return self._ids.get(name) or self._ids.get(name.partition("::")[0])

    def _links(self, node: Interval, different: bool, what: str) -> list[StationPair]:
        ends = self._id(node.origin) or "", self._id(node.destination) or ""
        links = [
            link
            for link in (ends, (ends[1], ends[0]))[: 1 if different else 2]
            if link in self._source.sections
        ]
        if not links:
            self.dropped[f"{what} on no section, left out"].append(f"{node.origin}-{node.destination}")
        return links

    def add_rulers(self, line: QetrcLine) -> None:
        for ruler in line.rulers:
            for node in ruler.nodes:
                if node.run < 1:
                    self.dropped["Ruler entries without a time, filled from the trains"].append(ruler.name)
                    continue
                timing = Timing(round(node.run), round(node.start), round(node.stop))
                for link in self._links(node, ruler.different, "Ruler entries"):
                    self._source.rulers.setdefault(ruler.name or "ruler", {})[link] = timing

    def add_closures(self, line: QetrcLine) -> None:
        """A maintenance window recurs each period: the last may run over, and the next may be reached."""
        period = self.period
        for windows in (line.forbid, line.forbid2):
            for node in windows.nodes:
                if node.begin is None or node.end is None or not (length := (node.end - node.begin) % period):
                    continue
                starts = range(node.begin % period - period, max(period, DAY) + DAY, period)
                spans = {(max(start, 0), start + length) for start in starts if start + length > 0}
                for link in self._links(node, windows.different, "Maintenance windows"):
                    section = self._source.sections[link]
                    self._source.sections[link] = replace(
                        section, closed=tuple(sorted({*section.closed, *spans}))
                    )

    def trips(self, train: DiagramTrain) -> list[Trip]:
        """The train's runs over the network: one, unless it leaves and comes back."""
        name, rows, period = train.number, train.timetable, self.period
        calls = running_on([Call(self._id(r.station) or "", r.arrival, r.departure) for r in rows], period)
        halts = [row.note == STOP_NOTE or i in (0, len(rows) - 1) for i, row in enumerate(rows)]
        self.dropped["Rows at stations off the line, left out"] += [
            row.station for row, call in zip(rows, calls, strict=True) if not call.station
        ]
        kind, freight = type_of(train, self._diagram.config.type_regex)
        trips = []
        for run in self._runs_of(name, calls, halts):
            run_calls = [call for call, _ in run]
            if not runs_forward(run_calls):
                self.dropped["Trains whose times ran backwards, mended"].append(name)
                run_calls = mended(run_calls)
            trip = Trip(name, kind, tuple(run_calls), tuple(halt for _, halt in run), freight)
            if whole := trimmed(trip):
                trips.append(whole.later((train.day - whole.start // period) * period))
            else:
                self.dropped["Lone calls on the line, left out"] += [name] * len(run)
        if len(trips) != 1:
            what = (
                "Trains that leave the line and return, split"
                if trips
                else "Trains not on the line, left out"
            )
            self.dropped[what].append(name)
        return trips

    def _runs_of(self, name: str, calls: list[Call], halts: list[bool]) -> Iterator[list[tuple[Call, bool]]]:
        run: list[tuple[Call, bool]] = []
        previous = 0
        for row, (call, halt) in enumerate(zip(calls, halts, strict=True)):
            if not call.station:
                continue
            way = self._way(run[-1][0].station, call.station) if run else (call.station,)
            if way == ():
                self.dropped["Calls at a station that serves only the other direction, left out"].append(name)
                continue
            if run and way and len(way) - 2 + row - previous - 1 > (most := self._diagram.most_passed):
                what = f"Runs that miss over {most} stations (max_passed_stations), taken to use another line"
                self.dropped[what].append(f"{name} {way[0]}-{way[-1]}")
                way = None
            if way is None:
                yield run
                run, way = [], ()
            run += [*((Call(station, None, None), False) for station in way[1:-1]), (call, halt)]
            previous = row
        yield run

    def _way(self, origin: str, destination: str) -> Route | None:
        """The stations passed. Empty if the last serves only the other direction; None if there is no way."""
        if origin == destination or (origin, destination) in self._source.sections:
            return origin, destination
        ways: list[Route] = []
        for places, runs in zip(self._places, self._runs, strict=True):
            if origin in places and destination in places:
                run = runs[DOWN if places[origin] < places[destination] else UP]
                if origin in run:
                    ways.append(
                        tuple(run[run.index(origin) : run.index(destination) + 1])
                        if destination in run
                        else ()
                    )
        return min(ways, key=lambda way: (not way, len(way)), default=None)
