"""Fronts made without a solver, for the tests of choices, words and figures."""

import math
import random
from pathlib import Path

import pandas as pd

from pareto_rail.decision.points import Points
from pareto_rail.front.measure import Measure

WAIT = Measure("mean_wait", "min", "lower")


def dominates(a, b):
    return a != b and all(x >= y for x, y in zip(a, b, strict=True))


def made(mixes, names="abcdef", waits=None, unproven=()):
    """Counts of trains, numbered in the order given."""
    best = [max(column) for column in zip(*mixes, strict=True)]
    names = list(names)[: len(best)]
    table = pd.DataFrame(mixes, columns=names).assign(
        point=range(1, len(mixes) + 1),
        status=["feasible" if i + 1 in unproven else "proven" for i in range(len(mixes))],
        gap=[0.0312 if i + 1 in unproven else 0 for i in range(len(mixes))],
        distance_to_utopia=[math.dist(mix, best) for mix in mixes],
        mean_wait=waits or math.nan,
    )
    return Points(table, [Measure(name, "trains") for name in names], [WAIT])


def random_front(seed, objectives=None):
    """Small numbers, so that ties are common; and some points have no waiting time."""
    rng = random.Random(seed)
    count = objectives or rng.randint(2, 5)
    drawn = {tuple(rng.randint(0, 6) for _ in range(count)) for _ in range(200)}
    drawn = {mix for mix in drawn if sum(mix) <= 3 * count}
    mixes = sorted(mix for mix in drawn if not any(dominates(other, mix) for other in drawn))
    rng.shuffle(mixes)
    return made(mixes, waits=[rng.choice([math.nan, 4, 5.5, 7, 9, 12]) for _ in mixes])


def reference(name):
    table = pd.read_csv(Path(__file__).parents[1] / "fronts" / f"{name}.front.csv")
    names = table.columns[1:-1]
    return made(list(table[names].itertuples(index=False, name=None)), names)
