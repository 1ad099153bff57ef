"""Parts of the time-space network as plain arrays, which compiled code can read."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.models.timetable.network.stations import Stations

Numbers = NDArray[np.int32]
NONE = -1


class Lists(NamedTuple):
    """List n is `items[begins[n] : begins[n + 1]]`."""

    begins: Numbers
    items: Numbers


def numbers(values: object) -> Numbers:
    return np.ascontiguousarray(values, dtype=np.int32)


def lists(rows: Iterable[Sequence[int] | Sequence[Sequence[int]]], width: int = 1) -> Lists:
    own = list(rows)
    items = np.array([item for row in own for item in row], dtype=np.int32).reshape(-1, width)
    return Lists(beginnings(map(len, own)), items)


def beginnings(lengths: Iterable[int]) -> Numbers:
    """Where each of several lists begins if they stand in one row, and where the last ends."""
    return numbers(list(accumulate(lengths, initial=0)))


def flags(steps: int, length: int) -> NDArray[np.uint8]:
    """A set of steps as 1 or 0 for each step."""
    raw = (steps & bits.span(0, length - 1)).to_bytes(length // 8 + 1, "little")
    return np.unpackbits(np.frombuffer(raw, dtype=np.uint8), count=length, bitorder="little")


def leg_table(stage: Iterable[Leg]) -> Numbers:
    """By whether it leaves from rest, and whether it halts at its end: the leg, or `NONE`."""
    table = np.full((2, 2), NONE, dtype=np.int32)
    for leg in stage:
        table[int(leg.from_rest), int(leg.halts)] = leg.index
    return table


def spare_tracks(stations: Stations, length: int) -> Numbers:
    """By pool and step: the tracks that closures and existing trains leave."""
    spare = np.zeros((len(stations.pools), length), dtype=np.int32)
    for own, pool in zip(spare, stations.pools, strict=True):
        for level in pool.taken:
            own += 1 - flags(level >> stations.margin, length)
    return spare
