"""The search for every Pareto point: each open corner is reached or refuted. Scores must be whole numbers."""

from collections.abc import Iterable

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.operators.bounds import AggregateBound, LpBound
from pareto_rail.front.operators.epsilon_constraint import EpsilonConstraint
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.operator import Operator, Proposal, Proposer, Subject, Topic
from pareto_rail.front.problem import INFINITY, Scores, Vector
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.strategy import Strategy, vectors


class ExhaustiveStrategy(Strategy):
    """Works on the corners of the search region until none is left."""

    _primary: int | None = None
    """The objective that epsilon-constraint steps maximise: the one with the widest range."""

    @property
    def done(self) -> bool:
        return self.archive.complete

    def reported(self) -> Scores:
        return self.archive.points

    def open_corners(self) -> Iterable[Vector]:
        """Those with the largest box above them first, which keeps a front that is cut short well spread."""
        return vectors(self.archive.corners[np.argsort(-self._log_widths().sum(axis=1), kind="stable")])

    def _evolution_aims(self) -> Iterable[Vector]:
        """Each objective's own best comes first, as the whole choice starts from the utopia point."""
        return dict.fromkeys(
            [*(self.open_extremes() if self.problem.breeds_by_search else ()), *self.open_corners()]
        )

    def _successes(self, new_points: int, closed_corners: int) -> int:
        return new_points + closed_corners

    def _proposers(self) -> dict[OperatorKind, Proposer]:
        return {
            OperatorKind.CONSTRUCT: self._construct,
            OperatorKind.AGGREGATE_BOUND: self._aggregate_bound,
            OperatorKind.LP_BOUND: self._lp_bound,
            OperatorKind.EPSILON_CONSTRAINT: self._epsilon_constraint,
        }

    def _log_widths(self) -> Scores:
        """The logarithm of each corner's distance to each ceiling."""
        return np.log1p((self.archive.bounds.ceilings - self.archive.corners).clip(0))

    def _construct(self, operator: Operator) -> Proposal | None:
        calls = operator.calls
        if calls < tuning.FIRST_FULL_CONSTRUCTIONS or calls % tuning.FULL_CONSTRUCTION_EVERY == 0:
            return self._construct_whole_front(operator)
        return self._construct_at_corners(operator, tuning.CONSTRUCTION_CORNERS)

    def _aggregate_bound(self, operator: Operator) -> Proposal | None:
        if len(self._ones) == 1 and self.archive.solutions:
            # One objective has one bound, whatever the best solution is by now.
            key = Topic(Subject.AGGREGATE)
            work = AggregateBound(self.archive.points, self._ones, self._ones, attained=True)
            return Proposal(work, (key,)) if operator.pick([key], self.busy) else None
        corners = operator.pick(self.open_corners(), self.busy, tuning.AGGREGATE_CORNERS)
        work = AggregateBound(np.array(corners), self._ranges(), self._ones, attained=False)
        return Proposal(work, tuple(corners)) if corners else None

    def _lp_bound(self, operator: Operator) -> Proposal | None:
        # A piece has few trains. CP-SAT closes its corners sooner than its LP is solved.
        if self.problem.capabilities and not (self.problem.is_piece and self.method is Method.HYBRID):
            for corner in operator.pick(self.open_corners(), self.busy):
                return Proposal(LpBound(np.array(corner), self._ranges()), (corner,))
        return None

    def _epsilon_constraint(self, operator: Operator) -> Proposal | None:
        """The epsilon-constraint step of Tamby and Vanderpooten (2021).

        One objective is maximised with the others held at the corner. That is always feasible from a known
        solution, and the bound closes the corner whether or not it finds a new point.
        """
        archive = self.archive
        if self._primary is None and len(archive.points) >= len(archive.floors):
            self._primary = int(self._ranges().argmax())
        primary = self._primary or 0
        volumes = np.delete(self._log_widths(), primary, axis=1).sum(axis=1)
        largest_first = archive.corners[np.argsort(-volumes, kind="stable")]
        for corner in operator.pick(vectors(largest_first), self.busy):
            return Proposal(self._step_at(np.array(corner), primary), (corner,))
        return None

    def _step_at(self, corner: Scores, primary: int) -> EpsilonConstraint:
        archive, alone = self.archive, not self.problem.capabilities
        floor = corner.copy()
        floor[primary] = -INFINITY

        # The others break ties, with so little weight that they cannot buy one step of the primary.
        widths = np.floor(archive.bounds.ceilings - floor).clip(0)
        weights = (widths < INFINITY / 2).astype(float)
        tolerance = float(weights @ widths)
        weights[primary] = 2 * tolerance + 1
        largest = weights[primary] * np.abs(archive.points[:, primary]).max(initial=1)
        if largest > tuning.LARGEST_AUGMENTED_OBJECTIVE:
            weights, tolerance = np.eye(len(floor))[primary], 0
        if alone:
            # With no other operator to improve a solution, a tie left unbroken costs a further solve.
            tolerance = 0

        caps = np.full(len(floor), INFINITY)
        # Only other operators prove more than this program would, and only finite corners add up.
        if not alone and corner.min() > -INFINITY / 2 and not archive.distrusted:
            caps[primary] = corner[primary] + archive.bounds.most_rise(corner)[primary]
        start = archive.best_above(floor, weights)
        return EpsilonConstraint(weights, floor, start.plan if start else None, tolerance, caps)
