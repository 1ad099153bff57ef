"""What a column of a front means."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Measure:
    """An objective or an indicator."""

    name: str
    unit: str = ""
    better: Literal["higher", "lower"] | None = "higher"
    """None for a column that cannot be ranked, such as the name of the bottleneck."""
    label: str = ""
    """For people; the name serves where it is empty."""

    @property
    def sign(self) -> int:
        return -1 if self.better == "lower" else 1
