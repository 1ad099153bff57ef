"""A railway as the arrays that the annealing works on. What they cannot say is left to the final program."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import permutations
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.annealing import tuning
from pareto_rail.models.timetable.annealing.kernel import Integers, Landscape, PatternTable, State, start
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PASS, Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.spreading.shapes import PathShapes, Shape


class _Pattern(NamedTuple):
    """A shape in one period, in which all its trains count alike."""

    shape: Shape
    departures: int


class _Limit(NamedTuple):
    """A count that should lie within a range."""

    total: WeightedCount
    lower: float = -np.inf
    upper: float = np.inf


class _Stand(NamedTuple):
    """The units of one type that are ready at a station."""

    kind: str
    station: str


class Catalogue:
    """The candidates: each service without waits, and with the plan's commonest dwells, at every step."""

    def __init__(self, network: TimeSpaceNetwork, plan: Paths, floors: Scores) -> None:
        self._network, self._steps, shapes = network, network.horizon + 1, PathShapes(network)
        direct = [shapes.of(template.direct(0)) for template in network.templates.values()]
        common = [shape for shape, _ in Counter(map(shapes.of, plan)).most_common(tuning.MOST_SHAPES)]
        self._patterns = [
            _Pattern(shape, departures)
            for shape in dict.fromkeys(direct + common)
            for segment in network.segments()
            if (departures := shape.departures(network.starts()) & bits.span(*segment))
        ]
        self._levels: dict[Hashable, Integers] = {}
        """As they are without any train or unit."""
        limits = list(self._limits(floors))
        gains = np.array(
            [[self._gain(limit.total, own) for limit in limits] for own in self._patterns], dtype=float
        ).reshape(-1, len(limits))
        worth = gains[:, : len(network.objectives)] @ [each.resolution for each in network.objectives]
        effects = _table(self._effects(pattern.shape.path) for pattern in self._patterns)
        stands = {key: number for number, key in enumerate(self._levels) if isinstance(key, _Stand)}
        regular = {demand.name for demand, _ in network.longest_intervals}
        self.landscape = Landscape(
            _rows(
                [(n, step) for n, own in enumerate(self._patterns) for step in bits.each(own.departures)], 2
            ),
            worth / (np.median(worth[worth > 0]) if worth.any() else 1),
            _table(self._conflicts(pattern, shapes.origin) for pattern in self._patterns),
            _table([(count, row[count]) for count in np.flatnonzero(row).tolist()] for row in gains),
            effects,
            tuning.STIFFNESS / np.abs(gains).max(axis=0, initial=1) ** 2,
            _rows([(stands[a], stands[b]) for a, b in permutations(stands, 2) if a.kind == b.kind], 2),
            np.array([self._most_stock(key) for key in self._levels], dtype=np.int32),
            np.array([tuning.INTERVAL_SEVERITY if key in regular else 1 for key in self._levels], np.int32),
        )
        stock = self._stock(stands, plan, -floors[-1] if network.counts_units else np.inf)
        self.state = State(
            np.zeros((len(self._patterns), self._steps), dtype=bool),
            np.zeros((len(self._patterns), self._steps), dtype=np.int64),
            np.zeros(len(limits)),
            np.array([limit.lower for limit in limits], dtype=float),
            np.array([limit.upper for limit in limits], dtype=float),
            _rows(list(self._levels.values()), self._steps) + stock[:, None],
            stock,
            np.zeros((2, 3), dtype=np.int32),
        )
        trains = [
            (number, path.departure)
            for path in plan
            for number, (shape, departures) in enumerate(self._patterns)
            if departures >> path.departure & 1 and shape is shapes.of(path)
        ]
        start(self.landscape, self.state, _rows(trains, 2))

    def chosen(self) -> list[Path]:
        """They have no tracks or units yet."""
        trains = np.argwhere(self.state.chosen).tolist()
        return [self._patterns[number].shape.path._replace(departure=step) for number, step in trains]

    def _gain(self, count: WeightedCount, pattern: _Pattern) -> int:
        return self._network.gain(count, pattern.shape.path.service, bits.earliest(pattern.departures))

    def _limits(self, floors: Scores) -> Iterator[_Limit]:
        """The objectives come first."""
        network = self._network
        for objective, floor in zip(network.objectives, floors, strict=False):
            yield _Limit(objective, floor + tuning.MARGIN * min(objective.weights.values(), default=0))
        yield from (_Limit(demand, demand.minimum) for demand in network.demands)
        services = [template.service for template in network.templates.values()]
        for service in services:
            if service.maximum is not None:
                yield _Limit(WeightedCount("", {service.id: 1}), upper=service.maximum)
        for one, other in network.pairs:
            yield _Limit(WeightedCount("", {one: 1, other: -1}), 0, 0)
        for kind in (kind for kind in network.fleet.values() if kind.returns):
            routes = {service.id: service.route for service in services if service.unit == kind.id}
            for station in sorted({route[end] for route in routes.values() for end in (0, -1)}):
                net = {name: (route[-1] == station) - (route[0] == station) for name, route in routes.items()}
                yield _Limit(WeightedCount("", net), 0, 0)

    def _conflicts(self, pattern: _Pattern, origin: int) -> Iterator[tuple[int, int, int]]:
        for number, other in enumerate(self._patterns):
            for first, last in bits.spans(pattern.shape[other.shape]):
                yield number, first - origin, last + 1 - origin

    def _effects(self, path: Path) -> Iterator[tuple[int, int, int, int]]:
        """Of a train that leaves at step 0: on units, on regular service, and on the free tracks."""
        network, steps = self._network, self._steps
        template, stations = network.templates[path.service], network.stations
        kind, route, times = template.service.unit, template.service.route, template.times(path)
        turn = 0 if kind is None else network.turnaround(kind, route[-1])
        if kind is not None:
            yield self._level(_Stand(kind, route[0])), 0, steps, -1
            yield self._level(_Stand(kind, route[-1])), times[-1][0] + turn, steps, 1
        for demand, every in network.longest_intervals:
            if path.service in demand.weights:
                first, last = network.period(demand)
                yield self._level(demand.name, [bits.span(first, last - every + 1)]), 1 - every, 1, 1
        calls = zip(stations.visits[path.service], times, (0, *path.dwells, turn), strict=True)
        # A unit's track is counted with its arrival, for the shortest turn.
        for visit, (arrival, _), dwell in list(calls)[kind is not None :]:
            if visit and (dwell != PASS or visit.passing):
                groups = tuple(sorted({way.group for way in (*visit.inward, *visit.outward)}))
                pools = [
                    pool for pool in stations.pools if len(pool.groups) == 1 and pool.groups[0] in groups
                ]
                taken = [own >> stations.margin for pool in pools for own in pool.taken]
                held = max(max(dwell, 0) + stations.groups[groups[0]].gap, visit.least_hold) if groups else 0
                yield self._level(groups, taken, len(taken)), arrival, arrival + held, -1

    def _level(self, key: Hashable, lacking: Iterable[int] = (), full: int = 0) -> int:
        """Its number. A new level is `full`, less one for each set of steps that has the step."""
        if key not in self._levels:
            self._levels[key] = np.full(self._steps, full, dtype=np.int32)
            for steps in lacking:
                self._levels[key][bits.each(steps & bits.span(0, self._steps - 1))] -= 1
        return list(self._levels).index(key)

    def _most_stock(self, key: Hashable) -> int:
        if not isinstance(key, _Stand):
            return 0
        kind = self._network.fleet[key.kind]
        return kind.depots.get(key.station, 0) if kind.depots else kind.size

    def _stock(self, stands: dict[_Stand, int], plan: Paths, most_minimised: float) -> Integers:
        """The units start where they do in the plan. Those that it does not use are dealt out in turn."""
        network, stock = self._network, np.zeros(len(self._levels), dtype=np.int32)
        homes: dict[tuple[str, int], _Stand] = {}
        for path in sorted(plan, key=attrgetter("departure")):
            service = network.templates[path.service].service
            if service.unit is not None:
                homes.setdefault((service.unit, path.unit), _Stand(service.unit, service.route[0]))
        dealt = [stand for turn in range(self.landscape.most_stock.max(initial=0)) for stand in stands]
        used = Counter[str]()
        for stand in (*homes.values(), *dealt):
            kind = network.fleet[stand.kind]
            minimised = sum(units for name, units in used.items() if network.fleet[name].minimise)
            allowed = used[stand.kind] < kind.size and not (kind.minimise and minimised >= most_minimised)
            if allowed and stand in stands and stock[stands[stand]] < self._most_stock(stand):
                stock[stands[stand]] += 1
                used[stand.kind] += 1
        return stock


def _rows(rows: Sequence[Sequence[float] | Integers], width: int) -> Integers:
    return np.array(rows, dtype=np.int32).reshape(-1, width)


def _table(by_pattern: Iterable[Iterable[Sequence[float]]]) -> PatternTable:
    lists = [list(own) for own in by_pattern]
    rows = [row for own in lists for row in own]
    first = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return PatternTable(first, _rows(rows, len(rows[0]) if rows else 1))
