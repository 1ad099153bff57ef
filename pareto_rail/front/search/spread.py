"""Spreading a sample over a front. Coordinates here run from 0, an objective's worst, to 1, its best."""

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front import tuning
from pareto_rail.front.problem import Scores


def anchor_points(points: Scores) -> list[int]:
    """The best point for each objective, and the one nearest the utopia point."""
    bests = [np.lexsort((points.sum(axis=1), column))[-1] for column in points.T]
    return list(dict.fromkeys(map(int, [np.linalg.norm(1 - points, axis=1).argmin(), *bests])))


def farthest(points: Scores, taken: list[int], count: int, focus: float) -> list[int]:
    """Farthest-point sampling: add to `taken` the point farthest from all taken, until there are `count`.

    With a `focus` of 1, points near the utopia point are set twice as close as those far from it.
    """
    remoteness = np.linalg.norm(1 - points, axis=1)
    nearness = 1 - (remoteness - remoteness.min()) / max(np.ptp(remoteness), 1e-9)
    taken, distances = list(taken), np.full(len(points), np.inf)
    for turn in range(min(count, len(points))):
        if turn == len(taken):
            taken.append(int((distances * (1 + focus * nearness)).argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[taken[turn]], axis=1))
    return taken


def reference_points(objectives: int, count: int, focus: float) -> NDArray[np.float64]:
    """Where to look for the front: points from which to search along the diagonal.

    Any first few of them are themselves well spread. The first half lie on the simplex, which suits
    objectives that share one resource; the rest cover what a front of any other shape may add.
    """
    rng = np.random.default_rng(0)
    if objectives <= 2:
        share = np.linspace(0, 1, count)[:, None]
        candidates = np.hstack([share, 1 - share])[:, :objectives]
        return candidates[farthest(candidates, anchor_points(candidates), count, focus)]
    if count > tuning.MOST_SPREAD:
        first = reference_points(objectives, tuning.MOST_SPREAD, focus)
        blends = rng.random((count - len(first), 1))
        one, other = first[rng.integers(len(first), size=(2, len(blends)))]
        return np.vstack([first, blends * one + (1 - blends) * other])
    drawn = tuning.CANDIDATES_PER_REFERENCE_POINT * count
    simplex = np.vstack([np.eye(objectives), rng.dirichlet(np.ones(objectives), drawn)])
    inner = simplex[farthest(simplex, anchor_points(simplex), count // 2, focus)]
    cube = np.vstack([inner, 1 - np.eye(objectives), rng.random((drawn, objectives))])
    cube += (1 - cube.sum(axis=1, keepdims=True)) / objectives
    return cube[farthest(cube, list(range(len(inner))), count, 0)]
