"""The paper's construction (section 5): lay the trains evenly, link their units, and remove conflicts."""

import time
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.short_turn.plans import ShortTurnPlan, from_depot
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    FULL_UP,
    ROUTES,
    SHORT_OF,
    WAY_BACK,
    ShortTurnCase,
)

Times = list[list[int]]
"""A plan that is being changed."""
_DRAWS = 150
"""Sets of first departures for each ratio. Many end in a conflict that cannot be removed."""


class _Change(Enum):
    """How a child differs from its mother."""

    FATHERS_SERVICE = auto()
    LAY_EVENLY = auto()
    SMOOTH = auto()
    SHIFT_TRAINS = auto()


_CHANGES = (*_Change, _Change.SHIFT_TRAINS)
"""A shift is drawn twice as often as the others."""


def lay_evenly(case: ShortTurnCase, full: int, firsts: Sequence[int]) -> Times:
    """Each route's trains at its even headway, from these first departures."""
    counts = case.counts(full)
    return [
        [first + n * case.even_headway(c) for n in range(c)] for first, c in zip(firsts, counts, strict=True)
    ]


def link_units(case: ShortTurnCase, times: ShortTurnPlan) -> list[int]:
    """Each arrival takes the first departure that it can, so one number tells a terminus's links."""
    return [from_depot(case, times, route) for route in ROUTES]


def remove_conflicts(case: ShortTurnCase, times: Times, links: Sequence[int]) -> Times | None:
    """Push trains later until no rule is broken. None if that pushes one out of the period."""
    length, times = case.given.period[1] - case.given.period[0], [list(own) for own in times]
    while all(own[-1] < length and own[0] <= case.even_headway(len(own)) for own in times):
        settled = True
        for route, train, earliest in _limits(case, times, links):
            if times[route][train] < earliest:
                times[route][train], settled = earliest, False
        if settled:
            return times
    return None


def _limits(case: ShortTurnCase, times: Times, links: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Each rule as the earliest time for the later of its two trains."""
    given, deviation = case.given, case.given.max_deviation
    for route, (way, own, back) in enumerate(
        zip(case.routes, times, (times[WAY_BACK[r]] for r in ROUTES), strict=True)
    ):
        even, offset = case.even_headway(len(own)), links[route]
        for train in range(1, len(own)):
            yield (
                route,
                train,
                own[train - 1] + max(given.headway, 0 if deviation is None else even - deviation),
            )
        for train in reversed(range(len(own) - 1)) if deviation is not None else ():
            yield route, train, own[train + 1] - even - (deviation or 0)
        for onward in range(max(offset - 1, 0), len(back)):
            if onward >= offset:
                yield WAY_BACK[route], onward, own[onward - offset] + way.journey + way.turnback
            if onward - offset + 1 < len(own):
                yield route, onward - offset + 1, back[onward] + given.turnback_gap - way.journey
    for route in (FULL_DOWN, FULL_UP):
        entries = sorted(
            (t + case.routes[r].lead, r, n) for r in (route, SHORT_OF[route]) for n, t in enumerate(times[r])
        )
        for (_, ahead, first), (_, behind, second) in pairwise(entries):
            entered = times[ahead][first] + case.routes[ahead].lead
            yield behind, second, entered + given.headway - case.routes[behind].lead


class ShortTurnDecoder:
    """Draws or varies departures, and repairs them with `remove_conflicts`."""

    def __init__(self, case: ShortTurnCase, ratios: Sequence[int]) -> None:
        self._case, self._ratios = case, ratios

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[ShortTurnPlan]:
        """The paper leaves the first departures open, so they are drawn."""
        case = self._case
        for full in list(self._ratios) * _DRAWS:
            firsts = [int(rng.integers(case.even_headway(count) + 1)) for count in case.counts(full)]
            times = lay_evenly(case, full, firsts)
            if plan := remove_conflicts(case, times, self._tightened(link_units(case, times), rng)):
                yield plan
            if time.monotonic() > deadline:
                return

    def vary(
        self, mother: ShortTurnPlan, father: ShortTurnPlan, aim: Scores, rng: np.random.Generator
    ) -> ShortTurnPlan:
        case, times = self._case, [list(own) for own in mother]
        route, kind = int(rng.integers(len(ROUTES))), _CHANGES[rng.integers(len(_CHANGES))]
        move = int(rng.choice([-1, 1]) * rng.integers(1, 2 ** rng.integers(1, 9)))
        if kind is _Change.FATHERS_SERVICE and len(father[FULL_DOWN]) == len(mother[FULL_DOWN]):
            times[route], times[WAY_BACK[route]] = list(father[route]), list(father[WAY_BACK[route]])
        elif kind is _Change.LAY_EVENLY:
            times = lay_evenly(case, len(mother[FULL_DOWN]), [own[0] for own in times])
            times[route] = [t + move for t in times[route]]
        elif kind is _Change.SMOOTH:
            for own in (times[route], times[WAY_BACK[route]]):
                own[1:-1] = [(a + 2 * b + c) // 4 for a, b, c in zip(own, own[1:], own[2:], strict=False)]
        else:
            start, end = sorted(rng.integers(-len(times[route]) // 2, 2 * len(times[route]), 2).clip(0))
            times[route][start : end + 1] = [t + move for t in times[route][start : end + 1]]
        earliest = min(map(min, times))
        times = [sorted(t - earliest for t in own) for own in times]
        links = link_units(case, times if kind is _Change.FATHERS_SERVICE or rng.random() < 0.2 else mother)
        return remove_conflicts(case, times, self._tightened(links, rng)) or mother

    def finish(self, plan: ShortTurnPlan) -> ShortTurnPlan:
        return plan

    def _tightened(self, links: list[int], rng: np.random.Generator) -> list[int]:
        """Now and then a terminus has one trainset fewer, and its departures wait for the arrivals."""
        return [max(0, link - 1) if rng.random() < 0.15 else link for link in links]
