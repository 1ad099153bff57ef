"""Lay trains so that each lies as close to the others as it can (Liao 2021, algorithm 3-5)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from math import inf

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.mip.cliques import section_users, timing_points
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Leg, Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Blocks:
    """The block resources that trains hold (eq. 3-27): a headway's steps at each timing point."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._network, points = network, timing_points(network, section_users(network))
        self._held = [0] * len(points)
        self._passed: dict[Leg, list[tuple[int, int, int]]] = defaultdict(list)
        for number, (headway, offsets) in enumerate(points):
            for leg, offset in offsets.items():
                self._passed[leg].append((number, offset, headway))

    def take(self, path: Path) -> None:
        for point, step, headway in self._passages(path):
            self._held[point] |= bits.span(step, step + headway - 1)

    def intensity(self, path: Path) -> float:
        """The held resources within a headway of the path's own (eq. 3-47 and 3-48), in headways."""
        return sum(
            (self._held[point] & bits.span(step - headway, step + 2 * headway - 1)).bit_count() / headway
            for point, step, headway in self._passages(path)
        )

    def _passages(self, path: Path) -> Iterator[tuple[int, int, int]]:
        for leg, start in self._network.templates[path.service].follow(path):
            for point, offset, headway in self._passed[leg]:
                yield point, start + offset, headway


def lay_by_intensity(network: TimeSpaceNetwork, worth: Mapping[str, NDArray[np.float64]]) -> list[Path]:
    """Trains without conflicts on the line. `worth` has each service's by departure.

    Each service offers its earliest free path that is worth something. The one with the greatest sum of
    intensity and worth is laid (eq. 3-49), until none is left.
    """
    inserter, blocks, paths = PathInserter(network), Blocks(network), list[Path]()
    free, running = inserter.empty.copy(), Counter[str]()
    wanted = {
        name: sum(1 << step for step in np.flatnonzero(own > 0).tolist()) for name, own in worth.items()
    }
    scale = tuning.WORTH_IN_INTENSITY / max([1e-9, *(own.max() for own in worth.values())])

    def priority(path: Path) -> float:
        return blocks.intensity(path) + scale * float(worth[path.service][path.departure])

    def has_room(name: str) -> bool:
        most = network.templates[name].service.maximum
        return running[name] < (inf if most is None else most)

    while offers := [
        path for name in wanted if has_room(name) and (path := inserter.find_path(free, name, wanted[name]))
    ]:
        paths.append(best := max(offers, key=priority))
        inserter.occupy(free, best)
        blocks.take(best)
        running[best.service] += 1
    return paths
