"""Lay one train at a time in the starts that are still free."""

from collections.abc import Iterable, Sequence
from typing import Any

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PASS, Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Free = list[Any]
"""For each leg, the starts that conflict with no train laid so far. Then for each demand for regular service,
the first steps of the intervals that still lack a train."""
Wishes = Sequence[int | None]
"""A dwell for each of a course's choices, or None to take what comes."""


class PathInserter:
    def __init__(self, network: TimeSpaceNetwork) -> None:
        self.network = network
        self.conflicts = [network.conflicts.of_leg(leg) for leg in network.legs]
        self.empty: Free = network.starts()
        """What is free before any train is laid."""
        self._longest_intervals = list(enumerate(network.longest_intervals, len(self.empty)))
        for weighted_count, every in network.longest_intervals:
            first, last = network.period(weighted_count)
            self.empty.append(bits.span(first, last - every + 1))

    def spent(self, free: Free) -> float:
        """How much room is used up, give or take a constant."""
        return -sum(map(int.bit_count, free[: len(self.conflicts)]))

    def units(self, free: Free) -> int:
        """The units in use, of the types that are minimised."""
        return 0

    def brought_home(self, paths: tuple[Path, ...]) -> tuple[Path, ...]:
        return paths

    def lacking(self, free: Free) -> tuple[int, ...]:
        """For each demand for regular service, roughly how many more trains it needs."""
        return tuple(-(-free[lane].bit_count() // every) for lane, (_, every) in self._longest_intervals)

    def is_doomed(self, free: Free) -> bool:
        """Whether the line has no room for some regular train that is due."""
        return any(
            free[lane]
            and not any(
                PathInserter.lay(self, free, name, self._due(free, number)) for name in weighted_count.weights
            )
            for number, (lane, (weighted_count, _)) in enumerate(self._longest_intervals)
        )

    def lay_when_due(self, free: Free, interval: int, service: str, fresh: bool | None) -> Path | None:
        """The next regular train, as late as it may be, so that as few as possible are needed."""
        departures, latest = self._due(free, interval), None
        while departures:
            middle = (bits.earliest(departures) + bits.latest(departures) + 1) // 2
            if path := self.lay(free, service, departures >> middle << middle, None, fresh):
                latest, departures = path, departures >> path.departure + 1 << path.departure + 1
            else:
                departures &= (1 << middle) - 1
        return latest

    def _due(self, free: Free, interval: int) -> int:
        lane, (_, every) = self._longest_intervals[interval]
        return free[lane] and bits.span(bits.earliest(free[lane]), bits.earliest(free[lane]) + every - 1)

    def occupy(self, free: Free, path: Path) -> float:
        """Take the train's conflicts out of `free`, and return how much room that cost."""
        lost = 0
        for leg, start in self.network.templates[path.service].follow(path):
            for other, steps, lead in self.conflicts[leg.index]:
                if taken := free[other] & (steps << start >> lead):
                    free[other] ^= taken
                    lost += taken.bit_count()
        for lane, (weighted_count, every) in self._longest_intervals:
            if path.service in weighted_count.weights:
                free[lane] &= ~bits.span(path.departure - every + 1, path.departure)
        return lost

    def free_around(self, paths: Iterable[Path], free: Free | None = None) -> Free:
        free = (self.empty if free is None else free).copy()
        for path in paths:
            self.occupy(free, path)
        return free

    def lay(
        self,
        free: Free,
        service: str,
        departures: int = -1,
        genes: Wishes | None = None,
        fresh: bool | None = None,
    ) -> Path | None:
        """The train that leaves at the first of `departures` from which it gets through, and waits least.

        `fresh` says whether it must take a unit that has not run yet, or must not.
        """
        template = self.network.templates[service]
        if not template.choices:
            open_starts = free[template.stages[0][0].index] & departures
            return Path(service, bits.earliest(open_starts), ()) if open_starts else None

        # Backwards: the starts of each leg from which the terminus can be reached.
        through = {}
        halting = passing = -1
        limits = []
        for number in range(len(template.choices), -1, -1):
            from_rest = moving = 0
            for leg in template.stages[number]:
                through[leg] = starts = free[leg.index] & (halting if leg.halts else passing) >> leg.duration
                if leg.from_rest:
                    from_rest |= starts
                else:
                    moving |= starts
            if not (from_rest or moving):
                return None
            if number:
                _, least, most, _ = template.choices[number - 1]
                gene = genes[number - 1] if genes else None
                if gene is None:
                    halting, passing = bits.before(from_rest, least, most), moving
                elif gene == PASS:
                    halting, passing = 0, moving
                else:
                    halting, passing, least = from_rest >> gene, 0, gene
                limits.append((least, from_rest))
        if not (from_rest := from_rest & departures):
            return None

        # Forwards: pass where that gets through, and otherwise leave as soon as possible.
        start = departure = bits.earliest(from_rest)
        at_rest, dwells = True, []
        for stage in template.stages[:-1]:
            least, onward = limits.pop()
            for leg in stage:
                if leg.from_rest == at_rest and through[leg] >> start & 1:
                    break
            start, at_rest = start + leg.duration, leg.halts
            dwells.append(least + bits.earliest(onward >> start + least) if at_rest else PASS)
            start += dwells[-1] if at_rest else 0
        return Path(service, departure, tuple(dwells))
