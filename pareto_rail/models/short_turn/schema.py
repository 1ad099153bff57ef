"""The keys of a `short-turn` scenario, and the case that they make."""

from dataclasses import dataclass
from typing import NamedTuple

from pydantic import Field

from pareto_rail.models.line import schema as s
from pareto_rail.models.line.types import Line
from pareto_rail.scenario import values as v
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import Header
from pareto_rail.scenario.validator import Validator

MAX_TRAINS = 400
MAX_RATIOS = 30

FULL_DOWN, FULL_UP, SHORT_DOWN, SHORT_UP = ROUTES = 0, 1, 2, 3
"""A route is one direction of one service."""
WAY_BACK = {FULL_DOWN: FULL_UP, FULL_UP: FULL_DOWN, SHORT_DOWN: SHORT_UP, SHORT_UP: SHORT_DOWN}
SHORT_OF = {FULL_DOWN: SHORT_DOWN, FULL_UP: SHORT_UP}
"""The short route that shares its track with each full-length one."""


class ShortTurnStop(s.Stop):
    """A station of the line."""

    turnback: s.Duration | None = None
    """The least time from a unit's arrival to its leaving again. Every end of a service needs one."""


class ShortTurn(Header):
    """Full-length and short-turn services. Durations are minutes, or seconds written like 40s."""

    period: v.Span
    """Trains leave their origins in it, the end excluded."""
    headway: s.PositiveDuration
    """Least time between following trains."""
    turnback_gap: s.PositiveDuration
    """Least time from a train leaving an end of its service to the next of that service arriving."""
    max_deviation: s.Duration | None = None
    """How far a service's headway may differ from its even one."""
    trains: v.PositiveCount
    """In each direction, of both services together."""
    full_trains: v.PositiveCount
    """How many of them run the full length."""
    other_full_trains: list[v.PositiveCount] = Field([], max_length=MAX_RATIOS)
    """Other such numbers, for a sweep to choose from too."""
    short_turn: v.NameList = Field(min_length=2, max_length=2)
    """The two ends of the short service."""
    stations: list[ShortTurnStop] = Field(min_length=3, max_length=s.MAX_STATIONS)


class TurnRoute(NamedTuple):
    """One direction of one service."""

    name: str
    line: Line
    turnback: int
    """At its terminus."""
    lead: int
    """From leaving its origin to leaving the first station of the shared section."""

    @property
    def journey(self) -> int:
        return self.line.leaving[-1] - self.line.dwells[-1]


@dataclass(frozen=True)
class ShortTurnCase:
    """A scenario, with the four routes that it describes."""

    given: ShortTurn
    routes: tuple[TurnRoute, ...]
    """In the order of `ROUTES`."""

    def counts(self, full: int) -> tuple[int, ...]:
        """The trains of each route, if so many in each direction run the full length."""
        return full, full, self.given.trains - full, self.given.trains - full

    def even_headway(self, count: int) -> int:
        """To the nearest second, like every time."""
        return round((self.given.period[1] - self.given.period[0]) / count)


def read_case(document: Document) -> ShortTurnCase:
    validator = Validator(document)
    given = validator.read(ShortTurn)
    line = s.read_line(given.stations, validator)
    validator.finish()

    ids = [station.id for station in line.stations]
    for place, end in enumerate(given.short_turn):
        if end not in ids:
            validator.unknown(("short_turn", place), "station", end, ids)
    validator.finish()
    first, last = sorted(map(ids.index, given.short_turn))
    if last - first in (0, len(ids) - 1):
        validator.add(
            ("short_turn",), "It must be part of the line.", "Name two stations, not both of them ends."
        )
    for place in sorted({0, first, last, len(ids) - 1}):
        if given.stations[place].turnback is None:
            validator.add(
                ("stations", place, "turnback"), "'turnback' is missing.", "Add it: trains turn here."
            )
    s.limit_size(("trains",), given.trains, MAX_TRAINS, "trains in each direction", validator)
    for key, numbers in (
        ("full_trains", [given.full_trains]),
        ("other_full_trains", given.other_full_trains),
    ):
        if (most := max(numbers, default=0)) >= given.trains:
            validator.add((key,), f"{most} of {given.trains} trains leave none to turn short.", "Give fewer.")
    validator.finish()

    turns, short = [stop.turnback or 0 for stop in given.stations], line.part(first, last)
    routes = (
        TurnRoute("full down", line, turns[-1], line.leaving[first]),
        TurnRoute("full up", line.reversed(), turns[0], line.reversed().leaving[len(ids) - 1 - last]),
        TurnRoute("short down", short, turns[last], 0),
        TurnRoute("short up", short.reversed(), turns[first], 0),
    )
    return ShortTurnCase(given, routes)
