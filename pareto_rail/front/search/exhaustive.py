"""The search for every Pareto point: each open corner is reached or refuted. Scores must be whole numbers."""

from collections.abc import Callable, Iterable

import numpy as np

from pareto_rail.front.operators import work
from pareto_rail.front.operators.operator import Operator, Proposal
from pareto_rail.front.problem import INFINITY, Scores
from pareto_rail.front.search.strategy import Strategy, Vector, vectors

_LARGEST_OBJECTIVE = 1e8
"""Beyond this a tie-breaking term would drown in the solver's tolerances."""


class ExhaustiveStrategy(Strategy):
    _primary: int | None = None

    @property
    def done(self) -> bool:
        return self.archive.complete

    def reported(self) -> Scores:
        return self.archive.points

    def open_corners(self) -> Iterable[Vector]:
        """Those with most room above them first, which keeps a front that is cut short well spread."""
        return vectors(self.archive.corners[np.argsort(-self._room().sum(axis=1), kind="stable")])

    def _progress(self, new_points: int, closed_corners: int) -> int:
        return new_points + closed_corners

    def _proposers(self) -> dict[str, Callable[[Operator], Proposal | None]]:
        return {
            "construct": self._construct,
            "sketch": self._aggregate,
            "plane": self._plane,
            "solve": self._solve,
        }

    def _room(self) -> Scores:
        """The logarithm of each corner's distance to each ceiling."""
        return np.log1p((self.archive.bounds.ceilings - self.archive.corners).clip(0))

    def _construct(self, operator: Operator) -> Proposal | None:
        # Every few turns the whole front is built again, as that costs little more than a few corners.
        if operator.calls < 3 or operator.calls % 4 == 0:
            return self._construct_all(operator)
        corners = operator.pick(self.open_corners(), self.busy, 6)
        return (
            Proposal(work.Construct(np.array(corners), operator.calls), tuple(corners)) if corners else None
        )

    def _aggregate(self, operator: Operator) -> Proposal | None:
        if len(self._ones) == 1 and self.archive.found:
            # One objective has one bound, whatever the best plan is by now.
            alone = work.Sketch(self.archive.points, self._ones, self._ones, attained=True)
            return Proposal(alone, ("sketch",)) if operator.pick(["sketch"], self.busy) else None
        corners = operator.pick(self.open_corners(), self.busy, 40)
        aggregate = work.Sketch(np.array(corners), self._span(), self._ones, attained=False)
        return Proposal(aggregate, tuple(corners)) if corners else None

    def _plane(self, operator: Operator) -> Proposal | None:
        if self.problem.capabilities:
            for corner in operator.pick(self.open_corners(), self.busy):
                return Proposal(work.Plane(np.array(corner), self._span()), (corner,))
        return None

    def _solve(self, operator: Operator) -> Proposal | None:
        """The epsilon-constraint step of Tamby and Vanderpooten (2021).

        One objective is maximised with the others held at the corner. That is always feasible from a known
        plan, and the bound closes the corner whether or not it finds a new point.
        """
        archive = self.archive
        if self._primary is None and len(archive.points) >= len(archive.floors):
            self._primary = int(self._span().argmax())
        primary = self._primary or 0
        order = np.argsort(-np.delete(self._room(), primary, axis=1).sum(axis=1), kind="stable")
        for corner in operator.pick(vectors(archive.corners[order]), self.busy):
            floor = np.array(corner)
            floor[primary] = -INFINITY

            # The others break ties, with so little weight that they cannot buy one unit of the primary.
            room = np.floor(archive.bounds.ceilings - floor).clip(0)
            weights = (room < INFINITY / 2).astype(float)
            tolerance = float(weights @ room)
            weights[primary] = 2 * tolerance + 1
            if weights[primary] * np.abs(archive.points[:, primary]).max(initial=1) > _LARGEST_OBJECTIVE:
                weights, tolerance = np.eye(len(floor))[primary], 0
            # With no other tactic to better a plan, a tie left unbroken costs a further solve.
            tolerance *= bool(self.problem.capabilities)
            start = archive.best_above(floor, weights)
            caps = np.full(len(floor), INFINITY)
            # Only other tactics prove more than this program would, and only finite corners add up.
            if self.problem.capabilities and min(corner) > -INFINITY / 2 and not archive.distrusted:
                caps[primary] = corner[primary] + archive.bounds.room(np.array(corner))[primary]
            return Proposal(work.Maximise(weights, floor, start and start.plan, tolerance, caps), (corner,))
        return None
