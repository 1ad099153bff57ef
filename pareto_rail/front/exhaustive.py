"""The search for every Pareto point: each open corner is reached or refuted. Scores must be whole numbers."""

from collections.abc import Callable, Iterable

import numpy as np

from pareto_rail.front import work
from pareto_rail.front.campaign import Campaign, Vector, vectors
from pareto_rail.front.problem import FAR, Scores
from pareto_rail.front.tactic import Move, Tactic

_LARGEST_OBJECTIVE = 1e8
"""Beyond this a tie-breaking term would drown in the solver's tolerances."""


class Exhaustive(Campaign):
    _primary: int | None = None

    @property
    def done(self) -> bool:
        return self.ledger.complete

    def reported(self) -> Scores:
        return self.ledger.points

    def open_corners(self) -> Iterable[Vector]:
        """Those with most room above them first, which keeps a front that is cut short well spread."""
        return vectors(self.ledger.corners[np.argsort(-self._room().sum(axis=1), kind="stable")])

    def _progress(self, new_points: int, closed_corners: int) -> int:
        return new_points + closed_corners

    def _proposers(self) -> dict[str, Callable[[Tactic], Move | None]]:
        return {
            "construct": self._construct,
            "sketch": self._sketch,
            "plane": self._plane,
            "solve": self._solve,
        }

    def _room(self) -> Scores:
        """The logarithm of each corner's distance to each ceiling."""
        return np.log1p((self.ledger.bounds.ceilings - self.ledger.corners).clip(0))

    def _construct(self, tactic: Tactic) -> Move | None:
        # Every few turns the whole front is built again, as that costs little more than a few corners.
        if tactic.calls < 3 or tactic.calls % 4 == 0:
            return self._construct_all(tactic)
        corners = tactic.pick(self.open_corners(), self.busy, 6)
        return Move(work.Construct(np.array(corners), tactic.calls), tuple(corners)) if corners else None

    def _sketch(self, tactic: Tactic) -> Move | None:
        if len(self._ones) == 1 and self.ledger.found:
            # One objective has one bound, whatever the best plan is by now.
            alone = work.Sketch(self.ledger.points, self._ones, self._ones, attained=True)
            return Move(alone, ("sketch",)) if tactic.pick(["sketch"], self.busy) else None
        corners = tactic.pick(self.open_corners(), self.busy, 40)
        sketch = work.Sketch(np.array(corners), self._span(), self._ones, attained=False)
        return Move(sketch, tuple(corners)) if corners else None

    def _plane(self, tactic: Tactic) -> Move | None:
        if self.problem.tools:
            for corner in tactic.pick(self.open_corners(), self.busy):
                return Move(work.Plane(np.array(corner), self._span()), (corner,))
        return None

    def _solve(self, tactic: Tactic) -> Move | None:
        """The epsilon-constraint step of Tamby and Vanderpooten (2021).

        One objective is maximised with the others held at the corner. That is always feasible from a known
        plan, and the bound closes the corner whether or not it finds a new point.
        """
        ledger = self.ledger
        if self._primary is None and len(ledger.points) >= len(ledger.floors):
            self._primary = int(self._span().argmax())
        primary = self._primary or 0
        order = np.argsort(-np.delete(self._room(), primary, axis=1).sum(axis=1), kind="stable")
        for corner in tactic.pick(vectors(ledger.corners[order]), self.busy):
            floor = np.array(corner)
            floor[primary] = -FAR

            # The others break ties, with so little weight that they cannot buy one unit of the primary.
            room = np.floor(ledger.bounds.ceilings - floor).clip(0)
            weights = (room < FAR / 2).astype(float)
            tolerance = float(weights @ room)
            weights[primary] = 2 * tolerance + 1
            if weights[primary] * np.abs(ledger.points[:, primary]).max(initial=1) > _LARGEST_OBJECTIVE:
                weights, tolerance = np.eye(len(floor))[primary], 0
            # With no other tactic to better a plan, a tie left unbroken costs a further solve.
            tolerance *= bool(self.problem.tools)
            start = ledger.best_above(floor, weights)
            caps = np.full(len(floor), FAR)
            # Only other tactics prove more than this program would, and only finite corners add up.
            if self.problem.tools and min(corner) > -FAR / 2 and not ledger.distrusted:
                caps[primary] = corner[primary] + ledger.bounds.room(np.array(corner))[primary]
            return Move(work.Maximise(weights, floor, start and start.plan, tolerance, caps), (corner,))
        return None
