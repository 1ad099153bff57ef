"""Moves of existing trains, in cases that can be worked out by hand. The oracle has the random ones."""

from pathlib import Path

import numpy as np
import pytest

from pareto_rail import InputError, load_scenario
from pareto_rail.front.operators.tasks import WorkerContext
from pareto_rail.front.problem import INFINITY
from pareto_rail.models.timetable import tuning
from pareto_rail.railway.checker import check_timetable
from tests.support.railways import line, write
from tests.support.searching import checked_values, searched

CALTRAIN = Path(__file__).resolve().parents[3] / "shared" / "data" / "lines" / "caltrain-peak"


def through(departure, dwell=0):
    return [
        ("A", None, departure),
        ("B", departure + 5, departure + 5 + dwell),
        ("C", departure + 10 + dwell, None),
    ]


def between_two_trains(folder, **keys):
    """They leave 7 minutes apart. One train fits between them, and two if they are 9 minutes apart."""
    services = [{"id": "a", "route": list("ABC"), "window": ["06:03", "06:10"]}]
    data = line(horizon=40) | {"services": services, "base_shift": 2} | keys
    return write(folder, data, {"first": through(3), "second": through(10)})._model


@pytest.mark.parametrize(("keys", "front"), [({}, {(1, 0), (2, -2)}), ({"buffer": 1}, {(0, 0), (1, -1)})])
def test_the_gaps_alone_find_and_prove_the_front(keys, front, tmp_path):
    model = between_two_trains(tmp_path, **keys)
    search = searched(model.problem(), "hybrid", only="sketch")
    assert search.complete and checked_values(model, search) == front


def test_a_gap_with_too_many_orders_still_bounds(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_FILLINGS", 0)
    model = between_two_trains(tmp_path)
    assert checked_values(model, searched(model.problem(), "hybrid")) == {(1, 0), (2, -2)}


def one_track_at_b(folder, base, **keys):
    services = [{"id": "a", "route": list("ABC"), "stops": {"B": 2}, "window": ["06:10", "06:10"]}]
    data = line(horizon=40, headway=1) | {"services": services, "base_shift": 3} | keys
    data["stations"][1]["tracks"] = 1
    return write(folder, data, base)._model


@pytest.mark.parametrize("method", ["hybrid", "epsilon"])
def test_an_existing_train_moves_to_free_a_track(method, tmp_path):
    """It holds the track until 06:17, and the added train needs it from 06:15."""
    model = one_track_at_b(tmp_path, {"old": through(6, dwell=6)})
    search = searched(model.problem(), method)
    assert search.complete and checked_values(model, search) == {(0, 0), (1, -2)}


def test_trains_that_lack_a_track_today_stay(tmp_path):
    model = one_track_at_b(tmp_path, {"old": through(6, dwell=6), "older": through(0, dwell=7)})
    assert checked_values(model, searched(model.problem(), "hybrid")) == {(0, 0)}
    moved = [train.shifted(-120) for train in model.railway.base]
    assert "lack a track here today" in check_timetable(model.railway, [], moved)[0].detail


def test_the_checker_refuses_a_move_onto_a_track_that_is_held(tmp_path):
    railway = one_track_at_b(tmp_path, {"old": through(6, dwell=6), "older": through(0, dwell=5)}).railway
    old, older = sorted(railway.base, key=lambda train: train.id)
    for minutes, faults in ((1, 0), (2, 1)):
        moved = [old.shifted(-60 * minutes) if train is old else older for train in railway.base]
        assert len(check_timetable(railway, [], moved)) == faults


def test_a_minimised_fleet_is_refused(tmp_path):
    with pytest.raises(InputError, match="whose fleet is minimised"):
        between_two_trains(tmp_path, fleet={"size": 2, "minimise": True})


@pytest.mark.skipif(not CALTRAIN.exists(), reason="The real lines are not here.")
def test_without_a_move_the_gaps_give_the_known_front_of_caltrains_peak():
    model = load_scenario(CALTRAIN / "scenario.yaml", {"base_shift": 2})._model
    aggregate = WorkerContext(problem := model.problem()).aggregate
    for *others, local in np.loadtxt(CALTRAIN / "front.csv", delimiter=",", skiprows=1)[::50]:
        reply = aggregate.maximise(np.eye(4)[2], np.array([*others, -INFINITY, 0]), 60)
        assert reply.bounds[0].limit == local == problem.evaluate(reply.plans[0]).scores[2]
