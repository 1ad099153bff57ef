"""`pareto_front`: the front of any linear Pyomo model."""

import time
import warnings
from dataclasses import dataclass
from math import floor, inf, log10

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from pareto_rail.errors import InfeasibleError, InputError
from pareto_rail.front.general.linear import LinearProblem, ScoreOverflow
from pareto_rail.front.interrupts import interruption
from pareto_rail.front.parallel.pool import InlinePool
from pareto_rail.front.problem import PyomoModel
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.records import Point
from pareto_rail.front.search.search import Search, sampling_for


@dataclass(frozen=True)
class Front:
    """The result of `pareto_front`."""

    points: pd.DataFrame
    """One column for each objective, and `status`."""
    variables: pd.DataFrame
    """One column for each variable, with the rows of `points`."""
    complete: bool
    """It is proved that no Pareto point is missing."""
    sample: bool
    """The points are an even sample of the front."""
    solves: int
    """How many times the solver was called."""


def pareto_front(model: PyomoModel, *, time_limit: float | None = None, points: int | None = None) -> Front:
    """The Pareto front of a linear Pyomo model with two or more objectives. The model is left as it is.

    If the objectives are over integer variables, the front is complete. If one is continuous, the front is
    an even sample. Every point has been checked against the model. A warning says why if a proof is withheld.

    Args:
        model: A concrete Pyomo model. All its objectives count, whether they are active or not.
        time_limit: Seconds after which the front found so far is returned. Ctrl-C does the same.
        points: Return an even sample of so many points. A continuous front has 100 by default.

    Returns:
        The points, the values of the variables at each, and whether the front is proved complete.

    Raises:
        InputError: The model is not linear, or has a component that is not understood.
        InfeasibleError: No values of the variables meet all the constraints.
        UnboundedError: An objective can improve without end.
    """
    if (time_limit is not None and not time_limit > 0) or (points is not None and points < 0):
        raise InputError("time_limit and points must be positive.")
    deadline = time.monotonic() + (time_limit or inf)
    problem = LinearProblem(model)
    continuous = [
        objective.name
        for objective in problem.objectives
        if objective.continuous and not objective.unresolved
    ]
    if continuous and not points:
        warnings.warn(
            f"Continuous objectives ({', '.join(continuous)}): the front is a sample.", stacklevel=2
        )

    # Pyomo marks the variables of every model stale when it solves any.
    fresh = [variable for variable in model.component_data_objects(pyo.Var) if not variable.stale]
    try:
        search = _search(problem, points, deadline)
    finally:
        for variable in fresh:
            variable.stale = False
    if search.infeasible:
        raise InfeasibleError("The model is infeasible: no values of its variables meet all its constraints.")
    front = search.front()
    if not front and (errors := [error for effort in search.effort.values() for error in effort.errors]):
        raise RuntimeError(f"The solver failed:\n{errors[-1]}")
    for reason in search.withheld:
        warnings.warn(f"A proof is withheld. {reason}", stacklevel=2)
    if problem.broken and not search.complete:
        names = ", ".join(f"'{name}'" for name in sorted(problem.broken)[:5])
        warnings.warn(f"Some of the solver's answers broke {names}, and were dropped.", stacklevel=2)

    solves = sum(effort.solves for effort in search.effort.values())
    return Front(*_tables(problem, front), search.complete, bool(search.sampling), solves)


def _search(problem: LinearProblem, points: int | None, deadline: float) -> Search:
    with interruption() as interrupted:
        while True:
            search = Search(problem, Method.EPSILON, sampling=sampling_for(problem, points, focus=0))
            try:
                search.run(InlinePool(problem), deadline, interrupted.is_set)
                return search
            except ScoreOverflow as overflow:
                problem.coarsen(overflow)


def _tables(problem: LinearProblem, front: list[Point]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points and the user's variables, sorted by the objectives."""
    names = [variable.name for variable in problem.model.variables]
    plans = np.array([point.solution.plan for point in front], dtype=float).reshape(len(front), len(names))
    values = plans @ problem.coefficients.T + problem.constants
    for column, objective in zip(values.T, problem.objectives, strict=True):
        # Rounding errors go, and no two values that differ become one.
        decimals = max(9, 3 - floor(log10(objective.resolution)))
        column[:] = [float(f"{round(value, decimals):.15g}") + 0.0 for value in column.tolist()]
    rows = np.lexsort(values.T[::-1])
    table = pd.DataFrame(values[rows], columns=[objective.name for objective in problem.objectives])
    whole = [
        objective.name
        for objective, column in zip(problem.objectives, values.T, strict=True)
        if not objective.continuous and (column % 1 == 0).all() and (np.abs(column) < 2**63).all()
    ]
    table = table.astype(dict.fromkeys(whole, "int64"))
    statuses = ["proven" if front[row].proven else "feasible" for row in rows]
    table.insert(len(table.columns), "status", statuses, allow_duplicates=True)
    return table, pd.DataFrame(plans[rows], columns=names).iloc[:, : problem.model.own]
