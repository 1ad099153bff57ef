"""Trains with their times, and the rows of `timetables.csv` that hold them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

COLUMNS = ("train", "service", "station", "arrival", "departure")
_CLOCK = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d))?")


class Call(NamedTuple):
    """A train at a station, in seconds since midnight. Equal times are a pass."""

    station: str
    arrival: int | None
    departure: int | None


class Passage(NamedTuple):
    """A train on a section."""

    link: tuple[str, str]
    entry: int
    exit: int


@dataclass(frozen=True)
class Train:
    id: str
    service: str
    calls: tuple[Call, ...]

    def passages(self) -> Iterator[Passage]:
        return iter(self._passages)

    @cached_property
    def _passages(self) -> list[Passage]:
        return [
            Passage((here.station, there.station), here.departure, there.arrival)
            for here, there in pairwise(self.calls)
            if here.departure is not None and there.arrival is not None
        ]

    def shifted(self, seconds: int) -> "Train":
        calls = (
            Call(station, *(t if t is None else t + seconds for t in times)) for station, *times in self.calls
        )
        return Train(self.id, self.service, tuple(calls))


@lru_cache(maxsize=1 << 14)
def clock(seconds: int) -> str:
    """`HH:MM:SS`. Hours pass 24 after midnight, and a time on the day before is negative."""
    minutes, second = divmod(abs(seconds), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60:02}:{minutes % 60:02}:{second:02}"


@lru_cache(maxsize=1 << 14)
def read_clock(text: str) -> int:
    if not (match := _CLOCK.fullmatch(text.strip())):
        raise ValueError(f"'{text}' is not a time. Write it as HH:MM:SS.")
    sign, hours, minutes, seconds = match.groups()
    return (int(hours) * 3600 + int(minutes) * 60 + int(seconds or 0)) * (-1 if sign else 1)


def to_rows(trains: Iterable[Train]) -> list[dict[str, str]]:
    return [
        {
            "train": train.id,
            "service": train.service,
            "station": station,
            "arrival": "" if arrival is None else clock(arrival),
            "departure": "" if departure is None else clock(departure),
        }
        for train in trains
        for station, arrival, departure in train.calls
    ]


def from_rows(rows: Iterable[Mapping[str, str]]) -> list[Train]:
    calls: dict[tuple[str, str], list[Call]] = {}
    for row in rows:
        arrival, departure = row["arrival"], row["departure"]
        call = Call(
            row["station"],
            read_clock(arrival) if arrival else None,
            read_clock(departure) if departure else None,
        )
        calls.setdefault((row["train"], row["service"]), []).append(call)
    return [Train(train, service, tuple(found)) for (train, service), found in calls.items()]
