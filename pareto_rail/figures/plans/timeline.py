"""The time axis that the charts of a timetable share. A cycle is written out, so that no train is cut."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache

from pareto_rail.figures.style import INK, Properties, axis
from pareto_rail.railway import cycles
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.scenario.times import DAY
from pareto_rail.wording.words import Words, time_of_day

Period = tuple[int, int]
MOST_CYCLES = 48
"""A chart of more would be slow to draw, and too dense to read."""


@dataclass(frozen=True)
class Timeline:
    """Trains on clock times, and the period of them that a chart opens on."""

    railway: Railway
    """It has no cycle: its closures and existing trains are repeated."""
    base: Sequence[Train]
    added: Sequence[Train]
    start: int
    end: int
    cycle: int = 0
    departures: Mapping[str, int] = field(default_factory=dict)
    """Where trains have been moved or cut: when each really leaves its origin, which decides its category."""

    @classmethod
    def of(
        cls, railway: Railway, base: Sequence[Train], added: Sequence[Train], period: Period | None = None
    ) -> Timeline:
        start, end = period or default_period(railway, [*base, *added])
        if not railway.cycle:
            return cls(railway, base, added, start, end)
        end = min(end, start + MOST_CYCLES * railway.cycle)
        # A unit holds its track from a train that arrived before the period, until one that leaves after it.
        turnarounds = (railway.turnaround(kind, name) for kind in railway.fleet for name in railway.stations)
        margin = railway.cycle + max(turnarounds, default=0)
        shown = cycles.cycles_reaching(railway, [*base, *added], start - margin, end + margin)
        base, added = cycles.unroll(railway, base, shown), cycles.unroll(railway, added, shown)
        return cls(cycles.unroll_railway(railway, shown), base, added, start, end, railway.cycle)

    def name(self, train_id: str) -> str:
        """A train as the timetable lists it, whichever repetition this is."""
        return cycles.listed_id(train_id) if self.cycle else train_id

    def axis(self, t: Words, **more: object) -> Properties:
        title = t("Time of day")
        if self.cycle:
            title = t("Time (the timetable repeats {every})", every=t.every(self.cycle))
        margin = (self.end - self.start) // 100
        limits = [moment(self.start - margin), moment(self.end + margin)]
        return axis(title, type="date", tickformat="%H:%M", range=limits, **more)

    def cycle_bounds(self) -> list[Properties]:
        """The layout's shapes: a line wherever a cycle ends and the next begins."""
        if not self.cycle:
            return []
        line = {"color": INK, "width": 1.2}
        upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1.015, "line": line}
        times = range(self.railway.start, self.railway.end + 1, self.cycle)
        return [upright | {"x0": moment(time), "x1": moment(time)} for time in times]


def default_period(railway: Railway, trains: Sequence[Train]) -> Period:
    """The horizon; or at least two cycles, and enough of them to hold the longest journey."""
    if not railway.cycle:
        return railway.start, railway.end
    longest = max((train.arrival - train.departure for train in trains), default=0)
    return 0, railway.cycle * min(MOST_CYCLES, max(2, math.ceil(longest / railway.cycle)))


@lru_cache(1 << 16)
def time_on_axis(seconds: int) -> str:
    """The time of day. One before midnight, as of an earlier cycle, reads `23:50` and not `-00:10`."""
    return time_of_day(seconds if seconds >= 0 else seconds % DAY)


@lru_cache(1 << 16)
def moment(seconds: int) -> str:
    """A time on a date axis, which runs on through midnight and finds its own ticks when zoomed."""
    return (datetime(2000, 1, 2) + timedelta(seconds=seconds)).isoformat(" ").removesuffix(":00")
