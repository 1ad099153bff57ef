"""Better plans where the whole program is too large: it is solved with most of its freedom taken away."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pareto_rail.front.problem import INFINITY, Objective, Plan
from pareto_rail.front.solvers.scalariser import Reply, Scalariser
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

    def afresh(
        self, plan: Plan, most_change: float = INFINITY, known: Sequence[Plan] = ()
    ) -> tuple[float, list[Plan]]:
        """Choose cars and loads as if trains could pass through each other, then fit the times to them.

        The first step also gives a cost that no plan with at most so much change is below. It starts from
        the cheapest such plan that is `known`.
        """
        legs, plans, ceilings = self._legs, [], (INFINITY, most_change)
        allowed = (each for each in known if legs.weighted_count(each)[-1] <= most_change)
        start = min(allowed, key=lambda each: self._costs(*legs.weighted_count(each)), default=None)
        loose = self._solve(Freedom(legs.lowest, legs.highest, loose=True), start, 0.6, ceilings)
        for _, added, boxes in loose.plans:
            until = (time.monotonic() + self._deadline) / 2
            delays = Fitting(legs, boxes, self._prices).fit(plan[0], self._rng, until)
            plans += self._solve(self._around(delays, 1, added), (delays, added, ()), 1, ceilings).plans
        return max((-bound.limit for bound in loose.bounds if any(bound.weights)), default=-INFINITY), plans

    def nearby(self, plan: Plan, dominating: bool) -> Iterator[Plan]:
        """Load everything afresh, while all trains may move a little or a band of them freely.

        If `dominating`, the cost of freight may not rise, nor the amount of change.
        """
        while time.monotonic() < self._deadline - 1:
            reach = 3 if self._rng.random() < 0.2 else np.where(self._band(), 10**6, 0)
            costs = self._costs(*self._legs.weighted_count(plan))
            ceilings = costs[1:] if dominating else (INFINITY, INFINITY)
            for found in self._solve(self._around(plan[0], reach, plan[1]), plan, 0.3, ceilings).plans:
                if self._costs(*self._legs.weighted_count(found))[0] <= costs[0]:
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

    def _costs(self, cars: Any, boxes: Any, more_dwell: Any, changes: Any) -> list[Any]:
        """The whole cost, that of freight, and the amount of change. Each box carried counts as a saving."""
        prices = self._prices
        freight = prices.car * cars - prices.box * boxes
        return [freight + prices.dwell * more_dwell + prices.change * changes, freight, changes]

    def _solve(self, freedom: Freedom, start: Plan, share: float, ceilings: Sequence[float]) -> Reply:
        """Its bound holds only for plans within that freedom."""
        legs, prices = self._legs, self._prices
        program = build(legs, freedom, self._costs)
        solver = Scalariser(program, (Objective("cost", -1, 1, continuous=True),) * 3)
        tolerance = _TOLERANCE * prices.box * sum(order.volume for order in legs.case.orders) / 10
        seconds = max(share * (self._deadline - time.monotonic()), 0.2)
        floor = -np.array([INFINITY, *ceilings]) - 1e-3
        return solver.maximise(np.eye(3)[0], floor, seconds, start, tolerance * (1 if start else 2))
