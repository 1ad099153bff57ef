"""The flow model against enumeration and published totals."""

import random
from itertools import pairwise, product

import pytest

from pareto_rail import load_scenario
from pareto_rail.front.sample import Sampling
from tests.support.brute_force import undominated
from tests.support.railways import write
from tests.support.searching import checked_values, searched


def random_network(seed):
    rng = random.Random(seed)
    routes = rng.sample(["ABC", "ABD", "BC", "AB", "DBC", "BD"], 4)
    links = sorted({link for route in routes for link in pairwise(route)})
    return {
        "model": "flow",
        "objectives": {"by": "kind", "measure": rng.choice(["count", "output"])},
        "stations": [
            {"id": name, "capacity": rng.randint(4, 14), "availability": rng.choice([1, 0.75])}
            for name in "ABCD"
        ],
        "sections": [
            {"from": a, "to": b, "capacity": rng.randint(2, 6), "availability": rng.choice([1, 0.5])}
            for a, b in links
        ],
        "services": [
            {"id": route, "route": list(route), "tags": {"kind": "xyzx"[n]}, "value": rng.choice([1, 2.5])}
            | {"min": rng.choice([0, 0, 0, 1, 2]), "max": rng.randint(2, 6)}
            for n, route in enumerate(routes)
        ],
    }


def enumerated(data):
    def fits(flows):
        runs = list(zip(data["services"], flows, strict=True))
        on = [(link, n) for service, n in runs for link in pairwise(service["route"])]
        return all(
            sum(n for link, n in on if link == (s["from"], s["to"])) <= s["capacity"] * s["availability"]
            for s in data["sections"]
        ) and all(
            sum(n for link, n in on if s["id"] in link) <= s["capacity"] * s["availability"]
            for s in data["stations"]
        )

    worth = [s["value"] if data["objectives"]["measure"] == "output" else 1 for s in data["services"]]
    plans = filter(fits, product(*(range(s["min"], s["max"] + 1) for s in data["services"])))
    return undominated((a * worth[0] + d * worth[3], b * worth[1], c * worth[2]) for a, b, c, d in plans)


@pytest.mark.parametrize("seed", range(16))
def test_random_networks(seed, tmp_path):
    data = random_network(seed)
    model, truth = write(tmp_path, data)._model, enumerated(data)
    for method in ("hybrid", "epsilon"):
        search = searched(model.problem(), method)
        assert checked_values(model, search) == truth
        assert search.complete or (search.infeasible and not truth)
    if seed < 3:
        assert (
            undominated(truth | checked_values(model, searched(model.problem(), "evolve", seconds=1)))
            == truth
        )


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
