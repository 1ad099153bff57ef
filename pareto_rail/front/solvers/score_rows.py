"""An objective as variables of a program, in numbers that the solver resolves."""

from math import ceil, inf

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression
from pyomo.repn import generate_standard_repn

from pareto_rail.front.problem import INFINITY, Expression, Objective, PyomoModel
from pareto_rail.front.solvers.big_m import value_range
from pareto_rail.front.solvers.carries import new_carries, reach_of
from pareto_rail.front.solvers.digits import (
    BASE,
    LARGEST_COEFFICIENT,
    carried,
    digit_count,
    digit_sums,
    digits,
)

TOLERANCE = 1e-6
"""HiGHS's, on constraints and on whole numbers."""
RELATIVE_ERROR = 1e-9
"""Allowed for in a solver's result of any size. That is millions of times the rounding of one operation."""
_RESOLVED = 0.2
"""A score is told from its neighbour if the solver's error is below this share of a step."""


class ScoreRows:
    """`value` is the score divided by `unit`.

    A whole score with large coefficients is *split* into digits. Its floor is then exact, and its `value`
    is only near the score: enough to steer the solver, and not to prove the last step.
    """

    def __init__(
        self, model: PyomoModel, block: PyomoModel, objective: Objective, expression: Expression
    ) -> None:
        self.objective, self._block = objective, block
        form = generate_standard_repn(expression, quadratic=False)
        self.variables = list(form.linear_vars)
        self.coefficients = [objective.sign * each / objective.resolution for each in form.linear_coefs]
        self.constant = objective.sign * form.constant / objective.resolution
        self.unit: float = 1
        self.split, self._most = False, inf

        if objective.continuous:
            largest = max(map(abs, self.coefficients), default=0) or 1 / objective.resolution
            self.unit = largest / min(max(largest * objective.resolution, 1), LARGEST_COEFFICIENT)
        elif all(variable.is_integer() for variable in self.variables):
            self.coefficients = [_whole(each, objective) for each in self.coefficients]
            self.constant = _whole(self.constant, objective)
            self.split = digit_count(self.coefficients) > 1
        self.exact = not (objective.continuous or self.split)
        """`value` is a whole variable that equals the score."""
        if self.split:
            # No variable stands for the sum: an equation with so wide a range has misled HiGHS.
            self.value = self._split_into_digits(model) + self.constant / self.unit
            return
        self.value = block.value = pyo.Var(domain=pyo.Integers if self.exact else pyo.Reals)
        block.cap = pyo.Param(mutable=True, initialize=inf, within=pyo.Any)
        block.value.setub(block.cap)
        self._scaled_score = self._scaled() + self.constant / self.unit
        block.definition = pyo.Constraint(expr=block.value == self._scaled_score)

    @property
    def error(self) -> float:
        """How far the solver's tolerance lets `value` be from the score, in steps."""
        return 0 if self.exact else TOLERANCE * self.unit * (BASE if self.split else 1)

    def resolves(self, floor: float) -> bool:
        """Whether the solver can tell a score of `floor` from the one just below."""
        if self.split:
            return RELATIVE_ERROR * abs(floor) / self.unit < _RESOLVED and abs(floor) < INFINITY / 4
        return self.error + RELATIVE_ERROR * abs(floor) < _RESOLVED

    def bound(self) -> None:
        """Give the variables here the bounds that follow from those of the objective's own."""
        block = self._block
        if self.split:
            for place, total in block.sums.items():
                total.bounds = _range(self._sums[place])
            return
        lower, upper = _range(self._scaled_score)
        block.value.setlb(lower - 1)
        self._most = upper + 1

    def hold(self, floor: float, cap: float) -> float:
        """Keep the score between these. Return what is left to require of `value` itself."""
        if not self.split:
            self._block.cap = float(cap / self.unit) if cap < INFINITY / 2 else self._most
            return float(floor / self.unit) if floor > -INFINITY / 2 else -inf
        count = len(self._block.floors)
        limits = digits(ceil(floor) - self.constant, count) if floor > -INFINITY / 2 else [-inf] * count
        self._block.floors.store_values(dict(enumerate(map(float, limits))))
        return -inf

    def read(self) -> float:
        """The score of the solution that the variables hold."""
        if not self.split:
            return float(self.value.value * self.unit)
        return float(self.constant + sum(BASE**n * total.value for n, total in self._block.sums.items()))

    def recount(self) -> float:
        """The score from the objective's own variables, without trust in the solver's sums."""
        pairs = zip(self.coefficients, self.variables, strict=True)
        return float(self.constant + sum(coefficient * variable.value for coefficient, variable in pairs))

    def warm(self) -> None:
        """Give a whole `value` what follows from a warm start."""
        if self.exact:
            values = [variable.value for variable in self.variables]
            pairs = zip(self.coefficients, values, strict=True)
            self.value.value = None if None in values else round(self.constant + sum(c * v for c, v in pairs))

    def _scaled(self) -> Expression:
        coefficients = [each / self.unit for each in self.coefficients]
        return LinearExpression(constant=0, linear_coefs=coefficients, linear_vars=self.variables)

    def _split_into_digits(self, model: PyomoModel) -> Expression:
        block, terms = self._block, list(zip(self.coefficients, self.variables, strict=True))
        count = digit_count(self.coefficients)
        places, self._sums = range(count), digit_sums(terms, count)
        block.sums = pyo.Var(places, domain=pyo.Integers)
        block.summed = pyo.Constraint(places, rule=lambda b, place: b.sums[place] == self._sums[place])
        block.floors = pyo.Param(places, mutable=True, initialize=0.0, within=pyo.Any)
        totals = carried(list(block.sums.values()), new_carries(model, count - 1, reach_of(terms)))
        block.held = pyo.Constraint(places, rule=lambda b, place: totals[place] >= b.floors[place])
        # With a larger unit, HiGHS would drop the lowest digit's coefficient as too small.
        self.unit = BASE ** min(count - 1, 2)
        return sum(BASE**place / self.unit * total for place, total in block.sums.items())


def _range(expression: Expression) -> tuple[float, float]:
    """Whole numbers, or infinities, between which a linear expression lies."""
    lower, upper = value_range(expression)
    return float(np.floor(lower)), float(np.ceil(upper))


def _whole(number: float, objective: Objective) -> int:
    if abs(number - round(number)) > TOLERANCE + 1e-14 * abs(number):
        raise ValueError(f"'{objective.name}' does not change by whole multiples of {objective.resolution}.")
    return round(number)
