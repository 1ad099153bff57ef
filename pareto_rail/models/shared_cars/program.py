"""Shared cars as a mixed-integer program. The timetable is a path from slot to slot."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Plan, Program
from pareto_rail.models.line.programs import at_most, new_model
from pareto_rail.models.shared_cars.prices import ChoiceCosts
from pareto_rail.models.shared_cars.schema import SharedCarsCase


def build(case: SharedCarsCase, prices: ChoiceCosts, objectives: Sequence[str]) -> Program:
    model, given = new_model(), case.given
    slots = range(1, case.slots + 1)
    model.runs = pyo.Var(slots, domain=pyo.Binary)
    model.cars = pyo.Var(slots, domain=pyo.Integers, bounds=(0, given.freight_cars[1]))
    # Whole `runs` leave one path, so its steps need not be declared whole.
    model.follows = pyo.Var(list(map(tuple, np.argwhere(prices.allowed).tolist())), bounds=(0, 1))
    model.last = pyo.Var(slots[-case.most :], bounds=(0, 1))
    worthwhile = [(order, slot) for order, slot in np.argwhere(prices.gain > 0).tolist() if slot]
    model.load_on = pyo.Var(worthwhile, domain=pyo.NonNegativeReals)
    gaps = {slot: np.flatnonzero(prices.allowed[slot]).tolist() for slot in slots}

    _headways(model, gaps)
    _formation(model, case, prices, gaps)
    _freight(model, prices)
    trains, cars = pyo.quicksum(model.runs.values()), pyo.quicksum(model.cars.values())
    earned = pyo.quicksum(prices.gain[key] * load for key, load in model.load_on.items())
    expressions = {
        "profit": earned - prices.storage - given.costs.train * trains - given.costs.car * cars,
        "mean_wait": pyo.quicksum(prices.wait[key] * step for key, step in model.follows.items())
        + pyo.quicksum(prices.last_wait[slot] * last for slot, last in model.last.items()),
        "trains": trains,
    }
    if "room_left" in objectives:
        expressions["room_left"] = _room_left(model, case, prices, gaps)

    def read() -> Plan:
        running = {slot: model.cars[slot].value for slot in slots if model.runs[slot].value}
        return list(running.items()), [
            (*key, x.value) for key, x in model.load_on.items() if key[1] in running
        ]

    def write(plan: Plan) -> None:
        running = dict(plan[0])
        for slot in slots:
            model.runs[slot].value, model.cars[slot].value = int(slot in running), running.get(slot, 0)

    largest = max(prices.orders.volume.max(), given.car_capacity * given.cars)
    return Program(model, [expressions[name] for name in objectives], read, write, largest=largest)


def _headways(model: Any, gaps: dict[int, list[int]]) -> None:
    onward = defaultdict(list)
    for (slot, gap), step in model.follows.items():
        onward[slot - gap].append(step)
    for slot, last in model.last.items():
        onward[slot].append(last)
    model.rules.add(pyo.quicksum(model.last.values()) == 1)
    for slot, runs in model.runs.items():
        model.rules.add(runs == sum(model.follows[slot, gap] for gap in gaps[slot]))
        model.rules.add(runs == sum(onward[slot]))


def _formation(model: Any, case: SharedCarsCase, prices: ChoiceCosts, gaps: dict[int, list[int]]) -> None:
    """Freight gets only the cars that the train's passengers can spare."""
    for slot, cars in model.cars.items():
        model.rules.add(cars >= case.given.freight_cars[0] * model.runs[slot])
        model.rules.add(
            cars <= sum(int(prices.spare_cars[slot, g]) * model.follows[slot, g] for g in gaps[slot])
        )


def _freight(model: Any, prices: ChoiceCosts) -> None:
    """Room on each section, handling time at each station, and each order's volume."""
    orders, by_slot, by_order = prices.orders, defaultdict(list), defaultdict(list)
    for (order, slot), load in model.load_on.items():
        by_slot[slot].append((order, load))
        by_order[order].append(load)
        model.rules.add(load <= orders.volume[order] * model.runs[slot])
    for order, loads in by_order.items():
        at_most(model, loads, orders.volume[order])
    for slot, own in by_slot.items():
        for rides in orders.rides.T:
            at_most(model, (load for order, load in own if rides[order]), prices.car_room * model.cars[slot])
        for handled, room in zip(orders.handled.T, prices.handling_room, strict=True):
            if room < orders.volume[handled].sum():
                at_most(model, (load for order, load in own if handled[order]), room * model.runs[slot])


def _room_left(model: Any, case: SharedCarsCase, prices: ChoiceCosts, gaps: dict[int, list[int]]) -> Any:
    given = case.given
    model.room = pyo.Var()
    for slot, cars in model.cars.items():
        crowd = sum(prices.crowd[slot, gap] * model.follows[slot, gap] for gap in gaps[slot])
        model.rules.add(model.room <= given.car_capacity * (given.cars - cars) - crowd)
    return model.room
