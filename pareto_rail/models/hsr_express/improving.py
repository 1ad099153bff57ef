"""Better plans where the whole program is too large: it is solved with most variables held."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import INFINITY, Expression, Objective
from pareto_rail.front.solvers.scalariser import Reply, Scalariser
from pareto_rail.models.hsr_express.fitting import Fitting, UnitCosts
from pareto_rail.models.hsr_express.legs import Legs
from pareto_rail.models.hsr_express.plans import HsrExpressPlan
from pareto_rail.models.hsr_express.program import Domain, build

_BAND = 14
"""How many trains may change their order in one piece."""
_TOLERANCE = 0.002
"""A piece is solved to this share of the cost of leaving a tenth of the boxes behind."""


class _Costs(NamedTuple):
    total: Expression
    freight: Expression
    changes: Expression


class Improver:
    """Minimises the cost of freight and dwell plus a cost of change, which sets a place on the front."""

    def __init__(self, legs: Legs, unit_costs: UnitCosts, rng: np.random.Generator, deadline: float) -> None:
        self._legs, self._unit_costs, self._rng, self._deadline = legs, unit_costs, rng, deadline

    def afresh(
        self, plan: HsrExpressPlan, most_change: float = INFINITY, known: Sequence[HsrExpressPlan] = ()
    ) -> tuple[float, list[HsrExpressPlan]]:
        """Choose cars and loads as if trains could pass through each other, then fit the times to them.

        The first step also gives a cost that no plan with at most so much change is below. It starts from
        the cheapest such plan that is `known`.
        """
        legs, plans, ceilings = self._legs, [], (INFINITY, most_change)
        allowed = (each for each in known if legs.totals(each).changes <= most_change)
        start = min(allowed, key=self._cost_of, default=None)
        relaxed = self._solve(Domain(legs.lowest, legs.highest, relaxed=True), start, 0.6, ceilings)
        for _, added, boxes in relaxed.plans:
            until = (time.monotonic() + self._deadline) / 2
            delays = Fitting(legs, boxes, self._unit_costs).fit(plan.delays, self._rng, until)
            plans += self._solve(
                self._around(delays, 1, added), HsrExpressPlan(delays, added, ()), 1, ceilings
            ).plans
        return max((-bound.limit for bound in relaxed.bounds if any(bound.weights)), default=-INFINITY), plans

    def nearby(self, plan: HsrExpressPlan, dominating: bool) -> Iterator[HsrExpressPlan]:
        """Load everything afresh, while all trains may move a little or a band of them freely.

        If `dominating`, the cost of freight may not rise, nor the amount of change.
        """
        while time.monotonic() < self._deadline - 1:
            reach = 3 if self._rng.random() < 0.2 else np.where(self._band(), 10**6, 0)
            costs = self._cost_of(plan)
            ceilings = (costs.freight, costs.changes) if dominating else (INFINITY, INFINITY)
            for candidate in self._solve(
                self._around(plan.delays, reach, plan.added_cars), plan, 0.3, ceilings
            ).plans:
                if self._cost_of(candidate).total <= costs.total:
                    yield (plan := candidate)

    def _around(self, delays: Sequence[int], reach: int | np.ndarray, added: Sequence[int]) -> Domain:
        legs, centre = self._legs, np.array(delays)
        return Domain(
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

    def _costs(
        self, cars: Expression, boxes: Expression, more_dwell: Expression, changes: Expression
    ) -> _Costs:
        """From numbers or from expressions. Each box carried counts as a saving."""
        unit_costs = self._unit_costs
        freight = unit_costs.car * cars - unit_costs.box * boxes
        return _Costs(freight + unit_costs.dwell * more_dwell + unit_costs.change * changes, freight, changes)

    def _cost_of(self, plan: HsrExpressPlan) -> _Costs:
        return self._costs(*self._legs.totals(plan))

    def _solve(
        self, domain: Domain, start: HsrExpressPlan | None, share: float, ceilings: Sequence[float]
    ) -> Reply:
        """Its bound holds only for plans within that domain."""
        legs, unit_costs = self._legs, self._unit_costs
        program = build(legs, domain, self._costs)
        solver = Scalariser(program, (Objective("cost", -1, 1, continuous=True),) * 3)
        tolerance = _TOLERANCE * unit_costs.box * sum(order.volume for order in legs.case.orders) / 10
        seconds = max(share * (self._deadline - time.monotonic()), 0.2)
        floor = -np.array([INFINITY, *ceilings]) - 1e-3
        return solver.maximise(np.eye(3)[0], floor, seconds, start, tolerance * (1 if start else 2))
