"""Timetables as rows: how they are read, checked and measured, in a horizon or in a cycle."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models import measures
from pareto_rail.models.protocol import Rows
from pareto_rail.railway import indicators, timetable
from pareto_rail.railway.analysis.blockers import Blocker, why_no_more
from pareto_rail.railway.analysis.delays import Simulation
from pareto_rail.railway.analysis.directions import runs_both_ways, totals_by_direction
from pareto_rail.railway.analysis.journeys import Journeys
from pareto_rail.railway.analysis.occupancy import Occupancy, occupancies
from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.counting import Batch, totals
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.railway.violation import Violation


@dataclass
class _Plan:
    """The trains of one plan, kept because checking, measuring and writing it ask in turn."""

    railway: Railway
    journeys: Journeys
    rows: Rows
    base: list[Train]
    added: list[Train]

    @cached_property
    def loads(self) -> list[Load]:
        return section_loads(self.railway, self.base + self.added, journeys=self.journeys)

    @cached_property
    def occupancies(self) -> list[Occupancy]:
        return occupancies(self.railway, self.base + self.added, journeys=self.journeys)

    @property
    def batches(self) -> list[Batch]:
        return [(train.service, train.departure, 1) for train in self.added]


@dataclass
class TimetablePlans:
    """The part of the model that needs no solver."""

    railway: Railway
    _last_read: _Plan | None = field(default=None, repr=False, compare=False)
    plan_file: ClassVar[str] = "timetables.csv"

    @property
    def single_objective(self) -> Measure:
        return measures.NET_OUTPUT if self.railway.lateness_charge else measures.OUTPUT

    @property
    def objectives(self) -> tuple[Measure, ...]:
        railway = self.railway
        extras = {measures.SHIFT: railway.shift, measures.FLEET: railway.minimises_fleet}
        return (*measures.category_measures(railway), *(measure for measure, used in extras.items() if used))

    @cached_property
    def plan_columns(self) -> tuple[str, ...]:
        platforms = [station.platforms for station in self.railway.stations.values() if station.platforms]
        has_routes = any(each.routes for each in platforms)
        extras = {
            "line": self.railway.has_lines,
            "track": platforms,
            "route_in": has_routes,
            "route_out": has_routes,
            "unit": self.railway.fleet,
            "next_train": self.railway.fleet and self.railway.cycle,
        }
        return (*timetable.COLUMNS, *(name for name, needed in extras.items() if needed))

    @property
    def indicators(self) -> tuple[Measure, ...]:
        return measures.indicator_measures(self.railway) + measures.timetable_measures(self.railway)

    @property
    def meaning(self) -> object:
        return self.railway.meaning

    def trains(self, rows: Rows) -> tuple[list[Train], list[Train]]:
        """The existing trains as they run in this plan, and the added ones."""
        plan = self._read(rows)
        return list(plan.base), list(plan.added)

    def railway_of(self, rows: Rows) -> Railway:
        """The railway with its existing trains as they run in this plan."""
        return (
            replace(self.railway, base=tuple(self._read(rows).base)) if self.railway.shift else self.railway
        )

    def check(self, rows: Rows) -> list[Violation]:
        """Every rule that the plan breaks."""
        try:
            base, added = self.trains(rows)
        except ValueError as error:
            return [Violation("times", str(error))]
        return check_timetable(self.railway, added, base)

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        """The value of every objective and indicator; None where one is undefined."""
        railway, plan = self.railway, self._read(rows)
        base, added = plan.base, plan.added
        values: dict[str, float | str | None] = {
            **indicators.coverage(railway, Counter(train.service for train in added)),
            "travel_speed": indicators.travel_speed(railway, added),
            "mean_wait": indicators.mean_wait(railway, added),
            "extra_dwell": indicators.extra_dwell(railway, added),
            **measures.bottleneck(plan.loads),
            "occupancy": 100 * plan.occupancies[0].share if plan.occupancies else 0,
        }
        if runs_both_ways(railway):
            values |= {f"trains_{way}": own["trains"] for way, own in self.by_direction(rows).items()}
        if base:
            values |= indicators.whole_timetable(railway, base, added)
        if railway.delays:
            values |= self.simulation(rows).indicators()._asdict()
        return values | self.totals(rows)

    def totals(self, rows: Rows) -> dict[str, float]:
        """All that can be an objective. It is much quicker than `measure`."""
        railway, plan = self.railway, self._read(rows)
        moves = zip(plan.base, railway.base, strict=True)
        units, net = units_used(railway, plan.added), {}
        if charge := railway.lateness_charge:
            output = sum(railway.services[train.service].value for train in plan.added)
            net["net_output"] = output - charge * indicators.lateness(railway, plan.added)
        return {
            **net,
            "shift": sum(abs(now.departure - was.departure) for now, was in moves) / 60,
            "fleet": sum(
                n for kind, n in units.items() if railway.fleet[kind].minimise or not railway.minimises_fleet
            ),
            **totals(railway, plan.batches),
        }

    def today(self) -> dict[str, float | None]:
        """The indicators that the existing trains have by themselves, to set beside a plan's."""
        values, names = self.measure([]), {measure.name for measure in measures.OF_ALL_TRAINS}
        own = (each.name for each in self.indicators if each.name in names and self.railway.base)
        return {name: None if (value := values[name]) is None else float(value) for name in own}

    def by_direction(self, rows: Rows) -> dict[str, dict[str, float]]:
        """For `down` and for `up`: each category's total, `trains` and `output`."""
        return totals_by_direction(self.railway, self._read(rows).batches)

    def loads(self, rows: Rows) -> list[Load]:
        return self._read(rows).loads

    def occupancies(self, rows: Rows) -> list[Occupancy]:
        """Of each line section over the horizon or the cycle, the fullest first."""
        return self._read(rows).occupancies

    def simulation(self, rows: Rows) -> Simulation:
        """Of delays among the plan's existing and added trains."""
        plan = self._read(rows)
        return Simulation(self.railway, plan.base + plan.added)

    def why_no_more(self, rows: Rows, service: str) -> Blocker:
        """What stops one more train of the service."""
        return why_no_more(self.railway, *self.trains(rows), service)

    def base_conflicts(self) -> list[Violation]:
        return base_conflicts(self.railway)

    @cached_property
    def _journeys(self) -> Journeys:
        return Journeys(self.railway)

    def _read(self, rows: Rows) -> _Plan:
        if (plan := self._last_read) is None or plan.rows is not rows:
            listed = {(train.id, train.service): train for train in timetable.from_rows(rows)}
            base = [listed.pop((train.id, train.service), train) for train in self.railway.base]
            plan = self._last_read = _Plan(self.railway, self._journeys, rows, base, list(listed.values()))
        return plan
