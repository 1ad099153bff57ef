"""Express boxes on high-speed trains: against brute force and arithmetic."""

import time
from itertools import product
from random import Random

import numpy as np
import pytest

from benchmarks.instances import jinghu
from pareto_rail import InputError, load_scenario
from pareto_rail.front.bench import Bench
from pareto_rail.front.problem import FAR
from pareto_rail.models.hsr_express.fitting import Fitting, Prices
from pareto_rail.models.line.types import Working
from pareto_rail.models.line.workings import to_rows
from pareto_rail.railway.timetable import Call, Train
from tests.support import lines
from tests.support.lines import broken_rules, journey, model_of
from tests.support.searching import checked_values, searched


def calls(train, *times, passenger_cars=1):
    rows = [
        {"train": train, "station": s, "arrival": f"10:{a:02}", "departure": f"10:{d:02}"}
        for s, (a, d) in zip("ABC", times, strict=True)
    ]
    return [rows[0] | {"cars": 2, "passenger_cars": passenger_cars}, *rows[1:]]


SMALL = {
    "model": "hsr-express",
    "headway": 1,
    "shift": 1,
    "dwell": [1, 3],
    "handling": 1,
    "car_capacity": 2,
    "max_cars": 3,
    "spare_cars": 1,
    "costs": {"car": 15, "unserved": 10, "dwell": 4},
    "stations": [{"id": name} for name in "ABC"],
    # The fast train follows the slow one all the way, and can overtake it at B.
    "base": calls("slow", (10, 10), (14, 15), (19, 19)) + calls("fast", (14, 14), (17, 17), (20, 20)),
    "orders": [journey("A", "C", 13, 3, id="x", latest="10:14"), journey("B", "C", 17, 2, id="y")],
}


def rows_of(model, slow=(0, 1), fast=0, cars=(2, 2), loads=({}, {})):
    """`slow` is its shift and its dwell, and `fast` its shift, in minutes."""
    (shift, dwell), orders = slow, {order.id: order for order in model.case.orders}
    times = [
        (10 + shift, 14 + shift, 14 + shift + dwell, 18 + shift + dwell),
        (14 + fast, 17 + fast, 17 + fast, 20 + fast),
    ]
    workings = []
    for name, minutes, length, load in zip(("slow", "fast"), times, cars, loads, strict=True):
        a, b, c, d = (36000 + round(60 * minute) for minute in minutes)
        train = Train(name, "mixed", (Call("A", None, a), Call("B", b, c), Call("C", d, None)))
        workings.append(Working(train, length, {orders[key]: n for key, n in load.items() if n}))
    return to_rows(workings)


def every_plan(model):
    x, y = model.case.orders
    for shift, dwell, fast, cars in product((-1, 0, 1), (1, 2, 3), (-1, 0, 1), [(2, 2), (3, 2), (2, 3)]):
        if not model.check(rows_of(model, (shift, dwell), fast, cars)):
            for (x1, x2), (y1,) in product(lines.splits(x.volume, 2), lines.splits(y.volume, 1)):
                yield rows_of(model, (shift, dwell), fast, cars, ({"x": x1, "y": y1}, {"x": x2}))


@pytest.mark.parametrize("seed", range(3))
def test_equals_brute_force(seed):
    rng = Random(seed)
    ready = rng.choice([9, 11, 13, 15])
    orders = [
        journey("A", "C", ready, 3, id="x", latest=f"10:{ready:02}:30"),
        journey("B", "C", 17 - seed, 2, id="y"),
    ]
    model = model_of(
        SMALL, orders=orders, costs=SMALL["costs"] | {"car": rng.choice([5, 15])}, freight_weight=0.8
    )
    measures = lines.measured(model, every_plan(model))
    lines.assert_solves_to(model, measures)
    front = lines.front_of(model, measures)
    assert len(front) > 1
    for method in ("epsilon", "hybrid")[: 2 - seed % 2]:
        search = searched(model.problem(), method)
        assert search.complete
        assert checked_values(model, search) == front

    fixed = lines.best(
        model_of(SMALL, orders=orders, costs=model.case.given.costs.model_dump(), retime=False)
    )
    assert (-fixed["freight_cost"], 0) in front


def test_the_slow_train_is_overtaken_to_wait_for_an_order():
    found = lines.best(model_of(SMALL, orders=[journey("B", "C", 18, 2)], freight_weight=0.9))
    assert (found["boxes"], found["overtakings"], found["dwell"]) == (2, 1, 3)
    assert found["cost"] == pytest.approx(0.1 * 4 * 3)


@pytest.mark.parametrize(
    ("rule", "plan", "changes"),
    [
        ("rule 3 (window)", {"fast": 2}, {}),
        ("rule 3 (window)", {"fast": 1}, {"retime": False}),
        ("rule 2 (dwell)", {"slow": (-1, 2)}, {"dwell": [1, 1]}),
        ("rule 4 (headway)", {"slow": (1, 1)}, {}),
        ("rule 4 (order)", {"slow": (1, 1), "fast": -0.5}, {"headway": "30s", "step": "30s"}),
        ("step", {"fast": 0.5}, {}),
        ("formation", {"cars": (4, 2)}, {"spare_cars": 5}),
        ("formation", {"cars": (1, 2)}, {}),
        ("spare cars", {"cars": (3, 3)}, {}),
        ("capacity", {"loads": ({}, {"x": 3})}, {}),
        ("handling", {"loads": ({}, {"x": 2})}, {"handling": 2}),
        ("handling", {"loads": ({"y": 2}, {})}, {"orders": [journey("B", "C", 0, 2, id="y")]}),
        ("window", {"loads": ({"x": 1}, {})}, {}),
        ("window", {"fast": 1, "loads": ({}, {"x": 1})}, {}),
        ("stops", {"loads": ({}, {"y": 1})}, {"handling": 0}),
        ("load", {"loads": ({}, {"x": 0.5})}, {}),
        ("volume", {"loads": ({}, {"x": 2})}, {"orders": [journey("A", "C", 0, 1, id="x")]}),
    ],
)
def test_the_checker_catches(rule, plan, changes):
    model = model_of(SMALL, **changes)
    assert not model.check(rows_of(model))
    assert broken_rules(model, rows_of(model, **plan)) == {rule}


def test_the_checker_catches_a_missing_train_and_a_faster_run():
    model = model_of(SMALL)
    assert broken_rules(model, rows_of(model)[:3]) == {"trains"}
    assert broken_rules(model, lines.edited(rows_of(model), "slow", "C", arrival="10:18:00")) == {
        "rule 1 (running time)"
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"headway": 2}, r"base\.\S+: The timetable breaks rule 4"),
        ({"base": SMALL["base"][::2]}, "C does not follow A"),
        ({"base": calls("t", (5, 5), (4, 6), (9, 9))}, "10:04:00 does not come after 10:05:00"),
        ({"base": calls("t", (1, 1), (4, 6), (9, 9), passenger_cars=3)}, "It has 2 cars all the way"),
        ({"base": SMALL["base"][1:]}, "Its formation is missing"),
        ({"orders": [journey("A", "C", 0, 1.5)]}, "no whole number of boxes"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        model_of(SMALL, **changes)


@pytest.fixture(scope="module")
def day():
    return load_scenario("jinghu-hsr-express", jinghu(trains=25, boxes=400))._model


def test_fitting_keeps_the_headways_whatever_the_loading_asks(day):
    legs, rng = day.problem().legs, np.random.default_rng(0)
    boxes = [(ride, 60) for ride in range(0, len(legs.rides), 2)]
    delays = Fitting(legs, boxes, Prices(0, 50, 8, 0)).fit(legs.unchanged[0], rng, np.inf)
    assert day.check(rows := day.rows((delays, *legs.unchanged[1:]))) == []
    assert day.measure(rows)["dwell"] > day.measure(day.rows(legs.unchanged))["dwell"]


@pytest.mark.parametrize("weights", [(1, 0.5), (1, 3), (0.1, 1)])
def test_a_weighted_sum_is_bounded_from_both_sides(day, weights):
    problem, weights = day.problem(), np.array(weights)
    limit, (plan,) = problem.price(weights, np.random.default_rng(0), time.monotonic() + 600)
    (best,) = Bench(problem).program.maximise(weights, np.full(2, -FAR), 600).plans
    found, truth = (weights @ problem.evaluate(each).scores for each in (plan, best))
    assert day.check(day.rows(problem.evaluate(plan).plan)) == []
    assert 1.2 * truth <= found <= truth <= limit <= 0.8 * truth


def test_pieces_of_the_program_come_near_the_whole(day):
    problem, rng = day.problem(single=True), np.random.default_rng(0)
    (plan,) = problem.improve(None, None, rng, time.monotonic() + 600)
    assert day.check(rows := day.rows(plan)) == []
    assert 1 <= day.measure(rows)["cost"] / lines.best(day)["cost"] < 1.05
