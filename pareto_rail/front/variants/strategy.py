"""The search over variants: one archive for them all, and operators that each work on one variant at a time.

An operator has one record for all variants, so the search learns only once which of them suit the problem.
"""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.operator import Operator, Proposal, Subject, Topic
from pareto_rail.front.operators.tasks import Result, Scope
from pareto_rail.front.problem import INFINITY, Problem, Scores, Vector
from pareto_rail.front.search.exhaustive import ExhaustiveStrategy
from pareto_rail.front.search.methods import Method, Openings
from pareto_rail.front.search.sampling import Sampling, SamplingStrategy
from pareto_rail.front.search.strategy import Strategy, Update
from pareto_rail.front.variants import tuning
from pareto_rail.front.variants.archive import VariantArchive
from pareto_rail.front.variants.probes import Probes
from pareto_rail.front.variants.problem import VariantProblem
from pareto_rail.front.variants.sets import union
from pareto_rail.front.variants.whole_front import VariantFront
from pareto_rail.front.variants.work import KINDS, OnVariant, ceilings

_OF_WHOLE_FRONTS = (OperatorKind.ANNEAL, OperatorKind.SETTLE, OperatorKind.LAGRANGIAN_BOUND)


def variant_strategy(
    problem: VariantProblem, scope: Scope, method: Method, rng: np.random.Generator, sampling: Sampling | None
) -> Strategy:
    """The strategy for the whole front, or for a sample of it."""
    strategy: VariantStrategy
    if sampling and not problem.lexicographic:
        strategy = _SampledVariants(
            problem, scope, method, VariantArchive(problem, False), rng, None, sampling
        )
    else:
        strategy = _AllVariants(problem, scope, method, VariantArchive(problem, True), rng)
    strategy.prepare(sampling)
    return strategy


def _suits_whole_fronts(own: Problem) -> bool:
    """Whether the ordinary search has much that questions about single corners would go without."""
    special = any(kind.suits(own) for kind in _OF_WHOLE_FRONTS)
    return special or own.quick or own.expected_points > tuning.LARGE_FRONT or len(own.parts()) > 1


class VariantStrategy(Strategy):
    """Puts the open corners of another kind of strategy as questions to single variants."""

    problem: VariantProblem
    archive: VariantArchive

    def prepare(self, sampling: Sampling | None) -> None:
        """Bound the variants by arithmetic, and add the operator for whole fronts."""
        self._probes, self._asked = Probes(self.archive, self.rng), Counter[Vector]()
        self._loosest, plain = self._probes.grown(0), self.problem.variant(0)
        self._bound_by_arithmetic()
        self._sampling = sampling
        self._by_fronts = bool(sampling) or _suits_whole_fronts(plain)
        if self._by_fronts or self.method is not Method.EVOLVE:
            self.operators.append(Operator(OperatorKind.VARIANT_FRONT, self._front, *tuning.FRONT_OPENING))

    def absorb(self, operator: Operator, result: Result) -> Update:
        """Ruling out a good share of a corner's candidates is a success too, even if it stays open."""
        before, update = self.archive.halvings, super().absorb(operator, result)
        narrowed = self.archive.halvings - before >= tuning.LEAST_HALVINGS
        return update._replace(successes=max(update.successes, narrowed))

    def _bound_by_arithmetic(self) -> None:
        """Until each variant is no looser than one with ceilings, no gap means anything."""
        bounds, until = self.archive.bounds, time.monotonic() + tuning.CEILING_SECONDS
        beyond_all = [INFINITY / 2, *self.archive.floors[1:]]
        unbounded = bounds.candidates(beyond_all)
        while unbounded and time.monotonic() < until:
            for bound in ceilings(self.problem, self._probes.grown(bounds.sets.first(unbounded))):
                self.archive.add_bound(bound)
            before, unbounded = unbounded, bounds.candidates(beyond_all)
            if unbounded == before:
                return

    def _operators(self, openings: Openings) -> list[Operator]:
        operators = super()._operators({kind: each for kind, each in openings.items() if kind in KINDS})
        for operator in operators:
            operator.propose = self._try if operator.kind.is_heuristic else self._ask
        return operators

    def _cost(self, operator: Operator) -> float:
        few = min(operator.calls + 1, self.archive.bounds.sets.count) <= tuning.FEW_VARIANTS
        leads = operator.kind is OperatorKind.VARIANT_FRONT and self._by_fronts and few
        handicap = tuning.HEURISTIC_HANDICAP if operator.kind.is_heuristic and operator.calls > 1 else 1
        return -np.inf if leads else handicap * operator.cost

    def _questions(self) -> Iterator[Topic]:
        """Corners take turns, as one may need thousands of answers. Those with few candidates get more."""
        problem = self.problem

        def turn(corner: Vector) -> int:
            candidates = self.archive.bounds.candidates(corner).bit_count()
            return (self._asked[corner[: problem.own_count]] + 1) * candidates.bit_length()

        corners = sorted(self.open_corners(), key=lambda each: self._asked[each[: problem.own_count]])
        for corner in sorted(corners[: tuning.WEIGHED_CORNERS], key=turn) + corners[tuning.WEIGHED_CORNERS :]:
            for variant in self._probes.of(corner):
                yield Topic(Subject.VARIANT, variant, problem.scores(corner[: problem.own_count], variant))

    def _ask(self, operator: Operator) -> Proposal | None:
        for key in operator.pick(self._questions(), self.busy):
            own = key.point[: self.problem.own_count]
            self._asked[own] += 1
            cp_sat = operator.kind is not OperatorKind.FORMULATION_BY_HIGHS
            work = OnVariant(key.number or 0, operator.kind, np.array([own]), cp_sat, operator.formulation)
            return Proposal(work, (key,))
        return None

    def _try(self, operator: Operator) -> Proposal | None:
        """A heuristic gets one corner, and as further aims the nearest ones that its variant would reach."""
        problem, corners = self.problem, list(self.open_corners())
        if operator.kind is OperatorKind.CONSTRUCT and operator.calls < 2:
            # The front of doing nothing spares many questions, and the loosest variant's outlines the rest.
            variant = self._loosest if operator.calls else 0
            return Proposal(OnVariant(variant, operator.kind, np.empty((0, problem.own_count))))
        for corner in operator.pick(corners, self.busy):
            variant, rows = self._probes.affordable(corner), np.array(corners)
            count, cp_sat = problem.own_count, self.method is Method.HYBRID
            own = rows[(rows <= problem.scores([np.inf] * count, variant)).all(axis=1), :count]
            aims = own[np.abs(own - corner[:count]).sum(axis=1).argsort()[: tuning.AIMS]]
            wanted = 0 if operator.kind is OperatorKind.CONSTRUCT else tuning.ANCESTORS
            nearest = self.archive.nearest(np.array(problem.scores(corner[:count], variant)), wanted)
            ancestors = tuple(each.plan for each in nearest)
            return Proposal(OnVariant(variant, operator.kind, aims, cp_sat, ancestors=ancestors), (corner,))
        return None

    def _front(self, operator: Operator) -> Proposal | None:
        """The variant without options, the loosest, and then the cheapest that could still give a point."""
        bounds, corners = self.archive.bounds, list(self.open_corners())
        wanted = union(list(map(bounds.candidates, corners))) if corners else bounds.sets.within(0, np.inf)
        variants = [0, self._loosest, *islice(bounds.sets.members(wanted), tuning.FEW_VARIANTS)]
        for key in operator.pick((Topic(Subject.VARIANT, each) for each in variants), self.busy):
            return Proposal(VariantFront(key.number or 0, self.method, self._sampling), (key,))
        return None


class _AllVariants(VariantStrategy, ExhaustiveStrategy):
    """Works on the corners until none is left."""

    def reported(self) -> Scores:
        return self.archive.best() if self.problem.lexicographic else self.archive.points

    @property
    def gap_weights(self) -> Scores:
        """Where one plan is wanted, its gap is that of the first objective."""
        return np.eye(len(self._ones))[0] if self.problem.lexicographic else super().gap_weights

    def gap(self, point: Scores, most_gain: float = np.inf) -> float:
        if self.problem.lexicographic:
            return float(self.archive.bounds.most_rise(point)[0] / max(abs(point[0]), 1))
        return super().gap(point, most_gain)


class _SampledVariants(VariantStrategy, SamplingStrategy):
    """Explores by the fronts of whole variants, and then works on the points of a sample."""
