"""Filtering score vectors by Pareto dominance."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import moocore
import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.problem import Scores

Item = TypeVar("Item")


def undominated_rows(points: Scores) -> NDArray[np.intp]:
    """The rows that no other dominates; of equal rows, the first."""
    order = np.lexsort(points.T[::-1])
    ordered = points[order]
    first = order[np.flatnonzero(np.diff(ordered, axis=0, prepend=np.nan).any(axis=1))]
    if len(first) < 2 or points.shape[1] == 1:
        return first[-1:]
    return first[moocore.is_nondominated(points[first], maximise=True)]


def undominated(items: Sequence[Item], scores: Callable[[Item], Sequence[float]]) -> list[Item]:
    """The items whose scores no other's dominate; of equal ones, the first."""
    rows = undominated_rows(np.array([scores(item) for item in items], dtype=float)) if items else ()
    return [items[row] for row in rows]
