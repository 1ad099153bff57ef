"""The operating rules that a scenario may use, beyond running times, dwells and one headway a section.

Each formulation, bound and heuristic names the rules that it knows, and is used only on railways that have no
others. So a rule that is added here is at first known to no solver, and cannot be forgotten by one.
"""

from enum import StrEnum

from pareto_rail.railway.network import Railway


class Rule(StrEnum):
    """The value names the rule to the user."""

    SINGLE_TRACK = "single_track"
    CLOSURES = "closed"
    EXISTING_TRAINS = "base"
    BASE_SHIFT = "base_shift"
    TRACKS = "tracks"
    THROATS = "routes"
    FLEET = "fleet"
    LONGEST_INTERVAL = "every"
    CYCLE = "cycle"
    FREQUENCIES = "frequencies"
    PAIRS = "pair"
    HEADWAY_RULES = "headways"
    BUFFER = "buffer"
    NO_LOOP = "loop: false"
    NO_THROUGH_TRACK = "through_track: false"
    PLATFORMS = "platforms"
    LINES = "line"
    LATENESS_CHARGE = "lateness_charge"
    """It changes only the objective of `solve`, so a problem adds it to its railway's rules."""


def rules_of(railway: Railway) -> frozenset[Rule]:
    """The rules that this railway uses."""
    sections, services = railway.sections.values(), railway.services.values()
    platforms = [station.platforms for station in railway.stations.values() if station.platforms]
    used = {
        Rule.SINGLE_TRACK: any(section.single_track for section in sections),
        Rule.CLOSURES: any(section.closed for section in sections),
        Rule.EXISTING_TRAINS: railway.base,
        Rule.BASE_SHIFT: railway.shift,
        Rule.TRACKS: platforms,
        Rule.THROATS: any(each.routes for each in platforms),
        Rule.FLEET: railway.fleet,
        Rule.LONGEST_INTERVAL: railway.longest_intervals,
        Rule.CYCLE: railway.cycle,
        Rule.FREQUENCIES: any(service.frequencies for service in services),
        Rule.PAIRS: railway.pairs,
        Rule.HEADWAY_RULES: any(section.headway_rules for section in sections),
        Rule.BUFFER: railway.buffer,
        Rule.NO_LOOP: not all(station.loop for station in railway.stations.values()),
        Rule.NO_THROUGH_TRACK: not all(each.through_track for each in platforms),
        Rule.PLATFORMS: not all(group.platform for each in platforms for group in each.groups),
        Rule.LINES: railway.has_lines,
        Rule.LATENESS_CHARGE: False,
    }
    return frozenset(rule for rule in Rule if used[rule])
