"""`Backend` on OR-Tools CP-SAT, whose clause learning refutes orderings that an LP cannot."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from pareto_rail.front.solvers.backend import SEED_LIMIT, Flag, Outcome, Term, conditions

_OUTCOMES = {
    cp_model.OPTIMAL: Outcome.OPTIMAL,
    cp_model.FEASIBLE: Outcome.FEASIBLE,
    cp_model.INFEASIBLE: Outcome.INFEASIBLE,
}


class CpSatBackend:
    """Conditions become CP-SAT's enforcement literals."""

    def __init__(self) -> None:
        self._model = cp_model.CpModel()
        self._solver = cp_model.CpSolver()
        self._hinted: set[int] = set()
        self.presolve = self.linear_relaxation = True
        self.plain_search = False

    def integer(self, low: int, high: int) -> Term:
        self.require(high - low)
        return self._model.new_int_var(low, max(low, high), "")

    def flag(self) -> Flag:
        return self._model.new_bool_var("")

    def negate(self, flag: Flag) -> Flag:
        return 1 - flag if isinstance(flag, int) else ~flag

    def require(self, slack: Term, *when: Flag) -> None:
        if (flags := conditions(when)) is not None and (holds := slack >= 0) is not True:
            self._model.add(holds).only_enforce_if(flags)

    def within(self, term: Term, spans: Sequence[tuple[int, int]], *when: Flag) -> None:
        if (flags := conditions(when)) is not None:
            domain = cp_model.Domain.from_intervals([list(span) for span in spans])
            self._model.add_linear_expression_in_domain(term, domain).only_enforce_if(flags)

    def apart(self, times: Sequence[tuple[Term, Flag]], spacing: int) -> None:
        interval = self._model.new_optional_fixed_size_interval_var
        self._model.add_no_overlap([interval(time, spacing, flag, "") for time, flag in times])

    def hint(self, variable: Term, value: int) -> None:
        # CP-SAT refuses a model that hints at a variable twice.
        if not isinstance(variable, int) and variable.index not in self._hinted:
            self._hinted.add(variable.index)
            self._model.add_hint(variable, value)

    def solve(self, seconds: float, seed: int = 0, minimise: Term = None) -> Outcome:
        if minimise is not None:
            self._model.minimize(minimise)
        parameters = self._solver.parameters
        parameters.max_time_in_seconds = max(seconds, 0)
        parameters.random_seed = seed % SEED_LIMIT
        parameters.num_workers = 1
        parameters.cp_model_presolve = self.presolve
        parameters.linearization_level = int(self.linear_relaxation)
        if self.plain_search:
            parameters.linearization_level = parameters.cp_model_probing_level = parameters.symmetry_level = 0
            parameters.max_size_to_create_precedence_literals_in_disjunctive = 0
            parameters.use_precedences_in_disjunctive_constraint = False
        parameters.catch_sigint_signal = False
        return _OUTCOMES.get(self._solver.solve(self._model), Outcome.UNKNOWN)

    def value(self, term: Term) -> int:
        return int(self._solver.value(term))
