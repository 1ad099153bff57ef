"""The network, its lines and its loops are those that the timetable shows."""

import random
from itertools import pairwise

import numpy as np
import pytest

from pareto_rail.exchange.source import Trip
from pareto_rail.exchange.traffic import Traffic
from pareto_rail.railway.fit import fit_of
from pareto_rail.railway.timetable import Call
from tests.exchange.conftest import KM_A_DEGREE, repeating

LINE = {name: (8 * i, 0) for i, name in enumerate("ABCDE")}
HOURLY = range(360, 1200, 60)
TWO_WAYS = {"W": (0, 0), "S": (10, -1), "N": (10, 4), "E": (20, 0), "Y": (16, 12)}


def drawn(desk, trips, shapes):
    """A feed over TWO_WAYS. `shapes` gives each trip the stations through which it is drawn."""
    points = ["shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon"]
    for shape in set(shapes.values()):
        line = np.concatenate([np.linspace(TWO_WAYS[a], TWO_WAYS[b], 12) for a, b in pairwise(shape)])
        points += [f"{shape},{i},{y},{x}" for i, (x, y) in enumerate(1 + line / KM_A_DEGREE)]
    rows = [
        "trip_id,route_id,service_id,shape_id",
        *(f"{id},{id[0]},week,{shapes.get(id, '')}" for id in trips),
    ]
    return desk.feed(TWO_WAYS, trips, trips=rows, shapes=points)


def route(outcome, train):
    return "".join(call.station for call in outcome.trains[train].calls)


def test_each_express_takes_the_way_that_its_shape_follows(desk):
    trips = {"S1": "W 6:00 S 6:10 E 6:20", "N1": "W 6:30 N 6:40 E 6:50", "X1": "W 7:00 E 7:18"}
    trips |= {"X2": "W 8:00 E 8:18", "X3": "W 9:00 E 9:18"}
    feed = drawn(desk, trips, {"X1": "WNE", "X2": "WSE", "X3": "WNE"})
    outcome = desk.imports("gtfs", feed)
    assert [route(outcome, id) for id in ("X1", "X2")] == ["WNE", "WSE"]
    stretch = desk.imports("gtfs", feed, "--from", "E", "--to", "W")
    assert (stretch.lines, set(stretch.trains)) == ({"N-W", "E-N"}, {"N1", "X1", "X3"})
    assert "via N (3); via S (2)" in stretch.printed


def test_a_branch_leaves_the_line_where_its_shape_does(desk):
    feed = drawn(desk, {"N1": "W 6:30 N 6:40 E 6:50", "X1": "W 7:00 Y 7:20"}, {"X1": "WNY"})
    assert desk.imports("gtfs", feed).lines == {"N-W", "E-N", "N-Y"}


def test_overtaking_between_stations_shows_a_second_line_in_that_direction(desk):
    starts = range(360, 600, 12)
    trips = repeating("S", "A 0 B 7 C 14 D 21 E 28", starts) | repeating("F", "A 2 E 18", starts)
    outcome = desk.imports("gtfs", desk.feed(LINE, trips | repeating("Sb", "E 0 D 7 C 14 B 21 A 28", starts)))
    railway = outcome.railway
    assert {"".join(link.ends) for link in railway.sections if link.line} == {"AB", "BC", "CD", "DE"}
    assert not fit_of(railway).conflicts
    assert {section.headway for section in railway.sections.values()} == {240}
    assert (set(railway.services["F A-E"].lines), railway.services["S A-E"].lines) == ({"second"}, ())
    assert "second line where trains overtake" in outcome.printed
    assert "no conflicts among 60 trains" in outcome.printed


def test_an_express_held_behind_a_local_needs_no_second_line(desk):
    # At an even pace it would pass C at 6:24, while the local, which is slow at first, is still there.
    trips = repeating("S", "A 0 B 12 C 24 D 29 E 34", HOURLY) | repeating("F", "A 10 E 38", HOURLY)
    trips |= repeating("T", "E 0 D 5 C 10 B 15 A 20", range(360, 1200, 20))
    trips |= repeating("U", "A 0 B 5 C 10 D 15 E 20", range(100, 300, 10))
    railway = desk.imports("gtfs", desk.feed(LINE, trips)).railway
    assert not railway.has_lines
    assert not fit_of(railway).conflicts
    express = next(train for train in railway.base if train.id == "F0")
    assert (express.departure, express.arrival) == (370 * 60, 398 * 60)


def test_a_lowered_headway_is_said_with_its_reason(desk):
    outcome = desk.imports("gtfs", desk.feed(LINE, repeating("L", "A 0 B 6", range(360, 390, 3))))
    assert outcome.railway.sections["A", "B", ""].headway == 180
    assert "lowered from the usual 4 minutes" in outcome.printed
    assert "conflicts at 4 minutes would number 9" in outcome.printed


def test_a_busy_shuttle_elsewhere_does_not_lower_the_headway_of_the_line_studied(desk):
    trips = repeating("L", "A 0 B 6 C 12 D 18", HOURLY) | repeating("S", "D 0 E 6", range(100, 112, 2))
    sections = desk.imports("gtfs", desk.feed(LINE, trips)).railway.sections
    assert [sections[a, b, ""].headway for a, b in pairwise("ABCDE")] == [240, 240, 240, 120]


def test_a_timetable_that_cannot_fit_gets_a_warning(desk):
    periods = ["trip_id,start_time,end_time,headway_secs", "L1,6:00:00,7:00:00,600", "M1,6:00:00,7:00:00,600"]
    feed = desk.feed(LINE, {"L1": "A 6:00 B 6:06", "M1": "A 6:00 B 6:06"}, frequencies=periods)
    outcome = desk.imports("gtfs", feed)
    assert not outcome.railway.has_lines
    assert "do not fit the model. Its rules find 6 conflicts among 12 trains" in outcome.printed


def test_trains_that_wait_for_each_other_show_single_track_and_its_loop(desk):
    trips = repeating("L", "A 0 B 10 C 20/24 D 34 E 44", HOURLY)
    trips |= repeating("Lb", "E 2 D 12 C 22/23 B 33 A 43", HOURLY)
    outcome = desk.imports("gtfs", desk.feed(LINE, trips))
    railway = outcome.railway
    assert all(section.single_track for section in railway.sections.values())
    assert [station.id for station in railway.stations.values() if not station.loop] == ["B", "D"]
    assert (railway.clearance, fit_of(railway).conflicts) == (60, [])
    assert {s: d.longest for s, d in railway.services["L A-E"].dwells.items() if d.longest > 120} == {
        "C": 1200
    }
    assert "never meet between stations" in outcome.printed


@pytest.mark.parametrize("back", range(0, 30, 4))
def test_a_regular_service_on_double_track_is_not_taken_for_single(desk, back):
    starts = range(360, 720, 30)
    trips = repeating("L", "A 0 B 5 C 10 D 15 E 20", starts)
    trips |= repeating("Lb", "E 0 D 5 C 10 B 15 A 20", [start + back for start in starts])
    sections = desk.imports("gtfs", desk.feed(LINE, trips)).railway.sections
    assert not any(section.single_track for section in sections.values())


def test_marking_single_track_by_hand_gives_what_the_flag_gives(desk):
    trips = repeating("L", "A 0 C 20", HOURLY[:4]) | repeating("Lb", "C 30 B 41 A 52", HOURLY[:4])
    feed = desk.feed(LINE, trips)
    flagged, plain = desk.imports("gtfs", feed, "--single-track"), desk.imports("gtfs", feed)
    assert "These may be single track" in plain.printed
    path = plain.folder / "scenario.yaml"
    path.write_text(path.read_text("utf-8").replace("{from:", "{single_track: true, from:"), "utf-8")
    assert type(plain)(plain.folder, "").railway == flagged.railway
    assert {service.dwells["B"].longest for service in flagged.railway.services.values()} == {1200}


def test_the_flag_says_when_the_file_refutes_it(desk):
    feed = desk.feed(LINE, {"L1": "A 6:00 B 6:10", "L2": "B 6:05 A 6:15"})
    assert "The file speaks against it" in desk.imports("gtfs", feed, "--single-track").printed


@pytest.mark.parametrize("seed", range(15))
def test_separating_trains_keeps_stated_times_and_never_adds_a_conflict(seed):
    rng, trips = random.Random(seed), []
    for n in range(12):
        start, pace = rng.randrange(0, 5400, 30), rng.choice([240, 300, 420])
        calls = tuple(Call(station, start + i * pace, start + i * pace) for i, station in enumerate("ABCD"))
        free = (False, rng.random() < 0.6, rng.random() < 0.6, False)
        trips.append(Trip(str(n), "", calls, (True,) * 4, estimated=free))
    traffic = Traffic(trips)
    traffic.parallel_lines = {("B", "C"): ("second",)} if seed % 2 else {}

    def conflicts(trips):
        passages = [passage for trip in trips for passage in trip.passages()]
        return sum(
            a.link == b.link
            and min(a.entry - b.entry, a.exit - b.exit) < 180
            and min(b.entry - a.entry, b.exit - a.exit) < 180
            for i, a in enumerate(passages)
            for b in passages[:i]
        )

    assert len(traffic.separate(180)) == conflicts(traffic.trips) <= conflicts(trips)
    for old, new in zip(trips, traffic.trips, strict=True):
        assert all(a == b for a, b, free in zip(old.calls, new.calls, old.estimated, strict=True) if not free)


@pytest.mark.parametrize(("name", "date"), [("lirr_2025", "2025-09-17"), ("septa_2018", "2018-10-10")])
def test_real_suburban_networks_fit_at_a_plausible_headway(desk, shared, name, date):
    outcome = desk.imports("gtfs", shared / "gtfs" / f"{name}.zip", "--date", date)
    railway, fit = outcome.railway, fit_of(outcome.railway)
    assert not fit.poor
    assert f"{len(fit.conflicts)} conflicts among {len(railway.base)} trains" in outcome.printed
    assert min(section.headway for section in railway.sections.values()) >= 120
    # No section of these routes is long, though some trains run 40 km without a stop.
    busy = {link for service in railway.services.values() for link in service.links}
    assert max(railway.sections[link].km for link in busy) < 10
    assert 2 * len(railway.pairs) == len(railway.services)
