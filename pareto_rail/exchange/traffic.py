"""The existing trains on each line, and the estimates that can move to keep them apart."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Trip
from pareto_rail.railway.timetable import Call, Link, Passage, StationPair

_SHIFTS = np.array([0, *(sign * shift for shift in tuning.SHIFTS for sign in (1, -1))])
_CONFLICT, _NEXT_LINE, _SHIFT = 1000.0, 2.0, 0.01
"""What a path pays for each: it takes the next line sooner than pass a station over 3 minutes off."""

_Use = tuple[int, int, int]
"""A train's entry to a section, its exit, and its place in the list of trips."""


class Encounter(NamedTuple):
    """Two trains, by their places in the list, that are too close on one line."""

    link: Link
    first: int
    second: int
    overtakes: bool


class Traffic:
    """Trips whose stated times stay, while their estimated times and their lines may change."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.trips, self._given = list(trips), trips
        self.parallel_lines: dict[StationPair, tuple[str, ...]] = {}
        self._uses: dict[Link, list[_Use]] = defaultdict(list)
        for n, trip in enumerate(trips):
            for link, entry, exit in trip.passages():
                self._uses[link].append((entry, exit, n))
        self._longest: dict[StationPair, int] = defaultdict(int)
        for link, uses in self._uses.items():
            uses.sort()
            self._longest[link.ends] = max(self._longest[link.ends], *(x - e for e, x, _ in uses))

    def encounters(self, headway: int) -> Iterator[Encounter]:
        for link, uses in self._uses.items():
            ahead: list[_Use] = []
            for use in uses:
                entry, exit, second = use
                ahead = [other for other in ahead if other[1] + headway > entry]
                for other_entry, other_exit, first in ahead:
                    if first != second and min(entry - other_entry, exit - other_exit) < headway:
                        yield Encounter(link, first, second, other_entry < entry and exit < other_exit)
                ahead.append(use)

    def separate(self, headway: int) -> list[Encounter]:
        """Give the trains in conflict their best paths, one by one. Returns the conflicts that remain."""
        found = list(self.encounters(headway))
        for _ in range(3):
            involved = {n for encounter in found for n in (encounter.first, encounter.second)}
            # Expresses go first, so that it is they who take the second line.
            order = sorted(involved, key=lambda n: (np.mean(self.trips[n].halts), n))
            for n in order:
                self._reroute(n, headway)
            for ends in sorted({encounter.link.ends for encounter in found} & self.parallel_lines.keys()):
                self._share_lines(ends, headway)
            before, found = len(found), list(self.encounters(headway))
            if len(found) >= before:
                break
        return found

    def _links(self, ends: StationPair) -> list[Link]:
        return [Link(*ends, line) for line in ("", *self.parallel_lines.get(ends, ()))]

    def _share_lines(self, ends: StationPair, headway: int) -> None:
        """In order of entry, move each train off a line that is taken. One move may call for the next."""
        links = self._links(ends)
        uses = sorted((use, link) for link in links for use in self._uses.pop(link, []))
        for (entry, exit, n), own in uses:
            taken = {
                link: sum(
                    min(entry - e, exit - x) < headway for e, x, _ in self._near(link, entry, exit, headway)
                )
                for link in links
            }
            link = min(own, *links, key=taken.__getitem__)
            self._uses[link].append((entry, exit, n))
            if link != own:
                passages = self.trips[n].passages()
                lines = tuple(link.line if p == (own, entry, exit) else p.link.line for p in passages)
                self.trips[n] = replace(self.trips[n], lines=lines if any(lines) else ())

    def straighten(self, headway: int) -> None:
        """A train that takes another line between two stops keeps to it there, wherever it is free."""
        for n, trip in enumerate(self.trips):
            passages, lines = list(trip.passages()) if trip.lines else [], list(trip.lines)
            for leg in trip.between_stops() if lines else ():
                line = next((lines[i] for i in leg if lines[i]), "")
                for i in leg:
                    link, entry, exit = passages[i]
                    beside = Passage(Link(*link.ends, line), entry, exit)
                    if line in self.parallel_lines.get(link.ends, ()) and not self._is_blocked(
                        n, beside, headway
                    ):
                        lines[i] = lines[i] or line
            if tuple(lines) != trip.lines:
                self._lift(n)
                self._lay(n, replace(trip, lines=tuple(lines)))

    def _reroute(self, n: int, headway: int) -> None:
        trip = self.trips[n]
        if any(trip.estimated) and any(self._is_blocked(n, passage, headway) for passage in trip.passages()):
            self._lift(n)
            self._lay(n, self._best_path(self._given[n], headway))

    def _lift(self, n: int) -> None:
        for link, entry, exit in self.trips[n].passages():
            self._uses[link].pop(bisect_left(self._uses[link], (entry, exit, n)))

    def _lay(self, n: int, trip: Trip) -> None:
        self.trips[n] = trip
        for link, entry, exit in trip.passages():
            insort(self._uses[link], (entry, exit, n))
            self._longest[link.ends] = max(self._longest[link.ends], exit - entry)

    def _is_blocked(self, n: int, passage: Passage, headway: int) -> bool:
        _, entry, exit = passage
        return any(
            other != n and min(entry - e, exit - x) < headway and min(e - entry, x - exit) < headway
            for e, x, other in self._near(*passage, headway)
        )

    def _near(self, link: Link, entry: int, exit: int, headway: int) -> list[_Use]:
        uses, earliest = self._uses[link], entry - self._longest[link.ends] - headway
        return uses[bisect_left(uses, (earliest,)) : bisect_left(uses, (exit + headway,))]

    def _best_path(self, trip: Trip, headway: int) -> Trip:
        """The shortest path through the shifts of each call, where a conflict costs more than all else."""
        shifts = [_SHIFTS if free else _SHIFTS[:1] for free in trip.estimated]
        cost, choices = np.abs(shifts[0]) * _SHIFT, []
        for i, (link, entry, exit) in enumerate(trip.passages()):
            entries, exits = entry + shifts[i], exit + shifts[i + 1]
            links = self._links(link.ends)
            conflicts = [self._conflicts(own, entries, exits, headway) for own in links]
            by_line = np.array([_CONFLICT * count + _NEXT_LINE * k for k, count in enumerate(conflicts)])
            step = by_line.min(axis=0)
            step[exits - entries[:, None] < tuning.QUICKEST * (exit - entry)] = np.inf
            step += cost[:, None]
            choices.append((step.argmin(axis=0), by_line, links))
            cost = step.min(axis=0) + np.abs(shifts[i + 1]) * _SHIFT
        chosen, lines = [int(cost.argmin())], []
        for before, by_line, links in reversed(choices):
            chosen.append(int(before[chosen[-1]]))
            lines.append(links[by_line[:, chosen[-1], chosen[-2]].argmin()].line)
        calls = (
            Call(station, (arrival or 0) + shift, (departure or 0) + shift)
            for (station, arrival, departure), shift in zip(
                trip.calls, _SHIFTS[chosen[::-1]].tolist(), strict=True
            )
        )
        return replace(trip, calls=tuple(calls), lines=tuple(lines[::-1]) if any(lines) else ())

    def _conflicts(self, link: Link, entries: np.ndarray, exits: np.ndarray, headway: int) -> np.ndarray:
        """For each entry and each exit, the trains that are neither clear ahead nor clear behind."""
        near = np.array(self._near(link, int(entries.min()), int(exits.max()), headway)).reshape(-1, 3)
        entering, leaving = entries[:, None] - near[:, 0], exits[:, None] - near[:, 1]
        ahead = (entering >= headway).astype(float) @ (leaving >= headway).T
        behind = (entering <= -headway).astype(float) @ (leaving <= -headway).T
        return np.asarray(len(near) - ahead - behind)
