"""From a document to a `Railway`: names joined up, times put on the grid, and every mistake reported."""

from dataclasses import replace

from pareto_rail.railway.network import LineType, Railway, Station
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.base import with_base
from pareto_rail.scenario.railway.delays import read_delays
from pareto_rail.scenario.railway.horizon import read_horizon
from pareto_rail.scenario.railway.objectives import read_objectives
from pareto_rail.scenario.railway.options import buffer_levels, check_options
from pareto_rail.scenario.railway.regularity import with_regular_service
from pareto_rail.scenario.railway.resources import with_resources
from pareto_rail.scenario.railway.schema import RailwayScenario
from pareto_rail.scenario.railway.sections import (
    read_sections,
    section_positions,
    usable_capacity,
    warn_of_unknown_classes,
)
from pareto_rail.scenario.railway.services import read_services
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator

_FLOW_KEYS = {"stations": ["capacity"], "sections": ["capacity"]}
_TIMETABLE_KEYS = {
    "sections": ["closed", "headways"],
    "stations": ["tracks"],
    "services": ["window", "every", "per_hour", "frequencies", "pair"],
}


def read_railway(document: Document, timed: bool) -> Railway:
    """The railway of a timetable scenario, or with `timed` false of a flow scenario, which needs no times.

    No option is built on it, and it has the least of the buffer levels.
    """
    validator = Validator(document)
    given = validator.read(RailwayScenario)
    _note_unused(given, timed, validator)
    rounding = read_horizon(given, validator) if timed else None
    stations = _stations(given, validator)
    positions = section_positions(given, stations, validator)
    railway = Railway(
        document.name, stations, read_sections(given, positions, stations, rounding, validator), {}, ()
    )
    if rounding:
        railway = replace(
            railway,
            start=rounding.start,
            end=rounding.end,
            step=rounding.step,
            cycle=rounding.cycle,
            clearance=rounding.up(given.clearance, ("clearance",)),
            buffer=buffer_levels(given, rounding)[0],
            line_type=LineType(given.line_type),
        )
        railway = with_base(given, railway, positions, validator)
        railway = replace(railway, shift=_shift(given, rounding, validator))
        railway = replace(railway, lateness_charge=_lateness_charge(given, validator))
    railway = replace(railway, services=read_services(given, railway, positions, rounding, validator))
    railway = replace(railway, categories=read_objectives(given, railway, rounding, validator))
    if rounding:
        railway = with_resources(given, railway, rounding, validator)
        railway = with_regular_service(given, railway, rounding, validator)
        railway = replace(railway, delays=read_delays(given.delays, railway, validator))
        warn_of_unknown_classes(given, railway, validator)
    check_options(given, railway, validator)
    validator.finish()
    if rounding:
        rounding.report(validator)
    return railway


def _note_unused(given: RailwayScenario, timed: bool, validator: Validator) -> None:
    if not timed and (given.base or given.base_shift):
        key = "base" if given.base else "base_shift"
        hint = "Lower the capacities by what they use, or write `model: timetable`."
        validator.add((key,), "The flow model has no existing trains.", hint)
    for key in () if timed else ("fleet", "cycle", "headways", "buffer", "delays", "lateness_charge"):
        if getattr(given, key):
            validator.warn((key,), f"The flow model makes no use of `{key}`.")
    for table, keys in (_FLOW_KEYS if timed else _TIMETABLE_KEYS).items():
        for key in keys:
            if found := [i for i, item in enumerate(getattr(given, table) or ()) if getattr(item, key)]:
                validator.warn((table, found[0], key), f"The {given.model} model makes no use of `{key}`.")


def _lateness_charge(given: RailwayScenario, validator: Validator) -> float:
    if given.lateness_charge and (given.cycle or given.base_shift):
        problem = "Lateness cannot be charged in a cycle, or where existing trains may move."
        validator.add(("lateness_charge",), problem, "Remove one.")
    return given.lateness_charge


def _shift(given: RailwayScenario, rounding: Rounding, validator: Validator) -> int:
    if given.base_shift and not given.base and validator.sound(("base",)):
        validator.add(
            ("base_shift",), "There are no existing trains to shift.", "Add `base`, or remove this."
        )
    return rounding.down(given.base_shift, ("base_shift",))


def _stations(given: RailwayScenario, validator: Validator) -> dict[str, Station]:
    stations: dict[str, Station] = {}
    for i, entry in enumerate(given.stations or ()):
        if entry.id in stations:
            validator.add(("stations", i, "id"), f"The station '{entry.id}' is listed twice.", "Keep one.")
        elif entry.id:
            name, capacity = entry.name or entry.id, usable_capacity(entry)
            stations[entry.id] = Station(entry.id, name, entry.km, entry.lat, entry.lon, capacity)
        if (entry.lat is None) != (entry.lon is None):
            absent = "lat" if entry.lat is None else "lon"
            validator.add(("stations", i, absent), f"'{absent}' is missing.", "Give both `lat` and `lon`.")
    return stations
