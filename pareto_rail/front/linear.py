"""Any linear Pyomo model with several objectives, as a `Problem`."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, isfinite, lcm
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.repn import generate_standard_repn

from pareto_rail.errors import InputError
from pareto_rail.front.problem import Found, Goal, Plan, Problem, Program

_FINEST_GRAIN = 1e7
"""With more grains than this in a coefficient, a solver cannot tell neighbouring values apart."""
_TOLERANCE = 1e-5
"""A continuous objective's grain, relative to its largest coefficient."""


class LinearProblem(Problem):
    """It works on copies, so the user's model is never touched. A plan is the list of variable values."""

    def __init__(self, model: Any) -> None:
        if not isinstance(model, pyo.Block) or not model.is_constructed():
            raise InputError(
                "pareto_front needs a concrete Pyomo model. Call create_instance() on an abstract one."
            )
        self._model = model
        objectives = _objectives(model)
        if len(objectives) < 2:
            raise InputError(f"The model has {len(objectives)} Objective. A front needs two or more.")
        variables = list(model.component_data_objects(pyo.Var))
        self.variables = [variable.name for variable in variables]
        places = ComponentMap((variable, place) for place, variable in enumerate(variables))
        used = ComponentSet()
        for rule in model.component_data_objects(pyo.Constraint, active=True):
            used.update(_linear(rule.body, rule.name).linear_vars)
        if any(True for _ in model.component_data_objects(pyo.SOSConstraint, active=True)):
            raise InputError("HiGHS takes no SOS constraints. State them with binary variables.")

        forms = [_linear(objective.expr, objective.name) for objective in objectives]
        self.constants = np.array([float(form.constant) for form in forms])
        self.coefficients = np.zeros((len(forms), len(variables)))
        for row, form in zip(self.coefficients, forms, strict=True):
            used.update(form.linear_vars)
            row[[places[variable] for variable in form.linear_vars]] = form.linear_coefs
        self._idle = [None if variable in used else _resting_value(variable) for variable in variables]
        self.goals = tuple(_goal(*pair) for pair in zip(objectives, forms, strict=True))

    def program(self) -> Program:
        model = self._model.clone()
        variables = list(model.component_data_objects(pyo.Var))
        for objective in _objectives(model):
            objective.deactivate()
        for suffix in list(model.component_objects(pyo.Suffix)):
            suffix.parent_block().del_component(suffix)
        expressions = [
            pyo.quicksum(float(row[place]) * variables[place] for place in np.flatnonzero(row))
            for row in self.coefficients
        ]

        def read() -> Plan:
            return [v.value if idle is None else idle for v, idle in zip(variables, self._idle, strict=True)]

        def write(plan: Plan) -> None:
            for variable, value in zip(variables, plan, strict=True):
                if not variable.fixed:
                    variable.set_value(value, skip_validation=True)

        return Program(model, expressions, read, write)

    def evaluate(self, plan: Plan) -> Found:
        values = self.coefficients @ np.array(plan, dtype=float)
        return Found(tuple(float(goal.score(v)) for goal, v in zip(self.goals, values, strict=True)), plan)


def _objectives(model: Any) -> list[Any]:
    """Inactive ones too: other multi-objective tools want all of them deactivated."""
    blocks = model.block_data_objects(active=True)
    return [
        each for block in blocks for each in block.component_data_objects(pyo.Objective, descend_into=False)
    ]


def _linear(expression: Any, name: str) -> Any:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise InputError(
            f"'{name}' is not linear. pareto_front takes linear objectives and constraints only."
        )
    if not all(map(isfinite, (form.constant, *form.linear_coefs))):
        raise InputError(f"'{name}' has a coefficient that is not a finite number.")
    return form


def _resting_value(variable: Any) -> float:
    """A value for a variable that is fixed, or that nothing depends on."""
    if variable.fixed:
        return float(variable.value)
    low, high = variable.bounds
    if variable.is_integer():
        low, high = (None if low is None else np.ceil(low)), (None if high is None else np.floor(high))
    return float(np.clip(0, low, high)) if (low, high) != (None, None) else 0.0


def _goal(objective: Any, form: Any) -> Goal:
    sign = 1 if objective.sense == pyo.maximize else -1
    if all(variable.is_integer() for variable in form.linear_vars) and (grain := _grain(form.linear_coefs)):
        return Goal(objective.name, sign, grain)
    return Goal(objective.name, sign, _TOLERANCE * max(map(abs, form.linear_coefs)), continuous=True)


def _grain(coefficients: Sequence[float]) -> float | None:
    """The greatest number of which all are whole multiples, if there is one that a solver can resolve."""
    fractions = [Fraction(float(c)).limit_denominator(10**6) for c in coefficients if c]
    if not fractions:
        return 1
    grain = Fraction(gcd(*(f.numerator for f in fractions)), lcm(*(f.denominator for f in fractions)))
    exact = all(
        abs(f - c) <= 1e-12 * abs(c) for f, c in zip(fractions, filter(None, coefficients), strict=True)
    )
    return float(grain) if exact and max(map(abs, fractions)) / grain <= _FINEST_GRAIN else None
