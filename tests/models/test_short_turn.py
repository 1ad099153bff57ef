"""Full-length and short-turn services: against brute force and arithmetic."""

from itertools import combinations, pairwise, product
from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest

from pareto_rail import InfeasibleError, InputError, load_scenario
from pareto_rail.front import highs
from pareto_rail.models.line.programs import new_model
from pareto_rail.models.short_turn import decoder
from pareto_rail.models.short_turn.program import _square
from tests.support import lines
from tests.support.lines import broken_rules, model_of
from tests.support.searching import checked_values, searched

SMALL = {
    "model": "short-turn",
    "period": ["10:00:00", "10:00:12"],
    "headway": "2s",
    "turnback_gap": "1s",
    "trains": 4,
    "full_trains": 1,
    "other_full_trains": [2],
    "short_turn": ["A", "B"],
    "stations": lines.stops("A", "B", "C", dwell="1s", run="2s", turnback="1s"),
}
PLAN = [[2], [11], [0, 4, 8], [0, 4, 8]]


def one_service(count, journey, turn, gap):
    """Every timetable of a service over 12 seconds, played through for its unevenness and trainsets."""

    def trainsets(inward, outward):
        events = sorted([(t + journey, "in") for t in inward] + [(t, "out") for t in outward])
        standing, freed, fresh, begun = None, -99, 0, False
        for time, kind in events:
            if kind == "in":
                if time < freed + gap or (standing is not None and time <= outward[-1]):
                    return None
                standing, begun = time, True
            elif begun and (standing is None or time < standing + turn):
                return None
            else:
                standing, freed, fresh = None, time, fresh + (not begun)
        return fresh

    even = 12 // count
    options = [
        t for t in combinations(range(12), count) if t[0] <= even and all(b - a >= 2 for a, b in pairwise(t))
    ]
    for down, up in product(options, repeat=2):
        if None not in (units := (trainsets(down, up), trainsets(up, down))):
            yield down, up, sum((b - a - even) ** 2 for t in (down, up) for a, b in pairwise(t)), sum(units)


def brute_force(run, turn, gap):
    points = []
    for full in (1, 2):

        def masks(times, lead, spread):
            return sum({1 << (t + lead + 1 + d) for t in times for d in spread})

        fulls = [
            (masks(down, 0, (-1, 0, 1)), masks(up, run + 1, (-1, 0, 1)), *values)
            for down, up, *values in one_service(full, 2 * run + 1, turn, gap)
        ]
        shorts = np.array(
            [
                (masks(down, 0, [0]), masks(up, 0, [0]), *v)
                for down, up, *v in one_service(4 - full, run, turn, gap)
            ]
        ).reshape(-1, 4)
        found = set()
        for down, up, *values in fulls:
            clear = shorts[(shorts[:, 0] & down == 0) & (shorts[:, 1] & up == 0)]
            found.update(map(tuple, (clear[:, 2:] + values).tolist()))
        points += [{"unevenness": a, "trainsets": b, "outer_trains": full} for a, b in found]
    return points


@pytest.mark.parametrize(
    ("run", "turn", "gap", "method"), [(2, 1, 1, "epsilon"), (3, 2, 2, "hybrid"), (4, 1, 3, "epsilon")]
)
def test_equals_brute_force(run, turn, gap, method):
    stations = lines.stops("A", "B", "C", dwell="1s", run=f"{run}s", turnback=f"{turn}s")
    model, points = model_of(SMALL, stations=stations, turnback_gap=f"{gap}s"), brute_force(run, turn, gap)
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
    sound = model_of(SMALL)
    assert not sound.check(sound.rows(PLAN))
    assert rule in broken_rules(model_of(SMALL, **changes), sound.rows(plan))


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
    model = model_of(SMALL)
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
        model_of(SMALL, **changes)


def test_every_child_passes_the_checker_where_moves_are_large_beside_the_period():
    model, rng = model_of(SMALL), np.random.default_rng(0)
    breeder, plan = model.problem().decoder(), PLAN
    for _ in range(300):
        plan = breeder.vary(plan, PLAN, None, rng)
        assert model.check(model.rows(plan)) == []


def test_more_trains_than_the_headway_allows_are_refused_at_once():
    with pytest.raises(InfeasibleError, match="at most 24 trains, not 30"):
        load_scenario("line1-short-turn", {"headway": 5})._model.problem()
