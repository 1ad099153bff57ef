"""What a search over variants knows."""

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.bounds import refuted_by
from pareto_rail.front.problem import Bound, Scores, Solution, Vector
from pareto_rail.front.variants.bounds import VariantBounds
from pareto_rail.front.variants.problem import VariantProblem
from pareto_rail.front.variants.sets import VariantSets


class VariantArchive(Archive):
    """It also remembers what each variant has reached, even where a cheaper one has done as well."""

    bounds: VariantBounds

    def __init__(self, problem: VariantProblem, exhaustive: bool) -> None:
        self.problem = problem
        super().__init__(problem, exhaustive)
        self.bounds = VariantBounds(problem, VariantSets(problem))
        self._reached: Scores = np.empty((0, problem.own_count))
        self._reached_by = np.empty(0, dtype=np.int64)
        self.halvings = 0.0
        """How often bounds have halved the candidates of a corner, in all."""

    def reaching(self, own: Vector) -> list[int]:
        """The variants that are known to reach these own scores."""
        return sorted(set(self._reached_by[(self._reached >= own).all(axis=1)].tolist()))

    def best(self) -> Scores:
        """The one point that a lexicographic problem wants, as a row."""
        ranks = (*self.points.T[1:], self.points[:, 0])
        return self.points[np.lexsort(ranks)[-1:]]

    def add_solution(self, solution: Solution) -> bool:
        """A solution beyond the budget is no point, but tells where not to look for a bound."""
        variant, own = solution.plan.variant, solution.scores[: self.problem.own_count]
        if variant not in self.reaching(own):
            self._reached = np.vstack([self._reached, own])
            self._reached_by = np.append(self._reached_by, variant)
            for bound in list(self.bounds.against(own, variant)):
                if bound.source not in self.distrusted:
                    self._record(bound, np.array(solution.scores))
        return self.problem.space.cost(variant) <= self.problem.space.budget and super().add_solution(
            solution
        )

    def add_bound(self, bound: Bound) -> bool:
        if bound.source in self.distrusted or bound.variant is None:
            return False
        scale = self.problem.scale(bound.variant)
        for row in np.flatnonzero(refuted_by([bound], np.ceil(self._reached / scale))):
            if self.problem.no_looser(variant := int(self._reached_by[row]), bound.variant):
                self._record(bound, np.array(self.problem.scores(self._reached[row].tolist(), variant)))
                return False
        touched = np.flatnonzero(refuted_by([bound], np.ceil(self.corners[:, : len(scale)] / scale)))
        before = self._candidate_counts(touched)
        if new := self.bounds.add(bound):
            after = self._candidate_counts(touched)
            self.halvings += float(np.log2((before + 1) / (after + 1)).sum())
            self.corners = np.delete(self.corners, touched[after == 0], axis=0)
            self.revision += 1
        return new

    def _candidate_counts(self, rows: NDArray[np.intp]) -> Scores:
        return np.array([self.bounds.candidates(each).bit_count() for each in self.corners[rows].tolist()])

    def _test_bounds(self, points: Scores) -> None:
        """`add_solution` has done that, for the solution's own variant."""

    def _split_corners(self, before: Scores, scores: Scores) -> Scores:
        if not self.problem.lexicographic:
            return super()._split_corners(before, scores)
        [best], held, corners = self.best(), self.floors.copy(), []
        for axis in (0, *range(len(best) - 1, 0, -1)):
            held[axis] = best[axis]
            corners.append(held + np.eye(len(best))[axis])
        return np.array(corners)[~self.bounds.refute(np.array(corners))]
