"""Repeating timetables against answers that arithmetic gives. The oracle holds them against enumeration."""

import json
import pickle
from itertools import pairwise, product

import numpy as np
import pytest

from pareto_rail import InfeasibleError, InputError, load_scenario, sweep
from pareto_rail.front.solvers.cpsat import CpSatBackend
from pareto_rail.models.timetable.cyclic.network.ring import Ring
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from tests.support.searching import checked_values, searched
from tests.support.timetables import plain_line, save, service


def model_of(folder, *services, line=None, **changes):
    return load_scenario(save(folder, line or plain_line(), *services, **changes))._model


def front(model, method="hybrid", seconds=None):
    search = searched(model.problem(), method, seconds)
    assert search.complete == (method != "evolve")
    return {tuple(point) for point in checked_values(model, search)}


def test_sets_of_steps_wrap_round():
    ring, rng = Ring(11), np.random.default_rng(0)
    for _ in range(200):
        ends, free = rng.integers(2**11, size=2).tolist()
        free |= int(rng.integers(2**11)) | int(rng.integers(2**11))
        durations = range(least := int(rng.integers(4)), least + int(rng.integers(1, 15)))
        expected = [
            any(ring.has(ends, t + d) and all(ring.has(free, t + n) for n in range(d)) for d in durations)
            for t in range(11)
        ]
        assert [ring.has(ring.leading_to(ends, durations, free), t) for t in range(11)] == expected


@pytest.mark.parametrize("method", ["hybrid", "epsilon", "evolve"])
def test_frequencies_must_fit_between_one_another(tmp_path, method):
    """At one speed, m and n trains fit if the cycle over their least common multiple is two headways."""
    both = [service(name, frequencies=[2, 3, 4]) for name in "ab"]
    assert front(model_of(tmp_path, *both, cycle=24), method, 0.5 if method == "evolve" else None) == {(4, 4)}
    both = [service("a", frequencies=[2, 3]), service("b", frequencies=[1, 4])]
    assert front(model_of(tmp_path, *both, cycle=24), method, 0.5 if method == "evolve" else None) == {
        (2, 4),
        (3, 1),
    }


def test_a_corner_may_need_more_trains_than_it_asks_for(tmp_path):
    """A trainset takes 30 minutes out and back, so each gives two trains an hour each way."""
    line = plain_line(both_ways=True)
    fleet = {"size": 2, "turnaround": 5, "minimise": True}
    objectives = [{"name": "out", "services": ["out"]}]
    model = model_of(
        tmp_path,
        service("out"),
        service("back", "CBA"),
        line=line,
        cycle=60,
        fleet=fleet,
        objectives=objectives,
    )
    assert {(trains, abs(units)) for trains, units in front(model)} == {(0, 0), (2, 1), (4, 2)}


@pytest.mark.parametrize(("tracks", "trains"), [(3, 2), (["1", "2", "3"], 0)])
def test_a_dwell_longer_than_the_cycle_takes_counted_tracks_in_turn(tmp_path, tracks, trains):
    line = plain_line(at={"B": {"tracks": tracks}})
    model = model_of(tmp_path, service("a", stops={"B": 15}), line=line, cycle=10)
    assert front(model) == {(trains,)}


def test_a_plan_survives_json_and_the_problem_pickling(tmp_path):
    line = plain_line(both_ways=True, at={"A": {"tracks": 2}})
    model = model_of(tmp_path, service("out"), service("back", "CBA"), line=line, cycle=30, fleet={"size": 2})
    problem, backend = model.problem(), CpSatBackend()
    read = problem.formulations()[0](backend, np.array([2.0, 2.0]))
    assert backend.solve(10).has_plan
    plan = read()
    assert model.check(model.rows(plan)) == []
    assert all(path.next_train and path.tracks for path in plan)
    assert pickle.loads(pickle.dumps(problem)).evaluate(json.loads(json.dumps(plan))) == problem.evaluate(
        plan
    )


def test_routes_on_one_trunk_are_spread_even_with_no_time(tmp_path):
    leads = {"A": 7, "B": 11, "C": 16}
    line = plain_line("JZ")
    line["stations"] += [{"id": name} for name in leads]
    line["sections"] += [{"from": name, "to": "J", "run": run} for name, run in leads.items()]
    model = model_of(tmp_path, *(service(name, f"{name}JZ") for name in leads), line=line, cycle=60)
    problem = model.problem()
    for counts in (each for each in product(range(21), repeat=3) if sum(each) == 20 and each[0] % 2):
        names = [name for name, count in zip(leads, counts, strict=True) for _ in range(count)]
        flights = tuple(CyclicPath(name, (3 * n - leads[name]) % 60, (0,)) for n, name in enumerate(names))
        plan = problem.polish_in_stages(flights, None, 0)
        assert problem.evaluate(plan).scores == counts
        for name in set(names):
            times = sorted(path.departure for path in plan if path.service == name)
            assert max(b - a for a, b in pairwise([*times, times[0] + 60])) <= 2 * 60 / len(times)
    assert model.check(model.rows(plan)) == []


@pytest.mark.parametrize("new_backend", [None, CpSatBackend])
def test_waiting_goes_and_the_slack_is_shared(tmp_path, new_backend):
    model = model_of(tmp_path, service("a", stops={"B": [1, 9]}), service("b", stops={"B": 1}), cycle=60)
    flights = (
        CyclicPath("a", 0, (4,)),
        CyclicPath("a", 3, (4,)),
        CyclicPath("b", 9, (1,)),
        CyclicPath("b", 12, (1,)),
    )
    assert model.check(model.rows(flights)) == []
    plan = sorted(model.problem().polish_in_stages(flights, new_backend, 60), key=lambda path: path.departure)
    assert [path.dwells for path in plan] == [(1,)] * 4
    assert [later.departure - path.departure for path, later in pairwise(plan)] == [15] * 3
    assert all(path.service != later.service for path, later in pairwise(plan))


def test_the_minimums_that_do_not_fit_are_named(tmp_path):
    services = service("a", frequencies=[3], min=1), service("b", frequencies=[4], min=1), service("c", min=1)
    with pytest.raises(InfeasibleError) as caught:
        sweep(load_scenario(save(tmp_path, plain_line(), *services, cycle=60)), workers=1)
    assert [f"'{name}'" in str(caught.value) for name in "abc"] == [True, True, False]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cycle": 1440, "step": 0.1}, "14,400 steps, and the limit is 6,000"),
        ({"cycle": 1440, "headway": 1}, "1,440 trains could start in a cycle, and the limit is 1,000"),
    ],
)
def test_a_cycle_that_is_too_large_is_refused(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        model_of(tmp_path, service("a"), **changes)


def test_base_shift_is_refused_by_name(tmp_path):
    (tmp_path / "old.csv").write_text("train,service,station,arrival,departure\nx,a,A,,00:05\nx,a,B,00:10,\n")
    with pytest.raises(InputError, match="does not know the rule `base_shift`"):
        model_of(tmp_path, service("a"), cycle=60, base="old.csv", base_shift=2)
