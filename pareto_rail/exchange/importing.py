"""From a real timetable to a scenario that asks how many more trains fit."""

import datetime as dt
import zipfile
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

from pareto_rail.errors import InputError
from pareto_rail.exchange.candidates import LONGEST_JOURNEY, propose
from pareto_rail.exchange.draft import minutes, moments, write_base, write_scenario
from pareto_rail.exchange.gtfs.reading import read_gtfs
from pareto_rail.exchange.layout import lay_out
from pareto_rail.exchange.narrowing import Choices, narrow
from pareto_rail.exchange.qetrc.reading import read_qetrc
from pareto_rail.exchange.running import RunningTimes
from pareto_rail.exchange.source import Source, Trip, in_bulk, unused
from pareto_rail.exchange.study import CLEARANCE, Study
from pareto_rail.exchange.table.reading import read_timetable
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import new_files
from pareto_rail.scenario.railway.reading import read_railway
from pareto_rail.scenario.railway.schema import MAX_ITEMS
from pareto_rail.scenario.records import MAX_ROWS

TIME_LIMIT = 25


@dataclass(frozen=True)
class Imported:
    """What an import wrote. As text, it is the report to show the planner."""

    scenario: Path
    trains: int
    stations: int
    sections: int
    notes: list[str]
    assumptions: list[str]

    def __str__(self) -> str:
        counts = f"{self.trains:,} trains, {self.stations:,} stations and {self.sections:,} sections"
        assumed = ["Please confirm these assumptions:", *(f"  - {line}" for line in self.assumptions)]
        return "\n".join([f"Wrote {self.scenario}: {counts}.", *self.notes, *assumed])


@in_bulk()
def import_file(path: str | PathLike[str], out: str | PathLike[str], date: dt.date | None = None) -> Imported:
    """Import a GTFS feed, a qETRC file or a table, whichever it is. A feed's date defaults to its busiest."""
    path = Path(path)
    suffix = path.suffix.lower()
    if path.is_dir() or suffix == ".zip" or (not suffix and zipfile.is_zipfile(path)):
        return write_import(read_gtfs(path, date), Path(out))
    return write_import((read_qetrc if suffix in (".json", ".pyetgr") else read_timetable)(path), Path(out))


def write_import(source: Source, out: Path, choices: Choices | None = None) -> Imported:
    choices = choices or Choices()
    if source.complete:  # an exported plan already holds the trains of other days that it needs
        source.neighbours = []
    if not source.sections:
        lay_out(source)
    times = RunningTimes(source)
    source.trips = [times.filled(trip) for trip in source.trips]
    source.neighbours = [times.filled(trip) for trip in source.neighbours]
    narrow(source, choices)
    _check_size(source)
    _place_posts(source)

    longest = min(LONGEST_JOURNEY, (choices.hours[1] - choices.hours[0]) * 3 // 4) if choices.hours else None
    services, spares = propose(source, times, longest or LONGEST_JOURNEY)
    study = Study(source, services, times.step)
    horizon = choices.hours or study.busy_hours()
    if (journey := max(map(study.journey, services))) > horizon[1] - horizon[0]:
        raise InputError(
            f"--hours is too short for a train to run. Give at least {minutes(journey):g} minutes."
        )
    trips = _with_neighbours(source, (horizon[0] - study.headway, horizon[1] + study.headway))
    single = any(section.single_track for section in source.sections.values())
    source.notes += [str(warning) for warning in dict.fromkeys(source.warnings)]
    source.assumptions[:0] = _assumptions(source, study, times, single)
    if crowded := sorted({service.tags["kind"] for service in services} - study.kinds_with_room(horizon)):
        source.notes.append(f"In these hours and at this headway no path is free for: {', '.join(crowded)}.")
    settings = [
        ("name", source.name, ""),
        ("model", "timetable", ""),
        ("horizon", moments(horizon), "" if choices.hours else "the busiest hours that still have room"),
        ("step", minutes(times.step), ""),
        ("headway", minutes(study.headway), "assumed"),
        *([("clearance", minutes(CLEARANCE), "assumed")] if single else []),
        ("objectives", {"by": "kind"}, "trains added, by the tag `kind` of the services below"),
        ("base", "base.csv", "the existing trains, which stay"),
        ("sweep", {"time_limit": TIME_LIMIT}, "seconds; raise it for a fuller front"),
    ]
    with new_files(out) as draft:
        write_scenario(draft, source, settings, services, spares, times)
        read_railway(read_document(draft, {"base": None}), timed=True)
        write_base(draft / "base.csv", trips)
    counts = len(trips), len(source.stations), len(source.sections)
    return Imported(out / "scenario.yaml", *counts, source.notes, source.assumptions)


def _check_size(source: Source) -> None:
    calls = sum(len(trip.calls) for trip in source.trips)
    for count, limit, what in ((len(source.sections), MAX_ITEMS, "sections"), (calls, MAX_ROWS, "calls")):
        if count >= limit:
            raise InputError(f"That makes {count:,} {what}, and the limit is {limit:,}. Narrow the import.")


def _place_posts(source: Source) -> None:
    """List the stations line by line. On a network that is one plain line, give them kilometre posts."""
    if any(station.km is not None for station in source.stations.values()):
        return
    routes = sorted(dict.fromkeys(trip.route for trip in source.trips), key=lambda route: -len(set(route)))
    onward: dict[str, dict[str, float | None]] = defaultdict(dict)
    for (here, there), section in source.sections.items():
        onward[here][there] = onward[there][here] = section.km
    line = [min(onward, key=lambda station: (len(onward[station]), station not in routes[0][:2]))]
    while len(ahead := onward[line[-1]].keys() - set(line[-2:])) == 1 and len(line) < len(onward):
        line += ahead
    plain = len(set(line)) == len(onward) == sum(map(len, onward.values())) / 2 + 1
    order = line if plain else [*(station for route in routes for station in route), *source.stations]
    source.stations = {id: source.stations[id] for id in order}
    if plain and all(section.km for section in source.sections.values()):
        km = 0.0
        source.stations[line[0]] = replace(source.stations[line[0]], km=km)
        for here, there in pairwise(line):
            km = round(km + (onward[here][there] or 0), 3)
            source.stations[there] = replace(source.stations[there], km=km)


def _with_neighbours(source: Source, span: tuple[int, int]) -> list[Trip]:
    """The day's trains, and other days' that run in the span. A daily train is written once if it can be."""
    trips = {trip.id: trip for trip in source.trips}
    visiting = [trip for trip in source.neighbours if trip.runs_in(span)]
    for trip in visiting:
        stands_in = source.daily and trip.id in trips and not trips[trip.id].runs_in(span)
        name = trip.id if stands_in else unused(trip.id, trips)
        trips[name] = replace(trip, id=name)
    source.tally(
        "Trains timed from the day before or after, as they run in the horizon", (t.id for t in visiting)
    )
    overrun = max((t.end for t in source.neighbours if t.start < 0 and not t.runs_in(span)), default=0)
    if overrun > 0 or visiting:
        early = f"before {moments([overrun])[0]} or " if overrun > 0 and not visiting else ""
        hours = "other hours" if visiting else f"hours {early}after midnight"
        source.notes.append(
            f"To study {hours}, import again with --hours: trains run over from one day to the next."
        )
    return list(trips.values())


def _assumptions(source: Source, study: Study, times: RunningTimes, single: bool) -> list[str]:
    derived = "Running times of classes without a ruler" if source.rulers else "Running times"
    tracks = (
        f"On single track a train enters {minutes(CLEARANCE):g} minute after an opposing one has left."
        if single
        else "Every section is double track. Mark others with single_track, or import with --single-track."
    )
    if not single and study.looks_single():
        tracks += " Opposing trains never meet between stations here, which suggests single track."
    return [
        f"The headway is {minutes(study.headway):g} minutes everywhere. The file does not give one.",
        tracks,
        "Stations have tracks enough for every train that halts or is overtaken.",
        "Every gap in the timetable is free: no other train, and no maintenance but that under `closed`.",
        f"{derived} are the timetable's medians. A start or a stop adds {times.supplement} seconds.",
    ]
