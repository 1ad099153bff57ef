"""Tracks, throats, fleets and regular service against plain enumeration: each alone, and all together."""

import os
import random
import time

import numpy as np
import pytest

from pareto_rail import InputError
from pareto_rail.front.operators.tasks import WorkerContext
from tests.support import resources
from tests.support.brute_force import undominated
from tests.support.railways import write
from tests.support.searching import checked_values, searched

SEEDS = range(int(os.environ.get("PARETO_RAIL_SEEDS", 4)))
CASES = [(kind,) for kind in resources.KINDS] + [("tracks", "fleet"), resources.KINDS]
CASES += [
    (*kinds, more)
    for kinds in (["tracks"], ["throat"], ["tracks", "fleet"])
    for more in ("existing", "returning")
]


@pytest.mark.parametrize("kinds", CASES, ids="+".join)
@pytest.mark.parametrize("seed", SEEDS)
def test_every_prover_bound_and_builder(seed, kinds, tmp_path):
    model = resources.random_resources(seed, tmp_path, kinds)._model
    truth = resources.front(model.railway)
    ways = [("hybrid", None), ("epsilon", "solve"), ("epsilon", None), ("hybrid", "cp-sat program")]
    for method, only in ways + [("hybrid", "cp-sat 2"), ("epsilon", "order")] * (
        "tracks" in kinds and "fleet" not in kinds
    ):
        search = searched(model.problem(), method, only=only, seed=seed)
        found = checked_values(model, search)
        # The order model alone is exact only where each station has one kind of track.
        assert (
            found == truth
            if search.complete or search.infeasible or only in (None, "solve")
            else not search.infeasible
        ), (
            method,
            only,
        )
    if not truth:
        return

    problem, rng, scores = model.problem(), np.random.default_rng(seed), np.array(list(truth), dtype=float)
    context, ones, soon = WorkerContext(problem), np.ones(scores.shape[1]), time.monotonic() + 60
    for point in scores:
        assert context.aggregate.maximise(ones, point, 60).bounds[0].limit >= point.sum()
    plans = list(context.decoder.construct(scores, seed, rng, soon))
    for _ in range(10 if plans else 0):
        plans.append(
            context.decoder.vary(plans[-1], plans[rng.integers(len(plans))], scores.max(axis=0), rng)
        )
    plans += map(context.decoder.finish, plans[-3:])
    for start in [None, *plans[:1]]:
        plans += problem.improve(start, scores[0], rng, soon)
    if model.railway.fleet and problem.network.fleet:
        weights = rng.integers(1, 4, len(ones)) * 1.0
        limit, repaired = problem.weighted_sum_bound(weights, rng, time.monotonic() + 0.2)
        assert limit >= (scores @ weights).max()
        plans += repaired
    assert [model.check(model.rows(problem.evaluate(plan).plan)) for plan in plans] == [[]] * len(plans)


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_a_limit_never_raises_the_front(seed, tmp_path):
    rng, fronts = random.Random(seed), []
    while not fronts:
        data = resources.draw(rng, resources.KINDS)
        for kind in data["fleet"]:
            kind["minimise"] = False
        try:
            fronts.append(_front(tmp_path, data))
        except InputError:
            continue
    for keys in rng.sample([("every",), ("fleet", "unit"), ("routes", "closed", "tracks")], 3):
        for entry in (data, *data["services"], *data["stations"]):
            for key in keys:
                entry.pop(key, None)
        fronts.append(_front(tmp_path, data))
        assert undominated(fronts[-1] | fronts[-2]) == fronts[-1]
    assert fronts[-1]


def _front(folder, data):
    model = write(folder, data)._model
    return checked_values(model, searched(model.problem(), "hybrid"))
