"""Small helps for stating rules in Pyomo."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn


def new_model() -> Any:
    model = pyo.ConcreteModel()
    model.rules = pyo.ConstraintList()
    return model


def at_most(model: Any, terms: Iterable[Any], limit: Any) -> None:
    """An empty sum states nothing: no limit here is ever negative."""
    if terms := list(terms):
        model.rules.add(pyo.quicksum(terms) <= limit)


def require(model: Any, slack: Any, when: Any = 1) -> None:
    """`slack >= 0` if the 0-1 expression `when` is 1, with the least big-M that the bounds allow."""
    linear = generate_standard_repn(slack, quadratic=False)
    terms = zip(linear.linear_coefs, linear.linear_vars, strict=True)
    least = linear.constant + sum(c * (v.lb if c > 0 else v.ub) for c, v in terms)
    if least < 0:
        model.rules.add(slack - least * (1 - when) >= 0)


def planes(bounds: Iterable[tuple[Sequence[float], float]]) -> tuple[Any, Any, Any]:
    """A model of two costs, and those costs. A bound is their weights and their least weighted sum."""
    model = new_model()
    model.costs = pyo.Var(range(2), domain=pyo.NonNegativeReals)
    for weights, least in bounds:
        if least == inf:
            model.rules.add(model.costs[0] <= -1)
            break
        # Scaled for the solver's sake, and lowered by more than the sums behind it can have lost.
        first, second, limit = (number / max(weights) for number in (*weights, least))
        model.rules.add(first * model.costs[0] + second * model.costs[1] >= limit * (1 - 1e-9))
    return model, model.costs[0], model.costs[1]
