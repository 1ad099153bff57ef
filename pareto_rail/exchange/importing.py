"""From a real timetable to a scenario that asks how many more trains fit."""

import datetime as dt
import zipfile
from dataclasses import replace
from os import PathLike
from pathlib import Path

from pareto_rail.errors import InputError
from pareto_rail.exchange import tuning
from pareto_rail.exchange.draft import minutes, moments, write_base, write_scenario
from pareto_rail.exchange.gtfs.reading import read_gtfs
from pareto_rail.exchange.headways import fit_headway, raise_where_studied
from pareto_rail.exchange.imported import Imported
from pareto_rail.exchange.joining import join_blocks, merge_copies
from pareto_rail.exchange.layout import lay_out
from pareto_rail.exchange.narrowing import Choices, both_ways, narrow
from pareto_rail.exchange.netzgrafik.importing import import_netzgrafik
from pareto_rail.exchange.netzgrafik.reading import is_netzgrafik
from pareto_rail.exchange.posts import place_posts, shorten_names
from pareto_rail.exchange.qetrc.reading import read_qetrc
from pareto_rail.exchange.question import ask, offer
from pareto_rail.exchange.running import RunningTimes
from pareto_rail.exchange.single_track import find_single_track, mark_all_single
from pareto_rail.exchange.source import NEAR, Route, Source, Trip, in_bulk
from pareto_rail.exchange.stretches import listed
from pareto_rail.exchange.table.reading import read_timetable
from pareto_rail.railway.fit import fit_of
from pareto_rail.railway.network import Railway, Section
from pareto_rail.railway.timetable import Link, Train
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import new_files
from pareto_rail.scenario.railway.reading import read_railway
from pareto_rail.scenario.railway.schema import MAX_ITEMS
from pareto_rail.scenario.records import MAX_ROWS
from pareto_rail.scenario.times import DAY
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.words import Words


def kind_of(path: Path) -> str:
    """`gtfs`, `netzgrafik`, `qetrc` or `table`."""
    suffix = path.suffix.lower()
    if path.is_dir() or suffix == ".zip" or (not suffix and zipfile.is_zipfile(path)):
        return "gtfs"
    if suffix == ".json" and is_netzgrafik(path):
        return "netzgrafik"
    return "qetrc" if suffix in (".json", ".pyetgr") else "table"


@in_bulk()
def import_file(path: str | PathLike[str], out: str | PathLike[str], date: dt.date | None = None) -> Imported:
    """Import a GTFS feed, a qETRC file, a Netzgrafik or a table. A feed's date defaults to its busiest."""
    path, out = Path(path), Path(out)
    if (kind := kind_of(path)) == "netzgrafik":
        return import_netzgrafik(path, out)
    if kind == "gtfs":
        return write_import(read_gtfs(path, date), out)
    return write_import((read_qetrc if kind == "qetrc" else read_timetable)(path), out)


def write_import(source: Source, out: Path, choices: Choices | None = None) -> Imported:
    """Find the trains, the railway and the question in a timetable, and write them. It changes the source."""
    choices = choices or Choices()
    times = _find_trains(source, choices)
    headway = fit_headway(source)
    clearance, doubtful = find_single_track(source)
    offers = offer(source, times, choices)
    headway = raise_where_studied(source, headway, offers.sections)
    source.assumptions.insert(0, headway.assumption)
    rules = Railway(
        source.name,
        source.stations,
        _lines(source, headway.seconds),
        {},
        (),
        step=times.step,
        clearance=clearance,
        buffer=tuning.BUFFER,
    )
    question = ask(source, rules, offers, times, choices)
    if choices.single_track:
        mark_all_single(source)
    studied = question.offers.sections
    _note_assumptions(source, times, sorted(doubtful, key=lambda chain: studied.isdisjoint(both_ways(chain))))
    source.notes += [str(warning) for warning in dict.fromkeys(source.warnings)]
    base = question.existing
    settings = [
        ("name", source.name, ""),
        ("model", "timetable", ""),
        ("cycle", minutes(choices.cycle), "the timetable repeats")
        if choices.cycle
        else ("horizon", moments(question.hours), "" if choices.hours else "busy hours of the day"),
        ("step", minutes(times.step), ""),
        ("headway", minutes(headway.seconds), "assumed"),
        ("buffer", minutes(tuning.BUFFER), "what added trains keep beyond the rules, for small delays"),
        ("clearance", minutes(clearance), "on single track; assumed"),
        ("crossing_wait", minutes(tuning.LONGEST_DWELL), "how long a train may wait for a single track"),
        ("objectives", {"by": "kind"}, "trains added in both directions, by the tag `kind` of the services"),
        *([("base", "base.csv", "the existing trains, which stay")] if base else []),
        ("sweep", {"time_limit": tuning.TIME_LIMIT}, "seconds; raise it for a fuller front"),
    ]
    with new_files(out) as draft:
        write_scenario(draft, source, settings, question.offers.chosen, question.offers.spares, times)
        railway = read_railway(read_document(draft, {"base": None} if base else ()), timed=True)
        if base:
            write_base(draft / "base.csv", base)
    counts = len(base), len(source.stations), len(railway.sections)
    return Imported(out / "scenario.yaml", *counts, source.notes, source.assumptions, _fit(railway, base))


def _find_trains(source: Source, choices: Choices) -> RunningTimes:
    """Leave in the source the track to study, and every train on it: once, and timed at each station."""
    longest = max(trip.end - trip.start for trip in source.trips)
    until = max(DAY + longest + tuning.SPARE_TIME + NEAR, choices.hours[1] if choices.hours else 0) + NEAR
    source.neighbours = [trip for trip in source.neighbours if trip.start < until]
    if not source.sections:
        lay_out(source)
    join_blocks(source)
    times = RunningTimes(source)
    source.trips = [times.filled(trip) for trip in source.trips]
    source.neighbours = [times.filled(trip) for trip in source.neighbours]
    merge_copies(source)
    narrow(source, choices)
    _check_size(source)
    place_posts(source)
    if not source.complete:
        shorten_names(source)
    return times


def _check_size(source: Source) -> None:
    calls = sum(len(trip.calls) for trip in source.trips)
    for count, limit, what in ((len(source.sections), MAX_ITEMS, "sections"), (calls, MAX_ROWS, "calls")):
        if count >= limit:
            raise InputError(f"That makes {count:,} {what}, and the limit is {limit:,}. Narrow the import.")


def _lines(source: Source, headway: int) -> dict[Link, Section]:
    sections = {
        Link(*ends): replace(section, headway=section.headway or headway)
        for ends, section in source.sections.items()
    }
    return sections | {
        Link(*ends, line): sections[Link(*ends)]
        for ends, lines in source.parallel_lines.items()
        for line in lines
    }


def _note_assumptions(source: Source, times: RunningTimes, doubtful: list[Route]) -> None:
    said = []
    single = [section.single_track for section in source.sections.values()]
    if not all(single):
        which = "Every other section" if any(single) or source.parallel_lines else "Every section"
        said.append(f"{which} is double track. Mark any that is single track.")
        if doubtful:
            names = listed([source.name_of(chain[0], chain[-1]) for chain in doubtful])
            said.append(
                f"These may be single track, as trains never meet there, but that could be chance: {names}."
            )
    stations = "Stations" if all(station.loop for station in source.stations.values()) else "Other stations"
    said.append(f"{stations} have tracks enough for every train that halts or is overtaken.")
    if any(trip.estimated for trip in source.trips):
        said.append(
            "A train that skips stations runs over the sections of those that call there. Its passing times"
            " are spread evenly over its run, and then moved to keep clear of other trains."
        )
    if not all(trip.exact for trip in source.trips):
        said.append(
            "Trains that the file gives only by their interval leave exactly at that interval. Where such"
            " routes share track, their conflicts are not real, and are taken as no evidence."
        )
    derived = "Running times of classes without a ruler" if source.rulers else "Running times"
    said += [
        "The track carries no train but those of the file, and no maintenance but the stated closures.",
        f"{derived} are the timetable's medians. A start or a stop adds {times.supplement} seconds.",
    ]
    source.assumptions += said


def _fit(railway: Railway, base: list[Trip]) -> str:
    if sum(len(trip.calls) for trip in base) > tuning.MOST_CHECKED_CALLS:
        return "The existing trains are too many to check now. `pareto-rail check` says how well they fit."
    trains = tuple(Train(trip.id, trip.service, trip.calls, lines=trip.lines) for trip in base)
    classes = {trip.id: trip.service for trip in base}
    return fit_statement(Words(), fit_of(replace(railway, base=trains, base_classes=classes)))
