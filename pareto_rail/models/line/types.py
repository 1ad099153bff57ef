"""A line, its demand, and its trains with their loads. Times are seconds, and stations go by position."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from pareto_rail.railway.network import Category, Railway, Section, Service, Station, Timing
from pareto_rail.railway.timetable import Call, Train


class Demand(NamedTuple):
    """An order, or a group of passengers."""

    id: str
    origin: int
    destination: int
    ready: int
    latest: int | None
    volume: float


@dataclass(frozen=True)
class Line:
    """Stations at which every train halts, with the same times for all."""

    stations: tuple[Station, ...]
    runs: tuple[int, ...]
    dwells: tuple[int, ...]

    @cached_property
    def leaving(self) -> tuple[int, ...]:
        """When a train leaves each station, counted from its leaving the first."""
        legs = (run + dwell for run, dwell in zip(self.runs, self.dwells[1:], strict=True))
        return tuple(accumulate(legs, initial=0))

    def train(self, name: str, service: str, departure: int) -> Train:
        calls = [
            Call(station.id, departure + leaving - dwell, departure + leaving)
            for station, leaving, dwell in zip(self.stations, self.leaving, self.dwells, strict=True)
        ]
        calls[0], calls[-1] = calls[0]._replace(arrival=None), calls[-1]._replace(departure=None)
        return Train(name, service, tuple(calls))

    def part(self, first: int, last: int) -> "Line":
        return Line(self.stations[first : last + 1], self.runs[first:last], self.dwells[first : last + 1])

    def reversed(self) -> "Line":
        return Line(self.stations[::-1], self.runs[::-1], self.dwells[::-1])


@dataclass(frozen=True)
class SlottedCase:
    """A metro whose trains leave in slots, with its demand."""

    line: Line
    orders: tuple[Demand, ...]
    passengers: tuple[Demand, ...]
    slots: int
    """They count from 1. Slot 0 stands for the start of the period."""
    least: int
    most: int
    """Slots from one train to the next."""


@dataclass(frozen=True)
class Working:
    """A train with what it carries."""

    train: Train
    cars: int = 0
    loaded: Mapping[Demand, float] = field(default_factory=dict)
    first: int = 0
    """The position of its origin on the line."""

    def call(self, station: int) -> Call:
        return self.train.calls[station - self.first]

    def leaves(self, station: int) -> int:
        return self.call(station).departure or 0

    def halts(self, station: int) -> bool:
        on_route = 0 <= station - self.first < len(self.train.calls)
        return on_route and self.call(station).arrival != self.call(station).departure

    @property
    def sections(self) -> range:
        """Each by the station at its start."""
        return range(self.first, self.first + len(self.train.calls) - 1)

    @cached_property
    def on_board(self) -> list[float]:
        """By section."""
        changes = [0.0] * (self.sections.stop + 1)
        for demand, amount in self.loaded.items():
            changes[demand.origin] += amount
            changes[demand.destination] -= amount
        return list(accumulate(changes[:-1]))

    def handled(self, station: int) -> float:
        return sum(amount for d, amount in self.loaded.items() if station in (d.origin, d.destination))


def railway_of(
    name: str, stations: Sequence[Station], routes: Mapping[str, Line], headway: int, horizon: tuple[int, int]
) -> Railway:
    """The line as diagrams and exports want it. Each service is a category, and so has its own colour."""
    services = {
        key: Service(
            key,
            tuple(s.id for s in line.stations),
            tuple(map(Timing, line.runs)),
            passengers=key != "freight",
        )
        for key, line in routes.items()
    }
    links = [link for service in services.values() for link in service.links]
    return Railway(
        name=name,
        stations={station.id: station for station in stations},
        sections={link: Section(*link.ends, headway) for link in links},
        services=services,
        categories=tuple(Category(key, frozenset([key])) for key in services),
        start=horizon[0],
        end=horizon[1],
    )
