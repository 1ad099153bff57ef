"""What is the same for the models in which passenger trains carry orders, and may leave some behind."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

from pareto_rail.models.line import plan_views, workings
from pareto_rail.models.line.model import LineModel
from pareto_rail.models.line.types import Demand, Working
from pareto_rail.models.plan_views import Listing, PlanView
from pareto_rail.models.protocol import Rows
from pareto_rail.railway.network import Station


class MixedModel(LineModel):
    """A model whose plans list the orders on each train, and can say why the others were left behind."""

    plan_columns: ClassVar[tuple[str, ...]] = workings.COLUMNS

    def __init__(self, stations: Sequence[Station], orders: Sequence[Demand]) -> None:
        self._stations, self._orders = stations, {order.id: order for order in orders}

    def tables(self, rows: Rows) -> Mapping[str, Listing]:
        trains = self._workings(rows)
        return {
            "consignments.csv": plan_views.consignments(trains, self._stations),
            "left_behind.csv": self._left(trains),
        }

    @abstractmethod
    def _obstacle(self, working: Working, order: Demand) -> str | None:
        """Why a train that stops at both ends of an order takes no more of it, if anything does."""

    def _workings(self, rows: Rows) -> list[Working]:
        return workings.from_rows(rows, self._stations, lambda service: self._orders)

    def _left(self, trains: list[Working]) -> Listing:
        return plan_views.left_behind(self._orders.values(), trains, self._stations, self._obstacle)

    def _show_left(self, rows: Rows) -> PlanView:
        return plan_views.leftovers(self._orders.values(), self._left(self._workings(rows)), self._stations)
