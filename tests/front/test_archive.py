"""Corners, proofs and gaps against their definitions."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.problem import INFINITY, Bound, Objective, Solution
from tests.support.brute_force import undominated


def archive_of(count, ceiling):
    objectives = [Objective(str(k)) for k in range(count)]
    return Archive(
        SimpleNamespace(
            objectives=objectives,
            floors=lambda: np.zeros(count),
            ceilings=lambda: np.full(count, ceiling * 1.0),
        )
    )


def rules_out(bound, vector):
    return min(np.subtract(vector, bound.floor)) >= 0 and np.dot(bound.weights, vector) > bound.limit


@pytest.mark.parametrize("seed", range(24))
def test_corners_are_the_least_vectors_neither_reached_nor_refuted(seed):
    rng, count = np.random.default_rng(seed), 2 + seed % 3
    archive, points, bounds = archive_of(count, 4), [], []
    for _ in range(12):
        # A bound that rules out a point would be a contradiction, which has its own tests.
        if rng.random() < 0.3:
            floor, weights = tuple(rng.integers(0, 3, count)), tuple(rng.integers(0, 3, count))
            bound = Bound(floor, weights, rng.integers(4, 12))
            if not any(rules_out(bound, point) for point in points):
                bounds.append(bound)
                archive.add_bound(bound)
        else:
            point = tuple(map(float, rng.integers(0, 5, count)))
            if sum(point) <= 2 * count + 1 and not any(rules_out(bound, point) for bound in bounds):
                points.append(point)
                archive.add_solution(Solution(point, None))
    still_open = [
        tuple(-np.array(vector))
        for vector in product(range(5), repeat=count)
        if not any(min(np.subtract(point, vector)) >= 0 for point in points)
        and not any(rules_out(bound, vector) for bound in bounds)
    ]
    assert sorted(map(tuple, -archive.corners)) == sorted(undominated(still_open))
    assert set(archive.solutions) == undominated(points)


def test_of_equal_solutions_that_with_the_smaller_tie_break_stays():
    archive = archive_of(2, 9)
    assert [
        archive.add_solution(Solution((1.0, 1.0), name, tie_break))
        for name, tie_break in zip("abc", (5, 2, 3), strict=True)
    ] == [True, True, False]
    assert archive.solutions[1, 1].plan == "b"


def test_the_gain_is_what_the_tightest_bound_leaves():
    bounds, point, ones = archive_of(2, 100).bounds, np.array([4.0, 4.0]), np.ones(2)
    bounds.add(Bound((-INFINITY, -INFINITY), (1, 2), 17.5))
    assert bounds.most_gain(point, ones) == 5
    bounds.add(Bound.unreachable([6, 3]))
    assert bounds.most_gain(point, ones) == 3
    assert not bounds.prove(point[None])[0]
    bounds.add(Bound((4, 4), (1, 1), 8))
    assert bounds.prove(point[None])[0]
