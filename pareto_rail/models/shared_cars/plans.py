"""The plan of the shared-cars model."""

from collections.abc import Sequence
from typing import NamedTuple

from pareto_rail.models.line.plans import Loads, SlotTrain


class SharedCarsPlan(NamedTuple):
    """The trains in order of departure, and the freight that they carry."""

    trains: Sequence[SlotTrain]
    loads: Loads
