"""The keys that the models of one line share, and their reading."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, TypeVar

from pydantic import Field

from pareto_rail.models.line.types import Demand, Line
from pareto_rail.railway.network import Station
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario import values as v
from pareto_rail.scenario.entry import Entry
from pareto_rail.scenario.times import read_time
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

MAX_STATIONS = 100
MAX_DEMANDS = 20_000
MAX_SLOTS = 1_500
MAX_CHOICES = 2_000_000
"""Pairs of a demand and a departure that could take it."""


_Number = TypeVar("_Number", bound=float)


def _duration(value: object, above: bool = False, whole: bool = True) -> float:
    """Seconds, from minutes or from text like `40s`. Clock times are whole seconds, so most durations are."""
    in_seconds = isinstance(value, str) and re.fullmatch(r"(.*\d)\s*s", value.strip())
    seconds = v.number(in_seconds[1], 0, 86400, above) if in_seconds else 60 * v.number(value, 0, 1440, above)
    if whole and above and round(seconds) == 0:
        v.refuse(f"{v.shown(value)} is less than a second.", "Give 1s or more.")
    return round(seconds) if whole else round(seconds, 6)


def _clock(value: object) -> int:
    with suppress(ValueError):
        if isinstance(value, str) and (seconds := read_time(value.strip())) is not None:
            value = clock(seconds)
    return v.moment(value)


def _range(value: object, read: Callable[[object], _Number]) -> tuple[_Number, _Number]:
    if isinstance(value, list) and len(value) != 2:
        v.refuse(f"Expected one value or two, not {v.shown(value)}.", "Write it like 2 or [1, 3].")
    least, most = map(read, value if isinstance(value, list) else (value, value))
    if most < least:
        v.refuse("The range ends before it starts.", "Swap the two.")
    return least, most


_TIME = {"type": ["number", "string"], "description": "Minutes, or seconds written like 40s."}
Duration = Annotated[int, v.checked(_duration, _TIME)]
PositiveDuration = Annotated[int, v.checked(_duration, _TIME, above=True)]
Pace = Annotated[float, v.checked(_duration, _TIME, whole=False)]
Clock = Annotated[int, v.checked(_clock, {"type": "string"})]
CountRange = Annotated[tuple[int, int], v.checked(_range, {"type": ["integer", "array"]}, read=v.whole)]
DurationRange = Annotated[
    tuple[int, int], v.checked(_range, {"type": ["number", "string", "array"]}, read=_duration)
]


class Place(Entry):
    """A station, with its name and position."""

    id: v.Name
    name: v.Name | None = None
    km: v.Number | None = None


class Stop(Place):
    """A station, with the times that trains take there and to the next."""

    dwell: PositiveDuration
    """How long every train stands here."""
    run: PositiveDuration | None = None
    """Running time to the next station. The last station has none."""


class HeadwayRange(Entry):
    """How close together, and how far apart, trains may leave."""

    min: PositiveDuration
    max: PositiveDuration


class Journey(Entry):
    """One row of demand between two stations."""

    origin: v.Name = Field(alias="from")
    destination: v.Name = Field(alias="to")
    ready: Clock
    """When it reaches its first station."""
    volume: v.Amount


class Order(Journey):
    """Freight that is to be carried."""

    id: v.Name | None = None
    """By default its place in the list, counted from 1."""
    latest: Clock | None = None
    """The last time at which it may leave its first station."""


def read_stations(given: Sequence[Place] | None, validator: Validator) -> tuple[Station, ...]:
    seen = set()
    for row, place in enumerate(given or ()):
        if place.id in seen:
            validator.add(("stations", row, "id"), f"'{place.id}' is listed twice.", "Give each its own id.")
        seen.add(place.id)
    return tuple(Station(place.id, place.name or place.id, place.km) for place in given or ())


def read_line(given: Sequence[Stop] | None, validator: Validator) -> Line:
    stops = given or ()
    for row, stop in enumerate(stops[:-1]):
        if stop.run is None:
            validator.add(("stations", row, "run"), "'run' is missing.", "Give the time to the next station.")
    if stops and stops[-1].run is not None:
        hint = "Remove it: `run` is the time to the next station, not from the one before."
        validator.add(("stations", len(stops) - 1, "run"), "The last station has a running time.", hint)
    runs = tuple(stop.run or 0 for stop in stops[:-1])
    return Line(read_stations(stops, validator), runs, tuple(stop.dwell for stop in stops))


def read_demand(
    key: str, given: Sequence[Journey], stations: Sequence[Station], validator: Validator, end: str = "latest"
) -> tuple[Demand, ...]:
    """One for each row, once the review has passed. `end` is the column that closes a row's window."""
    if not stations or not validator.sound(("stations",)):
        return ()
    places = {station.name: i for i, station in enumerate(stations)}
    places |= {station.id: i for i, station in enumerate(stations)}
    demands, names = [], set()
    for row, entry in enumerate(given):
        name, latest = getattr(entry, "id", None) or str(row + 1), getattr(entry, end)
        if name in names or ";" in name:
            problem = f"The id '{name}' {'is used twice' if name in names else 'holds a semicolon'}."
            validator.add((key, row, "id"), problem, "Give each row a plain id of its own.")
        names.add(name)
        if None not in (latest, entry.ready) and latest < entry.ready:
            problem = f"Its window ends at {clock(latest)}, before it starts at {clock(entry.ready)}."
            validator.add((key, row, end), problem, "Swap the two. After midnight, let hours pass 24.")
        for column, station in (("from", entry.origin), ("to", entry.destination)):
            if station not in places:
                validator.unknown((key, row, column), "station", station, [each.id for each in stations])
        if entry.origin in places and entry.destination in places:
            origin, destination = places[entry.origin], places[entry.destination]
            if destination <= origin:
                problem = f"{entry.origin} to {entry.destination} is against the direction of travel."
                if origin == destination:
                    problem = f"{entry.origin} to {entry.destination} goes nowhere."
                hint = f"Trains run from {stations[0].id} to {stations[-1].id}. Correct it, or remove it."
                validator.add((key, row, "to"), problem, hint)
            demands.append(Demand(name, origin, destination, entry.ready, latest, entry.volume))
    return tuple(demands)


def read_slots(
    period: tuple[int, int], step: int, headway: HeadwayRange, validator: Validator
) -> tuple[int, int, int]:
    """The number of departure slots, and the least and most slots from one train to the next."""
    slots = (period[1] - period[0]) // step
    if not 1 <= slots <= MAX_SLOTS:
        problem = f"The period holds {slots:,} steps, and must hold 1 to {MAX_SLOTS:,}."
        validator.add(("period",), problem, "Change the period or the step.")
    least, most = math.ceil(headway.min / step), headway.max // step
    if most < least:
        problem = "No whole number of steps lies from headway.min to headway.max."
        validator.add(("headway", "max"), problem, "Raise the maximum, or lower the minimum.")
    elif headway.min % step or headway.max % step:
        taken = f"{least * step / 60:g} to {most * step / 60:g} min"
        validator.warn(("headway",), f"It is off the grid, and is taken as {taken}.")
    return slots, least, most


def limit_size(key: Key, size: float, limit: int, what: str, validator: Validator) -> None:
    if size > limit:
        hint = "Plan a shorter period, or take a longer step."
        validator.add(key, f"This makes {size:,.0f} {what}, and the limit is {limit:,}.", hint)
