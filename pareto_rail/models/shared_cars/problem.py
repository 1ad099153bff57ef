"""Shared cars as a search problem."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pareto_rail.front.problem import (
    Capability,
    Decoder,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models.line.plans import tidy, whole_trains
from pareto_rail.models.shared_cars.costs import ChoiceCosts
from pareto_rail.models.shared_cars.plans import SharedCarsPlan
from pareto_rail.models.shared_cars.schema import SharedCarsCase

_OBJECTIVES = (
    Objective("profit", 1, 0.1, continuous=True),
    Objective("mean_wait", -1, 0.001, continuous=True),
    Objective("trains", -1),
    Objective("room_left", 1, 0.1, continuous=True),
)
_QUICK = 2000
"""Up to so many pairs of a slot and an order, the program for one objective solves in a moment."""


class SharedCarsProblem(Problem[SharedCarsPlan]):
    """The model of Jia and Zhang (2023), equations 3 to 17, with any of four objectives."""

    capabilities = frozenset({Capability.DECODER})

    def __init__(self, case: SharedCarsCase, objectives: Sequence[str]) -> None:
        self.case = case
        self.objectives = tuple(
            objective for name in objectives for objective in _OBJECTIVES if objective.name == name
        )
        self.quick = len(self.objectives) == 1 and case.slots * len(case.orders) <= _QUICK
        cars = case.given.cars - case.given.freight_cars[0]
        self.demands = (f"room in {cars} passenger cars for everyone to board the first train",)

    @cached_property
    def choices(self) -> ChoiceCosts:
        return ChoiceCosts(self.case)

    def ceilings(self) -> Scores:
        """Every order on its best train, as few trains as the headway allows, and nobody on board."""
        case, given, choices = self.case, self.case.given, self.choices
        trains = case.slots // case.most
        earned = np.nan_to_num(choices.gain).max(axis=1).clip(0) @ choices.orders.volume
        costs = choices.storage + given.costs.train * trains
        best = {
            "profit": earned - costs + 0.01 + 1e-9 * (earned + costs),
            "mean_wait": 0,
            "trains": trains,
            "room_left": given.car_capacity * given.cars,
        }
        return np.array([objective.score(best[objective.name]) for objective in self.objectives], dtype=float)

    def program(self) -> Program:
        from pareto_rail.models.shared_cars.program import build

        return build(self.case, self.choices, [objective.name for objective in self.objectives])

    def decoder(self) -> Decoder[SharedCarsPlan]:
        from pareto_rail.models.shared_cars.decoder import SharedCarsDecoder

        return SharedCarsDecoder(self.case, self.choices)

    def evaluate(self, plan: SharedCarsPlan) -> Solution[SharedCarsPlan]:
        given, choices = self.case.given, self.choices
        trains, loads = plan
        trains, loads = whole_trains(trains), tidy(loads)
        slots, cars = np.array(trains).T
        gaps = np.diff(slots, prepend=0)
        earned = sum(choices.gain[order, slot] * amount for order, slot, amount in loads)
        values = {
            "profit": earned
            - choices.storage
            - given.costs.train * len(slots)
            - given.costs.car * cars.sum(),
            "mean_wait": choices.wait[slots, gaps].sum() + choices.last_wait[slots[-1]],
            "trains": len(slots),
            "room_left": (given.car_capacity * (given.cars - cars) - choices.crowd[slots, gaps]).min(),
        }
        return Solution(
            tuple(float(objective.score(values[objective.name])) for objective in self.objectives),
            SharedCarsPlan(trains, loads),
        )
