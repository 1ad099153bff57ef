"""Express boxes as an integer program, with each leg's delay between given bounds.

It has one integer for an order on a train where the paper has a 0-1 variable for each box, and one precedence
variable for two legs where the paper has one for each section.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Program, PyomoModel
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.plans import HsrExpressPlan
from pareto_rail.models.line.programs import add_rule, at_most, new_model, require


class Domain(NamedTuple):
    """The values that the program's variables may take."""

    lowest: np.ndarray
    highest: np.ndarray
    """Each leg's delay."""
    cars: Sequence[tuple[int, int]] = ()
    """The fewest and most cars added to each train, if not all that it may have."""
    relaxed: bool = False
    """A relaxation, in which trains may pass through each other and boxes may be split."""


def build(legs: Legs, domain: Domain, values: Callable[..., Sequence[Expression]]) -> Program:
    """`values` makes the objectives from expressions for the fields of `Totals`."""
    model, lowest, highest = new_model(), domain.lowest.tolist(), domain.highest.tolist()
    cars = domain.cars or [(0, most) for most in legs.most_added]
    numbers = range(len(legs.all))
    # Branching on a stop's own dwell settles more than branching on the sum of all before it.
    model.move = pyo.Var(
        numbers, domain=pyo.Integers, bounds=lambda _, n: (legs.all[n].least, legs.all[n].most)
    )
    model.delay = pyo.Var(numbers, bounds=lambda _, n: (lowest[n], highest[n]))
    model.added = pyo.Var(range(len(cars)), domain=pyo.Integers, bounds=lambda _, n: cars[n])
    open_rides = [
        number
        for number, (_, train, own, earliest, latest) in enumerate(legs.rides)
        if earliest <= highest[own.start]
        and lowest[own.start] <= latest
        and all(legs.all[leg].free_cars + cars[train][1] for leg in own)
    ]
    model.boxes = pyo.Var(
        open_rides, domain=pyo.NonNegativeReals if domain.relaxed else pyo.NonNegativeIntegers
    )

    _dwells(model, legs)
    _capacity(model, legs)
    _handling(model, legs)
    _windows(model, legs)
    _headways(model, () if domain.relaxed else legs.meetings)
    objectives = values(
        pyo.quicksum(model.added.values()),
        pyo.quicksum(model.boxes.values()),
        pyo.quicksum(move for leg, move in model.move.items() if legs.all[leg].dwell is not None),
        pyo.quicksum(model.change.values()),
    )

    def read() -> HsrExpressPlan:
        delays, added = ([round(each.value) for each in part.values()] for part in (model.delay, model.added))
        return HsrExpressPlan(delays, added, [(ride, boxes.value) for ride, boxes in model.boxes.items()])

    def write(plan: HsrExpressPlan) -> None:
        delays, added, boxes = plan.delays, plan.added_cars, dict(plan.boxes)
        model.move.set_values(dict(enumerate(legs.moves(delays))))
        model.change.set_values(dict(enumerate(map(abs, legs.moves(delays)))))
        model.added.set_values(dict(enumerate(added)))
        model.boxes.set_values({ride: boxes.get(ride, 0) for ride in model.boxes})
        model.in_time.set_values({ride: int(ride in boxes) for ride in model.in_time})
        for (first, second, ahead, _), leads in model.leads.items():
            leads.value = int(delays[first] - delays[second] <= ahead)

    moves = [abs(move) for leg in legs.all for move in (leg.least, leg.most)]
    largest = max([*moves, *(order.volume for order in legs.case.orders)])
    return Program(model, objectives, read, write, largest=largest)


def _dwells(model: PyomoModel, legs: Legs) -> None:
    """A move is a change of dwell, or of the first departure, and delays all that follows."""
    model.change = pyo.Var(model.move.index_set(), domain=pyo.NonNegativeReals)
    for leg, move in model.move.items():
        add_rule(
            model,
            "delay",
            model.delay[leg] == move + (0 if legs.all[leg].dwell is None else model.delay[leg - 1]),
        )
        add_rule(model, "change", model.change[leg] >= move)
        add_rule(model, "change", model.change[leg] >= -move)


def _capacity(model: PyomoModel, legs: Legs) -> None:
    """Spare cars, each order's boxes, and the capacity of every leg."""
    given, by_order, by_leg = legs.case.given, defaultdict(list), defaultdict(list)
    at_most(model, "spare_cars", model.added.values(), given.spare_cars)
    for number, boxes in model.boxes.items():
        ride = legs.rides[number]
        by_order[ride.order].append(boxes)
        for leg in ride.legs:
            by_leg[leg].append(boxes)
        if not all(legs.all[leg].free_cars for leg in ride.legs):
            # Implied for whole cars. It keeps the linear bound from buying a sliver of one.
            add_rule(
                model,
                "no_car_no_load",
                boxes <= legs.case.orders[ride.order].volume * model.added[ride.train],
            )
    for order, own in by_order.items():
        at_most(model, "order_volume", own, legs.case.orders[order].volume)
    for number, own in by_leg.items():
        leg = legs.all[number]
        at_most(model, "capacity", own, given.car_capacity * (leg.free_cars + model.added[leg.train]))


def _handling(model: PyomoModel, legs: Legs) -> None:
    """Boxes are handled within the dwell. At a train's two ends they have the longest dwell."""
    given = legs.case.given
    on_the_way, at_ends = (defaultdict[tuple[int, int], list[Expression]](list) for _ in range(2))
    for number, boxes in model.boxes.items():
        ride = legs.rides[number]
        for stop in (ride.legs.start, ride.legs.stop):
            own = legs.of_train[ride.train]
            (on_the_way if own.start < stop < own.stop else at_ends)[ride.train, stop].append(boxes)
    for handled in at_ends.values():
        at_most(model, "handling_at_ends", handled, legs.handling_capacity(given.dwell[1]))
    for (_, stop), handled in on_the_way.items() if given.handling else ():
        at_most(
            model,
            "handling_time",
            handled,
            (legs.all[stop].dwell + given.step * model.move[stop]) / given.handling,
        )


def _windows(model: PyomoModel, legs: Legs) -> None:
    """A ride carries boxes only if its train leaves within the order's window."""
    delays = {number: model.delay[legs.rides[number].legs.start] for number in model.boxes}
    doubtful = [
        n
        for n, delay in delays.items()
        if delay.lb < legs.rides[n].earliest or delay.ub > legs.rides[n].latest
    ]
    model.in_time = pyo.Var(doubtful, domain=pyo.Binary)
    for number, in_time in model.in_time.items():
        ride = legs.rides[number]
        add_rule(model, "in_window", model.boxes[number] <= legs.case.orders[ride.order].volume * in_time)
        require(model, "window_start", delays[number] - ride.earliest, in_time)
        require(model, "window_end", ride.latest - delays[number], in_time)


def _headways(model: PyomoModel, meetings: Sequence[tuple[int, int, int, int]]) -> None:
    """Two legs keep apart in either order, so a train may be overtaken wherever it stops."""
    undecided = []
    for first, second, ahead, behind in meetings:
        one, other = model.delay[first], model.delay[second]
        may_lead, may_follow = one.lb - other.ub <= ahead, one.ub - other.lb >= behind
        if may_lead and may_follow:
            undecided.append((first, second, ahead, behind))
        elif may_lead and one.ub - other.lb > ahead:
            add_rule(model, "headway", one - other <= ahead)
        elif may_follow and one.lb - other.ub < behind:
            add_rule(model, "headway", one - other >= behind)
    model.leads = pyo.Var(undecided, domain=pyo.Binary)
    for (first, second, ahead, behind), leads in model.leads.items():
        lag = model.delay[first] - model.delay[second]
        require(model, "headway", ahead - lag, leads)
        require(model, "headway", lag - behind, 1 - leads)
