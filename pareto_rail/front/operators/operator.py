"""An operator is one way of making progress. It competes for the workers' time by its recent record."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from enum import Enum
from itertools import islice
from math import inf
from typing import NamedTuple, TypeVar

from pareto_rail.front import tuning
from pareto_rail.front.operators.kinds import OperatorKind
from pareto_rail.front.operators.tasks import Result, Work
from pareto_rail.front.problem import Vector


class Subject(Enum):
    """What a task can be about, other than a corner or a point. The values are for the log."""

    WHOLE_FRONT = "the whole front"
    PAYOFF_ROW = "objective"
    LAGRANGIAN = "the multipliers"
    WEIGHT_VECTOR = "weight vector"
    AGGREGATE = "the bound"
    PLANES = "all weights"
    PLANE = "weights"
    REFERENCE_POINT = "reference point"
    VARIANT = "variant"


class Topic(NamedTuple):
    """A subject, with the number or the point that tells it from others of its kind."""

    subject: Subject
    number: int | None = None
    point: Vector = ()


TaskKey = Vector | Topic
"""What a task is about, so that the same question is not asked twice."""
KeyT = TypeVar("KeyT", bound=TaskKey)


class Proposal(NamedTuple):
    """The work that an operator would do next."""

    work: Work
    keys: tuple[TaskKey, ...] = ()
    exclusive: bool = True
    """False if several such tasks may share a key. They must not hold it, or no solver would ever get it."""

    @property
    def held(self) -> tuple[TaskKey, ...]:
        """The keys that no other task may take meanwhile."""
        return self.keys if self.exclusive else ()


Proposer = Callable[["Operator"], Proposal | None]


@dataclass(eq=False)
class Operator:
    """A kind of task, with the record by which it is chosen (adaptive operator selection)."""

    kind: OperatorKind
    propose: Proposer
    prior_seconds: float
    """It is taken to have spent this long without success before it starts."""
    task_seconds: float
    """The time limit of a task that has not been tried before."""
    formulation: int | None = None
    """Which of the problem's formulations it uses, if any."""
    worth: float = 1
    """How many of other operators' successes one of its own is worth."""
    calls: int = 0
    seconds: float = 0
    tried: dict[TaskKey, float] = field(default_factory=dict)
    """The seconds last given to each key, or infinity once it is settled. A heuristic counts its tries."""
    _spent: float = 0
    _successes: float = 0
    _errors: int = 0

    @property
    def name(self) -> str:
        """As in run.json."""
        return self.kind.value if self.formulation is None else f"{self.kind} {self.formulation + 1}"

    @property
    def cost(self) -> float:
        """Its recent seconds for each success, divided by its worth."""
        return (self._spent + self.prior_seconds) / (self._successes + 1) / self.worth

    @property
    def broken(self) -> bool:
        """Its tasks keep ending in errors."""
        return self._errors > tuning.ERRORS_FORGIVEN

    @property
    def has_timed_out(self) -> bool:
        return any(seconds < inf for seconds in self.tried.values())

    def pick(self, keys: Iterable[KeyT], busy: Collection[TaskKey], count: int = 1) -> list[KeyT]:
        """The first keys not yet tried, or failing those the ones tried least."""
        retries = []

        def untried() -> Iterable[KeyT]:
            for key in keys:
                if key not in busy and (seconds := self.tried.get(key, 0)) < inf:
                    if not seconds:
                        yield key
                    retries.append(key)

        return list(islice(untried(), count)) or sorted(retries, key=self.tried.__getitem__)[:count]

    def time_limit(self, proposal: Proposal) -> float:
        """The seconds for this task. One that has timed out before gets longer."""
        if self.kind.is_heuristic:
            return self.task_seconds
        tried = (self.tried.get(key, 0) for key in proposal.keys)
        return max(
            [self.task_seconds, *(tuning.RETRY_FACTOR * seconds for seconds in tried if seconds < inf)]
        )

    def learn(self, proposal: Proposal, time_limit: float, result: Result, successes: int) -> None:
        """Enter a finished task in the record."""
        self._errors = self._errors + 1 if result.error else 0
        if not result.error:
            for key in proposal.keys:
                if self.kind.is_heuristic:
                    self.tried[key] = self.tried.get(key, 0) + 1
                else:
                    self.tried[key] = inf if result.settled else max(time_limit, tuning.LEAST_TRIED_SECONDS)
        seconds = result.seconds - result.loading_seconds
        self.seconds += seconds
        if successes:
            self._spent = tuning.MEMORY * self._spent + seconds
            self._successes = tuning.MEMORY * self._successes + min(successes, tuning.MOST_SUCCESSES)
        else:
            self._spent += max(seconds, tuning.LEAST_FAILURE_SECONDS)
            self._successes *= tuning.MEMORY_AT_FAILURE
        if not (result.settled or successes or self.kind.is_heuristic):
            self.task_seconds *= tuning.TIME_LIMIT_GROWTH
