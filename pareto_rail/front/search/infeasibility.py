"""Which minimums are at fault when there is no feasible plan."""

import time
from collections.abc import Callable

from pareto_rail.front import tuning
from pareto_rail.front.operators.tasks import Scope
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Problem
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.search import Search


def conflicting_minimums(
    problem: Problem, pool: Pool, deadline: float, stop: Callable[[], bool]
) -> list[str]:
    """Minimums that are proved not to fit together. Given time, they are an irreducible infeasible set.

    This is the deletion filter: each minimum is dropped in turn, and stays out if the rest still conflict.
    """

    def conflict(minimums: tuple[str, ...], seconds: float) -> bool:
        search = Search(problem, Method.HYBRID, scope=Scope(minimums=minimums))
        search.run(pool, time.monotonic() + seconds, lambda: stop() or bool(search.whole.archive.solutions))
        return search.infeasible

    conflicting = list(problem.demands)
    for tested, minimum in enumerate(problem.demands):
        # One share is kept for the end of the run.
        share = (deadline - time.monotonic()) / (len(problem.demands) - tested + 1)
        seconds = min(tuning.MOST_INFEASIBILITY_SECONDS, tuning.INFEASIBILITY_SHARES * share)
        others = tuple(name for name in conflicting if name != minimum)
        if others and conflict(others, seconds):
            conflicting.remove(minimum)
    return conflicting
