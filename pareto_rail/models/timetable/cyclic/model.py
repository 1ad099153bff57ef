"""The timetable model in a cycle: its search problem, and its plans as rows."""

from __future__ import annotations

from functools import cached_property

from pareto_rail.front.problem import Objective, Problem
from pareto_rail.models import counts, measures
from pareto_rail.models.protocol import Rows
from pareto_rail.models.timetable.cyclic.limits import refuse_too_large
from pareto_rail.models.timetable.cyclic.naming import name_trains
from pareto_rail.models.timetable.cyclic.network.numbers import greatest, possible_numbers
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp import formulation
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan, read_plan
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.models.timetable.support import refuse_unknown_rules
from pareto_rail.railway import timetable
from pareto_rail.railway.network import Railway
from pareto_rail.scenario.document import Document


def cyclic_model(document: Document, railway: Railway) -> CyclicModel:
    """Raises `InputError` for a scenario that cannot be solved as a cycle."""
    refuse_unknown_rules(document, railway, formulation.SUPPORT)
    refuse_too_large(document, railway)
    return CyclicModel(railway)


class CyclicModel(TimetablePlans):
    """Trains that repeat for ever with one period."""

    @cached_property
    def _network(self) -> PeriodicNetwork:
        return PeriodicNetwork.of(self.railway, (), counts_units=False)

    def size(self) -> dict[str, int]:
        railway = self.railway
        return {
            "stations": len(railway.stations),
            "sections": len(railway.sections),
            "services": len(railway.services),
            **({"existing trains": len(railway.base)} if railway.base else {}),
            "time steps": self._network.cycle,
            "candidate trains": sum(greatest(possible_numbers(self._network)).values()),
        }

    def problem(self, single: bool = False) -> Problem[CyclicPlan]:
        from pareto_rail.models.timetable.cyclic.problem import CyclicProblem

        sums = counts.objective_counts(self.railway, single)
        objectives = counts.objectives(sums, self.objectives)
        if counts_units := self.railway.minimises_fleet and not single:
            objectives += (Objective(measures.FLEET.name, -1, unit=measures.FLEET.unit),)
        return CyclicProblem(PeriodicNetwork.of(self.railway, sums, counts_units), objectives)

    def rows(self, plan: CyclicPlan) -> Rows:
        extras = self.plan_columns[len(timetable.COLUMNS) :]
        return timetable.to_rows(name_trains(self._network, read_plan(plan)), extras)
