"""Vectors of weights for bounding planes."""

from itertools import count, product
from math import gcd

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.problem import Scores


def whole_weights(objectives: int) -> Scores:
    """All vectors of whole numbers up to some size, without multiples."""
    size = next(size for size in count(1) if (size + 2) ** objectives > tuning.MOST_WHOLE_WEIGHTS)
    vectors = product(range(size + 1), repeat=objectives)
    return np.array([each for each in vectors if gcd(*each) == 1], dtype=float)
