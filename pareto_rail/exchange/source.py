"""A real timetable, in the one form that every importer reads into and every exporter writes from."""

import datetime as dt
import gc
from bisect import bisect_right
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count, pairwise, repeat
from operator import add, sub

from pareto_rail.errors import Mistake
from pareto_rail.railway.network import Section, Station, Timing
from pareto_rail.railway.timetable import Call, Link, Passage, StationPair
from pareto_rail.scenario import values
from pareto_rail.scenario.times import DAY

NEAR = 1800
"""A train that ends no longer than this before midnight may still hold up the next day's first."""

Route = tuple[str, ...]
ShapeTest = Callable[[str, StationPair, Route], list[str]]
Leg = tuple[Route, int, int]
"""From one timed call to the next: the stations, the halts at its two ends (0 to 2), and the seconds."""


@dataclass(frozen=True, slots=True)
class Trip:
    """A train. Its first and last calls have times; between them a call has both times or neither."""

    id: str
    service: str
    calls: tuple[Call, ...]
    halts: tuple[bool, ...]
    """Whether it halts at each call. Many timetables give a stop no dwell, so the times cannot tell."""
    freight: bool = False
    urban: bool = False
    tram: bool = False
    asked: bool = True
    """Whether it is on a route that the user has named. Other trains only take up track."""
    exact: bool = True
    """False if the file gives only an interval, so that its times prove nothing about other trains."""
    block: str = ""
    """Trips of one block that meet end to start may be one train."""
    shape: str = ""
    estimated: tuple[bool, ...] = ()
    """Whether the time of each call is a guess. Empty if none is."""
    lines: tuple[str, ...] = ()
    """The line of each section. Empty if it keeps to the first."""
    train_class: str = ""
    """Where it differs from the service."""

    @property
    def route(self) -> Route:
        return tuple([call.station for call in self.calls])

    @property
    def start(self) -> int:
        return self.calls[0].departure or 0

    @property
    def end(self) -> int:
        return self.calls[-1].arrival or 0

    def legs(self) -> Iterator[Leg]:
        route, arrivals, departures = zip(*self.calls, strict=True)
        halts = self.halts
        if None not in arrivals:  # the usual case, kept out of Python's loops
            return zip(
                pairwise(route), map(add, halts, halts[1:]), map(sub, arrivals[1:], departures), strict=True
            )
        timed = pairwise(i for i, arrival in enumerate(arrivals) if arrival is not None)
        return ((route[i : j + 1], halts[i] + halts[j], arrivals[j] - departures[i]) for i, j in timed)

    def passages(self) -> Iterator[Passage]:
        for (here, there), line in zip(pairwise(self.calls), self.lines or repeat(""), strict=False):
            yield Passage(Link(here.station, there.station, line), here.departure or 0, there.arrival or 0)

    def between_stops(self) -> Iterator[range]:
        """The places of its sections, in runs from one halt to the next."""
        stops = [0, *(i for i, halts in enumerate(self.halts[1:-1], 1) if halts), len(self.halts) - 1]
        return map(range, stops, stops[1:])

    def runs_in(self, span: tuple[int, int]) -> bool:
        return self.start < span[1] and self.end > span[0]

    def later(self, seconds: int) -> "Trip":
        calls = (
            Call(station, a if a is None else a + seconds, d if d is None else d + seconds)
            for station, a, d in self.calls
        )
        return replace(self, calls=tuple(calls))

    def mirrored(self) -> "Trip":
        """The way back, symmetric about time 0."""
        calls = (
            Call(station, -(departure or 0), -(arrival or 0)) for station, arrival, departure in self.calls
        )
        return replace(self, calls=tuple(calls)[::-1], halts=self.halts[::-1], lines=())

    def part(self, first: int, last: int) -> "Trip":
        at = slice(first, last + 1)
        return replace(
            self,
            calls=self.calls[at],
            halts=self.halts[at],
            estimated=self.estimated[at],
            lines=self.lines[first:last],
        )


@dataclass
class Source:
    """A timetable as another tool knows it: what an import has read, or an export will write."""

    name: str
    stations: dict[str, Station] = field(default_factory=dict)
    trips: list[Trip] = field(default_factory=list)
    neighbours: list[Trip] = field(default_factory=list)
    """Trains of earlier days and of the next day, timed from this day's midnight."""
    daily: bool = False
    """The timetable repeats, so a neighbour is one of `trips` on another day."""
    sections: dict[StationPair, Section] = field(default_factory=dict)
    """Empty if the file has no network. Otherwise the trips list every station that they pass."""
    complete: bool = False
    """It is an exported plan, whose trips list every station that they pass."""
    rulers: dict[str, dict[StationPair, Timing]] = field(default_factory=dict)
    """Running times that the file states, by class."""
    distances: dict[StationPair, float] = field(default_factory=dict)
    """Kilometres between consecutive calls, where the file gives them."""
    bypassed: ShapeTest = lambda shape, hop, stations: []
    """Those of the stations that a shape is known to miss."""
    passed: ShapeTest = lambda shape, hop, stations: []
    """Those of the stations that a shape is known to run through, between the ends of the hop."""
    parallel_lines: dict[StationPair, tuple[str, ...]] = field(default_factory=dict)
    """The further lines that the timetable shows beside a section. The first line has no name."""
    evidence: dict[StationPair | str, str] = field(default_factory=dict)
    """Why a section has parallel lines or is single track, or why a station has no loop."""
    tracks: dict[str, int] = field(default_factory=dict)
    """The stations' numbers of platform tracks, where the file gives them."""
    labels: dict[str, str] = field(default_factory=dict)
    """The names by which people know the services, where those differ."""
    local_times: dict[str, int] = field(default_factory=dict)
    """How many seconds a station's clock is ahead of the timetable's, if it is in another time zone."""
    date: dt.date | None = None
    """The one day on which an exported plan runs, if the user has named it."""
    notes: list[str] = field(default_factory=list)
    """What was read, and what was left out or mended."""
    assumptions: list[str] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)

    def name_of(self, *stations: str) -> str:
        """A station, or a stretch by its ends."""
        return " – ".join(self.stations[station].name for station in stations)

    def tally(self, what: str, items: Iterable[str]) -> None:
        """Note how many there are of something, with the first few by name."""
        if found := list(items):
            names = list(dict.fromkeys(found))
            self.notes.append(
                f"{what}: {len(found):,} ({', '.join(names[:4])}{', ...' if len(names) > 4 else ''})."
            )


@contextmanager
def in_bulk() -> Iterator[None]:
    """Pauses the cycle collector, which would scan millions of calls again and again and find no cycle."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def clean(text: object, fallback: str = "") -> str:
    """Foreign text as a name that a scenario accepts."""
    tidy = " ".join(values.prose(str(text)).split())[:150]
    return values.name(tidy) if tidy else fallback


def unused(name: str, taken: Container[str]) -> str:
    numbered = (f"{name}#{number}" for number in count(2))
    return name if name not in taken else next(other for other in numbered if other not in taken)


def times_of(calls: Iterable[Call]) -> list[int]:
    return [time for _, arrival, departure in calls for time in (arrival, departure) if time is not None]


def signed_gap(earlier: int, later: int) -> int:
    """The time between two readings of a clock that wraps at midnight: a long way back is a way forward."""
    gap = later - earlier
    return (gap + DAY // 2) % DAY - DAY // 2 if gap < 0 or gap > DAY * 5 // 6 else gap


def unwrapped(calls: Sequence[Call]) -> list[Call]:
    """The calls with their hours running on past midnight. One time alone stands for both."""
    plain = times_of(calls)
    if len(plain) == 2 * len(calls) > 0 and plain == sorted(plain) and plain[-1] - plain[0] < DAY // 2:
        return list(calls)
    result, read, running = [], None, 0
    for station, arrival, departure in calls:
        times = []
        for time in (arrival, departure):
            if time is not None:
                running = time if read is None else running + signed_gap(read, time)
                read = time
                times.append(running)
        result.append(Call(station, times[0], times[-1]) if times else Call(station, None, None))
    return result


def runs_forward(calls: Iterable[Call]) -> bool:
    times = times_of(calls)
    return times == sorted(times)


def mended(calls: Sequence[Call]) -> list[Call]:
    """The calls with the fewest times blanked that leave the rest in order."""
    ends: list[int] = []
    chains: list[tuple[tuple[int, int], ...]] = []
    for i, call in enumerate(calls):
        for time in times_of([call]):
            length = bisect_right(ends, time)
            ends[length : length + 1] = [time]
            chains[length : length + 1] = [(*(chains[length - 1] if length else ()), (i, time))]
    first, last = dict(reversed(chains[-1])), dict(chains[-1])
    return [Call(call.station, first.get(i), last.get(i)) for i, call in enumerate(calls)]


def trimmed(trip: Trip) -> Trip | None:
    """The trip from its first time to its last, with calls in a row at one station joined into one."""
    calls: list[Call] = []
    halts: list[bool] = []
    for call, halt in zip(trip.calls, trip.halts, strict=True):
        if calls and calls[-1].station == call.station:
            times = times_of([calls.pop(), call])
            call = Call(call.station, times[0], times[-1]) if times else call
            halt = halts.pop() or halt
        calls.append(call)
        halts.append(halt or call.arrival != call.departure)
    timed = [i for i, call in enumerate(calls) if call.arrival is not None]
    if len(timed) < 2:
        return None
    return replace(trip, calls=tuple(calls), halts=tuple(halts)).part(timed[0], timed[-1])


def other_days(trips: Iterable[Trip]) -> list[Trip]:
    """A daily timetable's trains that run over from earlier days, and those of the next day."""
    return [trip.later(days * DAY) for trip in trips for days in (*range(-((trip.end + NEAR) // DAY), 0), 1)]
