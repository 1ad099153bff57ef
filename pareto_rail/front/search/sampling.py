"""The search for a stated number of points, where the front is continuous or has too many to list.

It first explores from reference points spread over the front. It then holds a well-spread sample of the
points found, and works to improve or prove just those.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.operators.bounds import AggregateBound, LpBound
from pareto_rail.front.operators.epsilon_constraint import EpsilonConstraint, ReferencePointProjection
from pareto_rail.front.operators.heuristics import Construct, Improve
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.operator import Operator, Proposal, Proposer, Subject, Topic
from pareto_rail.front.operators.tasks import Scope
from pareto_rail.front.problem import SAME_SCORE, Problem, Scores, Vector, eased
from pareto_rail.front.search import spread
from pareto_rail.front.search.methods import Method, Openings
from pareto_rail.front.search.strategy import WHOLE_FRONT, Strategy, vectors


@dataclass(frozen=True)
class Sampling:
    """How many points of a front are wanted, and where."""

    count: int
    focus: float = 1
    """0 for an even sample; 1 to set points twice as close near the utopia point."""


EVERY_POINT = Sampling(10**9)
"""Reports all the points found, without the cost of keeping corners."""


class SamplingStrategy(Strategy):
    """Explores the front, chooses a sample of it, and then works on the sample's points."""

    def __init__(
        self,
        problem: Problem,
        scope: Scope,
        method: Method,
        archive: Archive,
        rng: np.random.Generator,
        only: Openings | None,
        sampling: Sampling,
    ) -> None:
        super().__init__(problem, scope, method, archive, rng, only)
        self.sampling = sampling
        self.exploring = True
        self._chosen: Scores = self.archive.points
        self._held = False
        """Once held, a chosen point gives way only to one that dominates it."""
        self._near: Scores | None = None
        self._more = 0
        """How many points are still to be added there."""
        self._revision = -1
        self._unproven: list[Vector] = []
        self._gaps: dict[Vector, float] = {}
        self._sent = 0
        """How many of the reference points have been used."""

    @property
    def done(self) -> bool:
        if not self.archive.solutions:
            return self.archive.infeasible
        return not (self.exploring or self._waiting() or self._payoff_is_open())

    def reported(self) -> Scores:
        self._choose()
        return self._chosen

    def next_task(self) -> tuple[Operator, Proposal] | None:
        exploring, task = self.exploring, super().next_task()
        # Using up the reference points ends the exploring, which gives work to the operators asked before.
        return super().next_task() if task is None and exploring != self.exploring else task

    def restore(self, chosen: Scores) -> None:
        """Take up the sample of an earlier run."""
        self._chosen, self._held, self.exploring, self._revision = chosen, True, False, -1

    def normalised(self, points: Scores) -> Scores:
        """Coordinates from 0, an objective's worst among the points found, to 1, its best."""
        return (points - self.archive.points.min(axis=0)) / self._ranges()

    def look_around(self, place: Scores) -> None:
        """Explore near a place in normalised coordinates, and add the points found nearest to it."""
        self._choose()
        self._near, self._more, self.exploring, self._sent = place, tuning.NEIGHBOURS, True, 0
        self._reference_points = (
            place
            + self.rng.uniform(-1, 1, (tuning.EXPLORED_PER_POINT * tuning.NEIGHBOURS, len(place)))
            * tuning.NEIGHBOURHOOD
        )

    def stop_exploring(self) -> None:
        """Hold the sample as it is now."""
        if self.exploring and self.archive.solutions:
            self._choose()
            self.exploring, self._held, self._revision = False, True, -1

    def open_corners(self) -> Iterable[Vector]:
        """One step beyond each point that is not proved, the widest gap first."""
        if not self.archive.solutions:
            yield from vectors(self.archive.corners)
        yield from self._beyond(self._waiting())

    def _evolution_aims(self) -> Iterable[Vector]:
        """Evolution that does better than construction also explores.

        Each objective's own best comes first, as the whole choice starts from the utopia point.
        """
        if not self.problem.breeds_by_search:
            return self.open_corners()
        self._choose()
        return [*self.open_extremes(), *self._beyond(self._unproven)]

    def _beyond(self, points: list[Vector]) -> Iterable[Vector]:
        self._gaps = self._gaps or {point: self.gap(np.array(point)) for point in points}
        for point in sorted(points, key=lambda point: -self._gaps[point]):
            beyond = point + np.eye(len(point))[self.rng.permutation(len(point))]
            yield from vectors(beyond[~self.archive.bounds.refute(beyond)][:1])

    @cached_property
    def _reference_points(self) -> Scores:
        objectives, count, focus = len(self.problem.objectives), self.sampling.count, self.sampling.focus
        if objectives != 2 or focus:
            count *= tuning.REFERENCE_POINTS_PER_POINT
        return spread.reference_points(objectives, count, focus)

    def _successes(self, new_points: int, closed_corners: int) -> int:
        before = set(self._unproven)
        self._choose()
        return min(new_points, 1) if self.exploring else len(before - set(self._unproven))

    def _cost(self, operator: Operator) -> float:
        """Bounds come first: without them, a point's gap says nothing of where work is needed."""
        bounding = operator.kind in (
            OperatorKind.AGGREGATE_BOUND,
            OperatorKind.SEQUENCE_BOUND,
            OperatorKind.WEIGHTED_SUM_BOUND,
        )
        return 0 if bounding and self.archive.solutions else super()._cost(operator)

    def _worths(self) -> dict[OperatorKind, float]:
        return super()._worths() | {OperatorKind.ANNEAL: tuning.SAMPLE_ANNEALING_WORTH}

    def _proposers(self) -> dict[OperatorKind, Proposer]:
        return {
            OperatorKind.CONSTRUCT: self._construct,
            OperatorKind.IMPROVE: self._improve,
            OperatorKind.REFERENCE_POINT: self._project,
            OperatorKind.AGGREGATE_BOUND: self._aggregate_bound,
            OperatorKind.LP_BOUND: self._lp_bound,
            OperatorKind.EPSILON_CONSTRAINT: self._epsilon_constraint,
        }

    def _choose(self) -> None:
        """Bring the sample up to date with the archive."""
        points = self.archive.points
        if self._revision == self.archive.revision or not len(points):
            return
        self._revision, self._gaps = self.archive.revision, {}
        self._chosen = points if len(points) <= self.sampling.count else points[self._spread_out()]
        self._unproven = list(vectors(self._chosen[~self.archive.bounds.prove(self._chosen)]))
        if not self.exploring:
            self._more = 0

    def _spread_out(self) -> list[int]:
        """The rows of the sample: anchor points, the points held, and then the farthest from those."""
        places = self.normalised(self.archive.points)
        successors = self._successors(places) if self._held else []
        reached = places[successors].max(axis=0, initial=-1)
        anchors = [row for row in spread.anchor_points(places) if (places[row] > reached).any()]
        count = max(self.sampling.count, len(successors))
        taken = list(dict.fromkeys(anchors + successors))[:count]
        if self._near is None or self.exploring:
            return spread.farthest(places, taken, count, self.sampling.focus)
        # Points so close together may come to share a successor, and are then made up from close by too.
        nearest = np.linalg.norm(places - self._near, axis=1).argsort()
        return [*taken, *nearest[~np.isin(nearest, taken)][: count + self._more - len(taken)].tolist()]

    def _successors(self, places: Scores) -> list[int]:
        """For each chosen point, itself or the best point that dominates it."""
        floors = self._chosen - [
            SAME_SCORE if objective.continuous else 0 for objective in self.problem.objectives
        ]
        totals = places.sum(axis=1)
        return [
            int(np.where((self.archive.points >= low).all(axis=1), totals, -1).argmax()) for low in floors
        ]

    def _waiting(self) -> list[Vector]:
        """The points to work on: none while the sample may still change."""
        self._choose()
        return [] if self.exploring else self._unproven

    def _payoff_is_open(self) -> bool:
        count = len(self.problem.objectives)
        payoffs = (each for each in self.operators if each.kind is OperatorKind.PAYOFF_TABLE)
        return any(not operator.broken and len(operator.tried) < count for operator in payoffs)

    def _next_reference_points(self, count: int) -> Scores:
        """Reference points lie between the extremes, so they wait until those are roughly known."""
        constructs = any(operator.kind is OperatorKind.CONSTRUCT for operator in self.operators)
        early = WHOLE_FRONT in self.busy if constructs else self._payoff_is_open()
        if early or not self.exploring or not self.archive.solutions:
            return self._chosen[:0]
        wanted = self.sampling.count
        enough = (
            self._near is None
            and self._sent >= tuning.EXPLORED_PER_POINT * wanted
            and len(self.archive.points) >= wanted
        )
        reference_points = self._reference_points[self._sent : self._sent + (0 if enough else count)]
        self._sent += len(reference_points)
        if not len(reference_points) and not self.busy:
            self.stop_exploring()
        return reference_points

    def _aim(self, reference: Scores) -> Scores:
        """As far along the reference point's diagonal as the known point nearest to it, and a little more."""
        places = self.normalised(self.archive.points)
        ahead = (places - reference).mean(axis=1)
        nearest = np.linalg.norm(places - reference - ahead[:, None], axis=1).argmin()
        aim = (
            self.archive.points.min(axis=0) + (reference + ahead[nearest] + tuning.AIM_AHEAD) * self._ranges()
        )
        return np.ceil(aim).clip(self.archive.floors)

    def _construct(self, operator: Operator) -> Proposal | None:
        if not (operator.calls and self.archive.solutions):
            return self._construct_whole_front(operator)
        if len(references := self._next_reference_points(tuning.SAMPLE_CONSTRUCTION_AIMS)):
            aims = np.array([self._aim(reference) for reference in references])
            return Proposal(Construct(aims, effort=0), (Topic(Subject.REFERENCE_POINT, self._sent),))
        return self._construct_at_corners(operator, tuning.SAMPLE_CONSTRUCTION_CORNERS)

    def _improve(self, operator: Operator) -> Proposal | None:
        """Without a decoder it also builds the first solutions: the extremes, then by reference points."""
        if self.method is Method.HYBRID or not self.exploring:
            return super()._improve(operator)
        ceilings = self.archive.bounds.ceilings
        extremes = [*np.diag(ceilings), ceilings]
        if operator.calls < len(extremes):
            aim = extremes[operator.calls]
        elif len(references := self._next_reference_points(1)):
            aim = self._aim(references[0])
        else:
            return None
        return Proposal(Improve(None, aim), (Topic(Subject.REFERENCE_POINT, operator.calls),))

    def _project(self, operator: Operator) -> Proposal | None:
        for reference in self._next_reference_points(1):
            origin = self.archive.points.min(axis=0) + reference * self._ranges()
            work = ReferencePointProjection(origin, self._ranges(), self._ones)
            return Proposal(work, (Topic(Subject.REFERENCE_POINT, self._sent),))
        return None

    def _aggregate_bound(self, operator: Operator) -> Proposal | None:
        is_early = self.exploring and operator.calls < tuning.EARLY_BOUND_TASKS
        early = list(vectors(self.reported()[: tuning.EARLY_BOUND_POINTS])) if is_early else []
        points = early or self._waiting() or vectors(self.archive.corners)
        topics = (Topic(Subject.AGGREGATE, point=point) for point in points)
        keys = operator.pick(topics, self.busy, tuning.SAMPLE_AGGREGATE_POINTS)
        # Whole weights let one solve prove a point, and these bound the total in which its gap is measured.
        weights = (self.gap_weights / self.gap_weights.min()).round().clip(1, tuning.MOST_AGGREGATE_WEIGHT)
        work = AggregateBound(np.array([key.point for key in keys]), self._ranges(), weights, attained=True)
        return Proposal(work, tuple(keys)) if keys else None

    def _lp_bound(self, operator: Operator) -> Proposal | None:
        for point in operator.pick(self._waiting() if self.problem.capabilities else (), self.busy):
            return Proposal(LpBound(np.array(point), self._ranges()), (point,))
        return None

    def _epsilon_constraint(self, operator: Operator) -> Proposal | None:
        """A solution with the greatest sum of scores above a point is proved by that one solve."""
        for point in operator.pick(self._waiting(), self.busy):
            floor = eased(point, self.problem.objectives)
            return Proposal(
                EpsilonConstraint(self._ones, floor, self.archive.solutions[point].plan), (point,)
            )
        return None
