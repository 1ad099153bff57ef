"""What a search tells its caller."""

from typing import NamedTuple

from pareto_rail.front.problem import Bound, Solution


class Point(NamedTuple):
    """A point of the front, with what is proved of it."""

    solution: Solution
    proven: bool
    gap: float


class Progress(NamedTuple):
    """How far a search has come. `sweep` and `solve` pass it to their `progress` function."""

    points: int
    """How many points the front has so far."""
    proven: int
    """How many of them are proved Pareto-optimal."""
    open: int
    """Corners still to settle; in a sample, points still to prove."""


class Checkpoint(NamedTuple):
    """What one strategy has learnt. A search that is given its checkpoints back goes on where it stopped."""

    part: int | None
    found: list[Solution]
    bounds: list[Bound]
    chosen: list[list[float]] | None = None
    layout: str = ""
    """Of the problem whose parts are meant."""
