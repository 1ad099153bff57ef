"""Work on one variant, reported as work on the front over all of them."""

import time
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.random import Generator

from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.operators.bounds import AggregateBound, LpBound
from pareto_rail.front.operators.epsilon_constraint import CornerFeasibility, EpsilonConstraint
from pareto_rail.front.operators.heuristics import Construct, Evolve, Improve
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.tasks import Result, Work, WorkerContext
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Problem, Scores, Solution
from pareto_rail.front.variants import tuning
from pareto_rail.front.variants.problem import VariantPlan, VariantProblem

KINDS = frozenset(
    {
        OperatorKind.CONSTRUCT,
        OperatorKind.EVOLVE,
        OperatorKind.IMPROVE,
        OperatorKind.AGGREGATE_BOUND,
        OperatorKind.LP_BOUND,
        OperatorKind.EPSILON_CONSTRAINT,
        OperatorKind.FORMULATION_BY_HIGHS,
        OperatorKind.FORMULATION_BY_CP_SAT,
        OperatorKind.PROGRAM_BY_CP_SAT,
    }
)
"""The operators whose work `OnVariant` can do."""


@dataclass
class OnVariant:
    """An ordinary operator's work on one variant, towards the first of some own scores."""

    variant: int
    kind: OperatorKind
    aims: Scores
    cp_sat: bool = False
    formulation: int | None = None
    ancestors: tuple[VariantPlan, ...] = ()
    """Of any variant. Those that do not carry over are left out."""

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        problem = cast(VariantProblem, context.problem)
        own = context.variants.pop(self.variant, None) or WorkerContext(problem.variant(self.variant))
        context.variants[self.variant] = own
        if len(context.variants) > tuning.LOADED_VARIANTS:
            del context.variants[next(iter(context.variants))]
        own.result = Result()
        if work := self._work(problem, own.problem):
            work.run(own, rng, deadline)
        report(context, self.variant, own.result, deadline)

    def _work(self, problem: VariantProblem, own: Problem) -> Work | None:
        """None if the operator does not suit this variant."""
        kind, ones = self.kind, np.ones(problem.own_count)
        aims = np.ceil(self.aims / problem.scale(self.variant)).clip(own.floors())
        if kind.uses_formulation:
            exists = self.formulation in range(len(own.formulations()))
            return CornerFeasibility(aims[0], self.formulation, self.cp_sat) if exists else None
        if not kind.suits(own):
            return None
        carried = [own.evaluate(each.plan) for each in self.ancestors if problem.carries(each, self.variant)]
        match kind:
            case OperatorKind.EVOLVE if carried:
                return Evolve(carried, aims)
            case OperatorKind.EVOLVE | OperatorKind.CONSTRUCT:
                return Construct(aims, effort=0)
            case OperatorKind.IMPROVE:
                return Improve(carried[0].plan if carried else None, aims[0], self.cp_sat)
            case OperatorKind.AGGREGATE_BOUND:
                return AggregateBound(aims, ones, ones, attained=False)
            case OperatorKind.LP_BOUND:
                return LpBound(aims[0], ones)
            case OperatorKind.PROGRAM_BY_CP_SAT:
                return CornerFeasibility(aims[0], None, cp_sat=True)
        return EpsilonConstraint(ones, aims[0])


def report(context: WorkerContext, variant: int, own: Result, deadline: float) -> None:
    """Enter a variant's result. Each plan moves on to the cheapest and highest variant that it suits."""
    problem, result = cast(VariantProblem, context.problem), context.result
    result.solves, result.settled, result.withheld = own.solves, own.settled, own.withheld
    floors = problem.variant(variant).floors()
    for bound in own.bounds:
        floor = np.where(np.array(bound.floor) <= floors, -INFINITY, bound.floor)
        result.bounds.append(bound._replace(floor=tuple(floor.tolist()), variant=variant))
    result.bounds += ceilings(problem, variant)
    until = min(time.monotonic(), deadline) + tuning.CARRYING_SECONDS
    for solution in undominated(own.found, lambda each: each.scores):
        lifted = problem.lifted(variant, solution)
        result.found.append(_carried(problem, lifted) if time.monotonic() < until else lifted)


def ceilings(problem: VariantProblem, variant: int) -> list[Bound]:
    """The variant's own ceilings, as bounds."""
    anywhere, axes = (-INFINITY,) * problem.own_count, np.eye(problem.own_count).tolist()
    limits = problem.variant(variant).ceilings().tolist()
    return [
        Bound(anywhere, tuple(axis), limit, BoundSource.ARITHMETIC, variant)
        for axis, limit in zip(axes, limits, strict=True)
    ]


def _carried(problem: VariantProblem, solution: Solution) -> Solution:
    space, (variant, plan) = problem.space, solution.plan
    for option in sorted(space.options(variant), key=lambda option: -space.costs[option]):
        smaller = space.dropping(variant, option)
        if smaller != variant and problem.carries(solution.plan, smaller):
            variant = smaller
    for level in range(space.level(variant) + 1, len(space.levels)):
        if not problem.carries(solution.plan, space.at_level(variant, level)):
            break
        variant = space.at_level(variant, level)
    moved = problem.evaluate(VariantPlan(variant, plan))
    # An option may also raise what a train is worth.
    return moved if np.greater_equal(moved.scores, solution.scores).all() else solution
