"""The decomposition by sections, on lines whose capacity is known by arithmetic.

`tests/oracle` also holds it against enumeration.
"""

from math import inf

import numpy as np
import pytest

from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Solution
from pareto_rail.front.search.planes import promising_weights
from tests.support.railways import line, write


def limit(scenario, *weights):
    bound, settled = scenario._model.problem().decomposition_bound(np.array(weights, dtype=float), inf)
    assert settled
    return bound


def by_one_section(scenario, *weights):
    return next(each.limit for each in scenario._model.problem().planes(inf) if each.weights == weights)


def test_a_station_with_one_track_limits_the_line(tmp_path):
    """Each train holds the track for 6 minutes. They can reach it from minute 5 to minute 49."""
    data = line("ABC", run=5, horizon=60, headway=2)
    data["stations"][1]["tracks"] = 1
    scenario = write(tmp_path, data | {"services": [{"id": "all", "route": list("ABC"), "stops": {"B": 6}}]})
    assert by_one_section(scenario, 1) == 23
    assert limit(scenario, 1) == 8


def test_it_adds_up_two_bottlenecks(tmp_path):
    """A through train takes the place of a short train on each of the two sections, which hold 11 each."""
    routes = {"through": "ABC", "first": "AB", "second": "BC"}
    data = line("ABC", run=5, horizon=55, headway=5)
    data["services"] = [{"id": name, "route": list(route)} for name, route in routes.items()]
    data["services"][0]["stops"] = {"B": [1, 9]}
    data["objectives"] = [
        {"name": "through", "services": ["through"]},
        {"name": "short", "services": ["first", "second"]},
    ]
    scenario = write(tmp_path, data)
    assert by_one_section(scenario, 2, 1) > 30
    assert limit(scenario, 2, 1) == 22


@pytest.mark.parametrize(("pair", "trains"), [({}, 26 + 6), ({"pair": "up"}, 2 * 6)])
def test_a_pair_runs_as_often_as_its_scarcer_direction(pair, trains, tmp_path):
    data = line("AB", run=5, horizon=30, headway=1, both_ways=True) | {"objectives": [{"name": "all"}]}
    data["sections"][1]["headway"] = 5
    services = [{"id": "down", "route": list("AB"), **pair}, {"id": "up", "route": list("BA")}]
    assert limit(write(tmp_path, data | {"services": services}), 1) == trains


def test_the_next_plane_is_the_one_that_the_points_lie_on(tmp_path):
    data = line("AB", run=1, horizon=100, headway=1)
    problem = write(tmp_path, data | {"services": [{"id": n, "route": list("AB")} for n in "xy"]})._problem()
    archive, source = Archive(problem), BoundSource.DECOMPOSITION
    for x in range(0, 21, 2):
        archive.add_solution(Solution((x, 60 - 3 * x), ()))
    assert promising_weights(archive, np.ones(2), source)[0].tolist() == [3, 1]
    archive.add_bound(Bound((-INFINITY, -INFINITY), (3, 1), 60, source))
    assert all(weights.tolist() != [3, 1] for weights in promising_weights(archive, np.ones(2), source))
