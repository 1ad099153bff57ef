"""Stating the line models' rules in Pyomo."""

from collections.abc import Iterable, Sequence
from math import inf

import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, PyomoModel
from pareto_rail.front.solvers.big_m import big_m


def new_model() -> PyomoModel:
    """A model whose constraints are named like `rules[headway,17]`: by their rule and their row."""
    model = pyo.ConcreteModel()
    model.rules = pyo.Constraint(pyo.Any)
    return model


def add_rule(model: PyomoModel, name: str, relation: Expression) -> None:
    """Add one constraint of the rule with this name."""
    model.rules[name, len(model.rules)] = relation


def at_most(model: PyomoModel, name: str, terms: Iterable[Expression], limit: Expression) -> None:
    """`sum(terms) <= limit`. An empty sum states nothing, as no limit here is ever negative."""
    if terms := list(terms):
        add_rule(model, name, pyo.quicksum(terms) <= limit)


def require(model: PyomoModel, name: str, slack: Expression, when: Expression = 1) -> None:
    """`slack >= 0` if the 0-1 expression `when` is 1."""
    if (shortfall := big_m(slack)) > 0:
        add_rule(model, name, slack + shortfall * (1 - when) >= 0)


def planes(bounds: Iterable[tuple[Sequence[float], float]]) -> tuple[PyomoModel, Expression, Expression]:
    """A model of two costs, and those costs. A bound is their weights and their least weighted sum."""
    model = new_model()
    model.costs = pyo.Var(range(2), domain=pyo.NonNegativeReals)
    for weights, least in bounds:
        if least == inf:
            add_rule(model, "infeasible", model.costs[0] <= -1)
            break
        # Scaled for the solver's sake, and lowered by more than the sums behind it can have lost.
        first, second, limit = (number / max(weights) for number in (*weights, least))
        add_rule(
            model, "weighted_sum", first * model.costs[0] + second * model.costs[1] >= limit * (1 - 1e-9)
        )
    return model, model.costs[0], model.costs[1]
