"""The plan of the short-turn model, and sums over it."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from pareto_rail.models.short_turn.schema import (
    WAY_BACK,
    ShortTurnCase,
)

ShortTurnPlan = Sequence[Sequence[int]]
"""By route: the departures from its origin, in seconds into the period."""


def from_depot(case: ShortTurnCase, times: ShortTurnPlan, route: int) -> int:
    """How many trains leave a route's terminus, the other way, before its first train has turned there."""
    way = case.routes[route]
    return bisect_left(times[WAY_BACK[route]], times[route][0] + way.journey + way.turnback)


def unevenness(case: ShortTurnCase, times: ShortTurnPlan) -> int:
    """The sum of each headway's squared difference from the even one (the paper's equation 3)."""
    evens = [case.even_headway(len(own)) for own in times]
    return sum((b - a - even) ** 2 for own, even in zip(times, evens, strict=True) for a, b in pairwise(own))
