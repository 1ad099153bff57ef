"""Short turns as a search problem."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pareto_rail.front.problem import (
    INFINITY,
    Bound,
    Capability,
    Decoder,
    Objective,
    Problem,
    Program,
    Scores,
    Settlement,
    Solution,
)
from pareto_rail.models.short_turn.plans import ShortTurnPlan, from_depot, unevenness
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    ROUTES,
    ShortTurnCase,
)

if TYPE_CHECKING:
    from pareto_rail.front.solvers.scalariser import Reply, Scalariser

_OBJECTIVES = (Objective("unevenness", -1, unit="s²"), Objective("trainsets", -1), Objective("outer_trains"))
_SMALL, _LARGE = 100, 10_000
"""Pairs of a full-length and a short train, over all ratios, from which each ratio is solved by itself and
pieces of the program pay, and from which only pieces can be solved."""
_CLOSE = 0.05
"""A limit within this share of a score is not narrowed in steps, as each would be as hard as the last."""


class ShortTurnProblem(Problem[ShortTurnPlan]):
    """The paper's model, equations 1 to 13, with trainsets and the outer service as further objectives."""

    def __init__(self, case: ShortTurnCase, single: bool) -> None:
        self.case, given = case, case.given
        self.objectives = _OBJECTIVES[:1] if single else _OBJECTIVES
        self.ratios = sorted({given.full_trains, *([] if single else given.other_full_trains)})
        pairs = sum(full * (given.trains - full) for full in self.ratios)
        by_ratio = len(self.ratios) > 1 and _SMALL < pairs <= _LARGE
        bounding = {Capability.SETTLE, Capability.PLANES} if by_ratio else {Capability.AGGREGATE}
        self.capabilities = frozenset({Capability.DECODER, Capability.IMPROVE, *bounding})
        self.large = by_ratio or pairs > _LARGE
        self.improvement_worth = 3 if by_ratio else 20 if pairs > _SMALL else 1
        self._limits: dict[tuple[int, float], float] = {}
        """By ratio and least score of trainsets: what the score of unevenness is proved not to pass."""
        self._too_hard: dict[tuple[int, float], tuple[float, float]] = {}
        """Likewise, the score that a solve last failed to reach or refute, and the seconds that it had."""
        self._evened: set[ShortTurnPlan] = set()
        self._waiting: list[ShortTurnPlan] = []
        self.demands = (f"{given.trains} trains each way, with these headways and turnbacks",)

    def evaluate(self, plan: ShortTurnPlan) -> Solution[ShortTurnPlan]:
        times = tuple(tuple(map(int, own)) for own in plan)
        scores = -unevenness(self.case, times), -self._trainsets(times), len(times[FULL_DOWN])
        return Solution(tuple(map(float, scores[: len(self.objectives)])), times)

    def ceilings(self) -> Scores:
        return np.array([0, 0, max(self.ratios)][: len(self.objectives)], dtype=float)

    def program(self) -> Program:
        from pareto_rail.models.short_turn.program import build

        return build(self.case, self.ratios, len(self.objectives))

    def aggregate(self) -> Program:
        from pareto_rail.models.short_turn.aggregate import build

        return build(self.case, self.ratios, self.objectives)

    def planes(self, deadline: float) -> Iterable[Bound]:
        """What `aggregate` knows, all at once. Its table is too slow for each worker to make its own."""
        from pareto_rail.models.short_turn.aggregate import bounds

        return bounds(self.case, self.ratios)

    def decoder(self) -> Decoder[ShortTurnPlan]:
        from pareto_rail.models.short_turn.decoder import ShortTurnDecoder

        return ShortTurnDecoder(self.case, self.ratios)

    def improve(
        self, plan: ShortTurnPlan | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterable[ShortTurnPlan]:
        """Even out the constructed plans, then any that is new. Failing that, solve a ratio for the aim.

        Where `settle` is offered, that last step is left to it, as it also gives a bound.
        """
        if not self._evened and self.improvement_worth > 1:
            built = sorted(self.decoder().construct(aim[:0], 0, rng, deadline), key=self.evaluate)
            best = {(len(each[FULL_DOWN]), self._trainsets(each)): self.evaluate(each) for each in built}
            self._waiting = [solution.plan for solution in sorted(best.values())[-3 * len(self.ratios) :]]
        plan = self._waiting.pop() if self._waiting else plan
        if plan and plan not in self._evened:
            plans = self._evenest(len(plan[FULL_DOWN]), self._trainsets(plan), plan, deadline)
            self._evened.update([plan, *(self.evaluate(each).plan for each in plans)])
            return plans
        if Capability.SETTLE in self.capabilities:
            return []
        trainsets, ratios = INFINITY, self.ratios
        if len(aim) > 1:
            _, trainset_score, outer_trains = aim
            trainsets, ratios = -trainset_score, [full for full in ratios if full >= outer_trains] or ratios
        return self._evenest(int(rng.choice(ratios[:2])), trainsets, None, deadline)

    def settle(self, corner: Scores, plan: ShortTurnPlan | None, deadline: float) -> Settlement:
        """One ratio at a time, as a program with all of them is many times slower than theirs together."""
        evenness, trainsets, outer = corner.tolist()
        # A greater ratio mostly ends at once, or soon has a bound that serves the corners of the smaller.
        ratios = [full for full in reversed(self.ratios) if full >= outer]
        plans, reached, settled = list[ShortTurnPlan](), False, True
        for full in ratios:
            start = plan if plan and len(plan[FULL_DOWN]) == full else None
            while settled and not reached and self._limits.get((full, trainsets), 0) >= evenness:
                reply = self._narrow(full, trainsets, evenness, start, deadline - time.monotonic())
                plans, settled = plans + reply.plans, reply.settled and bool(reply.bounds)
                reached = any(self.evaluate(each).scores[0] >= evenness for each in reply.plans)
        limit = max((self._limits.get((full, trainsets), 0) for full in ratios), default=-INFINITY)
        where = (-INFINITY, trainsets, outer)
        bound = Bound(where, (1.0, 0.0, 0.0), limit) if limit > -INFINITY else Bound.unreachable(where)
        return Settlement(plans, [bound], settled)

    def _narrow(
        self, full: int, trainsets: float, evenness: float, start: ShortTurnPlan | None, seconds: float
    ) -> Reply:
        """Lower the limit of one ratio towards `evenness`.

        The first solve asks for the best plan. If that is too hard, later ones ask only for plans that are
        much better than wanted. The solver refutes those far sooner than it raises its own bound so far.
        """
        key, floor = (full, trainsets), -INFINITY
        known = self._limits.get(key, 0)
        if key in self._too_hard:
            failed, given = self._too_hard[key]
            wanted = evenness if seconds > 2 * given else min(max(evenness, failed), known)
            close = known - wanted < _CLOSE * abs(wanted)
            floor, start = wanted if close else (known + 2 * wanted) // 3, None
        reply = self._solver(full).maximise(np.array([1.0, 0]), np.array([floor, trainsets]), seconds, start)
        if not reply.settled:
            self._too_hard[key] = floor, seconds
        for bound in reply.bounds:
            limit = bound.limit if any(bound.weights) else -np.inf
            self._limits[key] = min(max(limit, floor - 1), self._limits.get(key, 0))
        return reply

    def _solver(self, full: int, near: tuple[ShortTurnPlan, int] | None = None) -> Scalariser:
        """For the unevenness and the trainsets of one ratio."""
        from pareto_rail.front.solvers.scalariser import Scalariser
        from pareto_rail.models.short_turn.program import build

        return Scalariser(build(self.case, [full], 2, near), _OBJECTIVES[:2])

    def _trainsets(self, plan: ShortTurnPlan) -> int:
        return sum(from_depot(self.case, plan, route) for route in ROUTES)

    def _evenest(
        self, full: int, trainsets: float, start: ShortTurnPlan | None, deadline: float
    ) -> list[ShortTurnPlan]:
        solver = self._solver(full, (start, self.case.given.headway // 2) if start else None)
        seconds = max(deadline - time.monotonic(), 0.2)
        return solver.maximise(np.array([1.0, 0]), np.array([-INFINITY, -trainsets]), seconds, start).plans
