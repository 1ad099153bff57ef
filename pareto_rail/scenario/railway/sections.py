"""A scenario's sections, with their lines and their headways."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pareto_rail.errors import did_you_mean
from pareto_rail.railway.network import End, HeadwayRule, Railway, Section, Station
from pareto_rail.railway.timetable import Link, place_name
from pareto_rail.scenario.railway.horizon import read_closures
from pareto_rail.scenario.railway.schema import HeadwayEntry, Limited, RailwayScenario
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

Positions = dict[Link, int]
"""Where each section stands in the document's list."""


def usable_capacity(entry: Limited) -> int | None:
    # 100 x 0.29 is 28.999... in floating point.
    return None if entry.capacity is None else math.floor(round(entry.capacity * entry.availability, 6))


def section_positions(
    given: RailwayScenario, stations: dict[str, Station], validator: Validator
) -> Positions:
    positions: Positions = {}
    for i, entry in enumerate(given.sections or ()):
        link = Link(entry.origin, entry.destination, entry.line)
        for key, station in zip(("from", "to"), link.ends, strict=True):
            if station and stations and station not in stations:
                validator.unknown(("sections", i, key), "station", station, stations)
        if not all(link.ends):
            continue
        if link.origin == link.destination:
            validator.add(("sections", i, "to"), "The section ends where it begins.", "Join two stations.")
        elif positions.setdefault(link, i) != i:
            problem = f"The section {link.origin} to {link.destination} is listed twice."
            hint = "Keep one. If they are separate tracks, give each its own `line`, such as fast and slow."
            validator.add(("sections", i, "to"), problem, hint)
    return positions


def read_sections(
    given: RailwayScenario,
    positions: Positions,
    stations: dict[str, Station],
    rounding: Rounding | None,
    validator: Validator,
) -> dict[Link, Section]:
    sections, joined = {}, {link.ends for link in positions}
    general = _headway_rules(given.headways, (), rounding, validator) if rounding else ()
    for link, i in positions.items():
        entry, key, back = given.sections[i], ("sections", i), positions.get(link.reverse, i)
        opposite = given.sections[back]
        if entry.single_track is False and opposite.single_track:
            problem = "The opposite direction is marked as single track, and this one as not."
            validator.add((*key, "single_track"), problem, "Make the two agree.")
        if entry.single_track and back == i and link.reverse.ends in joined:
            problem = "It is single track, but no section in the opposite direction has the same `line`."
            validator.add((*key, "line"), problem, "Give both directions of the track the same `line`.")
        single = bool(entry.single_track or opposite.single_track)
        posts = [km for end in link.ends if end in stations and (km := stations[end].km) is not None]
        km = round(abs(posts[0] - posts[1]), 6) if entry.km is None and len(posts) == 2 else entry.km
        section = Section(*link.ends, single_track=single, km=km, capacity=usable_capacity(entry))
        if rounding:
            if entry.run is None:
                validator.add((*key, "run"), "'run' is missing.", "Give the running time in minutes.")
            closed = {*read_closures(entry.closed, (*key, "closed"), rounding, validator)}
            if single:
                closed |= {*read_closures(opposite.closed, ("sections", back, "closed"), rounding, validator)}
            rules = _headway_rules(entry.headways, key, rounding, validator)
            section = replace(
                section,
                headway=_headway(given, i, rounding, validator),
                closed=tuple(sorted(closed)),
                headway_rules=rules if entry.headway else rules + general,
            )
        sections[link] = section
    return sections


def warn_of_unknown_classes(given: RailwayScenario, railway: Railway, validator: Validator) -> None:
    """A rule for a class that no train has is harmless, unless its name is misspelt."""
    classes = {*railway.base_classes.values(), *(own.train_class for own in railway.services.values())} - {""}
    known = {name.casefold() for name in classes}
    lists: list[tuple[Key, Sequence[HeadwayEntry]]] = [((), given.headways)]
    lists += [(("sections", i), entry.headways) for i, entry in enumerate(given.sections or ())]
    for key, entries in lists:
        for i, entry in enumerate(entries):
            for side, names in (("leader", entry.leader), ("follower", entry.follower)):
                for name in names or ():
                    if name.casefold() not in known:
                        known.add(name.casefold())
                        hint = did_you_mean(name, sorted(classes)) or "Give the services a `class`."
                        problem = f"No train is of the class '{name}', so the rule never applies to it."
                        validator.warn((*key, "headways", i, side), problem, hint)


def no_section(origin: str, destination: str, railway: Railway) -> tuple[str, str]:
    """The problem and its hint where two stations in a row are not neighbours."""
    onward = [link.destination for link in railway.sections if link.origin == origin]
    if via := [station for station in onward if railway.lines_between(station, destination)]:
        hint = f"List every station passed: {via[0]} lies between."
    elif railway.lines_between(destination, origin):
        hint = "Sections are directed: add one for this direction."
    else:
        hint = "Add it, or list every station passed" + (f": next comes {onward[0]}." if onward else ".")
    return f"There is no section from {origin} to {destination}.", hint


def no_line(origin: str, destination: str, line: str, railway: Railway) -> tuple[str, str]:
    """The problem and its hint where two neighbours are not joined by a line of this name."""
    hint = did_you_mean(line, filter(None, railway.lines_between(origin, destination)))
    return f"There is no line '{line}' on {place_name((origin, destination))}.", hint or "Leave it out."


def _headway(given: RailwayScenario, position: int, rounding: Rounding, validator: Validator) -> int:
    own = ("sections", position, "headway")
    if headway := given.sections[position].headway:
        return rounding.up(headway, own)
    if not given.headway and validator.sound(own):
        validator.add(("headway",), "'headway' is missing.", "Add it in minutes, here or on every section.")
    return rounding.up(given.headway or 0, ("headway",))


def _headway_rules(
    entries: Sequence[HeadwayEntry], owner: Key, rounding: Rounding, validator: Validator
) -> tuple[HeadwayRule, ...]:
    def classes(names: list[str] | None) -> frozenset[str] | None:
        return None if names is None else frozenset(name.casefold() for name in names)

    rules = []
    for i, entry in enumerate(entries):
        key, at_rest = (*owner, "headways", i), None
        if entry.moves is not None and len(entry.moves) != 2:
            problem = "`moves` needs two words: one for the leader and one for the follower."
            validator.add((*key, "moves"), problem, "Write it like [halt, pass].")
        elif entry.moves:
            at_rest = entry.moves[0] == "halt", entry.moves[1] == "halt"
        headway = rounding.up(entry.minutes or 0, (*key, "minutes"))
        end = End(entry.at) if entry.at else None
        rules.append(HeadwayRule(headway, classes(entry.leader), classes(entry.follower), end, at_rest))
    return tuple(rules)
