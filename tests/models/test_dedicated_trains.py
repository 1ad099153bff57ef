"""Freight trains between metro trains: against the printed formulation, brute force and arithmetic."""

from itertools import product
from random import Random

import pyomo.environ as pyo
import pytest

from pareto_rail import InfeasibleError, solve
from pareto_rail.front.solvers import highs
from pareto_rail.models import load_scenario
from tests.support import lines
from tests.support.line_plans import DEDICATED_TRAINS, dedicated_trains_plans
from tests.support.lines import broken_rules, journey, model_of

PLAN = [(1, 0), (3, 2), (5, 0)], [(0, 1, 2), (1, 5, 1)], [(0, 3, 2)]


def printed_optimum(case):
    """Equations 1 to 16 as printed, with the flows continuous."""
    given, model = case.given, pyo.ConcreteModel()
    trains, slots = range(given.trains), range(1, case.slots + 1)
    model.e, model.x = pyo.Var(trains, slots, domain=pyo.Binary), pyo.Var(slots, domain=pyo.Binary)
    model.flows, model.rules = pyo.VarList(domain=pyo.NonNegativeReals), pyo.ConstraintList()
    add, cost = model.rules.add, given.costs.train * sum(model.x.values())
    for i in trains:
        add(sum(model.e[i, k] for k in slots) == 1)
        if i:
            add(
                (
                    given.headway.min,
                    sum(60 * k * (model.e[i, k] - model.e[i - 1, k]) for k in slots),
                    given.headway.max,
                )
            )
    used = {k: sum(model.e[i, k] for i in trains) for k in slots}
    for k in slots:
        add(model.x[k] <= used[k])
    for demands, price, room in (
        (case.orders, given.costs.storage, lambda k: given.freight_cars[0] * given.car_capacity * model.x[k]),
        (case.passengers, given.costs.waiting, lambda k: given.train_capacity * (used[k] - model.x[k])),
    ):
        flow = {(d, k): model.flows.add() for d in demands for k in slots}
        for (d, k), amount in flow.items():
            leaves = 36000 + 60 * k + 180 * d.origin
            amount.ub = d.volume if d.ready <= leaves <= d.latest else 0
            cost += price * (leaves - d.ready) / 60 * amount
        for d in demands:
            add(sum(flow[d, k] for k in slots) == d.volume)
        for k, s in product(slots, range(len(case.line.runs))):
            add(sum(flow[d, k] for d in demands if d.origin <= s < d.destination) <= room(k))
    model.cost = pyo.Objective(expr=cost)
    return highs.Solver(model).solve(60).bound


def drawn_case(seed):
    rng = Random(seed)

    def table(rows):
        pairs = [sorted(rng.sample(range(4), 2)) for _ in range(rows)]
        return [
            journey("ABCD"[a], "ABCD"[b], rng.randint(0, 10) + 3 * a, rng.randint(1, 6)) for a, b in pairs
        ]

    return model_of(
        DEDICATED_TRAINS,
        period=["10:00", "10:14"],
        headway={"min": rng.randint(1, 2), "max": rng.randint(3, 5)},
        trains=rng.randint(4, 6),
        train_capacity=rng.choice([6, 9, 50]),
        freight_cars=1,
        car_capacity=rng.choice([7, 10, 50]),
        max_wait={"orders": 10, "passengers": rng.randint(4, 8)},
        costs={"train": rng.choice([0, 40]), "storage": 2, "waiting": 3},
        stations=lines.stops(*"ABCD"),
        orders=table(5),
        passengers=table(7),
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_program_and_the_bound_agree_with_the_printed_formulation(seed):
    model = drawn_case(seed)
    optimum, problem = printed_optimum(model.case), model.problem(single=True)
    lines.assert_solves_to(model, [] if optimum is None else [{"cost": optimum}])
    if optimum is not None:
        bound, given = 0.1 - problem.ceilings()[0], model.case.given
        assert bound <= optimum + 1e-6
        if given.train_capacity == given.car_capacity == 50:
            assert bound == pytest.approx(optimum)


def test_equals_brute_force():
    model = model_of(DEDICATED_TRAINS)
    measures = lines.measured(model, dedicated_trains_plans(model))
    front = lines.front_of(model, measures)
    assert len(front) > 1
    lines.assert_solves_to(model, measures, "hybrid")
    lines.assert_samples(model, front, "epsilon")


def test_measures_by_hand():
    model = model_of(DEDICATED_TRAINS)
    found = model.measure(model.rows(PLAN))
    assert (found["freight_cost"], found["mean_wait"], found["cost"]) == (
        9 + 4 + 4 * 2 * 2,
        1.3333,
        29 + 3 * 4,
    )
    assert (found["freight_stops"], found["passed_by"], found["longest_wait"]) == (2, 1, 4)


@pytest.mark.parametrize(
    ("rule", "plan", "changes"),
    [
        ("headway", PLAN, {"headway": {"min": 3, "max": 4}}),
        ("headway", PLAN, {"headway": {"min": 1, "max": 1}}),
        ("period", PLAN, {"period": ["10:00", "10:04"]}),
        ("trains", PLAN, {"trains": 4}),
        ("formation", PLAN, {"freight_cars": 1}),
        ("capacity", PLAN, {"car_capacity": 0.9}),
        ("capacity", PLAN, {"train_capacity": 1.5}),
        ("window", PLAN, {"max_wait": {"orders": 1, "passengers": 5}}),
        ("window", PLAN, {"max_wait": {"orders": 6, "passengers": 3}}),
        ("window", PLAN, {"orders": [journey("A", "C", 4, 2)]}),
        ("volume", (*PLAN[:2], [(0, 3, 1)]), {}),
        ("volume", (PLAN[0], PLAN[1][:1], PLAN[2]), {}),
    ],
)
def test_the_checker_catches(rule, plan, changes):
    model = model_of(DEDICATED_TRAINS, **changes)
    assert broken_rules(model, model.rows(plan)) == {rule}


def test_freight_may_not_ride_on_a_passenger_train():
    model = model_of(DEDICATED_TRAINS, orders=[journey("A", "C", 1, 2, id="x")])
    assert not model.check(model.rows(PLAN))
    assert broken_rules(model, lines.edited(model.rows(PLAN), "T2", service="passenger")) == {"load"}


def test_an_order_that_no_train_can_take_is_named():
    with pytest.raises(InfeasibleError, match="'late' of the orders"):
        model_of(DEDICATED_TRAINS, orders=[journey("A", "C", 30, 2, id="late")]).problem()


def test_with_no_plan_the_demands_at_fault_are_named(tmp_path):
    changes = {
        "trains": 3,
        "orders": [journey(1, 2, 5, 1)],
        "passengers": [journey(1, 2, m, 1) for m in (1, 20, 40)],
    }
    with pytest.raises(InfeasibleError, match="carrying every passenger"):
        solve(load_scenario("batong-dedicated-trains", changes), out=tmp_path / "run", workers=1)
