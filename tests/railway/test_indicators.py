"""Indicators and occupancy on cases worked by arithmetic."""

import pytest

from pareto_rail.railway.timetable import to_rows
from pareto_rail.railway.utilisation import section_loads
from tests.railway.test_checker import train
from tests.support.railways import START, line, write


def test_indicators_of_a_small_timetable(tmp_path):
    services = [
        {"id": "direct", "route": list("ABC"), "value": 2},
        {"id": "local", "route": list("ABC"), "stops": {"B": [2, 5]}},
        {"id": "goods", "route": list("ABC"), "may_wait": {"B": [1, 9]}, "tags": {"kind": "freight"}},
    ]
    model = write(tmp_path, {**line(horizon=60), "services": services})._model
    trains = [
        train("d", "direct", "ABC", 0, 5, 5, 10),
        train("l", "local", "ABC", 20, 25, 28, 33),
        train("g", "goods", "ABC", 40, 45, 47, 52),
    ]
    measured = model.measure(to_rows(trains))
    assert measured.pop("bottleneck") == "A > B"
    assert measured == pytest.approx(
        {
            **{"direct": 1, "local": 1, "goods": 1, "trains": 3, "output": 4, "shift": 0, "fleet": 0},
            "od_pairs": 3,
            "od_frequency": 4 / 3,
            "mean_stops": 1 / 3,
            "travel_speed": 60 / (35 / 60),
            # A-C has gaps of 20 and 40 minutes in the hour; A-B and B-C have one train.
            "mean_wait": ((20**2 + 40**2) / 120 + 30 + 30) / 3,
            "extra_dwell": 1 + 2,
            "bottleneck_utilisation": 100 * 9 / 60,
            # Over the line, the longest dwell adds to the three headways.
            "occupancy": 100 * (9 + 3) / 60,
        }
    )


def occupancy(folder, passages, period=None, **section):
    data = {**line("AB", horizon=60, headway=4, both_ways=True, **section), "clearance": 1}
    railway = write(folder, {**data, "services": [{"id": "s", "route": ["A", "B"]}]})._model.railway
    trains = [train(str(n), "s", route, a, b) for n, (route, a, b) in enumerate(passages)]
    return {load.name: load.utilisation for load in section_loads(railway, trains, period)}


def test_like_trains_occupy_a_headway_each(tmp_path):
    passages = [("AB", t, t + 10) for t in (0, 7, 20, 45)]
    assert occupancy(tmp_path, passages) == pytest.approx({"A > B": 16 / 60, "B > A": 0})
    assert occupancy(tmp_path, passages, (START * 60, (START + 20) * 60))["A > B"] == pytest.approx(8 / 20)


def test_a_fast_train_behind_a_slow_one_costs_their_difference(tmp_path):
    alternating = [("AB", 0, 15), ("AB", 15, 20), ("AB", 25, 40), ("AB", 45, 50)]
    bunched = [("AB", 0, 15), ("AB", 5, 20), ("AB", 25, 30), ("AB", 45, 50)]
    assert occupancy(tmp_path, alternating)["A > B"] == pytest.approx((16 + 20) / 60)
    assert occupancy(tmp_path, bunched)["A > B"] == pytest.approx((16 + 10) / 60)


def test_single_track_is_occupied_by_both_directions(tmp_path):
    loads = occupancy(tmp_path, [("AB", 0, 10), ("AB", 5, 15), ("BA", 30, 42)], single_track=True)
    assert loads == pytest.approx(dict.fromkeys(["A > B", "B > A"], (4 + 11 + 13) / 60))
