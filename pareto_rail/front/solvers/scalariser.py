"""Single-objective questions to a program, on one persistent solver."""

import time
from collections.abc import Callable
from math import ceil, inf
from math import floor as round_down
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.common.modeling import unique_component_name

from pareto_rail.errors import UnboundedError
from pareto_rail.front import tuning
from pareto_rail.front.problem import (
    EASING,
    INFINITY,
    Bound,
    BoundSource,
    Expression,
    Objective,
    Plan,
    Program,
    Scores,
)
from pareto_rail.front.solvers import highs
from pareto_rail.front.solvers.backend import Outcome
from pareto_rail.front.solvers.carries import has_carries
from pareto_rail.front.solvers.score_rows import RELATIVE_ERROR, ScoreRows


class Reply(NamedTuple):
    """The plans and bounds that one question gave."""

    plans: list[Plan]
    bounds: list[Bound]
    settled: bool
    """False after a time-out or an error."""
    withheld: str = ""
    """Why the solver's answer is not taken as a proof."""


class Scalariser:
    """Maximises `weights @ scores`, or else `advance`, subject to `scores >= floor + advance * direction`."""

    def __init__(
        self, program: Program, objectives: tuple[Objective, ...], source: BoundSource = BoundSource.PROGRAM
    ) -> None:
        self._program, self._objectives, self._source = program, objectives, source
        model, axes = program.model, range(len(objectives))
        variables = list(model.component_data_objects(pyo.Var))
        block = self._block = pyo.Block(concrete=True)
        model.add_component(unique_component_name(model, "scalarisation"), block)
        block.scores = pyo.Block(axes)
        self._scores = [
            ScoreRows(model, block.scores[k], objective, expression)
            for k, (objective, expression) in enumerate(zip(objectives, program.objectives, strict=True))
        ]
        self._unit = np.array([score.unit for score in self._scores])
        self._exact = np.array([score.exact for score in self._scores])
        self._split = any(score.split for score in self._scores)
        for name in ("floor", "weight", "direction"):
            block.add_component(name, pyo.Param(axes, mutable=True, initialize=0.0, within=pyo.Reals))
        block.advance_weight = pyo.Param(mutable=True, initialize=0.0)
        block.most_advance = pyo.Param(mutable=True, initialize=0.0, within=pyo.Any)
        block.advance = pyo.Var(bounds=(-block.most_advance, block.most_advance))
        values = [score.value for score in self._scores]
        block.reach = pyo.Constraint(
            axes, rule=lambda b, k: values[k] - b.direction[k] * b.advance >= b.floor[k]
        )
        total = sum(block.weight[k] * values[k] for k in axes) + block.advance_weight * block.advance
        block.objective = pyo.Objective(expr=total, sense=pyo.maximize)
        presolve = program.presolve and not has_carries(model)
        if not presolve:
            # Without presolve, HiGHS 1.16 has cut off solutions by propagating from infinite bounds.
            _bound(variables, program.largest)
            for score in self._scores:
                score.bound()
        self._solver = highs.Solver(model, program.tighten, presolve)
        self._large = model.nconstraints() > tuning.INTERIOR_POINT_ROWS
        self._credit = float(program.presolve and model.nvariables() <= tuning.PLAIN_BRANCHING_VARIABLES)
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
        deadline = time.monotonic() + seconds
        reply, reached = self._maximise(weights, floor, seconds, start, tolerance, caps)
        if reached is None or not self._split:
            return reply
        return self._raise_in_turn(reply, reached, weights, floor, deadline)

    def reach(self, origin: Scores, direction: Scores, seconds: float) -> Reply:
        """The plan that gets furthest from `origin` along `direction`, near enough."""
        self._pose_ray(origin, direction)
        exact = direction[self._exact & (direction > 0)]
        answer = self._solver.solve(seconds, mip_abs_gap=0.1 / exact.max() if len(exact) else 1e-7)
        return Reply(self._plans(answer), [], answer.outcome is Outcome.OPTIMAL)

    def plane(self, origin: Scores, direction: Scores, seconds: float) -> Reply:
        """The LP's bounding plane where the ray from `origin` leaves it.

        The duals suggest its weights. Its limit is then worked out for just those weights, without trust in
        the solver.
        """
        self._pose_ray(origin, direction)
        method = "ipm" if self._large else "choose"
        answer = self._solver.solve(seconds, relax=True, solver=method, run_crossover="on")
        if answer.outcome is not Outcome.OPTIMAL:
            return Reply([], [], answer.outcome is not Outcome.UNKNOWN)
        solver, duals = self._solver, self._solver.duals()
        weights = np.abs(duals[solver.rows(self._block.reach.values())]) / self._unit * (origin > -INFINITY)
        if (size := weights.max()) <= 0:
            return Reply([], [], False)
        # Rounded, so that the same plane found twice is kept once.
        weights = np.array([float(f"{weight:.12g}") for weight in weights / size])
        polyhedron = solver.polyhedron()
        costs, sizes = np.zeros((2, len(polyhedron.lower)))
        for weight, score in zip(weights, self._scores, strict=True):
            columns = solver.columns(score.variables)
            costs[columns] += weight * np.array(score.coefficients, dtype=float)
            sizes[columns] += weight * np.abs(np.array(score.coefficients, dtype=float))
        duals[solver.rows(self._block.component_data_objects(pyo.Constraint))] = 0
        limit = polyhedron.safe_maximum(costs, duals / size, self._program.largest, sizes)
        constants = weights * [score.constant for score in self._scores]
        limit += constants.sum() + RELATIVE_ERROR * (abs(limit) + np.abs(constants).sum())
        if not limit < INFINITY:
            return Reply([], [], True)
        plane = Bound(
            (-INFINITY,) * len(origin), tuple(weights.tolist()), ceil(limit * 1e4 + 1) / 1e4, self._source
        )
        return Reply([], [plane], True)

    def _maximise(
        self,
        weights: Scores,
        floor: Scores,
        seconds: float,
        start: Plan = None,
        tolerance: float = 0,
        caps: Scores | None = None,
    ) -> tuple[Reply, Scores | None]:
        """One solve. The scores that it reached come with the reply, as a relaxation has no plan."""
        caps = np.full(len(floor), INFINITY) if caps is None else caps
        source = self._source if (caps >= INFINITY / 2).all() else BoundSource.CAPPED
        scale, least = self._pose(weights, floor, caps), weights[weights > 0].min()
        whole = self._exact[weights > 0].all() and (weights == weights.round()).all()
        error = max(weight * score.error for weight, score in zip(weights, self._scores, strict=True))
        gap = tolerance + (0.5 if whole else max(0.01 * least, 0.1 * error))
        answer = self._solve_from(start, seconds, gap * scale)
        if answer.outcome is Outcome.UNBOUNDED:
            answer = self._refuse_unbounded(weights, seconds)
        if answer.outcome is Outcome.INFEASIBLE and has_carries(self._program.model):
            answer = self._confirm_infeasible(answer, floor, seconds)

        bounds, withheld = [], self._program.unresolved or self._solver.unresolved
        # On digits an optimum is proved by `_raise_in_turn`, whose last step is confirmed.
        unconfirmed = self._split and answer.outcome is Outcome.OPTIMAL
        if answer.bound is not None and not (withheld or unconfirmed):
            limit = answer.bound / scale
            limit += error + RELATIVE_ERROR * abs(limit)
            limit = round_down(limit + 0.01) if whole else limit + 0.1 * least
            bounds.append(Bound(tuple(floor.tolist()), tuple(weights.tolist()), limit, source))
        plans = self._plans(answer)
        reached = np.array([score.read() for score in self._scores]) if answer.outcome.has_plan else None
        withheld = withheld or self._unresolved(floor if reached is None else reached)
        if answer.outcome is Outcome.INFEASIBLE and not withheld:
            bounds.append(Bound.unreachable(floor, source))
        return Reply(
            plans, bounds, answer.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE), withheld
        ), reached

    def _raise_in_turn(
        self, first: Reply, reached: Scores, weights: Scores, floor: Scores, deadline: float
    ) -> Reply:
        """The lexicographic optimum, where a score is split and only its floor is exact.

        Each score in turn is asked for one step more than it has, until no plan gives that.
        """
        plans, bounds, floor, reply = first.plans, first.bounds, floor.copy(), first
        for axis in np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]:
            continuous, better = self._objectives[axis].continuous, True
            while better and reply.settled and not reply.withheld:
                floor[axis] = reached[axis] + (0.9 if continuous else 1)
                reply, scores = self._maximise(np.eye(len(floor))[axis], floor, deadline - time.monotonic())
                plans, bounds = plans + reply.plans, bounds + reply.bounds
                if better := scores is not None and scores[axis] > reached[axis]:
                    reached = scores
            floor[axis] = reached[axis] - (EASING if continuous else 0)
        return Reply(plans[::-1], bounds, reply.settled, reply.withheld)

    def _unresolved(self, scores: Scores) -> str:
        for score, value in zip(self._scores, scores, strict=True):
            if value > -INFINITY / 2 and not score.resolves(value):
                return (
                    f"The numbers in '{score.objective.name}' are so large that the solver cannot resolve a"
                    f" difference of {score.objective.resolution:g}. Use larger units, or fewer decimals."
                )
        return ""

    def _refuse_unbounded(self, weights: Scores, seconds: float) -> highs.Answer:
        """HiGHS also says unbounded of a model that has no solution, if its LP is unbounded."""
        self._block.weight.store_values(0.0)
        answer = self._solver.solve(seconds)
        if not answer.outcome.has_plan:
            return answer._replace(bound=None)
        names = ", ".join(
            objective.name for objective, weight in zip(self._objectives, weights, strict=True) if weight
        )
        raise UnboundedError(f"'{names}' can improve without end. Bound the variables that it depends on.")

    def _confirm_infeasible(self, first: highs.Answer, floor: Scores, seconds: float) -> highs.Answer:
        """An LP on digits is badly conditioned, and HiGHS can take its failure there for infeasibility.

        So it is asked twice more, in ways that fail elsewhere: with presolve, and without an objective. Their
        bounds are never used, and their plans only if they reach the floor when counted exactly.
        """
        deadline = time.monotonic() + seconds
        for presolve in ("on", "off"):
            again = self._solver.solve(deadline - time.monotonic(), presolve=presolve)._replace(bound=None)
            if again.outcome is Outcome.UNKNOWN:
                return again
            if again.outcome.has_plan and (self._plans(again) or self._program.read is None):
                reached = [score.recount() for score in self._scores]
                if all(value >= least for value, least in zip(reached, floor, strict=True)):
                    return again
            self._block.weight.store_values(0.0)
        return first

    def _solve_from(self, start: Plan, seconds: float, gap: float) -> highs.Answer:
        deadline, warm = time.monotonic() + seconds, self._warm(start)
        if warm and self._credit > 0:
            answer = self._solver.solve(
                min(tuning.FIRST_SOLVE_SHARE * seconds, tuning.PLAIN_BRANCHING_SECONDS),
                warm=True,
                mip_abs_gap=gap,
                **highs.PLAIN_BRANCHING,
            )
            self._credit += tuning.PLAIN_BRANCHING_REWARD if answer.outcome is Outcome.OPTIMAL else -1
            if answer.outcome is Outcome.OPTIMAL:
                return answer
        return self._solver.solve(deadline - time.monotonic(), warm=warm, mip_abs_gap=gap)

    def _pose(self, weights: Scores, floor: Scores, caps: Scores) -> float:
        """Return the factor on the objective, which brings the least of its coefficients to 1."""
        block, scale = self._block, float(1 / (weights * self._unit)[weights > 0].min())
        block.advance_weight = block.most_advance = 0.0
        for k, score in enumerate(self._scores):
            block.floor[k] = score.hold(floor[k], caps[k])
            block.weight[k], block.direction[k] = float(weights[k] * score.unit * scale), 0.0
        return scale

    def _pose_ray(self, origin: Scores, direction: Scores) -> None:
        block = self._block
        block.advance_weight, block.most_advance = 1.0, inf
        for k, score in enumerate(self._scores):
            score.hold(-INFINITY, INFINITY)
            block.floor[k] = float(origin[k] / score.unit) if origin[k] > -INFINITY / 2 else -inf
            block.weight[k], block.direction[k] = 0.0, float(direction[k] / score.unit)

    def _warm(self, start: Plan) -> bool:
        # HiGHS's false answers on digits came with a warm start, and the carries would have to be found too.
        if start is None or self._program.write is None or has_carries(self._program.model):
            return False
        self._program.write(start)
        for score in self._scores:
            score.warm()
        return True

    def _plans(self, answer: highs.Answer) -> list[Plan]:
        if not answer.outcome.has_plan:
            return []
        highs.load(answer)
        plan = self._program.read and self._program.read()
        return [] if plan is None else [plan]


def _bound(variables: list[Expression], largest: float) -> None:
    for variable in variables if largest < inf else ():
        lower, upper = variable.bounds
        if lower is None:
            variable.setlb(-largest)
        if upper is None:
            variable.setub(largest)


def loaded(
    build: Callable[[], Program], objectives: tuple[Objective, ...], source: BoundSource = BoundSource.PROGRAM
) -> Scalariser:
    """The garbage collector is paused, or it would walk the growing model again and again."""
    with PauseGC():
        return Scalariser(build(), objectives, source)
