"""Plans of dedicated trains as rows: how they are written, measured and shown."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.errors import InfeasibleError
from pareto_rail.front.measure import Measure
from pareto_rail.models.dedicated_trains import checker
from pareto_rail.models.dedicated_trains.plans import DedicatedTrainsPlan
from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase, read_case
from pareto_rail.models.line import plan_views, workings
from pareto_rail.models.line.model import LineModel
from pareto_rail.models.line.types import Demand, Working, railway_of
from pareto_rail.models.plan_views import Listing, PlanView, Plot, Series
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

_COST = Measure("cost", "", "lower", "Total cost")


def read(document: Document) -> DedicatedTrainsModel:
    """The model of a scenario. Raises `InputError` with every mistake found."""
    return DedicatedTrainsModel(document.name, read_case(document))


class DedicatedTrainsModel(LineModel):
    """Freight trains between metro trains."""

    case: DedicatedTrainsCase
    plan_columns: ClassVar[tuple[str, ...]] = workings.COLUMNS
    single_objective: ClassVar[Measure] = _COST
    objectives = (
        Measure("freight_cost", "", "lower", "Freight cost"),
        Measure("mean_wait", "min", "lower", "Mean passenger wait"),
    )
    indicators = (
        _COST,
        Measure("freight_trains", "", "lower", "Freight trains"),
        Measure("freight_cars", "cars", "lower", "Freight cars"),
        Measure("freight_stops", "stops", "lower", "Stops with loading or unloading"),
        Measure("freight_wait", "min", "lower", "Mean freight wait"),
        Measure("longest_wait", "min", "lower", "Longest passenger wait"),
        Measure("passed_by", "passengers", "lower", "Passengers left by a full train"),
        Measure("room_left", "places", "higher", "Room left in the fullest train"),
    )
    question = "Which trains should carry freight, and what does cheaper freight cost passengers in waiting?"
    settings: ClassVar[Mapping[str, str]] = {
        "trains": "Trains",
        "headway.min": "Shortest headway (min)",
        "headway.max": "Longest headway (min)",
        "max_wait.passengers": "Longest passenger wait (min)",
    }

    def __init__(self, name: str, case: DedicatedTrainsCase) -> None:
        self.case, self._stations = case, case.line.stations
        self._demand = {
            "passenger": {group.id: group for group in case.passengers},
            "freight": {order.id: order for order in case.orders},
        }
        horizon = case.departure(0), case.departure(case.slots) + case.line.leaving[-1]
        routes = dict.fromkeys(self._demand, case.line)
        self.railway = railway_of(name, self._stations, routes, case.given.headway.min, horizon)

    def size(self) -> dict[str, int]:
        case = self.case
        return {
            "stations": len(self._stations),
            "slots": case.slots,
            "trains": case.given.trains,
            "orders": len(case.orders),
            "passenger_groups": len(case.passengers),
        }

    def problem(self, single: bool = False) -> Problem[DedicatedTrainsPlan]:
        from pareto_rail.models.dedicated_trains.problem import DedicatedTrainsProblem

        if stranded := [f"'{demand.id}' of the {key}" for key, _, demand in self.case.stranded()]:
            named = ", ".join(stranded[:10])
            if len(stranded) > 10:
                named += f" and {len(stranded) - 10} more"
            problem = f"There is no feasible plan. No train of the period can take {named}."
            raise InfeasibleError(f"{problem} Lengthen the period or the window, or remove the row.")
        return DedicatedTrainsProblem(self.case, single)

    def rows(self, plan: DedicatedTrainsPlan) -> Rows:
        case, trains = self.case, []
        departures, passengers, freight = plan
        loaded: dict[int, dict[Demand, float]] = defaultdict(dict)
        for demands, loads in zip((case.passengers, case.orders), (passengers, freight), strict=True):
            for demand, slot, amount in loads:
                loaded[slot][demands[demand]] = amount
        for number, (slot, cars) in enumerate(departures, 1):
            train = case.line.train(f"T{number}", "freight" if cars else "passenger", case.departure(slot))
            trains.append(Working(train, cars, loaded[slot]))
        return workings.to_rows(trains)

    def violations(self, rows: Rows) -> Iterable[Violation]:
        return checker.violations(self.case, self._workings(rows))

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        case, costs, (passenger, freight) = self.case, self.case.given.costs, self._by_kind(rows)
        waits = _waits(passenger)
        waited, stored = (sum(wait * amount for wait, amount in own) for own in (waits, _waits(freight)))
        freight_cost = (
            sum(costs.train + costs.car * working.cars for working in freight) + costs.storage * stored
        )
        passed_by = sum(
            amount
            for ahead, working in pairwise(passenger)
            for group, amount in working.loaded.items()
            if ahead.leaves(group.origin) >= group.ready
        )
        return {
            "cost": round(freight_cost + costs.waiting * waited, 2),
            "freight_cost": round(freight_cost, 2),
            "mean_wait": round(waited / (sum(group.volume for group in case.passengers) or 1), 4),
            "freight_trains": len(freight),
            "freight_cars": sum(working.cars for working in freight),
            "freight_stops": sum(
                len({s for d in w.loaded for s in (d.origin, d.destination)}) for w in freight
            ),
            "freight_wait": stored / (sum(order.volume for order in case.orders) or 1),
            "longest_wait": max((wait for wait, _ in waits), default=0),
            "passed_by": passed_by,
            "room_left": abs(
                case.given.train_capacity - max((max(w.on_board) for w in passenger), default=0)
            ),
        }

    def tables(self, rows: Rows) -> Mapping[str, Listing]:
        return {"consignments.csv": plan_views.consignments(self._by_kind(rows)[1], self._stations)}

    @property
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]:
        return {"Loads": self._show_loads, "Waiting": self._show_waiting, "Headways": self._show_headways}

    def _show_loads(self, rows: Rows) -> PlanView:
        passenger, freight = self._by_kind(rows)
        return plan_views.loads(
            plan_views.load_grid("Freight", freight, self._stations, lambda working: working.on_board),
            plan_views.load_grid("Passengers", passenger, self._stations, lambda working: working.on_board),
        )

    def _show_waiting(self, rows: Rows) -> PlanView:
        plots = []
        for name, trains in zip(("Passengers", "Freight"), self._by_kind(rows), strict=True):
            changes: dict[int, float] = defaultdict(float)
            for working in trains:
                for demand, amount in working.loaded.items():
                    changes[demand.ready] += amount
                    changes[working.leaves(demand.origin)] -= amount
            times = sorted(changes)
            waiting = [round(total, 2) for total in accumulate(changes[time] for time in times)]
            plots.append(Plot(name, "steps", "Time of day", "Waiting", [Series(name, times, waiting)]))
        return PlanView("Everything is carried. This is how much waits at the stations meanwhile.", plots)

    def _show_headways(self, rows: Rows) -> PlanView:
        passenger, freight = ([working.leaves(0) for working in kind] for kind in self._by_kind(rows))
        return plan_views.headways({"Passenger trains": passenger, "Freight trains": freight})

    def _workings(self, rows: Rows) -> list[Working]:
        return workings.from_rows(rows, self._stations, lambda service: self._demand.get(service, {}))

    def _by_kind(self, rows: Rows) -> list[list[Working]]:
        trains = self._workings(rows)
        return [[working for working in trains if working.train.service == kind] for kind in self._demand]


def _waits(trains: Iterable[Working]) -> list[tuple[float, float]]:
    """Minutes, and how many wait so long."""
    return [((w.leaves(d.origin) - d.ready) / 60, amount) for w in trains for d, amount in w.loaded.items()]
