"""The time-indexed program (Liao 2021, model 5-2): a 0-1 variable for each start of each leg.

Each service is one flow, however many trains it has, and headways are cliques. Both keep the LP tight.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression

from pareto_rail.front.problem import Program
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import PASS, Course, Leg, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.probes import probes
from pareto_rail.railway.network import Link

Timed = dict[int, list[Any]]
"""Variables by the step at which something happens if they are 1."""


class TimeIndexed:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        model = self.model = pyo.ConcreteModel()
        keys = [(leg.index, start) for leg in grid.legs for start in bits.each(leg.starts)]
        model.runs = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        model.backlog = pyo.VarList(domain=pyo.NonNegativeReals)
        model.direction = pyo.VarList(bounds=(0, 1))
        model.rules = pyo.ConstraintList()
        self.runs: list[dict[int, Any]] = [{} for _ in grid.legs]
        for (leg, start), variable in model.runs.items():
            self.runs[leg][start] = variable

        self._continue_journeys()
        self._keep_headways()
        self._keep_single_track()
        self._keep_minimums_and_maximums()

    def program(self) -> Program:
        objectives = [tally.grain * self.total(tally) for tally in self.grid.objectives]
        return Program(self.model, objectives, self.read, self.write)

    def total(self, tally: Tally) -> Any:
        first, last = self.grid.period(tally)
        return pyo.quicksum(
            tally.weights[name] * variable
            for name, course in self.grid.courses.items()
            if name in tally.weights
            for leg in course.stages[0]
            for start, variable in self.runs[leg.index].items()
            if first <= start <= last
        )

    def require(self, rule: Any) -> None:
        if rule is False:
            self.model.rules.add(self.model.backlog.add() <= -1)
        elif rule is not True:
            self.model.rules.add(rule)

    def write(self, paths: Iterable[Path]) -> None:
        for variable in self.model.runs.values():
            variable.set_value(0, skip_validation=True)
        for path in paths:
            for leg, start in self.grid.courses[path.service].follow(path):
                self.runs[leg.index][start].set_value(1)

    def read(self) -> list[Path]:
        return [path for course in self.grid.courses.values() for path in self._read_course(course)]

    def _continue_journeys(self) -> None:
        """Rule 2. Halted trains of one service are alike, so they may be taken to leave in their order of arrival."""
        for course in self.grid.courses.values():
            for choice, inward, onward in zip(course.choices, course.stages, course.stages[1:], strict=False):
                for halts in (True, False):
                    arrivals = self._timed((leg, leg.duration) for leg in inward if leg.halts == halts)
                    departures = self._timed((leg, 0) for leg in onward if leg.from_rest == halts)
                    if halts and choice.shortest < choice.longest:
                        self._never_ahead(departures, arrivals, choice.shortest)
                        self._never_ahead(arrivals, departures, -choice.longest)
                        continue
                    dwell = choice.shortest if halts else 0
                    for step in {*(arrival + dwell for arrival in arrivals), *departures}:
                        self.require(sum(arrivals.get(step - dwell, ())) == sum(departures.get(step, ())))

    def _never_ahead(self, followers: Timed, leaders: Timed, lag: int) -> None:
        """By each step there have been no more followers than there were leaders `lag` earlier."""
        backlog = 0
        for step in sorted({*followers, *(step + lag for step in leaders)}):
            earlier, backlog = backlog, self.model.backlog.add()
            self.require(backlog == earlier + sum(leaders.get(step - lag, ())) - sum(followers.get(step, ())))

    def _keep_headways(self) -> None:
        """Rule 4."""
        for headway, members in probes(self.grid):
            for clique in _windows(self._timed(members), headway):
                if len(clique) > 1:
                    self.require(LinearExpression(clique) <= 1)

    def _keep_single_track(self) -> None:
        """Rule 5. At each step a section is set one way, and holds a train until `clearance` after it leaves."""
        users: dict[Link, list[tuple[Leg, int, int]]] = defaultdict(list)
        for leg in self.grid.legs:
            for link, entry, leave in leg.passages:
                if leg.starts and self.grid.railway.sections[link].single_track:
                    users[link].append((leg, entry, leave - entry + self.grid.clearance))
        settings: dict[tuple[Link, int], Any] = defaultdict(self.model.direction.add)
        for link, passages in users.items():
            if (link[1], link[0]) not in users:
                continue
            headway = self.grid.headway(link)
            # Trains that enter within a headway exclude each other, and so can share a row.
            holders: dict[tuple[int, int], list[Any]] = defaultdict(list)
            for leg, entry, held in passages:
                for start, variable in self.runs[leg.index].items():
                    for since in range(held):
                        holders[start + entry + since, since // headway].append(variable)
            for (step, _), clique in holders.items():
                down = settings[min(link, (link[1], link[0])), step]
                self.require(LinearExpression(clique) <= (down if link[0] < link[1] else 1 - down))

    def _keep_minimums_and_maximums(self) -> None:
        for demand in self.grid.demands:
            self.require(self.total(demand) >= demand.minimum)
        for name, course in self.grid.courses.items():
            if course.service.maximum is not None:
                self.require(self.total(Tally(name, {name: 1})) <= course.service.maximum)

    def _timed(self, members: Iterable[tuple[Leg, int]]) -> Timed:
        timed = defaultdict(list)
        for leg, offset in members:
            for start, variable in self.runs[leg.index].items():
                timed[start + offset].append(variable)
        return timed

    def _read_course(self, course: Course) -> list[Path]:
        def taken(stage: Sequence[Leg]) -> list[tuple[int, Leg]]:
            starts = [(start, leg) for leg in stage for start, v in self.runs[leg.index].items() if v.value]
            return sorted(starts, key=lambda each: each[0])

        trains = [
            (Path(course.service.id, start, ()), start + leg.duration, leg)
            for start, leg in taken(course.stages[0])
        ]
        for stage in course.stages[1:]:
            queues = {
                rest: deque(each for each in taken(stage) if each[1].from_rest == rest)
                for rest in (True, False)
            }
            arrived, trains = sorted(trains, key=lambda train: train[1]), []
            for path, arrival, last in arrived:
                start, leg = queues[last.halts].popleft()
                dwell = start - arrival if last.halts else PASS
                trains.append((path._replace(dwells=(*path.dwells, dwell)), start + leg.duration, leg))
        return [path for path, _, _ in trains]


def _windows(timed: Timed, length: int) -> Iterator[list[Any]]:
    """The variables of each run of `length` steps that no other such run contains."""
    steps, covered = sorted(timed), -1
    for first in steps:
        inside = [step for step in range(first, first + length) if step in timed]
        if inside[-1] > covered:
            covered = inside[-1]
            yield [variable for step in inside for variable in timed[step]]
