"""From a document to a `Railway`: names joined up, times put on the grid, and every mistake reported."""

import math
from dataclasses import replace

from pareto_rail.railway.network import Link, Railway, Section, Station
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.base import read_base
from pareto_rail.scenario.railway.objectives import read_objectives
from pareto_rail.scenario.railway.resources import with_resources
from pareto_rail.scenario.railway.schema import Limited, RailwayScenario
from pareto_rail.scenario.railway.services import read_services
from pareto_rail.scenario.rounding import MAX_STEPS, Rounding, seconds
from pareto_rail.scenario.validator import Validator


def read_railway(document: Document, timed: bool) -> Railway:
    """The railway of a timetable scenario, or with `timed` false of a flow scenario, which needs no times."""
    validator = Validator(document)
    given = validator.read(RailwayScenario)
    _note_unused(given, timed, validator)
    rounding = _rounding(given, validator) if timed else None
    stations = _stations(given, validator)
    positions = _section_positions(given, stations, validator)
    sections = _sections(given, positions, stations, rounding, validator)
    railway = Railway(document.name, stations, sections, {}, ())
    if rounding:
        railway = replace(
            railway,
            start=rounding.start,
            end=rounding.end,
            step=rounding.step,
            clearance=rounding.up(given.clearance, ("clearance",)),
            base=read_base(given, railway, positions, validator),
            shift=_shift(given, rounding, validator),
        )
    railway = replace(railway, services=read_services(given, railway, positions, rounding, validator))
    railway = replace(railway, categories=read_objectives(given, railway, rounding, validator))
    if rounding:
        railway = with_resources(given, railway, rounding, validator)
    validator.finish()
    if rounding:
        rounding.report(validator)
    return railway


def _note_unused(given: RailwayScenario, timed: bool, validator: Validator) -> None:
    if not timed and (given.base or given.base_shift):
        hint = "Lower the capacities by what they use, or write `model: timetable`."
        validator.add(
            ("base" if given.base else "base_shift",), "The flow model has no existing trains.", hint
        )
    unused = (
        [("stations", "capacity"), ("sections", "capacity")]
        if timed
        else [("sections", "closed"), ("stations", "tracks")]
        + [("services", key) for key in ("window", "every", "per_hour")]
    )
    if given.fleet and not timed:
        validator.warn(("fleet",), "The flow model makes no use of `fleet`.")
    for table, key in unused:
        if found := [i for i, item in enumerate(getattr(given, table) or ()) if getattr(item, key)]:
            validator.warn((table, found[0], key), f"The {given.model} model makes no use of `{key}`.")


def _rounding(given: RailwayScenario, validator: Validator) -> Rounding:
    step = seconds(given.step)
    if step % 1:
        validator.add(
            ("step",), f"{given.step:g} minutes is not a whole number of seconds.", "Try 0.5 or 0.25."
        )
    if not given.horizon:
        validator.add(("horizon",), "'horizon' is missing.", "Add it, like `horizon: [06:00, 09:00]`.")
    start, end = given.horizon or (0, 0)
    rounding = Rounding(start, end, math.ceil(step))
    if (steps := (end - start) // rounding.step) > MAX_STEPS:
        problem = f"The horizon has {steps:,} steps, and the limit is {MAX_STEPS:,}."
        validator.add(("step",), problem, "Use a larger step or a shorter horizon.")
    if rounding.before(end) != end:
        rounding.end = rounding.before(end)
        rounding.note(("horizon",), f"{clock(end)} becomes {clock(rounding.end)}")
    return rounding


def _shift(given: RailwayScenario, rounding: Rounding, validator: Validator) -> int:
    if given.base_shift and not given.base and validator.sound(("base",)):
        validator.add(
            ("base_shift",), "There are no existing trains to shift.", "Add `base`, or remove this."
        )
    return rounding.down(given.base_shift, ("base_shift",))


def _usable(entry: Limited) -> int | None:
    # 100 x 0.29 is 28.999... in floating point.
    return None if entry.capacity is None else math.floor(round(entry.capacity * entry.availability, 6))


def _stations(given: RailwayScenario, validator: Validator) -> dict[str, Station]:
    stations: dict[str, Station] = {}
    for i, entry in enumerate(given.stations or ()):
        if entry.id in stations:
            validator.add(("stations", i, "id"), f"The station '{entry.id}' is listed twice.", "Keep one.")
        elif entry.id:
            name = entry.name or entry.id
            stations[entry.id] = Station(entry.id, name, entry.km, entry.lat, entry.lon, _usable(entry))
        if (entry.lat is None) != (entry.lon is None):
            absent = "lat" if entry.lat is None else "lon"
            validator.add(("stations", i, absent), f"'{absent}' is missing.", "Give both `lat` and `lon`.")
    return stations


def _section_positions(
    given: RailwayScenario, stations: dict[str, Station], validator: Validator
) -> dict[Link, int]:
    """Where each section stands in the document's list."""
    positions: dict[Link, int] = {}
    for i, entry in enumerate(given.sections or ()):
        link = entry.origin, entry.destination
        for key, station in zip(("from", "to"), link, strict=True):
            if station and stations and station not in stations:
                validator.unknown(("sections", i, key), "station", station, stations)
        if not all(link):
            continue
        if link[0] == link[1]:
            validator.add(("sections", i, "to"), "The section ends where it begins.", "Join two stations.")
        elif positions.setdefault(link, i) != i:
            hint = "Keep one; a parallel line needs a station of its own on it."
            validator.add(("sections", i, "to"), f"The section {link[0]} to {link[1]} is listed twice.", hint)
    return positions


def _sections(
    given: RailwayScenario,
    positions: dict[Link, int],
    stations: dict[str, Station],
    rounding: Rounding | None,
    validator: Validator,
) -> dict[Link, Section]:
    sections = {}
    for link, i in positions.items():
        entry = given.sections[i]
        opposite = given.sections[positions.get((link[1], link[0]), i)]
        if entry.single_track is False and opposite.single_track:
            problem = "The opposite direction is marked as single track, and this one as not."
            validator.add(("sections", i, "single_track"), problem, "Make the two agree.")
        single = bool(entry.single_track or opposite.single_track)
        posts = [km for end in link if end in stations and (km := stations[end].km) is not None]
        km = round(abs(posts[0] - posts[1]), 6) if entry.km is None and len(posts) == 2 else entry.km
        section = Section(*link, single_track=single, km=km, capacity=_usable(entry))
        if rounding:
            if entry.run is None:
                validator.add(
                    ("sections", i, "run"), "'run' is missing.", "Give the running time in minutes."
                )
            closed = tuple(sorted({*entry.closed, *(opposite.closed if single else ())}))
            section = replace(section, headway=_headway(given, i, rounding, validator), closed=closed)
        sections[link] = section
    return sections


def _headway(given: RailwayScenario, position: int, rounding: Rounding, validator: Validator) -> int:
    own = ("sections", position, "headway")
    if headway := given.sections[position].headway:
        return rounding.up(headway, own)
    if not given.headway and validator.sound(own):
        validator.add(("headway",), "'headway' is missing.", "Add it in minutes, here or on every section.")
    return rounding.up(given.headway or 0, ("headway",))
