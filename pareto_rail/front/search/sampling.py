"""The search for a stated number of points, where the front is continuous or has too many to list.

It first scouts along rays spread over the front. It then holds a well-spread choice of the points found, and
works to better or prove just those.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pareto_rail.front.operators import work
from pareto_rail.front.operators.operator import Operator, Proposal
from pareto_rail.front.problem import Scores
from pareto_rail.front.search import spread
from pareto_rail.front.search.strategy import Strategy, Vector, vectors

NEIGHBOURS = 20
"""How many points a request for more near one point adds."""
_NEIGHBOURHOOD = 0.05


@dataclass(frozen=True)
class Sampling:
    count: int
    focus: float = 1
    """0 for an even sample; 1 to set points twice as close near the utopia point."""


class SamplingStrategy(Strategy):
    def __init__(self, *args: Any, sampling: Sampling) -> None:
        super().__init__(*args)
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

    @property
    def done(self) -> bool:
        if not self.archive.found:
            return self.archive.infeasible
        return not (self.exploring or self._waiting() or self._payoff_is_open())

    def reported(self) -> Scores:
        self._choose()
        return self._chosen

    def next_move(self) -> tuple[Operator, Proposal] | None:
        exploring, move = self.exploring, super().next_move()
        # A tactic that finds the scouts used up ends the scouting, which gives work to those asked before it.
        return super().next_move() if move is None and exploring != self.exploring else move

    def restore(self, chosen: Scores) -> None:
        """Take up the sample of an earlier run."""
        self._chosen, self._held, self.exploring, self._revision = chosen, True, False, -1

    def normalised(self, points: Scores) -> Scores:
        return (points - self.archive.points.min(axis=0)) / self._span()

    def look_around(self, place: Scores) -> None:
        """Scout near a place in normalised coordinates, and add the points found nearest to it."""
        self._choose()
        self._near, self._more, self.exploring, self._sent = place, NEIGHBOURS, True, 0
        self._reference_points = (
            place + self.rng.uniform(-1, 1, (2 * NEIGHBOURS, len(place))) * _NEIGHBOURHOOD
        )

    def stop_exploring(self) -> None:
        if self.exploring and self.archive.found:
            self._choose()
            self.exploring, self._held, self._revision = False, True, -1

    def open_corners(self) -> Iterable[Vector]:
        """One step beyond each point that is not proved, the widest gap first."""
        if not self.archive.found:
            yield from vectors(self.archive.corners)
        points = self._waiting()
        self._gaps = self._gaps or {point: self.gap(np.array(point)) for point in points}
        for point in sorted(points, key=lambda point: -self._gaps[point]):
            beyond = point + np.eye(len(point))[self.rng.permutation(len(point))]
            yield from vectors(beyond[~self.archive.bounds.refute(beyond)][:1])

    @cached_property
    def _reference_points(self) -> Scores:
        count, (wanted, focus) = len(self.problem.objectives), (self.sampling.count, self.sampling.focus)
        return spread.reference_points(count, wanted if count == 2 and not focus else 4 * wanted, focus)

    def _progress(self, new_points: int, closed_corners: int) -> int:
        before = set(self._unproven)
        self._choose()
        return min(new_points, 1) if self.exploring else len(before - set(self._unproven))

    def _price(self, operator: Operator) -> float:
        """Bounds come first: without them, a point's gap says nothing of where work is needed."""
        return 0 if operator.name in ("sketch", "weigh") and self.archive.found else super()._price(operator)

    def _proposers(self) -> dict[str, Callable[[Operator], Proposal | None]]:
        return {
            "construct": self._construct,
            "improve": self._improve,
            "reach": self._reach,
            "sketch": self._aggregate,
            "plane": self._plane,
            "solve": self._solve,
        }

    def _choose(self) -> None:
        points = self.archive.points
        if self._revision == self.archive.revision or not len(points):
            return
        self._revision, self._gaps = self.archive.revision, {}
        self._chosen = points if len(points) <= self.sampling.count else points[self._spread_out()]
        self._unproven = list(vectors(self._chosen[~self.archive.bounds.prove(self._chosen)]))
        if not self.exploring:
            self._more = 0

    def _spread_out(self) -> list[int]:
        places = self.normalised(self.archive.points)
        heirs = self._heirs(places) if self._held else []
        reached = places[heirs].max(axis=0, initial=-1)
        marks = [m for m in spread.anchor_points(places) if (places[m] > reached).any()]
        count = max(self.sampling.count, len(heirs))
        taken = list(dict.fromkeys(marks + heirs))[:count]
        if self._near is None or self.exploring:
            return spread.farthest(places, taken, count, self.sampling.focus)
        # Points so close together may come to share an heir, and are then made up from close by too.
        nearest = np.linalg.norm(places - self._near, axis=1).argsort()
        return [*taken, *nearest[~np.isin(nearest, taken)][: count + self._more - len(taken)].tolist()]

    def _heirs(self, places: Scores) -> list[int]:
        """For each chosen point, itself or the best point that dominates it."""
        floors = self._chosen - [0.5 * objective.continuous for objective in self.problem.objectives]
        totals = places.sum(axis=1)
        return [
            int(np.where((self.archive.points >= low).all(axis=1), totals, -1).argmax()) for low in floors
        ]

    def _waiting(self) -> list[Vector]:
        """The points to work on: none while the choice may still change."""
        self._choose()
        return [] if self.exploring else self._unproven

    def _payoff_is_open(self) -> bool:
        count = len(self.problem.objectives)
        return any(t.name == "payoff" and not t.broken and len(t.tried) < count for t in self.operators)

    def _next_reference_points(self, count: int) -> Scores:
        """Scouts are placed between the extremes, so they wait until those are roughly known."""
        constructs = any(operator.name == "construct" for operator in self.operators)
        early = "construct" in self.busy if constructs else self._payoff_is_open()
        if early or not self.exploring or not self.archive.found:
            return self._chosen[:0]
        wanted = self.sampling.count
        enough = self._near is None and self._sent >= 2 * wanted and len(self.archive.points) >= wanted
        reference_points = self._reference_points[self._sent : self._sent + (0 if enough else count)]
        self._sent += len(reference_points)
        if not len(reference_points) and not self.busy:
            self.stop_exploring()
        return reference_points

    def _aim(self, scout: Scores) -> Scores:
        """As far along the scout's diagonal as the known point nearest to it, and a little more."""
        places = self.normalised(self.archive.points)
        ahead = (places - scout).mean(axis=1)
        nearest = np.linalg.norm(places - scout - ahead[:, None], axis=1).argmin()
        aim = self.archive.points.min(axis=0) + (scout + ahead[nearest] + 0.003) * self._span()
        return np.ceil(aim).clip(self.archive.floors)

    def _construct(self, operator: Operator) -> Proposal | None:
        if not (operator.calls and self.archive.found):
            return self._construct_all(operator)
        if len(reference_points := self._next_reference_points(8)):
            aims = np.array([self._aim(scout) for scout in reference_points])
            return Proposal(work.Construct(aims, 0), (("scout", self._sent),))
        corners = operator.pick(self.open_corners(), self.busy, 2)
        return (
            Proposal(work.Construct(np.array(corners), operator.calls), tuple(corners)) if corners else None
        )

    def _improve(self, operator: Operator) -> Proposal | None:
        """Without a decoder it also builds the first plans: the extremes, then along the scouts."""
        if self.method == "hybrid" or not self.exploring:
            return super()._improve(operator)
        ceilings = self.archive.bounds.ceilings
        aims = [*np.diag(ceilings), ceilings][operator.calls :][:1] or map(
            self._aim, self._next_reference_points(1)
        )
        return next((Proposal(work.Improve(None, aim), (("scout", operator.calls),)) for aim in aims), None)

    def _reach(self, operator: Operator) -> Proposal | None:
        for scout in self._next_reference_points(1):
            origin = self.archive.points.min(axis=0) + scout * self._span()
            return Proposal(work.Reach(origin, self._span(), self._ones), (("scout", self._sent),))
        return None

    def _aggregate(self, operator: Operator) -> Proposal | None:
        # A few bounds while scouting give the gaps some meaning early on.
        early = list(vectors(self.reported()[:8])) if self.exploring and operator.calls < 3 else []
        points = early or self._waiting() or vectors(self.archive.corners)
        keys = operator.pick((("sketch", *point) for point in points), self.busy, 20)
        aggregate = work.Sketch(np.array([key[1:] for key in keys]), self._span(), self._ones, attained=True)
        return Proposal(aggregate, tuple(keys)) if keys else None

    def _plane(self, operator: Operator) -> Proposal | None:
        for point in operator.pick(self._waiting() if self.problem.capabilities else (), self.busy):
            return Proposal(work.Plane(np.array(point), self._span()), (point,))
        return None

    def _solve(self, operator: Operator) -> Proposal | None:
        """A plan with the greatest sum of scores above a point is proved by that one solve."""
        for point in operator.pick(self._waiting(), self.busy):
            floor = np.array(point) - [0.01 * objective.continuous for objective in self.problem.objectives]
            return Proposal(work.Maximise(self._ones, floor, self.archive.found[point].plan), (point,))
        return None
