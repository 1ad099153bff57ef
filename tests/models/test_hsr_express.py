"""Express boxes on high-speed trains: against brute force and arithmetic."""

import time
from random import Random

import numpy as np
import pytest

from benchmarks.instances import jinghu
from pareto_rail import InputError, load_scenario
from pareto_rail.front.operators.tasks import WorkerContext
from pareto_rail.front.problem import INFINITY
from pareto_rail.models.hsr_express.fitting import Fitting, UnitCosts
from tests.support import lines
from tests.support.line_plans import HSR_EXPRESS, calls, express_rows, hsr_express_plans
from tests.support.lines import broken_rules, journey, model_of
from tests.support.searching import checked_values, searched


@pytest.mark.parametrize("seed", range(3))
def test_equals_brute_force(seed):
    rng = Random(seed)
    ready = rng.choice([9, 11, 13, 15])
    orders = [
        journey("A", "C", ready, 3, id="x", latest=f"10:{ready:02}:30"),
        journey("B", "C", 17 - seed, 2, id="y"),
    ]
    model = model_of(
        HSR_EXPRESS,
        orders=orders,
        costs=HSR_EXPRESS["costs"] | {"car": rng.choice([5, 15])},
        freight_weight=0.8,
    )
    measures = lines.measured(model, hsr_express_plans(model))
    lines.assert_solves_to(model, measures)
    front = lines.front_of(model, measures)
    assert len(front) > 1
    for method in ("epsilon", "hybrid")[: 2 - seed % 2]:
        search = searched(model.problem(), method)
        assert search.complete
        assert checked_values(model, search) == front

    fixed = lines.best(
        model_of(HSR_EXPRESS, orders=orders, costs=model.case.given.costs.model_dump(), retime=False)
    )
    assert (-fixed["freight_cost"], 0) in front


def test_the_slow_train_is_overtaken_to_wait_for_an_order():
    found = lines.best(model_of(HSR_EXPRESS, orders=[journey("B", "C", 18, 2)], freight_weight=0.9))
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
    model = model_of(HSR_EXPRESS, **changes)
    assert not model.check(express_rows(model))
    assert broken_rules(model, express_rows(model, **plan)) == {rule}


def test_the_checker_catches_a_missing_train_and_a_faster_run():
    model = model_of(HSR_EXPRESS)
    assert broken_rules(model, express_rows(model)[:3]) == {"trains"}
    assert broken_rules(model, lines.edited(express_rows(model), "slow", "C", arrival="10:18:00")) == {
        "rule 1 (running time)"
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"headway": 2}, r"base\.\S+: The timetable breaks rule 4"),
        ({"base": HSR_EXPRESS["base"][::2]}, "C does not follow A"),
        ({"base": calls("t", (5, 5), (4, 6), (9, 9))}, "10:04:00 does not come after 10:05:00"),
        ({"base": calls("t", (1, 1), (4, 6), (9, 9), passenger_cars=3)}, "It has 2 cars all the way"),
        ({"base": HSR_EXPRESS["base"][1:]}, "Its formation is missing"),
        ({"orders": [journey("A", "C", 0, 1.5)]}, "no whole number of boxes"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        model_of(HSR_EXPRESS, **changes)


@pytest.fixture(scope="module")
def day():
    return load_scenario("jinghu-hsr-express", jinghu(trains=25, boxes=400))._model


def test_fitting_keeps_the_headways_whatever_the_loading_asks(day):
    legs, rng = day.problem().legs, np.random.default_rng(0)
    boxes = [(ride, 60) for ride in range(0, len(legs.rides), 2)]
    delays = Fitting(legs, boxes, UnitCosts(0, 50, 8, 0)).fit(legs.unchanged.delays, rng, np.inf)
    assert day.check(rows := day.rows((delays, *legs.unchanged[1:]))) == []
    assert day.measure(rows)["dwell"] > day.measure(day.rows(legs.unchanged))["dwell"]


@pytest.mark.parametrize("weights", [(1, 0.5), (1, 3), (0.1, 1)])
def test_a_weighted_sum_is_bounded_from_both_sides(day, weights):
    problem, weights = day.problem(), np.array(weights)
    limit, (plan,) = problem.weighted_sum_bound(weights, np.random.default_rng(0), time.monotonic() + 600)
    (best,) = WorkerContext(problem).program.maximise(weights, np.full(2, -INFINITY), 600).plans
    found, truth = (weights @ problem.evaluate(each).scores for each in (plan, best))
    assert day.check(day.rows(problem.evaluate(plan).plan)) == []
    assert 1.2 * truth <= found <= truth <= limit <= 0.8 * truth


def test_pieces_of_the_program_come_near_the_whole(day):
    problem, rng = day.problem(single=True), np.random.default_rng(0)
    (plan,) = problem.improve(None, None, rng, time.monotonic() + 600)
    assert day.check(rows := day.rows(plan)) == []
    assert 1 <= day.measure(rows)["cost"] / lines.best(day)["cost"] < 1.05
