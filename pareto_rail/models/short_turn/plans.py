"""Sums over a plan: each route's departures, in seconds into the period."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from pareto_rail.models.short_turn.schema import ShortTurnCase


def from_depot(case: ShortTurnCase, times: Sequence[Sequence[int]], route: int) -> int:
    """How many trains leave a route's terminus, the other way, before its first train has turned there."""
    way = case.routes[route]
    return bisect_left(times[route ^ 1], times[route][0] + way.journey + way.turnback)


def unevenness(case: ShortTurnCase, times: Sequence[Sequence[int]]) -> int:
    evens = [case.even_headway(len(own)) for own in times]
    return sum((b - a - even) ** 2 for own, even in zip(times, evens, strict=True) for a, b in pairwise(own))
