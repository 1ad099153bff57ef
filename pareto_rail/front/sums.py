"""The front of a problem whose parts share no constraint: the best of the sums of their points."""

from collections.abc import Iterator, Sequence

import numpy as np

from pareto_rail.front.campaign import Campaign, vectors
from pareto_rail.front.dominance import best_sums, undominated_rows
from pareto_rail.front.ledger import Ledger
from pareto_rail.front.problem import FAR, Found, Problem, Scores

_MOST_OPEN, _MOST_PAIRS = 5000, 200_000
"""Beyond so many open vectors in a part, or pairs from two parts, the workers would be kept waiting."""


def summed(problem: Problem, parts: Sequence[Campaign]) -> Iterator[Found]:
    fronts = [part.reported() for part in parts]
    plans = [[p.ledger.found[point] for point in vectors(f)] for p, f in zip(parts, fronts, strict=True)]
    sums, picks = best_sums(fronts)
    for scores, pick in zip(vectors(sums), picks.tolist(), strict=True):
        pieces = [own[number] for own, number in zip(plans, pick, strict=True)]
        plan = problem.join([piece.plan for piece in pieces])
        yield Found(scores, plan, sum(piece.blemish for piece in pieces))


def most_gains(parts: Sequence[Campaign], points: Scores, worth: Scores) -> Scores:
    """For each sum, the most that `worth @ scores` could rise with no score falling, by its parts' bounds."""
    sums = np.zeros((1, len(worth)))
    for part in parts:
        if (reach := _not_ruled_out(part.ledger)) is None or len(sums) * len(reach) > _MOST_PAIRS:
            return np.full(len(points), np.inf)
        sums = best_sums([sums, reach])[0]
    return np.array([((sums[(sums >= point).all(axis=1)] - point) @ worth).max() for point in points])


def _not_ruled_out(ledger: Ledger) -> Scores | None:
    """The best score vectors that a plan has or may have. None if they are too many to list."""
    if not ledger.exhaustive or not ledger.found:
        return None
    # Listing goes a step at a time, so it cannot end where values are large and the bounds are loose.
    if len(ledger.corners) and ledger.bounds.room(ledger.corners[0]).max() > _MOST_OPEN:
        return None
    listed, level, steps = [ledger.points], ledger.corners, np.eye(len(ledger.floors))
    while len(level):
        listed.append(level)
        if sum(map(len, listed[1:])) > _MOST_OPEN or level.min() <= -FAR / 2:
            return None
        level = np.unique((level[:, None] + steps).reshape(-1, len(steps)), axis=0)
        level = level[~ledger.bounds.refute(level)]
    reach = np.vstack(listed)
    return reach[undominated_rows(reach)]
