"""Small scenarios of the line models, and what their tests share."""

import json
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from pareto_rail import load_scenario
from pareto_rail.front.search.search import Sampling
from tests.support.searching import searched


def model_of(scenario, **changes):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.yaml"
        path.write_text(json.dumps(scenario | changes))
        return load_scenario(path)._model


def stops(*names, dwell=1, run=2, **more):
    stations = [{"id": name, "km": 2 * n, "dwell": dwell, "run": run, **more} for n, name in enumerate(names)]
    del stations[-1]["run"]
    return stations


def journey(origin, destination, minute, volume, **more):
    return {"from": origin, "to": destination, "ready": f"10:{minute:02}", "volume": volume, **more}


def splits(volume, parts, exactly=False):
    """Every way to put whole units on so many trains."""
    ways = product(range(int(volume) + 1), repeat=parts)
    return [way for way in ways if sum(way) == volume or (sum(way) < volume and not exactly)]


def measured(model, every_rows):
    """The measures of those plans that pass the checker."""
    return [model.measure(rows) for rows in every_rows if not model.check(rows)]


def front_of(model, measures):
    points = {tuple(o.sign * each[o.name] for o in model.objectives) for each in measures}
    return {p for p in points if not any(q != p and all(map(lambda a, b: a >= b, q, p)) for q in points)}


def best(model, method="epsilon", seconds=None, **settings):
    """The measures of what `solve` finds, and whether it is proved. None if there is proved to be no plan."""
    search = searched(model.problem(single=True), method, seconds, **settings)
    if search.infeasible:
        return None
    (point,) = search.front()
    rows = model.rows(point.solution.plan)
    assert model.check(rows) == []
    return model.measure(rows) | {"proven": point.proven}


def assert_solves_to(model, measures, method="epsilon"):
    """With `epsilon` only the program is used, so that no heuristic or other bound can cover for it."""
    only = "solve" if method == "epsilon" else None
    found, (name, sign) = (
        best(model, method, only=only),
        (model.single_objective.name, model.single_objective.sign),
    )
    if not measures:
        assert found is None
    else:
        assert found["proven"]
        assert sign * found[name] == pytest.approx(max(sign * each[name] for each in measures), abs=0.011)


def assert_samples(model, front, method):
    """A sample lies on the front, is proved, and reaches each objective's best."""
    search = searched(model.problem(), method, sampling=Sampling(8))
    found = front_of(model, measured(model, [model.rows(point.solution.plan) for point in search.front()]))
    assert len(found) == len(search.front())
    assert all(point.proven for point in search.front())
    assert found <= front
    assert list(map(max, zip(*found, strict=True))) == list(map(max, zip(*front, strict=True)))


def edited(rows, train, station=None, /, **cells):
    return [r | cells if r["train"] == train and station in (None, r["station"]) else r for r in rows]


def broken_rules(model, rows):
    return {violation.rule for violation in model.check(rows)}
