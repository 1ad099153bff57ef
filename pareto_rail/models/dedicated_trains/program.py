"""Dedicated trains as a mixed-integer program.

It is the paper's relaxed model with two changes that keep every plan. Slots are chosen without numbering the
trains. And all that shares a window is tied to each slot's train, which makes the linear bound nearly tight.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Plan, Program
from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.dedicated_trains.traffic import FREIGHT, PASSENGER, Traffic
from pareto_rail.models.line.programs import at_most, new_model

Loads = dict[tuple[int, int], Any]


def build(
    case: DedicatedTrainsCase, traffics: Sequence[Traffic], values: Callable[[Any, Any], list[Any]]
) -> Program:
    model, given, slots = new_model(), case.given, range(1, case.slots + 1)
    model.runs = pyo.Var((PASSENGER, FREIGHT), slots, domain=pyo.Binary)
    model.cars = pyo.Var(slots, domain=pyo.Integers, bounds=(0, given.freight_cars[1]))
    model.amounts = pyo.VarList(domain=pyo.NonNegativeReals)
    _headways(model, case)
    _formation(model, case)
    rooms = (
        {slot: given.train_capacity * model.runs[PASSENGER, slot] for slot in slots},
        {slot: given.car_capacity * model.cars[slot] for slot in slots},
    )
    loads = [_carriage(model, kind, traffic) for kind, traffic in enumerate(traffics)]
    for traffic, own, room in zip(traffics, loads, rooms, strict=True):
        _capacity(model, traffic, own, room)
    waited, stored = (
        pyo.quicksum(traffic.wait(*key) * amount for key, amount in own.items())
        for traffic, own in zip(traffics, loads, strict=True)
    )
    costs = given.costs
    running = pyo.quicksum(costs.train * model.runs[FREIGHT, s] + costs.car * model.cars[s] for s in slots)

    def read() -> Plan:
        trains = [
            (s, model.cars[s].value) for s in slots if model.cars[s].value or model.runs[PASSENGER, s].value
        ]
        return trains, *(
            [(*key, amount.value) for key, amount in own.items() if model.runs[kind, key[1]].value]
            for kind, own in enumerate(loads)
        )

    def write(plan: Plan) -> None:
        trains = dict(plan[0])
        for slot in slots:
            model.cars[slot].value = cars = trains.get(slot, 0)
            model.runs[FREIGHT, slot].value = int(cars > 0)
            model.runs[PASSENGER, slot].value = int(slot in trains and not cars)

    largest = max(1, *(traffic.volume.max() for traffic in traffics))
    return Program(model, values(running + costs.storage * stored, waited), read, write, largest=largest)


def _headways(model: Any, case: DedicatedTrainsCase) -> None:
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
        model.rules.add(train == model.last[slot] + sum(onward[slot]))
        at_most(model, inward[slot], train)
    model.rules.add(pyo.quicksum(model.last.values()) == 1)
    model.rules.add(pyo.quicksum(model.runs.values()) == case.given.trains)


def _formation(model: Any, case: DedicatedTrainsCase) -> None:
    fewest, most = case.given.freight_cars
    for slot, cars in model.cars.items():
        model.rules.add(cars >= fewest * model.runs[FREIGHT, slot])
        model.rules.add(cars <= most * model.runs[FREIGHT, slot])


def _carriage(model: Any, kind: int, traffic: Traffic) -> Loads:
    """Everything goes, within its window, on trains of its kind."""
    loads: Loads = {}
    cohorts = defaultdict(list)
    for demand in np.flatnonzero(traffic.volume).tolist():
        window = range(traffic.first[demand], traffic.last[demand] + 1)
        loads |= {(demand, slot): model.amounts.add() for slot in window}
        model.rules.add(pyo.quicksum(loads[demand, slot] for slot in window) == traffic.volume[demand])
        cohorts[window].append(demand)
    for window, cohort in cohorts.items():
        volume = traffic.volume[cohort].sum()
        for slot in window:
            at_most(model, (loads[demand, slot] for demand in cohort), volume * model.runs[kind, slot])
    return loads


def _capacity(model: Any, traffic: Traffic, loads: Loads, room: dict[int, Any]) -> None:
    riders = defaultdict(list)
    for (demand, slot), amount in loads.items():
        for section in range(traffic.origin[demand], traffic.destination[demand]):
            riders[slot, section].append(amount)
    for (slot, _), amounts in riders.items():
        at_most(model, amounts, room[slot])
