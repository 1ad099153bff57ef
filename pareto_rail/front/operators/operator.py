"""One way of making progress, with the record by which it competes for the workers' time."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from math import inf
from typing import NamedTuple, TypeVar

from pareto_rail.front.operators.tasks import Result, Work

Key = TypeVar("Key", bound=Hashable)
_ERRORS_FORGIVEN = 3


class Proposal(NamedTuple):
    work: Work
    keys: tuple[Hashable, ...] = ()
    """What it is about, so that the same question is not asked twice."""


@dataclass(eq=False)
class Operator:
    name: str
    propose: Callable[["Operator"], Proposal | None]
    handicap: float
    """Seconds that it is taken to have wasted before it starts. These set the opening order."""
    budget: float
    heuristic: bool = False
    """It never runs out of things to try, and so cannot keep a search alive by itself."""
    calls: int = 0
    tried: dict[Hashable, float] = field(default_factory=dict)
    """The seconds last given to each question; infinite once more would not help."""
    _spent: float = 0
    _wins: float = 0
    _errors: int = 0

    @property
    def price(self) -> float:
        """Seconds for each success, lately."""
        return (self._spent + self.handicap) / (self._wins + 1)

    @property
    def broken(self) -> bool:
        return self._errors > _ERRORS_FORGIVEN

    @property
    def has_failed(self) -> bool:
        """Some question has timed out."""
        return any(seconds < inf for seconds in self.tried.values())

    def pick(self, keys: Iterable[Key], busy: set[Hashable], count: int = 1) -> list[Key]:
        """The first questions not yet tried, or failing those the ones tried least."""
        keys, retries = iter(keys), []

        def fresh() -> Iterable[Key]:
            for key in keys:
                if key not in busy and (seconds := self.tried.get(key, 0)) < inf:
                    if not seconds:
                        yield key
                    retries.append(key)

        return list(islice(fresh(), count)) or sorted(retries, key=self.tried.__getitem__)[:count]

    def allowance(self, move: Proposal) -> float:
        """A question that timed out gets three times as long, so that restarts waste little."""
        if self.heuristic:
            return self.budget
        return max([self.budget, *(3 * self.tried.get(key, 0) for key in move.keys)])

    def learn(self, move: Proposal, seconds: float, result: Result, progress: int) -> None:
        self._errors = self._errors + 1 if result.error else 0
        if not result.error:
            for key in move.keys:
                if self.heuristic:
                    self.tried[key] = self.tried.get(key, 0) + 1
                else:
                    self.tried[key] = inf if result.settled else max(seconds, 0.01)
        if progress:
            self._spent, self._wins = 0.7 * self._spent + result.seconds, 0.7 * self._wins + min(progress, 10)
        else:
            self._spent, self._wins = self._spent + max(result.seconds, 0.02), 0.5 * self._wins
        if not (result.settled or progress or self.heuristic):
            self.budget *= 1.3
