"""A railway and the trains that may run on it.

Durations are seconds and clock times are seconds since midnight. Apart from base trains and closures, which
keep their real times, all have been rounded to the grid of `step` seconds that starts at `start`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from pareto_rail.railway.resources import Platforms, UnitType
from pareto_rail.railway.timetable import Train

Link = tuple[str, str]
"""A directed section, as the ids of its two stations."""


@dataclass(frozen=True)
class Station:
    id: str
    name: str
    km: float | None = None
    lat: float | None = None
    lon: float | None = None
    capacity: int | None = None
    """Flow model: arrivals plus departures, after availability."""
    platforms: Platforms | None = None
    """None where any number of trains may halt."""
    turnaround: int | None = None
    """Replaces the unit types' own."""


@dataclass(frozen=True)
class Section:
    origin: str
    destination: str
    headway: int = 0
    single_track: bool = False
    """Set on both directions or on neither."""
    km: float | None = None
    closed: tuple[tuple[int, int], ...] = ()
    """No added train is inside the section strictly between these times."""
    capacity: int | None = None
    """Flow model: trains, after availability."""


@dataclass(frozen=True)
class Timing:
    """What one section takes a train of one class."""

    run: int
    start: int = 0
    stop: int = 0


@dataclass(frozen=True)
class Dwell:
    shortest: int
    longest: int
    optional: bool = False
    """The train may pass instead. An optional halt lasts at least one step: equal times are a pass."""


@dataclass(frozen=True)
class Service:
    """A kind of train that may run any number of times."""

    id: str
    route: tuple[str, ...]
    """Every station passed. A station may recur; a directed section may not."""
    timings: tuple[Timing, ...] = ()
    """One for each section of the route; none in the flow model."""
    dwells: Mapping[str, Dwell] = field(default_factory=dict)
    """Where it halts or may wait between origin and terminus."""
    window: tuple[int, int] | None = None
    minimum: int = 0
    maximum: int | None = None
    value: float = 1
    train_class: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    passengers: bool = True
    """Whether its stops serve passengers, and so count in the passenger indicators."""
    unit: str | None = None
    """The type of unit that works it, if the fleet does."""

    @property
    def links(self) -> list[Link]:
        return list(pairwise(self.route))


@dataclass(frozen=True)
class Category:
    """The trains that one objective counts."""

    name: str
    services: frozenset[str]
    period: tuple[int, int] | None = None
    """Only trains that leave their origin in it, the end excluded."""
    by_value: bool = False
    """Sum the trains' values instead of counting them."""
    minimum: float = 0


@dataclass(frozen=True)
class LongestInterval:
    """A demand for a departure in every `every` seconds that lie between `first` and `last`."""

    name: str
    services: frozenset[str]
    first: int
    last: int
    every: int


@dataclass(frozen=True)
class Railway:
    name: str
    stations: Mapping[str, Station]
    sections: Mapping[Link, Section]
    services: Mapping[str, Service]
    categories: tuple[Category, ...]
    start: int = 0
    end: int = 0
    step: int = 60
    clearance: int = 0
    base: tuple[Train, ...] = ()
    """Existing trains. Consecutive calls are joined by sections; times may lie outside the horizon."""
    shift: int = 0
    """How far each base train may move as a whole, earlier or later."""
    fleet: Mapping[str, UnitType] = field(default_factory=dict)
    longest_intervals: tuple[LongestInterval, ...] = ()
    quotas: tuple[Category, ...] = ()
    """Minimums for single hours."""

    @property
    def meaning(self) -> object:
        """With the orders that matter, as maps are equal in any order."""
        return self, list(self.stations), list(self.services)

    @property
    def minimises_fleet(self) -> bool:
        return any(kind.minimise for kind in self.fleet.values())

    @property
    def has_resources(self) -> bool:
        return bool(self.fleet) or any(station.platforms for station in self.stations.values())

    def direction(self, link: Link) -> str:
        """Down is towards the end of the list of stations."""
        return "down" if self._ranks[link[0]] < self._ranks[link[1]] else "up"

    def turnaround(self, kind: str, station: str) -> int:
        own = self.stations[station].turnaround
        return self.fleet[kind].turnaround if own is None else own

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {station: rank for rank, station in enumerate(self.stations)}
