"""Bounds that were proved on single variants, read as bounds on the front over all of them."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

import numpy as np

from pareto_rail.front.archive.bounds import Bounds, Mask
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Scores, Vector
from pareto_rail.front.variants.problem import VariantProblem
from pareto_rail.front.variants.sets import VariantSets, union


class VariantBounds(Bounds):
    """A bound holds for its own variant and for all that are no looser.

    A score vector is out of reach once that rules out every variant with its level and within its cost.
    """

    def __init__(self, problem: VariantProblem, sets: VariantSets) -> None:
        self._problem, self.sets, count = problem, sets, problem.own_count
        self._known = {}
        self._floors, self._weights, self._scales = np.empty((3, 0, count))
        self._limits, self._variants = np.empty(0), np.empty(0, dtype=np.int64)
        self._ruled_out = lru_cache(sets.cache_size)(self._find_ruled_out)
        top_level = problem.space.at_level(0, max(len(problem.space.levels) - 1, 0))
        own = problem.variant(0).ceilings() * problem.scale(0)
        self.ceilings = np.array(problem.scores(own.tolist(), top_level))
        """Those of the variant without options. They only guide the search."""

    def add(self, bound: Bound) -> bool:
        if bound in self._known:
            return False
        assert bound.variant is not None
        self._known[bound] = None
        self._floors = np.vstack([self._floors, bound.floor])
        self._weights = np.vstack([self._weights, bound.weights])
        self._scales = np.vstack([self._scales, self._problem.scale(bound.variant)])
        self._limits = np.append(self._limits, bound.limit)
        self._variants = np.append(self._variants, bound.variant)
        self._ruled_out.cache_clear()
        return True

    def without(self, sources: Collection[BoundSource]) -> "VariantBounds":
        kept = VariantBounds(self._problem, self.sets)
        for bound in self:
            if bound.source not in sources:
                kept.add(bound)
        return kept

    def candidates(self, scores: Sequence[float]) -> int:
        """The set of the variants that may still reach these scores."""
        own, level, cost = self._problem.requirement(scores)
        return self.sets.within(level, cost) & ~self._ruled_out(own)

    def against(self, own: Vector, variant: int) -> Iterable[Bound]:
        """The bounds that say that this variant cannot reach these own scores."""
        known = list(self._known) if len(rows := np.flatnonzero(self._broken(own))) else []
        return (known[row] for row in rows if self._problem.no_looser(variant, int(self._variants[row])))

    def refute(self, vectors: Scores) -> Mask:
        return np.array([not self.candidates(vector) for vector in vectors.tolist()], dtype=bool)

    def prove(self, points: Scores) -> Mask:
        if not self._problem.lexicographic:
            return super().prove(points)
        return np.array([not self.most_rise(point)[0] for point in points], dtype=bool)

    def most_rise(self, point: Scores) -> Scores:
        """By bisection on each axis. Where one plan is wanted, a better one may cost whatever it likes."""
        if self._problem.lexicographic:
            point = np.array([point[0], *self._problem.floors()[1:]])
            return np.eye(len(point))[0] * self._rise(point, 0)
        return np.array([self._rise(point, axis) for axis in range(len(point))])

    def most_gain(self, point: Scores, gap_weights: Scores) -> float:
        return float(self.most_rise(point) @ gap_weights)

    def _rise(self, point: Scores, axis: int) -> float:
        def is_open(rise: int) -> bool:
            return bool(self.candidates([*point[:axis], point[axis] + rise, *point[axis + 1 :]]))

        if is_open(int(INFINITY)):
            return INFINITY
        low, high = 0, 1
        while is_open(high):
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if is_open(middle) else (low, middle)
        return low

    def _broken(self, own: Vector) -> Mask:
        scores = np.ceil(np.array(own) / self._scales)
        return np.asarray(
            (scores >= self._floors).all(axis=1) & ((scores * self._weights).sum(axis=1) > self._limits)
        )

    def _find_ruled_out(self, own: Vector) -> int:
        return union(
            [self.sets.no_looser_than(each) for each in set(self._variants[self._broken(own)].tolist())]
        )
