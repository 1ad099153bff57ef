"""Run campaigns on a pool until the front is settled, time is up or the user stops it."""

import time
from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.contradictions import Contradiction, distrusted
from pareto_rail.front.operators.tasks import Scope, WorkerContext, scoped
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Bound, BoundSource, Plan, Problem, Scores, Solution
from pareto_rail.front.search.dispatch import Assignment, Dispatcher
from pareto_rail.front.search.exhaustive import ExhaustiveStrategy
from pareto_rail.front.search.sampling import Sampling, SamplingStrategy
from pareto_rail.front.search.strategy import Strategy
from pareto_rail.front.search.sums import most_gains, summed

MOST_POINTS = 10_000
"""A front expected to be larger is sampled, unless the user asks for all of it."""
SAMPLE_POINTS = 100
_EXPLORING_SHARE, _POLISHING_SHARE = 0.4, 0.1


class Point(NamedTuple):
    found: Solution
    proven: bool
    gap: float


class Progress(NamedTuple):
    points: int
    proven: int
    open: int
    """Corners still to settle; in a sample, points still to prove."""


class Checkpoint(NamedTuple):
    """What one campaign has learnt. A search given back its news goes on where it stopped."""

    part: int | None
    found: list[Solution]
    bounds: list[Bound]
    chosen: list[list[float]] | None = None


def sampling_for(problem: Problem, points: int | None, focus: float = 1) -> Sampling | None:
    """`points` of 0 asks for the whole front, and None leaves it to the front's expected size."""
    continuous = any(objective.continuous for objective in problem.objectives)
    if len(problem.objectives) == 1 or not (
        points or continuous or (points is None and problem.expected_points > MOST_POINTS)
    ):
        return None
    return Sampling(max(points or SAMPLE_POINTS, len(problem.objectives)), focus)


class Search:
    def __init__(
        self,
        problem: Problem,
        method: str,
        seed: int = 0,
        sampling: Sampling | None = None,
        record: Callable[[Checkpoint], None] = lambda checkpoints: None,
        scope: Scope | None = None,
        floors: Scores | None = None,
    ) -> None:
        """With a `scope`, the problem is not split into parts. `floors` confine the search of such a one."""
        self._floors = floors
        self._earlier: list[Contradiction] = []
        self._distrusted: set[BoundSource] = set()
        self.problem, self.method, self.sampling, self._record = problem, method, sampling, record
        self._rng = np.random.default_rng(seed)
        self._dispatcher = Dispatcher(self._rng)
        self.effort = self._dispatcher.effort
        self._merged: list[int] = []
        self._chosen: dict[int | None, list[list[float]]] = {}
        parts = () if scope else problem.parts()
        self.parts = [
            self._strategy(part, Scope(n), sampling) for n, part in enumerate(parts) if len(parts) > 1
        ]
        if self.parts:
            # The whole only sums its parts' fronts, and bounds the sums while they are unproved.
            self.whole = self._strategy(problem, Scope(), sampling or Sampling(10**9), "sums")
        else:
            self.whole = self._strategy(scoped(problem, scope or Scope()), scope or Scope(), sampling)
        self._workers = self.parts or [self.whole]

    @property
    def infeasible(self) -> bool:
        return any(strategy.archive.infeasible for strategy in self._workers)

    @property
    def complete(self) -> bool:
        self._merge()
        return self._may_prove and not self.infeasible and all(c.archive.complete for c in self._workers)

    @property
    def contradictions(self) -> list[Contradiction]:
        return self._earlier + [each for c in self._strategies() for each in c.archive.contradictions]

    @property
    def withheld(self) -> list[str]:
        """Why proofs that the solver offered were not taken."""
        reasons = [objective.unresolved for objective in self.problem.objectives]
        if not self.complete:
            reasons += [effort.withheld for effort in self.effort.values()]
        return list(dict.fromkeys(filter(None, reasons)))

    @property
    def _may_prove(self) -> bool:
        return self.method != "evolve" and not any(
            objective.unresolved for objective in self.problem.objectives
        )

    @property
    def gave_up(self) -> bool:
        """Tasks kept failing, and the front is not settled."""
        return any(not c.done and any(operator.broken for operator in c.operators) for c in self._workers)

    @property
    def revision(self) -> int:
        """Rises whenever something is learnt."""
        return sum(strategy.archive.revision for strategy in self._strategies())

    def front(self) -> list[Point]:
        points, proven, gains = self._standing()
        found = self.whole.archive.found
        return [
            Point(found[tuple(point.tolist())], bool(sure), 0 if sure else self.whole.gap(point, gain))
            for point, sure, gain in zip(points, proven, gains, strict=True)
        ]

    def progress(self) -> Progress:
        points, proven, _ = self._standing()
        corners = sum(len(strategy.archive.corners) for strategy in self._workers)
        return Progress(len(points), int(proven.sum()), int((~proven).sum()) if self.sampling else corners)

    def checkpoints(self) -> Iterable[Checkpoint]:
        """All that is known, without what has been superseded."""
        for strategy in self._strategies():
            found = list(strategy.archive.found.values()) if strategy in self._workers else []
            part = strategy.scope.part
            bounds = [
                bound for bound in strategy.archive.bounds if bound.source is not BoundSource.ARITHMETIC
            ]
            yield Checkpoint(part, found, bounds, self._chosen.get(part))

    def restore(self, history: Iterable[Checkpoint], contradictions: Iterable[Contradiction] = ()) -> None:
        self._earlier += contradictions
        self._share_distrust()
        for part, found, bounds, chosen in history:
            archive = (self.whole if part is None else self.parts[part]).archive
            for each in found:
                archive.add_plan(each)
            for bound in bounds:
                archive.add_bound(bound)
            if chosen:
                self._chosen[part] = chosen
        for strategy in self._strategies():
            if (
                isinstance(strategy, SamplingStrategy)
                and self.sampling
                and strategy.scope.part in self._chosen
            ):
                strategy.restore(np.array(self._chosen[strategy.scope.part]))
        self._merge()

    def begin_with(self, plan: Plan) -> None:
        """Start from this plan, with all that can be added to it."""
        pieces = self.problem.split(plan) if self.parts else [plan]
        for strategy, piece in zip(self._workers, pieces, strict=True):
            found = WorkerContext(strategy.problem).finish(strategy.problem.evaluate(piece).plan)
            strategy.archive.add_plan(found)
            self._record(Checkpoint(strategy.scope.part, [found], []))

    def look_around(self, scores: Scores) -> None:
        """Add points to a sample near these scores."""
        if isinstance(self.whole, SamplingStrategy) and self.sampling:
            place = self.whole.normalised(scores)
            for strategy in self._strategies():
                if isinstance(strategy, SamplingStrategy):
                    strategy.look_around(place)

    def run(self, pool: Pool, deadline: float = inf, stop: Callable[[], bool] = lambda: False) -> bool:
        """Return whether the search came to its own end. `stop` is asked several times a second."""
        began = time.monotonic()
        reserve = min(_POLISHING_SHARE * (deadline - began), 8) if deadline < inf else 0

        def searching() -> Iterable[Assignment]:
            # Scouting may take twice its share of the time if it is still short of points.
            shares = (time.monotonic() - began) / (_EXPLORING_SHARE * (deadline - began))
            wanted = self.sampling.count if self.sampling else 0
            self._stop_exploring(c for c in self._workers if shares > 1 + (len(c.archive.points) < wanted))
            if self.parts and not any(getattr(part, "exploring", False) for part in self.parts):
                self._stop_exploring([self.whole])
            # The whole only refines gaps, so its parts come first.
            for strategy in sorted(
                self._strategies(), key=lambda c: c.seconds * (1 if c in self._workers else 5)
            ):
                if not strategy.done and (move := strategy.next_move()):
                    yield strategy, *move

        def polishing() -> Iterable[Assignment]:
            for strategy in self._workers:
                if move := strategy.polishing.propose(strategy.polishing):
                    yield strategy, strategy.polishing, move

        def settled() -> bool:
            bounded = not (self.parts and self.sampling) or self.whole.done
            return self.infeasible or (bounded and all(strategy.done for strategy in self._workers))

        def has_tie_breaks() -> bool:
            return any(found.tie_break for c in self._workers for found in c.archive.found.values())

        ended = self._work(pool, searching, deadline - reserve, settled, stop)
        if not (ended or has_tie_breaks()):
            ended = self._work(pool, searching, deadline, settled, stop)
        if not self.infeasible:
            allowed = max(3, 0.2 * (time.monotonic() - began))
            self._work(pool, polishing, min(deadline, time.monotonic() + allowed), self._all_polished, stop)
        self._stop_exploring(self._strategies())
        self._merge()
        return ended

    def _work(
        self,
        pool: Pool,
        turns: Callable[[], Iterable[Assignment]],
        deadline: float,
        settled: Callable[[], bool],
        stop: Callable[[], bool],
    ) -> bool:
        while not settled():
            if stop() or (left := deadline - time.monotonic()) <= 0:
                return False
            while self._dispatcher.start(pool, turns(), left):
                pass
            if not self._dispatcher.busy_operators:
                if next(iter(self._unstuck()), None) is None:
                    break
                continue
            for strategy, found, bounds in self._dispatcher.collect(pool, min(0.1, left)):
                if found or bounds:
                    self._record(Checkpoint(strategy.scope.part, found, bounds))
                self._record_choice(strategy)
            self._share_distrust()
        return True

    def _share_distrust(self) -> None:
        """A source that has failed on one part is not trusted on any."""
        if (sources := distrusted(self.contradictions)) != self._distrusted:
            self._distrusted = sources
            for strategy in self._strategies():
                strategy.distrust(sources)

    def _unstuck(self) -> Iterable[Strategy]:
        """With nothing left to scout, a sample moves on to bettering its points."""
        for strategy in self._strategies():
            if isinstance(strategy, SamplingStrategy) and strategy.exploring and strategy.archive.found:
                self._stop_exploring([strategy])
                yield strategy

    def _all_polished(self) -> bool:
        busy = any(strategy.polishing in self._dispatcher.busy_operators for strategy in self._workers)
        return not (busy or any(strategy.unpolished() for strategy in self._workers))

    def _record_choice(self, strategy: Strategy) -> None:
        if self.sampling and isinstance(strategy, SamplingStrategy) and not strategy.exploring:
            chosen, part = strategy.reported().tolist(), strategy.scope.part
            if len(chosen) != len(self._chosen.get(part, ())):
                self._record(Checkpoint(part, [], [], chosen))
            self._chosen[part] = chosen

    def _stop_exploring(self, strategies: Iterable[Strategy]) -> None:
        for strategy in strategies:
            if isinstance(strategy, SamplingStrategy) and strategy.exploring:
                self._merge()
                strategy.stop_exploring()
                self._record_choice(strategy)

    def _strategy(
        self, problem: Problem, scope: Scope, sampling: Sampling | None, method: str = ""
    ) -> Strategy:
        method = self.method if not method else "sums" if self.method != "evolve" else "none"
        settings = problem, scope, method, Archive(problem, not sampling, self._floors), self._rng
        return SamplingStrategy(*settings, sampling=sampling) if sampling else ExhaustiveStrategy(*settings)

    def _strategies(self) -> list[Strategy]:
        return [*self.parts, self.whole]

    def _standing(self) -> tuple[Scores, np.ndarray, Scores]:
        """The points, which are proved, and the most that their parts' bounds let each gain."""
        self._merge()
        points = self.whole.reported()
        gains = np.full(len(points), inf)
        if self.complete or not self._may_prove:
            return points, np.full(len(points), self.complete), gains
        if self.parts and len(points):
            gains = most_gains(self.parts, points, self.whole.worth)
        return points, self.whole.archive.bounds.prove(points) | (gains == 0), gains

    def _merge(self) -> None:
        revisions = [part.archive.revision for part in self.parts]
        if revisions != self._merged and all(part.archive.found for part in self.parts):
            self._merged = revisions
            self.whole.archive.replace_plans(summed(self.problem, self.parts))
        self._share_distrust()
