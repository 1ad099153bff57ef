"""A plan as a GTFS feed that runs on one day, or every day."""

import csv
import datetime as dt
import io
import math
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from pareto_rail.exchange.gtfs.calendar import WEEKDAYS
from pareto_rail.exchange.gtfs.feed import NO_POSITION, PUBLISHER
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.times import DAY

_NO_SITE = "https://example.org/"
_RAILWAY = 2
_OPEN_SEA = -30.0, -30.0
"""Where stations without coordinates go, so that nobody takes the places for real."""
_KM_A_DEGREE = 96.3


def write_gtfs(source: Source, path: Path) -> None:
    # GTFS has no time before midnight, so such a train belongs to an earlier day.
    days_before = [max(0, math.ceil(-trip.start / DAY)) for trip in source.trips]
    trips = [trip.later(DAY * days) for trip, days in zip(source.trips, days_before, strict=True)]
    if source.date:
        days = [f"{source.date - dt.timedelta(days):%Y%m%d}" for days in days_before]
        calendar = [(day, *[1] * 7, day, day) for day in sorted(set(days))]
    else:
        days, calendar = ["daily"] * len(trips), [("daily", *[1] * 7, "20000101", "20991231")]
    services = dict.fromkeys(trip.service for trip in trips)
    files: dict[str, tuple[str, Iterable[Sequence[object]]]] = {
        "agency": (
            "agency_id,agency_name,agency_url,agency_timezone",
            [("plan", source.name, _NO_SITE, "Etc/UTC")],
        ),
        "feed_info": ("feed_publisher_name,feed_publisher_url,feed_lang", [(PUBLISHER, _NO_SITE, "mul")]),
        "calendar": (
            f"service_id,{','.join(WEEKDAYS)},start_date,end_date",
            calendar,
        ),
        "stops": ("stop_id,stop_name,stop_lat,stop_lon,stop_desc", _stops(source)),
        "routes": (
            "route_id,agency_id,route_long_name,route_type",
            [(s, "plan", s, _RAILWAY) for s in services],
        ),
        "trips": (
            "trip_id,route_id,service_id",
            [(trip.id, trip.service, day) for trip, day in zip(trips, days, strict=True)],
        ),
        "stop_times": (
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type",
            (row for trip in trips for row in _stop_times(trip)),
        ),
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (header, rows) in files.items():
            csv.writer(text := io.StringIO()).writerows([header.split(","), *rows])
            archive.writestr(f"{name}.txt", text.getvalue())
    when = f"on {source.date}" if source.date else "daily"
    source.notes.append(f"The feed runs {when}. Its agency's web address and time zone are placeholders.")


def _stop_times(trip: Trip) -> Iterable[Sequence[object]]:
    """A pass is a call where nobody boards or alights, and so is any call of a freight train."""
    for sequence, ((station, arrival, departure), halts) in enumerate(
        zip(trip.calls, trip.halts, strict=True), 1
    ):
        closed = int(trip.freight or not halts)
        yield trip.id, sequence, station, clock(arrival or 0), clock(departure or 0), closed, closed


def _stops(source: Source) -> list[Sequence[object]]:
    used = {station for trip in source.trips for station in trip.route}
    stations = [station for station in source.stations.values() if station.id in used]
    if unplaced := [station.id for station in stations if station.lat is None]:
        source.tally("Stations without coordinates", unplaced)
        source.notes.append(
            "They stand at placeholder positions in the ocean. "
            "Give them `lat` and `lon` under `stations` in the run's scenario.yaml, and export again."
        )
    km = {s.id: number if s.km is None else s.km for number, s in enumerate(stations)}
    return [
        (s.id, s.name, _OPEN_SEA[0], round(_OPEN_SEA[1] + km[s.id] / _KM_A_DEGREE % 200, 5), NO_POSITION)
        if s.lat is None
        else (s.id, s.name, s.lat, s.lon, "")
        for s in stations
    ]
