"""Timetables as rows: how they are read, checked and measured, in a horizon or in a cycle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import is_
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
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link, Train
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.railway.violation import Violation


class _Existing:
    """What the existing trains give by themselves. It is the same in every plan that moves none of them."""

    def __init__(self, railway: Railway, base: Sequence[Train]) -> None:
        self._railway, self.base, self.journeys = railway, base, Journeys(railway)
        self._elsewhere: dict[frozenset[Link], tuple[list[Load], list[Occupancy]]] = {}

    @cached_property
    def departures(self) -> indicators.Departures:
        return indicators.direct_departures(self._railway, self.base)

    def beyond(self, used: frozenset[Link]) -> tuple[list[Load], list[Occupancy]]:
        """The loads and occupancies of all other sections."""
        if used not in self._elsewhere:
            others = self._railway.sections.keys() - used
            self._elsewhere[used] = (
                section_loads(self._railway, self.base, journeys=self.journeys, on=others),
                occupancies(self._railway, self.base, journeys=self.journeys, on=others),
            )
        return self._elsewhere[used]


@dataclass
class _Plan:
    """The trains of one plan, kept because checking, measuring and writing it ask in turn."""

    railway: Railway
    existing: _Existing
    rows: Rows
    base: list[Train]
    added: list[Train]

    @cached_property
    def loads(self) -> list[Load]:
        own = section_loads(
            self.railway, self.base + self.added, journeys=self.existing.journeys, on=self._used
        )
        loads = own + self.existing.beyond(self._used)[0]
        return sorted(loads, key=lambda load: (-load.utilisation, self._order[load.place]))

    @cached_property
    def occupancies(self) -> list[Occupancy]:
        own = occupancies(
            self.railway, self.base + self.added, journeys=self.existing.journeys, on=self._used
        )
        found = own + self.existing.beyond(self._used)[1]
        return sorted(found, key=lambda each: (-each.seconds, self._order[each.links[0]]))

    @cached_property
    def _used(self) -> frozenset[Link]:
        """The sections whose track an added train uses in the period."""
        railway, separation = self.railway, Separation(self.railway)
        running = (
            t
            for t in self.added
            if railway.cycle or (t.departure < railway.end and t.arrival > railway.start)
        )
        links = {movement.link for train in running for movement in self.existing.journeys.of(train)}
        return frozenset(
            each for link in links & railway.sections.keys() for each in separation.shared_with(link)
        )

    @cached_property
    def _order(self) -> dict[tuple[str, ...], int]:
        return {link: number for number, link in enumerate(self.railway.sections)}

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
            values |= indicators.whole_timetable(railway, base, added, plan.existing.departures)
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
    def _existing(self) -> _Existing:
        return _Existing(self.railway, self.railway.base)

    def _read(self, rows: Rows) -> _Plan:
        if (plan := self._last_read) is None or plan.rows is not rows:
            listed = {(train.id, train.service): train for train in timetable.from_rows(rows)}
            base = [listed.pop((train.id, train.service), train) for train in self.railway.base]
            unmoved = all(map(is_, base, self.railway.base))
            existing = self._existing if unmoved else _Existing(self.railway, base)
            plan = self._last_read = _Plan(self.railway, existing, rows, base, list(listed.values()))
        return plan
