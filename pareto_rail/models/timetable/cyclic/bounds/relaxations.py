"""Networks with less in them. A corner that one of them cannot reach is out of reach."""

from dataclasses import replace

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.formulation import Reader, state_corner
from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule

SUPPORT = Support(
    "relaxations of a repeating timetable",
    relaxed={
        Rule.CYCLE,
        Rule.FREQUENCIES,
        Rule.PAIRS,
        Rule.LONGEST_INTERVAL,
        Rule.HEADWAY_RULES,
        Rule.BUFFER,
        Rule.SINGLE_TRACK,
        Rule.NO_LOOP,
        Rule.LINES,
        Rule.CLOSURES,
        Rule.EXISTING_TRAINS,
        Rule.TRACKS,
        Rule.NO_THROUGH_TRACK,
        Rule.PLATFORMS,
        Rule.THROATS,
        Rule.FLEET,
    },
)
"""Of these and of the aggregate relaxation."""


def relaxations(network: PeriodicNetwork) -> list[PeriodicNetwork]:
    """Those that may refute a corner much sooner than the network itself."""
    ties_trains = network.railway.fleet or network.railway.longest_intervals
    return [without_circulation(network)] if ties_trains else []


def state_relaxed(network: PeriodicNetwork, backend: Backend, corner: Scores) -> Reader | None:
    """State that the relaxed network reaches the corner. Its solutions are no plans."""
    return (lambda: None) if state_corner(network, backend, corner) else None


def without_circulation(network: PeriodicNetwork) -> PeriodicNetwork:
    """Trainsets need only have the time for their trains, and `every` only asks for so many trains.

    Any train can then be dropped, so the model of a corner has no more trains than the corner asks for.
    """
    return replace(network, circulates=False, demands=tuple(replace(own, every=0) for own in network.demands))
