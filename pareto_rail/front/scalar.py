"""Single-objective questions to a program, on one persistent solver."""

import time
from collections.abc import Callable
from math import floor as round_down
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.common.modeling import unique_component_name

from pareto_rail.errors import UnboundedError
from pareto_rail.front import highs
from pareto_rail.front.logic import Outcome
from pareto_rail.front.problem import FAR, Bound, Goal, Plan, Program, Scores

_INTERIOR_POINT_FROM = 4000
"""Rows from which an LP is quicker by the interior-point method than by simplex."""
_SMALL, _PLAIN_SECONDS = 1000, 2
"""Up to so many variables, plain branching from a warm start is mostly quickest, and gets so long a try."""


class Reply(NamedTuple):
    plans: list[Plan]
    bounds: list[Bound]
    settled: bool
    """False after a time-out or an error."""


class Scalariser:
    """Maximises `weights @ scores + pull * advance` subject to `scores >= floor + advance * direction`."""

    def __init__(self, program: Program, goals: tuple[Goal, ...]) -> None:
        self._program, self._goals = program, goals
        self._whole = np.array([not goal.continuous for goal in goals])
        # Continuous objectives stay in their own units: their grain would make coefficients enormous.
        self._unit = np.array([goal.grain if goal.continuous else 1 for goal in goals])
        axes = range(len(goals))
        block = self._block = pyo.Block(concrete=True)
        program.model.add_component(unique_component_name(program.model, "scalarisation"), block)
        for name in ("floor", "weight", "direction", "cap"):
            block.add_component(name, pyo.Param(axes, mutable=True, initialize=0.0, within=pyo.Reals))
        block.pull = pyo.Param(mutable=True, initialize=0.0)
        block.advance = pyo.Var()
        scores = [
            goal.sign * expression * (1 if goal.continuous else 1 / goal.grain)
            for goal, expression in zip(goals, program.objectives, strict=True)
        ]
        block.score = pyo.Var(axes, domain=lambda _, k: pyo.Integers if self._whole[k] else pyo.Reals)
        for k in axes:
            block.score[k].setub(block.cap[k])
        block.scored = pyo.Constraint(axes, rule=lambda b, k: b.score[k] == scores[k])
        block.reach = pyo.Constraint(
            axes, rule=lambda b, k: b.score[k] - b.direction[k] * b.advance >= b.floor[k]
        )
        total = sum(block.weight[k] * block.score[k] for k in axes) + block.pull * block.advance
        block.aim = pyo.Objective(expr=total, sense=pyo.maximize)
        self._solver = highs.Solver(program.model, program.tighten, program.presolve)
        self._large = program.model.nconstraints() > _INTERIOR_POINT_FROM
        self._credit = float(program.presolve and program.model.nvariables() <= _SMALL)
        """Plain branching is tried while this is positive. It is no use where even presolve is too slow."""

    def maximise(
        self,
        weights: Scores,
        floor: Scores,
        seconds: float,
        start: Plan = None,
        tolerance: float = 0,
        caps: Scores | None = None,
    ) -> Reply:
        """The best plan that scores at least `floor`, to within `tolerance`, with its bound.

        `caps` are scores that no such plan is proved to pass. The solver then stops on reaching them, and
        need not prove again what its own LP may be too loose to show.
        """
        self._pose(floor, weights=weights)
        for k, cap in enumerate(() if caps is None else caps):
            self._block.cap[k] = float(cap * self._unit[k]) if cap < FAR / 2 else np.inf
        scale = self._scale(weights)
        whole = self._whole[weights > 0].all() and (weights == weights.round()).all()
        gap = (tolerance + (0.5 if whole else 0.01 * weights[weights > 0].min())) * scale
        answer = self._solve_from(start, seconds, gap)
        if answer.outcome is Outcome.UNBOUNDED:
            names = ", ".join(goal.name for goal, weight in zip(self._goals, weights, strict=True) if weight)
            raise UnboundedError(
                f"'{names}' can improve without end. Bound the variables that it depends on."
            )
        bounds = [Bound.unreachable(floor)] if answer.outcome is Outcome.INFEASIBLE else []
        if answer.bound is not None:
            limit = answer.bound / scale
            limit = round_down(limit + 0.01) if whole else limit + 0.1 * weights[weights > 0].min()
            bounds.append(Bound(tuple(floor.tolist()), tuple(weights.tolist()), limit))
        return Reply(self._plans(answer), bounds, answer.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE))

    def reach(self, origin: Scores, direction: Scores, seconds: float) -> Reply:
        """The plan that gets furthest from `origin` along `direction`, near enough."""
        self._pose(origin, direction=direction)
        whole = direction[self._whole & (direction > 0)]
        answer = self._solver.solve(seconds, mip_abs_gap=0.1 / whole.max() if len(whole) else 1e-7)
        return Reply(self._plans(answer), [], answer.outcome is Outcome.OPTIMAL)

    def plane(self, origin: Scores, direction: Scores, seconds: float) -> Reply:
        """The LP's bounding plane where the ray from `origin` leaves it. The duals are its weights."""
        self._pose(origin, direction=direction)
        answer = self._solver.solve(seconds, relax=True, solver="ipm" if self._large else "choose")
        anywhere = (-FAR,) * len(origin)
        if answer.outcome is Outcome.INFEASIBLE:
            return Reply([], [Bound.unreachable(anywhere)], True)
        if answer.outcome is not Outcome.OPTIMAL or answer.bound is None:
            return Reply([], [], False)
        rows = list(self._block.reach.values())
        duals = answer.solution.get_duals(rows)
        weights = np.array([abs(duals[row]) for row in rows]) * self._unit * (origin > -FAR)
        limit, size = answer.bound + weights @ origin, weights.max()
        if size <= 0:
            return Reply([], [], False)
        # The margin covers the solver's tolerances and the rounding of the weights.
        limit, weights = limit / size, (weights / size).round(9)
        return Reply(
            [], [Bound(anywhere, tuple(weights.tolist()), round(limit + 1e-4 + 1e-6 * abs(limit), 6))], True
        )

    def _solve_from(self, start: Plan, seconds: float, gap: float) -> highs.Answer:
        deadline, warm = time.monotonic() + seconds, self._warm(start)
        if warm and self._credit > 0:
            answer = self._solver.solve(
                min(seconds / 2, _PLAIN_SECONDS), warm=True, mip_abs_gap=gap, **highs.PLAIN_BRANCHING
            )
            self._credit += 0.1 if answer.outcome is Outcome.OPTIMAL else -1
            if answer.outcome is Outcome.OPTIMAL:
                return answer
        return self._solver.solve(deadline - time.monotonic(), warm=warm, mip_abs_gap=gap)

    def _pose(self, floor: Scores, weights: Scores | None = None, direction: Scores | None = None) -> None:
        block = self._block
        block.pull = float(direction is not None)
        for k, unit in enumerate(self._unit):
            block.cap[k] = np.inf
            block.floor[k] = float(floor[k] * unit) if floor[k] > -FAR / 2 else -np.inf
            block.weight[k] = 0.0 if weights is None else float(weights[k] / unit * self._scale(weights))
            block.direction[k] = 0.0 if direction is None else float(direction[k] * unit)

    def _scale(self, weights: Scores) -> float:
        """Brings the least of the objective's coefficients to 1."""
        return float(1 / (weights / self._unit)[weights > 0].min())

    def _warm(self, start: Plan) -> bool:
        if start is None or self._program.write is None:
            return False
        self._program.write(start)
        for k, row in self._block.scored.items():
            if self._whole[k]:
                self._block.score[k].value = 0
                # The row is `score - expression == constant`, so at a score of 0 its residue is the score.
                residue = pyo.value(row.upper - row.body, exception=False)
                self._block.score[k].value = None if residue is None else round(residue)
        return True

    def _plans(self, answer: highs.Answer) -> list[Plan]:
        if not answer.outcome.has_plan or self._program.read is None:
            return []
        highs.load(answer)
        return [self._program.read()]


def loaded(build: Callable[[], Program], goals: tuple[Goal, ...]) -> Scalariser:
    """The garbage collector is paused, or it would walk the growing model again and again."""
    with PauseGC():
        return Scalariser(build(), goals)
