"""Exact work, which gives both solutions and bounds: the epsilon-constraint method and its relatives."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pareto_rail.front import tuning
from pareto_rail.front.operators.tasks import WorkerContext, seconds_left
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Plan, Scores, eased
from pareto_rail.front.solvers.backend import SEED_LIMIT, Outcome


@dataclass
class PayoffRow:
    """One row of the lexicographic payoff table: the best of one objective, then of each next in turn."""

    first: int
    start: Plan = None

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        objectives = context.problem.objectives
        count = len(objectives)
        floor, start = np.full(count, -INFINITY), self.start
        for turn in range(count):
            axis = (self.first + turn) % count
            program = context.program
            seconds = tuning.FIRST_SOLVE_SHARE * seconds_left(deadline)
            solutions = context.report(program.maximise(np.eye(count)[axis], floor, seconds, start))
            if not solutions:
                return
            floor[axis] = eased(solutions[0].scores, objectives)[axis]
            start = solutions[0].plan


@dataclass
class EpsilonConstraint:
    """Maximise `weights @ scores` subject to `scores >= floor`. See `Scalariser.maximise`."""

    weights: Scores
    floor: Scores
    start: Plan = None
    tolerance: float = 0
    caps: Scores | None = None

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        program = context.program
        seconds = seconds_left(deadline)
        context.report(
            program.maximise(self.weights, self.floor, seconds, self.start, self.tolerance, self.caps)
        )


@dataclass
class ReferencePointProjection:
    """Pascoletti-Serafini scalarisation: the solution where a ray from `origin` meets the front.

    That solution may be weakly dominated, so a second solve maximises `weights @ scores` above it.
    """

    origin: Scores
    direction: Scores
    weights: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        program = context.program
        seconds = tuning.FIRST_SOLVE_SHARE * seconds_left(deadline)
        for solution in context.report(program.reach(self.origin, self.direction, seconds)):
            floor = eased(solution.scores, context.problem.objectives)
            context.report(program.maximise(self.weights, floor, seconds_left(deadline), solution.plan))


@dataclass
class Settle:
    """Ask the model's own decomposition what can be reached at a corner."""

    plan: Plan
    corner: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        problem, result = context.problem, context.result
        plans, bounds, result.settled = problem.settle(self.corner, self.plan, deadline)
        result.found += map(problem.evaluate, plans)
        result.bounds += bounds
        result.solves += 1


@dataclass
class CornerFeasibility:
    """Ask one of the problem's formulations whether a corner can be reached."""

    corner: Scores
    formulation: int | None
    """None for the program itself."""
    cp_sat: bool
    plain_search: bool = False

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        backend = context.backend(self.cp_sat)
        backend.plain_search = self.plain_search
        if self.formulation is None:
            formulation, source = context.translation, BoundSource.PROGRAM
        else:
            formulation, source = context.problem.formulations()[self.formulation], BoundSource.ORDER
        if (read := formulation(backend, self.corner)) is None:
            return
        outcome = backend.solve(seconds_left(deadline), int(rng.integers(SEED_LIMIT)))
        context.result.solves += 1
        context.result.settled = outcome is not Outcome.UNKNOWN
        if outcome is Outcome.INFEASIBLE:
            context.result.bounds.append(Bound.unreachable(self.corner, source))
        elif outcome.has_plan and (plan := read()) is not None:
            solution = context.finish(plan) if self.cp_sat else context.problem.evaluate(plan)
            context.result.found.append(solution)
