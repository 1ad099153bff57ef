"""Lagrangian decomposition by sections, with prices from a smoothed subgradient method.

Each section sells its entries to the best sequence of trains that it can hold, and each station track its
steps. Each service runs the trains that are worth more than they pay. Whatever the prices, the earnings and
profits of all of them add up to a bound.
"""

import time
from math import inf

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable.bounds.line import kernel, tuning
from pareto_rail.models.timetable.bounds.line.arrays import PROHIBITIVE, Line, Reals, Usage, line_of
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

_ROUNDING = 1e-6
"""In the worth of the best train, for each step of the horizon. It is far more than the sums can lose."""


class LineRelaxation:
    """It knows the sections, the existing trains, the station tracks and the pairs."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._line = line = line_of(network)
        self._length = line.enters.shape[1]
        self._gains = np.zeros((len(network.templates), self._length, len(network.objectives)))
        for own, name in zip(self._gains, network.templates, strict=True):
            for first, last in network.segments():
                own[first : last + 1] = [network.gain(each, name, first) for each in network.objectives]
        signs = [
            [(name == one) - (name == other) for one, other in network.pairs] for name in network.templates
        ]
        self._pairs = np.reshape(signs, (len(signs), len(network.pairs)))

    def bound(self, weights: Scores, seconds: float) -> tuple[float, bool]:
        """The most that `weights @ scores` can be, and whether the prices had time to settle."""
        # A last objective may count trainsets, of which these services need none.
        worth = self._gains @ weights[: self._gains.shape[2]]
        if not (unit := worth.max(initial=0)):
            return 0, True
        prices = _Prices(self._line, self._pairs, worth / unit)
        best, began, done, rounds = inf, time.monotonic(), 0.0, 0
        while done < 1:
            softness = tuning.FIRST_SOFTNESS * (tuning.LAST_SOFTNESS / tuning.FIRST_SOFTNESS) ** done
            best, rounds = min(best, prices.step(softness)), rounds + 1
            done = max(rounds / tuning.MOST_ROUNDS, (time.monotonic() - began) / max(seconds, 1e-9))
        return (best + _ROUNDING * self._length) * unit, rounds >= tuning.ENOUGH_ROUNDS


class _Prices:
    """For one set of weights. The best train is worth 1."""

    def __init__(self, line: Line, pairs: Reals, worth: Reals) -> None:
        """`pairs` has 1 and -1 for the partners of each pair, and `worth` is by service and departure."""
        self._line, self._pairs, self._worth = line, pairs, worth
        sections = len(line.first_kind) - 1
        # A price on a track that is taken anyway adds nothing to the bound.
        self._prices = Usage(line.enters / sections, np.where(line.spare_tracks > 0, 0, PROHIBITIVE))
        self._transfers = np.zeros(pairs.shape[1])
        """What one partner is given, the other loses. That changes the bound, but no plan's total."""
        self._levels = np.full(sections, 1 / sections)
        """The mean price of each section. Its softness and its steps are shares of that."""
        self._used, self._momentum = (Usage(*map(np.zeros_like, self._prices)) for _ in range(2))
        self._offered, self._trains = np.zeros_like(self._prices.sections), np.zeros_like(worth)

    def step(self, softness: float) -> float:
        """Return the bound of the present prices, and move them towards a better one."""
        line, prices, used, offered = self._line, self._prices, self._used, self._offered
        worth = self._worth + (self._pairs @ self._transfers)[:, None]
        earned = kernel.best_sequences(line, prices.sections, softness * self._levels, offered)
        profit = kernel.cheapest_paths(
            line, prices, worth, softness * tuning.PATH_SOFTNESS, used, self._trains
        )
        bound = float(earned.sum() + profit + (prices.tracks * line.spare_tracks).sum())

        # All prices of a section fall together while its trains pay less than it could earn.
        paid = self._by_section(prices.sections * used.sections)
        factors = np.exp(tuning.LEVEL_PACE * softness * (paid - earned) / (paid + earned + 1e-9))
        prices.sections[:] *= self._by_kind(factors)
        self._levels = (earned / self._by_section(offered).clip(1)).clip(tuning.LEAST_LEVEL)
        paces = tuning.PACE * softness * self._by_kind(self._levels)
        _move(
            prices.sections,
            self._momentum.sections,
            paces * (used.sections - offered).clip(max=tuning.MOST_EXCESS),
        )
        _move(
            prices.tracks,
            self._momentum.tracks,
            tuning.TRACK_PACE * softness * (used.tracks - line.spare_tracks),
        )
        trains = self._trains.sum(axis=1)
        self._transfers -= (
            tuning.PAIR_PACE * softness * (trains @ self._pairs) / (trains @ abs(self._pairs) + 1)
        )
        return bound

    def _by_section(self, values: Reals) -> Reals:
        return np.add.reduceat(values.sum(axis=1), self._line.first_kind[:-1])

    def _by_kind(self, values: Reals) -> Reals:
        return np.repeat(values, np.diff(self._line.first_kind))[:, None]


def _move(prices: Reals, momentum: Reals, push: Reals) -> None:
    """The push is in proportion to how much more is wanted than offered."""
    momentum *= tuning.MOMENTUM
    momentum += push
    prices += momentum + tuning.DAMPING * push
    momentum[prices < 0] = 0
    prices.clip(0, out=prices)
