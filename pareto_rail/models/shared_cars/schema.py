"""The keys of a `shared-cars` scenario, and the case that they make."""

from dataclasses import dataclass

from pydantic import Field

from pareto_rail.models.line import schema as s
from pareto_rail.models.line.types import Demand, SlottedCase
from pareto_rail.scenario import values as v
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import Entry, Header
from pareto_rail.scenario.validator import Validator


class SharedCarsCosts(Entry):
    """What the operator earns and pays."""

    train: v.Amount = 0
    """For each train run."""
    car: v.Amount = 0
    """For each freight car run."""
    handling: v.Amount = 0
    """For each unit shipped."""
    storage: v.Amount = 0
    """For each minute that a unit waits, up to the end of the period if it is left behind."""


class Passengers(s.Journey):
    """Passengers who travel between two stations."""

    until: s.Clock | None = None
    """They arrive evenly from `ready` to this time. Without it they arrive together."""


class SharedCars(Header):
    """Freight cars in metro trains. Durations are minutes, or seconds written like 40s."""

    period: v.Span
    """Trains draw into the first station from one step after its start up to its end."""
    step: s.PositiveDuration = 60
    headway: s.HeadwayRange
    cars: v.PositiveCount
    """Cars in a train."""
    freight_cars: s.CountRange
    """How many of them carry freight: a number, or [fewest, most] to choose for each train."""
    car_capacity: v.PositiveAmount
    """Passengers in a car."""
    unit_space: v.PositiveAmount
    """How many passengers' places one unit of freight takes."""
    handling: s.Pace = 0
    """Time to load or unload one unit."""
    price: v.Amount
    """Revenue for each unit and kilometre."""
    costs: SharedCarsCosts = SharedCarsCosts()
    stations: list[s.Stop] = Field(min_length=2, max_length=s.MAX_STATIONS)
    orders: list[s.Order] = Field(min_length=1, max_length=s.MAX_DEMANDS)
    passengers: list[Passengers] = Field([], max_length=s.MAX_DEMANDS)


@dataclass(frozen=True)
class SharedCarsCase(SlottedCase):
    """A scenario that has been read, with its times in seconds."""

    given: SharedCars

    def departure(self, slot: int) -> int:
        return self.given.period[0] + slot * self.given.step + self.line.dwells[0]

    def distance(self, order: Demand) -> float:
        stations = self.line.stations
        return abs((stations[order.destination].km or 0) - (stations[order.origin].km or 0))


def read_case(document: Document) -> SharedCarsCase:
    validator = Validator(document)
    given = validator.read(SharedCars)
    line = s.read_line(given.stations, validator)
    orders = s.read_demand("orders", given.orders or (), line.stations, validator)
    passengers = s.read_demand("passengers", given.passengers, line.stations, validator, end="until")
    for row, station in enumerate(line.stations):
        if station.km is None:
            validator.add(("stations", row, "km"), "'km' is missing.", "Add it: freight pays by distance.")
    if given.cars and given.freight_cars and given.freight_cars[1] > given.cars:
        validator.add(("freight_cars",), f"A train has only {given.cars} cars.", "Give no more than `cars`.")
    validator.finish()

    slots, least, most = s.read_slots(given.period, given.step, given.headway, validator)
    if most > slots:
        validator.add(
            ("headway", "max"), "It is longer than the period.", "Lower it, or lengthen the period."
        )
    choices = slots * (len(orders) + most)
    s.limit_size(("orders",), choices, s.MAX_CHOICES, "choices of a departure", validator)
    validator.finish()
    return SharedCarsCase(line, orders, passengers, slots, least, most, given)
