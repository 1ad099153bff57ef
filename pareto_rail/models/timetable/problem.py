"""The timetable model as a search problem. A plan is a list of paths."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pareto_rail.front.logic import Logic
from pareto_rail.front.problem import Decoder, Formulation, Found, Goal, Problem, Program, Scores
from pareto_rail.models import tallies
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable.courses import Path
from pareto_rail.models.timetable.decoder import TimetableDecoder
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.order import state_least_waiting, state_order_model
from pareto_rail.railway.network import Railway

LARGE = 250_000
"""Terms in the time-indexed program beyond which HiGHS does not finish the root of a MIP in useful time."""
_MOST_PARTS = 16


class TimetableProblem(Problem):
    """Modules that need Pyomo are imported late: the coordinating process never builds a program."""

    def __init__(self, grid: Grid, goals: tuple[Goal, ...]) -> None:
        self.grid, self.goals = grid, goals
        self.demands = tuple(demand.name for demand in grid.demands)
        self.large = grid.terms > LARGE
        self.tools = frozenset({"sketch", "decoder", *["improve"] * self.large})
        counts = [grid.ceiling(replace(t, weights=dict.fromkeys(t.weights, 1))) for t in grid.objectives]
        self.expected_points = tallies.expected_points(counts)

    @classmethod
    def of(cls, railway: Railway, objectives: Sequence[Tally], goals: tuple[Goal, ...]) -> TimetableProblem:
        return cls(Grid.of(railway, objectives, tallies.demand_tallies(railway)).around(railway.base), goals)

    def program(self) -> Program:
        from pareto_rail.models.timetable.program import TimeIndexed

        return TimeIndexed(self.grid).program()

    def sketch(self) -> Program:
        from pareto_rail.models.timetable.sketch import sketch

        return sketch(self.grid)

    def decoder(self) -> Decoder:
        return TimetableDecoder(self.grid)

    def formulations(self) -> Sequence[Formulation]:
        return [partial(state_order_model, self.grid, by_category) for by_category in (False, True)]

    def improve(
        self, plan: Sequence[Path] | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterator[list[Path]]:
        from pareto_rail.models.timetable.rolling import roll

        for paths in roll(self.grid, plan, aim, rng, deadline):
            if all(self.grid.total(demand, paths) >= demand.minimum for demand in self.grid.demands):
                yield paths

    def polish(self, plan: Sequence[Path], logic: Logic, seconds: float) -> Sequence[Path]:
        found = self.evaluate(plan)
        if stated := state_least_waiting(self.grid, logic, np.array(found.scores), int(found.blemish) - 1):
            waiting, read = stated
            if logic.solve(seconds, minimise=waiting).has_plan:
                return read()
        return plan

    def evaluate(self, plan: Iterable[Sequence]) -> Found:
        """The blemish is the time that trains wait. A path may come as a list, as it does from JSON."""
        paths = tuple(Path(service, departure, tuple(dwells)) for service, departure, dwells in plan)
        scores = tuple(float(self.grid.total(tally, paths)) for tally in self.grid.objectives)
        return Found(scores, paths, sum(self.grid.courses[path.service].waiting(path) for path in paths))

    def floors(self) -> Scores:
        return np.array(
            [tallies.floor(tally, self.grid.demands) for tally in self.grid.objectives], dtype=float
        )

    def ceilings(self) -> Scores:
        return np.array([self.grid.ceiling(tally) for tally in self.grid.objectives], dtype=float)

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = tuple(demand for demand in self.grid.demands if demand.name in demands)
        return TimetableProblem(replace(self.grid, demands=kept), self.goals)

    def parts(self) -> Sequence[Problem]:
        return self._parts

    def join(self, plans: Sequence[Sequence[Path]]) -> Sequence[Path]:
        return tuple(path for plan in plans for path in plan)

    @cached_property
    def _parts(self) -> list[TimetableProblem]:
        groups = self.grid.independent_services()
        if len(groups) == 1:
            return [self]
        merged = [set().union(*groups[first::_MOST_PARTS]) for first in range(min(len(groups), _MOST_PARTS))]
        return [TimetableProblem(self.grid.only(services), self.goals) for services in merged]
