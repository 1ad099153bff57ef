"""A bound from a linear program that holds whatever errors its solver made (Neumaier and Shcherbina 2004)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
_EPSILON = float(np.finfo(float).eps)
_SUMMING_ERROR = 1e-12
"""Of the terms' total size: thousands of times what pairwise summation can lose."""


@dataclass(frozen=True)
class Polyhedron:
    """`row_lower <= A @ x <= row_upper` and `lower <= x <= upper`, with A as a list of its entries."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Numbers
    row_lower: Numbers
    row_upper: Numbers
    lower: Numbers
    upper: Numbers

    @classmethod
    def of(cls, lp: Any) -> "Polyhedron":
        """From HiGHS's own copy of a model."""
        matrix = lp.a_matrix_
        counts = np.diff(matrix.start_)
        outer, inner = np.repeat(np.arange(len(counts)), counts), np.array(matrix.index_, dtype=np.intp)
        rows, columns = (inner, outer) if matrix.format_.name == "kColwise" else (outer, inner)
        numbers = matrix.value_, lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_
        return cls(rows, columns, *(np.array(each, dtype=float) for each in numbers))

    def safe_maximum(self, costs: Numbers, duals: Numbers, largest: float, sizes: Numbers) -> float:
        """A number that `costs @ x` does not pass. A variable without a bound is within `largest` of 0.

        For any duals y, `costs @ x = y @ (A @ x) + (costs - y @ A) @ x`, and each term is largest at one of
        its bounds. So poor duals only make the result weaker. Every rounding error is added to it, and
        `sizes` has the total size of the terms from which each cost was summed.
        """
        sides = np.where(duals > 0, self.row_upper, self.row_lower)
        duals, sides = (np.where(np.isfinite(sides), each, 0) for each in (duals, sides))

        def by_column(entries: Numbers | None) -> Numbers:
            return np.bincount(self.columns, entries, len(costs)).astype(float)

        products = self.values * duals[self.rows]
        reduced = costs - by_column(products)
        error = (by_column(None) + 8) * _EPSILON * (sizes + by_column(np.abs(products)))
        used = error > 0
        lower = np.where(np.isfinite(self.lower), self.lower, -largest)[used]
        upper = np.where(np.isfinite(self.upper), self.upper, largest)[used]
        if not (np.isfinite(lower).all() and np.isfinite(upper).all()):
            return np.inf
        farthest = np.maximum(np.abs(lower), np.abs(upper))
        best = np.maximum(reduced[used] * lower, reduced[used] * upper) + error[used] * farthest
        terms = np.concatenate([duals * sides, best])
        return float(terms.sum() + _SUMMING_ERROR * np.abs(terms).sum())
