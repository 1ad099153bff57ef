"""`pareto_front` on models as users write them: with big-M rows, odd scales and Pyomo's other components."""

import os
import random
import signal
import threading
import warnings
from itertools import combinations, permutations, product

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.dae import ContinuousSet
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

from pareto_rail import InfeasibleError, InputError, pareto_front
from pareto_rail.front.solvers import highs
from tests.support.brute_force import undominated

SEEDS = range(int(os.environ.get("PARETO_RAIL_SEEDS", 6)))


def values(front):
    return set(map(tuple, front.points.drop(columns="status").to_numpy().tolist()))


def square(top=2):
    model = pyo.ConcreteModel()
    model.x, model.y = (pyo.Var(domain=pyo.Integers, bounds=(0, top)) for _ in range(2))
    model.a = pyo.Objective(expr=model.x, sense=pyo.maximize)
    model.b = pyo.Objective(expr=model.y, sense=pyo.maximize)
    return model


@pytest.mark.parametrize("domain", [pyo.NonNegativeIntegers, pyo.NonNegativeReals], ids=["whole", "real"])
@pytest.mark.parametrize("seed", SEEDS)
def test_trains_in_any_order_under_a_large_big_m(seed, domain):
    rng, trains = random.Random(seed), range(3)
    big, takes = 10.0 ** rng.randint(5, 10), [rng.randint(1, 6) for _ in trains]
    costs = np.array([[rng.randint(1, 7) for _ in trains] for _ in range(2)])
    model = pyo.ConcreteModel()
    model.start = pyo.Var(trains, domain=domain)
    model.first = pyo.Var(list(combinations(trains, 2)), domain=pyo.Binary)
    model.apart = pyo.ConstraintList()
    for (i, j), first in model.first.items():
        model.apart.add(model.start[j] >= model.start[i] + takes[i] - big * (1 - first))
        model.apart.add(model.start[i] >= model.start[j] + takes[j] - big * first)
    model.delay = pyo.Objective(
        range(2), rule=lambda m, k: sum(int(costs[k, i]) * m.start[i] for i in trains)
    )
    starts = (
        [sum(takes[j] for j in order[: order.index(i)]) for i in trains] for order in permutations(trains)
    )
    truth = undominated(tuple(-costs @ each) for each in starts)
    front = pareto_front(model, points=None if domain is pyo.NonNegativeIntegers else 6)
    assert {(-round(a, 3), -round(b, 3)) for a, b in values(front)} <= truth
    assert set(front.points["status"]) == {"proven"}
    assert front.sample or (front.complete and len(front.points) == len(truth))


@pytest.mark.parametrize("scale", [3e-12, 1e-8, 1 / 3, 7e9, 1e19])
def test_a_row_means_the_same_at_any_scale(scale):
    model = square(4)
    model.room = pyo.Constraint(expr=scale * model.x + 2 * scale * model.y <= 4 * scale)
    front = pareto_front(model)
    assert values(front) == {(0, 2), (2, 1), (4, 0)} and front.complete


def test_a_budget_holds_to_its_last_unit():
    model = square()
    model.budget = pyo.Constraint(expr=(10**9 + 1) * model.x + 10**9 * model.y <= 3 * 10**9 + 1)
    assert values(pareto_front(model)) == {(1, 2), (2, 0)}


def test_whole_objectives_of_any_size_give_their_whole_front():
    model = square(3)
    model.room = pyo.Constraint(expr=model.x + model.y == 3)
    model.a.expr = (10**11 + 1) * model.x + 10**11 * model.y
    model.b.expr = 1e-12 * model.y
    front = pareto_front(model)
    assert front.complete and front.points["a"].tolist() == [3 * 10**11 + x for x in range(4)]
    assert front.points["b"].tolist() == [3e-12, 2e-12, 1e-12, 0]


def test_an_objective_too_fine_to_resolve_gets_no_proof_and_the_reason():
    model = square()
    model.room = pyo.Constraint(expr=model.x + model.y <= 2)
    model.a.expr = 10**14 * model.x + model.y
    with pytest.warns(UserWarning, match="withheld.* 'a' "):
        front = pareto_front(model, points=3)
    assert len(front.points) == 3 and set(front.points["status"]) == {"feasible"}


def test_continuous_coefficients_too_far_apart_get_no_proof_or_are_refused():
    model = square()
    model.z = pyo.Var(bounds=(0, 1))
    model.wide = pyo.Constraint(expr=model.x + model.y + 1e8 * model.z <= 2)
    with pytest.warns(UserWarning, match="withheld. The coefficients of 'wide'"):
        front = pareto_front(model)
    assert values(front) == {(0, 2), (1, 1), (2, 0)} and not front.complete
    model.wide.set_value(model.x + model.y + 1e16 * model.z <= 2)
    with pytest.raises(InputError, match="numbers in 'wide' differ too much"):
        pareto_front(model)


def test_an_answer_that_breaks_the_model_is_never_returned(monkeypatch):
    model, real = square(), highs.load
    model.room = pyo.Constraint(expr=model.x + model.y <= 2)

    def load(answer):
        real(answer)
        for variable in answer.solution.get_vars():
            variable.set_value(2, skip_validation=True)

    monkeypatch.setattr(highs, "load", load)
    with pytest.warns(UserWarning, match="broke 'room'"):
        assert pareto_front(model).points.empty


def forbid_both(model, kind):
    if kind == "disjunction":
        model.rule = Disjunction(expr=[[model.x == 0], [model.y == 0]])
    elif kind == "logic":
        model.some = pyo.BooleanVar(range(2))
        model.flag = pyo.Var(range(2), domain=pyo.Binary)
        model.tied = pyo.ConstraintList()
        for n, variable in enumerate((model.x, model.y)):
            model.some[n].associate_binary_var(model.flag[n])
            model.tied.add(variable <= 2 * model.flag[n])
        model.rule = pyo.LogicalConstraint(expr=model.some[0].implies(~model.some[1]))
    elif kind == "nested":
        model.part = pyo.Block()
        model.part.rule = Disjunction(expr=[[model.x == 0], [model.y == 0], [model.x + model.y <= 1]])
    elif kind == "complementarity":
        model.rule = Complementarity(expr=complements(model.y >= 0, model.x >= 0))
    else:
        model.which = pyo.Var(domain=pyo.Binary)
        model.out = Port(initialize={"x": model.x, "y": model.y})
        model.into = Port(initialize={"x": 2 * model.which, "y": 2 - 2 * model.which})
        model.rule = Arc(source=model.out, destination=model.into)


@pytest.mark.parametrize("kind", ["disjunction", "logic", "nested", "complementarity", "arc"])
def test_rules_that_are_not_constraints_are_kept(kind):
    forbid_both(model := square(), kind)
    components = [each.name for each in model.component_objects(active=True)]
    front = pareto_front(model)
    assert values(front) == {(0, 2), (2, 0)} and front.complete
    assert [each.name for each in model.component_objects(active=True)] == components


def test_what_is_not_understood_is_refused_by_name():
    def refused(message, error=InputError, **components):
        model = square()
        for name, build in components.items():
            model.add_component(name, build(model))
        with pytest.raises(error, match=message):
            pareto_front(model)

    refused("ContinuousSet 'time'", time=lambda m: ContinuousSet(bounds=(0, 1)))
    refused(
        "SOSConstraint 'one'",
        z=lambda m: pyo.Var(range(2), bounds=(0, 1)),
        one=lambda m: pyo.SOSConstraint(var=m.z, sos=1),
    )
    refused(
        "Disjunction 'rule'", z=lambda m: pyo.Var(), rule=lambda m: Disjunction(expr=[[m.z <= 0], [m.x <= 0]])
    )
    for members in (pyo.RangeSet(0, 8, 2), pyo.RangeSet(0.25, 3.25), pyo.Set(initialize=[1, 5, 6])):
        refused("domain 'odd' of 'z'", odd=lambda m, own=members: own, z=lambda m: pyo.Var(domain=m.odd))
    refused("value of 'z'", InfeasibleError, z=lambda m: pyo.Var(domain=pyo.Integers, bounds=(0.2, 0.8)))
    refused(
        "'rule' cannot be",
        p=lambda m: pyo.Param(mutable=True),
        rule=lambda m: pyo.Constraint(expr=m.p * m.x <= 1),
    )


def test_a_block_is_solved_if_it_stands_alone_and_refused_if_it_does_not():
    whole = pyo.ConcreteModel()
    whole.part = pyo.Block()
    whole.part.transfer_attributes_from(square())
    assert values(pareto_front(whole.part)) == {(2, 2)}
    whole.z = pyo.Var()
    whole.part.tie = pyo.Constraint(expr=whole.part.x <= whole.z)
    with pytest.raises(InputError, match="'z', which lies outside"):
        pareto_front(whole.part)


def test_a_fixed_value_outside_its_bounds_is_infeasible():
    model = square()
    model.x.fix(5, skip_validation=True)
    with pytest.raises(InfeasibleError, match="'x' is fixed at 5"):
        pareto_front(model)


def test_an_infeasible_model_with_an_unbounded_relaxation_is_infeasible():
    model = square(None)
    model.z = pyo.Var(range(3), domain=pyo.Binary)
    model.odd = pyo.Constraint(range(3), rule=lambda m, n: m.z[n] + m.z[(n + 1) % 3] == 1)
    with pytest.raises(InfeasibleError):
        pareto_front(model)


def test_ctrl_c_ends_a_solve_that_would_not_end_by_itself():
    """Splitting random numbers evenly in seven ways at once is far beyond branch and bound."""
    rng, model = np.random.default_rng(5), pyo.ConcreteModel()
    numbers = rng.integers(100, size=(7, 60)).tolist()
    model.x = pyo.Var(range(60), domain=pyo.Binary)
    model.over = pyo.Var(range(7), domain=pyo.NonNegativeIntegers)
    model.even = pyo.ConstraintList()
    for row, over in zip(numbers, model.over.values(), strict=True):
        model.even.add(sum(a * x for a, x in zip(row, model.x.values(), strict=True)) - over == sum(row) // 2)
    model.excess = pyo.Objective(expr=sum(model.over.values()))
    model.count = pyo.Objective(expr=sum(model.x.values()))
    threading.Timer(3, signal.raise_signal, [signal.SIGINT]).start()
    with warnings.catch_warnings(action="error"):
        assert not pareto_front(model).complete


@pytest.mark.parametrize("seed", SEEDS)
def test_logical_formulas_against_their_truth_tables(seed):
    rng, model = random.Random(seed), pyo.ConcreteModel()
    model.on = pyo.BooleanVar(range(4))
    model.x = pyo.Var(range(4), domain=pyo.Binary)
    for n in range(4):
        model.on[n].associate_binary_var(model.x[n])

    def formula(depth):
        if not depth:
            return model.on[rng.randrange(4)]
        a, b = formula(depth - 1), formula(rng.randrange(depth))
        count = rng.choice([pyo.atmost, pyo.atleast, pyo.exactly])(rng.randint(1, 2), *model.on.values())
        return rng.choice([a & b, a | b, ~a, a.xor(b), a.implies(b), a.equivalent_to(b), count])

    model.rule = pyo.LogicalConstraint(expr=pyo.lor(formula(3), pyo.land(*model.on.values())))
    truth = set()
    for flags in product((False, True), repeat=4):
        model.on.set_values(dict(enumerate(flags)))
        if pyo.value(model.rule):
            truth.add(sum(2**n * flag for n, flag in enumerate(flags)))
    number = sum(2**n * model.x[n] for n in range(4))
    model.low, model.high = pyo.Objective(expr=number), pyo.Objective(expr=number, sense=pyo.maximize)
    assert set(pareto_front(model).points["low"]) == truth
