"""Plans without a solver: change one train at a time, load it afresh, and keep the change if it pays."""

import time
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from random import Random

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.plans import HsrExpressPlan

_RETIMING_COSTS = (np.inf, 12, 9, 6, 4, 2.5, 1.5, 0.7, 0.2, 0.02)
"""What a minute of retiming is taken to cost, in unserved boxes, from one end of the front to the other."""


class _Change(Enum):
    """What one move does to a train. The shifts are of the legs before or after one of its stops."""

    SHIFT_TRAIN = auto()
    SHIFT_BEFORE = auto()
    SHIFT_AFTER = auto()
    RESTORE_DWELL = auto()
    CARS = auto()
    RELOAD_ONLY = auto()


_CHANGES = (
    _Change.SHIFT_TRAIN,
    _Change.SHIFT_BEFORE,
    _Change.SHIFT_AFTER,
    _Change.SHIFT_AFTER,
    _Change.RESTORE_DWELL,
    _Change.CARS,
    _Change.RELOAD_ONLY,
)
"""A change of one dwell is drawn twice as often as the others."""


class HsrExpressDecoder:
    """Local search on a weighted sum of freight cost and retiming."""

    def __init__(self, legs: Legs, single: bool) -> None:
        self.legs, self.single = legs, single
        self.rides_on: dict[int, list[int]] = defaultdict(list)
        self.rides_of: dict[int, list[int]] = defaultdict(list)
        for number, ride in enumerate(legs.rides):
            self.rides_on[ride.train].append(number)
            self.rides_of[ride.order].append(number)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[HsrExpressPlan]:
        """One walk from the planned timetable, with retiming ever cheaper."""
        legs = self.legs
        search = _LocalSearch(self, legs.unchanged, rng)
        for ride in sorted(range(len(legs.rides)), key=lambda r: len(self.rides_of[legs.rides[r].order])):
            search.fill(ride)
        for turn, retiming_cost in enumerate(_RETIMING_COSTS):
            until = time.monotonic() + (deadline - time.monotonic()) / (len(_RETIMING_COSTS) - turn)
            for _ in range(20):
                search.walk(len(legs.of_train), retiming_cost)
                if time.monotonic() > until:
                    break
            yield search.plan()

    def vary(
        self, mother: HsrExpressPlan, father: HsrExpressPlan, aim: Scores, rng: np.random.Generator
    ) -> HsrExpressPlan:
        search = _LocalSearch(self, mother, rng)
        search.walk(min(60, 2 * len(self.legs.of_train)), _RETIMING_COSTS[rng.integers(len(_RETIMING_COSTS))])
        return search.plan()

    def finish(self, plan: HsrExpressPlan) -> HsrExpressPlan:
        return plan


class _LocalSearch:
    """A plan that is being changed, with the running totals that make a move cheap to test."""

    def __init__(self, decoder: HsrExpressDecoder, plan: HsrExpressPlan, rng: np.random.Generator) -> None:
        self._decoder, self._legs, self._given = decoder, decoder.legs, decoder.legs.case.given
        self._random = Random(int(rng.integers(2**31)))
        self._delays, self._added = list(plan.delays), list(plan.added_cars)
        self._boxes, self._on_board = [0] * len(self._legs.rides), [0] * len(self._delays)
        self._left = [int(order.volume) for order in self._legs.case.orders]
        self._handled: dict[tuple[int, int], int] = defaultdict(int)
        self._log: list[tuple[int, int]] = []
        for ride, boxes in plan.boxes:
            self._put(ride, boxes)

    def plan(self) -> HsrExpressPlan:
        boxes = [(ride, count) for ride, count in enumerate(self._boxes) if count]
        return HsrExpressPlan(list(self._delays), list(self._added), boxes)

    def walk(self, moves: int, retiming_cost: float) -> None:
        """Try so many random moves, and keep those that cost no more."""
        for _ in range(moves):
            train = self._random.randrange(len(self._added))
            own = self._legs.of_train[train]
            before = self._delays[own.start : own.stop], self._added[train]
            cost, self._log = self._cost(train, retiming_cost), []
            self._change(train)
            if self._fits(train):
                self._reload(train)
                if self._cost(train, retiming_cost) <= cost + 1e-9:
                    continue
                for ride, boxes in self._log[:]:
                    self._put(ride, -boxes)
            self._delays[own.start : own.stop], self._added[train] = before

    def fill(self, number: int) -> None:
        """Put on a ride as many of its order's boxes as fit."""
        legs, (order, train, own, earliest, latest) = self._legs, self._legs.rides[number]
        if not (self._left[order] and earliest <= self._delays[own.start] <= latest):
            return
        added, size = self._added[train], self._given.car_capacity
        spare = min(size * (legs.all[leg].free_cars + added) - self._on_board[leg] for leg in own)
        for stop in (own.start, own.stop):
            dwell = legs.all[stop].dwell if stop < legs.of_train[train].stop else None
            seconds = self._given.dwell[1] if dwell is None else dwell + self._given.step * self._move(stop)
            spare = min(spare, legs.handling_capacity(seconds) - self._handled[train, stop])
        if spare > 0:
            self._put(number, min(spare, self._left[order]))

    def _put(self, number: int, boxes: int) -> None:
        order, train, own, *_ = self._legs.rides[number]
        self._log.append((number, boxes))
        self._boxes[number] += boxes
        self._left[order] -= boxes
        self._handled[train, own.start] += boxes
        self._handled[train, own.stop] += boxes
        for leg in own:
            self._on_board[leg] += boxes

    def _move(self, leg: int) -> int:
        return self._delays[leg] - (0 if self._legs.all[leg].dwell is None else self._delays[leg - 1])

    def _change(self, train: int) -> None:
        random, own = self._random, self._legs.of_train[train]
        kind, leg = random.choice(_CHANGES), random.choice(own)
        steps = random.choice((-1, 1)) * (
            1 + int(random.expovariate(0.25 if kind is _Change.SHIFT_TRAIN else 1))
        )
        if kind is _Change.CARS:
            self._added[train] += random.choice((-1, 1))
        elif kind is not _Change.RELOAD_ONLY:
            if kind is _Change.RESTORE_DWELL:
                steps = -self._move(leg)
            first = own.start if kind in (_Change.SHIFT_TRAIN, _Change.SHIFT_BEFORE) else leg
            for moved in range(first, leg if kind is _Change.SHIFT_BEFORE else own.stop):
                self._delays[moved] += steps

    def _fits(self, train: int) -> bool:
        legs, delays = self._legs, self._delays
        if not 0 <= self._added[train] <= legs.most_added[train] or sum(self._added) > self._given.spare_cars:
            return False
        return all(
            legs.all[leg].least <= self._move(leg) <= legs.all[leg].most
            and not any(
                ahead < delays[leg] - delays[other] < behind for other, ahead, behind in legs.near[leg]
            )
            for leg in legs.of_train[train]
        )

    def _reload(self, train: int) -> None:
        """What other trains can take of its load goes to them, which makes room for what none could take."""
        decoder = self._decoder
        rides = self._random.sample(decoder.rides_on[train], len(decoder.rides_on[train]))
        for ride in rides:
            if self._boxes[ride]:
                self._put(ride, -self._boxes[ride])
                for other in decoder.rides_of[self._legs.rides[ride].order]:
                    if other != ride:
                        self.fill(other)
        for ride in rides:
            self.fill(ride)

    def _cost(self, train: int, retiming_cost: float) -> float:
        """All that a change to this train can alter."""
        given, own = self._given, self._legs.of_train[train]
        freight = given.costs.car * self._added[train] + given.costs.unserved * sum(self._left)
        if self._decoder.single:
            dwell = (self._delays[own[-1]] - self._delays[own[0]]) * given.step / 60
            return given.freight_weight * freight + (1 - given.freight_weight) * given.costs.dwell * dwell
        changes = sum(abs(self._move(leg)) for leg in own) * given.step / 60
        return freight + (changes and changes * retiming_cost * (given.costs.unserved or 1))
