"""The practical rules over a horizon, on cases whose answers are known. `tests/oracle` has random ones."""

import random
import time
from collections import Counter
from itertools import product

import numpy as np
import pytest

from pareto_rail.models.timetable.cp.order import gives_plans
from pareto_rail.models.timetable.heuristics.additions import additions
from pareto_rail.models.timetable.heuristics.flights import Flights
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.mip.cliques import _cover
from pareto_rail.models.timetable.network import bits
from tests.oracle.families import draw
from tests.support.railways import hhmm, line, write
from tests.support.searching import checked_values, searched


def front(model):
    """The time-indexed program must find it alone, and so must each form of an exact order model."""
    ways = [("epsilon", "solve"), ("hybrid", None)]
    if gives_plans(model.problem().network):
        ways += [("hybrid", "cp-sat 1"), ("hybrid", "cp-sat 2")]
    searches = [searched(model.problem(), method, only=only) for method, only in ways]
    found = [checked_values(model, search) for search in searches]
    assert all(search.complete for search in searches) and all(each == found[0] for each in found)
    return found[0]


@pytest.mark.parametrize("seed", range(20))
def test_cliques_cover_exactly_the_conflicts(seed):
    rng = random.Random(seed)
    kinds = range(rng.randint(1, 5))
    lags = [[rng.randint(1, 9) for _ in kinds] for _ in kinds]
    covered = {
        (u, v, second - first)
        for clique in _cover(lags)
        for u, v in product(clique, repeat=2)
        for first, second in product(clique[u], clique[v])
    }
    pairs = product(kinds, repeat=2)
    assert covered == {(u, v, gap) for u, v in pairs for gap in range(1 - lags[v][u], lags[u][v])}


def test_standing_is_followed_step_by_step():
    rng = random.Random(0)
    for _ in range(200):
        steps, allowed = rng.getrandbits(20) & rng.getrandbits(20), rng.getrandbits(30) | rng.getrandbits(30)
        least, most = sorted((rng.randint(0, 6), rng.randint(0, 6)))
        stays = [
            (arrival, arrival + dwell)
            for arrival, dwell in product(range(20), range(least, most + 1))
            if all(allowed >> step & 1 for step in range(arrival, arrival + dwell))
        ]
        arrivals = bits.before_through(steps, least, most, allowed)
        assert set(bits.each(arrivals)) == {a for a, d in stays if steps >> d & 1}
        departures = bits.after_through(steps, least, most, allowed)
        assert set(bits.each(departures)) == {d for a, d in stays if steps >> a & 1}


def test_a_headway_binds_trains_that_are_not_neighbours(tmp_path):
    """Eleven departures a minute apart, of which freight may take every fifth."""
    data = line("AB", run=2, horizon=12, headway=1)
    data["headways"] = [{"leader": "freight", "follower": "freight", "minutes": 5}]
    data["services"] = [{"id": name, "class": name, "route": ["A", "B"]} for name in ("freight", "local")]
    assert front(write(tmp_path, data)._model) == {(n, 11 - n) for n in range(4)}


@pytest.mark.parametrize("station", [{}, {"tracks": ["1", "2"], "platforms": ["1", "2"]}])
def test_a_stop_without_dwell_cannot_overtake_where_there_is_no_loop(station, tmp_path):
    """The slow train must stand at B until C opens to it, and the other can only follow it from A."""
    data = line("ABCD", run=1, horizon=12, headway=1)
    data["sections"][2]["closed"] = [[hhmm(0), hhmm(6)]]
    data["services"] = [
        {"id": "slow", "route": list("ABCD"), "stops": {"B": [0, 4]}, "window": [hhmm(0), hhmm(0)]},
        {"id": "brief", "route": list("ABC"), "stops": {"B": [0, 1]}, "window": [hhmm(2), hhmm(2)]},
    ]
    data["stations"][1] |= station
    assert front(write(tmp_path, data)._model) == {(1, 1)}
    data["stations"][1]["loop"] = False
    assert front(write(tmp_path, data)._model) == {(1, 0), (0, 1)}


def test_a_train_that_counts_for_nothing_runs_for_its_partner(tmp_path):
    data = line("AB", run=2, horizon=12, headway=2, both_ways=True)
    data["services"] = [
        {"id": "out", "route": ["A", "B"], "pair": "back"},
        {"id": "back", "route": ["B", "A"], "window": [hhmm(0), hhmm(4)]},
    ]
    data["objectives"] = [{"name": "out", "where": {"service": "out"}}]
    assert front(write(tmp_path, data)._model) == {(3,)}


def test_partners_that_start_on_one_section_share_its_departures(tmp_path):
    """Seven departures, two minutes apart."""
    data = line("AB", run=2, horizon=14, headway=2)
    data["services"] = [{"id": "one", "route": ["A", "B"], "pair": "two"}, {"id": "two", "route": ["A", "B"]}]
    data["objectives"] = [{"name": "one", "where": {"service": "one"}}]
    assert front(write(tmp_path, data)._model) == {(3,)}


@pytest.mark.parametrize(("passes", "fits"), [(4, 0), (6.5, 0), (7, 1)])
def test_a_train_cannot_stand_in_the_way_of_an_existing_one(passes, fits, tmp_path):
    """It reaches B after 1 minute and cannot leave before 5. The line is then free again at 7."""
    data = line("ABC", run=1, horizon=14, headway=1)
    data["stations"][1] |= {"loop": False, "track_gap": 2}
    data["sections"][1]["closed"] = [[hhmm(0), hhmm(5)]]
    data["services"] = [{"id": "new", "route": list("ABC"), "stops": {"B": [1, 9]}, "window": [hhmm(0)] * 2}]
    base = {"old": [("A", None, passes - 1), ("B", passes, passes), ("C", passes + 1, None)]}
    assert front(write(tmp_path, data, base)._model) == {(fits,)}


@pytest.mark.parametrize("single_track", [False, True])
def test_flights_fill_a_day_with_pairs(single_track, tmp_path):
    """On single track the direction changes once, which costs a running time in place of a headway."""
    data = line("AB", run=10, horizon=1010, headway=5, both_ways=True, single_track=single_track)
    data["services"] = [
        {"id": "out", "route": ["A", "B"], "pair": "back"},
        {"id": "back", "route": ["B", "A"]},
    ]
    model = write(tmp_path, data)._model
    network = model.problem().network
    flights = Flights(PathInserter(network), additions(network, waiting=False))
    plan = flights.towards((300, 300), np.random.default_rng(0), time.monotonic() + 60)
    each_way = 100 if single_track else 201
    running = Counter(path.service for path in plan)
    assert each_way - single_track <= running["out"] == running["back"] <= each_way
    assert model.check(model.rows(plan)) == []


@pytest.mark.parametrize(
    ("family", "seed"), [("horizon+pair+fleet", 0), ("horizon+pair+hourly", 0), ("horizon+no-loop+base", 0)]
)
def test_every_heuristic_plan_passes_the_checker(family, seed, tmp_path):
    model = draw(family, seed, tmp_path).scenario._model
    problem, rng = model.problem(), np.random.default_rng(seed)
    decoder, aim, deadline = problem.decoder(), problem.ceilings(), time.monotonic() + 60
    plans = list(decoder.construct(aim[None], 1, rng, deadline))
    for _ in range(10):
        plans.append(decoder.vary(plans[-1], plans[rng.integers(len(plans))], aim, rng))
    plans += [decoder.finish(plans[-1]), *problem.improve(plans[-1], aim, rng, deadline)]
    plans += problem.improve(None, aim, rng, deadline)
    assert [model.check(model.rows(plan)) for plan in plans] == [[]] * len(plans)
