"""The time grid. Whatever lies off it is rounded to the safe side, and the user is told."""

import math
from dataclasses import dataclass, field

from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

MAX_STEPS = 100_000
_MAX_WARNINGS = 5


def seconds(minutes: float) -> float:
    """Decimals cannot spell a third of a minute, so what is very near a whole second is that second."""
    exact = minutes * 60
    return round(exact) if round(exact) and abs(exact - round(exact)) < 0.025 else exact


@dataclass
class Rounding:
    """Puts a scenario's times on its grid, and remembers what it changed."""

    start: int = 0
    end: int = 0
    step: int = 60
    cycle: int = 0
    _rounded: dict[Key, str] = field(default_factory=dict)

    def up(self, minutes: float, key: Key) -> int:
        return self._noted(math.ceil(seconds(minutes) / self.step) * self.step, minutes, key)

    def down(self, minutes: float, key: Key) -> int:
        return self._noted(math.floor(seconds(minutes) / self.step) * self.step, minutes, key)

    def inward(self, shortest: float, longest: float, key: Key) -> tuple[int, int]:
        """A range of durations. If it holds no point of the grid, the next one above."""
        low = self.up(shortest, key)
        return low, self.down(longest, key) if seconds(longest) >= low else low

    def after(self, time: int) -> int:
        return time + (self.start - time) % self.step

    def before(self, time: int) -> int:
        return time - (time - self.start) % self.step

    def note(self, key: Key, change: str) -> None:
        self._rounded.setdefault(key, change)

    def report(self, validator: Validator) -> None:
        rounding = f"the {self.step / 60:g}-minute grid"
        changes = list(self._rounded.items())
        many = len(changes) > _MAX_WARNINGS
        for key, change in changes[: 1 if many else None]:
            others = f" So are {len(changes) - 1:,} more values, each to the safe side." if many else ""
            validator.warn(key, f"Rounded to {rounding}: {change}.{others}", "A smaller `step` loses less.")

    def _noted(self, rounded: int, minutes: float, key: Key) -> int:
        if rounded != seconds(minutes):
            self.note(key, f"{minutes:g} becomes {rounded / 60:g}")
        return rounded
