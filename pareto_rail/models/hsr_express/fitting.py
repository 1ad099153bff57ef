"""Fit a timetable to a loading that was chosen without regard to headways.

With the loading settled, each train has its own cost for every timing, and its best timing among the other
trains is a shortest path. A train that does badly takes its best timing, and those in its way are laid again.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pareto_rail.models.hsr_express.legs import Legs

_ROUNDS = 25
"""For each train."""


class UnitCosts(NamedTuple):
    """What one car, one unserved box, and one step of dwell or of change cost."""

    car: float
    box: float
    dwell: float
    change: float


class Fitting:
    """Ruin and recreate on the trains' times, for one loading."""

    def __init__(self, legs: Legs, boxes: Iterable[tuple[int, int]], unit_costs: UnitCosts) -> None:
        self._legs = legs
        self._spans = [np.arange(low, high + 1) for low, high in zip(legs.lowest, legs.highest, strict=True)]
        missed = [np.zeros(len(span)) for span in self._spans]
        handled: dict[tuple[int, int], int] = defaultdict(int)
        for number, count in boxes:
            _, train, own, earliest, latest = legs.rides[number]
            missed[own.start] += count * (
                (self._spans[own.start] < earliest) | (self._spans[own.start] > latest)
            )
            handled[train, own.start] += count
            handled[train, own.stop] += count

        self._costs = []
        """By leg, then by the delay of the leg before and its own."""
        given = legs.case.given
        for number, leg in enumerate(legs.all):
            move = (
                self._spans[number] - (np.zeros(1) if leg.dwell is None else self._spans[number - 1])[:, None]
            )
            cost = unit_costs.box * missed[number] + unit_costs.change * np.abs(move)
            if leg.dwell is not None:
                capacity = (leg.dwell + given.step * move) / max(given.handling, 1e-6)
                cost += unit_costs.dwell * move + unit_costs.box * (
                    handled[leg.train, number] - capacity
                ).clip(0)
            self._costs.append(np.where((leg.least <= move) & (move <= leg.most), cost, np.inf))

    def fit(self, start: Sequence[int], rng: np.random.Generator, deadline: float) -> list[int]:
        """`start` keeps the headways, and so does the result."""
        legs, delays = self._legs, list(start)
        trains = range(len(legs.of_train))
        ideal = np.array([self._lay(train, list(start), set(trains), rng) for train in trains])
        costs = np.array([self._cost(train, delays) for train in trains])
        for _ in range(_ROUNDS * len(trains)):
            excess = (costs - ideal).clip(0)
            if excess.max() < 1e-6 or time.monotonic() > deadline:
                break
            odds = np.sqrt(excess)
            first, trial, tried = int(rng.choice(len(trains), p=odds / odds.sum())), delays[:], costs.copy()
            # It ignores some of its neighbours, so that it does not push them all aside every time.
            neighbours = {
                legs.all[other].train for leg in legs.of_train[first] for other, *_ in legs.near[leg]
            }
            share = rng.random()
            tried[first] = self._lay(first, trial, {n for n in neighbours if rng.random() < share}, rng)
            lifted = {
                legs.all[other].train
                for leg in legs.of_train[first]
                for other, ahead, behind in legs.near[leg]
                if ahead < trial[leg] - trial[other] < behind
            }
            for train in rng.permutation(sorted(lifted)).tolist():
                tried[train] = self._lay(train, trial, lifted, rng)
                lifted.remove(train)
            if tried.sum() <= costs.sum() + 1e-6:
                delays, costs = trial, tried
        return delays

    def _cost(self, train: int, delays: Sequence[int]) -> float:
        own = self._legs.of_train[train]
        places = [0, *(delays[leg] - self._spans[leg][0] for leg in own)]
        return sum(self._costs[leg][places[n], places[n + 1]] for n, leg in enumerate(own))

    def _lay(self, train: int, delays: list[int], absent: set[int], rng: np.random.Generator) -> float:
        """Give the train its cheapest timing among the trains that are present. Infinite if it has none."""
        legs, own = self._legs, self._legs.of_train[train]
        best, choices = np.zeros(1), []
        for leg in own:
            ways, low = best[:, None] + self._costs[leg], int(self._spans[leg][0])
            choices.append(ways.argmin(axis=0))
            best = ways.min(axis=0) + 1e-9 * rng.random(ways.shape[1])
            for other, ahead, behind in legs.near[leg]:
                if legs.all[other].train not in absent:
                    best[max(0, delays[other] + ahead + 1 - low) : max(0, delays[other] + behind - low)] = (
                        np.inf
                    )
        place = int(best.argmin())
        cost = float(best[place])
        for leg, choice in zip(reversed(own), reversed(choices), strict=True):
            delays[leg], place = int(self._spans[leg][place]), choice[place]
        return cost
