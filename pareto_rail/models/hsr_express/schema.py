"""The keys of an `hsr-express` scenario, and the case that they make."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from pareto_rail.models.line import schema as s
from pareto_rail.models.line.types import Demand, Line, Working, railway_of
from pareto_rail.railway.network import Railway, Station
from pareto_rail.railway.timetable import Call, Train, clock
from pareto_rail.scenario import values as v
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import Entry, Header
from pareto_rail.scenario.validator import Validator

MAX_TRAINS = 500


def _money(value: object) -> float:
    if round(amount := v.number(value, 0), 2) != amount:
        v.refuse(f"{amount} has more than 2 decimals.", "Round it, or scale all the costs up.")
    return amount


Money = Annotated[float, v.checked(_money, {"type": "number", "minimum": 0})]


class HsrExpressCosts(Entry):
    """The prices of cars, of late trains and of boxes that stay behind."""

    car: Money
    """For each spare car added."""
    unserved: Money
    """For each box left behind."""
    dwell: Money
    """For each minute that a train stands on its way. Only `solve` uses it."""


class CallEntry(Entry):
    """One row of the planned timetable."""

    train: v.Name
    service: v.Name | None = None
    station: v.Name
    arrival: s.Clock | None = None
    departure: s.Clock | None = None
    cars: v.PositiveCount | None = None
    """The train's cars, on its first row."""
    passenger_cars: v.Count | None = None
    """Cars that passengers need from here on."""


class HsrExpress(Header):
    """Express boxes on passenger trains. Durations are minutes, or seconds written like 40s."""

    step: s.PositiveDuration = 60
    """Times change by whole steps."""
    headway: s.PositiveDuration
    retime: v.Flag = True
    """False keeps the timetable as it is."""
    shift: s.Duration
    """How far a train's first departure may move, earlier or later."""
    dwell: s.DurationRange
    """[shortest, longest] at each stop on the way. A planned dwell outside it may stay."""
    handling: s.Pace
    """Time to load or unload one box."""
    car_capacity: v.PositiveCount
    """Boxes in a car."""
    max_cars: v.PositiveCount
    """The longest train."""
    spare_cars: v.Count = 0
    """Cars that may be added, over all trains."""
    costs: HsrExpressCosts
    freight_weight: v.Share = 0.5
    """In `solve`, the weight of cars and unserved boxes. Dwell has the rest."""
    stations: list[s.Place] = Field(min_length=2, max_length=s.MAX_STATIONS)
    base: list[CallEntry] = Field(min_length=2, max_length=MAX_TRAINS * s.MAX_STATIONS)
    """The passenger timetable: a row for every station that a train passes. Equal times are a pass."""
    orders: list[s.Order] = Field(min_length=1, max_length=s.MAX_DEMANDS)


@dataclass(frozen=True)
class HsrExpressCase:
    """A scenario that has been read, with its times in seconds."""

    given: HsrExpress
    stations: tuple[Station, ...]
    railway: Railway
    planned: tuple[Working, ...]
    free_cars: tuple[tuple[int, ...], ...]
    """By train and section of its route: the cars that passengers do not need."""
    orders: tuple[Demand, ...]


def read_case(document: Document) -> HsrExpressCase:
    validator = Validator(document)
    given = validator.read(HsrExpress)
    stations = s.read_stations(given.stations, validator)
    orders = s.read_demand("orders", given.orders or (), stations, validator)
    for row, order in enumerate(given.orders or ()):
        if order.volume and order.volume % 1:
            validator.add(
                ("orders", row, "volume"), f"{order.volume:g} is no whole number of boxes.", "Round it."
            )
    if given.dwell and not given.dwell[0]:
        validator.add(("dwell",), "A stop must take some time.", "Give a shortest dwell above 0.")
    rows: dict[str, list[int]] = defaultdict(list)
    for row, call in enumerate(given.base or ()):
        rows[call.train].append(row)
        if validator.sound(("stations",)) and all(call.station != station.id for station in stations):
            validator.unknown(
                ("base", row, "station"), "station", call.station, [each.id for each in stations]
            )
    s.limit_size(("base",), len(rows), MAX_TRAINS, "trains", validator)
    validator.finish()

    trains = [_read_train(given, own, stations, validator) for own in rows.values()]
    validator.finish()
    planned, free_cars = zip(*filter(None, trains), strict=True)
    times = [
        time for working in planned for call in working.train.calls for time in call[1:] if time is not None
    ]
    horizon = max(0, min(times) - given.shift), max(times) + given.shift + given.dwell[1]
    runs = [passage for working in planned for passage in working.train.passages()]
    quickest = [
        min((p.exit - p.entry for p in runs if p.link[0] == at.id), default=60) for at in stations[:-1]
    ]
    routes = dict.fromkeys(("passenger", "mixed"), Line(stations, tuple(quickest), (0,) * len(stations)))
    railway = railway_of(document.name, stations, routes, given.headway, horizon)
    return HsrExpressCase(given, stations, railway, planned, free_cars, orders)


def _read_train(
    given: HsrExpress, rows: list[int], stations: Sequence[Station], validator: Validator
) -> tuple[Working, tuple[int, ...]] | None:
    entries, ids = [given.base[row] for row in rows], [station.id for station in stations]
    name, cars, first = entries[0].train, entries[0].cars, ids.index(entries[0].station)

    def fault(place: int, problem: str, hint: str) -> Any:
        validator.add(("base", rows[place]), f"Train {name}: {problem}", hint)

    if len(rows) < 2:
        return fault(0, "It has only one row.", "Add its next station, or remove it.")
    if cars is None or entries[0].passenger_cars is None:
        return fault(0, "Its formation is missing.", "Give `cars` and `passenger_cars` on its first row.")
    if cars > given.max_cars:
        return fault(0, f"It has {cars} cars, and `max_cars` is {given.max_cars}.", "Change one of them.")
    calls, free = [], [cars]
    for place, entry in enumerate(entries):
        if ids[first + place : first + place + 1] != [entry.station]:
            hint = "List every station that it passes, in the line's order."
            return fault(place, f"{entry.station} does not follow {entries[place - 1].station}.", hint)
        if entry.cars not in (None, cars) or (entry.passenger_cars or 0) > cars:
            return fault(place, f"It has {cars} cars all the way.", "Correct `cars` or `passenger_cars`.")
        if not (times := [time for time in (entry.arrival, entry.departure) if time is not None]):
            return fault(place, f"It has no time at {entry.station}.", "Give the time at which it passes.")
        calls.append(
            Call(entry.station, times[0] if place else None, times[-1] if rows[place + 1 :] else None)
        )
        free.append(free[-1] if entry.passenger_cars is None else cars - entry.passenger_cars)
    events = [(place, time) for place, call in enumerate(calls) for time in call[1:] if time is not None]
    for (here, earlier), (place, later) in pairwise(events):
        if later < earlier + (place > here):
            hint = "Correct it. After midnight, let hours pass 24."
            return fault(place, f"{clock(later)} does not come after {clock(earlier)}.", hint)
    return Working(Train(name, "passenger", tuple(calls)), cars, first=first), tuple(free[1:-1])
