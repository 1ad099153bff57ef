"""The constraints of `digits` in a Pyomo model."""

from collections.abc import Sequence

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from pareto_rail.front.problem import Constraint, Expression, PyomoModel
from pareto_rail.front.solvers.digits import BASE, carried, digit_count, digit_sums, digits, largest_carry


def has_carries(model: PyomoModel) -> bool:
    """Such a model must not be presolved, as presolve would put the large coefficients together again."""
    return model.component("carries") is not None


def new_carries(model: PyomoModel, count: int, reach: float | None) -> list[Expression]:
    """Add whole variables for the carries of one sum. `reach` is as `reach_of` gives it."""
    if not has_carries(model):
        model.carries = pyo.VarList(domain=pyo.Integers)
    carries = [model.carries.add() for _ in range(count)]
    if reach is not None:
        for carry in carries:
            carry.bounds = -largest_carry(reach), largest_carry(reach)
    return carries


def reach_of(terms: Sequence[tuple[float, Expression]]) -> float | None:
    """A bound on the sum of the variables' sizes, if they all have bounds."""
    bounds = [variable.bounds for _, variable in terms]
    return None if any(None in pair for pair in bounds) else sum(max(map(abs, pair)) for pair in bounds)


def at_least(model: PyomoModel, expression: Expression, least: float) -> list[Constraint]:
    """Constraints that say `expression >= least`, with no large coefficient on a whole variable."""
    form = generate_standard_repn(expression, quadratic=False)
    terms = list(zip(form.linear_coefs, form.linear_vars, strict=True))
    whole = [(coefficient, variable) for coefficient, variable in terms if variable.is_integer()]
    if (count := digit_count([coefficient for coefficient, _ in whole])) == 1:
        return [expression >= least]
    rest = [(coefficient, variable) for coefficient, variable in terms if not variable.is_integer()]
    sums = digit_sums(whole, count)
    sums[0] += sum(coefficient * variable for coefficient, variable in rest)
    limit, reach = least - form.constant, reach_of(terms)
    if reach is not None:
        reach *= max([1, *(abs(coefficient) / BASE for coefficient, _ in rest)])
    carries = new_carries(model, count - 1, reach)
    large = [(coefficient, variable) for coefficient, variable in whole if abs(coefficient) >= BASE]
    if reach is None and (reach := reach_of(large)) is not None:
        # A carry need be no larger than the higher digits can use. In a big-M row they are all bounded.
        most = abs(limit) + reach * max(abs(coefficient) for coefficient, _ in large)
        for place, carry in enumerate(carries, 1):
            carry.bounds = -int(most / BASE**place) - 2, int(most / BASE**place) + 2
    return [total >= own for total, own in zip(carried(sums, carries), digits(limit, count), strict=True)]
