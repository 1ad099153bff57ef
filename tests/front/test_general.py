"""`pareto_front` on models that have nothing to do with railways."""

import io
import json
import random
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

from benchmarks import knapsacks
from pareto_rail import InfeasibleError, InputError, UnboundedError, pareto_front
from tests.support.brute_force import undominated


def values(front):
    return set(map(tuple, front.points.drop(columns="status").to_numpy().tolist()))


@pytest.mark.skipif(
    not knapsacks.FOLDER.is_dir(), reason="the published knapsacks are not beside the checkout"
)
@pytest.mark.parametrize(
    "name", ["mobkp_random_2D_25_2", "mobkp_random_3D_20_3", "mobkp_random_3D_20_1", "voptlib_2KP50-11"]
)
def test_published_fronts(name):
    data = json.loads((knapsacks.FOLDER / f"{name}.json").read_text())
    front = pareto_front(knapsacks.knapsack(data))
    assert values(front) == set(map(tuple, data["front"]))
    assert front.complete and set(front.points["status"]) == {"proven"}


@pytest.mark.parametrize("seed", range(20))
def test_random_models_of_mixed_senses_and_fractional_coefficients(seed):
    rng = random.Random(seed)
    count, resolution = 2 + seed % 5, rng.choice([1, 0.25, 0.1, 7])
    rows = [[rng.randint(-4, 6) * resolution for _ in range(4)] for _ in range(count)]
    signs, weights = [rng.choice([1, -1]) for _ in rows], [rng.randint(1, 4) for _ in range(4)]
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(4), domain=pyo.Integers, bounds=(-1, 1))
    model.room = pyo.Constraint(expr=sum(w * model.x[i] for i, w in enumerate(weights)) <= 1)
    for k, (row, sign) in enumerate(zip(rows, signs, strict=True)):
        expression = 0.5 + sum(c * model.x[i] for i, c in enumerate(row))
        model.add_component(
            f"f{k}", pyo.Objective(expr=expression, sense=pyo.maximize if sign > 0 else pyo.minimize)
        )

    def signed(points):
        return {tuple((np.array(point) * signs).round(6)) for point in points}

    truth = signed(np.dot(rows, x) + 0.5 for x in product((-1, 0, 1), repeat=4) if np.dot(weights, x) <= 1)
    front = pareto_front(model)
    assert front.complete and len(front.points) == len(undominated(truth))
    assert signed(values(front)) == undominated(truth)
    assert front.variables.to_numpy() @ np.transpose(rows) + 0.5 == pytest.approx(
        front.points.iloc[:, :count].to_numpy()
    )


def pair(domain=pyo.NonNegativeIntegers):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(domain=domain), pyo.Var(domain=domain)
    model.a = pyo.Objective(expr=model.x, sense=pyo.maximize)
    model.b = pyo.Objective(expr=model.y, sense=pyo.maximize)
    return model


def test_the_model_is_left_as_it_was():
    model = pair()
    model.room = pyo.Constraint(expr=model.x + model.y <= 3)
    model.fixed, model.unused = pyo.Var(initialize=2), pyo.Var(bounds=(4, 9))
    model.fixed.fix()
    model.x.value = 17
    model.b.deactivate()
    before, after = io.StringIO(), io.StringIO()
    model.pprint(before)
    front = pareto_front(model)
    model.pprint(after)
    assert before.getvalue() == after.getvalue()
    assert front.points.to_dict("list") == {"a": [0, 1, 2, 3], "b": [3, 2, 1, 0], "status": ["proven"] * 4}
    assert front.variables.iloc[1].to_dict() == {"x": 1, "y": 2, "fixed": 2, "unused": 4}


def test_costs_without_an_upper_limit_still_have_a_finite_front():
    model = pair()
    model.a.sense = model.b.sense = pyo.minimize
    model.need = pyo.Constraint(expr=2 * model.x + 3 * model.y >= 6)
    assert values(pareto_front(model)) == {(0, 2), (2, 1), (3, 0)}


def test_a_continuous_front_is_an_even_sample_and_says_so():
    model = pair(pyo.NonNegativeReals)
    model.room = pyo.Constraint(expr=model.x + 2 * model.y <= 10)
    with pytest.warns(UserWarning, match="sample"):
        front = pareto_front(model)
    assert front.sample and not front.complete and len(front.points) == 100
    front = pareto_front(model, points=11)
    assert front.points["a"].tolist() == pytest.approx(range(11), abs=1e-3)
    assert (front.points["a"] + 2 * front.points["b"]).tolist() == pytest.approx([10] * 11)
    assert set(front.points["status"]) == {"proven"}


def test_a_continuous_surface_is_covered():
    model = pair(pyo.NonNegativeReals)
    model.z = pyo.Var(domain=pyo.NonNegativeReals)
    model.c = pyo.Objective(expr=-1000 * model.z)
    model.room = pyo.Constraint(expr=model.x + model.y + model.z <= 1)
    points = pareto_front(model, points=30).points[["a", "b", "c"]].to_numpy() / [1, 1, -1000]
    assert len(points) == 30 and points.sum(axis=1) == pytest.approx(1, abs=1e-4)
    anywhere = np.random.default_rng(0).dirichlet([1, 1, 1], 500)
    assert np.linalg.norm(anywhere[:, None] - points, axis=2).min(axis=1).max() < 0.2


def test_models_without_a_front_get_clear_errors():
    model = pair()
    model.room = pyo.Constraint(expr=model.x <= 3)
    with pytest.raises(UnboundedError, match="'b' can improve without end"):
        pareto_front(model)
    model.odd = pyo.Constraint(expr=2 * model.x == 1)
    with pytest.raises(InfeasibleError):
        pareto_front(model)
    model.curve = pyo.Constraint(expr=model.x * model.y <= 1)
    with pytest.raises(InputError, match="'curve' is not linear"):
        pareto_front(model)
    model.del_component("b")
    with pytest.raises(InputError, match="two or more"):
        pareto_front(model)
