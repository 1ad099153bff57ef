"""The front of a problem with parts: the best sums of the parts' points, and of what they may still reach."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from math import inf

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.coupling import CoupledSums
from pareto_rail.front.archive.sums import Sums, sum_fronts, supporting_weights
from pareto_rail.front.problem import Problem, Scores, Solution, Vector
from pareto_rail.front.search.strategy import Strategy, vectors


class SumArchive(Archive):
    """Its points are sums, which may be very many. So a plan is joined only when it is asked for."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, exhaustive=False)
        self.improved: dict[Vector, Solution] = {}
        """Solutions that were improved as a whole, after they had been joined."""

    def replace_points(self, points: Scores, join: Callable[[Vector], Solution]) -> None:
        """Hold just these points, of which none dominates another."""

        def solution(scores: Vector) -> Solution:
            joined = join(scores)
            return min(self.improved.get(scores, joined), joined, key=lambda each: each.preference)

        self.points, self.corners = points, self.corners[:0]
        self.solutions = _OnDemand(points, solution)  # type: ignore[assignment]
        self._test_bounds(points)
        self.revision += 1

    def add_solution(self, solution: Solution) -> bool:
        known = self.improved.get(solution.scores)
        if better := known is None or solution.preference < known.preference:
            self.improved[solution.scores] = solution
            self.revision += 1
        return better


class _OnDemand(Mapping[Vector, Solution]):
    def __init__(self, points: Scores, solution: Callable[[Vector], Solution]) -> None:
        self._points, self._solution = points, solution

    def __getitem__(self, scores: Vector) -> Solution:
        if scores not in self:
            raise KeyError(scores)
        return self._solution(scores)

    def __contains__(self, scores: object) -> bool:
        return bool((self._points == scores).all(axis=1).any())

    def __iter__(self) -> Iterator[Vector]:
        return iter(vectors(self._points))

    def __len__(self) -> int:
        return len(self._points)


class PartSums:
    """Keeps the archive of the whole problem up to date with the strategies of its parts."""

    def __init__(self, problem: Problem, strategies: Sequence[Strategy], most_pairs: float) -> None:
        """`strategies` has one for each part. Parts that are the same problem share theirs."""
        self._problem, self._strategies, self._most_pairs = problem, strategies, most_pairs
        self.archive = SumArchive(problem)
        self.whole = True
        """The archive has every best sum of the parts' points."""
        self._summed: list[int] = []
        self._reach: dict[Strategy, tuple[int, Scores | None]] = {}
        self._reach_of_all: tuple[list[int], Sums | None] = [], None

    @property
    def infeasible(self) -> bool:
        """Every part has plans, but their totals are proved not to meet the minimums."""
        self.update()
        if self.archive.solutions or not any(len(each.minimums) for each in self._problem.couplings()):
            return False
        return (reach := self._reachable()) is not None and not len(reach.points)

    def update(self) -> None:
        """Sum the parts' fronts again if one has changed."""
        revisions = [part.archive.solution_revision for part in self._strategies]
        revisions += [part.archive.revision for part in self._strategies if not part.archive.exhaustive]
        if revisions == self._summed or not all(part.archive.solutions for part in self._strategies):
            return
        self._summed = revisions
        own = {part: _reported(part) for part in set(self._strategies)}
        solutions = [own[part] for part in self._strategies]
        fronts = [np.array([each.scores for each in front]) for front in solutions]
        costs = [np.array([each.tie_break for each in front], dtype=float) for front in solutions]
        sums = _Total(self._problem, fronts, costs, self._most_pairs)
        if len(sums.points):
            self.whole = sums.whole
            self.archive.replace_points(sums.points, cache(partial(self._join, sums, solutions)))

    def most_gains(self, points: Scores, weights: Scores) -> Scores:
        """For each sum, how far its parts' bounds let `weights @ scores` rise with no score falling."""
        if self.whole and all(part.archive.complete for part in self._strategies):
            return np.zeros(len(points))
        if (reach := self._reachable()) is None:
            return np.full(len(points), inf)
        if not reach.whole:
            planes = supporting_weights(len(weights))
            slack = (planes @ reach.points.T).max(axis=1) - points @ planes.T
            return (np.where(slack < planes.min(axis=1), 0, slack) * (weights / planes).max(axis=1)).min(
                axis=1
            )
        totals = reach.points @ weights
        best = [totals[(reach.points >= point).all(axis=1)].max() for point in points]
        return np.array(best) - points @ weights

    def ceilings(self) -> Scores:
        """The most that each score can be."""
        if (reach := self._reachable()) is None or not reach.whole or not len(reach.points):
            return self.archive.bounds.ceilings
        return np.minimum(reach.points.max(axis=0), self.archive.bounds.ceilings)

    def _join(self, sums: Sums, solutions: Sequence[Sequence[Solution]], scores: Vector) -> Solution:
        pieces = [own[row] for own, row in zip(solutions, sums.rows(np.array(scores)), strict=True)]
        if self._problem.couplings():
            return self._problem.evaluate(self._problem.join([piece.plan for piece in pieces]))
        return joined(self._problem, scores, pieces)

    def _reachable(self) -> Sums | None:
        """The best score vectors that a plan has or may have. None if a part has too many to list."""
        revisions = [part.archive.revision for part in self._strategies]
        if revisions != self._reach_of_all[0]:
            for part in set(self._strategies):
                if self._reach.get(part, (-1,))[0] != part.archive.revision:
                    self._reach[part] = part.archive.revision, part.archive.not_ruled_out()
            fronts = [
                own for part in self._strategies if (own := self._reach[part][1]) is not None and len(own)
            ]
            listed = len(fronts) == len(self._strategies)
            total = _Total(self._problem, fronts, None, tuning.MOST_PAIRS_FOR_GAPS) if listed else None
            self._reach_of_all = revisions, total
        return self._reach_of_all[1]


class _Total:
    """The sums of all parts. Those of a coupling are summed first, and then count as one."""

    def __init__(
        self, problem: Problem, fronts: list[Scores], costs: list[Scores] | None, most_pairs: float
    ) -> None:
        couplings = problem.couplings()
        self._free = sorted(set(range(len(fronts))).difference(*(each.parts for each in couplings)))
        self._coupled = [
            (own.parts, CoupledSums(own, _of(fronts, own.parts), costs and _of(costs, own.parts)))
            for own in couplings
        ]
        self._fronts = [sums.points for _, sums in self._coupled] + _of(fronts, self._free)
        self.points, self.whole = np.empty((0, len(problem.objectives))), True
        if all(map(len, self._fronts)):
            unknown = [np.zeros(len(sums.points)) for _, sums in self._coupled]
            self._sums = sum_fronts(self._fronts, costs and unknown + _of(costs, self._free), most_pairs)
            self.points, self.whole = self._sums.points, self._sums.whole

    def rows(self, point: Scores) -> list[int]:
        own = self._sums.rows(point)
        rows = dict(zip(self._free, own[len(self._coupled) :], strict=True))
        for (parts, sums), row in zip(self._coupled, own, strict=False):
            rows |= dict(zip(parts, sums.rows(sums.points[row]), strict=True))
        return [rows[part] for part in sorted(rows)]


def joined(problem: Problem, scores: Vector, pieces: Sequence[Solution]) -> Solution:
    """One solution from one of each part, whose scores add up to `scores`."""
    plan = problem.join([piece.plan for piece in pieces])
    tie_break, unevenness = map(sum, zip(*(piece.preference for piece in pieces), strict=True))
    return Solution(scores, plan, tie_break, unevenness)


def _reported(part: Strategy) -> list[Solution]:
    return [part.archive.solutions[point] for point in vectors(part.reported())]


def _of(arrays: Sequence[Scores], parts: Sequence[int]) -> list[Scores]:
    return [arrays[part] for part in parts]
