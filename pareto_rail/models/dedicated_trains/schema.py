"""The keys of a `dedicated-trains` scenario, and the case that they make."""

from dataclasses import dataclass

from pydantic import Field

from pareto_rail.models.line import schema as s
from pareto_rail.models.line.types import Demand, SlottedCase
from pareto_rail.scenario import values as v
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import Entry, Header
from pareto_rail.scenario.validator import Validator

MAX_STATES = 200_000_000
"""Slots squared times trains: at worst, what the search over sequences of trains must hold."""


class DedicatedTrainsStop(s.Stop):
    """A station of the line."""

    freight: v.Flag = True
    """Whether freight may be loaded and unloaded here."""


class DedicatedTrainsCosts(Entry):
    """What the operator pays."""

    train: v.Amount = 0
    """For each freight train."""
    car: v.Amount = 0
    """For each car of a freight train."""
    storage: v.Amount = 0
    """For each minute that a unit of freight waits."""
    waiting: v.Amount = 0
    """For each minute that a passenger waits. Only `solve` uses it: a sweep shows the whole trade-off."""


class Waits(Entry):
    """The longest wait at the first station, for rows without a `latest` of their own."""

    orders: s.Duration
    passengers: s.Duration


class DedicatedTrains(Header):
    """Freight trains between metro trains. Durations are minutes, or seconds written like 40s."""

    period: v.Span
    """Trains leave the first station from one step after its start up to its end."""
    step: s.PositiveDuration = 60
    headway: s.HeadwayRange
    trains: v.PositiveCount
    """Passenger and freight trains together."""
    train_capacity: v.PositiveAmount
    """Passengers in a passenger train."""
    freight_cars: s.CountRange
    """Cars in a freight train: a number, or [fewest, most] to choose for each train."""
    car_capacity: v.PositiveAmount
    """Units of freight in a car."""
    max_wait: Waits
    costs: DedicatedTrainsCosts = DedicatedTrainsCosts()
    stations: list[DedicatedTrainsStop] = Field(min_length=2, max_length=s.MAX_STATIONS)
    orders: list[s.Order] = Field(min_length=1, max_length=s.MAX_DEMANDS)
    passengers: list[s.Order] = Field(min_length=1, max_length=s.MAX_DEMANDS)


@dataclass(frozen=True)
class DedicatedTrainsCase(SlottedCase):
    """Every order and every group of passengers has its `latest`."""

    given: DedicatedTrains

    def departure(self, slot: int) -> int:
        return self.given.period[0] + slot * self.given.step

    def window(self, demand: Demand) -> range:
        """The slots whose trains could take it."""
        zero, step = self.departure(0) + self.line.leaving[demand.origin], self.given.step
        first, last = -((zero - demand.ready) // step), ((demand.latest or 0) - zero) // step
        return range(max(first, 1), min(last, self.slots) + 1)

    def stranded(self) -> list[tuple[str, int, Demand]]:
        """Demand that no slot can take, with its table and row."""
        tables = {"orders": self.orders, "passengers": self.passengers}
        rows = ((key, row, demand) for key, table in tables.items() for row, demand in enumerate(table))
        return [(key, row, demand) for key, row, demand in rows if demand.volume and not self.window(demand)]


def read_case(document: Document) -> DedicatedTrainsCase:
    validator = Validator(document)
    given = validator.read(DedicatedTrains)
    line = s.read_line(given.stations, validator)
    orders = s.read_demand("orders", given.orders or (), line.stations, validator)
    passengers = s.read_demand("passengers", given.passengers or (), line.stations, validator)
    if given.freight_cars and not given.freight_cars[0]:
        validator.add(("freight_cars",), "A freight train needs a car.", "Give 1 or more.")
    validator.finish()

    for row, order in enumerate(orders):
        for column, place in (("from", order.origin), ("to", order.destination)):
            if not (stop := given.stations[place]).freight:
                hint = "Choose another station, or remove its `freight: false`."
                validator.add(("orders", row, column), f"Station {stop.id} handles no freight.", hint)
    slots, least, most = s.read_slots(given.period, given.step, given.headway, validator)
    s.limit_size(("trains",), slots**2 * given.trains, MAX_STATES, "slots squared times trains", validator)
    s.limit_size(("orders",), slots * len(orders), s.MAX_CHOICES, "choices of a departure", validator)
    s.limit_size(
        ("passengers",), slots * len(passengers), 10 * s.MAX_CHOICES, "choices of a departure", validator
    )
    validator.finish()

    orders, passengers = (
        _limited(orders, given.max_wait.orders),
        _limited(passengers, given.max_wait.passengers),
    )
    case = DedicatedTrainsCase(line, orders, passengers, slots, least, min(most, slots), given)
    for key, row, _ in case.stranded()[:20]:
        validator.warn((key, row), "No train of the period can leave in its window.", "So there is no plan.")
    return case


def _limited(demands: tuple[Demand, ...], wait: int) -> tuple[Demand, ...]:
    return tuple(d._replace(latest=d.ready + wait) if d.latest is None else d for d in demands)
