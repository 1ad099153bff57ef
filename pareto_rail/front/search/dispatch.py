"""Hand campaigns' moves to a pool, and their results back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from pareto_rail.errors import UserError
from pareto_rail.front.operators.operator import Operator, Proposal
from pareto_rail.front.operators.tasks import Result, Task
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Bound, Solution
from pareto_rail.front.search.strategy import Strategy

Assignment = tuple[Strategy, Operator, Proposal]
_tickets = count()


@dataclass
class Effort:
    tasks: int = 0
    solves: int = 0
    seconds: float = 0
    longest: float = 0
    errors: list[str] = field(default_factory=list)
    withheld: str = ""

    def add(self, result: Result) -> None:
        self.tasks += 1
        self.solves += result.solves
        self.seconds += result.seconds
        self.longest = max(self.longest, result.seconds)
        self.errors += [str(result.error)] * bool(result.error)
        self.withheld = self.withheld or result.withheld


class Dispatcher:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._running: dict[int, tuple[Assignment, float]] = {}
        self.effort: dict[str, Effort] = defaultdict(Effort)
        """By the name of the tactic."""

    @property
    def busy_operators(self) -> list[Operator]:
        return [operator for (_, operator, _), _ in self._running.values()]

    def start(self, pool: Pool, turns: Iterable[Assignment], left: float) -> bool:
        """Start the first of the turns if a worker is free, and return whether one was started."""
        if len(self._running) >= pool.size or (turn := next(iter(turns), None)) is None:
            return False
        strategy, operator, move = turn
        # Tasks end a little early, so that what they found by then still counts.
        seconds = min(operator.allowance(move), max(left - 0.3, left / 2))
        self._running[ticket := next(_tickets)] = turn, seconds
        strategy.busy.update(move.keys)
        operator.calls += 1
        pool.submit(ticket, Task(strategy.scope, move.work, seconds, int(self._rng.integers(2**31))))
        return True

    def collect(self, pool: Pool, seconds: float) -> Iterator[tuple[Strategy, list[Solution], list[Bound]]]:
        """Enter the results that come within `seconds`, and yield what was news in each."""
        for ticket, result in pool.collect(seconds):
            if ticket not in self._running:
                continue
            (strategy, operator, move), allowed = self._running.pop(ticket)
            if isinstance(result.error, UserError):
                raise result.error
            strategy.busy.difference_update(move.keys)
            found, bounds, progress = strategy.absorb(operator, result)
            operator.learn(move, allowed, result, progress)
            self.effort[operator.name].add(result)
            yield strategy, found, bounds
