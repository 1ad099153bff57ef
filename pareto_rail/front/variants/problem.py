"""A problem whose plans each belong to one variant, which is an ordinary problem."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import INFINITY, Formulation, Plan, Problem, Scores, Solution
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.front.variants.space import VariantSpace


class VariantPlan(NamedTuple):
    """A plan of one variant."""

    variant: int
    plan: Plan


class Requirement(NamedTuple):
    """A score vector, taken apart."""

    own: tuple[float, ...]
    """Its scores on the variants' own objectives."""
    level: int
    """The position of the lowest level that is high enough."""
    cost: float
    """The most that the variant may cost."""


class VariantProblem(Problem[VariantPlan]):
    """Its objectives are the variants' own, then the level if there are levels, then the cost if any.

    Variant 0 has no options, and the lowest level.
    """

    space: VariantSpace
    lexicographic: bool
    """Only one plan is wanted: the best in the first objective, then the cheapest, then at the best level."""
    factors: Sequence[int]
    """Sets of options. Every aspect of a variant is decided by the options of one such set alone."""

    @abstractmethod
    def variant(self, variant: int) -> Problem:
        """The ordinary problem."""

    @abstractmethod
    def scale(self, variant: int) -> Scores:
        """How many steps of this problem's scores one step of each of the variant's own is."""

    @abstractmethod
    def no_looser_in(self, factor: int, tight: int, loose: int) -> bool:
        """For two subsets of a factor: whether that is proved in the aspects that the factor decides."""

    @abstractmethod
    def carries(self, plan: VariantPlan, target: int) -> bool:
        """Whether the plan, just as it is, is also a plan of another variant."""

    def no_looser(self, tight: int, loose: int) -> bool:
        """Whether it is proved that `loose` reaches all own scores that `tight` reaches."""
        return self.space.level(tight) >= self.space.level(loose) and all(
            self.no_looser_in(factor, tight & factor, loose & factor)
            for factor in self.factors
            if (tight ^ loose) & factor
        )

    @property
    def own_count(self) -> int:
        """The number of the variants' own objectives."""
        return len(self.objectives) - bool(self.space.levels) - bool(self.space.costs)

    def scores(self, own: Sequence[float], variant: int) -> tuple[float, ...]:
        """The whole score vector."""
        space = self.space
        level = [space.levels[space.level(variant)]] if space.levels else []
        return tuple(map(float, [*own, *level, *([-space.cost(variant)] if space.costs else [])]))

    def requirement(self, scores: Sequence[float]) -> Requirement:
        """What a plan must do to reach these scores."""
        space, count = self.space, self.own_count
        level = bisect_left(space.levels, scores[count]) if space.levels else 0
        return Requirement(tuple(scores[:count]), level, -scores[-1] if space.costs else inf)

    def lifted(self, variant: int, solution: Solution) -> Solution[VariantPlan]:
        """A variant's solution as one of this problem."""
        scores = self.scores((solution.scores * self.scale(variant)).tolist(), variant)
        return solution._replace(scores=scores, plan=VariantPlan(variant, solution.plan))

    def evaluate(self, plan: VariantPlan) -> Solution[VariantPlan]:
        variant, own = plan
        return self.lifted(variant, self.variant(variant).evaluate(own))

    def floors(self) -> Scores:
        """Minimums may differ between the variants, so they raise no floor."""
        own = [0 if objective.sign > 0 else -INFINITY for objective in self.objectives[: self.own_count]]
        return np.array(self.scores(own, self.space.all_options))

    def formulations(self) -> Sequence[Formulation]:
        """They tell the search how many to try. Each task takes its own variant's."""
        return self.variant(0).formulations()

    def polish_in_stages(
        self, plan: VariantPlan, new_backend: Callable[[], Backend] | None, seconds: float
    ) -> VariantPlan:
        variant, own = plan
        return VariantPlan(variant, self.variant(variant).polish_in_stages(own, new_backend, seconds))

    def spread(self, plan: VariantPlan, thorough: bool, seconds: float) -> Solution[VariantPlan]:
        variant, own = plan
        return self.lifted(variant, self.variant(variant).spread(own, thorough, seconds))
