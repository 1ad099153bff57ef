"""Every method, prover and bound against plain enumeration. PARETO_RAIL_SEEDS widens the net."""

import os
import random
import time

import numpy as np
import pytest

from pareto_rail.front.archive.bounds import refuted_by
from pareto_rail.front.operators.tasks import WorkerContext
from pareto_rail.front.problem import INFINITY
from pareto_rail.front.search.search import Search
from pareto_rail.models.timetable.heuristics.additions import additions
from pareto_rail.models.timetable.heuristics.flights import Flights
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from tests.support import brute_force
from tests.support.railways import hhmm, line, random_railway, write
from tests.support.searching import checked_values, searched

SEEDS = range(int(os.environ.get("PARETO_RAIL_SEEDS", 16)))


def drawn(seed, folder):
    model = random_railway(seed, folder, with_base=seed % 3 == 0)._model
    return model, brute_force.front(model.railway)


def as_scores(problem, front):
    return np.array(
        [
            [value / objective.resolution for value, objective in zip(p, problem.objectives, strict=True)]
            for p in front
        ]
    ).round()


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_methods_and_each_prover_alone_find_the_whole_front(seed, tmp_path):
    model, truth = drawn(seed, tmp_path)
    ways = [
        ("hybrid", None),
        ("epsilon", None),
        ("epsilon", "solve"),
        ("hybrid", "cp-sat 1"),
        ("hybrid", "cp-sat 2"),
    ]
    for method, only in [*ways, ("epsilon", f"order {1 + seed % 2}")]:
        search = searched(model.problem(), method, only=only, seed=seed)
        assert checked_values(model, search) == truth, (method, only)
        assert search.complete if truth else search.infeasible
        assert all(point.proven and point.gap == 0 for point in search.front())


@pytest.mark.parametrize("seed", SEEDS)
def test_no_relaxation_cuts_off_a_pareto_point(seed, tmp_path):
    model, truth = drawn(seed, tmp_path)
    if not truth:
        return
    problem, rng = model.problem(), np.random.default_rng(seed)
    context, scores = WorkerContext(problem), as_scores(problem, truth)
    ones = np.ones(scores.shape[1])
    assert (scores <= problem.ceilings()).all() and (scores >= problem.floors()).all()
    for point in scores:
        assert context.aggregate.maximise(ones, point, 60).bounds[0].limit >= point.sum()
    for relaxation in (context.aggregate, context.program):
        for _ in range(4):
            planes = relaxation.plane(
                rng.integers(0, 5, len(ones)) * 1.0, rng.random(len(ones)) + 0.1, 60
            ).bounds
            assert planes and max(planes[0].floor) == -INFINITY
            assert not refuted_by(planes, scores).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_sketch_allows_the_best_plans_of_lines_too_long_to_enumerate(seed, tmp_path):
    """Fast and slow trains with overtaking and windows: where its rules on stretches of line bind."""
    rng = random.Random(seed)
    data = line(
        "ABCDE",
        {"fast": 2, "middling": rng.randint(3, 4), "slow": rng.randint(4, 7)},
        70,
        rng.randint(2, 3),
        stop=seed % 2,
    )
    data["services"] = []
    for name in ("fast", "middling", "slow"):
        route = rng.choice(["ABCDE", "ABCDE", "BCD", "ABC", "CDE"])
        waits = {station: [1, rng.choice([1, 4, 6, 9])] for station in route[1:-1] if rng.random() < 0.4}
        service = {"id": name, "class": name, "route": list(route), rng.choice(["stops", "may_wait"]): waits}
        first = rng.randint(0, 25)
        data["services"].append(
            service | {"window": [hhmm(first), hhmm(first + rng.randint(3, 20))]}
            if rng.random() < 0.6
            else service
        )
    problem = write(tmp_path, data)._model.problem()
    context, nowhere = WorkerContext(problem), np.empty((0, 3))
    plans = context.decoder.construct(nowhere, 2, np.random.default_rng(seed), time.monotonic() + 0.3)
    for scores in sorted({problem.evaluate(plan).scores for plan in plans}, key=lambda _: rng.random())[:25]:
        assert context.aggregate.maximise(np.ones(3), np.array(scores), 60).bounds[0].limit >= sum(scores)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_evolution_is_feasible_never_beats_the_front_and_claims_nothing(seed, tmp_path):
    model, truth = drawn(seed + 1, tmp_path)
    search = searched(model.problem(), "evolve", seconds=1, seed=seed)
    assert brute_force.undominated(truth | checked_values(model, search)) == truth
    assert not search.complete
    assert all(not point.proven and point.gap > 0 for point in search.front())


@pytest.mark.parametrize("seed", SEEDS)
def test_every_child_and_every_rolled_plan_passes_the_checker(seed, tmp_path):
    model = random_railway(seed, tmp_path, with_base=seed % 2)._model
    problem, rng = model.problem(), np.random.default_rng(seed)
    decoder, aim = problem.decoder(), problem.ceilings()
    plans = list(decoder.construct(aim[None], seed % 4, rng, time.monotonic() + 60))
    for _ in range(10 if plans else 0):
        plans.append(decoder.vary(plans[-1], plans[rng.integers(len(plans))], aim, rng))
    for plan in plans[-2:]:
        before = problem.evaluate(plan).scores
        for better in [decoder.finish(plan), *problem.improve(plan, aim, rng, time.monotonic() + 60)]:
            assert (np.array(problem.evaluate(better).scores) >= before).all()
            plans.append(better)
    plans += problem.improve(None, aim, rng, time.monotonic() + 60)
    assert [model.check(model.rows(problem.evaluate(plan).plan)) for plan in plans] == [[]] * len(plans)


@pytest.mark.parametrize("seed", SEEDS)
def test_flights_break_no_rule_but_the_minimums_that_they_miss(seed, tmp_path):
    model = random_railway(seed, tmp_path, with_base=seed % 2)._model
    problem, rng = model.problem(), np.random.default_rng(seed)
    network = problem.network
    flights = Flights(PathInserter(network), additions(network, waiting=False))
    for aim in rng.integers(0, 6, (4, len(problem.objectives))).tolist():
        plan = flights.towards(tuple(aim), rng, time.monotonic() + 60)
        missed = sum(network.total(demand, plan) < demand.minimum for demand in network.demands)
        assert len(model.check(model.rows(plan))) == missed


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_gaps_cover_what_could_really_be_gained(seed, tmp_path):
    model, truth = drawn(seed, tmp_path)
    problem = model.problem()
    search = searched(problem, "hybrid", only=("sketch", "plane"))
    strategy, scores = search.whole, as_scores(problem, truth)
    for point in as_scores(problem, brute_force.reachable(model.railway)):
        gain = ((scores[(scores >= point).all(axis=1)] - point) @ strategy.gap_weights).max()
        assert strategy.archive.bounds.most_gain(point, strategy.gap_weights) >= gain - 1e-9
        assert not (gain > 0 and strategy.archive.bounds.prove(point[None])[0])


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_bounds_of_unfinished_parts_narrow_the_gaps_of_their_sums(seed, tmp_path):
    rng = random.Random(seed)
    data = line("AB", {"fast": 3, "slow": rng.randint(5, 10)}, rng.randint(13, 17), both_ways=True)
    data["services"] = [
        {"id": route + kind, "route": list(route), "class": kind, "max": rng.randint(2, 5)}
        for route in ("AB", "BA")
        for kind in ("fast", "slow")
    ]
    problem = write(tmp_path, data | {"objectives": {"by": "class"}})._model.problem()
    finished = searched(problem, "hybrid")
    truth = np.array(list(brute_force.front(problem.network.railway)))

    # The first part forgets all but one of its plans, and keeps its bounds.
    search, (first, second, _) = Search(problem, "hybrid"), finished.checkpoints()
    search.restore([first._replace(found=[rng.choice(first.found)]), second])
    for found, proven, gap in search.front():
        gain = (truth[(truth >= found.scores).all(axis=1)] - found.scores).sum(axis=1).max()
        assert proven == (gain == 0) and gap == pytest.approx(gain / sum(found.scores))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_moving_existing_trains(seed, tmp_path):
    model = random_railway(seed, tmp_path, with_base=True, shift=1)._model
    search = searched(model.problem(), ("hybrid", "epsilon")[seed % 4 // 2], seed=seed)
    assert checked_values(model, search) == brute_force.front(model.railway)
    assert search.complete or search.infeasible
