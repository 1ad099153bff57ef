"""Which demands are at fault when there is no feasible plan."""

import time
from collections.abc import Callable

from pareto_rail.front.operators.tasks import Scope
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Problem
from pareto_rail.front.search.search import Search

_SECONDS = 15


def conflicting_demands(problem: Problem, pool: Pool, deadline: float, stop: Callable[[], bool]) -> list[str]:
    """Demands that are proved not to fit together. Given time, none of them can be spared."""
    guilty = list(problem.demands)
    for left, demand in zip(range(len(guilty), 0, -1), problem.demands, strict=True):
        others = tuple(name for name in guilty if name != demand)
        if others:
            search = Search(problem, "hybrid", scope=Scope(demands=others))
            now = time.monotonic()
            limit = now + min(_SECONDS, 2 * (deadline - now) / (left + 1))
            search.run(pool, limit, lambda: stop() or bool(search.whole.archive.found))  # noqa: B023
            if search.infeasible:
                guilty.remove(demand)
    return guilty
