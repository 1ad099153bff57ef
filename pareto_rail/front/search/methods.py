"""The three methods, each a set of operators.

Operators cooperate through one archive. A solution from any of them splits the corners that the others work
on and warm-starts the solver, and a bound from any of them closes corners for all.
"""

from enum import StrEnum

from pareto_rail.front import tuning
from pareto_rail.front.operators.kinds import OperatorKind

Openings = dict[OperatorKind, tuning.Opening]


class Method(StrEnum):
    """The values of `--method`."""

    HYBRID = "hybrid"
    EPSILON = "epsilon"
    EVOLVE = "evolve"

    @property
    def operators(self) -> Openings:
        return {
            Method.HYBRID: tuning.HYBRID_OPERATORS,
            Method.EPSILON: tuning.EPSILON_OPERATORS,
            Method.EVOLVE: tuning.EVOLVE_OPERATORS,
        }[self]
