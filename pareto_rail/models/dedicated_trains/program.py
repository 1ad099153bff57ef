"""Dedicated trains as a mixed-integer program.

It is the paper's relaxed model with two changes that keep every plan. Slots are chosen without numbering the
trains. And all that shares a window is tied to each slot's train, which makes the linear bound nearly tight.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Program, PyomoModel
from pareto_rail.models.dedicated_trains.plans import DedicatedTrainsPlan
from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.dedicated_trains.traffic import FREIGHT, PASSENGER, LineTraffic
from pareto_rail.models.line.plans import whole_trains
from pareto_rail.models.line.programs import add_rule, at_most, new_model

LoadVariables = dict[tuple[int, int], Expression]


def build(
    case: DedicatedTrainsCase,
    traffics: Sequence[LineTraffic],
    values: Callable[[Expression, Expression], list[Expression]],
) -> Program:
    """`values` makes the objectives from the freight cost and the passengers' minutes of waiting."""
    model, given, slots = new_model(), case.given, range(1, case.slots + 1)
    model.runs = pyo.Var((PASSENGER, FREIGHT), slots, domain=pyo.Binary)
    model.cars = pyo.Var(slots, domain=pyo.Integers, bounds=(0, given.freight_cars[1]))
    model.amounts = pyo.VarList(domain=pyo.NonNegativeReals)
    _headways(model, case)
    _formation(model, case)
    capacities = (
        {slot: given.train_capacity * model.runs[PASSENGER, slot] for slot in slots},
        {slot: given.car_capacity * model.cars[slot] for slot in slots},
    )
    loads = [_carriage(model, kind, traffic) for kind, traffic in enumerate(traffics)]
    for traffic, own, capacity in zip(traffics, loads, capacities, strict=True):
        _capacity(model, traffic, own, capacity)
    waited, stored = (
        pyo.quicksum(traffic.wait(*key) * amount for key, amount in own.items())
        for traffic, own in zip(traffics, loads, strict=True)
    )
    costs = given.costs
    running = pyo.quicksum(costs.train * model.runs[FREIGHT, s] + costs.car * model.cars[s] for s in slots)

    def read() -> DedicatedTrainsPlan:
        trains = [
            (s, model.cars[s].value) for s in slots if model.cars[s].value or model.runs[PASSENGER, s].value
        ]
        passengers, freight = (
            [(row, slot, amount.value) for (row, slot), amount in own.items() if model.runs[kind, slot].value]
            for kind, own in enumerate(loads)
        )
        return DedicatedTrainsPlan(whole_trains(trains), passengers, freight)

    def write(plan: DedicatedTrainsPlan) -> None:
        trains = dict(plan.trains)
        for slot in slots:
            model.cars[slot].value = cars = trains.get(slot, 0)
            model.runs[FREIGHT, slot].value = int(cars > 0)
            model.runs[PASSENGER, slot].value = int(slot in trains and not cars)

    largest = max(1, *(traffic.volume.max() for traffic in traffics))
    return Program(model, values(running + costs.storage * stored, waited), read, write, largest=largest)


def _headways(model: PyomoModel, case: DedicatedTrainsCase) -> None:
    """Every train but the last has another within the longest headway."""
    slots = range(1, case.slots + 1)
    model.last = pyo.Var(slots, domain=pyo.NonNegativeReals)
    model.follows = pyo.Var(
        [(s, s + gap) for s in slots for gap in range(case.least, case.most + 1) if s + gap in slots],
        domain=pyo.NonNegativeReals,
    )
    onward, inward = defaultdict(list), defaultdict(list)
    for (earlier, later), step in model.follows.items():
        onward[earlier].append(step)
        inward[later].append(step)
    for slot in slots:
        train = model.runs[PASSENGER, slot] + model.runs[FREIGHT, slot]
        add_rule(model, "train_after", train == model.last[slot] + sum(onward[slot]))
        at_most(model, "train_before", inward[slot], train)
    add_rule(model, "one_last_train", pyo.quicksum(model.last.values()) == 1)
    add_rule(model, "number_of_trains", pyo.quicksum(model.runs.values()) == case.given.trains)


def _formation(model: PyomoModel, case: DedicatedTrainsCase) -> None:
    fewest, most = case.given.freight_cars
    for slot, cars in model.cars.items():
        add_rule(model, "fewest_freight_cars", cars >= fewest * model.runs[FREIGHT, slot])
        add_rule(model, "most_freight_cars", cars <= most * model.runs[FREIGHT, slot])


def _carriage(model: PyomoModel, kind: int, traffic: LineTraffic) -> LoadVariables:
    """Everything goes, within its window, on trains of its kind."""
    loads: LoadVariables = {}
    cohorts = defaultdict(list)
    for demand in np.flatnonzero(traffic.volume).tolist():
        window = range(traffic.first[demand], traffic.last[demand] + 1)
        loads |= {(demand, slot): model.amounts.add() for slot in window}
        add_rule(
            model,
            "all_is_carried",
            pyo.quicksum(loads[demand, slot] for slot in window) == traffic.volume[demand],
        )
        cohorts[window].append(demand)
    for window, cohort in cohorts.items():
        volume = traffic.volume[cohort].sum()
        for slot in window:
            at_most(
                model,
                "no_train_no_load",
                (loads[demand, slot] for demand in cohort),
                volume * model.runs[kind, slot],
            )
    return loads


def _capacity(
    model: PyomoModel, traffic: LineTraffic, loads: LoadVariables, capacity: dict[int, Expression]
) -> None:
    riders = defaultdict(list)
    for (demand, slot), amount in loads.items():
        for section in range(traffic.origin[demand], traffic.destination[demand]):
            riders[slot, section].append(amount)
    for (slot, _), amounts in riders.items():
        at_most(model, "capacity", amounts, capacity[slot])
