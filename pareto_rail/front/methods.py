"""The three methods, each a set of tactics.

Tactics share one ledger, and that is how they cooperate: a plan from any of them splits the corners that the
others work on and warm-starts the solver, and a bound from any of them takes corners off everyone's list.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    name: str
    handicap: float
    budget: float
    """Seconds for one task, to begin with."""
    needs: str = "program"
    """The tool of the problem that it works with."""
    heuristic: bool = False


_SKETCH = Entry("sketch", 0.01, 1, "sketch")
_WEIGH = Entry("weigh", 0, 6, "weigh")
_IMPROVE = Entry("improve", 1.5, 6, "improve", heuristic=True)
_EVOLUTION = [
    Entry("construct", 0, 1.5, "decoder", heuristic=True),
    Entry("evolve", 0.8, 0.7, "decoder", heuristic=True),
]

METHODS = {
    "hybrid": [
        *_EVOLUTION,
        _SKETCH,
        _WEIGH,
        _IMPROVE,
        Entry("cp-sat", 0.2, 2),
        Entry("cp-sat program", 0.8, 5, "whole_program"),
        Entry("price", 4, 5, "price", heuristic=True),
        Entry("plane", 0.6, 5),
        Entry("solve", 1, 3),
        Entry("reach", 1, 3),
        Entry("payoff", 2, 6),
    ],
    "epsilon": [
        Entry("payoff", 0, 6),
        _SKETCH,
        _WEIGH,
        _IMPROVE,
        Entry("solve", 0.1, 3),
        Entry("reach", 0.05, 3),
        Entry("order", 0.3, 2),
        Entry("plane", 0.6, 5),
    ],
    "evolve": _EVOLUTION,
    # For a problem whose parts are searched apart.
    "sums": [_SKETCH],
    "none": [],
}
