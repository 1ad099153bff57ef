"""Shared cars as a search problem. A plan is its trains, each a slot and its freight cars, and its loads."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pareto_rail.front.problem import Capability, Decoder, Objective, Plan, Problem, Program, Scores, Solution
from pareto_rail.models.line.loading import tidy
from pareto_rail.models.shared_cars.prices import ChoiceCosts
from pareto_rail.models.shared_cars.schema import SharedCarsCase

_OBJECTIVES = (
    Objective("profit", 1, 0.1, continuous=True),
    Objective("mean_wait", -1, 0.001, continuous=True),
    Objective("trains", -1),
    Objective("room_left", 1, 0.1, continuous=True),
)


class SharedCarsProblem(Problem):
    capabilities = frozenset({Capability.DECODER})

    def __init__(self, case: SharedCarsCase, objectives: Sequence[str]) -> None:
        self.case = case
        self.objectives = tuple(
            objective for name in objectives for objective in _OBJECTIVES if objective.name == name
        )
        self.quick = len(self.objectives) == 1 and case.slots * len(case.orders) <= 2000
        cars = case.given.cars - case.given.freight_cars[0]
        self.demands = (f"room in {cars} passenger cars for everyone to board the first train",)

    @cached_property
    def prices(self) -> ChoiceCosts:
        return ChoiceCosts(self.case)

    def ceilings(self) -> Scores:
        """Every order on its best train, as few trains as the headway allows, and nobody on board."""
        case, given, prices = self.case, self.case.given, self.prices
        trains = case.slots // case.most
        earned = np.nan_to_num(prices.gain).max(axis=1).clip(0) @ prices.orders.volume
        costs = prices.storage + given.costs.train * trains
        best = {
            "profit": earned - costs + 0.01 + 1e-9 * (earned + costs),
            "mean_wait": 0,
            "trains": trains,
            "room_left": given.car_capacity * given.cars,
        }
        return np.array([objective.score(best[objective.name]) for objective in self.objectives], dtype=float)

    def program(self) -> Program:
        from pareto_rail.models.shared_cars.program import build

        return build(self.case, self.prices, [objective.name for objective in self.objectives])

    def decoder(self) -> Decoder:
        from pareto_rail.models.shared_cars.decoder import SharedCarsDecoder

        return SharedCarsDecoder(self.case, self.prices)

    def evaluate(self, plan: Plan) -> Solution:
        given, prices = self.case.given, self.prices
        trains, loads = tuple((int(slot), int(cars)) for slot, cars in plan[0]), tidy(plan[1])
        slots, cars = np.array(trains).T
        gaps = np.diff(slots, prepend=0)
        earned = sum(prices.gain[order, slot] * amount for order, slot, amount in loads)
        values = {
            "profit": earned - prices.storage - given.costs.train * len(slots) - given.costs.car * cars.sum(),
            "mean_wait": prices.wait[slots, gaps].sum() + prices.last_wait[slots[-1]],
            "trains": len(slots),
            "room_left": (given.car_capacity * (given.cars - cars) - prices.crowd[slots, gaps]).min(),
        }
        return Solution(
            tuple(float(objective.score(values[objective.name])) for objective in self.objectives),
            (trains, loads),
        )
