"""Express boxes as a search problem. A plan is delays by leg, added cars by train, and boxes by ride."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import gcd
from typing import Any

import numpy as np

from pareto_rail.front.problem import FAR, Decoder, Found, Goal, Plan, Problem, Program, Scores
from pareto_rail.models.hsr_express.decoder import HsrExpressDecoder
from pareto_rail.models.hsr_express.fitting import Prices
from pareto_rail.models.hsr_express.legs import Legs

_LARGE = 600
"""Meetings from which the whole program is solved only a piece at a time."""
_PLANES = (0.01, 0.5, 1.5, 4, 10, 100)
"""Prices for a minute of change, in unserved boxes."""


class HsrExpressProblem(Problem):
    improvement_worth = 40

    def __init__(self, legs: Legs, single: bool) -> None:
        self.case, self.single, self.legs, given = legs.case, single, legs, legs.case.given
        grain = gcd(round(100 * given.costs.car), round(100 * given.costs.unserved)) / 100 or 1
        both = Goal("freight_cost", -1, grain), Goal("retiming", -1, given.step / 60, unit="min")
        self.goals = (Goal("cost", -1, 0.1, continuous=True),) if single else both
        self.large = len(self.legs.meetings) > _LARGE
        self.quick = single and not given.retime
        self.tools = frozenset({"decoder", "sketch", "improve"} if self.large else {"decoder"})
        self.patience = (16 if single else 2) if self.large else 1
        self._turns, self._place = 0, 0.0
        self.expected_points = np.inf if self.large else 0

    @cached_property
    def _planned_dwell(self) -> float:
        return sum(leg.dwell or 0 for leg in self.legs.all) / 60

    def values(self, cars: Any, boxes: Any, more_dwell: Any, changes: Any) -> list[Any]:
        """The objectives, from numbers or from expressions. Dwell and changes are in steps."""
        given, minutes = self.case.given, self.case.given.step / 60
        unserved = sum(order.volume for order in self.case.orders) - boxes
        freight_cost = given.costs.car * cars + given.costs.unserved * unserved
        if not self.single:
            return [freight_cost, minutes * changes]
        dwell_cost = given.costs.dwell * (self._planned_dwell + minutes * more_dwell)
        return [given.freight_weight * freight_cost + (1 - given.freight_weight) * dwell_cost]

    def evaluate(self, plan: Plan) -> Found:
        delays, added = (tuple(map(int, part)) for part in plan[:2])
        boxes = tuple((int(ride), int(number)) for ride, number in plan[2] if number)
        values = self.values(*self.legs.tally((delays, added, boxes)))
        scores = tuple(float(goal.score(value)) for goal, value in zip(self.goals, values, strict=True))
        return Found(scores, (delays, added, boxes))

    def ceilings(self) -> Scores:
        return np.zeros(len(self.goals))

    def program(self) -> Program:
        from pareto_rail.models.hsr_express.program import Freedom, build

        return build(self.legs, Freedom(self.legs.lowest, self.legs.highest), self.values)

    def sketch(self) -> Program:
        """Trains that pass through each other. A front needs many bounds, so it gets planes of the LP."""
        from pareto_rail.front.scalar import Scalariser
        from pareto_rail.models.hsr_express.program import Freedom, build
        from pareto_rail.models.line.programs import planes, relaxed

        program = build(self.legs, Freedom(self.legs.lowest, self.legs.highest, loose=True), self.values)
        if self.single:
            return Program(program.model, program.objectives)
        goals = tuple(Goal(goal.name, -1, continuous=True) for goal in self.goals)
        solver, box = (
            Scalariser(relaxed(Program(program.model, program.objectives)), goals),
            self.case.given.costs.unserved or 1,
        )
        replies = (solver.maximise(np.array([1, price * box]), np.full(2, -FAR), 60) for price in _PLANES)
        model, *costs = planes((bound.weights, -bound.limit) for reply in replies for bound in reply.bounds)
        return Program(model, costs)

    def decoder(self) -> Decoder:
        return HsrExpressDecoder(self.legs, self.single)

    def improve(self, plan: Plan, aim: Scores, rng: np.random.Generator, deadline: float) -> Iterable[Plan]:
        self._turns += 1
        return self._cheaper(plan, rng, deadline) if self.single else self._along_the_front(rng, deadline)

    def _cheaper(self, plan: Plan, rng: np.random.Generator, deadline: float) -> Iterable[Plan]:
        from pareto_rail.models.hsr_express.improving import Improver

        given, costs, weight = self.case.given, self.case.given.costs, self.case.given.freight_weight
        dwell = (1 - weight) * costs.dwell * given.step / 60
        improver = Improver(
            self.legs, Prices(weight * costs.car, weight * costs.unserved, dwell, 0), rng, deadline
        )
        if plan and self._turns % 4 != 1:
            return improver.nearby(plan)
        return improver.afresh(plan or self.legs.unchanged)

    def _along_the_front(self, rng: np.random.Generator, deadline: float) -> Iterable[Plan]:
        """The two ends first. Then the golden ratio spreads the turns, from a place of each worker's own."""
        from pareto_rail.models.hsr_express.improving import Improver

        self._place = (self._place + 0.618) % 1 if self._turns > 2 else rng.random()
        boxes = 0.3 * 50 ** (self._place * (self._turns > 2))  # the price of a minute's change
        given, costs = self.case.given, self.case.given.costs
        prices = Prices(costs.car, costs.unserved, 0, boxes * (costs.unserved or 1) * given.step / 60)
        improver, decoder = Improver(self.legs, prices, rng, deadline), HsrExpressDecoder(self.legs, False)
        for plan in improver.as_planned() if self._turns == 1 else improver.afresh(self.legs.unchanged):
            yield plan
            yield from decoder.calmer(self.evaluate(plan).plan, boxes, rng)
