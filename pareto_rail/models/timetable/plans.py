"""Timetables as rows: how they are read, checked and measured, in a horizon or in a cycle."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models import measures
from pareto_rail.models.protocol import Rows
from pareto_rail.railway import indicators, timetable
from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.counting import totals
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.railway.violation import Violation

if TYPE_CHECKING:
    pass


@dataclass
class TimetablePlans:
    """The part of the model that needs no solver."""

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
        return measures.indicator_measures(self.railway)

    @property
    def meaning(self) -> object:
        return self.railway.meaning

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

    def base_conflicts(self) -> list[Violation]:
        return base_conflicts(self.railway)
