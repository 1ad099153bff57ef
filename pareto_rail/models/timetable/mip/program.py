"""The time-indexed program (Liao 2021, model 5-2): a 0-1 variable for each start of each leg.

Each service is one flow, however many trains it has, and headways are cliques. Both keep the LP tight.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression

from pareto_rail.front.problem import Program
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.mip.cliques import timing_points
from pareto_rail.models.timetable.mip.resource_rows import Movements, ResourceRows
from pareto_rail.models.timetable.mip.rows import RowBuilder, Timed, merged, windows
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PASS, Leg, Path, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link


class TimeIndexed(RowBuilder):
    def __init__(self, network: TimeSpaceNetwork, lazy: bool = True) -> None:
        super().__init__()
        self.network = network
        keys = [(leg.index, start) for leg in network.legs for start in bits.each(leg.starts)]
        self.model.runs = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        self.runs: list[dict[int, Any]] = [{} for _ in network.legs]
        for (leg, start), variable in self.model.runs.items():
            self.runs[leg][start] = variable

        self._movements = self._list_movements()
        self._continue_journeys()
        self._keep_headways()
        self._keep_single_track()
        self._keep_minimums_and_maximums()
        self._keep_longest_intervals()
        self.resources = ResourceRows(self, network, self._movements, lazy)

    def program(self) -> Program:
        objectives = [
            weighted_count.resolution * self.total(weighted_count)
            for weighted_count in self.network.objectives
        ]
        objectives += [self.units()] * self.network.counts_units
        # Every other variable counts trains or units, and each of those comes with a leg that runs.
        largest = 2 * len(self.model.runs) + 1
        return Program(self.model, objectives, self.read, self.write, self.tighten, False, largest)

    @property
    def tighten(self) -> Callable[[], list[Any]] | None:
        return self.resources.tighten if self.network.stations.circuits else None

    def units(self) -> Any:
        return self.resources.units([name for name, kind in self.network.fleet.items() if kind.minimise])

    def total(self, weighted_count: WeightedCount) -> Any:
        first, last = self.network.period(weighted_count)
        return pyo.quicksum(
            weighted_count.weights[name] * variable
            for name in self.network.templates
            if name in weighted_count.weights
            for start, variables in self._movements[name, 0, False, True].items()
            if first <= start <= last
            for variable in variables
        )

    def write(self, paths: Sequence[Path]) -> None:
        for variable in (*self.model.runs.values(), *self.model.choice.values()):
            variable.set_value(0, skip_validation=True)
        for path in paths:
            for leg, start in self.network.templates[path.service].follow(path):
                self.runs[leg.index][start].set_value(1)
        self.resources.write(paths)

    def read(self) -> list[Path]:
        paths = [
            path for template in self.network.templates.values() for path in self._read_template(template)
        ]
        return self.resources.with_units(paths)

    def _list_movements(self) -> Movements:
        movements = {}
        for name, template in self.network.templates.items():
            for number, stage in enumerate(template.stages):
                for halts in {leg.from_rest for leg in stage}:
                    leaving = ((leg, 0) for leg in stage if leg.from_rest == halts)
                    movements[name, number, False, halts] = self._timed(leaving)
                for halts in {leg.halts for leg in stage}:
                    arriving = ((leg, leg.duration) for leg in stage if leg.halts == halts)
                    movements[name, number + 1, True, halts] = self._timed(arriving)
        return movements

    def _continue_journeys(self) -> None:
        """Rule 2."""
        for name, template in self.network.templates.items():
            for number, choice in enumerate(template.choices, 1):
                for halts, dwell in ((True, (choice.shortest, choice.longest)), (False, (0, 0))):
                    if (name, number, True, halts) in self._movements:
                        arrivals, departures = (
                            self._movements[name, number, side, halts] for side in (True, False)
                        )
                        self.connect(arrivals, departures, *dwell)

    def _keep_headways(self) -> None:
        """Rule 4."""
        for headway, members in timing_points(self.network):
            for clique in windows(self._timed(members), headway):
                if len(clique) > 1:
                    self.require(LinearExpression(clique) <= 1)

    def _keep_single_track(self) -> None:
        """Rule 5. At each step a section is set one way. A train holds it until its clearance has passed."""
        users: dict[Link, list[tuple[Leg, int, int]]] = defaultdict(list)
        for leg in self.network.legs:
            for link, entry, leave in leg.passages:
                if leg.starts and self.network.railway.sections[link].single_track:
                    users[link].append((leg, entry, leave - entry + self.network.clearance))
        settings: dict[tuple[Link, int], Any] = defaultdict(self.model.level.add)
        for link, passages in users.items():
            if link.reverse not in users:
                continue
            headway = self.network.headway(link)
            # Trains that enter within a headway exclude each other, and so can share a row.
            holders: dict[tuple[int, int], list[Any]] = defaultdict(list)
            for leg, entry, held in passages:
                for start, variable in self.runs[leg.index].items():
                    for since in range(held):
                        holders[start + entry + since, since // headway].append(variable)
            for (step, _), clique in holders.items():
                down = settings[min(link, link.reverse), step]
                down.setub(1)
                self.require(LinearExpression(clique) <= (down if link[0] < link[1] else 1 - down))

    def _keep_minimums_and_maximums(self) -> None:
        for demand in self.network.demands:
            for rule in at_least(self.model, self.total(demand), demand.minimum):
                self.require(rule)
        for name, template in self.network.templates.items():
            if template.service.maximum is not None:
                self.require(self.total(WeightedCount(name, {name: 1})) <= template.service.maximum)

    def _keep_longest_intervals(self) -> None:
        for weighted_count, every in self.network.longest_intervals:
            departures = merged(self._movements[name, 0, False, True] for name in weighted_count.weights)
            first, last = self.network.period(weighted_count)
            for begin in range(first, last - every + 2):
                self.require(
                    sum(v for step in range(begin, begin + every) for v in departures.get(step, ())) >= 1
                )

    def _timed(self, members: Iterable[tuple[Leg, int]]) -> Timed:
        return merged(
            {start + offset: [v] for start, v in self.runs[leg.index].items()} for leg, offset in members
        )

    def _read_template(self, template: PathTemplate) -> list[Path]:
        """Trains that halt on the same tracks leave in their order of arrival."""
        name, visits = template.service.id, self.network.stations.visits[template.service.id]

        def way(number: int, inward: bool, halts: bool, step: int) -> tuple[int, int | None]:
            index, visit = self.resources.way(name, number, inward, halts, step), visits[number]
            return index, (visit.inward if inward else visit.outward)[
                index
            ].group if visit and index >= 0 else None

        trains: list[tuple[Path, int, Leg]] = []
        for number, stage in enumerate(template.stages):
            taken = [(start, leg) for leg in stage for start, v in self.runs[leg.index].items() if v.value]
            queues: dict[tuple[bool, int | None], deque[tuple[int, Leg, int]]] = defaultdict(deque)
            for start, leg in sorted(taken, key=lambda each: each[0]):
                way_out, group = way(number, False, leg.from_rest, start)
                queues[leg.from_rest, group].append((start, leg, way_out))
            arrived, trains = sorted(trains, key=lambda train: train[1]), []
            for path, arrival, last in arrived:
                way_in, group = way(number, True, last.halts, arrival)
                start, leg, way_out = queues[last.halts, group].popleft()
                dwells = *path.dwells, start - arrival if last.halts else PASS
                onward = path._replace(dwells=dwells, track_uses=(*path.track_uses, (way_in, way_out)))
                trains.append((onward, start + leg.duration, leg))
            for start, leg, way_out in (
                () if number else (each for queue in queues.values() for each in queue)
            ):
                trains.append((Path(name, start, (), ((-1, way_out),)), start + leg.duration, leg))
        return [
            path._replace(
                track_uses=(*path.track_uses, (way(len(template.stages), True, True, arrival)[0], -1))
                * any(visits)
            )
            for path, arrival, _ in trains
        ]
