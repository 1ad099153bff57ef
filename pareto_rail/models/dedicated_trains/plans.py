"""The plan of the dedicated-trains model."""

from collections.abc import Sequence
from typing import NamedTuple

from pareto_rail.models.line.plans import Loads, SlotTrain


class DedicatedTrainsPlan(NamedTuple):
    """The trains in order of departure, and what they carry. A passenger train has no freight cars."""

    trains: Sequence[SlotTrain]
    passengers: Loads
    freight: Loads
