"""The part of the model protocol that is the same for every model of one line."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import ClassVar

from pareto_rail.models.plan_views import Listing, PlanView
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train, from_rows
from pareto_rail.railway.utilisation import Load, section_loads
from pareto_rail.railway.violation import Violation


class BrokenPlan(Exception):
    """Rows that are no plan at all, so that no further rule can be checked."""

    def __init__(self, rule: str, detail: str, *trains: str) -> None:
        self.violation = Violation(rule, detail, trains)


class LineModel(ABC):
    """A model's `case` is its scenario as it has been read, and `railway` is the line for diagrams."""

    plan_file: ClassVar[str] = "timetables.csv"
    railway: Railway
    case: object

    @property
    def meaning(self) -> object:
        return self.case

    @abstractmethod
    def violations(self, rows: Rows) -> Iterable[Violation]:
        """May raise `BrokenPlan`."""

    @property
    @abstractmethod
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]: ...

    def check(self, rows: Rows) -> list[Violation]:
        try:
            return list(self.violations(rows))
        except BrokenPlan as broken:
            return [broken.violation]

    def tables(self, rows: Rows) -> Mapping[str, Listing]:
        return {}

    def trains(self, rows: Rows) -> tuple[list[Train], list[Train]]:
        return [], from_rows(rows)

    def loads(self, rows: Rows) -> list[Load]:
        return section_loads(self.railway, from_rows(rows))


def read_trains(rows: Rows) -> list[Train]:
    """The trains in a plan's rows. Raises `BrokenPlan`."""
    try:
        trains = from_rows(rows)
    except ValueError as error:
        raise BrokenPlan("format", str(error)) from None
    seen = set()
    for train in trains:
        if train.id in seen:
            raise BrokenPlan("identity", "two trains have this id", train.id)
        seen.add(train.id)
        blanks = [(call.arrival is None, call.departure is None) for call in train.calls]
        if blanks[:1] != [(True, False)] or blanks[-1:] != [(False, True)] or any(map(any, blanks[1:-1])):
            detail = "only the origin has no arrival, and only the terminus no departure"
            raise BrokenPlan("route", detail, train.id)
    return trains
