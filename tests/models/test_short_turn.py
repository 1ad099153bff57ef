"""Full-length and short-turn services: against brute force and arithmetic."""

from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest

from pareto_rail import InfeasibleError, InputError, load_scenario
from pareto_rail.front.solvers import highs
from pareto_rail.models.line.programs import new_model
from pareto_rail.models.short_turn import decoder
from pareto_rail.models.short_turn.program import _square
from tests.support import lines
from tests.support.line_plans import SHORT_TURN, short_turn_measures
from tests.support.lines import broken_rules, model_of
from tests.support.searching import checked_values, searched

PLAN = [[2], [11], [0, 4, 8], [0, 4, 8]]


@pytest.mark.parametrize(
    ("run", "turn", "gap", "method"), [(2, 1, 1, "epsilon"), (3, 2, 2, "hybrid"), (4, 1, 3, "epsilon")]
)
def test_equals_brute_force(run, turn, gap, method):
    stations = lines.stops("A", "B", "C", dwell="1s", run=f"{run}s", turnback=f"{turn}s")
    model = model_of(SHORT_TURN, stations=stations, turnback_gap=f"{gap}s")
    points = short_turn_measures(run, turn, gap)
    search = searched(model.problem(), method)
    assert search.complete
    assert checked_values(model, search) == lines.front_of(model, points)
    lines.assert_solves_to(model, [point for point in points if point["outer_trains"] == 1])


@pytest.mark.parametrize(
    ("number", "widest"), [(0, 0), (1, 1), (-2, 2), (3, 3), (-77, 120), (128, 128), (6999, 7200)]
)
def test_folding_squares_a_whole_number(number, widest):
    model = new_model()
    model.folds = pyo.VarList(domain=pyo.NonNegativeReals)
    model.square = pyo.Objective(expr=_square(model, number, widest))
    assert highs.Solver(model).solve(60).bound == pytest.approx(number**2, abs=1e-4)


def test_line_1_cannot_be_quite_even():
    """A round trip takes 6,850 s and 19 headways 6,840 s. Each direction makes up ten single seconds."""
    model = load_scenario("line1-short-turn")._model
    found = lines.best(model, "hybrid")
    assert (found["unevenness"], found["largest_deviation"], found["proven"]) == (20, 1, True)


def test_whatever_the_construction_returns_passes_the_checker():
    model, rng, built = load_scenario("line1-short-turn")._model, Random(0), 0
    for full in (6, 10, 12, 15, 20) * 12:
        firsts = [rng.randint(0, model.case.even_headway(count)) for count in model.case.counts(full)]
        times = decoder.lay_evenly(model.case, full, firsts)
        if plan := decoder.remove_conflicts(model.case, times, decoder.link_units(model.case, times)):
            assert model.check(model.rows(plan)) == []
            built += 1
    assert built >= 5


@pytest.mark.parametrize(
    ("rule", "plan", "changes"),
    [
        ("trains", [[2], [7], [0, 4], [0, 4, 8]], {}),
        ("first train", [[2], [1], [5, 8, 11], [0, 8, 11]], {}),
        ("period", [[2], [12], *PLAN[2:]], {}),
        ("headway", [[1], *PLAN[1:]], {}),
        ("headway", [[2], [6], *PLAN[2:]], {}),
        ("deviation", [[2], [11], [0, 4, 9], PLAN[3]], {"max_deviation": 0}),
        ("turnback track", PLAN, {"turnback_gap": "3s"}),
        (
            "turnback time",
            PLAN,
            {"stations": lines.stops("A", "B", "C", dwell="1s", run="2s", turnback="3s")},
        ),
    ],
)
def test_the_checker_catches(rule, plan, changes):
    sound = model_of(SHORT_TURN)
    assert not sound.check(sound.rows(PLAN))
    assert rule in broken_rules(model_of(SHORT_TURN, **changes), sound.rows(plan))


@pytest.mark.parametrize(
    ("rule", "station", "cells"),
    [
        ("unit", None, {"unit": "U99"}),
        ("format", "A", {"unit": "U99"}),
        ("service", None, {"service": "express"}),
        ("running time", "B", {"arrival": "10:00:05"}),
    ],
)
def test_the_checker_catches_edited_rows(rule, station, cells):
    model = model_of(SHORT_TURN)
    assert rule in broken_rules(model, lines.edited(model.rows(PLAN), "SD2", station, **cells))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"short_turn": ["A", "Z"]}, "There is no station 'Z'"),
        ({"short_turn": ["A", "C"]}, "It must be part of the line"),
        ({"full_trains": 4}, "leave none to turn short"),
        ({"stations": lines.stops("A", "B", "C")}, "'turnback' is missing"),
        ({"trains": 401}, "the limit is 400"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        model_of(SHORT_TURN, **changes)


def test_every_child_passes_the_checker_where_moves_are_large_beside_the_period():
    model, rng = model_of(SHORT_TURN), np.random.default_rng(0)
    breeder, plan = model.problem().decoder(), PLAN
    for _ in range(300):
        plan = breeder.vary(plan, PLAN, None, rng)
        assert model.check(model.rows(plan)) == []


def test_more_trains_than_the_headway_allows_are_refused_at_once():
    with pytest.raises(InfeasibleError, match="at most 24 trains, not 30"):
        load_scenario("line1-short-turn", {"headway": 5})._model.problem()
