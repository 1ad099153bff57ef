"""One plan of a run, with the existing trains, in a form that other tools read."""

import datetime as dt
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.gtfs.writing import write_gtfs
from pareto_rail.exchange.netzgrafik.writing import write_netzgrafik
from pareto_rail.exchange.qetrc.writing import write_qetrc
from pareto_rail.exchange.source import Source, Trip, unused
from pareto_rail.exchange.table.writing import write_workbook
from pareto_rail.railway import cycles
from pareto_rail.railway.network import Railway, Service, Timing
from pareto_rail.railway.timetable import Call, Train, clock
from pareto_rail.runs.run import Run
from pareto_rail.scenario.files import is_portable_name, new_files
from pareto_rail.scenario.times import DAY

MAX_CALLS = 1_000_000
_WRITERS = {"gtfs": write_gtfs, "qetrc": write_qetrc, "xlsx": write_workbook}


def export_plan(
    run: Run,
    point: int,
    format: str,
    out: Path,
    date: dt.date | None = None,
    hours: tuple[int, int] | None = None,
) -> list[str]:
    """Write the file, and return what the planner should know about it.

    A cycle is written out over `hours`, in seconds since midnight. A GTFS feed runs on `date`, or else daily.
    """
    if sys.platform == "win32" and not is_portable_name(out.name):
        raise InputError(Mistake("Windows allows no file of this name.", "Name another.", str(out)))
    model: Any = run._model_of(point)
    if not hasattr(model, "trains"):
        problem = f"The {run.scenario._document.model} model's plans have no times to export."
        raise InputError(Mistake(problem, f"They stand in {model.plan_file}.", str(run.folder)))
    railway: Railway = model.railway
    base, added = model.trains(run._rows(point))
    if not base and not added:
        raise InputError(f"Point {point} has no trains. Choose another.")
    marked = {
        train.id: {train.calls[place].station for place in railway.base_stops.get(train.id, ())}
        for train in base
    }
    notes = []
    if format == "netzgrafik":
        if not railway.cycle:
            problem = "A Netzgrafik is a repeating timetable, and this run has a horizon."
            raise InputError(Mistake(problem, "Choose another format, or sweep a cycle.", "--format"))
        notes += ["A Netzgrafik is one cycle, so it has no day and no hours."] * bool(date or hours)
    elif railway.cycle:
        start, end = hours or (0, DAY)
        span = _cycles_over(railway, [*base, *added], start, end)
        base, added = (_leaving(railway, trains, span, start, end) for trains in (base, added))
        if not base and not added:
            raise InputError(Mistake("No train leaves in these hours.", "Give a longer span.", "--hours"))
        marked |= {train.id: marked[train.id.rpartition("-")[0]] for train in base}
        railway = cycles.unroll_railway(railway, span)
        notes.append(
            f"The cycle is counted from midnight, and its trains leave from {clock(start)[:-3]} until"
            f" {clock(end)[:-3]}." + ("" if hours else " Name other hours with --hours.")
        )
    elif hours:
        problem = "Only a cycle can be written out over other hours, and this run has a horizon."
        raise InputError(Mistake(problem, "Leave it out.", "--hours"))
    trips = {t.id: replace(_trip(t, marked[t.id]), train_class=railway.class_of(t)) for t in base}
    for train in added:
        service, name = railway.services[train.service], unused(train.id, trips)
        stops = {station for station, dwell in service.dwells.items() if not dwell.optional}
        trips[name] = replace(_trip(train, stops), id=name, freight=not service.passengers)
        if format == "netzgrafik":
            trips[name] = _as_line(trips[name], service, railway)
    title = f"{railway.name}, point {point}" + (f", {date}" if date else "")
    source = Source(title, dict(railway.stations), list(trips.values()), date=date, notes=notes)
    if railway.has_lines:
        notes.append("The format does not say which line a train takes. That stands in timetables.csv.")
    # The formats know one section between two stations, so the first listed stands for all its lines.
    for link, section in railway.sections.items():
        source.sections.setdefault(link.ends, section)
    source.rulers = _rulers(railway)
    with new_files(out.parent) as draft:
        if format == "netzgrafik":
            write_netzgrafik(source, railway, list(trips)[len(base) :], draft / out.name)
        else:
            _WRITERS[format](source, draft / out.name)
    return [f"{len(base):,} existing and {len(added):,} added trains.", *source.notes]


def _as_line(trip: Trip, service: Service, railway: Railway) -> Trip:
    """With a category, and with a name that the two directions of a pair share."""
    pair = next((first for first, second in railway.pairs if second == service.id), service.id)
    name = service.tags.get("kind", pair)
    return replace(
        trip, service=name, train_class=service.tags.get("category") or service.train_class or name
    )


def _cycles_over(railway: Railway, trains: list[Train], start: int, end: int) -> range:
    span = range(start // railway.cycle, -(-end // railway.cycle))
    if (calls := len(span) * sum(len(train.calls) for train in trains)) > MAX_CALLS:
        problem = f"These hours would hold {calls:,} calls, and the limit is {MAX_CALLS:,}."
        raise InputError(Mistake(problem, "Give a shorter span.", "--hours"))
    return span


def _leaving(railway: Railway, trains: list[Train], span: range, start: int, end: int) -> list[Train]:
    """The repetitions that leave their origins in these hours, each named by its departure."""
    return [
        replace(train, id=f"{cycles.listed_id(train.id)}-{_stamp(train.departure)}")
        for train in cycles.unroll(railway, trains, span)
        if start <= train.departure < end
    ]


def _stamp(time: int) -> str:
    """Like 0615, or 061530."""
    return clock(time).removesuffix(":00").replace(":", "")


def _trip(train: Train, stops: set[str]) -> Trip:
    calls = [Call(s, d if a is None else a, a if d is None else d) for s, a, d in train.calls]
    between = (station in stops or arrival != departure for station, arrival, departure in calls[1:-1])
    return Trip(train.id, train.service, tuple(calls), (True, *between, True))


def _rulers(railway: Railway) -> dict[str, dict[tuple[str, str], Timing]]:
    rulers: dict[str, dict[tuple[str, str], Timing]] = defaultdict(dict)
    for service in railway.services.values():
        rulers[service.train_class or "standard"].update(
            zip(service.station_pairs, service.timings, strict=True)
        )
    return rulers
