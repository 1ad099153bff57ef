"""Express boxes as a search problem."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import gcd
from typing import TYPE_CHECKING

import numpy as np

from pareto_rail.front.problem import (
    INFINITY,
    Capability,
    Decoder,
    Expression,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models.hsr_express.decoder import HsrExpressDecoder
from pareto_rail.models.hsr_express.fitting import UnitCosts
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.plans import HsrExpressPlan

if TYPE_CHECKING:
    from pareto_rail.models.hsr_express.improving import Improver

_LARGE = 600
"""Meetings from which the whole program is solved only a piece at a time."""


class HsrExpressProblem(Problem[HsrExpressPlan]):
    """The model P1 of Mi, Lu, Yang and Qi (2025), or their P2 if `retime` is false."""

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
        self._made: list[HsrExpressPlan] = []
        self._slopes: dict[int, float] = {}
        """The cost of a step's change that led to each amount of change."""
        self.expected_points = np.inf if self.large else 0

    @cached_property
    def _planned_dwell(self) -> float:
        return sum(leg.dwell or 0 for leg in self.legs.all) / 60

    def values(
        self, cars: Expression, boxes: Expression, more_dwell: Expression, changes: Expression
    ) -> list[Expression]:
        """The objectives, from numbers or from expressions. Dwell and changes are in steps."""
        given, minutes = self.case.given, self.case.given.step / 60
        unserved = sum(order.volume for order in self.case.orders) - boxes
        freight_cost = given.costs.car * cars + given.costs.unserved * unserved
        if not self.single:
            return [freight_cost, minutes * changes]
        dwell_cost = given.costs.dwell * (self._planned_dwell + minutes * more_dwell)
        return [given.freight_weight * freight_cost + (1 - given.freight_weight) * dwell_cost]

    def evaluate(self, plan: HsrExpressPlan) -> Solution[HsrExpressPlan]:
        delays, added, boxes = plan
        carried = tuple((int(ride), int(number)) for ride, number in boxes if number)
        plan = HsrExpressPlan(tuple(map(int, delays)), tuple(map(int, added)), carried)
        values = self.values(*self.legs.totals(plan))
        scores = tuple(
            float(objective.score(value)) for objective, value in zip(self.objectives, values, strict=True)
        )
        return Solution(scores, plan)

    def ceilings(self) -> Scores:
        return np.zeros(len(self.objectives))

    def program(self) -> Program:
        from pareto_rail.models.hsr_express.program import Domain, build

        return build(self.legs, Domain(self.legs.lowest, self.legs.highest), self.values)

    def aggregate(self) -> Program:
        """Trains that pass through each other."""
        from pareto_rail.models.hsr_express.program import Domain, build

        program = build(self.legs, Domain(self.legs.lowest, self.legs.highest, relaxed=True), self.values)
        return Program(program.model, program.objectives, largest=program.largest)

    def decoder(self) -> Decoder[HsrExpressPlan]:
        return HsrExpressDecoder(self.legs, self.single)

    def improve(
        self, plan: HsrExpressPlan | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterable[HsrExpressPlan]:
        """By turns: pieces of the plan, and a new loading."""
        from pareto_rail.models.hsr_express.improving import Improver

        given, costs, weight = self.case.given, self.case.given.costs, self.case.given.freight_weight
        self._turns += 1
        if self.single:
            dwell = (1 - weight) * costs.dwell * given.step / 60
            unit_costs = UnitCosts(weight * costs.car, weight * costs.unserved, dwell, 0)
            improver = Improver(self.legs, unit_costs, rng, deadline)
            if plan and self._turns % 4 != 1:
                return improver.nearby(plan, dominating=False)
            return improver.afresh(plan or self.legs.unchanged)[1]

        changes = self.legs.totals(plan).changes if plan else 0
        amounts, slopes = zip(*sorted(self._slopes.items()) or [(0, costs.unserved or 1)], strict=True)
        # Change costs less than the front's slope there, so that the plan's amount of it is used up.
        unit_costs = UnitCosts(costs.car, costs.unserved, 0, float(np.interp(changes, amounts, slopes)) / 2)
        improver = Improver(self.legs, unit_costs, rng, deadline)
        if plan and self._turns % 4 == 0:
            return improver.nearby(plan, dominating=True)
        return self._afresh(improver, changes)[1]

    def weighted_sum_bound(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[HsrExpressPlan]]:
        from pareto_rail.models.hsr_express.improving import Improver

        costs, freight_weight = self.case.given.costs, weights[0] / self.objectives[0].resolution
        slope = weights[1] / freight_weight
        improver = Improver(self.legs, UnitCosts(costs.car, costs.unserved, 0, slope), rng, deadline)
        least, plans = self._afresh(improver, INFINITY)
        self._slopes |= {self.legs.totals(plan).changes: slope for plan in plans}
        unserved = self.values(0, 0, 0, 0)[0]
        # The two costs nearly cancel, so the margin for rounding goes by their own size.
        return -freight_weight * (least + unserved - 1e-9 * (abs(least) + unserved)), plans

    def _afresh(self, improver: Improver, most_change: float) -> tuple[float, list[HsrExpressPlan]]:
        least, plans = improver.afresh(self.legs.unchanged, most_change, self._made)
        self._made += [self.evaluate(plan).plan for plan in plans]
        return least, plans
