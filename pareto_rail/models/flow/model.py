"""The flow model's plans as rows: how they are written, checked and measured."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models import measures
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.counting import check_numbers, totals
from pareto_rail.railway.indicators import coverage
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load, place_name
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway import read_railway

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

Place = tuple[str, ...]


def read(document: Document) -> FlowModel:
    return FlowModel(read_railway(document, timed=False))


@dataclass
class FlowModel:
    railway: Railway
    plan_file: ClassVar[str] = "flows.csv"
    plan_columns: ClassVar[tuple[str, ...]] = ("service", "trains")
    single_objective: ClassVar[Measure] = measures.OUTPUT

    @property
    def objectives(self) -> tuple[Measure, ...]:
        return measures.category_measures(self.railway)

    @property
    def indicators(self) -> tuple[Measure, ...]:
        return measures.indicator_measures(self.railway, without=("travel_speed", "mean_wait", "extra_dwell"))

    @property
    def meaning(self) -> object:
        return self.railway.meaning

    def size(self) -> dict[str, int]:
        railway = self.railway
        return {
            "stations": len(railway.stations),
            "sections": len(railway.sections),
            "services": len(railway.services),
        }

    def problem(self, single: bool = False) -> Problem:
        from pareto_rail.models import tallies
        from pareto_rail.models.flow.problem import FlowProblem

        objectives = tallies.objective_tallies(self.railway, single)
        goals = tallies.goals(objectives, self.objectives)
        return FlowProblem(self.railway, objectives, tallies.demand_tallies(self.railway), goals)

    def rows(self, plan: Sequence[int]) -> Rows:
        return [
            {"service": s, "trains": str(n)} for s, n in zip(self.railway.services, plan, strict=True) if n
        ]

    def check(self, rows: Rows) -> list[Violation]:
        for row in rows:
            if row["service"] not in self.railway.services:
                return [Violation("route", f"there is no service '{row['service']}'")]
            if not row["trains"].isdecimal():
                return [Violation("trains", f"'{row['trains']}' is no number of trains", (row["service"],))]
        trains = _trains(rows)
        violations = list(check_numbers(self.railway, [(name, None, n) for name, n in trains.items()]))
        for place, users in self._uses(trains).items():
            if (capacity := self._capacity(place)) is not None and users.total() > capacity:
                what = "trains" if place[1:] else "arrivals and departures"
                detail = f"{users.total()} {what}, of at most {capacity}"
                violations.append(Violation("capacity", detail, tuple(users), place_name(place)))
        return violations

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        trains = _trains(rows)
        return {
            **coverage(self.railway, trains),
            **measures.bottleneck(self.loads(rows)),
            **totals(self.railway, [(name, None, number) for name, number in trains.items()]),
        }

    def loads(self, rows: Rows) -> list[Load]:
        uses = self._uses(_trains(rows))
        limited = [(name,) for name, station in self.railway.stations.items() if station.capacity is not None]
        loads = [
            Load(
                place,
                dict(uses[place]),
                uses[place].total() / capacity if (capacity := self._capacity(place)) else 0,
            )
            for place in [*self.railway.sections, *limited]
        ]
        return sorted(loads, key=lambda load: -load.utilisation)

    def _uses(self, trains: Counter[str]) -> dict[Place, Counter[str]]:
        """A train on a section is also a departure from one station and an arrival at the next."""
        uses: dict[Place, Counter[str]] = defaultdict(Counter)
        for name, number in trains.items():
            for link in self.railway.services[name].links:
                for place in (link, link[:1], link[1:]):
                    uses[place][name] += number
        return uses

    def _capacity(self, place: Place) -> int | None:
        railway = self.railway
        return (
            railway.sections[place[0], place[1]].capacity
            if place[1:]
            else railway.stations[place[0]].capacity
        )


def _trains(rows: Rows) -> Counter[str]:
    trains = Counter[str]()
    for row in rows:
        trains[row["service"]] += int(row["trains"])
    return +trains
