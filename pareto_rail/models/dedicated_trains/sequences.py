"""The best sequence of passenger and freight trains, by dynamic programming.

If everything boards the first train of its kind, a train's cost depends only on the last one of its kind.
A state is then the last train's slot and kind, the slot of the last of the other kind, and the trains so far.
Capacity enters only as a charge on what a train must leave behind. While that charge is no more than the
least extra wait, the optimum is a lower bound; with a realistic charge it is a good timetable.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from pareto_rail.models.dedicated_trains.schema import DedicatedTrainsCase
from pareto_rail.models.dedicated_trains.traffic import KINDS, OTHER_KIND, LineTraffic
from pareto_rail.models.line.loading import Floats

Timetable = list[tuple[int, int]]
"""Each train's slot and kind."""


def step_costs(
    case: DedicatedTrainsCase,
    traffics: Sequence[LineTraffic],
    weights: Sequence[float],
    delays: Sequence[float] | None = None,
) -> list[Floats]:
    """By kind, earlier slot and later slot. `weights` are for a passenger's minute and for freight cost.

    `delays` are the slots that overflow of each kind is taken to wait; by default the fewest possible.
    """
    given, costs = case.given, []
    per_minute = weights[0], weights[1] * given.costs.storage
    per_train = 0, weights[1] * (given.costs.train + given.costs.car * given.freight_cars[0])
    for kind, traffic in enumerate(traffics):
        delay = (delays[kind] if delays else case.least) * given.step / 60
        possible = np.isfinite(traffic.first_wait)
        waits = np.where(possible, traffic.first_wait, 0) + delay * traffic.overflow
        costs.append(np.where(possible, per_minute[kind] * waits + per_train[kind], inf))
    return costs


def cheapest(
    case: DedicatedTrainsCase, traffics: Sequence[LineTraffic], costs: Sequence[Floats]
) -> tuple[float, Timetable]:
    """Infinity and no trains if there is no such sequence."""
    slots, trains = case.slots, case.given.trains
    # The other kind's last train cannot lie so far back that its next would already be overdue.
    oldest = [
        np.searchsorted(traffics[OTHER_KIND[kind]].next_by, np.arange(slots + 1), "right") for kind in KINDS
    ]
    best = [[np.full((max(0, s - oldest[kind][s]), trains), inf) for s in range(slots + 1)] for kind in KINDS]
    """By kind and slot, then by the other kind's slot less the oldest, and by trains before this one."""

    def gaps(slot: int) -> range:
        return range(max(1, slot - case.most), slot - case.least + 1)

    def switching(kind: int, before: int, slot: int) -> Floats:
        return (
            best[OTHER_KIND[kind]][before]
            + costs[kind][oldest[OTHER_KIND[kind]][before] : before, slot, None]
        )

    for slot in range(1, slots + 1):
        for kind in KINDS:
            here, low = best[kind][slot], oldest[kind][slot]
            if low == 0:
                here[0, 0] = costs[kind][0, slot]
            for before in gaps(slot):
                if before > low:
                    same = best[kind][before][low - oldest[kind][before] :, :-1] + costs[kind][before, slot]
                    np.minimum(here[: before - low, 1:], same, out=here[: before - low, 1:])
                if before >= low:
                    here[before - low, 1:] = switching(kind, before, slot).min(axis=0, initial=inf)[:-1]

    cost, slot, kind, other = min(
        (
            (best[kind][slot][other - oldest[kind][slot], -1], slot, kind, other)
            for kind in KINDS
            for slot in np.flatnonzero(traffics[kind].next_by > slots).tolist()
            for other in range(oldest[kind][slots], slot)
        ),
        default=(inf, 0, 0, 0),
    )
    if cost == inf:
        return inf, []
    timetable = [(slot, kind)]
    for count in range(trains - 2, -1, -1):
        ways = [
            (
                best[kind][before][other - oldest[kind][before], count] + costs[kind][before, slot],
                before,
                kind,
                other,
            )
            for before in gaps(slot)
            if before > other
        ]
        if other in gaps(slot) and len(switches := switching(kind, other, slot)[:, count]):
            ways.append(
                (switches.min(), other, OTHER_KIND[kind], oldest[OTHER_KIND[kind]][other] + switches.argmin())
            )
        _, slot, kind, other = min(ways)
        timetable.append((int(slot), kind))
    return float(cost), timetable[::-1]
