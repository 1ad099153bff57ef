"""Shared cars as a mixed-integer program. The timetable is a path from slot to slot."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Program, PyomoModel
from pareto_rail.models.line.plans import whole_trains
from pareto_rail.models.line.programs import add_rule, at_most, new_model
from pareto_rail.models.shared_cars.costs import ChoiceCosts
from pareto_rail.models.shared_cars.plans import SharedCarsPlan
from pareto_rail.models.shared_cars.schema import SharedCarsCase


def build(case: SharedCarsCase, choices: ChoiceCosts, objectives: Sequence[str]) -> Program:
    """The program with these objectives. docs/models/shared-cars.md has it in formulas."""
    model, given = new_model(), case.given
    slots = range(1, case.slots + 1)
    model.runs = pyo.Var(slots, domain=pyo.Binary)
    model.cars = pyo.Var(slots, domain=pyo.Integers, bounds=(0, given.freight_cars[1]))
    # Whole `runs` leave one path, so its steps need not be declared whole.
    model.follows = pyo.Var(list(map(tuple, np.argwhere(choices.allowed).tolist())), bounds=(0, 1))
    model.last = pyo.Var(slots[-case.most :], bounds=(0, 1))
    worthwhile = [(order, slot) for order, slot in np.argwhere(choices.gain > 0).tolist() if slot]
    model.load_on = pyo.Var(worthwhile, domain=pyo.NonNegativeReals)
    gaps = {slot: np.flatnonzero(choices.allowed[slot]).tolist() for slot in slots}

    _headways(model, gaps)
    _formation(model, case, choices, gaps)
    _freight(model, choices)
    trains, cars = pyo.quicksum(model.runs.values()), pyo.quicksum(model.cars.values())
    earned = pyo.quicksum(choices.gain[key] * load for key, load in model.load_on.items())
    expressions = {
        "profit": earned - choices.storage - given.costs.train * trains - given.costs.car * cars,
        "mean_wait": pyo.quicksum(choices.wait[key] * step for key, step in model.follows.items())
        + pyo.quicksum(choices.last_wait[slot] * last for slot, last in model.last.items()),
        "trains": trains,
    }
    if "room_left" in objectives:
        expressions["room_left"] = _room_left(model, case, choices, gaps)

    def read() -> SharedCarsPlan:
        running = {slot: model.cars[slot].value for slot in slots if model.runs[slot].value}
        loads = [
            (order, slot, load.value) for (order, slot), load in model.load_on.items() if slot in running
        ]
        return SharedCarsPlan(whole_trains(running.items()), loads)

    def write(plan: SharedCarsPlan) -> None:
        running = dict(plan.trains)
        for slot in slots:
            model.runs[slot].value, model.cars[slot].value = int(slot in running), running.get(slot, 0)

    largest = max(choices.orders.volume.max(), given.car_capacity * given.cars)
    return Program(model, [expressions[name] for name in objectives], read, write, largest=largest)


def _headways(model: PyomoModel, gaps: dict[int, list[int]]) -> None:
    """The trains make one path through the slots, whose steps are the allowed headways."""
    onward = defaultdict(list)
    for (slot, gap), step in model.follows.items():
        onward[slot - gap].append(step)
    for slot, last in model.last.items():
        onward[slot].append(last)
    add_rule(model, "one_last_train", pyo.quicksum(model.last.values()) == 1)
    for slot, runs in model.runs.items():
        add_rule(model, "train_before", runs == sum(model.follows[slot, gap] for gap in gaps[slot]))
        add_rule(model, "train_after", runs == sum(onward[slot]))


def _formation(
    model: PyomoModel, case: SharedCarsCase, choices: ChoiceCosts, gaps: dict[int, list[int]]
) -> None:
    """Freight gets only the cars that the train's passengers can spare."""
    for slot, cars in model.cars.items():
        add_rule(model, "fewest_freight_cars", cars >= case.given.freight_cars[0] * model.runs[slot])
        add_rule(
            model,
            "passenger_capacity",
            cars <= sum(int(choices.spare_cars[slot, g]) * model.follows[slot, g] for g in gaps[slot]),
        )


def _freight(model: PyomoModel, choices: ChoiceCosts) -> None:
    """Capacity on each section, handling time at each station, and each order's volume."""
    orders, by_slot, by_order = choices.orders, defaultdict(list), defaultdict(list)
    for (order, slot), load in model.load_on.items():
        by_slot[slot].append((order, load))
        by_order[order].append(load)
        add_rule(model, "no_train_no_load", load <= orders.volume[order] * model.runs[slot])
    for order, loads in by_order.items():
        at_most(model, "order_volume", loads, orders.volume[order])
    for slot, own in by_slot.items():
        for rides in orders.rides.T:
            at_most(
                model,
                "freight_capacity",
                (load for order, load in own if rides[order]),
                choices.units_per_car * model.cars[slot],
            )
        for handled, most in zip(orders.handled.T, choices.handling_capacity, strict=True):
            if most < orders.volume[handled].sum():
                at_most(
                    model,
                    "handling_time",
                    (load for order, load in own if handled[order]),
                    most * model.runs[slot],
                )


def _room_left(
    model: PyomoModel, case: SharedCarsCase, choices: ChoiceCosts, gaps: dict[int, list[int]]
) -> Expression:
    given = case.given
    model.room = pyo.Var()
    for slot, cars in model.cars.items():
        crowd = sum(choices.crowd[slot, gap] * model.follows[slot, gap] for gap in gaps[slot])
        add_rule(model, "room_left", model.room <= given.car_capacity * (given.cars - cars) - crowd)
    return model.room
