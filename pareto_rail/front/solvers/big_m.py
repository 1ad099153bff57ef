"""The range of a linear expression, and from it the smallest big-M that switches a constraint off."""

from math import inf

from pyomo.repn import generate_standard_repn

from pareto_rail.front.problem import Expression


def value_range(expression: Expression) -> tuple[float, float]:
    """The least and the greatest value that the bounds of its variables allow."""
    form = generate_standard_repn(expression, quadratic=False)
    least = greatest = form.constant
    for coefficient, variable in zip(form.linear_coefs, form.linear_vars, strict=True):
        low, high = variable.bounds
        ends = coefficient * (-inf if low is None else low), coefficient * (inf if high is None else high)
        least, greatest = least + min(ends), greatest + max(ends)
    return least, greatest


def big_m(slack: Expression) -> float:
    """The least M for which `slack + M >= 0` always holds. It is not positive if `slack >= 0` always does."""
    return -value_range(slack)[0]
