"""Freight cars in metro trains: against the published table, brute force and arithmetic."""

from random import Random

import pytest

from pareto_rail import load_scenario
from tests.support import lines
from tests.support.line_plans import SHARED_CARS, shared_cars_plans
from tests.support.lines import broken_rules, edited, journey, model_of

PLAN = [(2, 1), (5, 1)], [(0, 2, 1), (1, 2, 1), (0, 5, 1)]


@pytest.mark.parametrize(
    ("least", "most", "cars", "trains", "shipped", "profit"),
    [
        (10, 10, 1, 6, 252.5, 43_711),
        (9, 9, 1, 7, 284, 61_941),
        (8, 8, 1, 8, 316.33, 82_248),
        (7, 7, 1, 9, 348.67, 97_550),
        (6, 6, 1, 10, 382, 121_771),
        (5, 5, 1, 12, 391, 130_870),
        (5, 10, 1, 11, 391, 132_250),
        (5, 10, 2, 11, 391, 137_400),
    ],
)
def test_line_13_gives_the_figures_of_an_independent_model(least, most, cars, trains, shipped, profit):
    changes = {"headway.min": least, "headway.max": most, "freight_cars": cars}
    found = lines.best(load_scenario("line13-shared-cars", changes)._model, "hybrid")
    assert found["proven"]
    assert (found["trains"], round(found["shipped"], 2), round(found["profit"])) == (trains, shipped, profit)
    if least < most:  # the paper's table 6
        assert round(found["storage_cost"]) == {1: 24_482, 2: 19_332}[cars]


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_equals_brute_force(seed):
    """With two orders and whole limits, a best loading is whole."""
    rng = Random(seed)
    model = model_of(
        SHARED_CARS,
        freight_cars=[0, 1] if seed == 1 else 1,
        handling=rng.choice(["30s", 1]),
        orders=[
            journey("A", "C", rng.randint(0, 4), 2),
            journey("B", "C", rng.randint(2, 7), 1, latest="10:08"),
        ],
        passengers=[
            journey("A", "C", 0, 20, until="10:05"),
            journey("B", "C", rng.randint(3, 8), 3 + 5 * seed),
        ],
    )
    measures = lines.measured(model, shared_cars_plans(model))
    lines.assert_solves_to(model, measures)
    if measures and seed < 3:
        lines.assert_samples(model, lines.front_of(model, measures), "epsilon")


def test_measures_by_hand():
    model = model_of(SHARED_CARS)
    assert model.measure(model.rows(PLAN)) == pytest.approx(
        {
            "revenue": 10 * (2 * 4 + 1 * 2),
            "handling_cost": 9,
            # x waits 0, 3 and (left behind) 4 minutes; y 1 and (left behind) 5.
            "storage_cost": 13,
            "running_cost": 18,
            "profit": 60,
            "shipped": 3,
            "left_behind": 2,
            "trains": 2,
            "mean_wait": round((10 * 1 + 15 * 1.5 + 5 * 0.5) / 30, 4),
            "room_left": 5,
            "later_passengers": 5,
        }
    )


@pytest.mark.parametrize(
    ("rule", "plan", "changes"),
    [
        ("headway", ([(2, 1), (3, 1), (5, 1)], []), {}),
        ("headway", ([(1, 1), (5, 1)], []), {}),
        ("service", ([(1, 1), (3, 1)], []), {}),
        ("service", ([(4, 1), (6, 1)], []), {}),
        ("service", ([], []), {}),
        ("period", ([(2, 1), (5, 1), (7, 1)], []), {}),
        ("formation", ([(2, 2), (5, 1)], []), {}),
        ("capacity", (PLAN[0], [(0, 2, 2), (1, 2, 1)]), {}),
        ("handling", PLAN, {"handling": "40s"}),
        ("window", ([(1, 1), (4, 1)], [(0, 1, 1)]), {}),
        ("window", (PLAN[0], [(1, 5, 1)]), {}),
        ("volume", (PLAN[0], [(0, 2, 2), (0, 5, 2)]), {}),
        ("passengers", PLAN, {"cars": 2}),
    ],
)
def test_the_checker_catches(rule, plan, changes):
    model = model_of(SHARED_CARS, **changes)
    assert broken_rules(model, model.rows(plan)) == {rule}


@pytest.mark.parametrize(
    ("rule", "station", "cells"),
    [
        ("running time", "C", {"arrival": "10:09:00"}),
        ("dwell", "B", {"arrival": "10:04:30"}),
        ("route", "B", {"station": "C"}),
        ("route", "B", {"arrival": ""}),
        ("format", "B", {"arrival": "soon"}),
        ("formation", "B", {"cars": "2"}),
        ("identity", None, {"train": "T2", "service": "other"}),
        ("load", "A", {"loaded": "x=-1"}),
        ("load", "A", {"loaded": "x=nan"}),
        ("load", "A", {"loaded": "z=1"}),
        ("journey", "A", {"loaded": "y=1"}),
    ],
)
def test_the_checker_catches_edited_rows(rule, station, cells):
    model = model_of(SHARED_CARS)
    assert not model.check(model.rows(PLAN))
    assert rule in broken_rules(model, edited(model.rows(PLAN), "T1", station, **cells))


@pytest.mark.parametrize(
    ("loads", "changes", "reason"),
    [
        ([(0, 2, 2)], {}, "The freight cars are full"),
        ([(0, 2, 1), (1, 2, 1)], {"handling": 1, "unit_space": 1}, "The dwell is too short to handle it"),
        ([], {}, "There is room, but this plan leaves it"),
        ([], {"orders": [journey("B", "C", 30, 2, id="y")]}, "No train leaves in its window"),
    ],
)
def test_what_is_left_behind_is_listed_with_its_reason(loads, changes, reason):
    model = model_of(SHARED_CARS, **changes)
    assert model.tables(model.rows((PLAN[0], loads)))["left_behind.csv"].rows[-1][::5] == ["y", reason]
