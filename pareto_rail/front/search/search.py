"""Run the strategies of a problem on a pool until the front is settled, time is up or the user stops it."""

import logging
import time
from collections.abc import Callable, Iterable, Sequence
from math import inf

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.bounds import Mask
from pareto_rail.front.archive.contradictions import Contradiction, distrusted
from pareto_rail.front.operators.tasks import Scope, WorkerContext, scoped
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import INFINITY, BoundSource, Plan, Problem, Scores, Solution
from pareto_rail.front.search.dispatch import Assignment, Dispatcher, Failure
from pareto_rail.front.search.exhaustive import ExhaustiveStrategy
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.parts import PartSums, SumArchive
from pareto_rail.front.search.polishing import Polishing
from pareto_rail.front.search.records import Checkpoint, Point, Progress
from pareto_rail.front.search.sampling import EVERY_POINT, Sampling, SamplingStrategy
from pareto_rail.front.search.spreading import Spreading
from pareto_rail.front.search.strategy import Strategy
from pareto_rail.front.variants.problem import VariantProblem
from pareto_rail.front.variants.strategy import variant_strategy

_log = logging.getLogger(__name__)


def sampling_for(problem: Problem, points: int | None, focus: float = 1) -> Sampling | None:
    """`points` of 0 asks for the whole front, and None leaves it to the front's expected size."""
    continuous = any(objective.continuous for objective in problem.objectives)
    if len(problem.objectives) == 1 or not (
        points or continuous or (points is None and problem.expected_points > tuning.MOST_POINTS)
    ):
        return None
    return Sampling(max(points or tuning.SAMPLE_POINTS, len(problem.objectives)), focus)


class Search:
    """A front's search: one strategy, or one for each independent part and one for their sums."""

    def __init__(
        self,
        problem: Problem,
        method: Method | str,
        seed: int = 0,
        sampling: Sampling | None = None,
        record: Callable[[Checkpoint], None] = lambda checkpoint: None,
        scope: Scope | None = None,
        floors: Scores | None = None,
        on_failure: Callable[[Failure], None] = lambda failure: None,
    ) -> None:
        """`record` is given all that is learnt, as it comes, and `on_failure` each task that fails.

        With a `scope`, the problem is not split into parts. `floors` confine the search of such a one.
        """
        self._floors = floors
        self._earlier: list[Contradiction] = []
        self._distrusted: set[BoundSource] = set()
        self.problem, self.method, self.sampling = problem, Method(method), sampling
        self._layout = "" if scope else problem.layout
        self._record = lambda checkpoint: record(checkpoint._replace(layout=self._layout))
        self._rng = np.random.default_rng(seed)
        self._dispatcher = Dispatcher(self._rng, on_failure)
        self.effort = self._dispatcher.effort
        self.reserved_seconds = 0.0
        """The caller needs so long before the deadline, to save what has been found. No task runs into it."""
        self._chosen: dict[int | None, list[list[float]]] = {}
        self._placed = self._part_strategies(() if scope else problem.parts())
        """The strategy of each part. `parts` has each of them once."""
        self.parts = list(dict.fromkeys(self._placed))
        self._sums: PartSums | None = None
        self._samples_parts = any(isinstance(part, SamplingStrategy) for part in self.parts)
        if self.parts:
            self._sums = PartSums(problem, self._placed, tuning.MOST_SUMMED_PAIRS if sampling else inf)
            # The whole only sums its parts' fronts. Samples of those prove too little, so it then has bounds.
            only = tuning.SUM_OPERATORS if self._samples_parts and self.method is not Method.EVOLVE else {}
            self.whole: Strategy = SamplingStrategy(
                problem, Scope(), self.method, self._sums.archive, self._rng, only, sampling or EVERY_POINT
            )
        else:
            self.whole = self._strategy(scoped(problem, scope or Scope()), scope or Scope(), sampling)
        self._searched = self.parts or [self.whole]
        # The trains of pieces can be spread evenly only when all the pieces are seen together.
        self.spreading = Spreading(problem, [self.whole] if self._layout else self._searched)

    @property
    def infeasible(self) -> bool:
        if any(strategy.archive.infeasible for strategy in self._searched):
            return True
        return bool(self._sums and all(part.done for part in self.parts) and self._sums.infeasible)

    @property
    def complete(self) -> bool:
        """It is proved that no Pareto point is missing."""
        self._merge()
        if self._sums and not (
            self._sums.whole and len(self.whole.reported()) == len(self.whole.archive.points)
        ):
            return False
        return (
            self._may_prove
            and not self.infeasible
            and all(strategy.archive.complete for strategy in self._searched)
        )

    @property
    def contradictions(self) -> list[Contradiction]:
        return self._earlier + [
            each for strategy in self._strategies() for each in strategy.archive.contradictions
        ]

    @property
    def withheld(self) -> list[str]:
        """Why proofs that the solver offered were not taken."""
        reasons = [objective.unresolved for objective in self.problem.objectives]
        if not self.complete:
            reasons += [effort.withheld for effort in self.effort.values()]
        return list(dict.fromkeys(filter(None, reasons)))

    @property
    def _may_prove(self) -> bool:
        return self.method is not Method.EVOLVE and not any(
            objective.unresolved for objective in self.problem.objectives
        )

    @property
    def gave_up(self) -> bool:
        """Tasks kept failing, and the front is not settled."""
        return any(
            not strategy.done and any(operator.broken for operator in strategy.operators)
            for strategy in self._searched
        )

    @property
    def revision(self) -> int:
        """Rises whenever something is learnt."""
        return sum(strategy.archive.revision for strategy in self._strategies())

    def front(self) -> list[Point]:
        """The points to report."""
        points, proven, gains = self._status()
        solutions = self.whole.archive.solutions
        return [
            Point(solutions[tuple(point.tolist())], bool(sure), 0 if sure else self.whole.gap(point, gain))
            for point, sure, gain in zip(points, proven, gains, strict=True)
        ]

    def best_possible(self) -> Scores:
        """The most that each score can be. It is the best found, where that is proved."""
        self._merge()
        archive = self.whole.archive
        most = np.full(len(archive.floors), INFINITY)
        if not (archive.solutions and self._may_prove):
            return most
        best, ceilings = archive.points.max(axis=0), self._sums.ceilings() if self._sums else most
        most = best.copy()
        for corner in map(np.array, () if self.complete else self.whole.open_extremes()):
            axis = (corner > best).argmax()
            most[axis] = min(ceilings[axis], corner[axis] + archive.bounds.most_rise(corner)[axis])
        return most

    def use_all_time(self) -> None:
        """Go on until the deadline, unless all is proved. Evolution alone still ends on a small problem."""
        for strategy in self._searched:
            strategy.persistent = self.method is not Method.EVOLVE or strategy.problem.large

    def progress(self) -> Progress:
        points, proven, _ = self._status()
        corners = sum(len(strategy.archive.corners) for strategy in self._searched)
        return Progress(len(points), int(proven.sum()), int((~proven).sum()) if self.sampling else corners)

    def checkpoints(self) -> Iterable[Checkpoint]:
        """All that is known, without what has been superseded."""
        for strategy in self._strategies():
            archive, part = strategy.archive, strategy.scope.part
            found = list(
                (archive.improved if isinstance(archive, SumArchive) else archive.solutions).values()
            )
            bounds = [
                bound for bound in strategy.archive.bounds if bound.source is not BoundSource.ARITHMETIC
            ]
            yield Checkpoint(part, found, bounds, self._chosen.get(part), self._layout)

    def restore(self, history: Iterable[Checkpoint], contradictions: Iterable[Contradiction] = ()) -> None:
        """Take up what an earlier search learnt."""
        self._earlier += contradictions
        self._share_distrust()
        for part, found, bounds, chosen, _ in history:
            archive = (self.whole if part is None else self._placed[part]).archive
            for each in found:
                archive.add_solution(each)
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
        for strategy, piece in zip(self._placed or [self.whole], pieces, strict=True):
            solution = WorkerContext(strategy.problem).finish(strategy.problem.evaluate(piece).plan)
            strategy.archive.add_solution(solution)
            self._record(Checkpoint(strategy.scope.part, [solution], []))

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
        _log.info("searching %s", self._description())
        reserve = (
            min(tuning.POLISH_RESERVE_SHARE * (deadline - began), tuning.MOST_POLISH_RESERVE)
            if deadline < inf
            else 0
        )

        def searching() -> Iterable[Assignment]:
            return self._searching((time.monotonic() - began) / (deadline - began))

        def settled() -> bool:
            bounded = not self._samples_parts or self.whole.done
            return self.infeasible or (bounded and all(strategy.done for strategy in self._searched))

        polishing = Polishing(self._searched, self._dispatcher)
        ended = self._work(pool, searching, deadline - reserve, settled, stop)
        if not (ended or polishing.wanted):
            ended = self._work(pool, searching, deadline, settled, stop)
        if not self.infeasible:
            allowed = max(tuning.LEAST_POLISH_SECONDS, tuning.POLISH_SHARE * (time.monotonic() - began))
            polishing.share(
                min(deadline - time.monotonic(), tuning.POLISH_SHARE * (time.monotonic() - began))
            )
            self._work(pool, polishing.assignments, deadline, polishing.ended, stop, allowed)
            if not ended:
                ended = self._work(pool, searching, deadline, settled, stop)
        self._stop_exploring(self._strategies())
        for checkpoint in polishing.finish():
            self._record(checkpoint)
        self._merge()
        _log.info("the search has ended" if ended else "the search was stopped before its end")
        return ended

    def spread(
        self, pool: Pool, solutions: list[Solution], seconds: float, deadline: float, stop: Callable[[], bool]
    ) -> None:
        """Spread solutions of the front thoroughly for at most `seconds`, the first with the most effort."""
        seconds = min(seconds, deadline - time.monotonic())
        share = tuning.FIRST_SOLVE_SHARE * seconds * min(pool.size, len(self._searched) + 1)
        waiting = list(self.spreading.assignments(solutions, share))
        operators = [assignment.operator for assignment in waiting]

        def unstarted() -> Iterable[Assignment]:
            return (assignment for assignment in waiting if not assignment.operator.calls)

        def settled() -> bool:
            return all(each.calls and each not in self._dispatcher.busy_operators for each in operators)

        self._work(pool, unstarted, deadline, settled, stop, seconds)

    def _description(self) -> str:
        names = ", ".join(objective.name for objective in self.problem.objectives)
        wanted = f"a sample of {self.sampling.count} points" if self.sampling else "the whole front"
        parts = f" in {len(self.parts)} parts" if self.parts else ""
        return f"for {wanted} of ({names}){parts}, by the method {self.method}"

    def _searching(self, time_share: float) -> Iterable[Assignment]:
        """The tasks that could start, once this share of the time limit has passed."""
        wanted = self.sampling.count if self.sampling else 0
        for strategy in self._searched:
            allowed = tuning.EXPLORING_SHARE * (2 if len(strategy.archive.points) < wanted else 1)
            if time_share > allowed:
                self._stop_exploring([strategy])
        if self._samples_parts and not any(
            isinstance(part, SamplingStrategy) and part.exploring for part in self.parts
        ):
            self._stop_exploring([self.whole])

        def time_used(strategy: Strategy) -> float:
            return strategy.seconds * (1 if strategy in self._searched else tuning.SUM_SECONDS_FACTOR)

        for strategy in sorted(self._strategies(), key=time_used):
            if strategy.operators and not strategy.done and (task := strategy.next_task()):
                yield Assignment(strategy, *task)

    def _work(
        self,
        pool: Pool,
        assignments: Callable[[], Iterable[Assignment]],
        deadline: float,
        settled: Callable[[], bool],
        stop: Callable[[], bool],
        seconds: float = inf,
    ) -> bool:
        """Keep the workers busy for at most `seconds`. Return False if time or `stop` ended that."""
        end = time.monotonic() + seconds
        while not settled():
            if stop() or (left := min(end, deadline - self.reserved_seconds) - time.monotonic()) <= 0:
                return False
            while self._dispatcher.start(pool, assignments(), left):
                pass
            if not self._dispatcher.busy_operators:
                if not self._end_an_exploration():
                    break
                continue
            for strategy, update in self._dispatcher.collect(pool, min(tuning.POLL_SECONDS, left)):
                if update.solutions or update.bounds:
                    self._record(Checkpoint(strategy.scope.part, update.solutions, update.bounds))
                self._record_sample(strategy)
            self._share_distrust()
        return True

    def _share_distrust(self) -> None:
        """A source that has failed on one part is not trusted on any."""
        if (sources := distrusted(self.contradictions)) != self._distrusted:
            self._distrusted = sources
            for strategy in self._strategies():
                strategy.distrust(sources)

    def _end_an_exploration(self) -> bool:
        """With nothing left to explore, a sample moves on to improving its points. Return whether one did."""
        for strategy in self._strategies():
            if isinstance(strategy, SamplingStrategy) and strategy.exploring and strategy.archive.solutions:
                self._stop_exploring([strategy])
                return True
        return False

    def _record_sample(self, strategy: Strategy) -> None:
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
                self._record_sample(strategy)

    def _part_strategies(self, parts: Sequence[Problem]) -> list[Strategy]:
        coupled = (
            {number for coupling in self.problem.couplings() for number in coupling.parts} if parts else ()
        )
        strategies: dict[int, Strategy] = {}
        for number, part in enumerate(parts if len(parts) > 1 else ()):
            if id(part) not in strategies:
                whole = number in coupled or (
                    part.is_piece and part.expected_points <= tuning.MOST_PIECE_POINTS
                )
                sampling = None if whole and sampling_for(part, 0) is None else self.sampling
                strategies[id(part)] = self._strategy(part, Scope(number), sampling)
        return [strategies[id(part)] for part in parts] if strategies else []

    def _strategy(self, problem: Problem, scope: Scope, sampling: Sampling | None) -> Strategy:
        if isinstance(problem, VariantProblem):
            return variant_strategy(problem, scope, self.method, self._rng, sampling)
        archive = Archive(problem, not sampling, self._floors)
        if sampling:
            return SamplingStrategy(problem, scope, self.method, archive, self._rng, None, sampling)
        return ExhaustiveStrategy(problem, scope, self.method, archive, self._rng)

    def _strategies(self) -> list[Strategy]:
        return [*self.parts, self.whole]

    def _status(self) -> tuple[Scores, Mask, Scores]:
        """The points, which are proved, and the most that their parts' bounds let each gain."""
        self._merge()
        points = self.whole.reported()
        gains = np.full(len(points), inf)
        if self.complete or not self._may_prove:
            return points, np.full(len(points), self.complete), gains
        if self._sums and len(points):
            gains = self._sums.most_gains(points, self.whole.gap_weights)
        return points, self.whole.archive.bounds.prove(points) | (gains == 0), gains

    def _merge(self) -> None:
        """Sum the parts' fronts again if one has changed."""
        if self._sums:
            self._sums.update()
        self._share_distrust()
