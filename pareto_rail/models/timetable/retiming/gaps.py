"""Which added trains fit between two existing trains, for each pair of their moves.

A *corridor* is a section with services that cannot overtake each other. The existing trains on that section
cut its time into *gaps*, and each added train enters the section in one of them. Trains that keep their order
lose nothing by running as early as they can, so it is enough to list the orders.

Each gap is taken by itself, and its trains need no tracks or units. So no plan is lost, on any railway.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.archive.dominance import undominated_rows
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate, restricted
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.retiming.movable import Movable
from pareto_rail.railway.network import End
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link

Steps = NDArray[np.int64]


class Filling(NamedTuple):
    """Added trains that fit into a gap."""

    counts: tuple[int, ...]
    """Of each of the corridor's train groups."""
    opening: int
    """The greatest move of the existing train before them."""
    closing: int
    """The least move of the existing train after them."""
    trains: tuple[tuple[int, int], ...] = ()
    """Each one's group and departure, in their order."""


class Gap(NamedTuple):
    """Two existing trains that follow each other, or None at an end of the horizon, and what fits between."""

    opening: int | None
    closing: int | None
    fillings: list[Filling]
    """Whatever fits with any two moves is part of a filling that allows those moves."""


class Corridor(NamedTuple):
    """Train groups that keep their order, each a service and the first step of a period, and their gaps."""

    groups: list[tuple[str, int]]
    gaps: list[Gap]


def corridors(movable: Movable, network: TimeSpaceNetwork) -> list[Corridor]:
    """`network` has the starts that some move leaves free. A service is in at most one corridor."""
    waiting = [own for own in network.templates.values() if own.departures and _keep_order(network, own, own)]
    found = []
    while waiting:
        users = Counter(link for template in waiting for link in template.service.links)
        link = max(users, key=lambda link: (users[link], len(_existing_on(movable, link))))
        members: list[PathTemplate] = []
        for template in waiting:
            if link in template.service.links and all(_keep_order(network, template, m) for m in members):
                members.append(template)
        waiting = [template for template in waiting if template not in members]
        if existing := _existing_on(movable, link):
            orders = _Orders(movable, network, link, [template.service.id for template in members])
            gaps = [orders.gap(*ends) for ends in pairwise([None, *existing, None])]
            found.append(Corridor(orders.groups, [gap for gap in gaps if gap.fillings]))
    return found


def _keep_order(network: TimeSpaceNetwork, one: PathTemplate, other: PathTemplate) -> bool:
    """Whether their trains meet on a single stretch, in one direction, and cannot overtake on it."""
    railway, separation = network.railway, Separation(network.railway)
    for template in (one, other):
        route = template.service.route
        # With a choice between passing and halting, no path need be the earliest everywhere.
        if len(set(route)) < len(route) or any(len(stage) > 1 for stage in template.stages):
            return False
    met = {shared for link in one.service.links for shared in separation.shared_with(link)}
    stretch = [link for link in other.service.links if link in met]
    if not set(stretch) <= set(one.service.links):
        return False
    for inward, onward in pairwise(stretch):
        station, least = onward.origin, network.headways.least
        dwells = [dwell.longest for own in (one, other) if (dwell := own.service.dwells.get(station))]
        needed = (least(inward, End.EXIT) + least(onward, End.ENTRY)) * railway.step
        if inward.destination != station or (
            railway.stations[station].loop and max(dwells, default=0) >= needed
        ):
            return False
    return True


class _Existing(NamedTuple):
    """An existing train on a corridor's section."""

    entry: int
    """The step in which it enters, if it stays."""
    train: int


def _existing_on(movable: Movable, link: Link) -> list[_Existing]:
    railway = movable.network.railway
    entries = {
        train: (entry - railway.start) // railway.step
        for train in movable.blocks
        for own, entry, _ in railway.base[train].passages()
        if own == link
    }
    return sorted(_Existing(entry, train) for train, entry in entries.items())


class _Orders:
    """Label setting over the orders of a corridor's trains. Arrays have a column for each leg of each group.

    A label has the earliest path on which a train of each group could follow the trains so far.
    """

    def __init__(self, movable: Movable, network: TimeSpaceNetwork, link: Link, services: list[str]) -> None:
        self._movable, self._network, self._link = movable, network, link
        periods = {first: network.departing(bits.span(first, last)) for first, last in network.segments()}
        self.groups = [
            (name, first)
            for first, own in periods.items()
            for name in services
            if own.templates[name].departures
        ]
        self._templates = [periods[first].templates[name] for name, first in self.groups]
        legs = [stage[0] for template in self._templates for stage in template.stages]
        edges = np.cumsum([0, *(len(template.stages) for template in self._templates)])
        self._columns = [slice(first, end) for first, end in pairwise(edges)]
        self._never = network.horizon + 1
        self._next_start = np.full((len(legs), self._never + 1), self._never)
        self._lags = np.full((len(legs), len(legs)), -self._never)
        """How long after the first leg's start the second may start, if its train follows."""
        for row, leg in enumerate(legs):
            starts = np.array([*bits.each(leg.starts), self._never])
            self._next_start[row] = starts[np.searchsorted(starts, np.arange(self._never + 1))]
            masks = network.conflicts.of_leg(leg)
            lags = {other: bits.latest(steps) - lead + 1 for other, steps, lead in masks if steps}
            self._lags[row] = [lags.get(other.index, -self._never) for other in legs]
        self._soonest = [_leg_offsets(template, longest=False) for template in self._templates]
        self._slowest = [_leg_offsets(template, longest=True) for template in self._templates]

    def gap(self, opening: _Existing | None, closing: _Existing | None) -> Gap:
        firsts, lasts = self._limits(opening, after=True), self._limits(closing, after=False)
        fillings = self._fillings(firsts, lasts)
        if fillings is None:
            # There are too many orders to list, and all that is known is the headway.
            begin, end = (own.entry if own else edge for own, edge in ((opening, 0), (closing, self._never)))
            most = (end - begin + 2 * self._movable.reach) // self._network.headways.least(self._link) + 1
            fillings = [Filling((most,) * len(self.groups), max(firsts), min(lasts))]
        elif fillings:
            merits = np.array([(*each.counts, each.opening, -each.closing) for each in fillings], dtype=float)
            fillings = [fillings[row] for row in undominated_rows(merits)]
        return Gap(opening.train if opening else None, closing.train if closing else None, fillings)

    def _limits(self, existing: _Existing | None, after: bool) -> dict[int, Steps]:
        """By move: each leg's first start after the existing train, or its last start before it."""
        if existing is None:
            return {0: np.full(len(self._lags), 0 if after else self._never - 1)}
        limits = {}
        for move, blocked in sorted(self._movable.blocks[existing.train].items()):
            starts = [~blocked.get(leg.index, 0) for leg in self._network.legs]
            edges = []
            for template in self._templates:
                for [leg] in template.stages:
                    for entry in (own.entry for own in leg.movements if own.link == self._link):
                        before = bits.span(0, existing.entry + move - entry)
                        starts[leg.index] &= ~before if after else before
                for [leg] in restricted(template, starts).stages:
                    edges.append(
                        bits.earliest(leg.starts | 1 << self._never) if after else bits.latest(leg.starts)
                    )
            limits[move] = np.array(edges)
        return limits

    def _fillings(self, firsts: dict[int, Steps], lasts: dict[int, Steps]) -> list[Filling] | None:
        """None if they are too many."""
        closings, latest = np.array(list(lasts)), np.array(list(lasts.values()))
        level = [Filling((0,) * len(self.groups), opening, min(lasts)) for opening in firsts]
        labels, fillings = np.array(list(firsts.values())), list[Filling]()
        while level:
            labels = self._earliest(labels)
            # Paths that no move makes room for are all alike.
            for columns in self._columns:
                labels[(labels[:, columns] > latest[:, columns].max(axis=0)).any(axis=1), columns] = (
                    self._never
                )
            kept = list(_undominated(level, labels))
            level, labels = [level[row] for row in kept], labels[kept]
            fillings += [filling for filling in level if filling.trains]
            if len(fillings) > tuning.MOST_FILLINGS:
                return None
            longer, onward = [], []
            for group, columns in enumerate(self._columns):
                fits = np.asarray((labels[:, None, columns] <= latest[:, columns]).all(axis=2))
                rows = np.flatnonzero(fits.any(axis=1))
                paths = labels[rows, columns]
                onward.append(np.maximum(labels[rows], (paths[:, :, None] + self._lags[columns]).max(axis=1)))
                for row, closing in zip(
                    rows.tolist(), closings[fits[rows].argmax(axis=1)].tolist(), strict=True
                ):
                    longer.append(_with_train(level[row], group, int(labels[row, columns.start]), closing))
            level, labels = longer, np.concatenate(onward)
        return fillings

    def _earliest(self, labels: Steps) -> Steps:
        """The earliest paths that start no leg before these steps."""
        legs = np.arange(labels.shape[1])
        while True:
            raised = self._next_start[legs, labels.clip(0, self._never)]
            for columns, soonest, slowest in zip(self._columns, self._soonest, self._slowest, strict=True):
                pushed = np.maximum.accumulate(raised[:, columns] - soonest, axis=1) + soonest
                pulled = np.maximum.accumulate((pushed - slowest)[:, ::-1], axis=1)[:, ::-1] + slowest
                raised[:, columns] = np.where(pulled[:, -1:] < self._never, pulled, self._never)
            if (raised == labels).all():
                return labels
            labels = raised


def _leg_offsets(template: PathTemplate, longest: bool) -> Steps:
    """When each leg starts after the departure, if every dwell is as long, or as short, as it may be."""
    times = [
        leg.duration + leg.halts * (choice.longest if longest else choice.shortest)
        for [leg], choice in zip(template.stages, template.choices, strict=False)
    ]
    return np.cumsum([0, *times])


def _with_train(filling: Filling, group: int, departure: int, closing: int) -> Filling:
    counts = tuple(count + (own == group) for own, count in enumerate(filling.counts))
    return Filling(
        counts, filling.opening, max(closing, filling.closing), (*filling.trains, (group, departure))
    )


def _undominated(level: Sequence[Filling], labels: Steps) -> Iterator[int]:
    """The rows that no other with the same trains and opening beats on every leg, and on the closing."""
    alike = defaultdict(list)
    for row, filling in enumerate(level):
        alike[filling.counts, filling.opening].append(row)
    for rows in alike.values():
        own = np.column_stack([labels[rows], [level[row].closing for row in rows]])
        covers = (own[:, None] <= own).all(axis=2)
        # Of equal rows the first is kept.
        beaten = (covers & (~covers.T | np.triu(covers, 1))).any(axis=0)
        yield from np.array(rows)[~beaten].tolist()
