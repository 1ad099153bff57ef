"""The kinds of operator, and what each needs of a problem."""

from enum import StrEnum

from pareto_rail.front.problem import Capability, Problem


class OperatorKind(StrEnum):
    """The values are the names under `tactics` in run.json, and so cannot change."""

    CONSTRUCT = "construct"
    EVOLVE = "evolve"
    IMPROVE = "improve"
    ANNEAL = "anneal"
    SETTLE = "settle"
    PAYOFF_TABLE = "payoff"
    EPSILON_CONSTRAINT = "solve"
    REFERENCE_POINT = "reach"
    AGGREGATE_BOUND = "sketch"
    SEQUENCE_BOUND = "sequence"
    DECOMPOSITION_BOUND = "decompose"
    LP_BOUND = "plane"
    LAGRANGIAN_BOUND = "price"
    WEIGHTED_SUM_BOUND = "weigh"
    FORMULATION_BY_HIGHS = "order"
    FORMULATION_BY_CP_SAT = "cp-sat"
    PROGRAM_BY_CP_SAT = "cp-sat program"
    VARIANT_FRONT = "variant front"
    POLISH = "polish"
    SPREAD = "spread"

    @property
    def is_heuristic(self) -> bool:
        """It never runs out of things to try, and so cannot keep a search alive by itself."""
        return self in _HEURISTICS

    @property
    def uses_formulation(self) -> bool:
        """There is one such operator for each of the problem's formulations."""
        return self in (OperatorKind.FORMULATION_BY_HIGHS, OperatorKind.FORMULATION_BY_CP_SAT)

    @property
    def uses_decoder(self) -> bool:
        return _NEEDS.get(self) is Capability.DECODER

    def suits(self, problem: Problem) -> bool:
        """A kind that needs no capability works on the program, which must then be small enough to solve."""
        return _NEEDS[self] in problem.capabilities if self in _NEEDS else not problem.large


_HEURISTICS = {
    OperatorKind.CONSTRUCT,
    OperatorKind.EVOLVE,
    OperatorKind.IMPROVE,
    OperatorKind.ANNEAL,
    OperatorKind.LAGRANGIAN_BOUND,
}
_NEEDS = {
    OperatorKind.CONSTRUCT: Capability.DECODER,
    OperatorKind.EVOLVE: Capability.DECODER,
    OperatorKind.IMPROVE: Capability.IMPROVE,
    OperatorKind.ANNEAL: Capability.ANNEAL,
    OperatorKind.SETTLE: Capability.SETTLE,
    OperatorKind.AGGREGATE_BOUND: Capability.AGGREGATE,
    OperatorKind.SEQUENCE_BOUND: Capability.PLANES,
    OperatorKind.DECOMPOSITION_BOUND: Capability.DECOMPOSITION,
    OperatorKind.LAGRANGIAN_BOUND: Capability.LAGRANGIAN,
    OperatorKind.WEIGHTED_SUM_BOUND: Capability.WEIGHTED_SUM,
    OperatorKind.PROGRAM_BY_CP_SAT: Capability.WHOLE_PROGRAM,
}
