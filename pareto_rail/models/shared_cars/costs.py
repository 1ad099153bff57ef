"""What each choice costs, worked out once for the program and the decoder.

Every passenger boards the first train, so a train's crowd and their waiting follow from its slot and the gap
before it. That takes passengers out of the program altogether.
"""

import numpy as np

from pareto_rail.models.line.loading import DemandArrays
from pareto_rail.models.shared_cars.schema import SharedCarsCase


class ChoiceCosts:
    """Tables by order, slot and gap. A gap is the number of slots since the train before."""

    def __init__(self, case: SharedCarsCase) -> None:
        self._case, given, line = case, case.given, case.line
        self._leaves = np.array([case.departure(slot) for slot in range(case.slots + 1)])
        self._reaches = np.array(line.leaving) - line.dwells
        self.orders = DemandArrays(case.orders, len(line.stations))
        self.units_per_car = given.car_capacity / given.unit_space
        self.handling_capacity = np.array(line.dwells) / max(given.handling, 1e-6)
        self._cost_freight()
        self._cost_headways()

    def _cost_freight(self) -> None:
        case, costs, origin = self._case, self._case.given.costs, self.orders.origin
        ready = np.array([order.ready for order in case.orders]) - self._reaches[origin]
        latest = np.array([np.inf if order.latest is None else order.latest for order in case.orders])
        latest = latest - np.array(case.line.leaving)[origin]
        margin = np.array([case.given.price * case.distance(order) for order in case.orders]) - costs.handling
        saved = costs.storage * (self._leaves[-1] - self._leaves) / 60
        in_time = (ready[:, None] <= self._leaves) & (self._leaves <= latest[:, None])
        self.gain = np.where(in_time, margin[:, None] + saved, np.nan)
        """By order and slot: what shipping a unit earns over leaving it behind."""
        self.storage = costs.storage * self.orders.volume @ (self._leaves[-1] - ready).clip(0) / 60
        """What leaving everything behind would cost."""

    def _cost_headways(self) -> None:
        case, given = self._case, self._case.given
        groups = DemandArrays(case.passengers, len(case.line.stations))
        first = np.array([group.ready for group in case.passengers]) - self._reaches[groups.origin]
        spread = np.array([(group.latest or group.ready) - group.ready for group in case.passengers])
        since = self._leaves[:, None] - first
        share = np.where(spread > 0, since / spread.clip(1), since >= 0).clip(0, 1)
        share[0] = 0  # those who come before the period wait for its first train
        come = share * groups.volume
        count, riding = come.sum(axis=1), come @ groups.rides
        arrivals = (come * (first + share * spread / 2)).sum(axis=1)

        slot, gap = np.ogrid[: case.slots + 1, : case.most + 1]
        before = (slot - gap).clip(0)
        per_head = 1 / 60 / max(groups.volume.sum(), 1e-9)
        waited = (count[slot] - count[before]) * self._leaves[slot] - (arrivals[slot] - arrivals[before])
        self.wait = waited * per_head
        """By slot and gap: what the train's passengers add to the mean wait."""
        self.last_wait = ((count[-1] - count) * self._leaves[-1] - (arrivals[-1] - arrivals)) * per_head
        """By the last train's slot: the same for those who come after it."""
        self.crowd = np.array([(riding - riding[back]).max(axis=1) for back in before.T]).T
        """By slot and gap: passengers on the busiest section."""
        spare = given.cars - np.ceil(self.crowd / given.car_capacity - 1e-9).astype(int)
        self.spare_cars = spare.clip(None, given.freight_cars[1])
        spaced = (gap > 0) & (gap <= slot) & ((gap >= case.least) | (gap == slot))
        self.allowed = spaced & (spare >= given.freight_cars[0])
