"""How a sweep is to be run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any, Literal

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.front.problem import Plan
from pareto_rail.front.search.methods import Method

MethodName = Literal["hybrid", "epsilon", "evolve"]
METHODS = tuple(method.value for method in Method)
MOST_WORKERS = 256
MOST_POINTS = 5_000


@dataclass(frozen=True)
class Settings:
    """None leaves a setting to the scenario's `sweep` block, and then to its default."""

    method: str | None = None
    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0
    points: int | None = None
    resume: bool = False
    overwrite: bool = False
    around: int | None = None
    scheduler: str | None = None
    single: bool = False
    start: Plan = None
    """A feasible plan to begin from."""

    def __post_init__(self) -> None:
        if mistakes := list(self._mistakes()):
            raise InputError(*mistakes)

    def _mistakes(self) -> Iterator[Mistake]:
        if self.method is not None and self.method not in METHODS:
            hint = did_you_mean(self.method, METHODS)
            yield Mistake(f"There is no method '{self.method}'.", hint, key="--method")
        if self.time_limit is not None and not (isfinite(self.time_limit) and self.time_limit > 0):
            hint = "Give a positive number of seconds."
            yield Mistake(f"{self.time_limit:g} is no time limit.", hint, key="--time-limit")
        if self.workers is not None and not 1 <= self.workers <= MOST_WORKERS:
            hint = f"Give 1 to {MOST_WORKERS}."
            yield Mistake(f"{self.workers} workers cannot be started.", hint, key="--workers")
        if self.seed < 0:
            yield Mistake(f"{self.seed} is negative.", "Give 0 or more.", key="--seed")
        if self.points is not None and not 0 <= self.points <= MOST_POINTS:
            hint = f"Give up to {MOST_POINTS:,}, or 0 for the whole front."
            yield Mistake(f"{self.points} is out of range.", hint, key="--points")
        if self.resume and self.overwrite:
            yield Mistake("It contradicts --resume.", "Give one of them.", key="--overwrite")
        if self.around is not None and not self.resume:
            yield Mistake("It adds to a run.", "Give --resume too.", key="--around")

    def filled(self, **defaults: Any) -> "Settings":
        """These settings, with the defaults in place of None."""
        return replace(
            self, **{name: value for name, value in defaults.items() if getattr(self, name) is None}
        )
