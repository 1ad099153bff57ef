"""Annealing, the thesis's relaxation and its charge for lateness, against enumeration and arithmetic."""

import time
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from typer.testing import CliRunner

from pareto_rail import InputError, load_scenario, open_run
from pareto_rail.cli import app
from pareto_rail.models.timetable.annealing import annealer
from pareto_rail.models.timetable.bounds import lagrangian
from pareto_rail.models.timetable.bounds.coupling import CouplingLagrangian
from pareto_rail.models.timetable.bounds.lagrangian import Lagrangian
from pareto_rail.models.timetable.heuristics.intensity import lay_by_intensity
from tests.oracle.families import draw
from tests.oracle.timetable.case import meets_minimums
from tests.oracle.timetable.paths import patterns
from tests.oracle.timetable.railway import seconds
from tests.support.railways import hhmm, line, write
from tests.support.searching import searched


def shuttle(folder, **keys):
    """A unit needs 12 minutes for a train and its turn, so it works 10 trains in the 122 minutes."""
    services = [{"id": route, "route": list(route)} for route in ("AB", "BA")]
    data = line("AB", run=10, horizon=122, headway=4, both_ways=True)
    return write(folder, data | {"services": services, "fleet": {"size": 3, "turnaround": 2}} | keys)._model


def count_rounds(monkeypatch, module):
    """A clock that ticks once a round gives the same result on every machine."""
    monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=count().__next__))


def test_annealing_fills_the_days_of_the_units(tmp_path, monkeypatch):
    count_rounds(monkeypatch, annealer)
    monkeypatch.setattr("pareto_rail.models.timetable.problem.ANNEALED_TERMS", 1)
    model = shuttle(tmp_path)
    problem, rng = model.problem(single=True), np.random.default_rng(0)
    start = problem.decoder().accept(problem.decoder().finish(())[:3])
    [plan] = problem.anneal(start, np.zeros(1), rng, 60)
    assert len(start) == 3 and len(plan) in (29, 30) and model.check(model.rows(plan)) == []


@pytest.mark.parametrize("family", ["regular+fleet+tracks", "fleet+tracks+base", "horizon+pair+fleet"])
@pytest.mark.parametrize("seed", range(2))
def test_annealed_plans_keep_every_rule(family, seed, tmp_path):
    model = draw(family, seed, tmp_path / "case").scenario._model
    problem = model.problem()
    for point in searched(problem, "hybrid").front()[:2]:
        start = np.array(point.solution.scores)
        for plan in problem.anneal(point.solution.plan, start, np.random.default_rng(seed), 0.2):
            assert model.check(model.rows(plan)) == []


@pytest.mark.parametrize("kind", [Lagrangian, CouplingLagrangian])
def test_a_relaxation_sees_that_the_units_limit_the_line(kind, tmp_path, monkeypatch):
    count_rounds(monkeypatch, lagrangian)
    model = shuttle(tmp_path)
    problem = model.problem(single=True)
    relaxation = kind(problem.network, problem.objectives, np.ones(1))
    relaxation.attained = 30
    relaxation.descend(1500 if kind is CouplingLagrangian else 5)
    # The line alone takes 58 trains.
    assert 30 <= relaxation.bound < 34
    plan = problem.decoder().accept(relaxation.repair(np.random.default_rng(0), 60))
    assert len(plan) >= 20 and model.check(model.rows(plan)) == []


def test_intensity_keeps_trains_of_one_speed_together(tmp_path):
    services = [{"id": name, "route": ["A", "B"], "class": name, "max": 4} for name in ("fast", "slow")]
    data = line("AB", run={"fast": 5, "slow": 15}, horizon=60) | {"services": services}
    network = write(tmp_path, data)._model.problem(single=True).network
    paths = lay_by_intensity(network, {"fast": np.ones(61), "slow": np.full(61, 0.99)})
    assert [(path.service[0], path.departure) for path in paths] == list(
        zip("ffffssss", range(0, 24, 3), strict=True)
    )


def best_net_output(case, charge):
    """By the oracle's list of all paths. None if the minimums of objectives, which it leaves out, bind."""
    plan, railway = case.plan, case.plan.railway

    def net(train):
        service = railway.services[train.service]
        quickest = min(pattern.calls[-1].arrival for pattern in patterns(railway, service))
        wanted = train.departure
        if "window" in service:
            wanted = max(railway.next_step(seconds(service["window"][0])), railway.start)
        late = train.calls[-1].arrival - quickest - wanted
        return round(6000 * (service.get("value", 1) - charge * late / 60))

    total = sum(net(train) * runs for train, runs in plan.runs.items())
    solver = next(plan.best([total]), None)
    trains = [train for train, runs in plan.runs.items() if solver and solver.value(runs)]
    return solver.value(total) / 6000 if solver and meets_minimums(railway, trains) else None


@pytest.mark.parametrize("family", ["overtake", "fleet", "tracks+base", "parts", "horizon+pair"])
@pytest.mark.parametrize("seed", range(2))
def test_the_charge_for_lateness_against_enumeration(family, seed, tmp_path):
    case = draw(family, seed, tmp_path / "case")
    if (best := best_net_output(case, 0.25)) is None:
        pytest.skip("The oracle's optimum does not meet the minimums.")
    model = load_scenario(case.folder, {"lateness_charge": 0.25})._model
    problem = model.problem(single=True)
    search = searched(problem, ("hybrid", "epsilon")[seed])
    rows, resolution = model.rows(search.front()[0].solution.plan), problem.objectives[0].resolution
    assert search.complete and model.check(rows) == []
    assert model.measure(rows)["net_output"] == pytest.approx(best)
    assert search.front()[0].solution.scores[0] * resolution == pytest.approx(best)
    for _ in range(2):
        bound, _ = problem.weighted_sum_bound(np.ones(1), np.random.default_rng(0), time.monotonic() + 0.05)
        assert bound * resolution >= best


def test_solve_drops_the_trains_that_would_be_too_late(tmp_path):
    """Trains leave 0, 3, 6 and 9 minutes late, and are worth 10, 7, 4 and 1. The fifth would lose 2."""
    service = {"id": "a", "route": ["A", "B"], "value": 10, "window": [hhmm(5), hhmm(25)]}
    write(tmp_path, line("AB") | {"services": [service]})
    command = ["solve", tmp_path, "--out", tmp_path / "run", "--lateness-charge", 1, "--workers", 1]
    assert CliRunner().invoke(app, list(map(str, command)), catch_exceptions=False).exit_code == 0
    best = open_run(tmp_path / "run").front.iloc[0]
    assert (best.net_output, best.output, best.trains, best.status) == (22, 40, 4, "proven")


def test_the_charge_is_refused_in_a_cycle(tmp_path):
    with pytest.raises(InputError, match="cannot be charged in a cycle"):
        shuttle(tmp_path, horizon=None, cycle=60, lateness_charge=1)
