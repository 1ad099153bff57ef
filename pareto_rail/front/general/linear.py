"""Any linear Pyomo model with several objectives, as a `Problem`."""

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression

from pareto_rail.errors import InputError, UserError
from pareto_rail.front.general.scaling import AtLeast, sides, whole_multiples
from pareto_rail.front.general.user_model import LinearModel, LinearRow, read_model
from pareto_rail.front.problem import INFINITY, Expression, Objective, Problem, Program, PyomoModel, Solution
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.front.solvers.digits import digit_count

_TOLERANCE, _COARSEST = 1e-5, 1e-2
"""A continuous objective's resolution, as a share of its largest coefficient; at most this of its least."""
_WIDEST_RATIO, _HOPELESS_RATIO = 1e6, 1e14
"""Of a continuous variable's coefficient to the smallest in its row: too wide for proofs, and for solving."""
_LARGEST_LIMIT = 1e18
"""HiGHS takes a limit of 1e20 as none."""


class ScoreOverflow(UserError):
    """An objective has taken a value of more steps than a score can count."""

    def __init__(self, axis: int, value: float) -> None:
        self.axis, self.value = axis, value


class LinearProblem(Problem[list[float]]):
    """A plan is the list of variable values."""

    def __init__(self, model: PyomoModel) -> None:
        self.model = read_model(model)
        self.objectives = tuple(
            _objective(objective, sign, self.model)
            for objective, sign in zip(self.model.objectives, self.model.signs, strict=True)
        )
        self.coefficients = np.zeros((len(self.objectives), len(self.model.variables)))
        for coefficients, objective in zip(self.coefficients, self.model.objectives, strict=True):
            coefficients[list(objective.columns)] = objective.coefficients
        self.constants = np.array([objective.constant for objective in self.model.objectives])
        self.broken: set[str] = set()
        """The user's constraints that some answer of the solver broke. Those answers were dropped."""

    def program(self) -> Program:
        given, model = self.model, pyo.ConcreteModel()
        model.x = pyo.Var(range(len(given.variables)))
        for variable, own in zip(model.x.values(), given.variables, strict=True):
            variable.domain = pyo.Integers if own.whole else pyo.Reals
            variable.bounds = own.lower, own.upper
            # A variable that nothing depends on keeps this value.
            variable.set_value(min(max(0, own.lower), own.upper), skip_validation=True)

        def total(row: LinearRow | AtLeast) -> Expression:
            variables = [model.x[column] for column in row.columns]
            return LinearExpression(constant=0, linear_coefs=list(row.coefficients), linear_vars=variables)

        model.rules, unresolved = pyo.ConstraintList(), ""
        for row in given.constraints:
            stated = [side for side in sides(row, given.variables) if side.least > -_LARGEST_LIMIT]
            unresolved = unresolved or next(filter(None, (self._unresolved(row, s) for s in stated)), "")
            if _is_one_range(stated):
                model.rules.add((stated[0].least, total(stated[0]), -stated[1].least))
                continue
            for side in stated:
                for rule in at_least(model, total(side), side.least):
                    model.rules.add(rule)

        def read() -> list[float] | None:
            pairs = zip(model.x.values(), given.variables, strict=True)
            plan = [min(max(variable.value, own.lower), own.upper) for variable, own in pairs]
            if broken := given.broken_by(plan):
                self.broken.add(broken)
            return None if broken else plan

        def write(plan: list[float]) -> None:
            for variable, value in zip(model.x.values(), plan, strict=True):
                variable.set_value(value, skip_validation=True)

        return Program(model, [total(each) for each in given.objectives], read, write, unresolved=unresolved)

    def evaluate(self, plan: list[float]) -> Solution[list[float]]:
        values = self.coefficients @ np.array(plan, dtype=float)
        scores = tuple(
            float(objective.score(v)) for objective, v in zip(self.objectives, values, strict=True)
        )
        if abs(scores[axis := int(np.abs(scores).argmax())]) > INFINITY / 10:
            raise ScoreOverflow(axis, values[axis])
        return Solution(scores, plan)

    def coarsen(self, overflow: ScoreOverflow) -> None:
        """Give that objective a resolution in which it can be searched, though no longer proved."""
        objectives = list(self.objectives)
        objectives[overflow.axis] = objectives[overflow.axis].coarsened(abs(overflow.value))
        self.objectives = tuple(objectives)

    def _unresolved(self, row: LinearRow, side: AtLeast) -> str:
        """Only a whole variable's large coefficient can be split into digits."""
        pairs = zip(side.coefficients, side.columns, strict=True)
        ratio = max((abs(c) for c, column in pairs if not self.model.variables[column].whole), default=0)
        hint = "Choose units that bring them closer, or give the variables tighter bounds."
        if ratio > _HOPELESS_RATIO or side.least > _LARGEST_LIMIT:
            raise InputError(f"The numbers in '{row.name}' differ too much in size for the solver. {hint}")
        if ratio > _WIDEST_RATIO:
            return f"The coefficients of '{row.name}' differ by a factor of over {_WIDEST_RATIO:,.0f}. {hint}"
        return ""


def _is_one_range(stated: list[AtLeast]) -> bool:
    """An equation is better solved as one row than as two."""
    return (
        len(stated) == 2
        and stated[0].coefficients == [-each for each in stated[1].coefficients]
        and stated[0].least <= -stated[1].least
        and digit_count(stated[0].coefficients) == 1
    )


def _objective(objective: LinearRow, sign: int, model: LinearModel) -> Objective:
    whole, name = all(model.variables[column].whole for column in objective.columns), objective.name
    if whole and (multiples := whole_multiples(objective.coefficients)):
        return Objective(name, sign, float(multiples[0]))
    sizes = [abs(coefficient) for coefficient in objective.coefficients]
    resolution = min(_TOLERANCE * max(sizes), _COARSEST * min(sizes))
    reason = (
        f"The coefficients of '{name}' have more than 12 significant digits, so its values cannot all be told"
        " apart. Round them."
    )
    return Objective(name, sign, resolution, continuous=True, unresolved=reason if whole else "")
