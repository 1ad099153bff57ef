"""The oracle's own timetable model, against arithmetic."""

import pytest

from tests.oracle.timetable.case import TimetableCase

# Trains take 5 minutes and leave 3 apart, so at 06:00, 06:03 and 06:06.
LINE = {
    "model": "timetable",
    "horizon": ["06:00", "06:11"],
    "headway": 3,
    "objectives": [{"name": "worth", "measure": "output"}],
    "stations": [{"id": "A"}, {"id": "B"}],
    "sections": [{"from": "A", "to": "B", "run": 5}],
    "services": [{"id": "dear", "route": ["A", "B"], "value": 999_999.999, "max": 2}],
}


def rows(name, departure, arrival, service="dear"):
    train = {"train": name, "service": service}
    return [train | {"station": "A", "departure": departure}, train | {"station": "B", "arrival": arrival}]


def test_large_values_are_exact(tmp_path):
    cheap = {"id": "cheap", "route": ["A", "B"], "value": 0.001}
    case = TimetableCase(LINE | {"services": [*LINE["services"], cheap]}, tmp_path)
    assert case.truth().points.tolist() == [[1_999_999.999]]


@pytest.mark.parametrize(
    ("second", "worth", "valid"),
    [
        (("06:03", "06:08"), 1_999_999.998, True),
        (("06:03", "06:08"), 1_999_999.999, False),
        (("06:02", "06:07"), 1_999_999.998, False),
        (("06:03", "06:09"), 1_999_999.998, False),
    ],
)
def test_it_refuses_a_wrong_value_headway_or_running_time(second, worth, valid, tmp_path):
    plan = rows("first", "06:00", "06:05") + rows("second", *second)
    assert TimetableCase(LINE, tmp_path).admits(plan, [worth], single=False) == valid


@pytest.mark.parametrize(
    ("tracks", "trains"),
    [
        (2, 0),
        (["1", "2"], 0),
        (3, 1),
        (["1", "2", "3"], 1),
        ({"down": 1, "up": 5}, 0),
        ({"down": 2, "shared": 2}, 2),
    ],
)
def test_two_existing_trains_take_any_two_tracks_open_to_them(tracks, trains, tmp_path):
    changes = {
        "objectives": [{"name": "trains"}],
        "stations": [{"id": "A"}, {"id": "B", "tracks": tracks, "track_gap": 60}],
        "base": rows("one", "05:40", "05:45:30", "old") + rows("two", "05:45", "05:50", "old"),
    }
    assert TimetableCase(LINE | changes, tmp_path).truth().points.tolist() == [[trains]]


# Trains take 2 minutes on each section, and stand for 3 at B. With a headway of 2, six fit in the cycle.
CYCLE = {
    "model": "timetable",
    "cycle": 12,
    "headway": 2,
    "objectives": [{"name": "trains"}],
    "stations": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
    "sections": [{"from": here, "to": there, "run": 2} for here, there in ("AB", "BC", "CB", "BA")],
}
LOCAL = {"id": "local", "class": "slow", "route": ["A", "B", "C"], "stops": {"B": [3, 3]}}
BACK = {"id": "back", "route": ["C", "B", "A"]}


def at_b(**keys):
    return {"stations": [{"id": "A"}, {"id": "B", **keys}, {"id": "C"}]}


def local(**keys):
    return {"services": [LOCAL | keys]}


def one_trainset(turnaround):
    services = [service | {"unit": "only"} for service in (LOCAL, BACK)]
    return {"services": services, "fleet": [{"id": "only", "size": 1, "turnaround": turnaround}]}


@pytest.mark.parametrize(
    ("changes", "trains"),
    [
        ({}, 6),
        ({"buffer": 1}, 4),
        ({"headway": 13}, 0),
        ({"headways": [{"leader": "slow", "minutes": 1}]}, 12),
        ({"headways": [{"at": "exit", "moves": ["halt", "halt"], "minutes": 4}]}, 3),
        ({"headways": [{"moves": ["halt", "pass"], "minutes": 4}]}, 6),
        (local(frequencies=[2, 4, 12]), 4),
        (local(window=["00:10", "00:02"]), 3),
        (at_b(loop=False, track_gap=1), 3),
        (at_b(tracks=["1", "2"], platforms=["1"]), 4),
        (at_b(tracks=1, track_gap=4, through_track=False) | local(stops={}), 3),
        # A train that stands for 18 minutes holds one and a half tracks, and cannot keep a named one.
        (at_b(tracks=3) | local(stops={"B": [18, 18]}), 2),
        (at_b(tracks=["1", "2", "3"]) | local(stops={"B": [18, 18]}), 0),
        ({"services": [LOCAL | {"pair": "back"}, BACK | {"max": 2}]}, 4),
        # A round takes 7 + 4 minutes and two turnarounds, which must fit in the cycle.
        (one_trainset(turnaround=0), 2),
        (one_trainset(turnaround=1), 0),
    ],
)
def test_the_trains_of_a_cycle(changes, trains, tmp_path):
    assert TimetableCase(CYCLE | local() | changes, tmp_path).truth().points.tolist() == [[trains]]
