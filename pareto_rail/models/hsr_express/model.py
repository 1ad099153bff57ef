"""Plans of express boxes as rows: how they are written, measured and shown."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar

from pareto_rail.front.measure import Measure
from pareto_rail.models.hsr_express import checker
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.plans import HsrExpressPlan
from pareto_rail.models.hsr_express.schema import HsrExpressCase, read_case
from pareto_rail.models.line import plan_views, workings
from pareto_rail.models.line.freight import MixedModel
from pareto_rail.models.line.types import Demand, Working
from pareto_rail.models.plan_views import PlanView, Plot, Series
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.timetable import Call, Train
from pareto_rail.railway.violation import Violation
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.validator import Validator

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

_COST = Measure("cost", "", "lower", "Total cost")


def read(document: Document) -> HsrExpressModel:
    """The model of a scenario. Raises `InputError` with every mistake found."""
    case, validator = read_case(document), Validator(document)
    names = [call.train for call in case.given.base]
    for conflict in checker.planned_conflicts(case):
        hint = "Correct the times, or lower the headway."
        validator.add(("base", names.index(conflict.trains[-1])), f"The timetable breaks {conflict}.", hint)
    validator.finish()
    return HsrExpressModel(case)


class HsrExpressModel(MixedModel):
    """Express boxes on high-speed passenger trains."""

    case: HsrExpressCase
    single_objective: ClassVar[Measure] = _COST
    objectives = (
        Measure("freight_cost", "", "lower", "Freight cost"),
        Measure("retiming", "min", "lower", "Retiming"),
    )
    indicators = (
        Measure("boxes", "boxes", "higher", "Boxes carried"),
        Measure("left_behind", "boxes", "lower", "Boxes left behind"),
        Measure("added_cars", "cars", "lower", "Cars added"),
        Measure("dwell", "min", "lower", "Dwell in all"),
        Measure("retimed_trains", "trains", "lower", "Trains retimed"),
        Measure("largest_change", "min", "lower", "Largest change of a time"),
        Measure("overtakings", "", "lower", "Overtakings"),
        _COST,
    )
    question = (
        "How many more boxes can passenger trains carry for each minute by which their timetable changes?"
    )
    settings: ClassVar[Mapping[str, str]] = {
        "shift": "Shift of a departure (min)",
        "spare_cars": "Spare cars",
        "car_capacity": "Boxes in a car",
        "handling": "Handling of a box (min)",
    }

    def __init__(self, case: HsrExpressCase) -> None:
        super().__init__(case.stations, case.orders)
        self.case, self.railway = case, case.railway
        self._numbers = {planned.train.id: number for number, planned in enumerate(case.planned)}

    @cached_property
    def _legs(self) -> Legs:
        return Legs(self.case)

    def size(self) -> dict[str, int]:
        case = self.case
        return {
            "stations": len(self._stations),
            "trains": len(case.planned),
            "orders": len(case.orders),
            "boxes": int(sum(order.volume for order in case.orders)),
        }

    def problem(self, single: bool = False) -> Problem[HsrExpressPlan]:
        from pareto_rail.models.hsr_express.problem import HsrExpressProblem

        return HsrExpressProblem(self._legs, single)

    def rows(self, plan: HsrExpressPlan) -> Rows:
        case, legs, (delays, added, boxes) = self.case, self._legs, plan
        loaded: dict[int, dict[Demand, float]] = defaultdict(dict)
        for ride, number in boxes:
            loaded[legs.rides[ride].train][case.orders[legs.rides[ride].order]] = number
        trains = []
        for number, (planned, own) in enumerate(zip(case.planned, legs.of_train, strict=True)):
            late = [0, *(delays[leg] * case.given.step for leg in own for _ in legs.all[leg].sections), 0]
            calls = tuple(
                Call(
                    station,
                    *(None if time is None else time + by for time, by in zip(times, shifts, strict=True)),
                )
                for (station, *times), shifts in zip(planned.train.calls, pairwise(late), strict=True)
            )
            train = Train(planned.train.id, "mixed" if loaded[number] else "passenger", calls)
            trains.append(Working(train, planned.cars + added[number], loaded[number], planned.first))
        return workings.to_rows(trains)

    def violations(self, rows: Rows) -> Iterable[Violation]:
        return checker.violations(self.case, self._workings(rows))

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        case, given, trains = self.case, self.case.given, self._workings(rows)
        boxes = int(sum(workings.carried(trains).values()))
        left = int(sum(order.volume for order in case.orders)) - boxes
        added = sum(w.cars for w in trains) - sum(w.cars for w in case.planned)
        dwell = sum((c.departure or 0) - (c.arrival or 0) for w in trains for c in w.train.calls[1:-1]) / 60
        freight_cost = given.costs.car * added + given.costs.unserved * left
        lateness = [self._lateness(working) for working in trains]
        weight = given.freight_weight
        return {
            "cost": round(weight * freight_cost + (1 - weight) * given.costs.dwell * dwell, 2),
            "freight_cost": round(freight_cost, 2),
            "retiming": sum(abs(b - a) for late in lateness for a, b in pairwise([0, *late])) / 60,
            "boxes": boxes,
            "left_behind": left,
            "added_cars": added,
            "dwell": dwell,
            "retimed_trains": sum(map(any, lateness)),
            "largest_change": max(abs(seconds) for late in lateness for seconds in late) / 60,
            "overtakings": _overtakings(trains),
        }

    @property
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]:
        return {"Loads": self._show_loads, "Left behind": self._show_left, "Changes": self._show_changes}

    def _show_loads(self, rows: Rows) -> PlanView:
        loaded = [working for working in self._workings(rows) if working.loaded]
        return plan_views.loads(plan_views.load_grid("Freight", loaded, self._stations, lambda w: w.on_board))

    def _show_changes(self, rows: Rows) -> PlanView:
        late = {w.train.id: own for w in self._workings(rows) if any(own := self._lateness(w))}
        series = [
            Series("First departure", list(late), [own[0] / 60 for own in late.values()]),
            Series("Dwell in all", list(late), [(own[-1] - own[0]) / 60 for own in late.values()]),
        ]
        plot = Plot("Trains retimed", "bars", "", "Change (min)", series)
        return PlanView("How each train differs from the passenger timetable. Later is up.", [plot])

    def _lateness(self, working: Working) -> list[int]:
        planned = self.case.planned[self._numbers[working.train.id]]
        return [working.leaves(section) - planned.leaves(section) for section in planned.sections]

    def _obstacle(self, working: Working, order: Demand) -> str | None:
        case, number, leaves = self.case, self._numbers[working.train.id], working.leaves(order.origin)
        if not order.ready <= leaves <= (leaves if order.latest is None else order.latest):
            return plan_views.NO_TRAIN
        added = working.cars - case.planned[number].cars
        for section in range(order.origin, order.destination):
            cars = case.free_cars[number][section - working.first] + added
            if working.on_board[section] >= cars * case.given.car_capacity:
                return plan_views.FULL
        for end in (order.origin, order.destination):
            if (working.handled(end) + 1) * case.given.handling > checker.handling_time(case, working, end):
                return plan_views.SLOW
        return None


def _overtakings(trains: Iterable[Working]) -> int:
    visits = defaultdict(list)
    for working in trains:
        for station, arrival, departure in working.train.calls[1:-1]:
            visits[station].append((arrival or 0, departure or 0))
    return sum(a < b and d < c for own in visits.values() for a, c in own if c > a for b, d in own)
