"""The flow model against enumeration and published totals."""

from random import Random

import pytest

from pareto_rail import load_scenario
from pareto_rail.front.search.sampling import Sampling
from tests.oracle.flow import FlowCase, draw
from tests.support.searching import checked_values, searched


@pytest.mark.parametrize("seed", range(16))
def test_random_networks(seed, tmp_path):
    case = FlowCase(draw(Random(seed), set()), tmp_path)
    model = load_scenario(tmp_path)._model
    truth = set(map(tuple, case.truth().points.tolist()))
    for method in ("hybrid", "epsilon"):
        search = searched(model.problem(), method)
        assert checked_values(model, search) == truth
        assert search.complete or (search.infeasible and not truth)


def test_zhengzhou_has_its_pools_and_the_through_maximum_of_180_a_section():
    model = load_scenario("zhengzhou-flow")._model
    pools = [
        sum(model.railway.services[name].maximum for name in c.services) for c in model.railway.categories
    ]
    assert pools == [428, 392, 628]
    search = searched(model.problem(), "hybrid", sampling=Sampling(12))
    values = checked_values(model, search)
    assert len(values) == 12 and all(point.proven for point in search.front()) and not search.complete
    assert tuple(map(max, *values)) == (428, 392, 180 + 180 + 4 * 26 + 4 * 27)


def test_the_checker_names_what_is_over_capacity():
    model = load_scenario("zhengzhou-flow", {"stations.HBD.capacity": 361})._model
    faults = [str(fault) for fault in model.check([{"service": "anyang-xuchang", "trains": "181"}])]
    assert "capacity: anyang-xuchang, at AYD > HBD: 181 trains, of at most 180" in faults
    assert "capacity: anyang-xuchang, at HBD: 362 arrivals and departures, of at most 361" in faults
    assert model.check([{"service": "anyang-xuchang", "trains": "180"}]) == []
    assert model.check([{"service": "anyang-xuchang", "trains": "-1"}])
