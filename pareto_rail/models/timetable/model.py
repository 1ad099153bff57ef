"""The timetable model's plans as rows: how they are written, checked and measured."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models import measures
from pareto_rail.models.protocol import Rows
from pareto_rail.models.timetable.blockers import Blockage, find_blockage
from pareto_rail.models.timetable.limits import refuse_unworkable
from pareto_rail.models.timetable.naming import name_trains
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway import indicators, timetable
from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.counting import totals
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.reading import read_railway

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem


def read(document: Document) -> TimetableModel:
    railway = read_railway(document, timed=True)
    refuse_unworkable(document, railway)
    return TimetableModel(railway)


@dataclass
class TimetableModel:
    railway: Railway
    _last_read: tuple[Rows, list[Train]] = field(default=((), []), repr=False, compare=False)
    plan_file: ClassVar[str] = "timetables.csv"
    single_objective: ClassVar[Measure] = measures.OUTPUT

    @property
    def objectives(self) -> tuple[Measure, ...]:
        railway = self.railway
        extras = (measures.SHIFT,) * bool(railway.shift) + (measures.FLEET,) * railway.minimises_fleet
        return measures.category_measures(railway) + extras

    @cached_property
    def plan_columns(self) -> tuple[str, ...]:
        platforms = [station.platforms for station in self.railway.stations.values() if station.platforms]
        routes = ("route_in", "route_out") * any(each.routes for each in platforms)
        return (
            *timetable.COLUMNS,
            *["track"] * bool(platforms),
            *routes,
            *["unit"] * bool(self.railway.fleet),
        )

    @property
    def indicators(self) -> tuple[Measure, ...]:
        return measures.indicator_measures(self.railway)

    @cached_property
    def _network(self) -> TimeSpaceNetwork:
        return TimeSpaceNetwork.of(self.railway)

    @property
    def meaning(self) -> object:
        return self.railway.meaning

    def size(self) -> dict[str, int]:
        railway = self.railway
        return {
            "stations": len(railway.stations),
            "sections": len(railway.sections),
            "services": len(railway.services),
            **({"existing trains": len(railway.base)} if railway.base else {}),
            "time steps": self._network.horizon,
            "train path variables": sum(leg.starts.bit_count() for leg in self._network.legs),
        }

    def problem(self, single: bool = False) -> Problem:
        from pareto_rail.front.problem import Objective
        from pareto_rail.models import counts
        from pareto_rail.models.timetable.problem import TimetableProblem
        from pareto_rail.models.timetable.retiming.problem import ShiftingProblem

        sums = counts.objective_counts(self.railway, single)
        objectives = counts.objectives(sums, self.objectives)
        if self.railway.shift:
            return ShiftingProblem.of(self.railway, sums, objectives, counted=not single)
        if self.railway.minimises_fleet and not single:
            objectives += (Objective(measures.FLEET.name, -1, unit=measures.FLEET.unit),)
        return TimetableProblem.of(self.railway, sums, objectives)

    def rows(self, plan: Any) -> Rows:
        railway = self.railway
        paths, moves = plan if railway.shift else (plan, ())
        trains = [railway.base[number].shifted(steps * railway.step) for number, steps in moves]
        extras = self.plan_columns[len(timetable.COLUMNS) :]
        return timetable.to_rows(trains + name_trains(self._network, paths), extras)

    def trains(self, rows: Rows) -> tuple[list[Train], list[Train]]:
        """The existing trains as they run in this plan, and the added ones."""
        # Checking and measuring a plan ask in turn, and reading the rows is most of their work.
        if (last := self._last_read)[0] is not rows:
            last = self._last_read = rows, timetable.from_rows(rows)
        listed = {(train.id, train.service): train for train in last[1]}
        base = [listed.pop((train.id, train.service), train) for train in self.railway.base]
        return base, list(listed.values())

    def check(self, rows: Rows) -> list[Violation]:
        try:
            base, added = self.trains(rows)
        except ValueError as error:
            return [Violation("times", str(error))]
        return check_timetable(self.railway, added, base)

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        railway, (base, added) = self.railway, self.trains(rows)
        units = units_used(railway, added)
        moved = sum(
            abs(next(now.passages()).entry - next(was.passages()).entry)
            for now, was in zip(base, railway.base, strict=True)
            if now is not was
        )
        return {
            **indicators.coverage(railway, Counter(train.service for train in added)),
            "travel_speed": indicators.travel_speed(railway, added),
            "mean_wait": indicators.mean_wait(railway, added),
            "extra_dwell": indicators.extra_dwell(railway, added),
            "shift": moved / 60,
            "fleet": sum(
                n for kind, n in units.items() if railway.fleet[kind].minimise or not railway.minimises_fleet
            ),
            **measures.bottleneck(self.loads(rows)),
            **totals(railway, [(train.service, train.calls[0].departure, 1) for train in added]),
        }

    def loads(self, rows: Rows) -> list[Load]:
        base, added = self.trains(rows)
        return section_loads(self.railway, base + added)

    def blockers(self, rows: Rows, service: str) -> Blockage | None:
        """What stops one more train of the service, if the plan's trains stay as they are."""
        base, added = self.trains(rows)
        return find_blockage(self._network, base + added, service)

    def base_conflicts(self) -> list[Violation]:
        return base_conflicts(self.railway)
