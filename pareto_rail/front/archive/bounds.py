"""What is proved from above: the score vectors that no plan can reach."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front import tuning
from pareto_rail.front.archive.dominance import undominated_rows
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Scores

Mask = NDArray[np.bool_]
_ROUNDING = 1 + 1e-14
"""A quotient or a sum that is a bound is raised by this, which covers its own rounding."""


class Bounds:
    """A set of bounds, held as arrays so that many vectors are tested at once."""

    def __init__(self, ceilings: Scores, whole: Mask) -> None:
        """`whole` tells which scores are whole numbers."""
        count = len(ceilings)
        self._whole = whole
        self._floors, self._weights = np.full((count, count), -INFINITY), np.eye(count)
        self._limits = np.full(count, INFINITY)
        self._known: dict[Bound, None] = {}
        self.ceilings = self._limits.copy()
        """The best that each score can be."""
        for weights, ceiling in zip(np.eye(count).tolist(), ceilings.tolist(), strict=True):
            self.add(Bound((-INFINITY,) * count, tuple(weights), ceiling, BoundSource.ARITHMETIC))

    def __iter__(self) -> Iterator[Bound]:
        return iter(self._known)

    def add(self, bound: Bound) -> bool:
        """Return whether the bound is new."""
        if bound in self._known:
            return False
        self._known[bound] = None
        floor, weights = np.array(bound.floor), np.array(bound.weights)
        self._floors = np.vstack([self._floors, floor])
        self._weights = np.vstack([self._weights, weights])
        self._limits = np.append(self._limits, bound.limit)
        if np.count_nonzero(weights) == 1 and (floor <= -INFINITY).all():
            axis = weights.argmax()
            self.ceilings[axis] = min(self.ceilings[axis], bound.limit / weights[axis])
        return True

    def without(self, sources: Collection[BoundSource]) -> "Bounds":
        """The bounds that come from other sources."""
        kept = Bounds(np.full(len(self.ceilings), INFINITY), self._whole)
        for bound in self:
            if bound.source not in sources:
                kept.add(bound)
        return kept

    def refute(self, vectors: Scores) -> Mask:
        """Which of the vectors no plan can match or beat."""
        block = max(1, tuning.BOUND_TEST_BLOCK // len(self._limits))
        refuted = np.zeros(len(vectors), dtype=bool)
        for start in range(0, len(vectors), block):
            some = vectors[start : start + block]
            broken = some @ self._weights.T > self._limits
            for axis, floors in enumerate(self._floors.T):
                broken &= some[:, axis, None] >= floors
            refuted[start : start + block] = broken.any(axis=1)
        return refuted

    def prove(self, points: Scores) -> Mask:
        """Which of the points cannot gain on any objective without losing on another."""
        count = points.shape[1]
        beyond = (points[:, None, :] + np.eye(count)).reshape(-1, count)
        return np.asarray(self.refute(beyond).reshape(-1, count).all(axis=1))

    def best_unrefuted(self, floors: Scores) -> Scores | None:
        """The undominated whole vectors from `floors` up that no bound refutes. None if they are too many."""
        ceilings = np.floor(self.ceilings * _ROUNDING + 1e-9)
        sizes = (ceilings - floors + 1).clip(0)
        axis = int(sizes.argmax())
        shape = np.delete(sizes, axis)
        if sizes[axis] > INFINITY / 4 or np.prod(shape) * len(self._limits) > tuning.MOST_CELLS_OF_TABLES:
            return None
        cells = np.indices(shape.astype(int).tolist()).reshape(len(shape), int(np.prod(shape))).T + np.delete(
            floors, axis
        )
        most = np.full(len(cells), ceilings[axis])
        for floor, weights, limit in zip(self._floors, self._weights, self._limits, strict=True):
            slack = limit - cells @ np.delete(weights, axis)
            if weights[axis]:
                allowed = np.floor((slack + 1e-12 * abs(limit)) / weights[axis] + 1e-9)
            else:
                allowed = np.where(slack < 0, -INFINITY, INFINITY)
            applies = (cells >= np.delete(floor, axis)).all(axis=1)
            most = np.where(applies, np.minimum(most, np.maximum(allowed, np.ceil(floor[axis]) - 1)), most)
        vectors = np.insert(cells, axis, most, axis=1)[most >= floors[axis]]
        return vectors[undominated_rows(vectors)]

    def most_rise(self, point: Scores) -> Scores:
        """How much each score can exceed `point` in a plan that scores at least that."""
        applies = (self._floors <= point).all(axis=1)
        weights = self._weights[applies]
        slack = self._limits[applies] - weights @ point
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = np.where(weights > 0, slack[:, None] / weights, INFINITY).min(axis=0)
        rise = np.where(self._whole, np.floor(rise * _ROUNDING + 1e-9), rise).clip(0)
        # A bound that holds only further out still caps its own axis.
        for axis in np.flatnonzero(rise):
            others = np.delete(self._floors <= point, axis, axis=1).all(axis=1) & ~applies
            if (
                self._whole[axis]
                and (cones := others & (self._limits < 0) & ~self._weights.any(axis=1)).any()
            ):
                rise[axis] = min(rise[axis], self._floors[cones, axis].min() - point[axis] - 1)
        return rise

    def most_gain(self, point: Scores, gap_weights: Scores) -> float:
        """The most that `gap_weights @ (scores - point)` can be for a plan that scores at least `point`."""
        applies, rise = (self._floors <= point).all(axis=1), self.most_rise(point)
        weights = self._weights[applies]
        gains = knapsack_gains(weights, self._limits[applies] - weights @ point, rise, gap_weights)
        gain = float(gains.min()) * _ROUNDING
        in_step = self._whole.all() and (gap_weights == gap_weights[0]).all()
        return np.floor(gain / gap_weights[0] + 1e-9) * gap_weights[0] if in_step else gain


def knapsack_gains(weights: Scores, slack: Scores, rise: Scores, gap_weights: Scores) -> Scores:
    """For each plane, the most that `gap_weights` can gain within its slack, if no score passes its `rise`.

    Each is a continuous knapsack. The axes that use least slack for their gain fill it first.
    """
    gains = np.zeros(len(slack))
    for axes in np.argsort(weights / gap_weights, axis=1).T:
        usage = weights[np.arange(len(axes)), axes]
        taken = np.minimum(
            rise[axes], np.divide(slack, usage, out=np.full(len(usage), INFINITY), where=usage > 0)
        )
        slack = (slack - taken * usage).clip(0)
        gains += taken * gap_weights[axes]
    return gains


def refuted_by(bounds: Iterable[Bound], vectors: Scores) -> Mask:
    """Which of the vectors one of these bounds rules out."""
    refuted = np.zeros(len(vectors), dtype=bool)
    for floor, weights, limit, *_ in bounds:
        refuted |= (vectors >= floor).all(axis=1) & (vectors @ weights > limit)
    return refuted
