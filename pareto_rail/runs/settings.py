"""How a sweep is to be run."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

from pareto_rail.errors import InputError, Mistake, did_you_mean

METHODS = ("hybrid", "epsilon", "evolve")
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
    start: Any = None
    """A feasible plan to begin from."""

    def __post_init__(self) -> None:
        faults = {
            "method": self.method not in (None, *METHODS)
            and (f"There is no method '{self.method}'.", did_you_mean(self.method, METHODS)),
            "time-limit": self.time_limit is not None
            and not (isfinite(self.time_limit) and self.time_limit > 0)
            and (f"{self.time_limit:g} is no time limit.", "Give a positive number of seconds."),
            "workers": self.workers is not None
            and not 1 <= self.workers <= MOST_WORKERS
            and (f"{self.workers} workers cannot be started.", f"Give 1 to {MOST_WORKERS}."),
            "seed": self.seed < 0 and (f"{self.seed} is negative.", "Give 0 or more."),
            "points": self.points is not None
            and not 0 <= self.points <= MOST_POINTS
            and (f"{self.points} is out of range.", f"Give up to {MOST_POINTS:,}, or 0 for the whole front."),
            "overwrite": self.resume and self.overwrite and ("It contradicts --resume.", "Give one of them."),
            "around": self.around is not None
            and not self.resume
            and ("It adds to a run.", "Give --resume too."),
        }
        if mistakes := [Mistake(*fault, key=f"--{name}") for name, fault in faults.items() if fault]:
            raise InputError(*mistakes)

    def filled(self, **defaults: Any) -> "Settings":
        return replace(
            self, **{name: value for name, value in defaults.items() if getattr(self, name) is None}
        )
