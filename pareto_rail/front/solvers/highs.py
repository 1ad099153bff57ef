"""HiGHS through Pyomo: a persistent solver with honest outcomes, and `Backend` on top of it."""

import logging
import os
import time
from collections.abc import Callable, Iterable, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.repn import generate_standard_repn

from pareto_rail.errors import InputError
from pareto_rail.front import interrupts
from pareto_rail.front.problem import Constraint, Expression, PyomoModel
from pareto_rail.front.solvers.backend import SEED_LIMIT, Flag, Outcome, Term, conditions
from pareto_rail.front.solvers.big_m import big_m
from pareto_rail.front.solvers.duality import Numbers, Polyhedron

_OUTCOMES = {
    TerminationCondition.convergenceCriteriaSatisfied: Outcome.OPTIMAL,
    TerminationCondition.provenInfeasible: Outcome.INFEASIBLE,
    TerminationCondition.unbounded: Outcome.UNBOUNDED,
    TerminationCondition.infeasibleOrUnbounded: Outcome.UNBOUNDED,
}
_EXTRAS = (
    "mip_allow_restart",
    "mip_allow_cut_separation_at_nodes",
    *(f"mip_heuristic_run_{name}" for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")),
)
_DEFAULTS = {"presolve": "choose", "solver": "choose", "mip_abs_gap": 1e-7, **dict.fromkeys(_EXTRAS, True)}
PLAIN_BRANCHING = dict.fromkeys(_EXTRAS, False)
"""Options for a small MIP with a warm start, whose nodes cost less than these ways of avoiding them."""
_LARGEST_COEFFICIENT = 1e6
"""With coefficients near 1e9 HiGHS gives false optima and false infeasibility. Up to this, none was seen."""

# Pyomo does not know the status of a solve that Ctrl-C has stopped, and would warn of it.
logging.getLogger(Highs.__module__).addFilter(lambda record: "kInterrupt" not in record.getMessage())


class Answer(NamedTuple):
    """What one solve gave."""

    outcome: Outcome
    bound: float | None
    """What the objective is proved not to pass."""
    solution: Any
    """Pyomo's solution loader."""


class Solver:
    """One model kept in HiGHS. Between solves only its mutable parameters may change."""

    def __init__(
        self, model: PyomoModel, tighten: Callable[[], list[Constraint]] | None = None, presolve: bool = True
    ) -> None:
        """`tighten` adds the rows, so far left out, that a solution breaks."""
        self._model, self._tighten, self._presolve = model, tighten, presolve
        self._pending: list[Constraint] = []
        """Rows held back, as adding them would discard an LP solution with no time for another."""
        self._highs = Highs()
        config = self._highs.config
        config.load_solutions = False
        config.raise_exception_on_nonoptimal_result = False
        # The default relative gap would lose Pareto points.
        config.rel_gap = 0
        # HiGHS cannot change its thread count within a process, so a user's own process is left alone.
        config.threads = 1 if os.environ.get("PARETO_RAIL_WORKER") else None
        for check in list(config.auto_updates):
            config.auto_updates[check] = check == "update_parameters"
        self._highs.set_instance(model)
        self._highs._solver_model.silent()
        self._variables = [v for v in model.component_data_objects(pyo.Var) if v.is_integer()]
        self._polyhedron: Polyhedron | None = None
        self.unresolved = self._beyond_resolution()
        """Why its bounds and its infeasibility prove nothing, if they do not."""

    def polyhedron(self) -> Polyhedron:
        """The constraints as HiGHS holds them. Those with mutable parameters may be out of date."""
        engine = self._highs._solver_model
        if self._polyhedron is None or len(self._polyhedron.row_lower) != engine.getNumRow():
            self._polyhedron = Polyhedron.of(engine.getLp())
        return self._polyhedron

    def rows(self, constraints: Iterable[Constraint]) -> list[int]:
        return [self._highs._pyomo_con_to_solver_con_map[constraint] for constraint in constraints]

    def columns(self, variables: Iterable[Expression]) -> list[int]:
        return [self._highs._pyomo_var_to_solver_var_map[id(variable)] for variable in variables]

    def duals(self) -> Numbers:
        """Of the last LP solved, by row."""
        return np.array(self._highs._solver_model.getSolution().row_dual)

    def _beyond_resolution(self) -> str:
        # HiGHS refuses all the rows if one has a coefficient of 1e15, and Pyomo does not notice.
        if len(self.polyhedron().row_lower) != len(self._highs._pyomo_con_to_solver_con_map):
            raise InputError("The model has numbers too large for the solver. Use larger units.")
        if (largest := np.abs(self.polyhedron().values).max(initial=0)) > _LARGEST_COEFFICIENT:
            return (
                f"The model has a coefficient of {largest:.3g}, and the solver is trusted only up to"
                f" {_LARGEST_COEFFICIENT:,.0f}. Use larger units."
            )
        return ""

    def solve(self, seconds: float, relax: bool = False, warm: bool = False, **options: Any) -> Answer:
        """Solve the MIP, or with `relax` its LP, adding broken rows until none is left (row generation)."""
        deadline = time.monotonic() + seconds
        if self._pending:
            self._highs.add_constraints(self._pending)
            self._pending = []
        start = [(v, v.value) for v in self._variables] if warm and self._tighten else []
        while True:
            began = time.monotonic()
            answer = self._solve_once(deadline - time.monotonic(), relax, warm, **options)
            if not (self._tighten and answer.outcome.has_plan):
                return answer
            load(answer, whole=not relax)
            if not (rows := self._tighten()):
                return answer
            if relax and time.monotonic() > deadline - (time.monotonic() - began):
                self._pending = rows
                return answer
            self._highs.add_constraints(rows)
            if time.monotonic() > deadline:
                # The plan is void, but a bound without some rows is still a bound.
                return answer._replace(outcome=Outcome.UNKNOWN)
            for variable, value in start:
                variable.set_value(value, skip_validation=True)

    def _solve_once(self, seconds: float, relax: bool, warm: bool, **options: Any) -> Answer:
        engine = self._highs._solver_model
        options = options if relax or self._presolve else {"presolve": "off", **options}
        # An LP's limit is read on a clock that runs on from earlier solves; a MIP's starts afresh.
        spent = engine.getRunTime() if relax or not self._variables else 0
        with interrupts.cancelling(engine.cancelSolve) as interrupted:
            results = self._highs.solve(
                self._model,
                time_limit=min(max(0 if interrupted else seconds, 0) + spent, 1e9),
                warmstart_discrete_vars=warm,
                # Options stick, so those that some solves set are always set.
                solver_options={"output_flag": False, "solve_relaxation": relax, **_DEFAULTS, **options},
            )
        # Pyomo subscribes one more interrupt handler at every solve unless the last is taken off.
        engine.HandleKeyboardInterrupt = False
        condition = results.termination_condition
        if condition == TerminationCondition.infeasibleOrUnbounded and "presolve" not in options:
            return self._solve_once(seconds, relax, warm, **options, presolve="off")

        outcome = _OUTCOMES.get(condition, Outcome.UNKNOWN)
        timed_out = condition == TerminationCondition.maxTimeLimit
        stopped = timed_out or engine.getModelStatus().name == "kInterrupt"
        if stopped and results.solution_status == SolutionStatus.feasible:
            outcome = Outcome.FEASIBLE
        bound = results.objective_bound if outcome is Outcome.OPTIMAL or timed_out else None
        return Answer(
            outcome, bound if bound is not None and isfinite(bound) else None, results.solution_loader
        )


def load(answer: Answer, whole: bool = True) -> None:
    """Put the solution into the model's variables, the integer ones rounded."""
    for variable, value in answer.solution.get_vars().items():
        variable.set_value(round(value) if whole and variable.is_integer() else value, skip_validation=True)


class HighsBackend:
    """Conditions become big-M terms, each as small as the variables' bounds allow."""

    def __init__(self) -> None:
        self._model = pyo.ConcreteModel()
        self._model.variables = pyo.VarList(domain=pyo.Integers)
        self._model.rules = pyo.ConstraintList()
        self._contradicted = False
        self.presolve = self.linear_relaxation = True
        self.plain_search = False

    def integer(self, low: int, high: int) -> Term:
        self.require(high - low)
        variable = self._model.variables.add()
        variable.bounds = (low, max(low, high))
        variable.value = low
        return variable

    def flag(self) -> Flag:
        return self.integer(0, 1)

    def negate(self, flag: Flag) -> Flag:
        return 1 - flag

    def require(self, slack: Term, *when: Flag) -> None:
        if (flags := conditions(when)) is None:
            return
        if (shortfall := big_m(slack)) <= 0:
            return
        if flags or generate_standard_repn(slack, quadratic=False).linear_vars:
            self._model.rules.add(slack + shortfall * sum(1 - flag for flag in flags) >= 0)
        else:
            self._contradicted = True

    def within(self, term: Term, spans: Sequence[tuple[int, int]], *when: Flag) -> None:
        chosen = [self.flag() for _ in spans] if len(spans) != 1 else [1]
        self.require(sum(chosen) - 1, *when)
        for flag, (low, high) in zip(chosen, spans, strict=True):
            self.require(term - low, flag, *when)
            self.require(high - term, flag, *when)

    def apart(self, times: Sequence[tuple[Term, Flag]], spacing: int) -> None:
        """HiGHS has no use for the hint."""

    def hint(self, variable: Term, value: int) -> None:
        """These models are solved without a warm start."""

    def solve(self, seconds: float, seed: int = 0, minimise: Term = None) -> Outcome:
        if self._contradicted:
            return Outcome.INFEASIBLE
        # HiGHS gives no verdict on a model without variables.
        self._model.objective = pyo.Objective(expr=self.flag() + (0 if minimise is None else minimise))
        solver = Solver(self._model, presolve=self.presolve)
        answer = solver.solve(seconds, random_seed=seed % SEED_LIMIT)
        if answer.outcome.has_plan:
            load(answer)
        elif solver.unresolved:
            return Outcome.UNKNOWN
        return answer.outcome

    def value(self, term: Term) -> int:
        return round(pyo.value(term))
