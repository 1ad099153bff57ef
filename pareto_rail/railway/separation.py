"""How far apart two trains must be (rules 4, 5 and 8). Times are seconds.

Every solver, bound and heuristic asks here, and so do occupancy and the delay simulation. The checker does
not: it has its own reading of the rules, so that a mistake here cannot hide.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.timetable import Link, Train


class Movement(NamedTuple):
    """A train on a section, with all that its separation from other trains depends on."""

    link: Link
    entry: int
    exit: int
    """Both may be counted from any moment, such as the start of the train's leg."""
    train_class: str
    from_rest: bool
    """It is at rest at the section's entry: at its origin, or at a stop, even one without dwell."""
    halts: bool
    """Likewise at the section's exit."""


def movements(railway: Railway, train: Train) -> list[Movement]:
    """The movements of an added or an existing train, on clock times."""
    service = railway.service_of(train)
    stops = {name for name, dwell in service.dwells.items() if not dwell.optional} if service else set()
    at_rest = [call.arrival != call.departure or call.station in stops for call in train.calls]
    train_class = railway.class_of(train)
    return [
        Movement(link, entry, leave, train_class, at_rest[place], at_rest[place + 1])
        for place, (link, entry, leave) in enumerate(train.passages())
    ]


class Separation:
    """The least times between two trains. The buffer is for pairs of which at least one train is added."""

    def __init__(self, railway: Railway, with_buffer: bool = True) -> None:
        self._railway = railway
        self.buffer = railway.buffer if with_buffer else 0
        self.clearance = railway.clearance + self.buffer
        """From one train's leaving a single track to an opposing train's entering it."""

    def headway(self, leader: Movement, follower: Movement, end: End) -> int:
        """At one end of their section (Liao 2021, eq. 3-11 and 3-12).

        It binds any two trains. It may exceed the sum of two other headways, so it is not enough to keep
        neighbours apart.
        """
        section = self._railway.sections[leader.link]
        at_rest = (
            (leader.from_rest, follower.from_rest) if end is End.ENTRY else (leader.halts, follower.halts)
        )
        for rule in section.headway_rules:
            if (
                rule.end in (None, end)
                and rule.at_rest in (None, at_rest)
                and (rule.leaders is None or leader.train_class.casefold() in rule.leaders)
                and (rule.followers is None or follower.train_class.casefold() in rule.followers)
            ):
                return rule.headway + self.buffer
        return section.headway + self.buffer

    def least_headway(self, link: Link) -> int:
        """No two trains on the section are closer than this at either end. Bounds may count with it."""
        return min(self._railway.sections[link].all_headways) + self.buffer

    def greatest_headway(self, link: Link) -> int:
        return max(self._railway.sections[link].all_headways) + self.buffer

    def track_gap(self, station: str) -> int:
        """At a station without a loop: from one train's leaving to the next one's arriving or passing."""
        return self._railway.stations[station].track_gap + self.buffer

    def lag(self, leader: Movement, follower: Movement) -> int:
        """The least time by which `follower` must run later than it says, if it is to go second.

        The two are on one section, or on the two directions of a single track.
        """
        if leader.link != follower.link:
            return leader.exit + self.clearance - follower.entry
        return max(
            leader.entry + self.headway(leader, follower, End.ENTRY) - follower.entry,
            leader.exit + self.headway(leader, follower, End.EXIT) - follower.exit,
        )

    def conflict(self, fixed: Movement, moved: Movement) -> tuple[int, int]:
        """`moved` conflicts with `fixed` if it runs later by any time strictly between these two.

        In a cycle, that also holds for these times plus any whole number of cycles.
        """
        return -self.lag(moved, fixed), self.lag(fixed, moved)

    def shared_with(self, link: Link) -> Iterator[Link]:
        """The sections whose trains can conflict with one on this section."""
        yield link
        if self._railway.sections[link].single_track and link.reverse in self._railway.sections:
            yield link.reverse
