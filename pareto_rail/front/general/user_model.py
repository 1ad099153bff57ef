"""A user's Pyomo model as plain linear rows. What cannot be stated so is refused by name, never dropped."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil, floor, fsum, inf, isfinite
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.core.expr.visitor import identify_variables
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity
from pyomo.network import Arc, Port
from pyomo.repn import generate_standard_repn

from pareto_rail.errors import InfeasibleError, InputError
from pareto_rail.front.problem import Constraint, Expression, PyomoModel

_TRANSFORMATIONS = (
    ((Arc,), "network.expand_arcs"),
    ((Complementarity,), "mpec.simple_disjunction"),
    ((pyo.LogicalConstraint,), "contrib.logical_to_disjunctive"),
    ((Disjunction, Disjunct), "gdp.bigm"),
)
"""In this order, as one may leave work for the next."""
_UNDERSTOOD = (
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Objective),
    # These state no rule of their own.
    *(pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Expression, pyo.BooleanVar, pyo.Suffix, Port),
    *(pyo.BuildAction, pyo.BuildCheck, pyo.ExternalFunction),
)
_BLOCKS = pyo.Block, Disjunct, Complementarity
_TOLERANCE, _ROUNDING = 1e-5, 1e-13


class Variable(NamedTuple):
    """One column of the model."""

    name: str
    whole: bool
    lower: float
    upper: float


@dataclass(frozen=True)
class LinearRow:
    """`lower <= constant + coefficients @ values[columns] <= upper`. An objective has no limits."""

    name: str
    columns: tuple[int, ...]
    coefficients: tuple[float, ...]
    constant: float
    lower: float = -inf
    upper: float = inf
    tolerance: float = 0
    """What moving any one of its continuous variables by 1e-5 could change. Whole variables get none."""

    def holds(self, values: Sequence[float]) -> bool:
        terms = [c * values[column] for c, column in zip(self.coefficients, self.columns, strict=True)]
        total, size = fsum([self.constant, *terms]), fsum(map(abs, [self.constant, *terms]))
        slack = self.tolerance + _ROUNDING * size
        return self.lower - slack <= total <= self.upper + slack


@dataclass(frozen=True)
class LinearModel:
    """A user's model, in a form that can be pickled and checked without Pyomo."""

    variables: list[Variable]
    """The user's own come first, and then those that transformations added."""
    own: int
    constraints: list[LinearRow]
    objectives: list[LinearRow]
    signs: list[int]
    """1 for an objective that is maximised, and -1 for one that is minimised."""

    def broken_by(self, values: Sequence[float]) -> str | None:
        """The name of a variable or constraint that these values break."""
        for variable, value in zip(self.variables, values, strict=True):
            if not variable.lower <= value <= variable.upper or (variable.whole and value % 1):
                return variable.name
        return next((row.name for row in self.constraints if not row.holds(values)), None)


def read_model(given: PyomoModel) -> LinearModel:
    """It works on a copy, so the user's model is never touched."""
    if not isinstance(given, pyo.Block) or given.is_indexed() or not given.is_constructed():
        raise InputError(
            "pareto_front needs a concrete Pyomo model. Call create_instance() on an abstract one."
        )
    if len(components := _objectives(given)) < 2:
        raise InputError(f"The model has {len(components)} Objective. A front needs two or more.")
    _refuse_outside_variables(given)
    model = given.clone()
    own = list(model.component_data_objects(pyo.Var, descend_into=_BLOCKS))
    names = [variable.name for variable in given.component_data_objects(pyo.Var, descend_into=_BLOCKS)]
    objectives = list(zip(_objectives(model), components, strict=True))
    _transform(model)
    _refuse_unknown_components(model)

    columns = ComponentMap((variable, column) for column, variable in enumerate(own))
    constraints = [
        _row(rule.name, rule.body, columns, rule.lb, rule.ub)
        for rule in map(_with_plain_limits, model.component_data_objects(pyo.Constraint, active=True))
    ]
    rows = [_row(original.name, objective.expr, columns) for objective, original in objectives]
    names += [variable.name for variable in list(columns)[len(own) :]]
    variables = [_variable(name, variable) for name, variable in zip(names, columns, strict=True)]
    if broken := next((row for row in constraints if not row.columns and not row.holds(())), None):
        raise InfeasibleError(
            f"The model is infeasible: '{broken.name}' has no free variable, and is not met."
        )
    signs = [1 if objective.sense == pyo.maximize else -1 for objective in components]
    return LinearModel(variables, len(own), [row for row in constraints if row.columns], rows, signs)


def _objectives(model: PyomoModel) -> list[Any]:
    """Inactive ones too: other multi-objective tools want all of them deactivated."""
    blocks = model.block_data_objects(active=True)
    return [
        each for block in blocks for each in block.component_data_objects(pyo.Objective, descend_into=False)
    ]


def _refuse_outside_variables(model: PyomoModel) -> None:
    """The rules on such a variable lie outside too, and would be missed."""
    inside = ComponentSet(model.component_data_objects(pyo.Var, descend_into=_BLOCKS))
    rules = model.component_data_objects(pyo.Constraint, active=True, descend_into=_BLOCKS)
    for rule in (*_objectives(model), *rules):
        for variable in identify_variables(rule.expr, include_fixed=False):
            if variable not in inside:
                raise InputError(
                    f"'{rule.name}' uses the variable '{variable.name}', which lies outside the block given."
                    " Pass the whole model."
                )


def _active(model: PyomoModel, kinds: Sequence[type]) -> list[Any]:
    return list(model.component_data_objects(tuple(kinds), active=True, descend_into=_BLOCKS))


def _transform(model: PyomoModel) -> None:
    for kinds, transformation in _TRANSFORMATIONS:
        if components := _active(model, kinds):
            try:
                with _quiet():
                    pyo.TransformationFactory(transformation).apply_to(model)
            except Exception as error:  # Pyomo's transformations raise errors of many types.
                raise InputError(
                    f"The {components[0].ctype.__name__} '{components[0].name}' could not be made linear by"
                    f" Pyomo's '{transformation}': {' '.join(str(error).split())}"
                ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """A transformation that fails logs what it then raises."""
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _refuse_unknown_components(model: PyomoModel) -> None:
    for component in model.component_objects(active=True):
        if component.ctype in _UNDERSTOOD:
            continue
        members = component.values() if component.is_indexed() else [component]
        if any(getattr(member, "active", True) for member in members):
            raise InputError(
                f"pareto_front does not understand the {component.ctype.__name__} '{component.name}'."
                " State it with linear constraints, or deactivate it."
            )


class _Rule(NamedTuple):
    name: str
    body: Expression
    lb: float | None
    ub: float | None


def _with_plain_limits(rule: Constraint) -> _Rule:
    try:
        return _Rule(rule.name, rule.body, rule.lb, rule.ub)
    except ValueError:
        raise InputError(
            f"'{rule.name}' has a limit that is not a number. State each side by itself."
        ) from None


def _row(
    name: str,
    expression: Expression,
    columns: ComponentMap,
    lower: float | None = None,
    upper: float | None = None,
) -> LinearRow:
    try:
        form = generate_standard_repn(expression, quadratic=False)
        constant, coefficients = float(form.constant), [float(each) for each in form.linear_coefs]
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(
            f"'{name}' cannot be evaluated. Give each parameter and fixed variable a value."
        ) from None
    if not form.is_linear():
        raise InputError(
            f"'{name}' is not linear. pareto_front takes linear objectives and constraints only."
        )
    if not all(map(isfinite, (constant, *coefficients))):
        raise InputError(f"'{name}' has a coefficient that is not a finite number.")
    terms = {
        columns.setdefault(variable, len(columns)): coefficient
        for variable, coefficient in zip(form.linear_vars, coefficients, strict=True)
        if coefficient
    }
    limits = -inf if lower is None else float(lower), inf if upper is None else float(upper)
    pairs = zip(form.linear_vars, coefficients, strict=True)
    tolerance = _TOLERANCE * min(
        (abs(c) for variable, c in pairs if c and not variable.is_integer()), default=0
    )
    return LinearRow(name, tuple(terms), tuple(terms.values()), constant, *limits, tolerance)


def _variable(name: str, variable: Expression) -> Variable:
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"'{name}' is fixed, and has no value. Give it one.")
        lower = upper = float(variable.value)
        # Pyomo lets a value break its variable's bounds or domain, so a rule would go unnoticed.
        low, high = variable.bounds
        within = (low is None or low - _TOLERANCE <= lower) and (high is None or lower <= high + _TOLERANCE)
        if not within or (variable.is_integer() and abs(lower - round(lower)) > _TOLERANCE):
            raise InfeasibleError(
                f"The model is infeasible: '{name}' is fixed at {lower:g}, which it cannot be."
            )
        return Variable(name, False, lower, upper)

    first, last, step = variable.domain.get_interval()
    whole = step == 1 and all(end is None or end % 1 == 0 for end in (first, last))
    if not (whole or step == 0):
        raise InputError(
            f"pareto_front does not understand the domain '{variable.domain.name}' of '{name}'."
            " Use a range of real or of whole numbers, and state the rest with constraints."
        )
    lower = -inf if variable.lb is None else float(variable.lb)
    upper = inf if variable.ub is None else float(variable.ub)
    if whole:
        # A bound like 0.3 / 0.1 means 3.
        lower = ceil(round(lower, 9)) if isfinite(lower) else lower
        upper = floor(round(upper, 9)) if isfinite(upper) else upper
    if lower > upper:
        raise InfeasibleError(f"The model is infeasible: no value of '{name}' lies within its bounds.")
    return Variable(name, whole, lower, upper)
