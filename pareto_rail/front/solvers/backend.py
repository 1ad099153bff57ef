"""Integer models with conditional constraints, stated once and solved by HiGHS or by CP-SAT."""

from collections.abc import Sequence
from enum import Enum
from typing import Any, Protocol

SEED_LIMIT = 2**31
"""The solvers take seeds below this."""
Term = Any
"""A linear expression or a number."""
Flag = Any
"""A 0-1 variable, its negation, or the number 0 or 1."""


class Outcome(Enum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"
    """A time-out or an error. It proves nothing."""

    @property
    def has_plan(self) -> bool:
        return self in (Outcome.OPTIMAL, Outcome.FEASIBLE)


class Backend(Protocol):
    """A model that is being stated, and the solver that will solve it."""

    presolve: bool
    """Set to False by constraints that presolve would make unsafe."""
    linear_relaxation: bool
    """Set to False by a model whose LP bounds nothing. A solver that can do without it then does."""
    plain_search: bool
    """Set to True to do without costly inference. CP-SAT is then mostly much faster on an order model."""

    def integer(self, low: int, high: int) -> Term: ...

    def flag(self) -> Flag: ...

    def negate(self, flag: Flag) -> Flag: ...

    def require(self, slack: Term, *when: Flag) -> None:
        """`slack >= 0` if all the flags are set."""

    def within(self, term: Term, spans: Sequence[tuple[int, int]], *when: Flag) -> None:
        """`term` lies in one of the spans, ends included, if all the flags are set."""

    def apart(self, times: Sequence[tuple[Term, Flag]], spacing: int) -> None:
        """A hint: other constraints already keep the flagged times `spacing` apart."""

    def hint(self, variable: Term, value: int) -> None:
        """Suggest a value to start from. A number in place of a variable is passed over."""

    def solve(self, seconds: float, seed: int = 0, minimise: Term = None) -> Outcome: ...

    def value(self, term: Term) -> int: ...


def conditions(flags: Sequence[Flag]) -> list[Flag] | None:
    """The flags that are not constant, or None if they can never all be set."""
    if any(isinstance(flag, int) and not flag for flag in flags):
        return None
    return [flag for flag in flags if not isinstance(flag, int)]
