"""A scenario's services, checked against its network and its horizon."""

from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from pareto_rail.errors import did_you_mean
from pareto_rail.railway.network import Dwell, Railway, Service, Timing
from pareto_rail.railway.timetable import Link, StationPair, clock
from pareto_rail.scenario.railway.horizon import read_span
from pareto_rail.scenario.railway.schema import RailwayScenario, ServiceEntry
from pareto_rail.scenario.railway.sections import no_line, no_section
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

_FREIGHT = {"freight", "goods"}
T = TypeVar("T")


def look_up(values: Mapping[str, T], name: str) -> T | None:
    """Classes and tags may be named in a table's header, where letter case means nothing."""
    alike = (value for key, value in values.items() if key.casefold() == name.casefold())
    return values[name] if name in values else next(alike, None)


def read_services(
    given: RailwayScenario,
    railway: Railway,
    positions: dict[Link, int],
    rounding: Rounding | None,
    validator: Validator,
) -> dict[str, Service]:
    services: dict[str, Service] = {}
    no_loop = {station.id for station in given.stations or () if station.loop is False}
    for i, entry in enumerate(given.services or ()):
        key = ("services", i)
        if entry.id in services:
            validator.add((*key, "id"), f"The service '{entry.id}' is listed twice.", "Give each its own id.")
        if entry.max is not None and entry.min > entry.max:
            validator.add(
                (*key, "min"), f"{entry.min} is more than `max`, {entry.max}.", "Change one of them."
            )
        labels = {label.casefold() for label in (entry.train_class, *entry.tags.values())}
        service = Service(
            entry.id,
            tuple(entry.route or ()),
            minimum=entry.min,
            maximum=entry.max,
            value=entry.value,
            train_class=entry.train_class,
            tags=entry.tags,
            passengers=labels.isdisjoint(_FREIGHT) if entry.passengers is None else entry.passengers,
        )
        if routed := _check_route(service, key, railway, validator):
            service = replace(service, lines=_lines(entry, (*key, "line"), railway, validator))
        service = replace(service, dwells=_dwells(entry, key, rounding or Rounding(step=1), validator))
        if routed and rounding:
            timings = [
                _timing(given, positions[link], service, key, rounding, validator) for link in service.links
            ]
            service = replace(
                service, timings=tuple(timings), window=_window(entry, key, rounding, validator)
            )
            if given.crossing_wait:
                longest = max(rounding.down(given.crossing_wait, ("crossing_wait",)), rounding.step)
                service = with_crossing_waits(service, railway, longest, no_loop)
            _check_reversals(service, key, railway, validator)
            _check_fit(service, key, rounding, validator)
        elif routed:
            _check_bounded(service, key, railway, validator)
        if entry.id:
            services.setdefault(entry.id, service)
    return services


def with_crossing_waits(service: Service, railway: Railway, longest: int, no_loop: Container[str]) -> Service:
    """The service, free to wait for opposing trains wherever it enters or leaves a single track."""
    dwells = dict(service.dwells)
    for inward, onward in pairwise(service.links):
        if not (railway.sections[inward].single_track or railway.sections[onward].single_track):
            continue
        dwell = dwells.get(onward.origin, Dwell(railway.step, longest, optional=True))
        if onward == inward.reverse:
            least = max(dwell.shortest, railway.clearance + railway.buffer)
            dwells[onward.origin] = Dwell(least, max(dwell.longest, longest, least))
        elif onward.origin not in no_loop:
            dwells[onward.origin] = replace(dwell, longest=max(dwell.longest, longest))
    return replace(service, dwells=dwells)


def _check_route(service: Service, key: Key, railway: Railway, validator: Validator) -> bool:
    if not (railway.stations and railway.sections and service.route):
        return False
    for i, station in enumerate(service.route):
        if station not in railway.stations:
            validator.unknown((*key, "route", i), "station", station, railway.stations)
    used: set[StationPair] = set()
    for i, (here, there) in enumerate(pairwise(service.route), 1):
        if (here, there) in used:
            problem = f"The route runs from {here} to {there} twice."
            validator.add((*key, "route", i), problem, "Split it into two services.")
        elif not railway.lines_between(here, there) and {here, there} <= railway.stations.keys():
            validator.add((*key, "route", i), *no_section(here, there, railway))
        used.add((here, there))
    return (
        all(railway.lines_between(*ends) for ends in used) and set(service.route) <= railway.stations.keys()
    )


def _lines(entry: ServiceEntry, key: Key, railway: Railway, validator: Validator) -> tuple[str, ...]:
    """The line that the service takes on each section (rule 10)."""
    hops = {f"{here}-{there}": (here, there) for here, there in pairwise(entry.route)}
    wanted: dict[StationPair, str] = {}
    if isinstance(entry.line, dict):
        for name, line in entry.line.items():
            if (ends := look_up(hops, name)) is None:
                validator.add((*key, name), f"The route has no section '{name}'.", did_you_mean(name, hops))
            elif line not in railway.lines_between(*ends):
                validator.add((*key, name), *no_line(*ends, line, railway))
            else:
                wanted[ends] = line
    elif entry.line:
        wanted = {
            ends: entry.line for ends in pairwise(entry.route) if entry.line in railway.lines_between(*ends)
        }
        names = sorted({link.line for link in railway.sections} - {""})
        if entry.line not in names:
            hint = did_you_mean(entry.line, names) or "Give the sections a `line`, or remove this."
            validator.add(key, f"No section has the line '{entry.line}'.", hint)
    lines = tuple(wanted.get(ends, railway.lines_between(*ends)[0]) for ends in pairwise(entry.route))
    return lines if any(lines) else ()


def _dwells(entry: ServiceEntry, key: Key, rounding: Rounding, validator: Validator) -> dict[str, Dwell]:
    if not entry.route:
        return {}
    between = {station: station for station in entry.route[1:-1]}
    dwells = {}
    for kind, halts in (("stops", entry.stops), ("may_wait", entry.may_wait)):
        for name, (shortest, longest) in halts.items():
            place = (*key, kind, name)
            station = None if name in entry.route and name not in between else look_up(between, name)
            if station is None and name in entry.route:
                validator.add(place, f"{name} is an end of the route, where every train halts.", "Remove it.")
            elif station is None:
                hint = did_you_mean(name, between) or "Remove it, or add it to the route."
                validator.add(place, f"The route does not pass '{name}'.", hint)
            elif station in dwells:
                validator.add(place, f"{name} is in both `stops` and `may_wait`.", "Keep one of them.")
            elif kind == "stops":
                dwells[station] = Dwell(*rounding.inward(shortest, longest, place))
            elif longest:
                low, high = (max(time, rounding.step) for time in rounding.inward(shortest, longest, place))
                dwells[station] = Dwell(low, high, optional=True)
    return dwells


def _timing(
    given: RailwayScenario,
    position: int,
    service: Service,
    key: Key,
    rounding: Rounding,
    validator: Validator,
) -> Timing:
    section = given.sections[position]
    times = []
    for part in ("run", "start", "stop"):
        place: Key = ("sections", position, part)
        if isinstance(time := getattr(section, part), dict):
            classes, place = time, (*place, service.train_class)
            if (time := look_up(classes, service.train_class)) is None:
                here, there = section.origin, section.destination
                which = f"not for '{service.train_class}'" if service.train_class else "this service has none"
                problem = f"The section {here} to {there} gives `{part}` by class, and {which}."
                validator.add((*key, "class"), problem, did_you_mean(service.train_class, classes))
        times.append(rounding.up(time or 0, place))
    return Timing(*times)


def _window(
    entry: ServiceEntry, key: Key, rounding: Rounding, validator: Validator
) -> tuple[int, int] | None:
    if not entry.window:
        return None
    given = read_span(entry.window, (*key, "window"), rounding, validator)
    first, last = rounding.after(given[0]), rounding.before(given[1])
    if (first, last) != given:
        rounding.note((*key, "window"), f"it becomes {clock(first)} to {clock(last)}")
    if not rounding.cycle:
        return max(first, rounding.start), min(last, rounding.end)
    if first > last:
        validator.add((*key, "window"), "The window holds no time on the grid.", "Widen it.")
    if last - first >= rounding.cycle - rounding.step:
        return None
    return first % rounding.cycle, first % rounding.cycle + last - first


def _check_reversals(service: Service, key: Key, railway: Railway, validator: Validator) -> None:
    """A single track is held against all opposing trains, even the same one returning."""
    time, left = 0, dict[Link, int]()
    stops = {station: dwell.shortest for station, dwell in service.dwells.items() if not dwell.optional}
    for link, timing in zip(service.links, service.timings, strict=True):
        here, there = link.ends
        time += stops.get(here, 0)
        free = left[link.reverse] + railway.clearance + railway.buffer if link.reverse in left else 0
        if railway.sections[link].single_track and time < free:
            problem = f"It turns back at {here} onto a single track before its own clearance has passed."
            validator.add((*key, "stops", here), problem, f"Let it stop {(free - time) / 60:g} min longer.")
        time += timing.run + (timing.start if here in stops else 0) + (timing.stop if there in stops else 0)
        left[link] = time


def quickest_journey(service: Service) -> int:
    """Seconds from origin to terminus, with the shortest dwells and no waiting."""
    journey = service.timings[0].start + sum(t.run for t in service.timings) + service.timings[-1].stop
    for station, inward, onward in zip(service.route[1:], service.timings, service.timings[1:], strict=False):
        if (dwell := service.dwells.get(station)) and not dwell.optional:
            journey += inward.stop + dwell.shortest + onward.start
    return journey


def _check_fit(service: Service, key: Key, rounding: Rounding, validator: Validator) -> None:
    if rounding.cycle or not all(validator.sound((name,)) for name in ("horizon", "cycle", "step")):
        return
    journey = quickest_journey(service)
    first, last = service.window or (rounding.start, rounding.end)
    takes = f"The train takes at least {journey / 60:g} minutes"
    if journey > rounding.end - rounding.start:
        problem = f"{takes}, and the horizon has {(rounding.end - rounding.start) / 60:g}."
        validator.add(
            key, problem, f"Extend the horizon to {clock(rounding.start + journey)}, or shorten the route."
        )
    elif first > min(last, rounding.end - journey):
        problem = (
            f"{takes}, so it must leave from {clock(rounding.start)} to {clock(rounding.end - journey)}."
        )
        validator.add((*key, "window"), problem, "Let the window hold one of those times on the grid.")


def _check_bounded(service: Service, key: Key, railway: Railway, validator: Validator) -> None:
    limits = [
        service.maximum,
        *(railway.sections[link].capacity for link in service.links),
        *(railway.stations[id].capacity for id in service.route),
    ]
    if (
        all(limit is None for limit in limits)
        and validator.sound(("sections",))
        and validator.sound(("stations",))
    ):
        hint = "Give a `capacity` to a section or station on its route, or give it a `max`."
        validator.add(key, "Nothing limits the number of these trains.", hint)
