"""A bound that rules out a plan is withdrawn with all that rests on it, and is never passed over."""

import json

import numpy as np
import pytest

from pareto_rail import sweep
from pareto_rail.cli.summary import outcome
from pareto_rail.front.archive.archive import Archive
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Solution
from pareto_rail.models.timetable.problem import TimetableProblem
from pareto_rail.runs.storage import journal
from tests.support.railways import line, write
from tests.support.searching import checked_values, searched

ANYWHERE = (-INFINITY, -INFINITY)
FRONT = {(n, 6 - n) for n in range(7)}


@pytest.fixture
def scenario(tmp_path):
    """Six trains fit, of either service."""
    (tmp_path / "in").mkdir()
    services = [{"id": name, "route": list("AB")} for name in "ab"]
    return write(tmp_path / "in", line("AB", horizon=20) | {"services": services})


def test_a_contradiction_fails_a_test_that_does_not_expect_it(scenario):
    archive = Archive(scenario._model.problem())
    archive.add_solution(Solution((3.0, 3.0), None))
    with pytest.raises(RuntimeWarning, match="Contradiction"):
        archive.add_bound(Bound(ANYWHERE, (1, 1), 5, BoundSource.AGGREGATE))


@pytest.mark.parametrize("plan_first", [True, False])
def test_its_source_and_what_leaned_on_it_go_and_other_bounds_stay(scenario, plan_first):
    archive, false = Archive(scenario._model.problem()), Bound(ANYWHERE, (1, 1), 5, BoundSource.AGGREGATE)
    archive.add_solution(Solution((5.0, 0.0), None))
    for corner, source in (
        ([6, 0], BoundSource.AGGREGATE),
        ([0, 4], BoundSource.CAPPED),
        ([4, 3], BoundSource.ORDER),
    ):
        archive.add_bound(Bound.unreachable(corner, source))
    steps = [lambda: archive.add_solution(Solution((3.0, 3.0), None)), lambda: archive.add_bound(false)]
    with pytest.warns(RuntimeWarning, match="aggregate relaxation rules out a plan that scores 3, 3"):
        for step in steps if plan_first else reversed(steps):
            step()
    assert archive.contradictions == [(false, (3, 3))]
    assert {bound.source for bound in archive.bounds} == {BoundSource.ARITHMETIC, BoundSource.ORDER}
    assert sorted(archive.corners.tolist()) == [[0, 4], [4, 1], [6, 0]]
    assert not archive.add_bound(Bound(ANYWHERE, (1, 1), 6, BoundSource.AGGREGATE))


def test_false_arithmetic_leaves_no_proof_at_all(scenario, monkeypatch):
    monkeypatch.setattr(TimetableProblem, "ceilings", lambda _: np.array([5.0, 6.0]))
    with pytest.warns(RuntimeWarning, match="arithmetic"):
        search = searched(scenario._model.problem(), "hybrid", only=("construct", "solve"), seconds=2)
    assert not search.complete and not any(point.proven for point in search.front())
    assert checked_values(scenario._model, search) == FRONT


def test_a_run_records_it_proves_its_front_again_and_remembers(scenario, tmp_path):
    folder = sweep(scenario, tmp_path / "run", workers=1).folder
    [entry] = map(json.loads, (folder / journal.NAME).read_text().splitlines())
    entry["bounds"] = [Bound(ANYWHERE, (1, 1), 5, BoundSource.AGGREGATE)]
    (folder / journal.NAME).write_text(json.dumps(entry) + "\n")
    with pytest.warns(RuntimeWarning, match="Contradiction"):
        run = sweep(scenario, folder, resume=True, workers=1)
    assert run.complete and set(zip(run.front["a"], run.front["b"], strict=True)) == FRONT
    assert run.info["contradictions"][0]["bound"][-1] == "aggregate relaxation"
    assert "Warning: Contradiction" in outcome(run) and "aggregate" not in (folder / journal.NAME).read_text()
    assert (
        sweep(scenario, folder, resume=True, workers=1).info["contradictions"] == run.info["contradictions"]
    )
