"""What a partial timetable leaves free. Sets of steps are bits."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple


class UnitPosition(NamedTuple):
    """A unit after its last train."""

    station: str
    group: int | None
    """Of the tracks on which it stands, if the station has any."""
    arrival: int
    home: str
    """Where it began its day."""


@dataclass(slots=True)
class Availability:
    """Changed in place as trains are inserted."""

    starts: list[int]
    """For each leg, the starts that conflict with no train."""
    uncovered: list[int]
    """For each demand for regular service, the first steps of the intervals that still lack a train."""
    tracks: list[tuple[int, ...]] = field(default_factory=list)
    """For each pool, as `TrackPool.taken`."""
    circuits: list[int] = field(default_factory=list)
    """The steps at which each is locked."""
    units: dict[str, tuple[UnitPosition | None, ...]] = field(default_factory=dict)
    """By type. A unit that has not run yet is None."""

    def copy(self) -> Availability:
        # The beam copies one for each train that it tries, and on most railways all but the starts are empty.
        return Availability(
            self.starts[:],
            self.uncovered and self.uncovered[:],
            self.tracks and self.tracks[:],
            self.circuits and self.circuits[:],
            self.units and self.units.copy(),
        )

    def limited_to(self, starts: list[int]) -> Availability:
        """A copy with only those of its starts that are also among these."""
        limited = self.copy()
        limited.starts = list(map(int.__and__, self.starts, starts))
        return limited

    def key(self) -> Hashable:
        """Equal for two that leave the same free."""
        return *self.starts, *self.uncovered, *self.tracks, *self.circuits, *self.units.values()
