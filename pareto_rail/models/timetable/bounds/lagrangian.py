"""Lagrangian relaxation: price the headways, and let each unit go its own way.

At any prices, what they would raise plus what each unit could then earn on its best day bounds every plan.
Each section has its least headway. The rules on single track, loops and platforms, and most of those on
numbers of trains, are simply dropped, which keeps the bound valid.
"""

import time
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pareto_rail.front.problem import Objective, Scores
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.bounds.days import NEVER, Days, Values
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.mip.cliques import section_users, timing_points
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.resources import UnitType


class Lagrangian:
    """A bound on `weights @ scores`, which falls as the prices improve."""

    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], weights: Scores) -> None:
        self._objectives, self.weights = objectives, weights
        self._network, self._steps = network, network.horizon + 1
        self._timing_points = timing_points(network, section_users(network))
        self._prices = [np.zeros(self._steps + headway) for headway, _ in self._timing_points]
        self._unit_price = float(weights[-1]) if network.counts_units else 0
        self._worth = np.zeros((len(network.legs), self._steps))
        for objective, weight in zip(network.objectives, weights, strict=False):
            first, last = network.period(objective)
            for name in objective.weights.keys() & network.templates.keys():
                for leg in network.templates[name].stages[0]:
                    self._worth[leg.index, first : max(first, last + 1)] += weight * objective.weights[name]
                for leg, factor, rest in network.lateness_terms(network.templates[name]):
                    self._worth[leg.index] -= (
                        weight * objective.charge * (factor * np.arange(self._steps) + rest)
                    )
        self._open = self._openings(network.starts())
        self.bound = np.inf
        self.attained = 0.0
        """The worth of the best plan repaired from it, by which the steps are sized."""
        self._usage: list[Values] = []
        self._pace = tuning.FIRST_PACE

    def descend(self, deadline: float) -> None:
        """The volume algorithm (Barahona and Anbil 2000): step against the average overuse of each clique.

        All units of a type take the same best day, so a single routing says little of where prices should go.
        """
        failures = 0
        while time.monotonic() < deadline or self.bound == np.inf:
            prices = self._next_prices()
            bound, usage = self._solve(prices)
            blend = max(tuning.LEAST_BLEND, min(tuning.MOST_BLEND, self._pace / 4))
            self._usage = [
                old + blend * (new - old) for old, new in zip(self._usage, usage, strict=False)
            ] or usage
            if bound < self.bound:
                self.bound, self._prices, failures = bound, prices, 0
                self._pace = min(self._pace * tuning.PACE_GROWTH, tuning.MOST_PACE)
            elif (failures := failures + 1) % tuning.FAILURES_BEFORE_DECAY == 0:
                self._pace = max(self._pace * tuning.PACE_DECAY, tuning.LEAST_PACE)

    def repair(self, rng: np.random.Generator, seconds: float) -> list[Path]:
        """Give each unit in turn its best day at these prices, among the starts that the others have left."""
        network, inserter = self._network, inserter_for(self._network)
        free, paths = inserter.free_around([]), list[Path]()
        # A slight preference for early starts packs the trains, and leaves the gaps in one piece.
        haste = np.arange(self._steps) / self._steps * rng.uniform(0, 0.05) * self._worth.max()
        values = self._worth - rng.uniform(0.3, 1) * self._charges(self._prices) - haste
        for kind, fleet in network.fleet.items():
            stock = dict(fleet.depots)
            for _ in range(fleet.size):
                days = Days(network, kind, values + self._openings(free.starts))
                origins = [station for station in days.stations if not fleet.depots or stock.get(station)]
                if not origins or days.earning(origin := max(origins, key=days.earning)) <= self._cost(fleet):
                    break
                stock[origin] = stock.get(origin, 0) - 1
                for number, wanted in enumerate(days.follow(origin)):
                    service, departures = wanted.service, bits.since(wanted.departure)
                    most = network.templates[service].service.maximum
                    path = inserter.find_path(free, service, departures, wanted.dwells, new_unit=number == 0)
                    if not path or (most is not None and sum(p.service == service for p in paths) >= most):
                        break
                    inserter.occupy(free, path)
                    paths.append(path)
        return paths

    def _cost(self, fleet: UnitType) -> float:
        """Of using one more unit."""
        return self._unit_price if fleet.minimise else 0

    def _next_prices(self) -> list[Values]:
        """One step from the best prices so far, sized by the distance to the best plan (Polyak's rule)."""
        if not self._usage:
            return self._prices
        pairs = zip(self._usage, self._prices, strict=True)
        slopes = [np.where((usage > 1) | (prices > 0), usage - 1, 0) for usage, prices in pairs]
        distance = max(self.bound - self.attained, 0.01 * abs(self.bound))
        size = self._pace * distance / (sum(slope @ slope for slope in slopes) + 1e-9)
        return [(prices + size * slope).clip(0) for prices, slope in zip(self._prices, slopes, strict=True)]

    def _openings(self, starts: list[int]) -> Values:
        """0 for each start that is allowed, and a prohibitive value for the others."""
        size = self._steps // 8 + 1
        packed = np.frombuffer(
            b"".join(starts[leg.index].to_bytes(size, "little") for leg in self._network.legs), np.uint8
        )
        allowed = np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little")[:, : self._steps]
        return np.where(allowed, 0, NEVER)

    def _charges(self, prices: Sequence[Values]) -> Values:
        """What each start pays. Clique c of a timing point is the `headway` steps that end at c."""
        charges = np.zeros_like(self._worth)
        for (headway, offsets), own in zip(self._timing_points, prices, strict=True):
            passing = np.convolve(own, np.ones(headway), "valid")[: self._steps]
            for leg, offset in offsets.items():
                charges[leg.index, : self._steps - offset] += passing[offset:]
        return charges

    def _cliques(self, runs: Values) -> list[Values]:
        """How many of these runs are in each clique."""
        usage = []
        for headway, offsets in self._timing_points:
            passing = np.zeros(self._steps + 1)
            for leg, offset in offsets.items():
                passing[offset : self._steps] += runs[leg.index, : self._steps - offset]
            usage.append(np.convolve(passing, np.ones(headway)))
        return usage

    def _solve(self, prices: list[Values]) -> tuple[float, list[Values]]:
        """The bound at these prices, and how much its solution uses of each thing that has a price."""
        network, values = self._network, self._worth - self._charges(prices) + self._open
        runs = np.zeros_like(values)
        earned = self._run_freely(Days(network, None, values), runs)
        for kind in network.fleet:
            days = Days(network, kind, values)
            earnings = {station: days.earning(station) for station in days.stations}
            for origin, units, profit in self._stock(kind, earnings):
                earned += units * profit
                self._run(days.follow(origin), units, runs)
        return earned + sum(map(np.sum, prices)), self._cliques(runs)

    def _stock(self, kind: str, earnings: dict[str, float]) -> Iterator[tuple[str, int, float]]:
        """The stations at which units best begin their day, each with its units and the profit of one."""
        fleet = self._network.fleet[kind]
        left = fleet.size
        for station in sorted(earnings, key=earnings.__getitem__, reverse=True):
            units = min(left, fleet.depots.get(station, 0)) if fleet.depots else left
            if units and (profit := earnings[station] - self._cost(fleet)) > 0:
                left -= units
                yield station, units, profit

    def _run_freely(self, days: Days, runs: Values) -> float:
        """Add the most profitable departures of each service to `runs`, and return their profit."""
        earned = 0.0
        for template in days.templates:
            profits = days.leaving(template)
            starts = np.flatnonzero(profits > 0)
            starts = starts[np.argsort(-profits[starts])[: template.service.maximum]]
            earned += profits[starts].sum()
            if template.choices:
                self._run((days.path(template, start)[0] for start in starts.tolist()), 1, runs)
            else:
                runs[template.stages[0][0].index, starts] += 1
        return earned

    def _run(self, paths: Iterable[Path], times: int, runs: Values) -> None:
        for path in paths:
            for leg, start in self._network.templates[path.service].follow(path):
                runs[leg.index, start] += times
