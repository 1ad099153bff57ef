"""Existing trains that move, on station tracks.

A station is *crowded* while the existing trains there cannot all find a track. A train that is at a crowded
station today stays, and no other may move to be at one.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.timetable.network.pools import Members, existing_stays
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms

_DIRECTIONS = (("down",), ("up",), ("down", "up"))
"""By Hall's theorem all trains find a track if those of each of these sets have enough."""
Times = NDArray[np.int64]


class TrackLimit(NamedTuple):
    """At one step, these moves and the added trains on these groups may hold so many tracks together."""

    groups: Members
    step: int
    moves: tuple[tuple[int, int], ...]
    """Each is a train and its steps."""
    tracks: int


class RetimedTracks:
    """The existing trains that hold a track at one station."""

    def __init__(self, railway: Railway, station: str, platforms: Platforms) -> None:
        self._railway, self._groups = railway, platforms.groups
        stays = list(existing_stays(railway, station, platforms))
        self.trains = [train for train, *_ in stays]
        """One for each stay."""
        self._directions = np.array([direction for _, direction, _, _ in stays], dtype=str)
        self._spans = np.array([(start, end) for *_, start, end in stays], dtype=np.int64).reshape(-1, 2)
        self._closings = [start for group in self._groups for start, _ in group.closed]

    def crowded(self, moves: Mapping[int, int]) -> set[int]:
        """The trains that are here while the station is crowded, after these moves."""
        delays = np.array([moves.get(train, 0) for train in self.trains], dtype=np.int64) * self._railway.step
        spans = self._spans + delays[:, None]
        times = np.array([*spans[:, 0], *self._closings], dtype=np.int64)
        present = _within(times, spans)
        crowded = np.any([spare < 0 for _, _, spare in self._spare(times, present)], axis=0)
        return {self.trains[stay] for stay in np.flatnonzero(present[crowded].any(axis=0))}

    def limits(self, choices: Mapping[int, list[int]]) -> Iterator[TrackLimit]:
        """For trains that have these moves to choose from, while all others stay."""
        start, step = self._railway.start, self._railway.step
        keys = [(stay, move) for stay, train in enumerate(self.trains) for move in choices.get(train, ())]
        if not keys:
            return
        spans = np.array([self._spans[stay] + move * step for stay, move in keys])
        # An added train may come at any step, and an existing train or a closure at any second.
        steps = np.arange(spans.min() + (start - spans.min()) % step, spans.max(), step)
        times = np.unique(np.array([*steps, *spans[:, 0], *self._spans[:, 0], *self._closings]))
        staying = _within(times, self._spans) & ~np.isin(self.trains, list(choices))
        moving, spares = _within(times, spans), list(self._spare(times, staying))
        for row in np.flatnonzero(moving.any(axis=1)):
            now, here = int(times[row] - start) // step, [keys[n] for n in np.flatnonzero(moving[row])]
            if any(spare[row] < 0 for _, _, spare in spares):
                yield TrackLimit((), now, tuple((self.trains[stay], move) for stay, move in here), 0)
                continue
            for directions, groups, spare in spares:
                own = [(self.trains[stay], m) for stay, m in here if self._directions[stay] in directions]
                if own:
                    yield TrackLimit(groups, now, tuple(own), int(spare[row]))

    def _spare(
        self, times: Times, present: NDArray[np.bool_]
    ) -> Iterator[tuple[tuple[str, ...], Members, Times]]:
        """For each set of directions: its groups, and their open tracks less its trains, at each time."""
        for directions in _DIRECTIONS:
            groups = tuple(n for n, group in enumerate(self._groups) if group.direction in ("", *directions))
            spare = -present[:, np.isin(self._directions, directions)].sum(axis=1)
            for group in (self._groups[number] for number in groups):
                closed = _within(times, np.array(group.closed, dtype=np.int64).reshape(-1, 2)).any(axis=1)
                spare += len(group.tracks) * ~closed
            yield directions, groups, spare


def _within(times: Times, spans: Times) -> NDArray[np.bool_]:
    """By time and span. A span's end is not part of it."""
    return (spans[:, 0] <= times[:, None]) & (times[:, None] < spans[:, 1])
