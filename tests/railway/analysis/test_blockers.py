"""Each reason on a railway built to have it, and the search for a path against trial with the checker."""

import random
from dataclasses import replace
from itertools import product

import pytest

from pareto_rail.railway.analysis.barriers import Constraint
from pareto_rail.railway.analysis.blockers import Reason, why_no_more
from pareto_rail.railway.analysis.path_search import PathSearch
from pareto_rail.railway.checker import check_timetable
from pareto_rail.railway.timetable import Link
from tests.railway.test_resource_rules import ROUTES
from tests.support.timetables import (
    journey,
    plain_line,
    railway_of,
    random_line,
    random_timetable,
    service,
    train,
)

AB, BC = Link("A", "B"), Link("B", "C")


def flight(railway, name, departures, dwell=0, track=""):
    dwells = {"B": 60 * dwell} if dwell else {}
    return [journey(railway, name, 60 * t, dwells, {"B": track}, f"{name}{t}") for t in departures]


def why(railway, trains, name="s"):
    assert not check_timetable(railway, trains)
    return why_no_more(railway, railway.base, trains, name)


@pytest.mark.parametrize(
    ("changes", "last"), [({}, 110), ({"cycle": 60}, 59), ({"cycle": 60, "buffer": 2}, 59)]
)
def test_a_full_line_section(tmp_path, changes, last):
    railway = railway_of(tmp_path, plain_line(), service("s"), **changes)
    trains = flight(railway, "s", range(0, last + 1, 3 + changes.get("buffer", 0)))
    found = why(railway, trains)
    assert (found.reason, found.place, found.occupancy.stations) == (Reason.FULL, AB, tuple("ABC"))
    assert found.occupancy.seconds == 180 * len(trains)
    room = why(railway, trains[:4] + trains[5:])
    assert (room.reason, room.departure) == (Reason.NONE, trains[4].departure)


def test_the_ends_of_the_horizon(tmp_path):
    railway = railway_of(tmp_path, plain_line(run=45), service("s"))
    found = why(railway, flight(railway, "s", range(0, 31, 3)))
    assert (found.reason, found.seconds, found.occupancy.share) == (Reason.HORIZON, 90 * 60, 33 / 120)


def test_free_time_in_pieces_that_are_too_short(tmp_path):
    existing = [train(f"x{t}", "old", "BC", t, t + 5) for t in range(0, 60, 5)]
    found = why(railway_of(tmp_path, plain_line(), service("s"), existing=existing, cycle=60), [])
    assert (found.reason, found.place, len(found.trains)) == (Reason.SPACING, BC, 12)


def test_speed_differences(tmp_path):
    data = plain_line(run={"s": 5, "slow": 9})
    railway = railway_of(tmp_path, data, service("s"), service("slow"), cycle=60)
    found = why(railway, flight(railway, "slow", range(0, 60, 12)))
    assert (found.reason, found.place, found.trains, found.departure) == (Reason.SPEEDS, AB, ("slow0",), 180)


def test_speed_differences_that_only_compression_shows(tmp_path):
    railway = railway_of(
        tmp_path, plain_line(run={"s": 5, "slow": 6}), service("s"), service("slow"), cycle=40
    )
    found = why(railway, flight(railway, "s", range(0, 40, 8)) + flight(railway, "slow", range(3, 40, 8)))
    assert (found.reason, found.seconds) == (Reason.SPEEDS, 5 * 2 * 60)


@pytest.mark.parametrize(
    ("station", "reason"), [({"loop": False}, Reason.NO_LOOP), ({"tracks": 1}, Reason.TRACK)]
)
@pytest.mark.parametrize("dwell", [3, 8])
def test_a_station_that_holds_one_train(tmp_path, station, reason, dwell):
    data = plain_line(at={"B": {**station, "track_gap": 2}})
    railway = railway_of(tmp_path, data, service("s", stops={"B": dwell}), cycle=60)
    found = why(
        railway, flight(railway, "s", range(0, 60, dwell + 2), dwell, "1" if "tracks" in station else "")
    )
    assert (found.reason, found.place, found.number) == (reason, ("B",), station.get("tracks"))
    assert found.trains


def test_single_track_and_a_crossing_without_a_loop(tmp_path):
    def reason(run, **station):
        data = plain_line(run=run, both_ways=True, single_track=True, at={"B": station})
        services = service("s", may_wait={"B": [1, 9]}), service("up", "CBA")
        railway = railway_of(tmp_path, data, *services, cycle=30, clearance=1)
        found = why(railway, flight(railway, "up", [0]))
        return found.reason, found.trains

    assert reason(8) == (Reason.NONE, ())
    assert reason(8, loop=False) == (Reason.NO_LOOP, ("up0",))
    assert reason(15) == (Reason.SINGLE_TRACK, ("up0",))


def test_a_throat(tmp_path):
    data = plain_line("AB", both_ways=True, at={"A": {"tracks": [1, 2], "routes": ROUTES}})
    railway = railway_of(tmp_path, data, service("s", "AB"), service("up", "BA"), cycle=20)
    trains = [train(f"u{t}", "up", "BA", t, t + 5, tracks={"A": ("1", "B > 1")}) for t in range(0, 20, 5)]
    found = why(railway, trains)
    assert (found.reason, found.place) == (Reason.THROAT, ("A",)) and found.trains


def test_a_train_stands_until_its_own_route_in_has_released_the_circuits_of_its_route_out(tmp_path):
    routes = [
        {"from": "A", "track": 1, "circuits": ["x"]},
        {"to": "C", "track": 1, "circuits": ["x"], "setup": 3},
    ]
    data = plain_line(at={"B": {"tracks": [1], "routes": routes}})
    railway = railway_of(tmp_path, data, service("s", stops={"B": [1, 5]}))
    path = PathSearch(railway, [], railway.services["s"]).find(lambda barrier: True)
    assert path.train.calls[1] == ("B", 300, 480) and not check_timetable(railway, [path.train])


def test_a_closure_a_window_and_a_maximum(tmp_path):
    data = plain_line()
    data["sections"][1]["closed"] = [["00:14", "02:00"]]
    railway = railway_of(tmp_path, data, service("s"))
    found = why(railway, flight(railway, "s", [0, 3]))
    assert (found.reason, found.place, found.departure) == (Reason.CLOSURE, BC, 360)
    railway = railway_of(tmp_path, plain_line(), service("s", window=["00:00", "00:04"]))
    assert why(railway, flight(railway, "s", [0, 3])).reason == Reason.WINDOW
    railway = railway_of(tmp_path, plain_line(), service("s", max=2))
    found = why(railway, flight(railway, "s", [0, 3]))
    assert (found.reason, found.number) == (Reason.MAXIMUM, 2)


def test_frequencies(tmp_path):
    railway = railway_of(tmp_path, plain_line(), service("s", frequencies=[1, 6]), service("r"), cycle=60)
    own = flight(railway, "s", [40])
    assert why(railway, own + flight(railway, "r", [0])).reason == Reason.NONE
    found = why(railway, own + flight(railway, "r", [0, 15]))
    assert (found.reason, found.number, set(found.trains)) == (Reason.FREQUENCIES, 6, {"r0", "r15"})
    highest = why(railway, flight(railway, "s", range(0, 60, 10)))
    assert (highest.reason, highest.number) == (Reason.FREQUENCIES, None)


def test_a_pair_whose_other_service_has_no_room(tmp_path):
    services = service("s", pair="up"), service("up", "CBA"), service("other", "CBA")
    railway = railway_of(tmp_path, plain_line(both_ways=True), *services, cycle=30)
    found = why(railway, flight(railway, "other", range(0, 30, 3)))
    assert (found.reason, found.partner.service, found.partner.reason) == (Reason.PAIR, "up", Reason.FULL)


@pytest.mark.parametrize("changes", [{"horizon": ["00:00", "00:30"]}, {"cycle": 30}])
@pytest.mark.parametrize(("size", "reason"), [(1, Reason.FLEET), (2, Reason.NONE)])
def test_the_fleet(tmp_path, changes, size, reason):
    services, fleet = (service("s"), service("up", "CBA")), {"size": size, "turnaround": 5}
    railway = railway_of(tmp_path, plain_line(both_ways=True), *services, fleet=fleet, **changes)
    down, up = flight(railway, "s", [0]) + flight(railway, "up", [15])
    trains = [replace(down, unit="u", next_train=up.id), replace(up, unit="u", next_train=down.id)]
    assert why(railway, trains).reason == reason


def every_train(railway, own):
    halts = [
        ([0] if dwell.optional else []) + list(range(dwell.shortest, dwell.longest + 1, 60))
        for dwell in own.dwells.values()
    ]
    for departure, dwells in product(range(0, railway.end, 60), product(*halts)):
        standing = {name: dwell for name, dwell in zip(own.dwells, dwells, strict=True) if dwell}
        tracks = {
            name: station.platforms.groups[0].any_track
            for name, station in railway.stations.items()
            if station.platforms
            and (name in (*standing, own.route[0]) or not station.platforms.through_track)
        }
        yield journey(railway, own.id, departure, standing, tracks)


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_a_path_if_and_only_if_the_checker_accepts_one(tmp_path, seed):
    rng = random.Random(seed)
    railway = random_line(rng, tmp_path, cycle=seed % 5 == 0)
    trains = random_timetable(rng, railway, tries=5)
    for own in railway.services.values():
        while path := PathSearch(railway, trains, own).find(
            lambda barrier: barrier.constraint is not Constraint.HEADWAY_AT_ONE_SPEED
        ):
            trains.append(replace(path.train, id=f"p{len(trains)}"))
            assert not check_timetable(railway, trains)
            if rng.random() < 0.3:
                break
        else:
            candidates = list(every_train(railway, own))
            assert all(check_timetable(railway, [*trains, new]) for new in rng.sample(candidates, 40))
            assert why(railway, trains, own.id).reason is not Reason.NONE
