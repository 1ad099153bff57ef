"""The search for a stated number of points, where the front is continuous or has too many to list.

It first scouts along rays spread over the front. It then holds a well-spread choice of the points found, and
works to better or prove just those.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pareto_rail.front import spread, work
from pareto_rail.front.campaign import Campaign, Vector, vectors
from pareto_rail.front.problem import Scores
from pareto_rail.front.tactic import Move, Tactic

NEIGHBOURS = 20
"""How many points a request for more near one point adds."""
_NEIGHBOURHOOD = 0.05


@dataclass(frozen=True)
class Sampling:
    count: int
    focus: float = 1
    """0 for an even sample; 1 to set points twice as close near the utopia point."""


class Sample(Campaign):
    def __init__(self, *args: Any, sampling: Sampling) -> None:
        super().__init__(*args)
        self.sampling = sampling
        self.scouting = True
        self._chosen: Scores = self.ledger.points
        self._held = False
        """Once held, a chosen point gives way only to one that dominates it."""
        self._near: Scores | None = None
        self._more = 0
        """How many points are still to be added there."""
        self._edition = -1
        self._unproven: list[Vector] = []
        self._gaps: dict[Vector, float] = {}
        self._sent = 0

    @property
    def done(self) -> bool:
        if not self.ledger.found:
            return self.ledger.infeasible
        return not (self.scouting or self._waiting() or self._payoff_is_open())

    def reported(self) -> Scores:
        self._choose()
        return self._chosen

    def next_move(self) -> tuple[Tactic, Move] | None:
        scouting, move = self.scouting, super().next_move()
        # A tactic that finds the scouts used up ends the scouting, which gives work to those asked before it.
        return super().next_move() if move is None and scouting != self.scouting else move

    def restore(self, chosen: Scores) -> None:
        """Take up the sample of an earlier run."""
        self._chosen, self._held, self.scouting, self._edition = chosen, True, False, -1

    def normalised(self, points: Scores) -> Scores:
        return (points - self.ledger.points.min(axis=0)) / self._span()

    def look_around(self, place: Scores) -> None:
        """Scout near a place in normalised coordinates, and add the points found nearest to it."""
        self._choose()
        self._near, self._more, self.scouting, self._sent = place, NEIGHBOURS, True, 0
        self._scouts = place + self.rng.uniform(-1, 1, (2 * NEIGHBOURS, len(place))) * _NEIGHBOURHOOD

    def stop_scouting(self) -> None:
        if self.scouting and self.ledger.found:
            self._choose()
            self.scouting, self._held, self._edition = False, True, -1

    def open_corners(self) -> Iterable[Vector]:
        """One step beyond each point that is not proved, the widest gap first."""
        if not self.ledger.found:
            yield from vectors(self.ledger.corners)
        points = self._waiting()
        self._gaps = self._gaps or {point: self.gap(np.array(point)) for point in points}
        for point in sorted(points, key=lambda point: -self._gaps[point]):
            beyond = point + np.eye(len(point))[self.rng.permutation(len(point))]
            yield from vectors(beyond[~self.ledger.bounds.refute(beyond)][:1])

    @cached_property
    def _scouts(self) -> Scores:
        count, (wanted, focus) = len(self.problem.goals), (self.sampling.count, self.sampling.focus)
        return spread.scouts(count, wanted if count == 2 and not focus else 4 * wanted, focus)

    def _progress(self, new_points: int, closed_corners: int) -> int:
        before = set(self._unproven)
        self._choose()
        return min(new_points, 1) if self.scouting else len(before - set(self._unproven))

    def _price(self, tactic: Tactic) -> float:
        """Bounds come first: without them, a point's gap says nothing of where work is needed."""
        return 0 if tactic.name in ("sketch", "weigh") and self.ledger.found else super()._price(tactic)

    def _proposers(self) -> dict[str, Callable[[Tactic], Move | None]]:
        return {
            "construct": self._construct,
            "improve": self._improve,
            "reach": self._reach,
            "sketch": self._sketch,
            "plane": self._plane,
            "solve": self._solve,
        }

    def _choose(self) -> None:
        points = self.ledger.points
        if self._edition == self.ledger.edition or not len(points):
            return
        self._edition, self._gaps = self.ledger.edition, {}
        self._chosen = points if len(points) <= self.sampling.count else points[self._spread_out()]
        self._unproven = list(vectors(self._chosen[~self.ledger.bounds.prove(self._chosen)]))
        if not self.scouting:
            self._more = 0

    def _spread_out(self) -> list[int]:
        places = self.normalised(self.ledger.points)
        heirs = self._heirs(places) if self._held else []
        reached = places[heirs].max(axis=0, initial=-1)
        marks = [m for m in spread.landmarks(places) if (places[m] > reached).any()]
        count = max(self.sampling.count, len(heirs))
        taken = list(dict.fromkeys(marks + heirs))[:count]
        if self._near is None or self.scouting:
            return spread.farthest(places, taken, count, self.sampling.focus)
        # Points so close together may come to share an heir, and are then made up from close by too.
        nearest = np.linalg.norm(places - self._near, axis=1).argsort()
        return [*taken, *nearest[~np.isin(nearest, taken)][: count + self._more - len(taken)].tolist()]

    def _heirs(self, places: Scores) -> list[int]:
        """For each chosen point, itself or the best point that dominates it."""
        floors = self._chosen - [0.5 * goal.continuous for goal in self.problem.goals]
        totals = places.sum(axis=1)
        return [int(np.where((self.ledger.points >= low).all(axis=1), totals, -1).argmax()) for low in floors]

    def _waiting(self) -> list[Vector]:
        """The points to work on: none while the choice may still change."""
        self._choose()
        return [] if self.scouting else self._unproven

    def _payoff_is_open(self) -> bool:
        count = len(self.problem.goals)
        return any(t.name == "payoff" and not t.broken and len(t.tried) < count for t in self.tactics)

    def _next_scouts(self, count: int) -> Scores:
        """Scouts are placed between the extremes, so they wait until those are roughly known."""
        constructs = any(tactic.name == "construct" for tactic in self.tactics)
        early = "construct" in self.busy if constructs else self._payoff_is_open()
        if early or not self.scouting or not self.ledger.found:
            return self._chosen[:0]
        wanted = self.sampling.count
        enough = self._near is None and self._sent >= 2 * wanted and len(self.ledger.points) >= wanted
        scouts = self._scouts[self._sent : self._sent + (0 if enough else count)]
        self._sent += len(scouts)
        if not len(scouts) and not self.busy:
            self.stop_scouting()
        return scouts

    def _aim(self, scout: Scores) -> Scores:
        """As far along the scout's diagonal as the known point nearest to it, and a little more."""
        places = self.normalised(self.ledger.points)
        ahead = (places - scout).mean(axis=1)
        nearest = np.linalg.norm(places - scout - ahead[:, None], axis=1).argmin()
        aim = self.ledger.points.min(axis=0) + (scout + ahead[nearest] + 0.003) * self._span()
        return np.ceil(aim).clip(self.ledger.floors)

    def _construct(self, tactic: Tactic) -> Move | None:
        if not (tactic.calls and self.ledger.found):
            return self._construct_all(tactic)
        if len(scouts := self._next_scouts(8)):
            aims = np.array([self._aim(scout) for scout in scouts])
            return Move(work.Construct(aims, 0), (("scout", self._sent),))
        corners = tactic.pick(self.open_corners(), self.busy, 2)
        return Move(work.Construct(np.array(corners), tactic.calls), tuple(corners)) if corners else None

    def _improve(self, tactic: Tactic) -> Move | None:
        """Without a decoder it also builds the first plans: the extremes, then along the scouts."""
        if self.method == "hybrid" or not self.scouting:
            return super()._improve(tactic)
        ceilings = self.ledger.bounds.ceilings
        aims = [*np.diag(ceilings), ceilings][tactic.calls :][:1] or map(self._aim, self._next_scouts(1))
        return next((Move(work.Improve(None, aim), (("scout", tactic.calls),)) for aim in aims), None)

    def _reach(self, tactic: Tactic) -> Move | None:
        for scout in self._next_scouts(1):
            origin = self.ledger.points.min(axis=0) + scout * self._span()
            return Move(work.Reach(origin, self._span(), self._ones), (("scout", self._sent),))
        return None

    def _sketch(self, tactic: Tactic) -> Move | None:
        # A few bounds while scouting give the gaps some meaning early on.
        early = list(vectors(self.reported()[:8])) if self.scouting and tactic.calls < 3 else []
        points = early or self._waiting() or vectors(self.ledger.corners)
        keys = tactic.pick((("sketch", *point) for point in points), self.busy, 20)
        sketch = work.Sketch(np.array([key[1:] for key in keys]), self._span(), self._ones, attained=True)
        return Move(sketch, tuple(keys)) if keys else None

    def _plane(self, tactic: Tactic) -> Move | None:
        for point in tactic.pick(self._waiting() if self.problem.tools else (), self.busy):
            return Move(work.Plane(np.array(point), self._span()), (point,))
        return None

    def _solve(self, tactic: Tactic) -> Move | None:
        """A plan with the greatest sum of scores above a point is proved by that one solve."""
        for point in tactic.pick(self._waiting(), self.busy):
            floor = np.array(point) - [0.01 * goal.continuous for goal in self.problem.goals]
            return Move(work.Maximise(self._ones, floor, self.ledger.found[point].plan), (point,))
        return None
