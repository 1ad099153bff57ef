"""One plan of a run, with the existing trains, in a form that other tools read."""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.gtfs.writing import write_gtfs
from pareto_rail.exchange.qetrc.writing import write_qetrc
from pareto_rail.exchange.source import Source, Trip, unused
from pareto_rail.exchange.table.writing import write_workbook
from pareto_rail.railway.network import Railway, Timing
from pareto_rail.railway.timetable import Call, Train
from pareto_rail.runs.run import Run
from pareto_rail.scenario import values
from pareto_rail.scenario.files import is_portable_name, new_files

_WRITERS = {"gtfs": write_gtfs, "qetrc": write_qetrc, "xlsx": write_workbook}


def export_plan(run: Run, point: int, format: str, out: Path) -> list[str]:
    """Write the file, and return what the planner should know about it."""
    if sys.platform == "win32" and not is_portable_name(out.name):
        raise InputError(Mistake("Windows allows no file of this name.", "Name another.", str(out)))
    model: Any = run.scenario._model
    if not hasattr(model, "trains"):
        problem = f"The {run.scenario._document.model} model's plans have no times to export."
        raise InputError(Mistake(problem, f"They stand in {model.plan_file}.", str(run.folder)))
    railway: Railway = model.railway
    base, added = model.trains(run._rows(point))
    if not base and not added:
        raise InputError(f"Point {point} has no trains. Choose another.")
    marked = _marked_stops(run.scenario._document.data.get("base") or [])
    trips = {train.id: _trip(train, marked[train.id]) for train in base}
    for train in added:
        service, name = railway.services[train.service], unused(train.id, trips)
        stops = {station for station, dwell in service.dwells.items() if not dwell.optional}
        trips[name] = replace(_trip(train, stops), id=name, freight=not service.passengers)
    source = Source(f"{railway.name}, point {point}", dict(railway.stations), list(trips.values()))
    # The formats know one section between two stations, so the first listed stands for all its lines.
    for link, section in railway.sections.items():
        source.sections.setdefault(link.ends, section)
    source.rulers = _rulers(railway)
    with new_files(out.parent) as draft:
        _WRITERS[format](source, draft / out.name)
    return [f"{len(base):,} existing and {len(added):,} added trains.", *source.notes]


def _marked_stops(rows: list[dict[str, Any]]) -> dict[str, set[str]]:
    """The stations that an imported base table marks as each train's stops."""
    stops = defaultdict(set)
    for row in rows:
        if str(row.get("stop")).casefold() in ("1", "true", "yes"):
            stops[values.name(str(row["train"]))].add(values.name(str(row["station"])))
    return stops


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
