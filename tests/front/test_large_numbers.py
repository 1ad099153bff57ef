"""Numbers beyond a solver's tolerances: restated exactly, bounded safely, or left without a proof."""

import os
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from pareto_rail import sweep
from pareto_rail.front.solvers.backend import Outcome
from pareto_rail.front.solvers.cpsat import CpSatBackend
from pareto_rail.front.solvers.digits import digit_count, digits, require_at_least
from pareto_rail.front.solvers.duality import Polyhedron
from pareto_rail.front.solvers.highs import HighsBackend
from pareto_rail.runs.check import check_run
from tests.support.brute_force import undominated
from tests.support.railways import line, write
from tests.support.searching import checked_values, searched

SEEDS = range(int(os.environ.get("PARETO_RAIL_SEEDS", 12)))


@pytest.mark.parametrize("number", [0, 7, -1000, 123_456_789_012, -999_999_999, 1_234_567.25])
def test_digits_add_up_to_their_number(number):
    own = digits(number, digit_count([number]))
    assert sum(digit * 1000**place for place, digit in enumerate(own)) == number
    assert max(map(abs, own)) <= 10_000


@pytest.mark.parametrize("backend", [CpSatBackend, HighsBackend])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_sum_in_digits_reaches_its_greatest_value_and_not_one_more(seed, backend):
    rng = random.Random(seed)
    weights = [rng.choice([1, 1, -1]) * (rng.randint(1, 3) * 10**9 + rng.randint(0, 9)) for _ in range(5)]
    best = max(np.dot(weights, x) for x in product(range(3), repeat=5) if sum(x) == 4)
    for least, outcome in ((best, Outcome.OPTIMAL), (best + 1, Outcome.INFEASIBLE)):
        model = backend()
        counts = [model.integer(0, 2) for _ in weights]
        model.within(sum(counts), [(4, 4)])
        require_at_least(model, list(zip(weights, counts, strict=True)), int(least), reach=10)
        assert model.solve(60) is outcome


@pytest.mark.parametrize("seed", SEEDS)
def test_any_duals_give_a_bound_and_the_best_ones_give_the_maximum(seed):
    """Two variables in a box under one row, whose maximum is at a vertex and is worked out in fractions."""
    rng = np.random.default_rng(seed)
    row, costs = rng.uniform(1, 9, 2), rng.uniform(1, 1e9, 2)
    limit = rng.uniform(0.5, 0.9) * row.min()
    ones, first = np.ones(2), np.zeros(2, dtype=np.intp)
    polyhedron = Polyhedron(first, np.arange(2), row, np.array([-np.inf]), np.array([limit]), 0 * ones, ones)
    best = max(Fraction(c) / Fraction(a) * Fraction(limit) for c, a in zip(costs, row, strict=True))
    exact = (costs / row).max()
    for dual in (exact, exact * (1 - 1e-7), exact * 3, 0, -5):
        assert polyhedron.safe_maximum(costs, np.array([dual]), np.inf, costs) >= best
    assert polyhedron.safe_maximum(costs, np.array([exact]), np.inf, costs) <= best * (1 + 1e-11)


def valued_line(folder, values, **objective):
    """Seven trains fit, and any of them may be of any service."""
    services = [{"id": f"s{n}", "route": list("AB"), "value": value} for n, value in enumerate(values)]
    services[1]["max"] = 3
    objectives = [{"name": "money", "measure": "output", **objective}, {"name": "others", "services": ["s1"]}]
    data = line("AB", run=2, horizon=20, headway=3) | {"services": services, "objectives": objectives}
    return write(folder, data)


@pytest.mark.parametrize("method", ["hybrid", "epsilon"])
@pytest.mark.parametrize("values", [(87654, 59371), (912345.67, 7.01), (1e6, 999999.999)])
def test_every_split_of_trains_with_large_values_is_on_the_front(values, method, tmp_path):
    model = valued_line(tmp_path, values)._model
    search = searched(model.problem(), method)
    assert search.complete
    assert checked_values(model, search) == {
        (round((7 - n) * values[0] + n * values[1], 3), n) for n in range(4)
    }


@pytest.mark.parametrize("only", ["solve", "order", "cp-sat"])
def test_a_minimum_on_large_values_holds_to_its_last_decimal(only, tmp_path):
    method = "hybrid" if only == "cp-sat" else "epsilon"
    for least, others in ((6999999.998, 3), (6999999.999, 2)):
        model = valued_line(tmp_path, (1e6, 999999.999), min=least)._model
        search = searched(model.problem(), method, only=only)
        assert search.complete and {n for _, n in checked_values(model, search)} == set(range(others))


def flows(capacity, values):
    return {
        "model": "flow",
        "objectives": {"by": "service", "measure": "output"},
        "stations": [{"id": "A"}, {"id": "B"}],
        "sections": [{"from": "A", "to": "B", "capacity": capacity}],
        "services": [{"id": f"s{n}", "route": list("AB"), "value": v} for n, v in enumerate(values)],
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_flows_of_money_against_enumeration(seed, tmp_path):
    rng = random.Random(seed)
    cents = [rng.randint(10**6, 10**8) for _ in range(4)]
    data = flows(5, [each / 100 for each in cents]) | {"objectives": {"by": "kind", "measure": "output"}}
    for service, kind in zip(data["services"], "aabb", strict=True):
        service |= {"tags": {"kind": kind}, "max": rng.randint(1, 4)}
    plans = [x for x in product(*(range(s["max"] + 1) for s in data["services"])) if sum(x) <= 5]
    truth = undominated((np.dot(cents[:2], x[:2]) / 100, np.dot(cents[2:], x[2:]) / 100) for x in plans)
    model = write(tmp_path, data)._model
    search = searched(model.problem(), "epsilon")
    assert search.complete and checked_values(model, search) == truth


def test_a_total_too_large_to_count_still_gets_a_front_and_a_reason(tmp_path):
    data = flows(10**9, [999999.999, 777777.777, 5])
    data["objectives"] = [{"name": "money", "measure": "output"}, {"name": "cheap", "services": ["s2"]}]
    run = sweep(write(tmp_path, data), workers=1, points=4, time_limit=4)
    assert len(run.front) >= 2 and set(run.front["status"]) == {"feasible"} and not run.complete
    assert "'money' can reach 1e+15" in run.info["withheld"][0] and not run.info["errors"]
    assert not list(check_run(run))
