"""Plans without a solver: change one train at a time, load it afresh, and keep the change if it pays."""

import time
from collections import defaultdict
from collections.abc import Iterable
from random import Random

import numpy as np

from pareto_rail.front.problem import Plan, Scores
from pareto_rail.models.hsr_express.legs import Legs

_PRICES = (np.inf, 12, 9, 6, 4, 2.5, 1.5, 0.7, 0.2, 0.02)
"""What a minute of retiming is taken to cost, in unserved boxes, from one end of the front to the other."""


class HsrExpressDecoder:
    def __init__(self, legs: Legs, single: bool) -> None:
        self.legs, self.single = legs, single
        self.rides_on: dict[int, list[int]] = defaultdict(list)
        self.rides_of: dict[int, list[int]] = defaultdict(list)
        for number, ride in enumerate(legs.rides):
            self.rides_on[ride.train].append(number)
            self.rides_of[ride.order].append(number)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[Plan]:
        """One walk from the planned timetable, with retiming ever cheaper."""
        legs = self.legs
        draft = _Draft(self, legs.unchanged, rng)
        for ride in sorted(range(len(legs.rides)), key=lambda r: len(self.rides_of[legs.rides[r].order])):
            draft.fill(ride)
        for turn, price in enumerate(_PRICES):
            until = time.monotonic() + (deadline - time.monotonic()) / (len(_PRICES) - turn)
            for _ in range(20):
                draft.walk(len(legs.of_train), price)
                if time.monotonic() > until:
                    break
            yield draft.plan()

    def vary(self, mother: Plan, father: Plan, aim: Scores, rng: np.random.Generator) -> Plan:
        draft = _Draft(self, mother, rng)
        draft.walk(min(60, 2 * len(self.legs.of_train)), _PRICES[rng.integers(len(_PRICES))])
        return draft.plan()

    def finish(self, plan: Plan) -> Plan:
        return plan


class _Draft:
    def __init__(self, decoder: HsrExpressDecoder, plan: Plan, rng: np.random.Generator) -> None:
        self._decoder, self._legs, self._given = decoder, decoder.legs, decoder.legs.case.given
        self._random = Random(int(rng.integers(2**31)))
        self._delays, self._added = list(plan[0]), list(plan[1])
        self._boxes, self._on_board = [0] * len(self._legs.rides), [0] * len(self._delays)
        self._left = [int(order.volume) for order in self._legs.case.orders]
        self._handled: dict[tuple[int, int], int] = defaultdict(int)
        self._log: list[tuple[int, int]] = []
        for ride, boxes in plan[2]:
            self._put(ride, boxes)

    def plan(self) -> Plan:
        return list(self._delays), list(self._added), [(r, n) for r, n in enumerate(self._boxes) if n]

    def walk(self, moves: int, price: float) -> None:
        for _ in range(moves):
            train = self._random.randrange(len(self._added))
            own = self._legs.of_train[train]
            before = self._delays[own.start : own.stop], self._added[train]
            cost, self._log = self._cost(train, price), []
            self._change(train)
            if self._fits(train):
                self._reload(train)
                if self._cost(train, price) <= cost + 1e-9:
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
        room = min(size * (legs.all[leg].free_cars + added) - self._on_board[leg] for leg in own)
        for stop in (own.start, own.stop):
            dwell = legs.all[stop].dwell if stop < legs.of_train[train].stop else None
            seconds = self._given.dwell[1] if dwell is None else dwell + self._given.step * self._move(stop)
            room = min(room, legs.handling_room(seconds) - self._handled[train, stop])
        if room > 0:
            self._put(number, min(room, self._left[order]))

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
        kind, leg = random.randrange(7), random.choice(own)
        steps = random.choice((-1, 1)) * (1 + int(random.expovariate(0.25 if kind == 0 else 1)))
        if kind == 5:
            self._added[train] += random.choice((-1, 1))
        elif kind < 5:
            moved = (own, range(own.start, leg), *[range(leg, own.stop)] * 3)[kind]
            steps = -self._move(leg) if kind == 4 else steps
            for each in moved:
                self._delays[each] += steps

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

    def _cost(self, train: int, price: float) -> float:
        """All that a change to this train can alter."""
        given, own = self._given, self._legs.of_train[train]
        freight = given.costs.car * self._added[train] + given.costs.unserved * sum(self._left)
        if self._decoder.single:
            dwell = (self._delays[own[-1]] - self._delays[own[0]]) * given.step / 60
            return given.freight_weight * freight + (1 - given.freight_weight) * given.costs.dwell * dwell
        changes = sum(abs(self._move(leg)) for leg in own) * given.step / 60
        return freight + (changes and changes * price * (given.costs.unserved or 1))
