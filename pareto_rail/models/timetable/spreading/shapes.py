"""Trains as rigid shapes that slide along the time axis.

Whether two trains conflict on the line depends only on their shapes and on the time between their departures.
The path inserter is asked once for each shape, so no operating rule is stated here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Shape(dict["Shape", int]):
    """A service with its dwells. It maps each shape to the departures that one of its own trains rules out.

    Those are for a train that leaves at `Shapes.origin`, and are worked out when they are first asked for.
    """

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, inserter: PathInserter, path: Path, origin: int) -> None:
        template = inserter.network.templates[path.service]
        self.path = Path(path.service, 0, path.dwells)
        self.waiting, self.journey = template.waiting(self.path), template.journey(self.path)
        self._arcs = [(leg.index, start) for leg, start in template.arcs(self.path)]
        self._all = bits.span(0, 2 * origin)
        free = replace(inserter.empty.copy(), starts=[bits.ALL for _ in inserter.empty.starts])
        inserter.occupy(free, self.path._replace(departure=origin))
        self._left_free = free.starts

    def __missing__(self, other: Shape) -> int:
        self[other] = ruled_out = self._all & ~other.departures(self._left_free)
        return ruled_out

    def departures(self, starts: Sequence[int]) -> int:
        """At which it gets through, if these are the free starts of each leg."""
        departures = bits.ALL
        for leg, start in self._arcs:
            departures &= starts[leg] >> start
        return departures


class PathShapes:
    """One `Shape` for each service and dwells that have been met."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self.inserter = PathInserter(network)
        """It knows the line only, and leaves tracks and trainsets out."""
        self.origin = network.horizon
        """No train leaves more than this before another."""
        self._known: dict[tuple[str, tuple[int, ...]], Shape] = {}

    def of(self, path: Path) -> Shape:
        if (shape := self._known.get((path.service, path.dwells))) is None:
            shape = self._known[path.service, path.dwells] = Shape(self.inserter, path, self.origin)
        return shape
