"""The pieces of the metro models' plans. They are tuples, so that JSON holds a plan as nested lists."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

Loads = Sequence[tuple[int, int, float]]
"""Each is a row of the demand table, a train's slot and the amount. There are too many for records."""
_NEGLIGIBLE = 1e-7


class SlotTrain(NamedTuple):
    """A train that leaves in a slot."""

    slot: int
    freight_cars: int


def whole_trains(trains: Iterable[Sequence[float]]) -> tuple[SlotTrain, ...]:
    """Hashable, and in Python's own integers."""
    return tuple(SlotTrain(int(slot), int(cars)) for slot, cars in trains)


def tidy(loads: Iterable[Sequence[float]]) -> Loads:
    """Hashable, and free of a solver's rounding errors."""
    return tuple(
        (int(row), int(slot), round(float(amount), 9)) for row, slot, amount in loads if amount > _NEGLIGIBLE
    )
