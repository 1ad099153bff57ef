"""The timetable model over a horizon: its search problem, and its plans as rows."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, cast

from pareto_rail.models import measures
from pareto_rail.models.protocol import Rows
from pareto_rail.models.timetable import known_rules
from pareto_rail.models.timetable.limits import refuse_unworkable
from pareto_rail.models.timetable.naming import name_trains
from pareto_rail.models.timetable.network.paths import Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.models.timetable.support import refuse_unknown_rules
from pareto_rail.railway import timetable
from pareto_rail.railway.network import Railway
from pareto_rail.scenario.document import Document

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem
    from pareto_rail.models.timetable.retiming.decoder import ShiftedPlan


def horizon_model(document: Document, railway: Railway) -> TimetableModel:
    """Raises `InputError` for a scenario that cannot be solved."""
    refuse_unknown_rules(document, railway, known_rules.TIME_INDEXED)
    refuse_unworkable(document, railway)
    return TimetableModel(railway)


class TimetableModel(TimetablePlans):
    """Trains that all run within one span of time."""

    @cached_property
    def _network(self) -> TimeSpaceNetwork:
        return TimeSpaceNetwork.of(self.railway)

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

    def problem(self, single: bool = False) -> Problem[Paths] | Problem[ShiftedPlan]:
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

    def rows(self, plan: Paths | ShiftedPlan) -> Rows:
        railway = self.railway
        paths, moves = cast("ShiftedPlan", plan) if railway.shift else (cast(Paths, plan), ())
        trains = [railway.base[number].shifted(steps * railway.step) for number, steps in moves]
        extras = self.plan_columns[len(timetable.COLUMNS) :]
        return timetable.to_rows(trains + name_trains(self._network, paths), extras)
