"""The best sums of one point from each of several fronts."""

from collections.abc import Sequence
from math import inf, prod
from typing import Protocol

import numpy as np

from pareto_rail.front import tuning
from pareto_rail.front.archive.dominance import undominated_rows
from pareto_rail.front.problem import Scores


class Sums(Protocol):
    """Undominated score vectors, each of which is made from one point of each front."""

    points: Scores
    whole: bool
    """No undominated sum is missing."""

    def rows(self, point: Scores) -> list[int]:
        """The row of each front that makes one of the points."""


def sum_fronts(
    fronts: Sequence[Scores], costs: Sequence[Scores] | None = None, most_pairs: float = inf
) -> Sums:
    """By the quickest way that suits. Of equal sums, one with a low total of `costs` is preferred."""
    ranges = np.sum([np.ptp(front, axis=0) for front in fronts], axis=0)
    pairs = prod(map(len, fronts))
    if all((front == front.round()).all() for front in fronts) and table_fits(ranges, len(fronts), pairs):
        return TableSums(fronts, costs or [np.zeros(len(front)) for front in fronts])
    return ListedSums.of(fronts, most_pairs) or SupportedSums(fronts)


def table_fits(ranges: Scores, fronts: int, pairs: float = inf) -> bool:
    """Whether tables can hold the sums of so many fronts, and are not far larger than all their pairs."""
    cells = prod(int(each) + 1 for each in sorted(ranges)[:-1])
    small = cells <= max(pairs, tuning.SMALL_TABLE) and ranges.max() <= tuning.MOST_TABLE_CELLS
    return small and cells <= tuning.MOST_TABLE_CELLS and cells * fronts <= tuning.MOST_CELLS_OF_TABLES


class TableSums:
    """Dynamic programming, as for a multiple-choice knapsack. Scores must be whole numbers.

    A cell stands for all scores but the one of widest range. It holds the most that this one can then be.
    """

    whole = True

    def __init__(self, fronts: Sequence[Scores], costs: Sequence[Scores]) -> None:
        ranges = np.array([np.ptp(front, axis=0) for front in fronts])
        self._least = np.sum([front.min(axis=0) for front in fronts], axis=0)
        self._axis = int(ranges.sum(axis=0).argmax())
        self._steps = [front - front.min(axis=0) for front in fronts]
        self._shares = ranges.cumsum(axis=0) / ranges.sum(axis=0).clip(1)
        # The costs break ties, as all of them together weigh less than one step of the score.
        self._scale = sum(np.ceil(own.max()) for own in costs) + 1
        self._values = [
            own[:, self._axis] * self._scale - np.ceil(cost)
            for own, cost in zip(self._steps, costs, strict=True)
        ]
        self._cells = [self._cell(own) for own in self._steps]
        self._tables = [np.zeros((1,) * self._cells[0].shape[1])]
        for cells, values in zip(self._cells, self._values, strict=True):
            self._tables.append(_added(self._tables[-1], cells, values))

        last = self._tables[-1]
        best = np.ceil(last[last > -inf] / self._scale)
        sums = np.insert(np.argwhere(last > -inf)[:, 1:].astype(float), self._axis, best, axis=1)
        self.points = sums[undominated_rows(sums)] + self._least

    def rows(self, point: Scores) -> list[int]:
        """Of the ways with least cost, one in which each front gives about its share of every score."""
        total = left = point - self._least
        rows = []
        for number in reversed(range(len(self._steps))):
            before, after = self._tables[number], self._tables[number + 1]
            cell = self._cell(left[None])[0]
            earlier = cell - self._cells[number]
            inside = np.flatnonzero(((earlier >= 0) & (earlier < before.shape)).all(axis=1))
            best = before[tuple(earlier[inside].T)] + self._values[number][inside] == after[tuple(cell)]
            rests = left - self._steps[number][inside[best]]
            nearest = ((rests - total * self._shares[max(number - 1, 0)]) ** 2).sum(axis=1).argmin()
            rows.append(int(inside[best][nearest]))
            left = rests[nearest]
        return rows[::-1]

    def _cell(self, steps: Scores) -> np.ndarray:
        """The first index is always 0, so that a single score has a table too."""
        return np.insert(np.delete(steps, self._axis, axis=1), 0, 0, axis=1).astype(np.intp)


def _added(table: Scores, cells: np.ndarray, values: Scores) -> Scores:
    """The table of the sums with one more front."""
    result = np.full(table.shape + cells.max(axis=0), -inf)
    for cell, value in zip(cells.tolist(), values.tolist(), strict=True):
        shifted = result[tuple(slice(low, low + size) for low, size in zip(cell, table.shape, strict=True))]
        np.maximum(shifted, table + value, out=shifted)
    return result


class ListedSums:
    """Sums that are listed with their rows."""

    whole = True

    def __init__(self, points: Scores, rows: np.ndarray) -> None:
        self.points, self._rows = points, rows

    @classmethod
    def of(cls, fronts: Sequence[Scores], most_pairs: float) -> "ListedSums | None":
        """Every pair is tried, a front at a time. None if those are more than `most_pairs`."""
        sums, picks = fronts[0], np.arange(len(fronts[0]))[:, None]
        for front in fronts[1:]:
            pairs = len(sums) * len(front)
            if (most_pairs := most_pairs - pairs) < 0:
                return None
            best, made_of = sums[:0], np.empty((0, picks.shape[1] + 1), dtype=np.intp)
            for start in range(0, pairs, tuning.SUM_BLOCK):
                left, right = np.divmod(np.arange(start, min(start + tuning.SUM_BLOCK, pairs)), len(front))
                best = np.vstack([best, sums[left] + front[right]])
                made_of = np.vstack([made_of, np.column_stack([picks[left], right])])
                kept = undominated_rows(best)
                best, made_of = best[kept], made_of[kept]
            sums, picks = best, made_of
        return cls(sums, picks)

    def rows(self, point: Scores) -> list[int]:
        return self._rows[(self.points == point).all(axis=1).argmax()].tolist()


class SupportedSums(ListedSums):
    """Where the sums are too many to list: for each of many weights, the sum of each front's best point."""

    whole = False

    def __init__(self, fronts: Sequence[Scores]) -> None:
        weights = supporting_weights(fronts[0].shape[1])
        rows = np.column_stack([(weights @ front.T).argmax(axis=1) for front in fronts])
        sums = np.sum([front[own] for front, own in zip(fronts, rows.T, strict=True)], axis=0)
        kept = undominated_rows(sums)
        super().__init__(sums[kept], rows[kept])


def supporting_weights(objectives: int) -> Scores:
    """Always the same, and whole, so that weighted sums are exact. The first rows favour one score each."""
    drawn = np.random.default_rng(0).dirichlet(np.full(objectives, 2), tuning.SUPPORTING_WEIGHTS)
    return np.ceil(np.vstack([np.eye(objectives), drawn]) * tuning.SUPPORTING_WEIGHTS).clip(1)
