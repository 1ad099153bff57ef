"""The utopia point, and how far each point of a front is from it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pareto_rail.front.measure import Measure


def utopia(values: ArrayLike, measures: Sequence[Measure]) -> NDArray[np.float64]:
    """Each objective's best value. `values` has a row for each point and a column for each measure."""
    signs = np.array([measure.sign for measure in measures])
    return (np.asarray(values, dtype=float) * signs).max(axis=0) * signs


def scales(values: NDArray[np.float64], measures: Sequence[Measure]) -> NDArray[np.float64]:
    """What one unit of distance is on each objective: 1 where all share a unit, or else its range."""
    if len({measure.unit for measure in measures}) == 1:
        return np.ones(len(measures))
    ranges = np.ptp(values, axis=0)
    return np.where(ranges > 0, ranges, 1)


def distances(values: ArrayLike, measures: Sequence[Measure]) -> NDArray[np.float64]:
    """Each point's Euclidean distance to the utopia point, on the objectives' `scales`."""
    points = np.asarray(values, dtype=float).reshape(-1, len(measures))
    if not len(points):
        return np.empty(0)
    return np.linalg.norm((points - utopia(points, measures)) / scales(points, measures), axis=1)
