"""Exchange rates and comparisons of fronts, against plain searches."""

from itertools import permutations

import pytest

from pareto_rail.decision.trade_offs import compare, exchange, neighbour, section
from tests.support.made_fronts import dominates, made, random_front, reference


def mixes(points):
    return [points.mix(row) for row in range(len(points))]


def test_the_first_freight_train_costs_six_passenger_trains():
    points = reference("mixed-freight")
    none = points.nearest((0, 24))
    assert points.mix(exchange(points, none, 0, 1)) == points.mix(neighbour(points, none, 0)) == (1, 18)
    assert exchange(points, none, 1, 0) is neighbour(points, none, 1) is None


@pytest.mark.parametrize("seed", range(15))
def test_an_exchange_pays_least_and_leaves_the_rest_no_worse(seed):
    points = random_front(seed)
    here = points.mix(0)
    for gain, pay in permutations(range(len(here)), 2):
        offers = [
            (mix[pay], mix[gain])
            for mix in mixes(points)
            if mix[gain] > here[gain] and all(mix[i] >= here[i] for i in range(len(here)) if i != pay)
        ]
        row = exchange(points, 0, gain, pay)
        assert (None if row is None else (points.mix(row)[pay], points.mix(row)[gain])) == max(
            offers, default=None
        )


@pytest.mark.parametrize("seed", range(15))
def test_a_section_is_the_front_of_what_the_held_objectives_leave(seed):
    points = random_front(seed)
    here = points.mix(0)
    left = {mix[:2] for mix in mixes(points) if all(a >= b for a, b in zip(mix[2:], here[2:], strict=True))}
    expected = sorted(pair for pair in left if not any(dominates(other, pair) for other in left))
    assert [points.mix(row)[:2] for row in section(points, here, 0, 1)] == expected


def test_a_gain_worked_by_hand():
    before, after = made([(0, 4), (2, 2), (5, 0)]), made([(0, 4), (2, 3), (4, 2)])
    gain = compare(before, (2, 2), after)
    assert (gain.reach, gain.beaten, gain.lost) == ((4, 3), 1, 1)
    assert compare(before, (5, 0), after).reach == (4, None)


@pytest.mark.parametrize("seed", range(15))
def test_beaten_and_lost_points_are_counted(seed):
    ours, theirs = random_front(seed, 3), random_front(seed + 100, 3)
    beaten = [mix for mix in mixes(ours) if any(dominates(other, mix) for other in mixes(theirs))]
    lost = [mix for mix in mixes(ours) if mix not in beaten + mixes(theirs)]
    gain = compare(ours, ours.mix(0), theirs)
    assert (gain.beaten, gain.lost) == (len(beaten), len(lost))
