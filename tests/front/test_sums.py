"""Sums of fronts, with and without couplings, against trying every combination."""

from itertools import product

import numpy as np
import pytest

from pareto_rail.front.archive.bounds import Bounds
from pareto_rail.front.archive.coupling import CoupledSums
from pareto_rail.front.archive.sums import ListedSums, SupportedSums, TableSums, sum_fronts
from pareto_rail.front.problem import INFINITY, Bound, Coupling
from tests.support.brute_force import undominated


def drawn(seed):
    rng = np.random.default_rng(seed)
    return list(rng.integers(-2, 7, (3, 5, 1 + seed % 4)).astype(float)), list(rng.integers(0, 9, (3, 5)))


def made(fronts, rows):
    return sum(front[row] for front, row in zip(fronts, rows, strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_the_front_of_parts_is_the_best_of_their_sums(seed):
    fronts, costs = drawn(seed)
    best = undominated(tuple(sum(each)) for each in product(*fronts))
    table = TableSums(fronts, costs)
    for sums in (table, ListedSums.of(fronts, np.inf)):
        assert set(map(tuple, sums.points)) == best
        assert all((made(fronts, sums.rows(point)) == point).all() for point in sums.points)
    for point in table.points:
        ways = [rows for rows in product(range(5), repeat=3) if (made(fronts, rows) == point).all()]
        assert made(costs, table.rows(point)) == min(made(costs, rows) for rows in ways)
    assert set(map(tuple, SupportedSums(fronts).points)) <= best


def test_equal_parts_get_equal_shares():
    front = np.array([(n, 4 - n) for n in range(5)], dtype=float)
    assert sum_fronts([front] * 6).rows(np.array([6.0, 18])) == [1] * 6


def test_too_many_sums_are_not_called_whole():
    fronts = list(np.random.default_rng(0).random((3, 20, 3)))
    assert sum_fronts(fronts).whole and not sum_fronts(fronts, most_pairs=100).whole


@pytest.mark.parametrize("seed", range(60))
def test_coupled_parts_give_the_best_counts_that_keep_the_ties(seed):
    rng = np.random.default_rng(seed)
    totals = [sorted(rng.choice(4, rng.integers(1, 3), replace=False).tolist()) for _ in range(3)]
    totals += [[total] for total in range(4) if not any(total in own for own in totals)]
    counts = np.unique(rng.integers(3, size=4), return_inverse=True)[1].tolist()
    size = max(counts) + 1
    fronts = [rng.integers(0, 4, (3, len(own))).astype(float) for own in totals]
    coupling = Coupling(
        range(len(totals)),
        totals,
        counts,
        rng.choice([2, 4, np.inf], size),
        rng.integers(0, 3, (2, size)).astype(float),
        rng.integers(0, 2, (1, size)).astype(float),
        rng.integers(0, 4, 1),
    )

    def scores(rows):
        total = np.zeros(4)
        for front, row, own in zip(fronts, rows, totals, strict=True):
            total[own] += front[row]
        counted = np.minimum([total[np.equal(counts, n)].min() for n in range(size)], coupling.maximums)
        return (
            tuple(coupling.scores @ counted)
            if (coupling.demands @ counted >= coupling.minimums).all()
            else None
        )

    sums = CoupledSums(coupling, fronts, None)
    assert set(map(tuple, sums.points)) == undominated(
        filter(None, map(scores, product(range(3), repeat=len(fronts))))
    )
    assert all(scores(sums.rows(point)) == tuple(point) for point in sums.points)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_unrefuted_vectors_are_those_found_by_trying_all(seed):
    rng, count = np.random.default_rng(seed), 1 + seed % 3
    bounds = Bounds(np.full(count, 6.0), np.ones(count, dtype=bool))
    for _ in range(3):
        bounds.add(Bound.unreachable(rng.integers(1, 7, count)))
        floor = tuple(rng.choice([-INFINITY, 0, 2], count))
        bounds.add(Bound(floor, tuple(rng.integers(0, 4, count) / 3), float(rng.integers(3, 12))))
    every = np.array(list(product(range(-1, 7), repeat=count)), dtype=float)
    expected = undominated(map(tuple, every[~bounds.refute(every)]))
    assert set(map(tuple, bounds.best_unrefuted(np.full(count, -1.0)))) == expected
