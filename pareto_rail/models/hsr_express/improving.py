"""Better plans where the whole program is too large: it is solved with most of its freedom taken away."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pareto_rail.front.problem import FAR, Goal, Plan
from pareto_rail.front.scalar import Scalariser
from pareto_rail.models.hsr_express.fitting import Fitting, Prices
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.program import Freedom, build

_BAND = 14
"""How many trains may change their order in one piece."""
_TOLERANCE = 0.002
"""A piece is solved to this share of the cost of leaving a tenth of the boxes behind."""


class Improver:
    """Minimises the cost of freight and dwell plus a price on change, which sets a place on the front."""

    def __init__(self, legs: Legs, prices: Prices, rng: np.random.Generator, deadline: float) -> None:
        self._legs, self._prices, self._rng, self._deadline = legs, prices, rng, deadline

    def as_planned(self) -> Iterator[Plan]:
        """The best loading of the timetable as it is."""
        still = np.zeros_like(self._legs.lowest)
        yield from self._solve(Freedom(still, still), self._legs.unchanged, 1)

    def afresh(self, plan: Plan) -> Iterator[Plan]:
        """Choose cars and loads as if trains could pass through each other, then fit the times to them."""
        legs = self._legs
        for _, added, boxes in self._solve(Freedom(legs.lowest, legs.highest, loose=True), None, 0.6):
            until = (time.monotonic() + self._deadline) / 2
            delays = Fitting(legs, boxes, self._prices).fit(plan[0], self._rng, until)
            yield from self._solve(self._around(delays, 1, added), (delays, added, ()), 1)

    def nearby(self, plan: Plan) -> Iterator[Plan]:
        """Load everything afresh, while all trains may move a little or a band of them freely."""
        while time.monotonic() < self._deadline - 1:
            reach = 3 if self._rng.random() < 0.2 else np.where(self._band(), 10**6, 0)
            for found in self._solve(self._around(plan[0], reach, plan[1]), plan, 0.3):
                if self._cost(*self._legs.tally(found)) <= self._cost(*self._legs.tally(plan)):
                    yield (plan := found)

    def _around(self, delays: Sequence[int], reach: Any, added: Sequence[int]) -> Freedom:
        legs, centre = self._legs, np.array(delays)
        return Freedom(
            np.maximum(legs.lowest, centre - reach),
            np.minimum(legs.highest, centre + reach),
            [(n, n) for n in added],
        )

    def _band(self) -> np.ndarray:
        """By leg: whether its train is among those that run nearest to a leg drawn at random."""
        legs, drawn = self._legs, int(self._rng.integers(len(self._legs.all)))
        distance = np.full(len(legs.of_train), np.inf)
        for leg in legs.of_train[legs.all[drawn].train]:
            for other, ahead, behind in legs.near[leg]:
                train = legs.all[other].train
                distance[train] = min(distance[train], max(ahead, -behind))
        nearest = (distance + self._rng.uniform(0, 15, len(distance))).argsort()[:_BAND]
        return np.isin([leg.train for leg in legs.all], [legs.all[drawn].train, *nearest])

    def _cost(self, cars: Any, boxes: Any, more_dwell: Any, changes: Any) -> list[Any]:
        prices = self._prices
        return [prices.car * cars - prices.box * boxes + prices.dwell * more_dwell + prices.change * changes]

    def _solve(self, freedom: Freedom, start: Plan, share: float) -> list[Plan]:
        """The bounds of a piece prove nothing, and are dropped."""
        legs, prices = self._legs, self._prices
        program = build(legs, freedom, self._cost)
        solver = Scalariser(program, (Goal("cost", -1, 1, continuous=True),))
        tolerance = _TOLERANCE * prices.box * sum(order.volume for order in legs.case.orders) / 10
        seconds = max(share * (self._deadline - time.monotonic()), 0.2)
        return solver.maximise(
            np.ones(1), np.array([-FAR]), seconds, start, tolerance * (1 if start else 5)
        ).plans
