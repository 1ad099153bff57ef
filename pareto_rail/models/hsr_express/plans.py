"""The plan of the express-boxes model."""

from collections.abc import Sequence
from typing import NamedTuple


class HsrExpressPlan(NamedTuple):
    """The changes to the planned timetable and trains, and the boxes carried."""

    delays: Sequence[int]
    """By leg, in steps from the planned time."""
    added_cars: Sequence[int]
    """By train."""
    boxes: Sequence[tuple[int, int]]
    """Each is the number of a ride, and its boxes."""


class Totals(NamedTuple):
    """The sums over a plan from which all costs follow."""

    cars: int
    boxes: int
    more_dwell: int
    changes: int
    """The steps by which first departures and dwells change, either way."""
