"""The flow model's plans as rows: how they are written, checked and measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models import measures
from pareto_rail.models.flow import checker
from pareto_rail.models.flow.plans import FlowPlan
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.counting import totals
from pareto_rail.railway.indicators import coverage
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.railway.reading import read_railway

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem


def read(document: Document) -> FlowModel:
    """The model of a scenario. Raises `InputError` with every mistake found."""
    return FlowModel(read_railway(document, timed=False))


@dataclass
class FlowModel:
    """Numbers of trains without times, under the capacities of sections and stations."""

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

    def problem(self, single: bool = False) -> Problem[FlowPlan]:
        from pareto_rail.models import counts
        from pareto_rail.models.flow.problem import FlowProblem

        counted = counts.objective_counts(self.railway, single)
        objectives = counts.objectives(counted, self.objectives)
        return FlowProblem(self.railway, counted, counts.demand_counts(self.railway), objectives)

    def rows(self, plan: FlowPlan) -> Rows:
        return [
            {"service": s, "trains": str(n)} for s, n in zip(self.railway.services, plan, strict=True) if n
        ]

    def check(self, rows: Rows) -> list[Violation]:
        return list(checker.violations(self.railway, rows))

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        trains = checker.trains_of(rows)
        return {
            **coverage(self.railway, trains),
            **measures.bottleneck(self.loads(rows)),
            **totals(self.railway, [(name, None, number) for name, number in trains.items()]),
        }

    def loads(self, rows: Rows) -> list[Load]:
        uses = checker.users(self.railway, checker.trains_of(rows))
        limited = [(name,) for name, station in self.railway.stations.items() if station.capacity is not None]
        loads = [
            Load(
                place,
                dict(uses[place]),
                uses[place].total() / capacity if (capacity := checker.capacity(self.railway, place)) else 0,
            )
            for place in [*self.railway.sections, *limited]
        ]
        return sorted(loads, key=lambda load: -load.utilisation)
