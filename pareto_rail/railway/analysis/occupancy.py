"""The occupancy of line sections, by the timetable compression of UIC leaflet 406.

The method and the limits are taken from public summaries of the leaflet.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.railway.analysis.journeys import Journeys
from pareto_rail.railway.analysis.line_sections import LineSection, LineTraversal, find_line_sections
from pareto_rail.railway.analysis.station_tracks import held_after, open_tracks
from pareto_rail.railway.network import LineType, Railway
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link, Train

Period = tuple[int, int]
"""From one clock time until just before another."""

_PEAK_LIMITS = {LineType.SUBURBAN: 0.85, LineType.HIGH_SPEED: 0.75, LineType.MIXED: 0.75}
_DAILY_LIMITS = {LineType.SUBURBAN: 0.70, LineType.HIGH_SPEED: 0.60, LineType.MIXED: 0.60}
_LONGEST_PEAK = 4 * 3600
"""A longer period is judged as a day."""
_BUSIEST_HOURS = 2 * 3600
_BUSIEST_HOURS_STEP = 1800


class AdvisedLimit(NamedTuple):
    """The highest occupancy that the UIC advises, as a share."""

    share: float
    line_type: LineType
    peak: bool
    """It is the limit for the peak, and not that for a whole day."""


@dataclass(frozen=True)
class Occupancy:
    """How much of a period the trains of one line section need."""

    links: tuple[Link, ...]
    period: Period
    limit: AdvisedLimit
    traversals: Sequence[LineTraversal]
    """The trains that enter in the period, in order."""
    entries: Sequence[int]
    """When each enters once they are compressed, counted from the first; and then the first, repeated."""

    @property
    def seconds(self) -> int:
        return self.entries[-1]

    @property
    def share(self) -> float:
        return self.seconds / (self.period[1] - self.period[0])

    @property
    def above_limit(self) -> bool:
        return self.share > self.limit.share

    @property
    def stations(self) -> tuple[str, ...]:
        return self.links[0].origin, *(link.destination for link in self.links)

    @property
    def lines(self) -> tuple[str, ...]:
        """The names of the lines that it takes, if they have any."""
        return tuple(dict.fromkeys(link.line for link in self.links if link.line))

    @cached_property
    def both_ways(self) -> bool:
        """It is single track, and trains of the other direction enter it in the period."""
        return any(each.movements[0].link != self.links[0] for each in self.traversals)

    @property
    def trains(self) -> Counter[str]:
        """By service."""
        return Counter(each.train.service for each in self.traversals)

    def compressed(self) -> list[Train]:
        """The trains on this line section alone, from the period's start. The last is the first, repeated."""
        queue = [*self.traversals, self.traversals[0]]
        return [
            _part(each).shifted(self.period[0] + entry - each.entry)
            for each, entry in zip(queue, self.entries, strict=True)
        ]


def occupancies(
    railway: Railway,
    trains: Iterable[Train],
    period: Period | None = None,
    *,
    with_buffer: bool = False,
    journeys: Journeys | None = None,
    on: Set[Link] | None = None,
) -> list[Occupancy]:
    """Each line section that a train enters in the period, the fullest first.

    The period is the horizon unless one is given. In a cycle it is always the cycle. UIC 406 leaves out the
    buffer; with it, the result tells how much room is left for more trains.
    """
    start, end = period = (railway.start, railway.end) if period is None or railway.cycle else period
    limit = advised_limit(railway, period)

    if not railway.cycle:
        # A train of other hours does not divide the line.
        trains = (train for train in trains if train.departure < end and train.arrival > start)
    found = []
    for links, traversals in find_line_sections(railway, trains, journeys or Journeys(railway), on):
        if queue := _in_order(traversals, period, railway.cycle):
            entries = _Compression(railway, LineSection(links, queue), with_buffer).entries()
            found.append(Occupancy(links, period, limit, queue, entries))
    return sorted(found, key=lambda each: -each.seconds)


def advised_limit(railway: Railway, period: Period | None = None) -> AdvisedLimit:
    """A cycle counts as a peak."""
    start, end = period or (railway.start, railway.end)
    peak = bool(railway.cycle) or end - start <= _LONGEST_PEAK
    return AdvisedLimit((_PEAK_LIMITS if peak else _DAILY_LIMITS)[railway.line_type], railway.line_type, peak)


def busiest_hours(
    railway: Railway, trains: Sequence[Train], period: Period | None = None
) -> Occupancy | None:
    """The fullest line section of any two hours, tried every half hour. None unless the period is longer."""
    start, end = period or (railway.start, railway.end)
    if railway.cycle or end - start <= _BUSIEST_HOURS:
        return None
    last, journeys = end - _BUSIEST_HOURS, Journeys(railway)
    periods = ((time, time + _BUSIEST_HOURS) for time in [*range(start, last, _BUSIEST_HOURS_STEP), last])
    fullest = (
        each for hours in periods for each in occupancies(railway, trains, hours, journeys=journeys)[:1]
    )
    return max(fullest, key=lambda each: each.seconds, default=None)


def _in_order(traversals: Sequence[LineTraversal], period: Period, cycle: int) -> list[LineTraversal]:
    """Those that enter in the period. Of two that enter together, the faster is first."""
    keys = []
    for number, (_, _, movements) in enumerate(traversals):
        entry = movements[0].entry % cycle if cycle else movements[0].entry
        if period[0] <= entry < period[1]:
            keys.append((entry, movements[-1].exit - movements[0].entry, number))
    return [traversals[number] for _, _, number in sorted(keys)]


def _part(traversal: LineTraversal) -> Train:
    train, first, movements = traversal
    origin, *between, terminus = train.calls[first : first + len(movements) + 1]
    calls = (origin._replace(arrival=None), *between, terminus._replace(departure=None))
    return replace(train, calls=calls, lines=train.lines[first : first + len(movements)], track_uses=())


class _Compression:
    """Push the trains of one line section together, each as far as all those ahead of it allow."""

    def __init__(self, railway: Railway, section: LineSection, with_buffer: bool) -> None:
        self._railway, self._queue = railway, section.traversals
        self._separation = Separation(railway, with_buffer)
        ways = [way for link in section.links for way in self._separation.shared_with(link)]
        self._headways_differ = any(railway.sections[way].headway_rules for way in ways)
        inner = {link.origin for link in section.links[1:]}
        self._without_loop = {name for name in inner if not railway.stations[name].loop}
        self._with_tracks = {name for name in inner if railway.stations[name].platforms}
        self._free_from: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(lambda: -inf))
        """By station and track, after the trains so far. Opposing trains on single track share them."""

    def entries(self) -> list[int]:
        """When each train enters, counted from the first; and then when the first does again."""
        one_way = len({each.movements[0].link for each in self._queue}) == 1
        if one_way and not (self._headways_differ or self._without_loop or self._with_tracks):
            return self._by_one_headway()
        entries = []
        # Of trains that keep the same separations, the last is later everywhere. So it alone can bind.
        leaders: dict[Hashable, tuple[LineTraversal, int]] = {}
        for follower in [*self._queue, self._queue[0]]:
            shifts = [moved + self._lag(leader, follower) for leader, moved in leaders.values()]
            shift = self._take_tracks(follower, max(shifts, default=-follower.entry))
            leaders[self._kind(follower)] = follower, shift
            entries.append(follower.entry + shift)
        return entries

    def _by_one_headway(self) -> list[int]:
        """The common case, for all trains at once: only neighbours bind, and only on sections."""
        queue = [*self._queue, self._queue[0]]
        passages = [movement for each in queue for movement in each.movements]
        times = np.array([[each.entry for each in passages], [each.exit for each in passages]])
        times = times.reshape(2, len(queue), -1)
        since_entry = times - times[0, :, :1]
        headways = [self._separation.least_headway(each.link) for each in queue[0].movements]
        lags = (since_entry[:, :-1] + headways - since_entry[:, 1:]).max(axis=(0, 2))
        return [0, *lags.cumsum().tolist()]

    def _kind(self, traversal: LineTraversal) -> Hashable:
        first = traversal.movements[0]
        if not self._headways_differ:
            return first.link
        return first.link, first.train_class, first.from_rest, *(each.halts for each in traversal.movements)

    def _lag(self, leader: LineTraversal, follower: LineTraversal) -> int:
        """The least time by which `follower` must run later than it says (rules 4, 5 and 8)."""
        ahead, behind = leader.movements, follower.movements
        if ahead[0].link != behind[0].link:
            return max(map(self._separation.lag, ahead, reversed(behind)))
        lag = max(map(self._separation.lag, ahead, behind))
        if self._without_loop:
            for leaving, arriving in zip(ahead[1:], behind, strict=False):
                if (station := leaving.link.origin) in self._without_loop:
                    lag = max(lag, leaving.entry + self._separation.track_gap(station) - arriving.exit)
        return lag

    def _take_tracks(self, traversal: LineTraversal, shift: int) -> int:
        """The least shift from this one on with which the train finds its tracks free (rules 6 and 9)."""
        if not self._with_tracks:
            return shift
        stays = []
        for place, (inward, onward) in enumerate(pairwise(traversal.movements), traversal.place + 1):
            gap = held_after(self._railway, traversal.train, place, self._separation.buffer)
            if gap is None or inward.exit >= onward.entry + gap:
                continue
            if tracks := open_tracks(self._railway, traversal.train, place):
                free_from = self._free_from[onward.link.origin]
                shift = int(max(shift, min(free_from[track] for track in tracks) - inward.exit))
                stays.append((free_from, tracks, inward.exit, onward.entry + gap))
        for free_from, tracks, start, end in stays:
            free_from[next(track for track in tracks if free_from[track] <= start + shift)] = end + shift
        return shift
