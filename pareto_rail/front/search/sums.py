"""The front of a problem whose parts share no constraint: the best of the sums of their points."""

from collections.abc import Iterator, Sequence

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.archive.dominance import best_sums, undominated_rows
from pareto_rail.front.problem import INFINITY, Problem, Scores, Solution, Vector
from pareto_rail.front.search.strategy import Strategy, vectors


def summed(problem: Problem, parts: Sequence[Strategy]) -> Iterator[Solution]:
    """The nondominated sums of one solution from each part, with their plans joined."""
    fronts = [part.reported() for part in parts]
    solutions = [
        [p.archive.solutions[point] for point in vectors(f)] for p, f in zip(parts, fronts, strict=True)
    ]
    sums, picks = best_sums(fronts)
    for scores, pick in zip(vectors(sums), picks.tolist(), strict=True):
        pieces = [own[number] for own, number in zip(solutions, pick, strict=True)]
        yield joined(problem, scores, pieces)


def joined(problem: Problem, scores: Vector, pieces: Sequence[Solution]) -> Solution:
    """One solution from one of each part, whose scores add up to `scores`."""
    plan = problem.join([piece.plan for piece in pieces])
    tie_break, unevenness = map(sum, zip(*(piece.preference for piece in pieces), strict=True))
    return Solution(scores, plan, tie_break, unevenness)


def most_gains(parts: Sequence[Strategy], points: Scores, weights: Scores) -> Scores:
    """For each sum, how far its parts' bounds let `weights @ scores` rise with no score falling."""
    sums = np.zeros((1, len(weights)))
    for part in parts:
        if (reach := _not_ruled_out(part.archive)) is None or len(sums) * len(
            reach
        ) > tuning.MOST_SUMMED_PAIRS:
            return np.full(len(points), np.inf)
        sums = best_sums([sums, reach])[0]
    return np.array([((sums[(sums >= point).all(axis=1)] - point) @ weights).max() for point in points])


def _not_ruled_out(archive: Archive) -> Scores | None:
    """The best score vectors that a plan has or may have. None if they are too many to list."""
    if not archive.exhaustive or not archive.solutions:
        return None
    # Listing goes a step at a time, so it cannot end where values are large and the bounds are loose.
    if len(archive.corners) and archive.bounds.most_rise(archive.corners[0]).max() > tuning.MOST_OPEN_VECTORS:
        return None
    listed, level, steps = [archive.points], archive.corners, np.eye(len(archive.floors))
    while len(level):
        listed.append(level)
        if sum(map(len, listed[1:])) > tuning.MOST_OPEN_VECTORS or level.min() <= -INFINITY / 2:
            return None
        level = np.unique((level[:, None] + steps).reshape(-1, len(steps)), axis=0)
        level = level[~archive.bounds.refute(level)]
    reach = np.vstack(listed)
    return reach[undominated_rows(reach)]
