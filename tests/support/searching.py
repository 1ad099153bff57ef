"""Searches in the test's own process, which saves starting workers."""

import time

from pareto_rail.front.parallel.pool import InlinePool
from pareto_rail.front.search.search import Search


def searched(problem, method, seconds=None, only=None, **settings):
    """`only` keeps just the operators whose names start so, to test each prover by itself."""
    search = Search(problem, method, **settings)
    for strategy in search.parts or [search.whole]:
        strategy.operators = [t for t in strategy.operators if only is None or t.name.startswith(only)]
    search.run(InlinePool(problem), time.monotonic() + (seconds or 600))
    errors = [error for effort in search.effort.values() for error in effort.errors]
    assert not errors, errors[0]
    return search


def checked_values(model, search):
    """The front's objective values, signed so that more is better, as the checker's side measures them."""
    values = set()
    for point in search.front():
        rows = model.rows(point.solution.plan)
        assert model.check(rows) == []
        measured = model.measure(rows)
        values.add(tuple(objective.sign * measured[objective.name] for objective in model.objectives))
    assert len(values) == len(search.front())
    return values
