"""The search of one problem: a ledger, and tactics that take turns at what it leaves open."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from math import inf

import numpy as np

from pareto_rail.front import spread, work
from pareto_rail.front.bench import Result, Scope
from pareto_rail.front.ledger import Ledger
from pareto_rail.front.methods import METHODS
from pareto_rail.front.problem import FAR, Bound, Found, Problem, Scores, Source
from pareto_rail.front.tactic import Move, Tactic

Vector = tuple[float, ...]
_WEIGHINGS, _LEAST_SHARE = 12, 0.03
_PATIENCE = 20
"""Heuristics alone give up after this many fruitless tasks, or as many as they have had before."""


class Campaign(ABC):
    def __init__(
        self, problem: Problem, scope: Scope, method: str, ledger: Ledger, rng: np.random.Generator
    ) -> None:
        self.problem, self.scope, self.method, self.ledger, self.rng = problem, scope, method, ledger, rng
        self.busy: set[Hashable] = set()
        self.seconds = 0.0
        self._ones = np.ones(len(problem.goals))
        self._tasks = self._last_progress = 0
        self._polished: set[Vector] = set()
        self.tactics = self._tactics(method)
        # Evolution cannot tell hard minimums from impossible ones, so a solver finds it a first plan.
        self._rescue = self._tactics("epsilon") if method == "evolve" else []
        self.polishing = Tactic("polish", self._polish, 0, 1)

    @property
    @abstractmethod
    def done(self) -> bool:
        """Nothing is left to find or prove."""

    @abstractmethod
    def reported(self) -> Scores:
        """The points that make the front."""

    @abstractmethod
    def open_corners(self) -> Iterable[Vector]:
        """Score vectors that are neither reached nor refuted, the most wanted first."""

    @abstractmethod
    def _proposers(self) -> dict[str, Callable[[Tactic], Move | None]]:
        """This kind of campaign's own way of using each tactic."""

    @abstractmethod
    def _progress(self, new_points: int, closed_corners: int) -> int: ...

    @property
    def worth(self) -> Scores:
        """What one more of each score adds to the total in which gaps are measured."""
        goals, points = self.problem.goals, self.ledger.points
        if len({goal.unit for goal in goals}) == 1 and not any(goal.continuous for goal in goals):
            return np.array([goal.grain for goal in goals], dtype=float)
        return 1 / np.abs(points).max(axis=0, initial=1)

    def gap(self, point: Scores, most_gain: float = inf) -> float:
        """The share by which the total could still rise with no objective falling."""
        worth = self.worth
        gain = max(min(most_gain, self.ledger.bounds.most_gain(point, worth)), worth.min())
        return float(gain / max(np.abs(point) @ worth, worth.min()))

    def next_move(self) -> tuple[Tactic, Move] | None:
        tactics = self.tactics
        if not self.ledger.found and self._tasks >= 2:
            tactics = tactics + self._rescue
        stalled = self._tasks - self._last_progress > max(_PATIENCE, self._last_progress)
        for tactic in sorted(tactics, key=self._price):
            if tactic.broken or (tactic.heuristic and stalled and not self._solver_has_work(tactics)):
                continue
            if move := tactic.propose(tactic):
                return tactic, move
        return None

    def absorb(self, tactic: Tactic, result: Result) -> tuple[list[Found], list[Bound], int]:
        """Enter a result in the ledger. Return the plans and bounds that were news, and the progress made."""
        ledger = self.ledger
        known = set(ledger.found) if result.found else set()
        found = [each for each in result.found if ledger.add_plan(each)]
        corners = len(ledger.corners)
        bounds = [bound for bound in result.bounds if ledger.add_bound(bound)]
        # A plan that only just reaches its corner is seldom efficient, and so no success for its tactic.
        new_points = sum(each.scores not in known for each in found) * (not tactic.name.startswith("order"))
        progress = self._progress(new_points, corners - len(ledger.corners))
        self.seconds += result.seconds
        self._tasks += tactic.heuristic
        if progress:
            self._last_progress = self._tasks
        return found, bounds, progress

    def distrust(self, sources: set[Source]) -> None:
        """Questions that were settled by those sources' bounds must be asked again."""
        self.ledger.distrust(sources)
        for tactic in self.tactics:
            tactic.tried.clear()

    def unpolished(self) -> list[Found]:
        plans = (self.ledger.found[point] for point in vectors(self.reported()))
        return [found for found in plans if found.blemish and found.scores not in self._polished]

    def _price(self, tactic: Tactic) -> float:
        if tactic.name == "payoff" and self.method == "epsilon" and not tactic.has_failed:
            return 0
        return tactic.price / (self.problem.improvement_worth if tactic.name == "improve" else 1)

    def _solver_has_work(self, tactics: Sequence[Tactic]) -> bool:
        return self.ledger.exhaustive and any(not (t.heuristic or t.broken) and t.propose(t) for t in tactics)

    def _tactics(self, method: str) -> list[Tactic]:
        problem = self.problem
        proposers: dict[str, Callable[[Tactic], Move | None]] = {
            "payoff": self._payoff,
            "evolve": self._evolve,
            "improve": self._improve,
            "price": self._price_headways,
            "weigh": self._weigh,
            "cp-sat program": partial(self._decide, None, True),
            **self._proposers(),
        }
        tactics = []
        for name, handicap, budget, needs, heuristic in METHODS[method]:
            if name in ("order", "cp-sat"):
                for number in range(len(problem.formulations())):
                    decide = partial(self._decide, number, name == "cp-sat")
                    tactics.append(
                        Tactic(f"{name} {number + 1}", decide, handicap * (1 + number / 2), budget)
                    )
            elif name in proposers and (not problem.large if needs == "program" else needs in problem.tools):
                budget *= 1 if needs == "decoder" else problem.patience
                if problem.quick and name == "solve":
                    handicap, budget = -budget, 3 * budget
                tactics.append(Tactic(name, proposers[name], handicap, budget, heuristic))
        if not problem.tools and not problem.formulations():
            # With nothing else to turn to, a solve that is cut short would only be started again.
            for tactic in tactics:
                tactic.budget = inf
        return tactics

    def _span(self) -> Scores:
        """Roughly how far each score ranges."""
        ledger = self.ledger
        if len(ledger.points) > 1:
            return np.ptp(ledger.points, axis=0).clip(1)
        known = (ledger.floors > -FAR) & (ledger.bounds.ceilings < FAR)
        return np.where(known, ledger.bounds.ceilings - ledger.floors, 1).clip(1)

    def _construct_all(self, tactic: Tactic) -> Move | None:
        construct = work.Construct(self.ledger.points[:0], tactic.calls)
        return None if "construct" in self.busy else Move(construct, ("construct",))

    def _payoff(self, tactic: Tactic) -> Move | None:
        count = len(self.problem.goals)
        for key in tactic.pick([("payoff", axis) for axis in range(count)], self.busy):
            best = self.ledger.best_above(np.full(count, -FAR), np.eye(count)[key[1]])
            return Move(work.Payoff(key[1], best and best.plan), (key,))
        return None

    def _decide(self, formulation: int | None, cp_sat: bool, tactic: Tactic) -> Move | None:
        for corner in tactic.pick(self.open_corners(), self.busy):
            return Move(work.Decide(np.array(corner), formulation, cp_sat), (corner,))
        return None

    def _evolve(self, tactic: Tactic) -> Move | None:
        """The bounds say where to look: only open corners are aimed at. Any plan may be an ancestor."""
        corners = list(self.open_corners())
        if not (self.ledger.found and (picked := tactic.pick(corners, set()))):
            return None
        focus, everywhere = np.array(picked[0]), np.array(corners)
        aims = everywhere[np.abs(everywhere - focus).sum(axis=1).argsort()[:12]]
        ancestors = self.ledger.nearest(focus, 12)
        points = self.ledger.points[self.rng.integers(len(self.ledger.points), size=6)]
        ancestors += [self.ledger.found[tuple(point)] for point in points.tolist()]
        return Move(work.Evolve(ancestors, aims), (picked[0],))

    def _improve(self, tactic: Tactic) -> Move | None:
        for corner in tactic.pick(self.open_corners(), self.busy):
            nearest = self.ledger.nearest(np.array(corner), 1)
            return Move(work.Improve(nearest[0].plan if nearest else None, np.array(corner)), (corner,))
        return None

    def _price_headways(self, tactic: Tactic) -> Move | None:
        """Mostly on the total, in which gaps are measured; now and then on one objective."""
        turn = tactic.calls // 4 % len(self._ones) if tactic.calls % 4 == 3 else None
        weights = self.worth / self.worth.max() if turn is None else np.eye(len(self._ones))[turn]
        return None if "price" in self.busy else Move(work.Price(weights.round(2)), ("price",))

    def _weigh(self, tactic: Tactic) -> Move | None:
        """Weighted sums spread over the front, once it is roughly known how far each score ranges."""
        if len(self.ledger.points) < 2 and tactic.calls and "construct" in self.busy:
            return None
        shares = spread.scouts(len(self._ones), _WEIGHINGS, 0).clip(_LEAST_SHARE)
        for key in tactic.pick([("weigh", turn) for turn in range(len(shares))], self.busy):
            weights = shares[key[1]] / self._span()
            return Move(work.Price(weights / weights.max()), (key,))
        return None

    def _polish(self, tactic: Tactic) -> Move | None:
        if not (batch := sorted(self.unpolished(), key=lambda found: -found.blemish)[:2]):
            return None
        self._polished.update(each.scores for each in batch)
        cp_sat = {"hybrid": True, "epsilon": False}.get(self.method)
        return Move(work.Polish([each.plan for each in batch], cp_sat))


def vectors(rows: Scores) -> Iterable[Vector]:
    return (tuple(row.tolist()) for row in rows)
