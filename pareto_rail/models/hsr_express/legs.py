"""The case as the program and the decoder see it.

A *leg* is a train's run from one stop to the next. Running times are fixed, so a timetable is one delay for
each leg, in steps from the planned time, and two legs can change order only if one of them ends.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.hsr_express.plans import HsrExpressPlan, Totals
from pareto_rail.models.hsr_express.schema import HsrExpressCase
from pareto_rail.models.line.types import Working

_OPEN = 10**6


class ExpressLeg(NamedTuple):
    """A train's run from one stop to the next."""

    train: int
    sections: range
    departure: int
    free_cars: int
    dwell: int | None
    """Planned seconds at its first station; None at the train's origin."""
    least: int
    most: int
    """Its delay less that of the leg before, if any."""


class Ride(NamedTuple):
    """A way for an order's boxes to go."""

    order: int
    train: int
    legs: range
    earliest: int
    latest: int
    """Delays of the first leg that meet the order's window."""


class Meeting(NamedTuple):
    """Two legs on one track. The first's delay less the second's is `ahead` or less, or `behind` or more."""

    first: int
    second: int
    ahead: int
    behind: int


class Legs:
    """The legs of all trains, numbered train by train, with the rides and meetings that they allow."""

    def __init__(self, case: HsrExpressCase) -> None:
        self.case = case
        self.all: list[ExpressLeg] = []
        self.of_train: list[range] = []
        for train, working in enumerate(case.planned):
            start = len(self.all)
            self.all += self._legs_of(train, working)
            self.of_train.append(range(start, len(self.all)))
        self.lowest = self._running_sums([leg.least for leg in self.all])
        self.highest = self._running_sums([leg.most for leg in self.all])
        """The bounds of each leg's delay."""
        self.most_added = [min(case.given.spare_cars, case.given.max_cars - w.cars) for w in case.planned]
        self.rides, self.meetings = self._rides(), self._meetings()
        self.near: list[list[tuple[int, int, int]]] = [[] for _ in self.all]
        """Each leg's meetings, with itself as the first."""
        for first, second, ahead, behind in self.meetings:
            self.near[first].append((second, ahead, behind))
            self.near[second].append((first, -behind, -ahead))

    @property
    def unchanged(self) -> HsrExpressPlan:
        """The plan that carries nothing."""
        return HsrExpressPlan([0] * len(self.all), [0] * len(self.of_train), ())

    def moves(self, delays: Sequence[int]) -> list[int]:
        """By leg: the change to the dwell before it, or to the train's first departure."""
        return [delays[n] - (0 if leg.dwell is None else delays[n - 1]) for n, leg in enumerate(self.all)]

    def totals(self, plan: HsrExpressPlan) -> Totals:
        delays, added, boxes = plan
        more_dwell = sum(delays[own[-1]] - delays[own[0]] for own in self.of_train)
        changes = sum(map(abs, self.moves(delays)))
        return Totals(sum(added), sum(number for _, number in boxes), more_dwell, changes)

    def handling_capacity(self, seconds: float) -> int:
        """How many boxes can be loaded or unloaded in this time."""
        pace = self.case.given.handling
        return int(seconds / pace + 1e-9) if pace else _OPEN

    def _running_sums(self, by_leg: Sequence[int]) -> NDArray[np.int64]:
        """They start afresh with each train."""
        return np.concatenate([np.cumsum(by_leg[own.start : own.stop]) for own in self.of_train])

    def _legs_of(self, train: int, working: Working) -> list[ExpressLeg]:
        given, legs = self.case.given, []
        stops = [station for station in range(len(self.case.stations)) if working.halts(station)]
        for start, end in pairwise(stops):
            departure, arrival = working.leaves(start), working.call(start).arrival
            if arrival is None:
                dwell, earlier, later = None, min(given.shift, departure), given.shift
            else:
                dwell = departure - arrival
                earlier, later = max(0, dwell - given.dwell[0]), max(0, given.dwell[1] - dwell)
            free = min(self.case.free_cars[train][start - working.first : end - working.first])
            least, most = (-(earlier // given.step), later // given.step) if given.retime else (0, 0)
            legs.append(ExpressLeg(train, range(start, end), departure, free, dwell, least, most))
        return legs

    def _rides(self) -> list[Ride]:
        step, rides, ways = self.case.given.step, [], defaultdict(list)
        for own in self.of_train:
            for first in own:
                for last in range(first, own.stop):
                    ways[self.all[first].sections.start, self.all[last].sections.stop].append((first, last))
        for number, order in enumerate(self.case.orders):
            for first, last in ways[order.origin, order.destination] if order.volume else ():
                leg = self.all[first]
                earliest = -((leg.departure - order.ready) // step)
                latest = _OPEN if order.latest is None else (order.latest - leg.departure) // step
                if max(earliest, self.lowest[first]) <= min(latest, self.highest[first]):
                    rides.append(Ride(number, leg.train, range(first, last + 1), earliest, latest))
        return rides

    def _meetings(self) -> list[Meeting]:
        given, users = self.case.given, defaultdict(list)
        for number, leg in enumerate(self.all):
            working = self.case.planned[leg.train]
            for section in leg.sections:
                users[section].append(
                    (number, working.leaves(section), working.call(section + 1).arrival or 0)
                )
        lags: dict[tuple[int, int], list[int]] = defaultdict(list)
        for passages in users.values():
            for (first, enters, leaves), (second, other_enters, other_leaves) in combinations(passages, 2):
                lags[first, second] += other_enters - enters, other_leaves - leaves
        meetings = []
        for (first, second), lag in lags.items():
            ahead, behind = (
                (min(lag) - given.headway) // given.step,
                -(-(max(lag) + given.headway) // given.step),
            )
            if (
                self.lowest[first] - self.highest[second] < behind
                and self.highest[first] - self.lowest[second] > ahead
            ):
                meetings.append(Meeting(first, second, ahead, behind))
        return meetings
