import zipfile
from collections import Counter

import pytest

from pareto_rail import open_run
from pareto_rail.exchange import import_file
from pareto_rail.exchange.gtfs import feed as feed_module

LINE = {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (20, 0)}
TRIPS = {"L1": "A 06:00 B 06:06 C 06:12 D 06:22", "X1": "A 07:00 D 07:18", "L2": "D 08:00 C 08:10 B 08:16"}
MONDAY = "--date", "2026-01-05"


def test_an_express_passes_what_it_skips_and_shows_the_supplements(desk):
    # It saves 4 minutes by missing two stops and two starts, and runs 4, 4 and 8 minutes between them.
    outcome = desk.imports("gtfs", desk.feed(LINE, TRIPS), *MONDAY)
    assert outcome.lines == {"A-B", "B-C", "C-D"}
    assert outcome.run("X1") == "A 07:00, B 07:05, C 07:09, D 07:18"
    assert (outcome.stops("X1"), outcome.stops("L1")) == (["A", "D"], list("ABCD"))
    express = outcome.railway.services["X A-D"]
    assert [(t.run, t.start, t.stop) for t in express.timings] == [
        (240, 60, 60),
        (240, 60, 60),
        (480, 60, 60),
    ]
    assert {category.name for category in outcome.railway.categories} == {"L", "X"}
    assert [round(station.km) for station in outcome.railway.stations.values()] == [0, 5, 10, 20]
    assert all(assumption in outcome.printed for assumption in outcome.document.assumptions)
    assert "headway" in outcome.document.assumptions[0]


def test_a_folder_and_a_nested_zip_give_the_same(desk):
    nested = desk.feed(LINE, TRIPS, inside="feed/")
    zipfile.ZipFile(nested).extractall(desk.folder / "unpacked")
    paths = desk.feed(LINE, TRIPS), nested, desk.folder / "unpacked", desk.folder / "unpacked" / "feed"
    assert len({desk.imports("gtfs", path, *MONDAY).railway.base for path in paths}) == 1


def test_exceptions_add_and_remove_service(desk):
    dates = ["service_id,date,exception_type", "week,20260105,2", "week,20260110,1"]
    feed = desk.feed(LINE, TRIPS, calendar_dates=dates)
    assert len(desk.imports("gtfs", feed, "--date", "2026-01-10").trains) == 3
    refusal = desk.refusal("gtfs", feed, *MONDAY)
    assert "covers 2026-01-01 to 2026-12-31. Try --date 2026-01-06" in refusal
    only_dates = desk.feed(LINE, TRIPS, calendar_dates=dates, calendar=None)
    assert "Saturday 2026-01-10" in str(import_file(only_dates, desk.folder / "any"))


def test_frequencies_repeat_a_trip_up_to_but_not_at_the_end(desk):
    periods = ["trip_id,start_time,end_time,headway_secs", "L2,9:00:00,9:30:00,900", "L2,9:30:00,9:31:00,600"]
    outcome = desk.imports("gtfs", desk.feed(LINE, TRIPS, frequencies=periods), *MONDAY)
    assert list(outcome.trains) == ["L1", "X1", "L2@09:00:00", "L2@09:15:00", "L2@09:30:00"]
    assert outcome.run("L2@09:15:00") == "D 09:15, C 09:25, B 09:31"


def test_blank_late_and_wrapped_times(desk):
    trips = {"L1": "A 06:00 B ? C 06:12", "L2": "A 24:50 B 24:56", "L3": "A 23:58 B 00:04"}
    outcome = desk.imports("gtfs", desk.feed(LINE, trips), *MONDAY)
    assert outcome.run("L1") == "A 06:00, B 06:06, C 06:12"
    assert (outcome.run("L2"), outcome.run("L3")) == ("A 24:50, B 24:56", "A 23:58, B 24:04")


def test_yesterdays_trains_join_only_if_yesterday_had_them(desk):
    feed = desk.feed(LINE, {"L1": "A 00:10 B 00:16", "L2": "A 23:58 B 24:04"})
    assert list(desk.imports("gtfs", feed, *MONDAY, "--hours", "0-2").trains) == ["L1"]
    assert (
        desk.imports("gtfs", feed, "--date", "2026-01-06", "--hours", "0-2").run("L2") == "A -00:02, B 00:04"
    )


def test_extended_types_are_kept_and_buses_counted(desk):
    routes = ["route_id,route_type", "L,109", "X,714"]
    outcome = desk.imports("gtfs", desk.feed(LINE, TRIPS, routes=routes), *MONDAY)
    assert list(outcome.trains) == ["L1", "L2"]
    assert "Bus trips, left out: 1 (X)" in outcome.printed


def test_platforms_join_by_parent_or_by_name_nearby(desk):
    stops = ["stop_id,stop_name,stop_lat,stop_lon,parent_station", "P,Port,1,1,", "1,x,1,1,P", "2,y,1,1,P"]
    stops += ["3,Mill Northbound,1,1.1,", "4,Mill Southbound,1.0001,1.1,", "5,Mill,1,1.2,"]
    trips = {"L1": "1 06:00 3 06:10 5 06:20", "L2": "5 06:00 4 06:10 2 06:20"}
    outcome = desk.imports("gtfs", desk.feed({}, trips, stops=stops), *MONDAY)
    assert outcome.lines == {"Mill-P", "5-Mill"}


@pytest.mark.parametrize(("unit", "length"), [("metres", 5500), ("kilometres", 5.5), ("miles", 3.41754)])
def test_the_unit_of_distance_is_found_from_the_map(desk, unit, length):
    header = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled"
    stop_times = [header, "L1,06:00:00,06:00:00,A,1,0", f"L1,06:06:00,06:06:00,B,2,{length}"]
    outcome = desk.imports("gtfs", desk.feed(LINE, {"L1": ""}, stop_times=stop_times), *MONDAY)
    assert outcome.railway.sections["A", "B", ""].km == 5.5
    assert f"are in {unit}" in outcome.printed


def test_filters_narrow_the_import(desk):
    feed = desk.feed(LINE, TRIPS)
    hours = desk.imports("gtfs", feed, *MONDAY, "--hours", "06:30-08:00")
    assert (list(hours.trains), hours.railway.start, hours.railway.end) == (["X1", "L2"], 23400, 28800)
    stretch = desk.imports("gtfs", feed, *MONDAY, "--from", "b", "--to", "C")
    assert list(map(stretch.run, stretch.trains)) == [
        "B 06:06, C 06:12",
        "B 07:05, C 07:09",
        "C 08:10, B 08:16",
    ]


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"stops": None}, (), "has no stops.txt"),
        ({"calendar": None}, (), "has no calendar.txt or calendar_dates.txt"),
        ({"trips": ["trip_id,route_id", "L1,L"]}, (), "trips.txt:1: The column 'service_id' is missing"),
        ({"stops": ["stop_id", "A", "B", "D"]}, (), "stop_times.txt:3: The stop 'C' is not in stops.txt"),
        ({"routes": ["route_id,route_type", "L,3", "X,3"]}, (), "no rail, metro or tram"),
        ({"routes": ["route_id,route_type", "L,2"]}, (), "trips.txt:3: The route 'X' is not in"),
        ({"frequencies": ["trip_id,start_time,end_time,headway_secs", "L1,6:00,7:00,0"]}, (), "txt:2"),
        ({"frequencies": ["trip_id,start_time,end_time,headway_secs", "L1,0:00,900:00,1"]}, (), "3,000,000"),
        ({}, ("--route", "Y"), "Use one of: L, X"),
        ({}, ("--from", "A"), "go together"),
        ({}, ("--from", "A", "--to", "Q"), "no station 'Q'"),
        ({}, ("--hours", "9-7"), "not a span of hours"),
        ({}, ("--hours", "12-14"), "No train is left"),
        ({}, ("--date", "5 Jan"), "YYYY-MM-DD"),
    ],
)
def test_a_faulty_feed_gets_a_located_error_and_no_folder(desk, files, options, words):
    assert words in desk.refusal("gtfs", desk.feed(LINE, TRIPS, **files), *options)


def test_a_truncated_or_oversized_archive_is_refused(desk, monkeypatch):
    feed = desk.feed(LINE, TRIPS, shapes=["0" * 3_000_000])
    assert "not a whole zip" in desk.refusal("gtfs", desk.file("cut.zip", feed.read_bytes()[:-200]))
    monkeypatch.setattr(feed_module, "MAX_BYTES", 2_000_000)
    assert "unpacks to 3 MB, and the limit is 2 MB" in desk.refusal("gtfs", feed)


def test_an_import_never_overwrites(desk):
    mine = desk.file("base.csv", "mine")
    with pytest.raises(ValueError, match="exists already"):
        import_file(desk.feed(LINE, TRIPS), desk.folder)
    assert (mine.read_text(), (desk.folder / "scenario.yaml").exists()) == ("mine", False)


@pytest.mark.parametrize(
    ("name", "date", "counts"),
    [
        (
            "caltrain_2026",
            "2026-02-04",
            {"Local Weekday": 75, "Limited": 15, "Express": 14, "South County": 8},
        ),
        ("caltrain_2017", "2017-10-04", {"Local": 28, "Limited": 42, "Bullet": 22}),
    ],
)
def test_caltrain_is_one_line_with_its_published_trips(desk, shared, name, date, counts):
    outcome = desk.imports("gtfs", shared / "gtfs" / f"{name}.zip", "--date", date)
    assert Counter(train.service for train in outcome.railway.base) == counts
    assert len(outcome.lines) == len(outcome.railway.stations) - 1
    assert 115 < max(station.km for station in outcome.railway.stations.values()) < 130  # to Gilroy


def test_bart_keeps_both_its_triangles(desk, shared):
    outcome = desk.imports("gtfs", shared / "gtfs" / "bart_2018.zip", "--date", "2018-05-30")
    assert (len(outcome.trains), len(outcome.railway.stations), len(outcome.lines)) == (1113, 48, 49)
    assert {"LAKE-WOAK", "12TH-WOAK", "12TH-LAKE", "MLBR-SBRN", "MLBR-SFIA", "SBRN-SFIA"} < outcome.lines


def test_kuala_lumpur_repeats_its_fourteen_templates(desk, shared):
    outcome = desk.imports("gtfs", shared / "gtfs" / "rapidrail_kl_2026.zip", "--date", "2026-05-13")
    assert len({train.partition("@")[0] for train in outcome.trains}) == 14


def test_the_written_scenario_sweeps_as_it_stands(desk):
    line = desk.imports("gtfs", desk.feed(LINE, TRIPS), *MONDAY, "--hours", "06:00-07:10").folder
    desk.command("sweep", line, "--out", desk.folder / "run", "--workers", 1)
    run = open_run(desk.folder / "run")
    assert len(run.front) > 1
    assert min(run.utopia.values()) > 0
    assert desk.command("check", run.folder).exit_code == 0
