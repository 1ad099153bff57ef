"""The Lagrangian relaxation of Liao (2021, section 3.3.2): price the link between trains and units too.

Eq. 3-30 balances the units at each station and step. Summed up to a step, it says that no more trains have
left than there were units for. That sum has the price here. The thesis's multiplier of a step, which is the
worth of a unit that is ready then, is the sum of these prices from that step on.
"""

from collections.abc import Iterator

import numpy as np

from pareto_rail.front.problem import INFINITY, Objective, Scores
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.bounds.days import Days, Values
from pareto_rail.models.timetable.bounds.lagrangian import Lagrangian
from pareto_rail.models.timetable.heuristics.intensity import lay_by_intensity
from pareto_rail.models.timetable.mip.selection import best_among
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class CouplingLagrangian(Lagrangian):
    """The problem falls into one for the trains (model 3-7) and one for the units (model 3-6)."""

    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], weights: Scores) -> None:
        super().__init__(network, objectives, weights)
        self._templates = [template for template in network.templates.values() if template.departures]
        services = (template.service for template in self._templates)
        self._stands = sorted(
            {(own.unit, own.route[end]) for own in services for end in (0, -1) if own.unit is not None}
        )
        self._prices += [np.zeros(self._steps) for _ in self._stands]
        self._scale = tuning.COUPLING_SCALE / self._steps

    def repair(self, rng: np.random.Generator, seconds: float) -> list[Path]:
        """Lay trains by intensity, and keep the best that the units can work (algorithm 3-2, step 3)."""
        values = self._worth + rng.uniform(0.3, 1) * self._unit_terms(self._unit_worth(self._prices))
        days = Days(self._network, None, values + self._open, self._templates)
        worth = {own.service.id: days.leaving(own)[: self._steps] for own in self._templates}
        trains, anywhere = lay_by_intensity(self._network, worth), np.full(len(self.weights), -INFINITY)
        plans = best_among(self._network, self._objectives, trains, self.weights, anywhere, seconds)
        return list(plans[0]) if plans else []

    def _solve(self, prices: list[Values]) -> tuple[float, list[Values]]:
        """Eq. 3-37, with the headways priced as in eq. 3-46."""
        on_the_line, unit_worth = prices[: len(self._timing_points)], self._unit_worth(prices)
        values = self._worth - self._charges(on_the_line) + self._unit_terms(unit_worth) + self._open
        runs, lacking = np.zeros_like(values), np.zeros_like(unit_worth)
        earned = self._run_freely(Days(self._network, None, values, self._templates), runs)
        # A waiting unit never gains in worth, so all that algorithm 3-4 has to choose is where it starts.
        for kind in self._network.fleet:
            own = {station: stand for stand, (unit, station) in enumerate(self._stands) if unit == kind}
            first_worth = {station: float(unit_worth[stand, 0]) for station, stand in own.items()}
            for station, units, profit in self._stock(kind, first_worth):
                earned += units * profit
                lacking[own[station], 0] -= units
        for stand, leg, lag, sign in self._links():
            lacking[stand, lag:] -= sign * runs[leg, : self._steps - lag]
        usage = 1 + self._scale * lacking.cumsum(axis=1)
        return earned + sum(map(np.sum, on_the_line)), [*self._cliques(runs), *usage]

    def _unit_worth(self, prices: list[Values]) -> Values:
        """The thesis's multipliers, by stand and step."""
        own = np.reshape(prices[len(self._timing_points) :], (-1, self._steps))
        return self._scale * own[:, ::-1].cumsum(axis=1)[:, ::-1]

    def _unit_terms(self, unit_worth: Values) -> Values:
        """A train pays for the unit that it takes, and is paid for the one that it brings (eq. 3-39)."""
        terms = np.zeros_like(self._worth)
        for stand, leg, lag, sign in self._links():
            terms[leg, : self._steps - lag] += sign * unit_worth[stand, lag:]
        return terms

    def _links(self) -> Iterator[tuple[int, int, int, int]]:
        """A stand, a leg, and how long after its start the leg takes a unit from there (-1) or brings one."""
        for template in self._templates:
            if (kind := template.service.unit) is not None:
                origin, *_, terminus = template.service.route
                for leg in template.stages[0]:
                    yield self._stands.index((kind, origin)), leg.index, 0, -1
                for leg in template.stages[-1]:
                    ready = min(leg.duration + self._network.turnaround(kind, terminus), self._steps)
                    yield self._stands.index((kind, terminus)), leg.index, ready, 1
