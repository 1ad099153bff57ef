"""Plans go into the compiled search, and come out without conflicts."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pareto_rail.front.solvers.backend import SEED_LIMIT
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.additions import Addition, Counts, additions
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.arrays import NONE, Numbers, lists
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, NO_WAY, PASS, Path, Paths, Ways
from pareto_rail.models.timetable.network.stations import Way
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.repair import arrays, kernel
from pareto_rail.models.timetable.repair.arrays import Congestion, Trains


class TrainKind(NamedTuple):
    """Trains that can stand in for one another, as they count alike. `service` is one of theirs."""

    service: str
    gain: Counts
    supply: Counts


class Repairer:
    """It keeps the weights of places and times from plan to plan, as they tell where room is short."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._network, self._graph = network, arrays.graph_of(network)
        self._names = list(network.templates)
        self._traffic = arrays.empty_traffic(network, self._graph, tuning.WEIGHT_RISE)
        self._moves = 0
        """Since the weights last fell."""
        alike: dict[Hashable, list[Addition]] = defaultdict(list)
        for addition in additions(network, waiting=False):
            service = network.templates[addition.service].service
            counted_alone = service.maximum is not None or network.partners[service.id]
            alike[addition.gain, addition.supply, counted_alone and service.id].append(addition)
        self._additions = list(alike.values())
        self.kinds = [TrainKind(own[0].service, own[0].gain, own[0].supply) for own in self._additions]
        self._alternatives = lists(
            (
                [
                    (
                        self._names.index(each.service),
                        bits.earliest(each.departures),
                        bits.latest(each.departures),
                    )
                    for each in own
                ]
                for own in self._additions
            ),
            width=3,
        )
        self._shape = (int(np.diff(self._graph.first_place).max()), len(arrays.FIELDS))
        self._rows: dict[Path, tuple[int, Numbers]] = {}
        """Of the trains lately seen: the kind and the path as an array."""

    def repair(
        self, paths: Paths, kinds: Sequence[int], moves: int, rng: np.random.Generator
    ) -> tuple[Paths, int]:
        """With new trains of these kinds, and without any whose conflicts remain. Also the moves left."""
        result, left = self._run(
            self._traffic, paths, kinds, moves, tuning.WEIGHT_RISE, int(rng.integers(SEED_LIMIT))
        )
        self._moves += moves - left
        if self._moves >= tuning.WEIGHT_MEMORY:
            self._moves = 0
            for weights in (self._traffic.lane_weights, self._traffic.pool_weights):
                np.clip(weights // 2, tuning.WEIGHT_RISE, tuning.MOST_WEIGHT, out=weights)
        return result, left

    def hurried(self, paths: Paths) -> Paths:
        """Each train in turn takes its quickest free path, which may free a quicker one for another."""
        network = self._network
        traffic = arrays.empty_traffic(network, self._graph, network.horizon + 1)
        result, _ = self._run(traffic, paths, (), tuning.HURRY_ROUNDS * len(paths), 0, 0)
        return result if len(result) == len(paths) else paths

    def _run(
        self, traffic: Congestion, paths: Paths, kinds: Sequence[int], moves: int, rise: int, seed: int
    ) -> tuple[Paths, int]:
        if len(self._rows) > tuning.REMEMBERED_PATHS:
            self._rows.clear()
        known = [self._rows.get(path) or self._rows.setdefault(path, self._row(path)) for path in paths]
        # A train that counts for nothing only takes room.
        known = [(kind, row) for kind, row in known if kind != NONE]
        rows = np.full((len(known) + len(kinds), *self._shape), NONE, dtype=np.int32)
        for own, (_, row) in zip(rows, known, strict=False):
            own[:] = row
        trains = Trains(np.array([*(kind for kind, _ in known), *kinds], dtype=np.int32), rows)
        left = kernel.repair(self._graph, traffic, trains, self._alternatives, moves, rise, seed)
        return tuple(self._path(row) for row in rows.tolist() if row[0][arrays.SERVICE] != NONE), left

    def _row(self, path: Path) -> tuple[int, Numbers]:
        network = self._network
        template, visits = network.templates[path.service], network.stations.visits[path.service]
        row = np.full(self._shape, NONE, dtype=np.int32)
        places, service = len(visits), self._names.index(path.service)
        row[0, arrays.SERVICE] = service
        row[:places, [arrays.ARRIVAL, arrays.DEPARTURE]] = template.times(path)
        row[:places, arrays.HALTS] = [True, *(dwell != PASS for dwell in path.dwells), True]
        row[: places - 1, arrays.LEG] = [leg.index for leg, _ in template.follow(path)]
        row[:places, arrays.GROUP] = len(network.stations.groups)
        for place, (visit, ways) in enumerate(zip(visits, path.track_uses, strict=False)):
            if visit and ways != NO_TRACK_USE:
                row[place, arrays.GROUP] = (
                    visit.inward[ways.inward] if place else visit.outward[ways.outward]
                ).group
        kinds = (
            number
            for number, own in enumerate(self._additions)
            for each in own
            if each.service == path.service and each.departures >> path.departure & 1
        )
        return next(kinds, NONE), row

    def _path(self, row: list[list[int]]) -> Path:
        name = self._names[row[0][arrays.SERVICE]]
        visits = self._network.stations.visits[name]
        calls = row[: len(visits)]
        dwells = tuple(
            call[arrays.DEPARTURE] - call[arrays.ARRIVAL] if call[arrays.HALTS] else PASS
            for call in calls[1:-1]
        )
        if not any(visits):
            return Path(name, calls[0][arrays.DEPARTURE], dwells)
        uses = tuple(
            Ways(*(_way(own, call[arrays.GROUP]) for own in (visit.inward, visit.outward)))
            if visit and (call[arrays.HALTS] or visit.passing)
            else NO_TRACK_USE
            for visit, call in zip(visits, calls, strict=True)
        )
        return Path(name, calls[0][arrays.DEPARTURE], dwells, uses)


def _way(ways: Sequence[Way], group: int) -> int:
    return next((number for number, way in enumerate(ways) if way.group == group), NO_WAY)
