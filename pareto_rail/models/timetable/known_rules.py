"""The rules that each method of the horizon model knows. `problem.py` uses no method for any other rule.

Every list is written out, and none is built from another, so that a rule is added to one method at a time.
"""

from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule

# fmt: off
TIME_INDEXED = Support(
    "time-indexed program",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
ORDER_MODEL = Support(
    "order model",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER,
        Rule.NO_LOOP, Rule.LINES,
    },
    relaxed={
        Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS, Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.NO_THROUGH_TRACK,
        Rule.PLATFORMS,
    },
)
RULES_OF_PLAIN_TRACKS = frozenset({Rule.TRACKS, Rule.PLATFORMS})
"""The order model is exact for these too where `Stations.are_plain`."""
AGGREGATE = Support(
    "aggregate relaxation",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
LAGRANGIAN = Support(
    "Lagrangian relaxation",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS, Rule.FLEET,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
GAPS = Support(
    "gaps between existing trains",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
SEQUENCES = Support(
    "sequences on one section",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS, Rule.FLEET,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
LINE = Support(
    "decomposition by sections",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
CEILINGS = Support(
    "count of departures",
    relaxed={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
PARTS = Support(
    "split into parts",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS, Rule.FLEET,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
PIECES = Support(
    "cut into pieces",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS, Rule.PAIRS,
        Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP, Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
DECODER = Support(
    "path insertion",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
REPAIR = Support(
    "repair of conflicts",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.PAIRS, Rule.HEADWAY_RULES,
        Rule.BUFFER, Rule.NO_LOOP, Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
FLIGHTS = Support(
    "search over flights",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.PAIRS,
        Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP, Rule.LINES,
    },
)
ROLLING_HORIZON = Support(
    "rolling horizon",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.THROATS, Rule.FLEET,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES, Rule.LATENESS_CHARGE,
    },
)
ANNEALING = Support(
    "simulated annealing",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.TRACKS, Rule.FLEET,
        Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
SPREADING = Support(
    "spreading",
    exact={
        Rule.SINGLE_TRACK, Rule.CLOSURES, Rule.EXISTING_TRAINS, Rule.BASE_SHIFT, Rule.TRACKS, Rule.THROATS,
        Rule.FLEET, Rule.LONGEST_INTERVAL, Rule.PAIRS, Rule.HEADWAY_RULES, Rule.BUFFER, Rule.NO_LOOP,
        Rule.NO_THROUGH_TRACK, Rule.PLATFORMS, Rule.LINES,
    },
)
# fmt: on
