"""One day's trains from a GTFS feed, with those of the days around it."""

import datetime as dt
import sys
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise
from operator import itemgetter
from pathlib import Path

from pareto_rail.exchange.gtfs.calendar import Calendar
from pareto_rail.exchange.gtfs.clocks import Clocks
from pareto_rail.exchange.gtfs.feed import PUBLISHER, Feed
from pareto_rail.exchange.gtfs.geometry import Shapes, kilometres
from pareto_rail.exchange.gtfs.modes import shared_modes
from pareto_rail.exchange.gtfs.stops import Stops
from pareto_rail.exchange.gtfs.trips import ON_RAILS, GtfsTrip, read_trips, routes_named, train_names
from pareto_rail.exchange.source import NEAR, Source, Trip, clean, mended, runs_forward, trimmed, unwrapped
from pareto_rail.railway.timetable import Call, StationPair, clock
from pareto_rail.scenario.records import MAX_ROWS
from pareto_rail.scenario.times import DAY, read_time
from pareto_rail.scenario.values import number

_StopTime = tuple[int, str, int | None, int | None, bool, str]
"""The sequence, stop, arrival and departure; whether it halts; and the distance travelled."""


def read_gtfs(path: Path, date: dt.date | None = None, routes: Collection[str] = ()) -> Source:
    """Every train is read. Those of the named routes, or all if none is named, are marked as `asked`."""
    source = Source("")
    feed = Feed(path, source.warnings)
    entries = read_trips(feed)
    rail = {id: entry for id, entry in entries.items() if entry.route.mode in ON_RAILS}
    if not rail:
        hint = "Their route_type must be 0, 1, 2, 5, 12 or an extended rail type."
        raise feed.error("routes.txt", None, "The feed has no rail, metro or tram trips.", hint)
    asked = routes_named(rail.values(), routes)
    wanted = [entry for entry in rail.values() if entry.route in asked]
    calendar = Calendar(feed)
    day = calendar.choose(date, Counter(entry.calendar for entry in wanted))
    running = cache(lambda days: calendar.services(day + dt.timedelta(days)))
    agency = Counter(entry.route.agency for entry in wanted).most_common(1)[0][0]
    clocks = Clocks(feed, day, agency)
    source.name = f"{clean(_agency_name(feed, agency), clean(path.stem))}, {day}"
    source.complete = source.daily = feed.first("feed_info.txt", "feed_publisher_name") == PUBLISHER
    source.labels = {route.name: route.label for route in sorted(asked) if route.label != route.name}
    today = {id: entry for id, entry in entries.items() if entry.calendar in running(0)}
    _note_day(source, f"{day:%A} {day} from {clean(path.name)}", today.values())

    stops, nearby = Stops(feed), running(-1) | running(0) | running(1)
    stop_times, long = _stop_times(feed, {id for id in rail if rail[id].calendar in nearby}, stops)
    if long := long & rail.keys():
        stop_times |= _stop_times(feed, long, stops)[0]
    templates = _templates(feed, stop_times, rail, today, stops, clocks, source)
    if routes:
        templates = _connected({id: replace(t, asked=rail[id].route in asked) for id, t in templates.items()})
    starts, inexact = _frequencies(feed, templates)
    source.tally("Trips that frequencies.txt repeats", (id for id in starts if id in today))
    names = train_names(rail, {id: trip.start for id, trip in templates.items() if id not in starts})
    shift = cache(clocks.shift)
    for id, template in templates.items():
        if id in starts:
            runs = list(_repeated(replace(template, exact=id not in inexact, block=""), starts[id]))
        else:
            runs = [template if names[id] == template.id else replace(template, id=names[id])]
        for days in range(-((runs[-1].end + 2 * 3600) // DAY), 2):
            if rail[id].calendar in running(days):
                seconds = shift(rail[id].route.agency, days)
                moved = [
                    t.later(seconds) if seconds else t for t in runs if t.end + seconds > -NEAR or not days
                ]
                (source.neighbours if days else source.trips).extend(moved)
    if not any(trip.asked for trip in source.trips):
        raise feed.error(
            "stop_times.txt", None, f"No trip of {day} has two timed stops.", "Check its trip_id."
        )
    source.trips.sort(key=lambda trip: trip.start)
    if shift("", -1) != -DAY or shift("", 1) != DAY:
        source.notes.append("The clocks change near this day. All times are those of its own clock at noon.")
    source.tally(
        f"Trips of agencies in other time zones, moved to {clean(clocks.zone)}",
        (names.get(id, id) for id in templates if id in today and shift(rail[id].route.agency, 0)),
    )
    return source


def _agency_name(feed: Feed, agency: str) -> str:
    rows = feed.rows_if_any("agency.txt", [], ["agency_id", "agency_name"])
    return next((name for _, (id, name) in rows if id == agency), feed.first("agency.txt", "agency_name"))


def _note_day(source: Source, origin: str, trips: Collection[GtfsTrip]) -> None:
    kept = Counter(trip.route.name for trip in trips if trip.route.mode in ON_RAILS)
    listed = ", ".join(f"{count:,} {name}" for name, count in kept.most_common(10))
    source.notes.append(
        f"Read {kept.total():,} trips of {origin}: {listed}{', and more' * (len(kept) > 10)}."
    )
    source.tally("Bus trips, left out", (trip.route.name for trip in trips if trip.route.mode == "bus"))
    source.tally(
        "Trips by ferry and other modes, left out", (t.route.name for t in trips if not t.route.mode)
    )
    source.tally(
        "Trips that are named like a busway but typed as rail, kept",
        (t.route.name for t in trips if t.route.name in kept and "BRT" in t.route.label.split()),
    )


def _stop_times(
    feed: Feed, wanted: Collection[str], stops: Stops
) -> tuple[dict[str, list[_StopTime]], set[str]]:
    """The rows of the wanted trips, and the other trips that run on to a third day."""
    found, long = defaultdict(list), set()
    seconds = cache(read_time)
    required = ["trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"]
    for line, cells in feed.rows(
        "stop_times.txt", required, ["pickup_type", "drop_off_type", "shape_dist_traveled"]
    ):
        if cells[0] not in wanted:
            if (len(cells[3]) == 8 and cells[3] >= "47" and cells[3][2] == ":") or cells[3][3:4] == ":":
                long.add(cells[0])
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
    return found, long


def _templates(
    feed: Feed,
    stop_times: dict[str, list[_StopTime]],
    entries: Mapping[str, GtfsTrip],
    today: Collection[str],
    stops: Stops,
    clocks: Clocks,
    source: Source,
) -> dict[str, Trip]:
    """Each trip as stop_times.txt has it. Fills in the source's stations and distances on the way."""
    runs = defaultdict(set)
    for id, rows in stop_times.items():
        rows[:] = sorted(dict.fromkeys(rows), key=itemgetter(0))
        runs[entries[id].route].add(tuple(map(itemgetter(1), rows)))
    modes = shared_modes(runs, stops, source)
    platforms = {(stop, modes[route]): None for route in runs for run in sorted(runs[route]) for stop in run}
    stations = stops.stations(platforms, by_name=not source.complete)
    source.stations = {station.id: station for station in stations.values()}
    ahead = cache(clocks.ahead)
    source.local_times = {station.id: ahead(stops.zone(stop)) for (stop, _), station in stations.items()}
    templates, seen = {}, set()
    faults: dict[str, list[str]] = defaultdict(list)
    faults[untimed := "Trips without two timed stops, left out"] = [
        id for id in entries if id not in stop_times
    ]
    travelled: dict[StationPair, float] = {}
    for id in list(stop_times):
        entry, mode = entries[id], modes[entries[id].route]
        _, served, arrivals, departures, halts, distances = zip(*stop_times.pop(id), strict=True)
        route = tuple([stations[stop, mode].id for stop in served])
        if (route, entry.shape) not in seen:
            seen.add((route, entry.shape))
            for hop, (here, there) in zip(pairwise(route), pairwise(distances), strict=True):
                with suppress(ValueError):
                    if here and (distance := number(there) - number(here)) > 0:
                        travelled.setdefault(hop, distance)
        calls = unwrapped(list(map(Call, route, arrivals, departures)))
        if not runs_forward(calls):
            calls = mended(calls)
            faults["Trips whose times ran backwards, mended"].append(id)
        if calls[0].arrival is None or calls[-1].arrival is None:
            faults["Trips that lost their first or last calls, which had no usable time"].append(id)
        halts = (True, *halts[1:-1], True)[: len(calls)]
        trip = Trip(
            clean(id, "trip"),
            entry.route.name,
            tuple(calls),
            halts,
            urban=mode != "rail",
            tram=mode == "tram",
            block=entry.block,
            shape=entry.shape,
        )
        if not (whole := trimmed(trip)):
            faults[untimed].append(id)
        elif whole.end == whole.start and len(whole.calls) > 2:
            faults["Trips that take no time, left out"].append(id)
        else:
            templates[id] = whole
            if whole.end == whole.start:  # times to the minute may hide a short hop
                faults["Trips of one section that take no time, kept"].append(id)
    for what, ids in faults.items():
        source.tally(what, (id for id in ids if id in today))
    source.distances, unit = kilometres(travelled, source.stations)
    shapes = Shapes(feed, {shape for _, shape in seen}, source.stations)
    source.bypassed, source.passed = shapes.bypassed, shapes.passed
    source.assumptions.append(
        f"The feed's distances are in {unit}."
        if source.distances
        else "Distances are straight lines between stations."
    )
    return templates


def _connected(templates: dict[str, Trip]) -> dict[str, Trip]:
    """Without the trips of separate networks, which cannot use the track of the routes asked for."""
    routes = {trip.route for trip in templates.values()}
    reached = {station for trip in templates.values() if trip.asked for station in trip.route}
    while touching := {route for route in routes if not reached.isdisjoint(route)}:
        routes -= touching
        reached.update(*touching)
    return {id: trip for id, trip in templates.items() if trip.route not in routes}


def _frequencies(feed: Feed, templates: dict[str, Trip]) -> tuple[dict[str, set[int]], set[str]]:
    """The departures of each trip that is given by its headway. The end of a period is not one.

    With them, the trips whose departures are not exact.
    """
    starts: dict[str, set[int]] = defaultdict(set)
    calls, inexact = 0, set()
    for line, cells in feed.rows_if_any(
        "frequencies.txt", ["trip_id", "start_time", "end_time", "headway_secs"], ["exact_times"]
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
                raise feed.error("frequencies.txt", line, problem, "Check headway_secs.")
            starts[cells[0]].update(departures)
            if cells[4] != "1":
                inexact.add(cells[0])
    return starts, inexact


def _repeated(template: Trip, starts: set[int]) -> Iterator[Trip]:
    for start in sorted(starts):
        yield replace(template.later(start - template.start), id=f"{template.id}@{clock(start)}")
