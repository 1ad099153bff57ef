"""A Pyomo program restated for CP-SAT, which may settle a tight schedule sooner than HiGHS."""

from collections.abc import Callable
from math import ceil, floor

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.repn import generate_standard_repn

from pareto_rail.front.problem import INFINITY, Expression, Objective, Plan, Program, Scores
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.front.solvers.carries import has_carries
from pareto_rail.front.solvers.digits import require_at_least


class Translation:
    """For a program whose coefficients are whole, and whose continuous variables can always be whole too."""

    def __init__(self, program: Program, objectives: tuple[Objective, ...]) -> None:
        self._program = program
        self._variables = list(program.model.component_data_objects(pyo.Var))
        places = ComponentMap((variable, place) for place, variable in enumerate(self._variables))

        def terms(expression: Expression) -> tuple[list[tuple[int, int]], float]:
            form = generate_standard_repn(expression, quadratic=False)
            pairs = zip(form.linear_coefs, form.linear_vars, strict=True)
            return [(round(weight), places[variable]) for weight, variable in pairs], form.constant

        rules = program.model.component_data_objects(pyo.Constraint, active=True)
        self._rows = [(*terms(rule.body), rule.lb, rule.ub) for rule in rules]
        self._scores = [
            terms(objective.sign / objective.resolution * own)
            for objective, own in zip(objectives, program.objectives, strict=True)
        ]

    def __call__(self, backend: Backend, corner: Scores) -> Callable[[], Plan]:
        backend.presolve = not has_carries(self._program.model)
        widest = ceil(self._program.largest)
        ranges = [
            (-widest if low is None else low, widest if high is None else high)
            for low, high in (variable.bounds for variable in self._variables)
        ]
        values = [backend.integer(low, high) for low, high in ranges]
        for (terms, constant), least in zip(self._scores, corner, strict=True):
            if least > -INFINITY:
                reach = sum(max(map(abs, ranges[place])) for _, place in terms)
                require_at_least(
                    backend, [(w, values[place]) for w, place in terms], ceil(least - constant), reach
                )
        for terms, constant, low, high in self._rows:
            span = (
                -(10**12) if low is None else ceil(low - constant),
                10**12 if high is None else floor(high - constant),
            )
            backend.within(sum(weight * values[place] for weight, place in terms), [span])

        def read() -> Plan:
            for variable, value in zip(self._variables, values, strict=True):
                variable.set_value(backend.value(value), skip_validation=True)
            return self._program.read and self._program.read()

        return read
