"""All that a search knows: plans from below, bounds from above, and the open corners between them.

A *corner* is a least score vector that no known plan matches. Any missing Pareto point lies at or above one,
so the front is complete when the bounds have refuted every corner (Klamroth, Lacour and Vanderpooten, 2015).
"""

import warnings
from collections.abc import Iterable

import numpy as np

from pareto_rail.front.archive.bounds import Bounds, refuted_by
from pareto_rail.front.archive.contradictions import Contradiction, distrusted
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Problem, Scores, Solution


class Archive:
    def __init__(self, problem: Problem, exhaustive: bool = True, floors: Scores | None = None) -> None:
        """A ledger that is not exhaustive keeps no corners once it has a plan: a sample has far too many.

        With `floors`, only the part of the front above them is wanted.
        """
        self._least = problem.floors()
        self.floors = self._least if floors is None else floors
        self._whole = np.array([not objective.continuous for objective in problem.objectives])
        self.bounds = Bounds(problem.ceilings(), self._whole)
        self.found: dict[tuple[float, ...], Solution] = {}
        self.points: Scores = np.empty((0, len(self.floors)))
        self.exhaustive = exhaustive
        self.corners = self._all_corners()
        self.contradictions: list[Contradiction] = []
        self.distrusted: set[BoundSource] = set()
        self.revision = 0
        """Rises with every change."""

    @property
    def infeasible(self) -> bool:
        return not self.found and not len(self.corners)

    @property
    def complete(self) -> bool:
        return self.exhaustive and not len(self.corners)

    def add_plan(self, found: Solution) -> bool:
        """Return whether the plan was kept: as a new point, or as a better plan for a known one."""
        if known := self.found.get(found.scores):
            if found.tie_break >= known.tie_break:
                return False
        else:
            scores = np.array(found.scores)
            # Continuous scores within half a grain are the same score.
            if (self.points >= scores - 0.5 * ~self._whole).all(axis=1).any():
                return False
            beaten = (self.points <= scores + 0.5 * ~self._whole).all(axis=1)
            for point in self.points[beaten].tolist():
                del self.found[tuple(point)]
            self.points = np.vstack([self.points[~beaten], scores])
            self.corners = self._split_corners(self.corners, scores) if self.exhaustive else self.corners[:0]
            self._test_bounds(scores[None])
        self.found[found.scores] = found
        self.revision += 1
        return True

    def replace_plans(self, plans: Iterable[Solution]) -> None:
        """Hold just these plans, of which none dominates another. Only for a ledger without corners."""
        self.found = {found.scores: found for found in plans}
        self.points, self.corners = np.array(list(self.found)), self.corners[:0]
        self._test_bounds(self.points)
        self.revision += 1

    def add_bound(self, bound: Bound) -> bool:
        """Return whether the bound was kept."""
        if bound.source in self.distrusted or self._contradicts(bound, self.points):
            return False
        if new := self.bounds.add(bound):
            self.corners = self.corners[~refuted_by([bound], self.corners)]
            self.revision += 1
        return new

    def distrust(self, sources: set[BoundSource]) -> None:
        """Withdraw the bounds from these sources, and open again the corners that they closed."""
        if sources <= self.distrusted:
            return
        self.distrusted |= sources
        self.bounds = self.bounds.without(sources)
        if BoundSource.ARITHMETIC in sources:
            self.floors = self._least = np.full(len(self.floors), -INFINITY)
        self.corners = self._all_corners()
        self.revision += 1

    def best_above(self, floor: Scores, weights: Scores) -> Solution | None:
        """The best known plan that scores at least `floor`."""
        above = self.points[(self.points >= floor).all(axis=1)]
        return self.found[tuple(above[(above @ weights).argmax()].tolist())] if len(above) else None

    def nearest(self, aim: Scores, count: int) -> list[Solution]:
        """The plans that fall least short of `aim`."""
        spread = np.ptp(self.points, axis=0).clip(1) if self.found else 1
        shortfall = ((aim - self.points).clip(0) / spread).sum(axis=1)
        return [self.found[tuple(point)] for point in self.points[shortfall.argsort()[:count]].tolist()]

    def _test_bounds(self, points: Scores) -> None:
        """Hold what is taken as proved against plans that have just been found."""
        if (below := (points < self._least).any(axis=1)).any():
            self._record(Bound.unreachable(points[below][0], BoundSource.ARITHMETIC), points[below][0])
        if (refuted := self.bounds.refute(self._certain(points))).any():
            for bound in list(self.bounds):
                if bound.source not in self.distrusted:
                    self._contradicts(bound, points[refuted])

    def _contradicts(self, bound: Bound, points: Scores) -> bool:
        if (refuted := refuted_by([bound], self._certain(points))).any():
            self._record(bound, points[refuted][0])
        return bool(refuted.any())

    def _certain(self, points: Scores) -> Scores:
        """A plan keeps its rules to a tolerance, so a continuous score is certain only to half a grain."""
        return points - 0.5 * ~self._whole

    def _record(self, bound: Bound, scores: Scores) -> None:
        self.contradictions.append(Contradiction(bound, tuple(scores.tolist())))
        self.distrust(distrusted(self.contradictions))
        warnings.warn(str(self.contradictions[-1]), RuntimeWarning, stacklevel=2)

    def _all_corners(self) -> Scores:
        corners = self.floors[None][~self.bounds.refute(self.floors[None])]
        for scores in self.points:
            corners = self._split_corners(corners, scores) if self.exhaustive else corners[:0]
        return corners

    def _split_corners(self, before: Scores, scores: Scores) -> Scores:
        reached = (before <= scores).all(axis=1)
        kept = before[~reached]
        corners = [kept]
        for axis, score in enumerate(scores):
            raised = before[reached]
            raised[:, axis] = score + 1
            raised = np.unique(raised, axis=0)
            # A raised corner can only lie above another that has the same score on this axis.
            rivals = np.vstack([raised, kept[kept[:, axis] == score + 1]])
            least = (rivals[None] <= raised[:, None]).all(axis=2).sum(axis=1) == 1
            corners.append(raised[least][~self.bounds.refute(raised[least])])
        return np.vstack(corners)
