"""From a document to a `Railway`: names joined up, times put on the grid, and every mistake reported."""

import math
from dataclasses import replace

from pareto_rail.railway.network import Link, Railway, Section, Station
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.base import read_base
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.grid import MAX_STEPS, Grid, seconds
from pareto_rail.scenario.objectives import read_objectives
from pareto_rail.scenario.resources import with_resources
from pareto_rail.scenario.review import Review
from pareto_rail.scenario.schema import Limited, RailwayScenario
from pareto_rail.scenario.services import read_services


def read_railway(document: Document, timed: bool) -> Railway:
    """The railway of a timetable scenario, or with `timed` false of a flow scenario, which needs no times."""
    review = Review(document)
    given = review.read(RailwayScenario)
    _note_unused(given, timed, review)
    grid = _grid(given, review) if timed else None
    stations = _stations(given, review)
    positions = _section_positions(given, stations, review)
    sections = _sections(given, positions, stations, grid, review)
    railway = Railway(document.name, stations, sections, {}, ())
    if grid:
        railway = replace(
            railway,
            start=grid.start,
            end=grid.end,
            step=grid.step,
            clearance=grid.up(given.clearance, ("clearance",)),
            base=read_base(given, railway, positions, review),
            shift=_shift(given, grid, review),
        )
    railway = replace(railway, services=read_services(given, railway, positions, grid, review))
    railway = replace(railway, categories=read_objectives(given, railway, grid, review))
    if grid:
        railway = with_resources(given, railway, grid, review)
    review.finish()
    if grid:
        grid.report(review)
    return railway


def _note_unused(given: RailwayScenario, timed: bool, review: Review) -> None:
    if not timed and (given.base or given.base_shift):
        cure = "Lower the capacities by what they use, or write `model: timetable`."
        review.add(("base" if given.base else "base_shift",), "The flow model has no existing trains.", cure)
    unused = (
        [("stations", "capacity"), ("sections", "capacity")]
        if timed
        else [("sections", "closed"), ("stations", "tracks")]
        + [("services", key) for key in ("window", "every", "per_hour")]
    )
    if given.fleet and not timed:
        review.warn(("fleet",), "The flow model makes no use of `fleet`.")
    for table, key in unused:
        if found := [i for i, item in enumerate(getattr(given, table) or ()) if getattr(item, key)]:
            review.warn((table, found[0], key), f"The {given.model} model makes no use of `{key}`.")


def _grid(given: RailwayScenario, review: Review) -> Grid:
    step = seconds(given.step)
    if step % 1:
        review.add(("step",), f"{given.step:g} minutes is not a whole number of seconds.", "Try 0.5 or 0.25.")
    if not given.horizon:
        review.add(("horizon",), "'horizon' is missing.", "Add it, like `horizon: [06:00, 09:00]`.")
    start, end = given.horizon or (0, 0)
    grid = Grid(start, end, math.ceil(step))
    if (steps := (end - start) // grid.step) > MAX_STEPS:
        problem = f"The horizon has {steps:,} steps, and the limit is {MAX_STEPS:,}."
        review.add(("step",), problem, "Use a larger step or a shorter horizon.")
    if grid.before(end) != end:
        grid.end = grid.before(end)
        grid.note(("horizon",), f"{clock(end)} becomes {clock(grid.end)}")
    return grid


def _shift(given: RailwayScenario, grid: Grid, review: Review) -> int:
    if given.base_shift and not given.base and review.sound(("base",)):
        review.add(("base_shift",), "There are no existing trains to shift.", "Add `base`, or remove this.")
    return grid.down(given.base_shift, ("base_shift",))


def _usable(entry: Limited) -> int | None:
    # 100 x 0.29 is 28.999... in floating point.
    return None if entry.capacity is None else math.floor(round(entry.capacity * entry.availability, 6))


def _stations(given: RailwayScenario, review: Review) -> dict[str, Station]:
    stations: dict[str, Station] = {}
    for i, entry in enumerate(given.stations or ()):
        if entry.id in stations:
            review.add(("stations", i, "id"), f"The station '{entry.id}' is listed twice.", "Keep one.")
        elif entry.id:
            name = entry.name or entry.id
            stations[entry.id] = Station(entry.id, name, entry.km, entry.lat, entry.lon, _usable(entry))
        if (entry.lat is None) != (entry.lon is None):
            absent = "lat" if entry.lat is None else "lon"
            review.add(("stations", i, absent), f"'{absent}' is missing.", "Give both `lat` and `lon`.")
    return stations


def _section_positions(
    given: RailwayScenario, stations: dict[str, Station], review: Review
) -> dict[Link, int]:
    """Where each section stands in the document's list."""
    positions: dict[Link, int] = {}
    for i, entry in enumerate(given.sections or ()):
        link = entry.origin, entry.destination
        for key, station in zip(("from", "to"), link, strict=True):
            if station and stations and station not in stations:
                review.unknown(("sections", i, key), "station", station, stations)
        if not all(link):
            continue
        if link[0] == link[1]:
            review.add(("sections", i, "to"), "The section ends where it begins.", "Join two stations.")
        elif positions.setdefault(link, i) != i:
            cure = "Keep one; a parallel line needs a station of its own on it."
            review.add(("sections", i, "to"), f"The section {link[0]} to {link[1]} is listed twice.", cure)
    return positions


def _sections(
    given: RailwayScenario,
    positions: dict[Link, int],
    stations: dict[str, Station],
    grid: Grid | None,
    review: Review,
) -> dict[Link, Section]:
    sections = {}
    for link, i in positions.items():
        entry = given.sections[i]
        opposite = given.sections[positions.get((link[1], link[0]), i)]
        if entry.single_track is False and opposite.single_track:
            problem = "The opposite direction is marked as single track, and this one as not."
            review.add(("sections", i, "single_track"), problem, "Make the two agree.")
        single = bool(entry.single_track or opposite.single_track)
        posts = [km for end in link if end in stations and (km := stations[end].km) is not None]
        km = round(abs(posts[0] - posts[1]), 6) if entry.km is None and len(posts) == 2 else entry.km
        section = Section(*link, single_track=single, km=km, capacity=_usable(entry))
        if grid:
            if entry.run is None:
                review.add(("sections", i, "run"), "'run' is missing.", "Give the running time in minutes.")
            closed = tuple(sorted({*entry.closed, *(opposite.closed if single else ())}))
            section = replace(section, headway=_headway(given, i, grid, review), closed=closed)
        sections[link] = section
    return sections


def _headway(given: RailwayScenario, position: int, grid: Grid, review: Review) -> int:
    own = ("sections", position, "headway")
    if headway := given.sections[position].headway:
        return grid.up(headway, own)
    if not given.headway and review.sound(own):
        review.add(("headway",), "'headway' is missing.", "Add it in minutes, here or on every section.")
    return grid.up(given.headway or 0, ("headway",))
