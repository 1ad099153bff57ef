"""The search of one problem: a ledger, and tactics that take turns at what it leaves open."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from math import inf

import numpy as np

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.operators import work
from pareto_rail.front.operators.operator import Operator, Proposal
from pareto_rail.front.operators.tasks import Result, Scope
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Capability, Problem, Scores, Solution
from pareto_rail.front.search import spread
from pareto_rail.front.search.methods import METHODS

Vector = tuple[float, ...]
_WEIGHINGS, _LEAST_SHARE = 12, 0.03
_PATIENCE = 20
"""Heuristics alone give up after this many fruitless tasks, or as many as they have had before."""


class Strategy(ABC):
    def __init__(
        self, problem: Problem, scope: Scope, method: str, archive: Archive, rng: np.random.Generator
    ) -> None:
        self.problem, self.scope, self.method, self.archive, self.rng = problem, scope, method, archive, rng
        self.busy: set[Hashable] = set()
        self.seconds = 0.0
        self._ones = np.ones(len(problem.objectives))
        self._tasks = self._last_progress = 0
        self._polished: set[Vector] = set()
        self.operators = self._operators(method)
        # Evolution cannot tell hard minimums from impossible ones, so a solver finds it a first plan.
        self._rescue = self._operators("epsilon") if method == "evolve" else []
        self.polishing = Operator("polish", self._polish, 0, 1)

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
    def _proposers(self) -> dict[str, Callable[[Operator], Proposal | None]]:
        """This kind of campaign's own way of using each tactic."""

    @abstractmethod
    def _progress(self, new_points: int, closed_corners: int) -> int: ...

    @property
    def worth(self) -> Scores:
        """What one more of each score adds to the total in which gaps are measured."""
        objectives, points = self.problem.objectives, self.archive.points
        if len({objective.unit for objective in objectives}) == 1 and not any(
            objective.continuous for objective in objectives
        ):
            return np.array([objective.resolution for objective in objectives], dtype=float)
        return 1 / np.abs(points).max(axis=0, initial=1)

    def gap(self, point: Scores, most_gain: float = inf) -> float:
        """The share by which the total could still rise with no objective falling."""
        worth = self.worth
        gain = max(min(most_gain, self.archive.bounds.most_gain(point, worth)), worth.min())
        return float(gain / max(np.abs(point) @ worth, worth.min()))

    def next_move(self) -> tuple[Operator, Proposal] | None:
        operators = self.operators
        if not self.archive.found and self._tasks >= 2:
            operators = operators + self._rescue
        stalled = self._tasks - self._last_progress > max(_PATIENCE, self._last_progress)
        for operator in sorted(operators, key=self._price):
            if operator.broken or (operator.heuristic and stalled and not self._solver_has_work(operators)):
                continue
            if move := operator.propose(operator):
                return operator, move
        return None

    def absorb(self, operator: Operator, result: Result) -> tuple[list[Solution], list[Bound], int]:
        """Enter a result in the ledger. Return the plans and bounds that were news, and the progress made."""
        archive = self.archive
        known = set(archive.found) if result.found else set()
        found = [each for each in result.found if archive.add_plan(each)]
        corners = len(archive.corners)
        bounds = [bound for bound in result.bounds if archive.add_bound(bound)]
        # A plan that only just reaches its corner is seldom efficient, and so no success for its tactic.
        new_points = sum(each.scores not in known for each in found) * (not operator.name.startswith("order"))
        progress = self._progress(new_points, corners - len(archive.corners))
        self.seconds += result.seconds
        self._tasks += operator.heuristic
        if progress:
            self._last_progress = self._tasks
        return found, bounds, progress

    def distrust(self, sources: set[BoundSource]) -> None:
        """Questions that were settled by those sources' bounds must be asked again."""
        self.archive.distrust(sources)
        for operator in self.operators:
            operator.tried.clear()

    def unpolished(self) -> list[Solution]:
        plans = (self.archive.found[point] for point in vectors(self.reported()))
        return [found for found in plans if found.tie_break and found.scores not in self._polished]

    def _price(self, operator: Operator) -> float:
        if operator.name == "payoff" and self.method == "epsilon" and not operator.has_failed:
            return 0
        return operator.price / (self.problem.improvement_worth if operator.name == "improve" else 1)

    def _solver_has_work(self, operators: Sequence[Operator]) -> bool:
        return self.archive.exhaustive and any(
            not (t.heuristic or t.broken) and t.propose(t) for t in operators
        )

    def _operators(self, method: str) -> list[Operator]:
        problem = self.problem
        proposers: dict[str, Callable[[Operator], Proposal | None]] = {
            "payoff": self._payoff,
            "evolve": self._evolve,
            "improve": self._improve,
            "price": self._price_headways,
            "weigh": self._weigh,
            "cp-sat program": partial(self._decide, None, True),
            **self._proposers(),
        }
        operators = []
        for name, handicap, budget, needs, heuristic in METHODS[method]:
            if name in ("order", "cp-sat"):
                for number in range(len(problem.formulations())):
                    decide = partial(self._decide, number, name == "cp-sat")
                    operators.append(
                        Operator(f"{name} {number + 1}", decide, handicap * (1 + number / 2), budget)
                    )
            elif name in proposers and (
                not problem.large if needs is None else needs in problem.capabilities
            ):
                budget *= 1 if needs is Capability.DECODER else problem.patience
                if problem.quick and name == "solve":
                    handicap, budget = -budget, 3 * budget
                operators.append(Operator(name, proposers[name], handicap, budget, heuristic))
        if not problem.capabilities and not problem.formulations():
            # With nothing else to turn to, a solve that is cut short would only be started again.
            for operator in operators:
                operator.budget = inf
        return operators

    def _span(self) -> Scores:
        """Roughly how far each score ranges."""
        archive = self.archive
        if len(archive.points) > 1:
            return np.ptp(archive.points, axis=0).clip(1)
        known = (archive.floors > -INFINITY) & (archive.bounds.ceilings < INFINITY)
        return np.where(known, archive.bounds.ceilings - archive.floors, 1).clip(1)

    def _construct_all(self, operator: Operator) -> Proposal | None:
        construct = work.Construct(self.archive.points[:0], operator.calls)
        return None if "construct" in self.busy else Proposal(construct, ("construct",))

    def _payoff(self, operator: Operator) -> Proposal | None:
        count = len(self.problem.objectives)
        for key in operator.pick([("payoff", axis) for axis in range(count)], self.busy):
            best = self.archive.best_above(np.full(count, -INFINITY), np.eye(count)[key[1]])
            return Proposal(work.Payoff(key[1], best and best.plan), (key,))
        return None

    def _decide(self, formulation: int | None, cp_sat: bool, operator: Operator) -> Proposal | None:
        for corner in operator.pick(self.open_corners(), self.busy):
            return Proposal(work.Decide(np.array(corner), formulation, cp_sat), (corner,))
        return None

    def _evolve(self, operator: Operator) -> Proposal | None:
        """The bounds say where to look: only open corners are aimed at. Any plan may be an ancestor."""
        corners = list(self.open_corners())
        if not (self.archive.found and (picked := operator.pick(corners, set()))):
            return None
        focus, everywhere = np.array(picked[0]), np.array(corners)
        aims = everywhere[np.abs(everywhere - focus).sum(axis=1).argsort()[:12]]
        ancestors = self.archive.nearest(focus, 12)
        points = self.archive.points[self.rng.integers(len(self.archive.points), size=6)]
        ancestors += [self.archive.found[tuple(point)] for point in points.tolist()]
        return Proposal(work.Evolve(ancestors, aims), (picked[0],))

    def _improve(self, operator: Operator) -> Proposal | None:
        for corner in operator.pick(self.open_corners(), self.busy):
            nearest = self.archive.nearest(np.array(corner), 1)
            return Proposal(work.Improve(nearest[0].plan if nearest else None, np.array(corner)), (corner,))
        return None

    def _price_headways(self, operator: Operator) -> Proposal | None:
        """Mostly on the total, in which gaps are measured; now and then on one objective."""
        turn = operator.calls // 4 % len(self._ones) if operator.calls % 4 == 3 else None
        weights = self.worth / self.worth.max() if turn is None else np.eye(len(self._ones))[turn]
        return None if "price" in self.busy else Proposal(work.Price(weights.round(2)), ("price",))

    def _weigh(self, operator: Operator) -> Proposal | None:
        """Weighted sums spread over the front, once it is roughly known how far each score ranges."""
        if len(self.archive.points) < 2 and operator.calls and "construct" in self.busy:
            return None
        shares = spread.reference_points(len(self._ones), _WEIGHINGS, 0).clip(_LEAST_SHARE)
        for key in operator.pick([("weigh", turn) for turn in range(len(shares))], self.busy):
            weights = shares[key[1]] / self._span()
            return Proposal(work.Price(weights / weights.max()), (key,))
        return None

    def _polish(self, operator: Operator) -> Proposal | None:
        if not (batch := sorted(self.unpolished(), key=lambda found: -found.tie_break)[:2]):
            return None
        self._polished.update(each.scores for each in batch)
        cp_sat = {"hybrid": True, "epsilon": False}.get(self.method)
        return Proposal(work.Polish([each.plan for each in batch], cp_sat))


def vectors(rows: Scores) -> Iterable[Vector]:
    return (tuple(row.tolist()) for row in rows)
