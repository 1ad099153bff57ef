"""Line sections: the longest chains of sections over which the same trains run in the same order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway.analysis.journeys import Journeys
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Link, Train


class LineTraversal(NamedTuple):
    """A train on a line section, from one end to the other."""

    train: Train
    place: int
    """The call at which it enters."""
    movements: Sequence[Movement]

    @property
    def entry(self) -> int:
        return self.movements[0].entry

    @property
    def exit(self) -> int:
        return self.movements[-1].exit


class LineSection(NamedTuple):
    """A chain of sections with its trains. On single track, those of both directions."""

    links: tuple[Link, ...]
    traversals: list[LineTraversal]


_Use = tuple[Train, list[Movement], int]
"""A train on one section: the train, all its movements, and the place of this one."""


def find_line_sections(
    railway: Railway, trains: Iterable[Train], journeys: Journeys, on: Set[Link] | None = None
) -> list[LineSection]:
    """In the order of the railway's sections. A section that no train uses belongs to none.

    With `on`, only those sections are looked at. No line section may cross their edge.
    """
    traffic = _Traffic(railway, trains, journeys, on)
    onward = dict(traffic.joints())
    inner = set(onward.values())
    found, covered = [], set()
    for first in railway.sections:
        if first not in traffic.uses or first in inner or first in covered:
            continue
        links = [first]
        while links[-1] in onward:
            links.append(onward[links[-1]])
        uses = traffic.uses[first]
        if far_end := traffic.opposite(links[-1]):
            uses = uses + traffic.uses[far_end]
            covered.add(far_end)
        traversals = [
            LineTraversal(train, place, journey[place : place + len(links)]) for train, journey, place in uses
        ]
        found.append(LineSection(tuple(links), traversals))
    return found


class _Traffic:
    """The trains on each section, and where they come from and go."""

    def __init__(
        self, railway: Railway, trains: Iterable[Train], journeys: Journeys, on: Set[Link] | None
    ) -> None:
        self._railway = railway
        uses: dict[Link, list[_Use]] = defaultdict(list)
        routes = set()
        for train in trains:
            journey = journeys.of(train)
            routes.add(tuple([movement.link for movement in journey]))
            for place, movement in enumerate(journey):
                if on is None or movement.link in on:
                    uses[movement.link].append((train, journey, place))
        self.uses = dict(uses)
        # None stands for the start or the end of a journey.
        self._before: dict[Link | None, set[Link | None]] = defaultdict(set)
        self._after: dict[Link | None, set[Link | None]] = defaultdict(set)
        for route in routes:
            for inward, onward in pairwise([None, *route, None]):
                self._after[inward].add(onward)
                self._before[onward].add(inward)

    def opposite(self, link: Link) -> Link | None:
        """The other direction of a single track, if any train runs that way."""
        shared = self._railway.sections[link].single_track and link.reverse in self.uses
        return link.reverse if shared else None

    def joints(self) -> Iterator[tuple[Link, Link]]:
        """Each two sections that follow one another within a line section."""
        for inward in self.uses:
            onward = next(iter(self._after[inward]))
            if (
                onward
                and onward in self.uses
                and self._same_trains(inward, onward)
                and self._same_order(inward, onward)
            ):
                yield inward, onward

    def _same_trains(self, inward: Link, onward: Link) -> bool:
        back_in, back_on = self.opposite(onward), self.opposite(inward)
        if back_in and back_on:
            return onward != back_on and self._all_go(inward, onward) and self._all_go(back_in, back_on)
        return not (back_in or back_on) and self._all_go(inward, onward)

    def _all_go(self, inward: Link, onward: Link) -> bool:
        return self._after[inward] == {onward} and self._before[onward] == {inward}

    def _same_order(self, inward: Link, onward: Link) -> bool:
        """Whether no train overtakes or crosses another at the station between the two."""
        entries = [(journey[at].entry, journey[at + 1].entry) for _, journey, at in self.uses[inward]]
        if back := self.opposite(onward):
            entries += [(journey[at + 1].entry, journey[at].entry) for _, journey, at in self.uses[back]]
        if cycle := self._railway.cycle:
            entries = [(here % cycle, there - here + here % cycle) for here, there in entries]
            here, there = min(entries)
            entries.append((here + cycle, there + cycle))
        order = [there for _, there in sorted(entries)]
        return order == sorted(order)
