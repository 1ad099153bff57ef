"""The timetable model as a search problem. A plan is a list of paths."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pareto_rail.front.logic import Logic
from pareto_rail.front.problem import Decoder, Formulation, Found, Goal, Problem, Program, Scores
from pareto_rail.models import tallies
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable.berthing import layer_for
from pareto_rail.models.timetable.courses import Path
from pareto_rail.models.timetable.decoder import TimetableDecoder
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.lagrangian import Lagrangian
from pareto_rail.models.timetable.order import state_least_waiting, state_order_model
from pareto_rail.railway.network import Railway

LARGE = 250_000
"""Terms in the time-indexed program beyond which HiGHS does not finish the root of a MIP in useful time."""
_MOST_PARTS = 16


class TimetableProblem(Problem):
    """Modules that need Pyomo are imported late: the coordinating process never builds a program."""

    def __init__(self, grid: Grid, goals: tuple[Goal, ...]) -> None:
        self.grid, self.goals = grid, goals
        self.demands = tuple(dict.fromkeys(demand.name for demand in grid.demands))
        self.large = grid.terms > LARGE
        extras = {
            "improve": self.large,
            "price": grid.fleet and grid.terms > LARGE / 2,
            # Without these the order model is exact, and far quicker.
            "whole_program": not self.large and (grid.has_resources or grid.cadences),
        }
        self.tools = frozenset({"sketch", "decoder", *(tool for tool, wanted in extras.items() if wanted)})
        self._relaxations: dict[tuple[float, ...], Lagrangian] = {}
        counts = [grid.ceiling(replace(t, weights=dict.fromkeys(t.weights, 1))) for t in grid.objectives]
        self.expected_points = tallies.expected_points(counts + [self._most_units] * grid.counts_units)

    @classmethod
    def of(cls, railway: Railway, objectives: Sequence[Tally], goals: tuple[Goal, ...]) -> TimetableProblem:
        grid = Grid.of(railway, objectives, tallies.demand_tallies(railway)).around(railway.base)
        return cls(replace(grid, counts_units=len(goals) > len(objectives)), goals)

    def program(self) -> Program:
        from pareto_rail.models.timetable.program import TimeIndexed

        return TimeIndexed(self.grid).program()

    def whole_program(self) -> Program:
        from pareto_rail.models.timetable.program import TimeIndexed

        return TimeIndexed(self.grid, lazy=False).program()

    def sketch(self) -> Program:
        from pareto_rail.models.timetable.sketch import sketch

        return sketch(self.grid)

    def decoder(self) -> Decoder:
        return TimetableDecoder(self.grid)

    def formulations(self) -> Sequence[Formulation]:
        return [partial(state_order_model, self.grid, by_category) for by_category in (False, True)]

    def improve(
        self, plan: Sequence[Path] | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterator[Sequence[Path]]:
        from pareto_rail.models.timetable.rolling import roll

        decoder = TimetableDecoder(self.grid)
        for paths in roll(self.grid, plan, aim, rng, deadline):
            if (whole := decoder.accept(paths)) is not None:
                yield whole

    def price(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[Sequence[Path]]]:
        """The prices are kept, so that each call goes on from the last."""
        key = tuple(weights.tolist())
        relaxation = self._relaxations.get(key) or self._relaxations.setdefault(
            key, Lagrangian(self.grid, weights)
        )
        decoder, layer, plans = TimetableDecoder(self.grid), layer_for(self.grid), []
        for rounds_left in range(3, 0, -1):
            relaxation.descend(time.monotonic() + 0.7 * (deadline - time.monotonic()) / rounds_left)
            if (plan := decoder.accept(relaxation.repair(layer, rng), fill=True)) is not None:
                plans.append(plan)
                relaxation.attained = max(relaxation.attained, float(weights @ self.evaluate(plan).scores))
        return relaxation.bound + 1e-6 * (1 + abs(relaxation.bound)), plans

    def polish(self, plan: Sequence[Path], logic: Logic, seconds: float) -> Sequence[Path]:
        found = self.evaluate(plan)
        if stated := state_least_waiting(self.grid, logic, np.array(found.scores), int(found.blemish) - 1):
            waiting, read = stated
            if logic.solve(seconds, minimise=waiting).has_plan:
                return read() or plan
        return plan

    def evaluate(self, plan: Iterable[Sequence]) -> Found:
        """The blemish is the time that trains wait. A path may come as a list, as it does from JSON."""
        paths = tuple(
            Path(service, departure, tuple(dwells), tuple(map(tuple, berths)), unit)
            for service, departure, dwells, berths, unit in plan
        )
        scores = tuple(float(self.grid.total(tally, paths)) for tally in self.grid.objectives)
        if self.grid.counts_units:
            units = {(self.grid.courses[path.service].service.unit, path.unit) for path in paths}
            scores += (0.0 - sum(kind is not None and self.grid.fleet[kind].minimise for kind, _ in units),)
        return Found(scores, paths, sum(self.grid.courses[path.service].waiting(path) for path in paths))

    def floors(self) -> Scores:
        floors = [tallies.floor(tally, self.grid.demands) for tally in self.grid.objectives]
        return np.array(floors + [-self._most_units] * self.grid.counts_units, dtype=float)

    def ceilings(self) -> Scores:
        ceilings = [self.grid.ceiling(tally) for tally in self.grid.objectives]
        return np.array(ceilings + [0] * self.grid.counts_units, dtype=float)

    @property
    def _most_units(self) -> int:
        return sum(kind.size for kind in self.grid.fleet.values() if kind.minimise)

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = tuple(demand for demand in self.grid.demands if demand.name in demands)
        return TimetableProblem(replace(self.grid, demands=kept), self.goals)

    def parts(self) -> Sequence[Problem]:
        return self._parts

    def join(self, plans: Sequence[Sequence[Path]]) -> Sequence[Path]:
        return tuple(path for plan in plans for path in plan)

    def split(self, plan: Sequence[Path]) -> Sequence[Sequence[Path]]:
        return [[path for path in plan if path.service in part.grid.courses] for part in self._parts]

    @cached_property
    def _parts(self) -> list[TimetableProblem]:
        groups = self.grid.independent_services()
        if len(groups) == 1:
            return [self]
        merged = [set().union(*groups[first::_MOST_PARTS]) for first in range(min(len(groups), _MOST_PARTS))]
        return [TimetableProblem(self.grid.only(services), self.goals) for services in merged]
