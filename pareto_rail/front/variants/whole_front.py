"""Work that searches the whole front of one variant, by the ordinary search within one worker."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.random import Generator

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.operators.tasks import Result, WorkerContext
from pareto_rail.front.parallel.pool import InlinePool
from pareto_rail.front.problem import Bound, BoundSource
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.sampling import Sampling
from pareto_rail.front.solvers.backend import SEED_LIMIT
from pareto_rail.front.variants import tuning
from pareto_rail.front.variants.problem import VariantProblem
from pareto_rail.front.variants.work import report

if TYPE_CHECKING:
    from pareto_rail.front.search.records import Point
    from pareto_rail.front.search.search import Search

_unfinished: dict[tuple[WorkerContext, int], tuple[Search, InlinePool]] = {}
"""The last searches that ran out of time in this worker. Asked again, they go on."""


@dataclass
class VariantFront:
    """It gains from all that the ordinary search can do, such as splitting a problem into parts."""

    variant: int
    method: Method
    sampling: Sampling | None

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        # That search in turn imports the strategy that makes this work.
        from pareto_rail.front.search.search import Search

        own, key = cast(VariantProblem, context.problem).variant(self.variant), (context, self.variant)
        if key not in _unfinished:
            search = Search(own, self.method, int(rng.integers(SEED_LIMIT)), self.sampling)
            _unfinished[key] = search, InlinePool(own)
        search, pool = _unfinished.pop(key)
        solves = sum(effort.solves for effort in search.effort.values())
        if not (ended := search.run(pool, deadline)):
            _unfinished[key] = search, pool
            if len(_unfinished) > tuning.UNFINISHED_FRONTS:
                del _unfinished[next(iter(_unfinished))]
        if errors := [error for effort in search.effort.values() for error in effort.errors]:
            raise RuntimeError(errors[0])
        points = search.front()
        result = Result(
            [point.solution for point in points],
            list(_bounds(search, points)),
            solves=sum(effort.solves for effort in search.effort.values()) - solves,
            settled=ended,
            withheld=next(iter([*map(str, search.contradictions), *search.withheld]), ""),
        )
        report(context, self.variant, result, deadline)


def _bounds(search: Search, points: list[Point]) -> Iterator[Bound]:
    """What the search has proved, also where it proved that part by part."""
    if search.complete or search.infeasible:
        archive = Archive(search.problem)
        for point in points:
            archive.add_solution(point.solution)
        yield from map(Bound.unreachable, archive.corners)
        return
    bounds = search.whole.archive.bounds
    yield from (bound for bound in bounds if bound.source is not BoundSource.ARITHMETIC)
    for scores in (point.solution.scores for point in points if point.proven):
        beyond = scores + np.eye(len(scores))
        yield from map(Bound.unreachable, beyond[~bounds.refute(beyond)])
