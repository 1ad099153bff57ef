"""What more of one objective costs: on one front, and from one front to another."""

from dataclasses import dataclass

import numpy as np

from pareto_rail.decision.points import Mix, Points


def exchange(points: Points, row: int, gain: int, pay: int) -> int | None:
    """The row that gains on one objective for the least loss on another, the rest being no worse."""
    change = points.gains - points.gains[row]
    rows = np.flatnonzero((change[:, gain] > 0) & (np.delete(change, pay, axis=1) >= 0).all(axis=1))
    return int(rows[np.lexsort((-change[rows, gain], -change[rows, pay]))[0]]) if rows.size else None


def neighbour(points: Points, row: int, gain: int) -> int | None:
    """The closest row that gains on one objective, whichever others pay for it."""
    change = (points.gains - points.gains[row]) / points.scales
    rows = np.flatnonzero(change[:, gain] > 0)
    return int(rows[np.square(change[rows]).sum(axis=1).argmin()]) if rows.size else None


def section(points: Points, mix: Mix, x: int, y: int) -> list[int]:
    """The front of two objectives, in order of the first, with the others held no worse than in the mix."""
    held = np.delete(points.gains >= np.array(mix) * points.signs, [x, y], axis=1).all(axis=1)
    rows = np.flatnonzero(held)
    rows = rows[np.lexsort((-points.gains[rows, y], -points.gains[rows, x]))]
    heights = points.gains[rows, y]
    rises = heights > np.maximum.accumulate(np.r_[-np.inf, heights])[:-1]
    return rows[rises][::-1].tolist()


@dataclass(frozen=True)
class Gain:
    """What another front with the same objectives offers over this one."""

    reach: tuple[float | None, ...]
    """For each objective, its best value there with the others no worse than in the mix; None if they are."""
    beaten: int
    """How many points here are dominated by one there."""
    lost: int
    """How many points here are not even matched there."""


def compare(points: Points, mix: Mix, other: Points) -> Gain:
    enough = other.gains >= np.array(mix) * points.signs
    reach = []
    for index, sign in enumerate(points.signs):
        held = np.delete(enough, index, axis=1).all(axis=1)
        reach.append(float(other.gains[held, index].max() * sign) if held.any() else None)

    # No point of a front dominates another, so a point that both fronts hold is matched and not beaten.
    shared = len(set(map(tuple, points.gains.tolist())) & set(map(tuple, other.gains.tolist())))
    matched = 0
    for block in np.array_split(points.gains, len(points) // 500 + 1):
        covers = np.ones((len(block), len(other)), bool)
        for here, there in zip(block.T, other.gains.T, strict=True):
            covers &= there >= here[:, None]
        matched += int(covers.any(axis=1).sum())
    return Gain(tuple(reach), matched - shared, len(points) - matched)
