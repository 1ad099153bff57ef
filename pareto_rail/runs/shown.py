"""The plans that a run shows: each solution of the search is spread, and then checked."""

import time
from collections import deque
from math import inf
from statistics import median
from typing import NamedTuple

import numpy as np

from pareto_rail.decision.utopia import distances
from pareto_rail.front import tuning
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Solution, Vector
from pareto_rail.front.search.records import Point
from pareto_rail.front.search.search import Search
from pareto_rail.runs.checking import check_on_workers
from pareto_rail.runs.writer import Writer

_TIMED, _LEAST_TIMED = 15, 3
"""The latest checks, whose median is the estimate. Some take far longer than others, as they fill caches."""


class _Shown(NamedTuple):
    """A solution of the search, and the one that was checked in its place: the same, but spread."""

    found: Solution
    spread: Solution


class ShownPlans:
    """Keeps track of which solutions the writer has checked, and of how long the rest will take."""

    def __init__(self, search: Search, writer: Writer, time_limit: float, cores: int) -> None:
        self._search, self._writer, self._cores = search, writer, cores
        self._spreading_seconds = tuning.QUICK_SPREAD_SHARE * time_limit * cores
        self._shown: dict[Vector, _Shown] = {}
        self._times: deque[float] = deque(maxlen=_TIMED)
        self.backlog = 0
        """How many solutions were left unchecked."""

    @property
    def seconds_needed(self) -> float:
        """To check the backlog on all cores."""
        return self.backlog * self._seconds_each / self._cores

    @property
    def _seconds_each(self) -> float:
        return median(self._times) if len(self._times) >= _LEAST_TIMED else 0

    def nearest_first(self, points: list[Point]) -> list[Solution]:
        """By their distance to the utopia point, so that the recommended point leads."""
        measures = self._writer.objectives
        units = [objective.sign * objective.resolution for objective in self._search.problem.objectives]
        values = [np.multiply(point.solution.scores, units)[: len(measures)] for point in points]
        return [points[n].solution for n in distances(values, measures).argsort(kind="stable")]

    def check(self, points: list[Point], until: float, last: bool) -> list[Point]:
        """Check the most urgent here. Until its newest solution is checked, a point keeps the one before."""
        unchecked = self._unchecked(points)[::-1]
        while unchecked and (now := time.monotonic()) < until:
            # The last time has no later one to catch up, so it spreads less when time is short.
            share = tuning.FIRST_SOLVE_SHARE * (until - now) / len(unchecked) if last else inf
            self._check(unchecked.pop(), min(share, self._spread_seconds(len(points))))
        self.backlog = len(unchecked)
        return [
            point._replace(solution=shown.spread)
            if (shown := self._shown.get(point.solution.scores))
            else point
            for point in points
        ]

    def check_on(self, pool: Pool, deadline: float) -> None:
        """Let the workers check the last plans, if that would take long here."""
        points, spreading = self._search.front(), self._search.spreading
        unchecked = self._unchecked(points)
        while unchecked and len(self._times) < _LEAST_TIMED and time.monotonic() < deadline:
            self._check(unchecked.pop(0), self._spread_seconds(len(points)))
        if pool.size < 2 or len(unchecked) * self._seconds_each < tuning.LEAST_SHARED_CHECKING:
            return
        share = tuning.FIRST_SOLVE_SHARE * (deadline - time.monotonic()) / len(unchecked)
        seconds = min(share, self._spread_seconds(len(points)))
        sent = unchecked if spreading.as_a_whole else [spreading.quickly(each, seconds) for each in unchecked]
        spread_seconds = seconds if spreading.as_a_whole else None
        checks = check_on_workers(
            pool, self._writer.checker, sent, spread_seconds, self._seconds_each, deadline
        )
        for number, checked in checks:
            if not checked.fault:
                self._writer.keep(checked)
                self._shown[checked.solution.scores] = _Shown(unchecked[number], checked.solution)

    def _check(self, found: Solution, seconds: float) -> None:
        """Spread the solution for at most `seconds`, and check it. A fault in spreading costs no point."""
        # Processor time, as the workers slow this process down now, but will share the last checks.
        began = time.thread_time()
        spread, faults = self._search.spreading.quickly(found, seconds), len(self._writer.rejected)
        self._writer.check(spread)
        if len(self._writer.rejected) > faults and spread.plan != found.plan:
            self._writer.check(spread := found)
        self._shown[found.scores] = _Shown(found, spread)
        self._times.append(time.thread_time() - began)

    def _spread_seconds(self, points: int) -> float:
        """For the quick spreading of one plan."""
        return min(self._spreading_seconds / points, tuning.QUICK_SPREAD_SECONDS)

    def _unchecked(self, points: list[Point]) -> list[Solution]:
        """The most urgent first: those of points that have no checked plan yet."""
        solutions, shown = self.nearest_first(points), self._shown
        self._shown = shown = {each.scores: shown[each.scores] for each in solutions if each.scores in shown}
        new = [each for each in solutions if each.scores not in shown]
        return new + [each for each in solutions if each.scores in shown and shown[each.scores].found != each]
