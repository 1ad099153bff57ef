"""Express boxes as a search problem. A plan is delays by leg, added cars by train, and boxes by ride."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import gcd
from typing import TYPE_CHECKING, Any

import numpy as np

from pareto_rail.front.problem import (
    INFINITY,
    Capability,
    Decoder,
    Objective,
    Plan,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models.hsr_express.decoder import HsrExpressDecoder
from pareto_rail.models.hsr_express.fitting import Prices
from pareto_rail.models.hsr_express.legs import Legs

if TYPE_CHECKING:
    from pareto_rail.models.hsr_express.improving import Improver

_LARGE = 600
"""Meetings from which the whole program is solved only a piece at a time."""


class HsrExpressProblem(Problem):
    improvement_worth = 40

    def __init__(self, legs: Legs, single: bool) -> None:
        self.case, self.single, self.legs, given = legs.case, single, legs, legs.case.given
        resolution = gcd(round(100 * given.costs.car), round(100 * given.costs.unserved)) / 100 or 1
        both = (
            Objective("freight_cost", -1, resolution),
            Objective("retiming", -1, given.step / 60, unit="min"),
        )
        self.objectives = (Objective("cost", -1, 0.1, continuous=True),) if single else both
        self.large = len(self.legs.meetings) > _LARGE
        self.quick = single and not given.retime
        by_pieces = {Capability.IMPROVE, Capability.AGGREGATE if single else Capability.WEIGHTED_SUM}
        self.capabilities = frozenset({Capability.DECODER, *(by_pieces if self.large else ())})
        self.patience = 16 if single and self.large else 1
        self._turns = 0
        self._made: list[Plan] = []
        self._slopes: dict[int, float] = {}
        """The price of a step's change that led to each amount of change."""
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

    def evaluate(self, plan: Plan) -> Solution:
        delays, added = (tuple(map(int, part)) for part in plan[:2])
        boxes = tuple((int(ride), int(number)) for ride, number in plan[2] if number)
        values = self.values(*self.legs.weighted_count((delays, added, boxes)))
        scores = tuple(
            float(objective.score(value)) for objective, value in zip(self.objectives, values, strict=True)
        )
        return Solution(scores, (delays, added, boxes))

    def ceilings(self) -> Scores:
        return np.zeros(len(self.objectives))

    def program(self) -> Program:
        from pareto_rail.models.hsr_express.program import Freedom, build

        return build(self.legs, Freedom(self.legs.lowest, self.legs.highest), self.values)

    def aggregate(self) -> Program:
        """Trains that pass through each other."""
        from pareto_rail.models.hsr_express.program import Freedom, build

        program = build(self.legs, Freedom(self.legs.lowest, self.legs.highest, loose=True), self.values)
        return Program(program.model, program.objectives, largest=program.largest)

    def decoder(self) -> Decoder:
        return HsrExpressDecoder(self.legs, self.single)

    def improve(self, plan: Plan, aim: Scores, rng: np.random.Generator, deadline: float) -> Iterable[Plan]:
        """By turns: pieces of the plan, and a new loading."""
        from pareto_rail.models.hsr_express.improving import Improver

        given, costs, weight = self.case.given, self.case.given.costs, self.case.given.freight_weight
        self._turns += 1
        if self.single:
            dwell = (1 - weight) * costs.dwell * given.step / 60
            prices = Prices(weight * costs.car, weight * costs.unserved, dwell, 0)
            improver = Improver(self.legs, prices, rng, deadline)
            if plan and self._turns % 4 != 1:
                return improver.nearby(plan, dominating=False)
            return improver.afresh(plan or self.legs.unchanged)[1]

        changes = self.legs.weighted_count(plan)[-1] if plan else 0
        amounts, slopes = zip(*sorted(self._slopes.items()) or [(0, costs.unserved or 1)], strict=True)
        # Change is priced below the front's slope there, so that the plan's amount of it is used up.
        prices = Prices(costs.car, costs.unserved, 0, float(np.interp(changes, amounts, slopes)) / 2)
        improver = Improver(self.legs, prices, rng, deadline)
        if plan and self._turns % 4 == 0:
            return improver.nearby(plan, dominating=True)
        return self._afresh(improver, changes)[1]

    def weighted_sum_bound(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[Plan]]:
        from pareto_rail.models.hsr_express.improving import Improver

        costs, worth = self.case.given.costs, weights[0] / self.objectives[0].resolution
        slope = weights[1] / worth
        improver = Improver(self.legs, Prices(costs.car, costs.unserved, 0, slope), rng, deadline)
        least, plans = self._afresh(improver, INFINITY)
        self._slopes |= {self.legs.weighted_count(plan)[-1]: slope for plan in plans}
        unserved = self.values(0, 0, 0, 0)[0]
        # The two costs nearly cancel, so the margin for rounding goes by their own size.
        return -worth * (least + unserved - 1e-9 * (abs(least) + unserved)), plans

    def _afresh(self, improver: Improver, most_change: float) -> tuple[float, list[Plan]]:
        least, plans = improver.afresh(self.legs.unchanged, most_change, self._made)
        self._made += [self.evaluate(plan).plan for plan in plans]
        return least, plans
