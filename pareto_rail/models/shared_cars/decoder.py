"""Plans without branching: the timetable is a shortest path under varied costs, and is then loaded."""

import time
from collections.abc import Iterable, Sequence

import numpy as np

from pareto_rail.front.problem import Plan, Scores
from pareto_rail.models.line.loading import Floats, listed
from pareto_rail.models.shared_cars.prices import ChoiceCosts
from pareto_rail.models.shared_cars.schema import SharedCarsCase


class SharedCarsDecoder:
    def __init__(self, case: SharedCarsCase, prices: ChoiceCosts) -> None:
        self._case, self._prices = case, prices
        slot, gap = np.ogrid[: case.slots + 1, : case.most + 1]
        self._before = (slot - gap).clip(0)
        # Without passengers, even gaps stand in for short waits.
        self._costs = np.where(prices.allowed, prices.wait + 1e-6 * gap**2, np.inf)
        self._typical = float(np.median(self._costs[prices.allowed])) if prices.allowed.any() else 0
        self._counts = range(max(1, case.slots // case.most), (case.slots - 1) // case.least + 2)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[Plan]:
        noise = 0.3 if effort or len(aims) else 0
        fewest, most = self._case.given.freight_cars
        for count in rng.permutation(self._counts):
            if slots := self._timetable(int(count), noise * rng.random(self._case.slots + 1)):
                yield from (self._loaded(slots, [cars] * len(slots)) for cars in range(fewest, most + 1))
                if time.monotonic() > deadline:
                    return

    def vary(self, mother: Plan, father: Plan, aim: Scores, rng: np.random.Generator) -> Plan:
        """The mother's trains draw the path to them, but in one stretch, where the father's or none do."""
        start = rng.integers(self._case.slots)
        stretch = range(start - rng.integers(2 * self._case.most), start + self._case.most)
        kept = {slot: cars for slot, cars in mother[0] if slot not in stretch}
        if rng.random() < 0.3:
            kept |= {slot: cars for slot, cars in father[0] if slot in stretch}
        tolls = rng.random(self._case.slots + 1)
        tolls[list(kept)] -= 3
        slots = self._timetable(len(mother[0]) + rng.choice([-1, 0, 0, 0, 1]), tolls)
        fewest, most = self._case.given.freight_cars
        cars = int(rng.integers(fewest, most + 1))
        return self._loaded(slots, [kept.get(slot, cars) for slot in slots]) if slots else mother

    def finish(self, plan: Plan) -> Plan:
        return plan

    def _timetable(self, count: int, tolls: Floats) -> list[int]:
        """The cheapest slots for so many trains; none if they cannot run."""
        costs = self._costs + self._typical * tolls[:, None]
        best, gaps = np.where(np.arange(len(costs)), np.inf, 0), []
        for _ in range(count):
            ways = best[self._before] + costs
            gaps.append(ways.argmin(axis=1))
            best = ways.min(axis=1)
        best = best + self._prices.last_wait
        best[: -self._case.most] = np.inf
        slots = [int(best.argmin())]
        if best[slots[0]] == np.inf:
            return []
        for gap in gaps[:0:-1]:
            slots.append(slots[-1] - int(gap[slots[-1]]))
        return slots[::-1]

    def _loaded(self, slots: list[int], wanted: Sequence[int]) -> Plan:
        prices, orders = self._prices, self._prices.orders
        cars = np.minimum(wanted, prices.spare_cars[slots, np.diff(slots, prepend=0)])
        room = np.outer(cars * prices.car_room, np.ones(orders.rides.shape[1]))
        limits = np.hstack([room, np.tile(prices.handling_room, (len(slots), 1))])
        gains = prices.gain[:, slots]
        amounts = orders.best_loading(gains, np.hstack([orders.rides, orders.handled]), limits)
        amounts = np.zeros(gains.shape) if amounts is None else amounts
        needed = np.ceil((amounts.T @ orders.rides).max(axis=1) / prices.car_room - 1e-7)
        cars = needed.clip(self._case.given.freight_cars[0])
        return list(zip(slots, cars, strict=True)), listed(amounts, slots)
