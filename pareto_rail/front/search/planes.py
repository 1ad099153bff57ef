"""Choose the weights of a bounding plane that takes seconds, so that it narrows the gaps most."""

from collections.abc import Callable

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.bounds import knapsack_gains
from pareto_rail.front.problem import BoundSource, Scores
from pareto_rail.front.weights import whole_weights


def promising_weights(archive: Archive, gap_weights: Scores, source: BoundSource) -> Scores:
    """Those whose planes are expected to narrow some gap, the best first. Wide gaps count most.

    A plane is expected to lie as far beyond the known points as the nearest that the source has given.
    """
    candidates = whole_weights(len(gap_weights)) * gap_weights / gap_weights.max()
    known = (bound for bound in archive.bounds if bound.source is source)
    reached = (archive.points @ candidates.T).max(axis=0)
    ratios = (bound.limit / max((archive.points @ bound.weights).max(), 1) for bound in known)
    limits, narrowing = min(ratios, default=1) * reached, np.zeros(len(candidates))
    for point in _some(archive.points):
        now, rise = archive.bounds.most_gain(point, gap_weights), archive.bounds.most_rise(point)
        gains = knapsack_gains(candidates, limits - candidates @ point, rise, gap_weights)
        narrowing += (now**2 - gains.clip(0, now) ** 2) / max(point @ gap_weights, gap_weights.min()) ** 2
    order = np.argsort(-narrowing, kind="stable")
    return candidates[order[narrowing[order] > 0]]


def total_gap(archive: Archive, gap: Callable[[Scores], float]) -> float:
    """Of some points all over the front."""
    return sum(map(gap, _some(archive.points)))


def _some(points: Scores) -> Scores:
    return points[:: 1 + len(points) // tuning.POINTS_FOR_PLANES]
