"""The search for a stated number of points, where the front is continuous or has too many to list.

It first scouts along rays spread over the front. It then holds a well-spread choice of the points found, and
works to better or prove just those.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pareto_rail.front import spread, work
from pareto_rail.front.campaign import Campaign, Vector, vectors
from pareto_rail.front.problem import Scores
from pareto_rail.front.tactic import Move, Tactic

NEIGHBOURS = 20
"""How many points a request for more near one point adds."""
_NEIGHBOURHOOD = 0.06


@dataclass(frozen=True)
class Sampling:
    count: int
    focus: float = 1
    """0 for an even sample; 1 to set points twice as close near the utopia point."""


class Sample(Campaign):
    def __init__(self, *args: Any, sampling: Sampling) -> None:
        super().__init__(*args)
        self.sampling = sampling
        self.chosen: Scores = self.ledger.points
        """The sample, once scouting is over. A chosen point gives way only to one that dominates it."""
        self.scouting = True
        self._near: Scores | None = None
        self._edition = -1
        self._unproven: list[Vector] = []
        self._gaps: dict[Vector, float] = {}
        even_line = len(self.problem.goals) == 2 and not sampling.focus
        wanted = sampling.count * (1 if even_line else 4)
        self._scouts = spread.scouts(len(self.problem.goals), wanted, sampling.focus) if self.tactics else []
        self._scouted: set[int] = set()

    @property
    def done(self) -> bool:
        self._choose()
        extremes_open = any(
            t.name == "payoff" and not t.broken and len(t.tried) < len(self.problem.goals)
            for t in self.tactics
        )
        return self.ledger.infeasible or not (
            self.scouting or self._unproven or extremes_open or not self.ledger.found
        )

    def reported(self) -> Scores:
        self._choose()
        return self.chosen

    def restore(self, chosen: Scores) -> None:
        """Take up the sample of an earlier run."""
        self.chosen, self.scouting, self._edition = chosen, False, -1

    def normalised(self, points: Scores) -> Scores:
        return (points - self.ledger.points.min(axis=0)) / self._span()

    def look_around(self, place: Scores) -> None:
        """Scout near a place in normalised coordinates, and add the points found nearest to it."""
        self._choose()
        self._near, self.scouting = place, True
        self._scouts = place + self.rng.uniform(-_NEIGHBOURHOOD, _NEIGHBOURHOOD, (NEIGHBOURS * 2, len(place)))
        self._scouted.clear()

    def stop_scouting(self) -> None:
        if self.scouting and self.ledger.found:
            self._choose()
            self.scouting, self._edition = False, -1

    def open_corners(self) -> Iterable[Vector]:
        if not self.ledger.found:
            yield from vectors(self.ledger.corners)
        for point in self._widest_gaps():
            beyond = point + np.eye(len(point))[self.rng.permutation(len(point))]
            yield from vectors(beyond[~self.ledger.bounds.refute(beyond)][:1])

    def _progress(self, new_points: int, closed_corners: int) -> int:
        before = set(self._unproven)
        self._choose()
        return min(new_points, 1) if self.scouting else len(before - set(self._unproven))

    def _proposers(self) -> dict[str, Callable[[Tactic], Move | None]]:
        return {
            "construct": self._construct,
            "reach": self._reach,
            "sketch": self._sketch,
            "plane": self._plane,
            "solve": self._solve,
        }

    def _choose(self) -> None:
        points = self.ledger.points
        if self._edition == self.ledger.edition or not len(points):
            return
        self._edition = self.ledger.edition
        places = self.normalised(points)
        heirs = [] if self.scouting and self._near is None else self._heirs(places)
        count = max(self.sampling.count, len(heirs))
        taken = list(dict.fromkeys(spread.landmarks(places)[self.scouting is False :] + heirs))[:count]
        taken = (
            spread.farthest(places, taken, count, self.sampling.focus)
            if count < len(points)
            else list(range(len(points)))
        )
        if self._near is not None and not self.scouting:
            nearest = np.linalg.norm(places - self._near, axis=1).argsort().tolist()
            taken += [index for index in nearest if index not in set(taken)][:NEIGHBOURS]
            self._near = None
        self.chosen = points[taken]
        self._unproven = list(vectors(self.chosen[~self.ledger.bounds.prove(self.chosen)]))
        self._gaps.clear()

    def _heirs(self, places: Scores) -> list[int]:
        """For each chosen point, itself or the best point that dominates it."""
        slack = 0.5 * np.array([goal.continuous for goal in self.problem.goals])
        totals = places.sum(axis=1)
        return [
            int(np.where((self.ledger.points >= p - slack).all(axis=1), totals, -1).argmax())
            for p in self.chosen
        ]

    def _waiting(self) -> list[Vector]:
        """The points to work on: none until the choice holds still."""
        self._choose()
        return [] if self.scouting else self._unproven

    def _widest_gaps(self) -> list[Vector]:
        points = self._waiting()
        if not self._gaps:
            self._gaps = {point: self.gap(np.array(point)) for point in points}
        return sorted(points, key=lambda point: -self._gaps[point])

    def _next_scouts(self, count: int) -> list[int]:
        ledger, goals = self.ledger, len(self.problem.goals)
        unsure = "decoder" not in self.problem.tools or self.method == "epsilon"
        table = [t for t in self.tactics if t.name == "payoff" and not t.broken and len(t.tried) < goals]
        if not (self.scouting and ledger.found) or (unsure and table) or "construct" in self.busy:
            return []
        enough = self._near is None and len(self._scouted) >= 2 * self.sampling.count <= 2 * len(
            ledger.points
        )
        numbers = [] if enough else [n for n in range(len(self._scouts)) if n not in self._scouted][:count]
        self._scouted.update(numbers)
        if not numbers and not any(key == "scout" for key, *_ in map(tuple, self.busy)):
            self.stop_scouting()
        return numbers

    def _construct(self, tactic: Tactic) -> Move | None:
        if not (tactic.calls and self.ledger.found):
            return (
                None
                if "construct" in self.busy
                else Move(work.Construct(self.ledger.points[:0], tactic.calls), ("construct",))
            )
        if numbers := self._next_scouts(6):
            places, aims = self.normalised(self.ledger.points), []
            for scout in (self._scouts[number] for number in numbers):
                # As far along the diagonal as the known point nearest to this ray, and a little more.
                ahead = (places - scout).mean(axis=1)
                nearest = np.linalg.norm(places - scout - ahead[:, None], axis=1).argmin()
                aims.append(self.ledger.points.min(axis=0) + (scout + ahead[nearest] + 0.005) * self._span())
            return Move(work.Construct(np.ceil(aims).clip(self.ledger.floors), 0), (("scout", numbers[0]),))
        corners = tactic.pick(self.open_corners(), self.busy, 2)
        return Move(work.Construct(np.array(corners), tactic.calls), tuple(corners)) if corners else None

    def _reach(self, tactic: Tactic) -> Move | None:
        for number in self._next_scouts(1):
            origin = self.ledger.points.min(axis=0) + self._scouts[number] * self._span()
            return Move(work.Reach(origin, self._span(), self._weights()), (("scout", number),))
        return None

    def _sketch(self, tactic: Tactic) -> Move | None:
        # A few bounds while scouting give honest gaps some meaning early on.
        early = list(vectors(self.reported()[:8])) if self.scouting and tactic.calls < 2 else []
        points = tactic.pick(early or self._waiting() or vectors(self.ledger.corners), set(), 20)
        keys = [point for point in points if ("sketch", point) not in self.busy]
        sketch = work.Sketch(np.array(keys), self._span(), self._weights(), attained=True)
        return Move(sketch, (*keys, *(("sketch", key) for key in keys))) if keys else None

    def _plane(self, tactic: Tactic) -> Move | None:
        if self.problem.tools:
            for point in tactic.pick(self._waiting(), self.busy):
                return Move(work.Plane(np.array(point), self._span()), (point,))
        return None

    def _solve(self, tactic: Tactic) -> Move | None:
        for point in tactic.pick(self._waiting(), self.busy):
            floor = np.array(point) - [0.01 * goal.continuous for goal in self.problem.goals]
            return Move(work.Maximise(self._weights(), floor, self.ledger.found[point].plan), (point,))
        return None

    def _weights(self) -> Scores:
        """One for each grain: a plan that maximises their sum above a point is then proved in one solve."""
        return np.ones(len(self.problem.goals))
