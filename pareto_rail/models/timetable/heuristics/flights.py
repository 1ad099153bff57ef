"""Plans made of *flights*: like trains that follow each other a headway apart.

Capacity is lost wherever a fast train meets a slow one, so a full day is best sorted into a few flights. A
whole flight is inserted with a few shifts of bits, however many trains it has, so a local search over their
order is quick. A flight of a paired service comes with equal flights of its partners.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import sub
from random import Random
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.heuristics.additions import Addition, Counts
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.tuning import FLIGHT_PATIENCE, NEAREST_FLIGHT_ORDERS

_UNLIMITED = 10**9


class Flight(NamedTuple):
    """One entry in the order of flights."""

    kind: int
    most: int = _UNLIMITED
    """It has no more trains than this, nor than are still needed."""
    late: bool = False
    """It is inserted from the end of the day backwards."""


class _Outcome(NamedTuple):
    rank: tuple[float, ...]
    """The lower, the better."""
    order: list[Flight]
    departures: list[tuple["_DirectTrain", int]]


class _DirectTrain:
    """Trains of one service that never wait, and count alike."""

    def __init__(self, inserter: PathInserter, addition: Addition) -> None:
        template = inserter.network.templates[addition.service]
        self.addition, self.path = addition, template.direct(0)
        self.maximum = _UNLIMITED if template.service.maximum is None else template.service.maximum
        self._legs = [(leg.index, start) for leg, start in template.follow(self.path)]
        ruled_out = defaultdict[int, int](int)
        lead = inserter.network.horizon + max(
            lead for leg, _ in self._legs for *_, lead in inserter.conflicts[leg]
        )
        for leg, start in self._legs:
            for other, steps, own_lead in inserter.conflicts[leg]:
                ruled_out[other] |= steps << start + lead - own_lead
        self._conflicts = [
            (leg, first - lead, last - first)
            for leg, steps in ruled_out.items()
            for first, last in bits.spans(steps)
        ]
        """A departure at t rules out each leg's starts from t plus an offset, for a width."""
        self.size = sum(width + 1 for *_, width in self._conflicts)
        near = 0
        for leg, start in self._legs:
            near |= ruled_out[leg] >> start
        self._spacing = bits.latest(near) - lead + 1

    def departures(self, starts: list[int], most: int, late: bool) -> int:
        """Of up to `most` trains within the free starts."""
        open_steps, taken, spacing = self.addition.departures, 0, self._spacing
        for leg, start in self._legs:
            open_steps &= starts[leg] >> start
        while open_steps and most:
            step = 1 << open_steps.bit_length() - 1 if late else open_steps & -open_steps
            open_steps &= max((step >> spacing - 1) - 1, 0) if late else -(step << spacing)
            taken, most = taken | step, most - 1
        return taken

    def occupy(self, starts: list[int], departures: int) -> None:
        widened: dict[int, int] = {}
        for leg, offset, width in self._conflicts:
            steps = widened.get(width) or widened.setdefault(width, bits.after(departures, 0, width))
            starts[leg] &= ~(steps << offset if offset > 0 else steps >> -offset)


class _Kind:
    """What a flight repeats: a direct train, and one of each of its partners."""

    def __init__(self, trains: Sequence[_DirectTrain]) -> None:
        self.trains, self.service = trains, trains[0].path.service
        each = [train.addition.gain + train.addition.supply for train in trains]
        self.counts = tuple(map(sum, zip(*each, strict=True)))
        self.maximum = min(train.maximum for train in trains)
        self.size = sum(train.size for train in trains)

    def insert(self, starts: list[int], most: int, late: bool) -> list[int]:
        """Take up to `most` rounds out of the free starts. Return each train's departures, if any fit."""
        first, *partners = self.trains
        for partner in partners:
            most = most and partner.departures(starts, most, late).bit_count()
        while most and (leading := first.departures(starts, most, late)):
            left, taken, most = starts.copy() if partners else starts, [leading], leading.bit_count()
            first.occupy(left, leading)
            for partner in partners:
                taken.append(partner.departures(left, most, late))
                partner.occupy(left, taken[-1])
            if (fewest := min(map(int.bit_count, taken))) == most:
                starts[:] = left
                return taken
            # The partners share a track, and the first has taken too much of it.
            most = max(fewest, 3 * most // 4)
        return []


class Flights:
    """A local search over the order of flights."""

    def __init__(self, inserter: PathInserter, direct: Sequence[Addition]) -> None:
        self._inserter = inserter
        trains = [_DirectTrain(inserter, addition) for addition in direct]
        rounds = (_round_of(train, trains, inserter.network.partners[train.path.service]) for train in trains)
        kinds = (_Kind(own) for own in dict.fromkeys(rounds) if own)
        self._kinds = sorted((kind for kind in kinds if any(kind.counts)), key=lambda kind: -kind.size)
        self._minimums = tuple(demand.minimum for demand in inserter.network.demands)
        self._orders: dict[Counts, list[Flight]] = {}
        """The best order for each earlier aim. It is mostly a good start for an aim nearby."""

    def towards(self, aim: Counts, rng: np.random.Generator, deadline: float) -> list[Path]:
        """Change the order of the flights, and keep each change that comes no further from the aim."""
        random, needs = Random(int(rng.integers(2**31))), aim + self._minimums
        nearest = sorted(self._orders, key=lambda other: sum(map(abs, map(sub, aim, other))))
        largest_first = [Flight(kind) for kind in range(len(self._kinds))]
        starts = [largest_first, *(self._orders[other] for other in nearest[:NEAREST_FLIGHT_ORDERS])]
        best = min((self._insert(order, needs) for order in starts), key=lambda outcome: outcome.rank)
        fruitless = 0
        while fruitless < FLIGHT_PATIENCE * len(self._kinds) and time.monotonic() < deadline:
            trial = self._insert(_changed(best.order, random), needs)
            fruitless = 0 if trial.rank < best.rank else fruitless + 1
            best = trial if trial.rank <= best.rank else best
        self._orders[aim] = best.order
        return [
            train.path._replace(departure=step)
            for train, steps in best.departures
            for step in bits.each(steps)
        ]

    def _insert(self, order: list[Flight], needs: Counts) -> _Outcome:
        """The flights in turn, and then whatever fits, the smallest trains first."""
        starts, lacking, running = self._inserter.empty.starts.copy(), list(needs), Counter[str]()
        departures: list[tuple[_DirectTrain, int]] = []

        def insert(kind: _Kind, most: int, late: bool) -> bool:
            if not (taken := kind.insert(starts, min(most, kind.maximum - running[kind.service]), late)):
                return False
            departures.extend(zip(kind.trains, taken, strict=True))
            running[kind.service] += (rounds := taken[0].bit_count())
            lacking[:] = [lack - rounds * each for lack, each in zip(lacking, kind.counts, strict=True)]
            return True

        used = []
        for flight in order:
            kind = self._kinds[flight.kind]
            needed = max(-(-lack // each) for lack, each in zip(lacking, kind.counts, strict=True) if each)
            if insert(kind, min(max(needed, 0), flight.most), flight.late) or flight.most == _UNLIMITED:
                used.append(flight)
        for kind in reversed(self._kinds):
            insert(kind, _UNLIMITED, False)
        count = len(needs) - len(self._minimums)
        unmet, short = (sum(max(0, lack) for lack in some) for some in (lacking[count:], lacking[:count]))
        return _Outcome((unmet, short, sum(lacking[:count]), len(used)), used, departures)


def _round_of(
    train: _DirectTrain, trains: Sequence[_DirectTrain], partners: Sequence[str]
) -> tuple[_DirectTrain, ...]:
    """The train, and of each partner the train whose departures are most like its own. Empty if one lacks."""
    members = [train]
    for partner in partners:
        if not (own := [other for other in trains if other.path.service == partner]):
            return ()
        departures = train.addition.departures
        members.append(max(own, key=lambda other: (other.addition.departures & departures).bit_count()))
    return tuple(sorted(members, key=lambda member: member.path.service))


def _changed(order: list[Flight], random: Random) -> list[Flight]:
    """A neighbour of the order. Each kind keeps one flight without a limit, so that every need can be met."""
    order = order.copy()
    for _ in range(random.choice((1, 1, 2, 3))):
        place = random.randrange(len(order))
        change = random.choice(("move", "move", "turn", "split", "resize", "drop"))
        flight, trains = order[place], int(random.expovariate(random.choice((0.5, 0.05)))) + 1
        if change == "move":
            order.insert(random.randrange(len(order)), order.pop(place))
        elif change == "turn":
            order[place] = flight._replace(late=not flight.late)
        elif change == "split" or flight.most == _UNLIMITED:
            order.insert(random.randint(0, place), Flight(flight.kind, trains, random.random() < 0.5))
        elif change == "resize":
            order[place] = flight._replace(most=max(1, flight.most + random.choice((-1, 1)) * trains))
        else:
            del order[place]
    return order
