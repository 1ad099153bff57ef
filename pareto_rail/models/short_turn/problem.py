"""Short turns as a search problem."""

from __future__ import annotations

import time
from collections.abc import Iterable

import numpy as np

from pareto_rail.front.problem import (
    INFINITY,
    Capability,
    Decoder,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models.short_turn.plans import ShortTurnPlan, from_depot, unevenness
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    ROUTES,
    ShortTurnCase,
)

_OBJECTIVES = (Objective("unevenness", -1, unit="s²"), Objective("trainsets", -1), Objective("outer_trains"))
_SMALL, _LARGE = 100, 10_000
"""Pairs of a full-length and a short train, over all ratios, from which pieces of the program pay and from
which only pieces can be solved."""


class ShortTurnProblem(Problem[ShortTurnPlan]):
    """The paper's model, equations 1 to 13, with trainsets and the outer service as further objectives."""

    capabilities = frozenset({Capability.DECODER, Capability.IMPROVE, Capability.AGGREGATE})

    def __init__(self, case: ShortTurnCase, single: bool) -> None:
        self.case, given = case, case.given
        self.objectives = _OBJECTIVES[:1] if single else _OBJECTIVES
        self.ratios = sorted({given.full_trains, *([] if single else given.other_full_trains)})
        pairs = sum(full * (given.trains - full) for full in self.ratios)
        self.large, self.improvement_worth = pairs > _LARGE, 20 if pairs > _SMALL else 1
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

    def decoder(self) -> Decoder[ShortTurnPlan]:
        from pareto_rail.models.short_turn.decoder import ShortTurnDecoder

        return ShortTurnDecoder(self.case, self.ratios)

    def improve(
        self, plan: ShortTurnPlan | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterable[ShortTurnPlan]:
        """Even out the constructed plans, then any that is new. Failing that, solve a ratio for the aim."""
        if not self._evened and self.improvement_worth > 1:
            built = sorted(self.decoder().construct(aim[:0], 0, rng, deadline), key=self.evaluate)
            best = {(len(each[FULL_DOWN]), self._trainsets(each)): self.evaluate(each) for each in built}
            self._waiting = [solution.plan for solution in sorted(best.values())[-3 * len(self.ratios) :]]
        plan = self._waiting.pop() if self._waiting else plan
        if plan and plan not in self._evened:
            plans = self._evenest(len(plan[FULL_DOWN]), self._trainsets(plan), plan, deadline)
            self._evened.update([plan, *(self.evaluate(each).plan for each in plans)])
            return plans
        trainsets, ratios = INFINITY, self.ratios
        if len(aim) > 1:
            _, trainset_score, outer_trains = aim
            trainsets, ratios = -trainset_score, [full for full in ratios if full >= outer_trains] or ratios
        return self._evenest(int(rng.choice(ratios[:2])), trainsets, None, deadline)

    def _trainsets(self, plan: ShortTurnPlan) -> int:
        return sum(from_depot(self.case, plan, route) for route in ROUTES)

    def _evenest(
        self, full: int, trainsets: float, start: ShortTurnPlan | None, deadline: float
    ) -> list[ShortTurnPlan]:
        from pareto_rail.front.solvers.scalariser import Scalariser
        from pareto_rail.models.short_turn.program import build

        near = (start, self.case.given.headway // 2) if start else None
        solver = Scalariser(build(self.case, [full], 2, near), _OBJECTIVES[:2])
        seconds = max(deadline - time.monotonic(), 0.2)
        return solver.maximise(np.array([1.0, 0]), np.array([-INFINITY, -trainsets]), seconds, start).plans
