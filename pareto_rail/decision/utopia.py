"""The utopia point, and how far each point of a front is from it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pareto_rail.front.measure import Measure


def utopia(values: ArrayLike, measures: Sequence[Measure]) -> NDArray[np.float64]:
    """Each objective's best value. `values` has a row for each point and a column for each measure."""
    signs = np.array([measure.sign for measure in measures])
    return (np.asarray(values, dtype=float) * signs).max(axis=0) * signs


def distances(values: ArrayLike, measures: Sequence[Measure]) -> NDArray[np.float64]:
    """Euclidean, in the objectives' common unit, or on each one's range where their units differ."""
    points = np.asarray(values, dtype=float).reshape(-1, len(measures))
    if not len(points):
        return np.empty(0)
    shortfall = points - utopia(points, measures)
    if len({measure.unit for measure in measures}) > 1:
        spread = np.ptp(points, axis=0)
        shortfall /= np.where(spread > 0, spread, 1)
    return np.linalg.norm(shortfall, axis=1)
