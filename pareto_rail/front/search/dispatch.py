"""Hand the strategies' tasks to a pool, and their results back. Each finished task is logged."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.errors import UserError
from pareto_rail.front import tuning
from pareto_rail.front.operators.operator import Operator, Proposal, Subject, TaskKey, Topic
from pareto_rail.front.operators.tasks import Result, Task
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import INFINITY, Objective
from pareto_rail.front.search.strategy import Strategy, Update
from pareto_rail.front.solvers.backend import SEED_LIMIT

_log = logging.getLogger(__name__)
TICKETS = count()


class Assignment(NamedTuple):
    """A task that could be started, with the strategy and the operator that propose it."""

    strategy: Strategy
    operator: Operator
    proposal: Proposal

    def __str__(self) -> str:
        (part, minimums), keys = self.strategy.scope, self.proposal.keys
        words = [self.operator.name]
        if part is not None:
            words.append(f"in part {part + 1}")
        if minimums is not None:
            words.append("with fewer minimums")
        if keys:
            words.append(_described(keys[0], self.strategy.problem.objectives))
        if len(keys) > 1:
            words.append(f"and {len(keys) - 1} more")
        return " ".join(words)


class Failure(NamedTuple):
    """A task that raised an exception, or whose worker died."""

    task: str
    traceback: str


@dataclass
class Effort:
    """What one operator's tasks have cost."""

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
        if result.error:
            self.errors.append(str(result.error))
        self.withheld = self.withheld or result.withheld


class Dispatcher:
    """Keeps track of the tasks that are running."""

    def __init__(self, rng: np.random.Generator, on_failure: Callable[[Failure], None]) -> None:
        self._rng, self._on_failure = rng, on_failure
        self._running: dict[int, tuple[Assignment, float]] = {}
        """By ticket, each with its time limit."""
        self.effort: dict[str, Effort] = defaultdict(Effort)
        """By the name of the operator."""

    @property
    def busy_operators(self) -> list[Operator]:
        return [assignment.operator for assignment, _ in self._running.values()]

    def start(self, pool: Pool, assignments: Iterable[Assignment], seconds_left: float) -> bool:
        """Start the first of the assignments if a worker is free, and return whether one was started."""
        if len(self._running) >= pool.size or (assignment := next(iter(assignments), None)) is None:
            return False
        strategy, operator, proposal = assignment
        available = max(seconds_left - tuning.RETURN_SECONDS, tuning.FIRST_SOLVE_SHARE * seconds_left)
        seconds = min(operator.time_limit(proposal), available)
        self._running[ticket := next(TICKETS)] = assignment, seconds
        strategy.busy.update(proposal.held)
        operator.calls += 1
        pool.submit(ticket, Task(strategy.scope, proposal.work, seconds, int(self._rng.integers(SEED_LIMIT))))
        return True

    def collect(self, pool: Pool, seconds: float) -> Iterator[tuple[Strategy, Update]]:
        """Enter the results that come within `seconds`, and yield what each added."""
        for ticket, result in pool.collect(seconds):
            if ticket not in self._running:
                continue
            assignment, time_limit = self._running.pop(ticket)
            strategy, operator, proposal = assignment
            if isinstance(result.error, UserError):
                raise result.error
            if result.error:
                self._on_failure(Failure(str(assignment), result.error))
            strategy.busy.difference_update(proposal.held)
            update = strategy.absorb(operator, result)
            operator.learn(proposal, time_limit, result, update.successes)
            self.effort[operator.name].add(result)
            if _log.isEnabledFor(logging.INFO):
                _log.info("%s: %s", assignment, _outcome(strategy, result, update, time_limit))
            yield strategy, update


def _described(key: TaskKey, objectives: Sequence[Objective]) -> str:
    """A score vector is shown as the objectives' own values."""
    if isinstance(key, Topic):
        if key.subject is Subject.PLANE:
            return f"for {key.subject.value} ({', '.join(f'{weight:.3g}' for weight in key.point)})"
        if key.point:
            return _described(key.point, objectives)
        return f"for {key.subject.value}" if key.number is None else f"for {key.subject.value} {key.number}"
    values = (
        f"{objective.sign * score * objective.resolution + 0.0:.10g}" if score > -INFINITY / 2 else "any"
        for objective, score in zip(objectives, key, strict=True)
    )
    return f"at ({', '.join(values)})"


def _outcome(strategy: Strategy, result: Result, update: Update, time_limit: float) -> str:
    took = f"{result.seconds:.2f} s" if time_limit == inf else f"{result.seconds:.2f} of {time_limit:.1f} s"
    if result.error:
        return f"failed: {str(result.error).strip().splitlines()[-1]}"
    archive = strategy.archive
    unsettled = "" if result.settled else ", not settled"
    corners = f", open corners {len(archive.corners)}" if archive.exhaustive else ""
    return (
        f"{took}{unsettled}; solutions +{len(update.solutions)}, bounds +{len(update.bounds)};"
        f" points {len(archive.points)}{corners}"
    )
