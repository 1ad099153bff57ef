"""Which starts of a leg another train rules out (rules 4 and 5)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link


class Conflicts:
    def __init__(self, railway: Railway, legs: Iterable[Leg]) -> None:
        self._railway = railway
        self._users: dict[Link, list[tuple[int, int, int]]] = defaultdict(list)
        for leg in legs:
            for link, entry, leave in leg.passages:
                self._users[link].append((leg.index, entry * railway.step, leave * railway.step))

    def of_passage(self, link: Link, entry: int, leave: int) -> Iterator[tuple[int, int, int]]:
        """Each leg with the first and last start that a passage rules out.

        The passage is in seconds from step 0, so that it may lie off the grid.
        """
        step, clearance, section = self._railway.step, self._railway.clearance, self._railway.sections[link]

        def strictly_between(low: int, high: int) -> tuple[int, int]:
            return low // step + 1, (high - 1) // step

        for leg, own_entry, own_leave in self._users.get(link, ()):
            low, high = sorted((entry - own_entry, leave - own_leave))
            yield leg, *strictly_between(low - section.headway, high + section.headway)
        if section.single_track:
            for leg, own_entry, own_leave in self._users.get(link.reverse, ()):
                yield leg, *strictly_between(entry - own_leave - clearance, leave - own_entry + clearance)

    def of_leg(self, leg: Leg) -> list[tuple[int, int, int]]:
        """Each leg with `steps` and `lead`: a start of `leg` at t rules out `steps << t >> lead`."""
        step = self._railway.step
        ruled_out = defaultdict(list)
        for link, entry, leave in leg.passages:
            for other, first, last in self.of_passage(link, entry * step, leave * step):
                ruled_out[other].append((first, last))
        conflicts = []
        for other, ranges in ruled_out.items():
            lead, steps = max(0, -min(ranges)[0]), 0
            for first, last in ranges:
                steps |= bits.span(first + lead, last + lead)
            conflicts.append((other, steps, lead))
        return conflicts
