"""The best plan among trains whose times are given (Liao 2021, algorithm 3-2, step 3)."""

from collections.abc import Iterable

from pareto_rail.front.problem import Objective, Scores
from pareto_rail.front.solvers.scalariser import loaded
from pareto_rail.models.timetable.mip.program import TimeIndexed
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Selection:
    """The time-indexed program with only these trains' starts. It chooses their tracks and units too."""

    def __init__(
        self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], paths: Iterable[Path]
    ) -> None:
        starts = [0] * len(network.legs)
        for path in paths:
            for leg, start in network.templates[path.service].arcs(path):
                starts[leg.index] |= 1 << start
        self._solver = loaded(lambda: TimeIndexed(network.allowing(starts)).program(), objectives)

    def best(self, weights: Scores, floor: Scores, seconds: float, start: Paths | None = None) -> list[Paths]:
        """The plan that scores at least `floor` with the greatest weighted sum, if one is found."""
        return self._solver.maximise(weights, floor, seconds, start).plans
