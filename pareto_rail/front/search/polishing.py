"""Polishing: lower the tie-breaks of the reported solutions, once the search has found them."""

from collections.abc import Iterable, Iterator, Sequence

from pareto_rail.front import tuning
from pareto_rail.front.search.dispatch import Assignment, Dispatcher
from pareto_rail.front.search.records import Checkpoint
from pareto_rail.front.search.strategy import Strategy, vectors


class Polishing:
    """For the strategy of each part, or the one of the whole problem."""

    def __init__(self, searched: Sequence[Strategy], dispatcher: Dispatcher) -> None:
        self._searched, self._dispatcher = searched, dispatcher

    @property
    def wanted(self) -> bool:
        return any(
            each.tie_break for strategy in self._searched for each in strategy.archive.solutions.values()
        )

    def share(self, seconds: float) -> None:
        """A long search for few points has hard plans, so each task gets its share of these seconds."""
        tasks = sum(len(strategy.unpolished()) for strategy in self._searched) / tuning.POLISH_BATCH
        for strategy in self._searched:
            strategy.polishing.task_seconds = max(tuning.POLISH_OPENING.task_seconds, seconds / max(tasks, 1))

    def assignments(self) -> Iterable[Assignment]:
        for strategy in self._searched:
            if proposal := strategy.polishing.propose(strategy.polishing):
                yield Assignment(strategy, strategy.polishing, proposal)

    def ended(self) -> bool:
        busy = any(strategy.polishing in self._dispatcher.busy_operators for strategy in self._searched)
        return not (busy or any(strategy.unpolished() for strategy in self._searched))

    def finish(self) -> Iterator[Checkpoint]:
        """In this process, for the problems that need it even when time is up."""
        for strategy in self._searched:
            problem, archive = strategy.problem, strategy.archive
            if not problem.always_polished:
                continue
            reported = [archive.solutions[point] for point in vectors(strategy.reported())]
            plans = (problem.polish_in_stages(each.plan, None, 0) for each in reported if each.tie_break)
            if better := [each for each in map(problem.evaluate, plans) if archive.add_solution(each)]:
                yield Checkpoint(strategy.scope.part, better, [])
