"""Plans of short turns as rows: how they are written, measured and shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import count, pairwise
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.errors import InfeasibleError
from pareto_rail.front.measure import Measure
from pareto_rail.models.line import plan_views
from pareto_rail.models.line.model import LineModel, read_trains
from pareto_rail.models.line.types import railway_of
from pareto_rail.models.plan_views import PlanView, Plot, Series
from pareto_rail.models.protocol import Rows
from pareto_rail.models.short_turn import checker
from pareto_rail.models.short_turn.checker import arrives, by_route, leaves
from pareto_rail.models.short_turn.plans import ShortTurnPlan, from_depot
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    ROUTES,
    SHORT_OF,
    WAY_BACK,
    ShortTurnCase,
    read_case,
)
from pareto_rail.railway import timetable
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

_UNEVENNESS = Measure("unevenness", "s²", "lower", "Unevenness")


def read(document: Document) -> ShortTurnModel:
    """The model of a scenario. Raises `InputError` with every mistake found."""
    return ShortTurnModel(document.name, read_case(document))


class ShortTurnModel(LineModel):
    """Full-length and short-turn metro services."""

    case: ShortTurnCase
    plan_columns: ClassVar[tuple[str, ...]] = (*timetable.COLUMNS, "unit")
    single_objective: ClassVar[Measure] = _UNEVENNESS
    objectives = (
        _UNEVENNESS,
        Measure("trainsets", "", "lower", "Trainsets"),
        Measure("outer_trains", "", "higher", "Outer trains"),
    )
    indicators = (
        Measure("largest_deviation", "s", "lower", "Largest deviation of a headway"),
        Measure("outer_wait", "min", "lower", "Mean wait on the outer sections"),
        Measure("shared_wait", "min", "lower", "Mean wait on the shared section"),
        Measure("train_hours", "h", "lower", "Running hours"),
    )
    question = (
        "How even can the headways be, with how many trainsets and how many trains to the ends of the line?"
    )
    settings: ClassVar[Mapping[str, str]] = {
        "trains": "Trains",
        "full_trains": "Full-length trains",
        "headway": "Shortest headway (min)",
        "max_deviation": "Largest deviation (min)",
    }

    def __init__(self, name: str, case: ShortTurnCase) -> None:
        self.case, (start, end), longest = case, case.given.period, case.routes[0]
        routes = {route.name: route.line for route in case.routes}
        horizon = start, end + longest.journey
        self.railway = railway_of(name, longest.line.stations, routes, case.given.headway, horizon)

    def size(self) -> dict[str, int]:
        given = self.case.given
        ratios = len({given.full_trains, *given.other_full_trains})
        return {"stations": len(given.stations), "trains": 2 * given.trains, "ratios": ratios}

    def problem(self, single: bool = False) -> Problem[ShortTurnPlan]:
        from pareto_rail.models.short_turn.problem import ShortTurnProblem

        given, (start, end) = self.case.given, self.case.given.period
        # A solver takes very long to see what counting shows at once.
        most = (end - start - 1 + min(route.lead for route in self.case.routes[:2])) // given.headway + 1
        if given.trains > most:
            problem = (
                f"There is no feasible plan. At this headway the shared section takes at most {most} trains"
            )
            raise InfeasibleError(f"{problem}, not {given.trains}. Run fewer, or lower the headway.")
        return ShortTurnProblem(self.case, single)

    def rows(self, plan: ShortTurnPlan) -> Rows:
        case, numbers, rows = self.case, count(1), []
        fresh = [from_depot(case, plan, WAY_BACK[route]) for route in ROUTES]
        units: dict[tuple[int, int], str] = {}
        for time, route, n in sorted((t, r, n) for r, own in enumerate(plan) for n, t in enumerate(own)):
            way = case.routes[route]
            units[route, n] = unit = units.get((WAY_BACK[route], n - fresh[route])) or f"U{next(numbers)}"
            name = "".join(word[0] for word in way.name.upper().split()) + str(n + 1)
            train = way.line.train(name, way.name, case.given.period[0] + time)
            rows += [row | {"unit": unit} for row in timetable.to_rows([train])]
        return rows

    def violations(self, rows: Rows) -> Iterable[Violation]:
        return checker.violations(self.case, read_trains(rows), _units(rows))

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        case, trains = self.case, read_trains(rows)
        times = [list(map(leaves, own)) for own in by_route(case, trains)]
        deviations = [b - a - checker.even_headway(case, len(own)) for own in times for a, b in pairwise(own)]
        return {
            "unevenness": sum(deviation**2 for deviation in deviations),
            "trainsets": len(set(_units(rows).values())),
            "outer_trains": len(times[FULL_DOWN]),
            "largest_deviation": max(map(abs, deviations), default=0),
            "outer_wait": _mean_wait(times[:2]),
            "shared_wait": _mean_wait(self._shared(times)),
            "train_hours": sum(arrives(train) - leaves(train) for train in trains) / 3600,
        }

    @property
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]:
        return {"Headways": self._show_headways, "Circulation": self._show_units}

    def _show_headways(self, rows: Rows) -> PlanView:
        times = [list(map(leaves, own)) for own in by_route(self.case, read_trains(rows))]
        names = [*(route.name for route in self.case.routes), "Shared section, down", "Shared section, up"]
        return plan_views.headways(dict(zip(names, [*times, *self._shared(times)], strict=True)))

    def _show_units(self, rows: Rows) -> PlanView:
        units, series = _units(rows), []
        for route, own in zip(self.case.routes, by_route(self.case, read_trains(rows)), strict=True):
            x = [time for train in own for time in (leaves(train), arrives(train), None)]
            y = [unit for train in own for unit in (units[train.id], units[train.id], None)]
            series.append(Series(route.name, x, y))
        plot = Plot("Unit circulation", "spans", "Time of day", "", series)
        return PlanView("Each row is a trainset, and each bar a train that it works.", [plot])

    def _shared(self, times: list[list[int]]) -> list[list[int]]:
        """When trains of both services enter the shared section, by direction."""
        return [sorted([t + self.case.routes[r].lead for t in times[r]] + times[SHORT_OF[r]]) for r in (0, 1)]


def _units(rows: Rows) -> dict[str, str]:
    return {row["train"]: row["unit"] for row in rows}


def _mean_wait(departures: Iterable[list[int]]) -> float | None:
    """Of passengers who come at random between the first train and the last."""
    gaps = [later - earlier for times in departures for earlier, later in pairwise(times)]
    return sum(gap**2 for gap in gaps) / sum(gaps) / 120 if gaps else None
