"""Existing trains on station tracks, and trains that return to a station. Right values are by arithmetic."""

import pytest

from pareto_rail import InputError
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.railway.checker import check_timetable
from pareto_rail.railway.timetable import Call, TrackUse, Train
from tests.support.railways import START, hhmm, line, write
from tests.support.searching import checked_values, searched


def most_trains(folder, data, base=None):
    """The same by the solver alone and with the decoder, and proven."""
    model, fronts = write(folder, data, base)._model, []
    for method in ("epsilon", "hybrid"):
        search = searched(model.problem(), method)
        assert search.complete
        fronts.append(checked_values(model, search))
    assert fronts[0] == fronts[1]
    [(trains,)] = fronts[0]
    return trains


def one_stop(**station):
    """There is time for one down train, which stands at B from minute 2 to minute 5."""
    data = line(run=2, horizon=7, headway=1, both_ways=True)
    data["stations"][1] |= station
    return data | {"services": [{"id": "local", "route": ["A", "B", "C"], "stops": {"B": 3}}]}


def standing(down=0, up=0):
    """Existing trains that stand at B throughout."""
    routes = ["ABC"] * down + ["CBA"] * up
    return {
        f"old{n}": [(first, None, -20 - n), ("B", -18 - n, 30 + n), (last, 32 + n, None)]
        for n, (first, _, last) in enumerate(routes)
    }


def at(minute, second):
    return f"{hhmm(minute)}:{second:02}"


@pytest.mark.parametrize(
    ("tracks", "down", "up", "room"),
    [
        *((tracks, 2, 0, 1) for tracks in (3, [1, 2, 3], {"shared": 3}, {"down": 1, "shared": 2})),
        *((tracks, 3, 0, 0) for tracks in (3, [1, 2, 3], {"shared": 3}, {"down": 0, "shared": 3})),
        ([1, 2, 3], 2, 1, 0),
        ({"down": 1, "up": 1, "shared": 1}, 1, 1, 1),
        ({"down": 1, "up": 1, "shared": 1}, 1, 2, 0),
        ({"up": 2, "shared": 1}, 0, 2, 1),
        ({"up": 1, "shared": 1}, 0, 5, 0),
        ({"down": 1, "up": 1}, 0, 5, 1),
        ({"down": 2, "up": 1}, 1, 5, 1),
        ({"down": 2}, 1, 1, 1),
    ],
)
def test_existing_trains_stand_on_any_track_open_to_them(tracks, down, up, room, tmp_path):
    data, base = one_stop(tracks=tracks), standing(down, up)
    assert most_trains(tmp_path, data, base) == room

    railway, zero = write(tmp_path, data, base)._model.railway, 60 * START
    calls = Call("A", None, zero), Call("B", zero + 120, zero + 300), Call("C", zero + 420, None)
    names = [track for group in railway.stations["B"].platforms.groups for track in group.tracks]
    trains = [Train("new", "local", calls, (TrackUse(), TrackUse(name), TrackUse())) for name in names]
    assert any(not check_timetable(railway, [train]) for train in trains) == bool(room)


@pytest.mark.parametrize(("arrives", "room"), [(3.75, 1), (3.5, 1), (3.25, 0)])
@pytest.mark.parametrize("tracks", [2, [1, 2]])
def test_existing_trains_that_follow_within_a_step_take_one_track(tracks, arrives, room, tmp_path):
    base = {
        "first": [("C", None, -2), ("B", 0, 3.5), ("A", 5.5, None)],
        "second": [("C", None, 1), ("B", arrives, 9), ("A", 11, None)],
    }
    assert most_trains(tmp_path, one_stop(tracks=tracks), base) == room


@pytest.mark.parametrize(("second", "room"), [(30, 1), (29, 0)])
def test_an_existing_train_may_use_a_track_until_it_closes(second, room, tmp_path):
    data = one_stop(tracks=[1, 2], closed={"1": [[at(3, second), hhmm(9)]]})
    assert most_trains(tmp_path, data, {"old": [("C", None, -2), ("B", 0, 3.5), ("A", 5.5, None)]}) == room


@pytest.mark.parametrize(("gap", "room"), [(0, 1), (1, 0)])
def test_a_stop_of_no_length_takes_no_track(gap, room, tmp_path):
    data = one_stop(tracks=1, track_gap=gap) | {"horizon": [hhmm(0), hhmm(4)]}
    data["services"][0]["stops"] = {"B": 0}
    assert most_trains(tmp_path, data, standing(down=2)) == room


def throat(inward, outward, **times):
    return [
        {"from": "A", "track": 1, "circuits": inward, **times},
        {"to": "C", "track": 1, "circuits": outward, **times},
    ]


@pytest.mark.parametrize(("second", "room"), [(30, 1), (29, 0)])
def test_a_circuit_may_close_in_the_step_in_which_it_is_freed(second, room, tmp_path):
    # The train enters the throat at minute 1, and has cleared the first of two circuits 30 s later.
    closed = {"x": [[at(1, second), hhmm(9)]]}
    data = one_stop(tracks=[1], routes=throat(["x", "y"], ["z"]), sectional_release=True, closed=closed)
    assert most_trains(tmp_path, data) == room


def test_an_existing_train_that_passes_takes_no_track(tmp_path):
    base = {"old": [("C", None, 2), ("B", 4, 4), ("A", 6, None)]}
    assert most_trains(tmp_path, one_stop(tracks=[1], routes=throat(["x"], ["z"])), base) == 1
    assert most_trains(tmp_path, one_stop(tracks=[1]), base) == 1


def first_path(folder, data):
    network = write(folder, data)._model.problem().network
    inserter = inserter_for(network)
    return inserter.find_path(inserter.empty, data["services"][0]["id"])


def shuttle(longest, **station):
    """It is back at A after 4 minutes and its dwell at B."""
    data = line("AB", run=2, horizon=10, headway=1, both_ways=True)
    data["stations"][0] |= station
    return data | {"services": [{"id": "shuttle", "route": ["A", "B", "A"], "stops": {"B": [1, longest]}}]}


LOOP = [
    {"to": "B", "track": 1, "circuits": ["x"], "release": 4},
    {"from": "B", "track": 1, "circuits": ["x"], "setup": 1},
]


@pytest.mark.parametrize("station", [{"tracks": 1, "track_gap": 7}, {"tracks": [1], "routes": LOOP}])
def test_a_train_waits_for_what_it_held_itself(station, tmp_path):
    assert first_path(tmp_path, shuttle(4, **station)).dwells == (3,)
    assert first_path(tmp_path, shuttle(2, **station)) is None
    assert most_trains(tmp_path, shuttle(3, **station)) == 1
    assert most_trains(tmp_path, shuttle(2, **station)) == 0


def test_a_train_returns_to_another_track(tmp_path):
    path = first_path(tmp_path, shuttle(1, tracks=[1, 2], track_gap=7))
    assert path.track_uses == ((-1, 0), (1, -1))


def test_a_unit_that_has_turned_waits_for_its_own_track(tmp_path):
    # Each round takes 7 minutes, and the unit leaves again at once.
    data = shuttle(4, tracks=1, track_gap=7) | {"horizon": [hhmm(0), hhmm(20)], "fleet": {"size": 1}}
    assert most_trains(tmp_path, data) == 2


def test_a_train_stands_until_its_way_in_is_released(tmp_path):
    data = one_stop(tracks=[1], routes=throat(["x"], ["x"], setup=1, release=2))
    data["services"][0]["stops"] = {"B": [1, 3]}
    assert first_path(tmp_path, data).dwells == (3,)
    assert most_trains(tmp_path, data) == 1
    data["services"][0]["stops"] = {"B": [1, 2]}
    with pytest.raises(InputError, match="Lengthen its stop"):
        write(tmp_path, data)


def test_braking_and_starting_count_towards_a_train_s_own_clearance(tmp_path):
    # It leaves the single track at B, and is back after two runs, a stop and two supplements: 5 minutes.
    data = line(run=1, horizon=12, headway=20, both_ways=True, start=1, stop=1)
    for section in data["sections"]:
        section["single_track"] = "A" in (section["from"], section["to"])
    data["services"] = [{"id": "shuttle", "route": list("ABCBA"), "stops": {"C": 1}}]
    assert most_trains(tmp_path, data | {"clearance": 5}) == 1
    with pytest.raises(InputError, match="1 min longer"):
        write(tmp_path, data | {"clearance": 6})
