"""Short turns as a search problem."""

from __future__ import annotations

import time
from collections.abc import Iterable

import numpy as np

from pareto_rail.front.problem import FAR, Decoder, Found, Goal, Plan, Problem, Program, Scores
from pareto_rail.models.short_turn.plans import from_depot, unevenness
from pareto_rail.models.short_turn.schema import Case

_GOALS = (Goal("unevenness", -1, unit="s²"), Goal("trainsets", -1), Goal("outer_trains"))
_LARGE = 10_000
"""Pairs of a full-length and a short train, over all ratios, from which the program is solved in pieces."""


class ShortTurnProblem(Problem):
    tools = frozenset({"decoder", "improve", "sketch"})
    improvement_worth = 4

    def __init__(self, case: Case, single: bool) -> None:
        self.case, given = case, case.given
        self.goals = _GOALS[:1] if single else _GOALS
        self.ratios = sorted({given.full_trains, *([] if single else given.other_full_trains)})
        self.large = sum(full * (given.trains - full) for full in self.ratios) > _LARGE
        self.demands = (f"{given.trains} trains each way, with these headways and turnbacks",)

    def evaluate(self, plan: Plan) -> Found:
        times = tuple(tuple(map(int, own)) for own in plan)
        trainsets = sum(from_depot(self.case, times, route) for route in range(4))
        scores = -unevenness(self.case, times), -trainsets, len(times[0])
        return Found(tuple(map(float, scores[: len(self.goals)])), times)

    def ceilings(self) -> Scores:
        return np.array([0, 0, max(self.ratios)][: len(self.goals)], dtype=float)

    def program(self) -> Program:
        from pareto_rail.models.short_turn.program import build

        return build(self.case, self.ratios, len(self.goals))

    def sketch(self) -> Program:
        from pareto_rail.models.short_turn.sketch import build

        return build(self.case, self.ratios, self.goals)

    def decoder(self) -> Decoder:
        from pareto_rail.models.short_turn.decoder import ShortTurnDecoder

        return ShortTurnDecoder(self.case, self.ratios)

    def improve(self, plan: Plan, aim: Scores, rng: np.random.Generator, deadline: float) -> Iterable[Plan]:
        """The evenest timetable of one ratio with the trainsets aimed at; near the plan if it has so few."""
        from pareto_rail.front.scalar import Scalariser
        from pareto_rail.models.short_turn.program import build

        ratios = [full for full in self.ratios if len(aim) == 1 or full >= aim[2]]
        full = len(plan[0]) if plan and len(plan[0]) in ratios else int(rng.choice(ratios or self.ratios))
        floor = np.array([-FAR, aim[1] if len(aim) > 1 else -FAR])
        suits = plan and len(plan[0]) == full
        enough = suits and -sum(from_depot(self.case, plan, route) for route in range(4)) >= floor[1]
        near = (plan, int(self.case.given.headway * rng.choice([0.5, 1]))) if enough else None
        solver = Scalariser(build(self.case, [full], 2, near), _GOALS[:2])
        seconds = max(deadline - time.monotonic(), 0.2)
        return solver.maximise(np.array([1.0, 0]), floor, seconds, plan if enough else None).plans
