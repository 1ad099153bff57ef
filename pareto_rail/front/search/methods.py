"""The three methods, each a set of tactics.

Tactics share one ledger, and that is how they cooperate: a plan from any of them splits the corners that the
others work on and warm-starts the solver, and a bound from any of them takes corners off everyone's list.
"""

from typing import NamedTuple

from pareto_rail.front.problem import Capability


class OperatorSettings(NamedTuple):
    name: str
    handicap: float
    budget: float
    """Seconds for one task, to begin with."""
    needs: Capability | None = None
    """What the problem must offer. None stands for a program that is not too large to solve."""
    heuristic: bool = False


_AGGREGATE = OperatorSettings("sketch", 0.01, 1, Capability.AGGREGATE)
_WEIGH = OperatorSettings("weigh", 0, 6, Capability.WEIGHTED_SUM)
_IMPROVE = OperatorSettings("improve", 1.5, 6, Capability.IMPROVE, heuristic=True)
_EVOLUTION = [
    OperatorSettings("construct", 0, 1.5, Capability.DECODER, heuristic=True),
    OperatorSettings("evolve", 0.8, 0.7, Capability.DECODER, heuristic=True),
]

METHODS = {
    "hybrid": [
        *_EVOLUTION,
        _AGGREGATE,
        _WEIGH,
        _IMPROVE,
        OperatorSettings("cp-sat", 0.2, 2),
        OperatorSettings("cp-sat program", 0.8, 5, Capability.WHOLE_PROGRAM),
        OperatorSettings("price", 4, 5, Capability.LAGRANGIAN, heuristic=True),
        OperatorSettings("plane", 0.6, 5),
        OperatorSettings("solve", 1, 3),
        OperatorSettings("reach", 1, 3),
        OperatorSettings("payoff", 2, 6),
    ],
    "epsilon": [
        OperatorSettings("payoff", 0, 6),
        _AGGREGATE,
        _WEIGH,
        _IMPROVE,
        OperatorSettings("solve", 0.1, 3),
        OperatorSettings("reach", 0.05, 3),
        OperatorSettings("order", 0.3, 2),
        OperatorSettings("plane", 0.6, 5),
    ],
    "evolve": _EVOLUTION,
    # For a problem whose parts are searched apart.
    "sums": [_AGGREGATE],
    "none": [],
}
