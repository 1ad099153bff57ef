"""The front of parts that are tied only by their totals: by minimums, maximums and equal counts."""

from collections.abc import Sequence
from functools import reduce
from math import inf, prod

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.dominance import undominated_rows
from pareto_rail.front.archive.sums import sum_fronts, table_fits
from pareto_rail.front.problem import Coupling, Scores


def coupling_fits(coupling: Coupling, ceilings: Sequence[Scores]) -> bool:
    """Whether `CoupledSums` can hold all that parts with these ceilings may reach."""
    most, indices = coupling.maximums.copy(), set()
    for group in (_Group(coupling, members) for members in _groups(coupling)):
        totals = np.sum(group.widened([ceiling[None] for ceiling in ceilings]), axis=0)
        if not table_fits(totals[0], len(group.members)):
            return False
        most[group.counts] = np.minimum(most[group.counts], group.counted(totals)[0])
        indices.update(group.counts[:-1])
    return prod(int(most[count]) + 1 for count in indices) <= tuning.MOST_TABLE_CELLS


class CoupledSums:
    """Parts that add to the same totals are summed as a group. The groups then agree on the counts.

    Each group has a table of the most that its last count can be, given its others. Anything less is possible
    too, so the tables can be read together, cell by cell.
    """

    whole = True

    def __init__(self, coupling: Coupling, fronts: Sequence[Scores], costs: Sequence[Scores] | None) -> None:
        self._groups = [_Group(coupling, members) for members in _groups(coupling)]
        self._sums = [
            sum_fronts(group.widened(fronts), costs and [costs[part] for part in group.members])
            for group in self._groups
        ]
        self._reach = [group.counted(own.points) for group, own in zip(self._groups, self._sums, strict=True)]
        counts = self._agreed(coupling.maximums)
        counts = counts[(counts @ coupling.demands.T >= coupling.minimums).all(axis=1)]
        scores = counts @ coupling.scores.T
        kept = undominated_rows(scores)
        self.points, self._counts = scores[kept], counts[kept]

    def rows(self, point: Scores) -> list[int]:
        """They may make more than the counts allow. `Problem.join` drops what is too much."""
        counts, rows = self._counts[(self.points == point).all(axis=1).argmax()], dict[int, int]()
        for group, sums, reach in zip(self._groups, self._sums, self._reach, strict=True):
            surplus = reach - counts[group.counts]
            best = np.where((surplus >= 0).all(axis=1), (surplus**2).sum(axis=1), inf).argmin()
            rows |= dict(zip(group.members, sums.rows(sums.points[best]), strict=True))
        return [rows[part] for part in sorted(rows)]

    def _agreed(self, maximums: Scores) -> Scores:
        """Vectors of counts that every group allows, among them all the best."""
        most = maximums.copy()
        for group, reach in zip(self._groups, self._reach, strict=True):
            most[group.counts] = np.minimum(most[group.counts], reach.max(axis=0))
        indices = sorted({count for group in self._groups for count in group.counts[:-1]})
        shape = [int(most[count]) + 1 for count in indices]
        counts = np.tile(most, (prod(shape), 1))
        counts[:, indices] = np.indices(shape).reshape(len(shape), len(counts)).T
        cells, allowed = counts.astype(np.intp), np.ones(len(counts), dtype=bool)
        for group, reach in zip(self._groups, self._reach, strict=True):
            *others, last = group.counts
            limit = _staircase(reach)[tuple(cells[:, others].T)]
            allowed &= limit >= (cells[:, last] if last in indices else 0)
            counts[:, last] = np.minimum(counts[:, last], limit)
        return counts[allowed]


class _Group:
    """Parts that share totals."""

    def __init__(self, coupling: Coupling, members: list[int]) -> None:
        self.members, self._coupling = members, coupling
        self._totals = sorted({total for part in members for total in coupling.totals[part]})
        self._count_of = np.array([coupling.counts[total] for total in self._totals])
        self.counts = sorted(set(self._count_of.tolist()))

    def widened(self, fronts: Sequence[Scores]) -> list[Scores]:
        """The members' fronts, each with a column for every total of the group."""
        return [
            fronts[part] @ np.equal.outer(self._coupling.totals[part], self._totals) for part in self.members
        ]

    def counted(self, totals: Scores) -> Scores:
        """A count is the least of its totals."""
        return np.column_stack([totals[:, self._count_of == count].min(axis=1) for count in self.counts])


def _groups(coupling: Coupling) -> list[list[int]]:
    groups: list[tuple[set[int], list[int]]] = []
    for part, own in enumerate(coupling.totals):
        joined = [group for group in groups if not group[0].isdisjoint(own)]
        totals = set(own).union(*(each for each, _ in joined))
        members = sorted([part, *(member for _, each in joined for member in each)])
        groups = [group for group in groups if group not in joined] + [(totals, members)]
    return [members for _, members in groups]


def _staircase(points: Scores) -> Scores:
    """By the other columns: the most of the last, among the points that have at least those. Else -1."""
    cells = points[:, :-1].astype(np.intp)
    if not cells.shape[1]:
        return np.array(points.max())
    table = np.full(cells.max(axis=0) + 1, -1.0)
    np.maximum.at(table, tuple(cells.T), points[:, -1])
    backwards = reduce(lambda own, axis: np.maximum.accumulate(own, axis), range(table.ndim), np.flip(table))
    return np.flip(backwards)
