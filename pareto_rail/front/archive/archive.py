"""All that a search knows: solutions from below, bounds from above, and the search region between them.

The *search region* holds the score vectors that no known solution matches or beats. It is the union of the
cones above its *corners*, the local lower bounds of Klamroth, Lacour and Vanderpooten (2015). Any missing
Pareto point lies at or above a corner, so the front is complete when the bounds have refuted them all.
"""

import warnings

import numpy as np

from pareto_rail.front.archive.bounds import Bounds, refuted_by
from pareto_rail.front.archive.contradictions import Contradiction, distrusted
from pareto_rail.front.problem import (
    INFINITY,
    SAME_SCORE,
    Bound,
    BoundSource,
    Problem,
    Scores,
    Solution,
    Vector,
)


class Archive:
    """The nondominated solutions found, the bounds proved, and the corners that are still open."""

    def __init__(self, problem: Problem, exhaustive: bool = True, floors: Scores | None = None) -> None:
        """An archive that is not exhaustive keeps no corners once it has a solution: a sample has too many.

        With `floors`, only the part of the front above them is wanted.
        """
        self._least = problem.floors()
        self.floors = self._least if floors is None else floors
        self._whole = np.array([not objective.continuous for objective in problem.objectives])
        self._tolerance = np.where(self._whole, 0, SAME_SCORE)
        self.bounds = Bounds(problem.ceilings(), self._whole)
        self.solutions: dict[Vector, Solution] = {}
        self.points: Scores = np.empty((0, len(self.floors)))
        self.exhaustive = exhaustive
        self.corners = self._all_corners()
        self.contradictions: list[Contradiction] = []
        self.distrusted: set[BoundSource] = set()
        self.revision = self.solution_revision = 0
        """They rise with every change, and with every change of the solutions."""

    @property
    def infeasible(self) -> bool:
        return not self.solutions and not len(self.corners)

    @property
    def complete(self) -> bool:
        return self.exhaustive and not len(self.corners)

    def add_solution(self, solution: Solution) -> bool:
        """Return whether the solution was kept: as a new point, or as a better one for a known point."""
        if known := self.solutions.get(solution.scores):
            if solution.preference >= known.preference:
                return False
        else:
            scores = np.array(solution.scores)
            if (self.points >= scores - self._tolerance).all(axis=1).any():
                return False
            beaten = (self.points <= scores + self._tolerance).all(axis=1)
            for point in self.points[beaten].tolist():
                del self.solutions[tuple(point)]
            self.points = np.vstack([self.points[~beaten], scores])
            self.corners = self._split_corners(self.corners, scores) if self.exhaustive else self.corners[:0]
            self._test_bounds(scores[None])
        self.solutions[solution.scores] = solution
        self.revision += 1
        self.solution_revision += 1
        return True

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
        """The best known solution that scores at least `floor`."""
        above = self.points[(self.points >= floor).all(axis=1)]
        return self.solutions[tuple(above[(above @ weights).argmax()].tolist())] if len(above) else None

    def nearest(self, aim: Scores, count: int) -> list[Solution]:
        """The solutions that fall least short of `aim`."""
        spread = np.ptp(self.points, axis=0).clip(1) if self.solutions else 1
        shortfall = ((aim - self.points).clip(0) / spread).sum(axis=1)
        return [self.solutions[tuple(point)] for point in self.points[shortfall.argsort()[:count]].tolist()]

    def not_ruled_out(self) -> Scores | None:
        """The best score vectors that a plan has or may have. None if they cannot be listed."""
        if self.complete:
            return self.points
        return self.bounds.best_unrefuted(self.floors) if self._whole.all() else None

    def _test_bounds(self, points: Scores) -> None:
        """Hold what is taken as proved against points that have just been found."""
        if (below := (points < self._least).any(axis=1)).any():
            self._record(Bound.unreachable(points[below][0], BoundSource.ARITHMETIC), points[below][0])
        if (refuted := self.bounds.refute(self._certain(points))).any():
            for bound in list(self.bounds):
                if bound.source not in self.distrusted:
                    self._contradicts(bound, points[refuted])

    def _contradicts(self, bound: Bound, points: Scores) -> bool:
        """Whether the bound rules out one of the points, which is then recorded."""
        if (refuted := refuted_by([bound], self._certain(points))).any():
            self._record(bound, points[refuted][0])
        return bool(refuted.any())

    def _certain(self, points: Scores) -> Scores:
        """A plan keeps its rules to a tolerance, so a continuous score is certain only to half a step."""
        return points - self._tolerance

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
        """The corners once `scores` is a point: the update by redundancy elimination of Klamroth et al."""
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
