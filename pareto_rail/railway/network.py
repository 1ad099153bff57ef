"""A railway and the trains that may run on it.

Durations are seconds and clock times are seconds since midnight. Apart from base trains and closures, which
keep their real times, all have been rounded to the grid of `step` seconds that starts at `start`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

from pareto_rail.railway.resources import Platforms, UnitType
from pareto_rail.railway.timetable import Link, StationPair, Train


@dataclass(frozen=True)
class Station:
    """Any place where sections meet, also a junction or a signal."""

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
    loop: bool = True
    """Without one, a train stands on the running line, and nothing overtakes or crosses (rule 8)."""
    track_gap: int = 0
    """How long a track stays held after its train has left, without the buffer."""


class End(StrEnum):
    """An end of a section."""

    ENTRY = "entry"
    EXIT = "exit"


@dataclass(frozen=True)
class HeadwayRule:
    """A headway for some pairs of trains. A condition that is None always holds."""

    headway: int
    leaders: frozenset[str] | None = None
    followers: frozenset[str] | None = None
    """Train classes, case-folded."""
    end: End | None = None
    at_rest: tuple[bool, bool] | None = None
    """Whether the leader, and the follower, is at rest at that end."""


@dataclass(frozen=True)
class Section:
    """One direction of one line between two neighbouring stations."""

    origin: str
    destination: str
    headway: int = 0
    """Where none of `headway_rules` applies, without the buffer. Solvers ask `separation` instead."""
    single_track: bool = False
    """Set on both directions or on neither."""
    km: float | None = None
    closed: tuple[tuple[int, int], ...] = ()
    """No added train is inside the section strictly between these times."""
    capacity: int | None = None
    """Flow model: trains, after availability."""
    headway_rules: tuple[HeadwayRule, ...] = ()
    """The first that applies counts: the section's own, then the scenario's unless it has its own headway."""

    @property
    def all_headways(self) -> list[int]:
        return [self.headway, *(rule.headway for rule in self.headway_rules)]


@dataclass(frozen=True)
class Timing:
    """What one section takes a train of one class."""

    run: int
    start: int = 0
    stop: int = 0


@dataclass(frozen=True)
class Dwell:
    """How long a train may stand at a station."""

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
    """The first and last departure. In a cycle, the last lies beyond the cycle's end if the window wraps."""
    minimum: int = 0
    maximum: int | None = None
    value: float = 1
    train_class: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    passengers: bool = True
    """Whether its stops serve passengers, and so count in the passenger indicators."""
    unit: str | None = None
    """The type of unit that works it, if the fleet does."""
    lines: tuple[str, ...] = ()
    """The line of each section, or none if no section has a name for it."""
    frequencies: tuple[int, ...] = ()
    """In a cycle, rising: it runs not at all, or one of these numbers of times at equal intervals."""

    @property
    def station_pairs(self) -> list[StationPair]:
        return list(pairwise(self.route))

    @cached_property
    def links(self) -> list[Link]:
        lines = self.lines or ("",) * len(self.route)
        return [Link(*ends, line) for ends, line in zip(pairwise(self.route), lines, strict=False)]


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
    """A demand for a departure in every `every` seconds that lie between `first` and `last`.

    In a cycle it holds all the way round.
    """

    name: str
    services: frozenset[str]
    first: int
    last: int
    every: int


@dataclass(frozen=True)
class Delays:
    """How late trains leave their origins, and how much of it they can make up."""

    probability: float | Mapping[str, float]
    mean: float | Mapping[str, float]
    """Seconds. A map is by train class, case-folded, and has the class of every train."""
    recovery: float = 0
    """The share of a planned running time that a late train can save."""
    on_time: float = 300


class LineType(StrEnum):
    """The kinds of line for which the UIC recommends limits on occupancy."""

    SUBURBAN = "suburban"
    HIGH_SPEED = "high-speed"
    MIXED = "mixed"


@dataclass(frozen=True)
class Railway:
    """All that a timetable or flow scenario says."""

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
    lateness_charge: float = 0
    """The value that a train loses for each minute that it leaves after its window opens, or waits."""
    fleet: Mapping[str, UnitType] = field(default_factory=dict)
    longest_intervals: tuple[LongestInterval, ...] = ()
    quotas: tuple[Category, ...] = ()
    """Minimums for single hours."""
    cycle: int = 0
    """If not 0, the timetable repeats with this period. Then `start` is 0 and `end` is the cycle, and every
    train leaves, and every closure begins, between the two."""
    buffer: int = 0
    """Added to every headway, clearance and track gap that an added train must keep."""
    pairs: tuple[tuple[str, str], ...] = ()
    """Services that run equally often."""
    base_classes: Mapping[str, str] = field(default_factory=dict)
    """The class of each existing train, by its id."""
    base_stops: Mapping[str, frozenset[int]] = field(default_factory=dict, compare=False)
    """The calls that the column `stop` marks, by train. Passengers are served there even without a dwell."""
    delays: Delays | None = None
    line_type: LineType = LineType.MIXED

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

    @property
    def has_lines(self) -> bool:
        return any(link.line for link in self.sections)

    def lines_between(self, origin: str, destination: str) -> list[str]:
        """Of the sections that join two stations in this direction, in the order listed."""
        return self._lines.get((origin, destination), [])

    def service_of(self, train: Train) -> Service | None:
        """None for an existing train, whose `service` is only a label."""
        return None if train.id in self.base_classes else self.services.get(train.service)

    def class_of(self, train: Train) -> str:
        service = self.service_of(train)
        return service.train_class if service else self.base_classes.get(train.id, train.service)

    def direction(self, link: Link | StationPair) -> str:
        """Down is towards the end of the list of stations."""
        return "down" if self._ranks[link[0]] < self._ranks[link[1]] else "up"

    def turnaround(self, kind: str, station: str) -> int:
        own = self.stations[station].turnaround
        return self.fleet[kind].turnaround if own is None else own

    @cached_property
    def _lines(self) -> dict[StationPair, list[str]]:
        lines: dict[StationPair, list[str]] = {}
        for link in self.sections:
            lines.setdefault(link.ends, []).append(link.line)
        return lines

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {station: rank for rank, station in enumerate(self.stations)}
