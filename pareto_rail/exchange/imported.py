"""The outcome of an import."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Imported:
    """What an import wrote. As text, it is the report to show the planner."""

    scenario: Path
    trains: int
    stations: int
    sections: int
    notes: list[str]
    assumptions: list[str]
    fit: str = ""
    """How well the existing trains fit the model."""

    def __str__(self) -> str:
        counts = f"{self.trains:,} trains, {self.stations:,} stations and {self.sections:,} sections"
        assumed = ["Please confirm these assumptions:", *(f"  - {line}" for line in self.assumptions)]
        return "\n".join([f"Wrote {self.scenario}: {counts}.", *self.notes, *assumed, self.fit]).rstrip()
