"""Passengers or freight, with the waiting that each choice of trains would cause them."""

from collections.abc import Sequence

import numpy as np

from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.line.loading import DemandArrays, Floats
from pareto_rail.models.line.types import Demand

PASSENGER, FREIGHT = KINDS = 0, 1
"""The kinds of train and of traffic. They index arrays."""
OTHER_KIND = FREIGHT, PASSENGER


class LineTraffic(DemandArrays):
    """Waiting is in minutes for each passenger or unit."""

    def __init__(self, case: DedicatedTrainsCase, demands: Sequence[Demand], capacity: float) -> None:
        super().__init__(demands, len(case.line.stations))
        self.capacity, self._case = capacity, case
        windows = [case.window(demand) for demand in demands]
        self.first = np.array([min(window.start, case.slots) for window in windows])
        self.last = np.array([window.stop - 1 for window in windows])
        ready = np.array([demand.ready for demand in demands]) - np.array(case.line.leaving)[self.origin]
        self._ready = (ready - case.departure(0)) / 60
        self._minutes = np.arange(case.slots + 1) * case.given.step / 60
        self._tabulate()

    def wait(self, demand: int, slot: int) -> float:
        return float(self._minutes[slot] - self._ready[demand])

    def _tabulate(self) -> None:
        """By a train's slot and that of the one of its kind before it, if all board the first train."""
        size = self._case.slots + 1

        def by_slot(amounts: Floats) -> Floats:
            totals = np.zeros((size, *amounts.shape[1:]))
            np.add.at(totals, self.first, amounts)
            return totals.cumsum(axis=0)

        count, readiness = by_slot(self.volume), by_slot(self.volume * self._ready)
        riding = by_slot(self.volume[:, None] * self.rides)
        deadlines = np.full(size + 1, size)
        np.minimum.at(deadlines, self.first[self.volume > 0], self.last[self.volume > 0])
        self.next_by = np.minimum.accumulate(deadlines[::-1])[::-1][1:]
        """By a train's slot: the last slot for the next. Past the period if nothing more comes."""
        waits = (count - count[:, None]) * self._minutes - (readiness - readiness[:, None])
        self.first_wait = np.where(np.arange(size) <= self.next_by[:, None], waits, np.inf)
        self.overflow = np.array([(riding - before).max(axis=1) - self.capacity for before in riding]).clip(0)
        """How many at least the later train must leave for a still later one."""

    def loading(self, slots: Sequence[int], capacities: Sequence[float]) -> Floats | None:
        """Amounts by demand and train that wait least, or None if not all can be carried."""
        trains, wanted = np.array(slots, dtype=int), self.volume > 0
        in_time = (self.first[:, None] <= trains) & (trains <= self.last[:, None]) & wanted[:, None]
        if (wanted & ~in_time.any(axis=1)).any():
            return None
        amounts = (in_time & (in_time.cumsum(axis=1) == 1)) * self.volume[:, None]
        limits = np.outer(capacities, np.ones(self.rides.shape[1]))
        if (amounts.T @ self.rides <= limits).all():
            return amounts
        gains = np.where(in_time, -self._minutes[trains], np.nan)
        return self.best_loading(gains, self.rides, limits, everything=True)


def traffics(case: DedicatedTrainsCase) -> tuple[LineTraffic, LineTraffic]:
    """By kind."""
    given = case.given
    freight_capacity = given.freight_cars[1] * given.car_capacity
    return LineTraffic(case, case.passengers, given.train_capacity), LineTraffic(
        case, case.orders, freight_capacity
    )
