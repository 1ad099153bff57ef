"""Trains with their times, and the rows of `timetables.csv` that hold them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

COLUMNS = ("train", "service", "station", "arrival", "departure")
_CLOCK = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d))?")


StationPair = tuple[str, str]
"""Two neighbouring stations in the order passed, whichever line joins them."""


class Link(NamedTuple):
    """The name of a directed section."""

    origin: str
    destination: str
    line: str = ""
    """Tells apart sections that join the same stations."""

    @property
    def ends(self) -> StationPair:
        return self.origin, self.destination

    @property
    def reverse(self) -> "Link":
        return Link(self.destination, self.origin, self.line)


def place_name(place: tuple[str, ...]) -> str:
    """A section as `A > B` or `A > B (fast)`, or a station by itself."""
    name, line = " > ".join(place[:2]), "".join(place[2:])
    return f"{name} ({line})" if line else name


class Call(NamedTuple):
    """A train at a station, in seconds since midnight. Equal times are a pass."""

    station: str
    arrival: int | None
    departure: int | None


class Passage(NamedTuple):
    """A train on a section."""

    link: Link
    entry: int
    exit: int


class TrackUse(NamedTuple):
    """Where a train is at a station, and how it gets there and away. Each may be empty."""

    track: str = ""
    route_in: str = ""
    route_out: str = ""


@dataclass(frozen=True)
class Train:
    """One train with its times, added or existing."""

    id: str
    service: str
    calls: tuple[Call, ...]
    track_uses: tuple[TrackUse, ...] = ()
    """One for each call, or none if all would be empty."""
    unit: str = ""
    """In a cycle, the name of the round of trains that its units work."""
    lines: tuple[str, ...] = ()
    """The line of each section, or none if no section has a name for it."""
    next_train: str = ""
    """In a cycle, the train that its unit works next."""

    @property
    def departure(self) -> int:
        """From its origin."""
        return self.calls[0].departure or 0

    @property
    def arrival(self) -> int:
        """At its terminus."""
        return self.calls[-1].arrival or 0

    def line(self, place: int) -> str:
        """The line by which it leaves a call."""
        return self.lines[place] if place < len(self.lines) else ""

    def track_use(self, place: int) -> TrackUse:
        return self.track_uses[place] if self.track_uses else TrackUse()

    def passages(self) -> Iterator[Passage]:
        return iter(self._passages)

    @cached_property
    def _passages(self) -> list[Passage]:
        return [
            Passage(Link(here.station, there.station, self.line(place)), here.departure, there.arrival)
            for place, (here, there) in enumerate(pairwise(self.calls))
            if here.departure is not None and there.arrival is not None
        ]

    def shifted(self, seconds: int) -> "Train":
        calls = (
            Call(station, *(t if t is None else t + seconds for t in times)) for station, *times in self.calls
        )
        return replace(self, calls=tuple(calls))


@lru_cache(maxsize=1 << 14)
def clock(seconds: int) -> str:
    """`HH:MM:SS`. Hours pass 24 after midnight, and a time on the day before is negative."""
    minutes, second = divmod(abs(seconds), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"


@lru_cache(maxsize=1 << 14)
def read_clock(text: str) -> int:
    if not (match := _CLOCK.fullmatch(text.strip())):
        raise ValueError(f"'{text}' is not a time. Write it as HH:MM:SS.")
    sign, hours, minutes, seconds = match.groups()
    return (int(hours) * 3600 + int(minutes) * 60 + int(seconds or 0)) * (-1 if sign else 1)


def to_rows(trains: Iterable[Train], extras: Sequence[str] = ()) -> list[dict[str, str]]:
    """`extras` are further columns: `line`, `unit`, `next_train` and the fields of `TrackUse`."""
    rows = []
    for train in trains:
        for place, (station, arrival, departure) in enumerate(train.calls):
            row = {
                "train": train.id,
                "service": train.service,
                "station": station,
                "arrival": "" if arrival is None else clock(arrival),
                "departure": "" if departure is None else clock(departure),
            }
            if extras:
                cells = {"line": train.line(place), "unit": train.unit, "next_train": train.next_train}
                cells |= train.track_use(place)._asdict()
                row |= {name: cells[name] for name in extras}
            rows.append(row)
    return rows


def from_rows(rows: Iterable[Mapping[str, str]]) -> list[Train]:
    grouped: dict[tuple[str, str], list[Mapping[str, str]]] = {}
    for row in rows:
        grouped.setdefault((row["train"], row["service"]), []).append(row)
    return [_train(*key, own) for key, own in grouped.items()]


def _train(name: str, service: str, rows: Sequence[Mapping[str, str]]) -> Train:
    calls = tuple(Call(row["station"], _time(row["arrival"]), _time(row["departure"])) for row in rows)
    if len(rows[0]) == len(COLUMNS):
        return Train(name, service, calls)
    track_uses = tuple(TrackUse(*(row.get(column, "") for column in TrackUse._fields)) for row in rows)
    if len(units := {row.get("unit", "") for row in rows}) > 1:
        raise ValueError(f"The rows of train {name} name different units.")
    if len(next_trains := {row.get("next_train", "") for row in rows}) > 1:
        raise ValueError(f"The rows of train {name} name different next trains.")
    lines = tuple(row.get("line", "") for row in rows[:-1])
    return Train(
        name,
        service,
        calls,
        track_uses if any(map(any, track_uses)) else (),
        units.pop(),
        lines if any(lines) else (),
        next_trains.pop(),
    )


def _time(text: str) -> int | None:
    return read_clock(text) if text else None
