"""Plans without branching: the timetable is a shortest path under varied costs, and is then loaded."""

import time
from collections.abc import Iterable, Sequence

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.line.loading import Floats, listed
from pareto_rail.models.line.plans import whole_trains
from pareto_rail.models.shared_cars.costs import ChoiceCosts
from pareto_rail.models.shared_cars.plans import SharedCarsPlan
from pareto_rail.models.shared_cars.schema import SharedCarsCase


class SharedCarsDecoder:
    """Varies a timetable by random penalties on its slots."""

    def __init__(self, case: SharedCarsCase, choices: ChoiceCosts) -> None:
        self._case, self._choices = case, choices
        slot, gap = np.ogrid[: case.slots + 1, : case.most + 1]
        self._before = (slot - gap).clip(0)
        # Without passengers, even gaps stand in for short waits.
        self._costs = np.where(choices.allowed, choices.wait + 1e-6 * gap**2, np.inf)
        self._typical = float(np.median(self._costs[choices.allowed])) if choices.allowed.any() else 0
        self._counts = range(max(1, case.slots // case.most), (case.slots - 1) // case.least + 2)

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[SharedCarsPlan]:
        noise = 0.3 if effort or len(aims) else 0
        fewest, most = self._case.given.freight_cars
        for count in rng.permutation(self._counts):
            if slots := self._timetable(int(count), noise * rng.random(self._case.slots + 1)):
                yield from (self._loaded(slots, [cars] * len(slots)) for cars in range(fewest, most + 1))
                if time.monotonic() > deadline:
                    return

    def vary(
        self, mother: SharedCarsPlan, father: SharedCarsPlan, aim: Scores, rng: np.random.Generator
    ) -> SharedCarsPlan:
        """The mother's trains draw the path to them, but in one stretch, where the father's or none do."""
        start = rng.integers(self._case.slots)
        stretch = range(start - rng.integers(2 * self._case.most), start + self._case.most)
        kept = {slot: cars for slot, cars in mother.trains if slot not in stretch}
        if rng.random() < 0.3:
            kept |= {slot: cars for slot, cars in father.trains if slot in stretch}
        penalties = rng.random(self._case.slots + 1)
        penalties[list(kept)] -= 3
        slots = self._timetable(len(mother.trains) + rng.choice([-1, 0, 0, 0, 1]), penalties)
        fewest, most = self._case.given.freight_cars
        cars = int(rng.integers(fewest, most + 1))
        return self._loaded(slots, [kept.get(slot, cars) for slot in slots]) if slots else mother

    def finish(self, plan: SharedCarsPlan) -> SharedCarsPlan:
        return plan

    def _timetable(self, count: int, penalties: Floats) -> list[int]:
        """The cheapest slots for so many trains; none if they cannot run."""
        costs = self._costs + self._typical * penalties[:, None]
        best, gaps = np.where(np.arange(len(costs)), np.inf, 0), []
        for _ in range(count):
            ways = best[self._before] + costs
            gaps.append(ways.argmin(axis=1))
            best = ways.min(axis=1)
        best = best + self._choices.last_wait
        best[: -self._case.most] = np.inf
        slots = [int(best.argmin())]
        if best[slots[0]] == np.inf:
            return []
        for gap in gaps[:0:-1]:
            slots.append(slots[-1] - int(gap[slots[-1]]))
        return slots[::-1]

    def _loaded(self, slots: list[int], wanted: Sequence[int]) -> SharedCarsPlan:
        """The best loading. No train gets more freight cars than it wants, can spare and needs."""
        choices, orders = self._choices, self._choices.orders
        cars = np.minimum(wanted, choices.spare_cars[slots, np.diff(slots, prepend=0)])
        capacity = np.outer(cars * choices.units_per_car, np.ones(orders.rides.shape[1]))
        limits = np.hstack([capacity, np.tile(choices.handling_capacity, (len(slots), 1))])
        gains = choices.gain[:, slots]
        amounts = orders.best_loading(gains, np.hstack([orders.rides, orders.handled]), limits)
        amounts = np.zeros(gains.shape) if amounts is None else amounts
        needed = np.ceil((amounts.T @ orders.rides).max(axis=1) / choices.units_per_car - 1e-7)
        cars = needed.clip(self._case.given.freight_cars[0])
        return SharedCarsPlan(whole_trains(zip(slots, cars, strict=True)), listed(amounts, slots))
