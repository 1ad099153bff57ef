"""One day's trains from a GTFS feed."""

import datetime as dt
import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, pairwise, repeat
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.exchange.gtfs.calendar import Calendar
from pareto_rail.exchange.gtfs.feed import PUBLISHER, Feed
from pareto_rail.exchange.gtfs.geometry import Shapes, kilometres
from pareto_rail.exchange.gtfs.stops import Stops
from pareto_rail.exchange.source import Source, Trip, clean, mended, runs_forward, trimmed, unused, unwrapped
from pareto_rail.railway.timetable import Call, StationPair, clock
from pareto_rail.scenario.records import MAX_ROWS
from pareto_rail.scenario.times import DAY, read_time
from pareto_rail.scenario.values import number

_MODES = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 5: "tram", 11: "bus", 12: "metro"}
_EXTENDED_MODES = {
    1: "rail",
    2: "bus",
    3: "rail",
    4: "metro",
    5: "metro",
    6: "metro",
    7: "bus",
    8: "bus",
    9: "tram",
}
"""By the hundreds of an extended route type."""
_ON_RAILS = ("rail", "metro", "tram")


class _Line(NamedTuple):
    name: str
    mode: str
    aliases: tuple[str, ...]


class _Entry(NamedTuple):
    """A row of trips.txt."""

    line: _Line
    calendar: str
    shape: str


_StopTime = tuple[int, str, int | None, int | None, bool, str]
"""The sequence, stop, arrival and departure; whether it halts; and the distance travelled."""


def read_gtfs(path: Path, date: dt.date | None = None, routes: Collection[str] = ()) -> Source:
    source = Source("")
    feed = Feed(path, source.warnings)
    entries = _entries(feed)
    rail = {trip: entry for trip, entry in entries.items() if entry.line.mode in _ON_RAILS}
    if not rail:
        hint = "Their route_type must be 0, 1, 2, 5, 12 or an extended rail type."
        raise feed.error("routes.txt", None, "The feed has no rail, metro or tram trips.", hint)
    wanted = _on_routes(rail, routes)
    calendar = Calendar(feed)
    date = calendar.choose(date, Counter(entry.calendar for entry in wanted.values()))
    running = {days: calendar.services(date + dt.timedelta(days)) for days in (0, -1, 1)}
    agency = feed.first("agency.txt", "agency_name")
    source.name = f"{clean(agency, clean(path.stem))}, {date}"

    today = {trip: entry for trip, entry in entries.items() if entry.calendar in running[0]}
    kept = Counter(entry.line.name for trip, entry in today.items() if trip in wanted)
    listed = ", ".join(f"{count:,} {name}" for name, count in kept.most_common(10))
    if len(kept) > 10:
        listed += ", ..."
    source.notes.append(f"Read {kept.total():,} trips of {date:%A} {date} from {clean(path.name)}: {listed}.")
    source.tally("Bus trips, left out", (e.line.name for e in today.values() if e.line.mode == "bus"))
    source.tally(
        "Trips by ferry and other modes, left out", (e.line.name for e in today.values() if not e.line.mode)
    )
    source.tally(
        "Trips of other routes, left out",
        (e.line.name for t, e in today.items() if t in rail and t not in wanted),
    )
    if len(wanted) < len(rail):
        source.assumptions.append("The routes that were left out use none of these tracks.")

    nearby = set().union(*running.values())
    wanted = {trip: entry for trip, entry in wanted.items() if entry.calendar in nearby}
    templates = _templates(feed, wanted, today, source)
    starts = _frequencies(feed, templates)
    source.tally("Trips that frequencies.txt repeats", (trip for trip in starts if trip in today))
    trips: dict[str, Trip] = {}
    for id, template in templates.items():
        runs = list(_repeated(template, starts[id])) if id in starts else [template]
        for trip in runs if id in today else ():
            name = unused(trip.id, trips)
            trips[name] = trip if name == trip.id else replace(trip, id=name)
        if wanted[id].calendar in running[-1]:
            source.neighbours += [trip.later(-DAY) for trip in runs if trip.end > DAY]
        if wanted[id].calendar in running[1]:
            source.neighbours += [trip.later(DAY) for trip in runs if trip.start < DAY // 4]
    if not trips:
        raise feed.error(
            "stop_times.txt", None, f"No trip of {date} has two timed stops.", "Check its trip_id."
        )
    source.trips = sorted(trips.values(), key=lambda trip: trip.start)
    return source


def _entries(feed: Feed) -> dict[str, _Entry]:
    lines = {}
    names = ["route_short_name", "route_long_name"]
    for line, (route, kind, short, long) in feed.rows("routes.txt", ["route_id", "route_type"], names):
        if not (kind := kind.removesuffix(".0")).isdecimal():
            raise feed.error("routes.txt", line, f"'{kind}' is not a route_type.", "Write 2 for a railway.")
        mode = _MODES.get(int(kind)) or _EXTENDED_MODES.get(int(kind) // 100, "")
        lines[route] = _Line(clean(short or long or route, "train"), mode, (route, short, long))
    entries: dict[str, _Entry] = {}
    required = ["trip_id", "route_id", "service_id"]
    for line, (trip, route, calendar, shape) in feed.rows("trips.txt", required, ["shape_id"]):
        if route not in lines:
            raise feed.error(
                "trips.txt", line, f"The route '{route}' is not in routes.txt.", did_you_mean(route, lines)
            )
        entry = _Entry(lines[route], calendar, shape)
        if entries.setdefault(trip, entry) != entry:
            raise feed.error(
                "trips.txt", line, f"The trip '{trip}' is listed twice.", "Give each its own id."
            )
    return entries


def _on_routes(entries: dict[str, _Entry], routes: Collection[str]) -> dict[str, _Entry]:
    lines = {entry.line for entry in entries.values()}
    chosen = set() if routes else lines
    for route in routes:
        if not (named := {line for line in lines if route.casefold() in map(str.casefold, line.aliases)}):
            hint = did_you_mean(route, sorted({line.name for line in lines}))
            raise InputError(Mistake(f"The feed has no rail route '{route}'.", hint, "--route"))
        chosen |= named
    return {trip: entry for trip, entry in entries.items() if entry.line in chosen}


def _stop_times(feed: Feed, wanted: Collection[str], stops: Stops) -> dict[str, list[_StopTime]]:
    found = defaultdict(list)
    seconds = cache(read_time)
    required = ["trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"]
    for line, cells in feed.rows(
        "stop_times.txt", required, ["pickup_type", "drop_off_type", "shape_dist_traveled"]
    ):
        if cells[0] not in wanted:
            continue
        trip, sequence, stop, arrival, departure, pickup, drop_off, travelled = cells
        if stop not in stops:
            raise stops.unknown(stop, line)
        if not (sequence := sequence.removesuffix(".0")).isdecimal():  # as data frames write whole numbers
            raise feed.error(
                "stop_times.txt", line, f"'{sequence}' is not a stop_sequence.", "Number the stops."
            )
        try:
            arrives, leaves = seconds(arrival), seconds(departure)
        except ValueError as error:
            raise feed.error("stop_times.txt", line, str(error), "Write it as HH:MM:SS.") from None
        halts = pickup[:1] != "1" or drop_off[:1] != "1"
        found[trip].append((int(sequence), sys.intern(stop), arrives, leaves, halts, travelled))
    return found


def _templates(
    feed: Feed, wanted: dict[str, _Entry], today: Collection[str], source: Source
) -> dict[str, Trip]:
    """Each trip as stop_times.txt has it. Fills in the source's stations and distances on the way."""
    stops = Stops(feed)
    stop_times = _stop_times(feed, wanted, stops)
    source.complete = feed.first("feed_info.txt", "feed_publisher_name") == PUBLISHER
    platforms = dict.fromkeys(
        chain.from_iterable(
            zip(map(itemgetter(1), rows), repeat(wanted[id].line.mode)) for id, rows in stop_times.items()
        )
    )
    stations = stops.stations(platforms, by_name=not source.complete)
    source.stations = {station.id: station for station in stations.values()}
    templates, disordered = {}, []
    travelled: dict[StationPair, float] = {}
    drawn: dict[StationPair, set[str]] = defaultdict(set)
    seen = set()
    for id in list(stop_times):
        rows = sorted(dict.fromkeys(stop_times.pop(id)), key=itemgetter(0))
        line, _, shape = wanted[id]
        _, served, arrivals, departures, halts, distances = zip(*rows, strict=True)
        route = tuple([stations[stop, line.mode].id for stop in served])
        if (route, shape) not in seen:
            seen.add((route, shape))
            for hop, (here, there) in zip(pairwise(route), pairwise(distances), strict=True):
                drawn[hop].add(shape)
                with suppress(ValueError):
                    if here and (distance := number(there) - number(here)) > 0:
                        travelled.setdefault(hop, distance)
        calls = unwrapped(list(map(Call, route, arrivals, departures)))
        if not runs_forward(calls):
            calls = mended(calls)
            disordered.append(id)
        halts = (True, *halts[1:-1], True)[: len(rows)]
        if trip := trimmed(
            Trip(clean(id, "trip"), line.name, tuple(calls), halts, urban=line.mode != "rail")
        ):
            templates[id] = trip
    source.tally("Trips whose times ran backwards, mended", (id for id in disordered if id in today))
    source.tally(
        "Trips without two timed stops, left out",
        (id for id in wanted if id in today and id not in templates),
    )
    source.distances, unit = kilometres(travelled, source.stations)
    source.bypasses = Shapes(feed, drawn, source.stations).bypasses
    source.assumptions.append(
        f"shape_dist_traveled is in {unit}."
        if source.distances
        else "Distances are straight lines between stations."
    )
    return templates


def _frequencies(feed: Feed, templates: dict[str, Trip]) -> dict[str, set[int]]:
    """The departures of each trip that is given by its headway. The end of a period is not one."""
    starts: dict[str, set[int]] = defaultdict(set)
    calls = 0
    for line, cells in feed.rows_if_any(
        "frequencies.txt", ["trip_id", "start_time", "end_time", "headway_secs"]
    ):
        if cells[0] in templates:
            try:
                first, end, headway = read_time(cells[1]), read_time(cells[2]), int(cells[3])
                if first is None or end is None or headway <= 0:
                    raise ValueError
            except ValueError:
                hint = "Give start_time and end_time as HH:MM:SS, and headway_secs above 0."
                raise feed.error("frequencies.txt", line, "The period cannot be read.", hint) from None
            departures = range(first, max(end + DAY if end < first else end, first + 1), headway)
            if (calls := calls + len(departures) * len(templates[cells[0]].calls)) > MAX_ROWS:
                problem = f"The repeated trips make over {MAX_ROWS:,} calls."
                raise feed.error("frequencies.txt", line, problem, "Narrow the import with --route.")
            starts[cells[0]].update(departures)
    return starts


def _repeated(template: Trip, starts: set[int]) -> Iterator[Trip]:
    for start in sorted(starts):
        yield replace(template.later(start - template.start), id=f"{template.id}@{clock(start)}")
