"""Plans of shared cars as rows: how they are written, measured and shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models.line import plan_views, workings
from pareto_rail.models.line.freight import MixedModel
from pareto_rail.models.line.rules import SLACK
from pareto_rail.models.line.types import Demand, Working, railway_of
from pareto_rail.models.plan_views import PlanView
from pareto_rail.models.protocol import Rows
from pareto_rail.models.shared_cars import checker
from pareto_rail.models.shared_cars.plans import SharedCarsPlan
from pareto_rail.models.shared_cars.schema import SharedCarsCase, read_case
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

_PROFIT = Measure("profit", "", "higher", "Freight profit")
_MEASURES = (
    _PROFIT,
    Measure("mean_wait", "min", "lower", "Mean passenger wait"),
    Measure("trains", "", "lower", "Trains"),
    Measure("room_left", "places", "higher", "Room left in the fullest train"),
    Measure("shipped", "units", "higher", "Freight shipped"),
    Measure("left_behind", "units", "lower", "Freight left behind"),
    Measure("revenue", "", "higher", "Revenue"),
    Measure("handling_cost", "", "lower", "Handling cost"),
    Measure("storage_cost", "", "lower", "Storage cost"),
    Measure("running_cost", "", "lower", "Running cost"),
    Measure("later_passengers", "passengers", "lower", "Passengers after the last train"),
)


def read(document: Document) -> SharedCarsModel:
    """The model of a scenario. Raises `InputError` with every mistake found."""
    return SharedCarsModel(document.name, read_case(document))


class SharedCarsModel(MixedModel):
    """Freight in some cars of metro trains."""

    case: SharedCarsCase
    single_objective: ClassVar[Measure] = _PROFIT
    question = (
        "What can freight earn in the cars of passenger trains, and at what cost in waiting and trains?"
    )
    settings: ClassVar[Mapping[str, str]] = {
        "headway.min": "Shortest headway (min)",
        "headway.max": "Longest headway (min)",
        "freight_cars": "Freight cars",
        "price": "Price for a unit and km",
    }

    def __init__(self, name: str, case: SharedCarsCase) -> None:
        super().__init__(case.line.stations, case.orders)
        self.case = case
        horizon = case.given.period[0], case.departure(case.slots) + case.line.leaving[-1]
        routes = dict.fromkeys(("passenger", "mixed"), case.line)
        self.railway = railway_of(name, self._stations, routes, case.given.headway.min, horizon)
        # With a fixed formation, room follows the headways much as waiting does, and is only an indicator.
        chosen = case.given.freight_cars[0] < case.given.freight_cars[1]
        wanted = (True, bool(case.passengers), True, chosen)
        self.objectives = tuple(measure for measure, want in zip(_MEASURES, wanted, strict=False) if want)
        self.indicators = tuple(measure for measure in _MEASURES if measure not in self.objectives)

    def size(self) -> dict[str, int]:
        case = self.case
        return {
            "stations": len(self._stations),
            "slots": case.slots,
            "orders": len(case.orders),
            "passenger_groups": len(case.passengers),
        }

    def problem(self, single: bool = False) -> Problem[SharedCarsPlan]:
        from pareto_rail.models.shared_cars.problem import SharedCarsProblem

        return SharedCarsProblem(self.case, [m.name for m in ([_PROFIT] if single else self.objectives)])

    def rows(self, plan: SharedCarsPlan) -> Rows:
        case, trains = self.case, []
        departures, loads = plan
        for number, (slot, cars) in enumerate(departures, 1):
            loaded = {case.orders[order]: amount for order, on, amount in loads if on == slot}
            train = case.line.train(f"T{number}", "mixed" if loaded else "passenger", case.departure(slot))
            trains.append(Working(train, cars, loaded))
        return workings.to_rows(trains)

    def violations(self, rows: Rows) -> Iterable[Violation]:
        return checker.violations(self.case, self._workings(rows))

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        case, given, trains = self.case, self.case.given, self._workings(rows)
        shipped, riders = workings.carried(trains), checker.riders(case, trains)
        stored = sum(
            amount * (working.leaves(order.origin) - case.line.dwells[order.origin] - order.ready)
            for working in trains
            for order, amount in working.loaded.items()
        ) + sum(
            (order.volume - shipped[order]) * max(0, checker.closing_time(case, order.origin) - order.ready)
            for order in case.orders
        )
        revenue = sum(given.price * case.distance(order) * amount for order, amount in shipped.items())
        costs = {
            "handling_cost": given.costs.handling * sum(shipped.values()),
            "storage_cost": given.costs.storage * stored / 60,
            "running_cost": sum(given.costs.train + given.costs.car * working.cars for working in trains),
        }
        room = (
            (given.cars - working.cars) * given.car_capacity - max(crowd)
            for working, crowd in zip(trains, riders.on_board, strict=True)
        )
        return {
            "profit": round(revenue - sum(costs.values()), 2),
            "mean_wait": round(riders.waited / 60 / (sum(g.volume for g in case.passengers) or 1), 4),
            "trains": len(trains),
            "room_left": round(min(room), 2),
            "shipped": sum(shipped.values()),
            "left_behind": abs(sum(order.volume - shipped[order] for order in case.orders)),
            "revenue": revenue,
            **costs,
            "later_passengers": riders.left,
        }

    @property
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]:
        return {"Loads": self._show_loads, "Left behind": self._show_left, "Headways": self._show_headways}

    def _show_loads(self, rows: Rows) -> PlanView:
        trains = self._workings(rows)
        crowds = dict(
            zip((w.train.id for w in trains), checker.riders(self.case, trains).on_board, strict=True)
        )
        return plan_views.loads(
            plan_views.load_grid("Freight", trains, self._stations, lambda working: working.on_board),
            plan_views.load_grid(
                "Passengers", trains, self._stations, lambda working: crowds[working.train.id]
            ),
        )

    def _show_headways(self, rows: Rows) -> PlanView:
        return plan_views.headways({"All trains": [working.leaves(0) for working in self._workings(rows)]})

    def _obstacle(self, working: Working, order: Demand) -> str | None:
        given, dwells, leaves = self.case.given, self.case.line.dwells, working.leaves(order.origin)
        if not order.ready + dwells[order.origin] <= leaves <= (order.latest or leaves):
            return plan_views.NO_TRAIN
        fullest = max(working.on_board[order.origin : order.destination]) + SLACK
        if fullest * given.unit_space > working.cars * given.car_capacity:
            return plan_views.FULL
        ends = order.origin, order.destination
        slow = any((working.handled(end) + SLACK) * given.handling > dwells[end] for end in ends)
        return plan_views.SLOW if slow else None
