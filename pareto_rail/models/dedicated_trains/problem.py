"""Dedicated trains as a search problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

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
from pareto_rail.models.dedicated_trains.plans import DedicatedTrainsPlan
from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.dedicated_trains.sequences import cheapest, step_costs
from pareto_rail.models.dedicated_trains.traffic import LineTraffic, traffics
from pareto_rail.models.line.plans import tidy, whole_trains

_LARGE = 30_000
"""Load variables from which one solve of the program takes minutes."""
_PLANES = 13
"""Weightings, each of which gives a bounding plane and a timetable."""
_ORDERS, _PASSENGERS = "carrying every order within its window", "carrying every passenger within theirs"


class DedicatedTrainsProblem(Problem[DedicatedTrainsPlan]):
    """The model of Di, Zuo and Luo (2024), equations 1 to 16, with continuous loads."""

    capabilities = frozenset({Capability.DECODER, Capability.AGGREGATE, Capability.IMPROVE})
    patience = 4
    _turns = 0

    def __init__(self, case: DedicatedTrainsCase, single: bool) -> None:
        self.case, self.single = case, single
        self.passenger_count = sum(group.volume for group in case.passengers) or 1
        both = (
            Objective("freight_cost", -1, 1, continuous=True),
            Objective("mean_wait", -1, 0.001, continuous=True),
        )
        self.objectives = (Objective("cost", -1, 1, continuous=True),) if single else both
        self.large = sum(len(case.window(demand)) for demand in case.orders + case.passengers) > _LARGE
        self._spacing = f"running {case.given.trains} trains at these headways"
        self.demands = (_ORDERS, _PASSENGERS, self._spacing)

    @cached_property
    def traffics(self) -> tuple[LineTraffic, LineTraffic]:
        return traffics(self.case)

    @cached_property
    def weightings(self) -> list[tuple[float, float]]:
        """Weights for a passenger's minute and for freight cost, from one end of the front to the other."""
        case, costs = self.case, self.case.given.costs
        if self.single:
            return [(costs.waiting, 1)]
        freight = costs.storage * sum(order.volume for order in case.orders)
        even = (
            freight + (costs.train + costs.car) * 60 / (case.most * case.given.step)
        ) / self.passenger_count or 1
        return [(0, 1), (1, 0), *((even * ratio, 1) for ratio in np.geomspace(1, 300, _PLANES - 2).tolist())]

    def values(self, freight_cost: Expression, waited: Expression) -> list[Expression]:
        """The objectives, from numbers or from expressions."""
        if self.single:
            return [freight_cost + self.case.given.costs.waiting * waited]
        return [freight_cost, waited / self.passenger_count]

    def program(self) -> Program:
        from pareto_rail.models.dedicated_trains.program import build

        return build(self.case, self.traffics, self.values)

    def aggregate(self) -> Program:
        """One plane for each weighting, from the cheapest sequence of trains."""
        from pareto_rail.models.line.programs import planes

        model, waited, freight_cost = planes((weights, self._least(weights)) for weights in self.weightings)
        case, costs = self.case, self.case.given.costs
        minutes = max(case.departure(case.slots) + case.line.leaving[-1], 0) / 60
        running = case.given.trains * (costs.train + costs.car * case.given.freight_cars[1])
        stored = costs.storage * minutes * sum(order.volume for order in case.orders)
        largest = max(self.passenger_count * minutes, running + stored)
        return Program(model, self.values(freight_cost, waited), largest=largest)

    def ceilings(self) -> Scores:
        if not self.single:
            return np.zeros(2)
        # The tenth is the margin for rounding that the solvers' bounds have too.
        least = self._least(self.weightings[0]) * (1 - 1e-9)
        return np.array([max(self.objectives[0].score(least) + 0.1, -2 * INFINITY)])

    def decoder(self) -> Decoder[DedicatedTrainsPlan]:
        from pareto_rail.models.dedicated_trains.decoder import DedicatedTrainsDecoder

        return DedicatedTrainsDecoder(self.case, self.traffics, self.weightings)

    def improve(
        self, plan: DedicatedTrainsPlan | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterable[DedicatedTrainsPlan]:
        """The solver is slow to find a first plan, so even `epsilon` starts from the cheapest sequences."""
        effort, self._turns = self._turns, self._turns + 1
        return self.decoder().construct(aim[:0], effort, rng, deadline)

    def evaluate(self, plan: DedicatedTrainsPlan) -> Solution[DedicatedTrainsPlan]:
        trains, passengers, freight = plan
        plan = DedicatedTrainsPlan(whole_trains(trains), tidy(passengers), tidy(freight))
        waited, stored = (
            sum(traffic.wait(demand, slot) * amount for demand, slot, amount in own)
            for traffic, own in zip(self.traffics, (plan.passengers, plan.freight), strict=True)
        )
        costs = self.case.given.costs
        running = sum(costs.train + costs.car * cars for _, cars in plan.trains if cars)
        values = self.values(running + costs.storage * stored, waited)
        return Solution(
            tuple(objective.score(value) for objective, value in zip(self.objectives, values, strict=True)),
            plan,
        )

    def keeping(self, demands: Sequence[str]) -> Problem[DedicatedTrainsPlan]:
        case = self.case
        if _ORDERS not in demands:
            case = replace(case, orders=(case.orders[0]._replace(volume=0),))
        if _PASSENGERS not in demands:
            case = replace(case, passengers=(case.passengers[0]._replace(volume=0),))
        if self._spacing not in demands:
            case = replace(case, least=1, most=case.slots)
        return DedicatedTrainsProblem(case, single=True)

    def _least(self, weights: Sequence[float]) -> float:
        return cheapest(self.case, self.traffics, step_costs(self.case, self.traffics, weights))[0]
