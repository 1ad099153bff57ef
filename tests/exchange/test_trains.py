"""Every train that uses the studied track in the studied hours is in `base`, once."""

import zipfile

import pytest

from pareto_rail.railway.checker import base_conflicts
from tests.exchange.conftest import repeating

LINE = {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (15, 0), "E": (20, 0), "F": (14, 4)}
WEDNESDAY = "--date", "2026-01-07"
DAILY = [
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
    "week,1,1,1,1,1,1,1,20260101,20261231",
]


def listing(column, values):
    return [f"trip_id,route_id,service_id,{column}", *(f"{id},{id[0]},week,{v}" for id, v in values.items())]


def test_copies_are_one_train(desk):
    outcome = desk.imports("gtfs", desk.feed(LINE, repeating("N", "A 0 B 6", [400] * 9 + [460])))
    assert sorted(train.departure // 60 for train in outcome.railway.base) == [400, 460]
    assert "Copies of another train, merged: 8" in outcome.printed


def test_coupled_portions_are_one_train_until_they_divide(desk):
    trips = {"I1": "A 6:00 B 6:06 C 6:12/6:14 D 6:20 E 6:26", "I2": "A 6:00 B 6:06 C 6:12/6:19 F 6:25"}
    outcome = desk.imports("gtfs", desk.feed(LINE, trips))
    assert (outcome.stops("I1"), outcome.run("I2")) == (list("ABCDE"), "C 06:19, F 06:25")
    assert not base_conflicts(outcome.railway)


def test_trains_that_tie_for_a_while_on_parallel_tracks_stay_two(desk):
    trips = {"L1": "A 6:00 B 6:06 C 6:12 D 6:18 E 6:24", "M1": "B 6:06 C 6:12 D 6:18 E 6:28"}
    assert desk.imports("gtfs", desk.feed(LINE, trips)).stops("M1") == list("BCDE")


THROUGH = {"R1": "A 6:00 B 6:06 C 6:12", "S1": "C 6:14 D 6:20 E 6:26", "S2": "E 6:35 D 6:41 C 6:47"}
IN_SEAT = ["from_trip_id,to_trip_id,transfer_type", "R1,S1,4", "S1,S2,4"]


@pytest.mark.parametrize(
    "files",
    [
        {"trips": listing("block_id", dict.fromkeys(THROUGH, "b"))},
        {"trips": listing("trip_short_name", {"R1": "R1", "S1": "R1", "S2": "S2"})},
        {"transfers": IN_SEAT},
    ],
)
def test_trips_of_one_block_are_joined_unless_the_train_turns_back(desk, files):
    outcome = desk.imports("gtfs", desk.feed(LINE, THROUGH, **files))
    assert list(outcome.trains) == ["R1", "S2"]
    assert outcome.run("R1") == "A 06:00, B 06:06, C 06:12/06:14, D 06:20, E 06:26"


def test_two_trips_of_a_block_may_both_list_the_stops_between(desk):
    trips = {"R1": "A 6:00 B 6:06 C 6:12", "S1": "B 6:06 C 6:12/6:14 D 6:20"}
    outcome = desk.imports(
        "gtfs", desk.feed(LINE, trips, trips=listing("block_id", dict.fromkeys(trips, "b")))
    )
    assert list(map(outcome.run, outcome.trains)) == ["A 06:00, B 06:06, C 06:12/06:14, D 06:20"]


def test_trips_of_different_blocks_stay_apart(desk):
    assert len(desk.imports("gtfs", desk.feed(LINE, THROUGH)).trains) == 3


def test_replacement_buses_are_left_out(desk):
    trips = repeating("L", "A 0 B 6", [400, 460, 520]) | {"Z1": "A 9:00 B 9:20"}
    feed = desk.feed(
        LINE,
        trips,
        trips=listing("trip_route_type", {"L0": "", "L1": 3, "L2": 2, "Z1": ""}),
        routes=["route_id,route_type,route_long_name", "L,2,Bus Station - Port", "Z,2,Rail replacement"],
    )
    outcome = desk.imports("gtfs", feed)
    assert list(outcome.trains) == ["L0", "L2"]
    assert "Bus trips, left out: 2" in outcome.printed


def test_a_train_on_its_third_day_is_there_and_the_horizon_stays_on_the_day(desk):
    trips = {"S1": "W 20:00 V 38:00 A 57:10 B 57:16", "L1": "A 9:40 B 9:46"}
    sundays = [*DAILY, "once,1,0,0,0,0,0,0,20260101,20261231"]
    rows = ["trip_id,route_id,service_id", "S1,S,once", "L1,L,week"]
    feed = desk.feed(LINE | {"W": (-2000, 0), "V": (-999, 0)}, trips, calendar=sundays, trips=rows)
    stretch = "--from", "A", "--to", "B"
    assert desk.imports("gtfs", feed, *WEDNESDAY, *stretch, "--hours", "9-10").run("S1") == "A 09:10, B 09:16"
    daily = desk.imports(
        "gtfs",
        desk.feed(LINE | {"W": (-2000, 0), "V": (-999, 0)}, trips, calendar=DAILY),
        *WEDNESDAY,
        *stretch,
    )
    assert (daily.run("S1"), len(daily.trains), daily.railway.start) == ("A 09:10, B 09:16", 2, 9 * 3600)


def test_hours_may_run_far_into_the_next_day(desk):
    feed = desk.feed(LINE, {"L1": "A 9:00 B 9:06", "L2": "A 22:00 B 22:06"})
    outcome = desk.imports("gtfs", feed, *WEDNESDAY, "--hours", "21-34")
    assert list(map(outcome.run, outcome.trains)) == ["A 22:00, B 22:06", "A 33:00, B 33:06"]


@pytest.mark.parametrize(("date", "leaves"), [("03-28", "04:30"), ("03-29", "05:30"), ("10-25", "03:30")])
def test_last_nights_train_follows_the_change_of_the_clocks(desk, date, leaves):
    agency = ["agency_name,agency_timezone", "Rail,Europe/Paris"]
    feed = desk.feed(LINE, {"N1": "A 28:30 B 28:36"}, calendar=DAILY, agency=agency)
    assert desk.imports("gtfs", feed, "--date", f"2026-{date}", "--hours", "3-7").run("N1")[2:7] == leaves


def test_agencies_in_two_time_zones_get_one_clock(desk):
    feed = desk.feed(
        LINE,
        {"P1": "A 6:00 B 6:06", "P2": "A 8:00 B 8:06", "S1": "A 8:00 B 8:06"},
        agency=["agency_id,agency_name,agency_timezone", "s,S,Europe/Madrid", "p,P,Europe/Lisbon"],
        routes=["route_id,route_type,agency_id", "P,2,p", "S,2,s"],
    )
    assert desk.imports("gtfs", feed, *WEDNESDAY).run("S1") == "A 07:00, B 07:06"


def test_a_station_in_another_time_zone_is_named(desk):
    stops = ["stop_id,stop_timezone", "A,America/Denver", "B,America/Denver"]
    agency = ["agency_name,agency_timezone", "Rail,America/New_York"]
    feed = desk.feed({}, {"L1": "A 6:00 B 6:06"}, stops=stops, agency=agency)
    assert "Add -2 hours for the local time at A" in desk.imports("gtfs", feed).printed


def test_trains_just_outside_the_hours_stay(desk):
    feed = desk.feed(LINE, repeating("L", "A 0 B 2", [400, 417, 450, 482, 500]))
    assert list(desk.imports("gtfs", feed, "--hours", "7-8").trains) == ["L1", "L2", "L3"]


def test_a_route_is_studied_among_all_trains_on_its_track(desk):
    trips = {
        "R1": "B 6:00 C 6:06 D 6:12",
        "X1": "A 7:00 E 7:20",
        "L1": "A 8:00 B 8:06",
        "L2": "D 9:00 E 9:06",
    }
    outcome = desk.imports("gtfs", desk.feed(LINE, trips), "--route", "r")
    assert {id: [call.station for call in t.calls] for id, t in outcome.trains.items()} == {
        "R1": list("BCD"),
        "X1": list("BCD"),
    }
    assert [category.name for category in outcome.railway.categories] == ["R"]
    assert "none of these tracks" not in outcome.printed


def test_trains_typed_as_trams_share_the_railway_of_their_stops(desk):
    trips = {"T1": "A 6:00 B 6:06 C 6:12", "I1": "A 7:00 C 7:10"}
    outcome = desk.imports("gtfs", desk.feed(LINE, trips, routes=["route_id,route_type", "T,0", "I,2"]))
    assert outcome.lines == {"A-B", "B-C"}
    assert "share track with trains of another type, as they run between the same stops: T (tram)" in (
        outcome.printed
    )


@pytest.mark.parametrize(
    ("degrees", "sections", "said"), [(0.005, 3, "share no track"), (0.05, 2, "T (tram)")]
)
def test_other_platforms_are_another_railway_only_for_a_real_tram(desk, degrees, sections, said):
    stops = ["stop_id,stop_name,stop_lat,stop_lon,parent_station"]
    for i, name in enumerate("ABC"):
        stops += [f"{name}{n},{name},1,{1 + i * degrees},{name if n else ''}" for n in ("", 1, 2)]
    trips = {"T1": "A1 6:00 B1 6:06 C1 6:12", "I1": "A2 7:00 C2 7:10"}
    feed = desk.feed({}, trips, stops=stops, routes=["route_id,route_type", "T,0", "I,2"])
    outcome = desk.imports("gtfs", feed)
    assert (len(outcome.lines), said in outcome.printed) == (sections, True)


def test_trains_go_by_their_numbers_unless_a_whole_line_bears_one(desk):
    trips = repeating("L", "A 0 B 6", range(400, 800, 60)) | {"X1": "A 5:00 B 5:06"}
    feed = desk.feed(LINE, trips, trips=listing("trip_short_name", dict.fromkeys(trips, "S1") | {"X1": 4711}))
    assert list(desk.imports("gtfs", feed).trains) == ["4711", *list(trips)[:-1]]


def test_faulty_trips_are_counted_by_what_became_of_them(desk):
    trips = {"L1": "A 6:00 B 6:06 C 6:12", "L2": "A 8:00 B 8:00 C 8:00", "L3": "A 9:58 B 9:04 C 9:10 D 9:16"}
    outcome = desk.imports("gtfs", desk.feed(LINE, trips))
    assert "Trips that take no time, left out: 1 (L2)" in outcome.printed
    assert "lost their first or last calls, which had no usable time: 1 (L3)" in outcome.printed
    assert outcome.stops("L3") == list("BCD")


def test_an_archive_of_archives_names_them(desk):
    with zipfile.ZipFile(path := desk.folder / "both.zip", "w") as archive:
        archive.write(desk.feed(LINE, THROUGH), "trains.zip")
    assert "these archives: trains.zip" in desk.refusal("gtfs", path)


def test_an_exported_train_from_before_midnight_comes_back(desk):
    desk.file("base.csv", "train,station,arrival,departure\nowl,A,,-00:04\nowl,B,00:06,\n")
    scenario = desk.file(
        "scenario.yaml",
        "model: timetable\nhorizon: [00:00, 00:30]\nheadway: 9\nobjectives: {by: service}\nbase: base.csv\n"
        "stations: [{id: A}, {id: B}]\nsections: [{from: A, to: B, run: 10}]\n"
        "services: [{id: x, route: [A, B]}]",
    )
    run, plan = desk.folder / "run", desk.folder / "plan.zip"
    desk.command("sweep", scenario, "--out", run, "--workers", 1)
    desk.command("export", run, "--point", 1, "--format", "gtfs", "--out", plan)
    assert desk.imports("gtfs", plan, "--hours", "0:00-0:30").run("owl") == "A -00:04, B 00:06"
