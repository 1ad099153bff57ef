"""Filtering score vectors by Pareto dominance."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import moocore
import numpy as np
from numpy.typing import NDArray

from pareto_rail.front import tuning
from pareto_rail.front.problem import Scores

Item = TypeVar("Item")


def undominated_rows(points: Scores) -> NDArray[np.intp]:
    """The rows that no other dominates; of equal rows, the first."""
    distinct, first = np.unique(points, axis=0, return_index=True)
    if len(distinct) < 2 or points.shape[1] == 1:
        return first[-1:]
    return first[moocore.is_nondominated(distinct, maximise=True)]


def undominated(items: Sequence[Item], scores: Callable[[Item], Sequence[float]]) -> list[Item]:
    """The items whose scores no other's dominate; of equal ones, the first."""
    rows = undominated_rows(np.array([scores(item) for item in items], dtype=float)) if items else ()
    return [items[row] for row in rows]


def best_sums(fronts: Sequence[Scores]) -> tuple[Scores, NDArray[np.intp]]:
    """The undominated sums of one point from each front, and for each sum the rows that make it."""
    sums, picks = fronts[0], np.arange(len(fronts[0]))[:, None]
    for front in fronts[1:]:
        best, made_of = sums[:0], np.empty((0, picks.shape[1] + 1), dtype=np.intp)
        for start in range(0, len(sums) * len(front), tuning.SUM_BLOCK):
            left, right = np.divmod(
                np.arange(start, min(start + tuning.SUM_BLOCK, len(sums) * len(front))), len(front)
            )
            best = np.vstack([best, sums[left] + front[right]])
            made_of = np.vstack([made_of, np.column_stack([picks[left], right])])
            kept = undominated_rows(best)
            best, made_of = best[kept], made_of[kept]
        sums, picks = best, made_of
    return sums, picks
