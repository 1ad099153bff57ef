"""The best plan among trains whose times are given (Liao 2021, algorithm 3-2, step 3)."""

from collections.abc import Iterable

from pareto_rail.front.problem import Objective, Scores
from pareto_rail.front.solvers.scalariser import loaded
from pareto_rail.models.timetable.mip.program import TimeIndexed
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


def best_among(
    network: TimeSpaceNetwork,
    objectives: tuple[Objective, ...],
    paths: Iterable[Path],
    weights: Scores,
    floor: Scores,
    seconds: float,
) -> list[Paths]:
    """The plan that scores at least `floor` with the greatest weighted sum, if one is found.

    It is the time-indexed program with only these trains' starts, so it chooses their tracks and units too.
    """
    starts = [0] * len(network.legs)
    for path in paths:
        for leg, start in network.templates[path.service].arcs(path):
            starts[leg.index] |= 1 << start
    solver = loaded(lambda: TimeIndexed(network.allowing(starts)).program(), objectives)
    return solver.maximise(weights, floor, seconds).plans
