"""Evolution by repair, on a railway whose capacity follows from arithmetic. The oracle tests many more."""

import numpy as np
import pytest

from pareto_rail.models.timetable.repair.decoder import RepairingDecoder
from tests.support.railways import hhmm, line, write


def crossing(folder, station, **down):
    """Each half of the line takes 5 minutes, and the two trains can only cross at B."""
    data = line("ABC", run=5, horizon=12, headway=20, both_ways=True, single_track=True)
    data["stations"][1] |= station
    services = [
        {"id": "down", "route": list("ABC"), "stops": {"B": [1, 3]}, "window": [hhmm(0), hhmm(0)], **down},
        {"id": "up", "route": list("CBA"), "stops": {"B": [1, 3]}, "window": [hhmm(1), hhmm(1)]},
    ]
    return write(folder, data | {"services": services})._model


@pytest.mark.parametrize(
    ("station", "down", "trains"),
    [
        ({}, {}, 2),
        ({"tracks": 2}, {"pair": "up"}, 2),
        ({"tracks": 1, "track_gap": 1}, {}, 1),
        ({"loop": False}, {}, 1),
        ({"loop": False}, {"pair": "up"}, 0),
        ({}, {"max": 0}, 1),
    ],
)
def test_trains_cross_only_where_they_can(tmp_path, station, down, trains):
    model = crossing(tmp_path, station, **down)
    decoder = RepairingDecoder(model.problem().network)
    plan = decoder.finish(decoder.vary((), (), np.ones(2), np.random.default_rng(0)))
    assert len(plan) == trains and model.check(model.rows(plan)) == []


def test_trains_make_room_for_one_more_and_then_wait_no_longer_than_they_must(tmp_path):
    data = line("ABC", run=5, horizon=40, headway=3)
    model = write(
        tmp_path, data | {"services": [{"id": "s", "route": list("ABC"), "may_wait": {"B": [2, 9]}}]}
    )._model
    problem = model.problem()
    sparse = problem.evaluate([["s", departure, [-1], [], -1] for departure in range(1, 30, 5)]).plan
    decoder, rng = RepairingDecoder(problem.network), np.random.default_rng(0)
    for _ in range(5):
        sparse = decoder.vary(sparse, sparse, np.array([11.0]), rng)
    solution = problem.evaluate(decoder.finish(sparse))
    # They can leave from minute 0 to minute 30.
    assert solution.scores == (11,) and solution.tie_break == 0
