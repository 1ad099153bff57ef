"""The time-indexed program (Liao 2021, model 5-2): a 0-1 variable for each start of each leg.

Each service is one flow, however many trains it has, and headways are cliques. Both keep the LP tight.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression

from pareto_rail.front.problem import Constraint, Expression, Program
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.mip.cliques import pairwise_cliques, section_users, timing_points
from pareto_rail.models.timetable.mip.loop_rows import LoopRows
from pareto_rail.models.timetable.mip.resource_rows import ResourceRows
from pareto_rail.models.timetable.mip.rows import (
    RowBuilder,
    StationEvent,
    Timed,
    held_for,
    maximal,
    merged,
    windows,
)
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_WAY, PASS, Leg, Path, Paths, PathTemplate, Ways
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link


class _Run(NamedTuple):
    """A leg that the solution takes."""

    leg: Leg
    start: int

    @property
    def end(self) -> int:
        return self.start + self.leg.duration


class TimeIndexed(RowBuilder):
    """With `lazy`, the rows of a track circuit are added only once a plan has broken them."""

    def __init__(self, network: TimeSpaceNetwork, lazy: bool = True) -> None:
        super().__init__()
        self.network = network
        keys = [(leg.index, start) for leg in network.legs for start in bits.each(leg.starts)]
        self.model.runs = pyo.Var(keys, domain=pyo.Binary, initialize=0)
        self.runs: list[dict[int, Expression]] = [{} for _ in network.legs]
        """By leg and start."""
        for (leg, start), variable in self.model.runs.items():
            self.runs[leg][start] = variable

        self._events, self._users = self._list_events(), section_users(network)
        self._continue_journeys()
        self._keep_headways()
        self._keep_single_track()
        self._keep_minimums_and_maximums()
        self._keep_pairs()
        self._keep_longest_intervals()
        self.resources = ResourceRows(self, network, self._events, lazy)
        starts = [self._timed([(leg, 0)]) if leg.stays else {} for leg in network.legs]
        LoopRows(self, network, starts, self._events, self.resources)

    def program(self) -> Program:
        objectives = [objective.resolution * self.total(objective) for objective in self.network.objectives]
        if self.network.counts_units:
            objectives.append(self.units())
        # Every other variable counts trains or units, and each of those comes with a leg that runs.
        largest = 2 * len(self.model.runs) + 1
        return Program(self.model, objectives, self.read, self.write, self.tighten, False, largest)

    @property
    def tighten(self) -> Callable[[], list[Constraint]] | None:
        return self.resources.tighten if self.network.stations.circuits else None

    def units(self) -> Expression:
        """Of the types that are minimised."""
        return self.resources.units([name for name, kind in self.network.fleet.items() if kind.minimise])

    def total(self, weighted_count: WeightedCount) -> Expression:
        """Liao (2021), eq. 5-10, and with a charge eq. 3-29."""
        first, last = self.network.period(weighted_count)
        charges = pyo.quicksum(
            -weighted_count.charge * (factor * start + rest) * variable
            for template in (self.network.templates.values() if weighted_count.charge else ())
            for leg, factor, rest in self.network.lateness_terms(template)
            for start, variable in self.runs[leg.index].items()
        )
        return charges + pyo.quicksum(
            weighted_count.weights[name] * variable
            for name in self.network.templates
            if name in weighted_count.weights
            for start, variables in self._departures(name).items()
            if first <= start <= last
            for variable in variables
        )

    def write(self, paths: Sequence[Path]) -> None:
        """Put a plan into the variables."""
        for variable in (*self.model.runs.values(), *self.model.choice.values()):
            variable.set_value(0, skip_validation=True)
        for path in paths:
            for leg, start in self.network.templates[path.service].arcs(path):
                self.runs[leg.index][start].set_value(1)
        self.resources.write(paths)

    def read(self) -> Paths:
        """The plan that the variables hold."""
        templates = self.network.templates.values()
        return self.resources.with_units([path for each in templates for path in self._read_template(each)])

    def _list_events(self) -> dict[StationEvent, Timed]:
        events = {}
        for name, template in self.network.templates.items():
            for place, stage in enumerate(template.stages):
                for halts in {leg.from_rest for leg in stage}:
                    leaving = ((leg, 0) for leg in stage if leg.from_rest == halts)
                    events[StationEvent(name, place, False, halts)] = self._timed(leaving)
                for halts in {leg.halts for leg in stage}:
                    arriving = ((leg, leg.duration) for leg in stage if leg.halts == halts)
                    events[StationEvent(name, place + 1, True, halts)] = self._timed(arriving)
        return events

    def _continue_journeys(self) -> None:
        """Rule 2, as the conservation of flow (Liao 2021, eq. 5-11 and 5-12)."""
        for name, template in self.network.templates.items():
            for place, choice in enumerate(template.choices, 1):
                for halts, dwell in ((True, (choice.shortest, choice.longest)), (False, (0, 0))):
                    if (arriving := StationEvent(name, place, True, halts)) in self._events:
                        leaving = arriving._replace(inward=False)
                        self.connect(self._events[arriving], self._events[leaving], *dwell)

    def _keep_headways(self) -> None:
        """Rule 4. The cliques take the place of Liao's (2021) block resources, eq. 5-13 and 5-14."""
        network, cliques = self.network, list[list[Expression]]()
        uniform = {link: own for link, own in self._users.items() if network.headways.is_uniform(link)}
        for headway, offsets in timing_points(network, uniform):
            cliques += windows(self._timed(offsets.items()), headway)
        for link, users in self._users.items():
            for members in pairwise_cliques(network, users) if link not in uniform else ():
                held = (
                    held_for(self._timed([(leg, offset - width)]), width) for leg, offset, width in members
                )
                cliques += maximal(merged(held))
        for clique in cliques:
            if len(clique) > 1:
                self.require("headway", LinearExpression(clique) <= 1)

    def _keep_single_track(self) -> None:
        """Rule 5. At each step a section is set one way. A train holds it until its clearance has passed."""
        headways = self.network.headways
        settings: dict[tuple[Link, int], Expression] = defaultdict(self.model.level.add)
        for link, users in self._users.items():
            if not (self.network.railway.sections[link].single_track and link.reverse in self._users):
                continue
            headway = headways.least(link)
            # Trains that enter within a headway exclude each other, and so can share a row.
            holders: dict[tuple[int, int], list[Expression]] = defaultdict(list)
            for leg, movement in users:
                for start, variable in self.runs[leg.index].items():
                    for since in range(movement.exit - movement.entry + headways.clearance):
                        holders[start + movement.entry + since, since // headway].append(variable)
            for (step, _), clique in holders.items():
                down = settings[min(link, link.reverse), step]
                down.setub(1)
                own_way = down if link < link.reverse else 1 - down
                self.require("single_track", LinearExpression(clique) <= own_way)

    def _keep_minimums_and_maximums(self) -> None:
        for demand in self.network.demands:
            for row in at_least(self.model, self.total(demand), demand.minimum):
                self.require("minimum", row)
        for name, template in self.network.templates.items():
            if template.service.maximum is not None:
                self.require("maximum", self._trains(name) <= template.service.maximum)

    def _keep_pairs(self) -> None:
        for one, other in self.network.pairs:
            self.require("pair", self._trains(one) == self._trains(other))

    def _keep_longest_intervals(self) -> None:
        for demand, every in self.network.longest_intervals:
            departures = merged(map(self._departures, demand.weights))
            first, last = self.network.period(demand)
            for begin in range(first, last - every + 2):
                within = (v for step in range(begin, begin + every) for v in departures.get(step, ()))
                self.require("longest_interval", sum(within) >= 1)

    def _departures(self, service: str) -> Timed:
        return self._events[StationEvent(service, 0, inward=False, halts=True)]

    def _trains(self, service: str) -> Expression:
        return self.total(WeightedCount(service, {service: 1}))

    def _timed(self, members: Iterable[tuple[Leg, int]]) -> Timed:
        """The starts of these legs, each so many steps later."""
        return merged(
            {start + offset: [v] for start, v in self.runs[leg.index].items()} for leg, offset in members
        )

    def _read_template(self, template: PathTemplate) -> list[Path]:
        journeys = [[run] for run in self._taken(template.stages[0])]
        for place in range(1, len(template.stages)):
            self._extend(template, place, journeys)
        return [self._path(template, journey) for journey in journeys]

    def _taken(self, stage: Sequence[Leg]) -> list[_Run]:
        """In order of time."""
        runs = [_Run(leg, start) for leg in stage for start, v in self.runs[leg.index].items() if v.value]
        return sorted(runs, key=lambda run: run.start)

    def _extend(self, template: PathTemplate, place: int, journeys: list[list[_Run]]) -> None:
        """Give each journey its next leg. Trains that halt on the same tracks leave in their order."""
        name, group = template.service.id, self.resources.group
        queues: dict[tuple[bool, int | None], deque[_Run]] = defaultdict(deque)
        for run in self._taken(template.stages[place]):
            halts = run.leg.from_rest
            queues[halts, group(StationEvent(name, place, False, halts), run.start)].append(run)
        for journey in sorted(journeys, key=lambda journey: journey[-1].end):
            halts, arrival = journey[-1].leg.halts, journey[-1].end
            journey.append(queues[halts, group(StationEvent(name, place, True, halts), arrival)].popleft())

    def _path(self, template: PathTemplate, journey: list[_Run]) -> Path:
        name, way = template.service.id, self.resources.way
        dwells = tuple(
            after.start - before.end if before.leg.halts else PASS for before, after in pairwise(journey)
        )
        if not any(self.network.stations.visits[name]):
            return Path(name, journey[0].start, dwells)
        inward = [
            way(StationEvent(name, n, True, run.leg.halts), run.end) for n, run in enumerate(journey, 1)
        ]
        outward = [
            way(StationEvent(name, n, False, run.leg.from_rest), run.start) for n, run in enumerate(journey)
        ]
        return Path(name, journey[0].start, dwells, tuple(map(Ways, [NO_WAY, *inward], [*outward, NO_WAY])))
