"""An import asks for whole journeys, in pairs, with a buffer: in hours, a cycle or an empty line."""

import pytest

from pareto_rail import load_scenario, sweep
from pareto_rail.errors import InputError
from pareto_rail.report.capacity import read_period
from pareto_rail.scenario.hours import read_hours
from tests.exchange.conftest import repeating

LINE = {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (15, 0), "F": (-3, 4)}
OUT, BACK = "A 0 B 5 C 10", "C 0 B 5 A 10"


def front(outcome):
    run = sweep(load_scenario(outcome.folder), workers=1)
    assert run.complete
    return run.front[[category.name for category in outcome.railway.categories]].to_numpy().tolist()


def routes(outcome):
    services = outcome.railway.services
    return {frozenset("".join(services[id].route) for id in pair) for pair in outcome.railway.pairs}


def test_room_against_the_peak_alone_is_no_room(desk):
    trips = repeating("L", OUT, range(300, 600, 6)) | repeating("Lb", BACK, range(300, 600, 60))
    outcome = desk.imports("gtfs", desk.feed(LINE, trips), "--hours", "7-8")
    assert front(outcome) == [[0]]
    assert "No path is free among the existing trains for: L → C" in outcome.printed


def test_added_trains_keep_the_headway_and_a_minute_from_a_train_before_the_hours(desk):
    # 6:58 and 5 minutes leave 7:03, 7:08 and 7:13. The next would be too near the train at 7:22.
    outcome = desk.imports(
        "gtfs", desk.feed(LINE, repeating("L", "A 0 B 1", [418, 442])), "--hours", "7:00-7:25"
    )
    assert (outcome.railway.buffer, front(outcome)) == (60, [[3]])
    assert "Only one direction is studied for L" in outcome.printed


def test_the_return_is_found_by_its_stations_and_not_by_its_name(desk):
    trips = repeating("P", OUT, [360, 420]) | repeating("Q", BACK, [390, 450])
    trips |= repeating("R", "B 0 C 5", [375, 435]) | repeating("S", "C 0 B 5", [405, 465])
    outcome = desk.imports("gtfs", desk.feed(LINE, trips))
    assert routes(outcome) == {frozenset({"ABC", "CBA"}), frozenset({"BC", "CB"})}


def test_a_journey_that_the_feed_lists_in_pieces_is_offered_whole(desk):
    starts = range(360, 600, 30)
    trips = repeating("R", "A 0 B 5", starts) | repeating("Rt", "B 5 C 10 D 15", starts)
    outcome = desk.imports("gtfs", desk.feed(LINE, trips | repeating("Rb", "D 0 C 5 B 10 A 15", starts)))
    assert frozenset({"ABCD", "DCBA"}) in routes(outcome)


def test_a_stretch_offers_no_train_that_leaves_it_on_the_way(desk):
    trips = repeating("L", "F 0 A 5 B 10", range(360, 600, 10)) | repeating("X", "A 0 B 5 C 10", [700])
    trips |= repeating("M", "B 0 C 5 D 10", [800]) | repeating("Y", "A 0 B 5 G 10", range(900, 1200, 10))
    outcome = desk.imports("gtfs", desk.feed(LINE | {"G": (8, 5)}, trips), "--from", "A", "--to", "C")
    assert "Y0" in outcome.trains
    assert "Y" not in {service.tags["kind"] for service in outcome.railway.services.values()}


def test_services_and_stations_go_by_their_names(desk):
    stops = ["stop_id,stop_name", "A,Ash Metro Station", "B,Birch Station", "C,Cedar Station"]
    feed = desk.feed({}, repeating("L", OUT, [360]), stops=stops, agency=["agency_name", "Metro"])
    outcome = desk.imports("gtfs", feed, "--from", "Ash Metro Station", "--to", "cedar")
    assert [station.name for station in outcome.railway.stations.values()] == ["Ash", "Birch", "Cedar"]
    assert outcome.document.data["labels"] == {"L A-C": "L → Cedar"}


def day(desk):
    """Hourly all day, half-hourly from 7:00 to 9:00, and one odd train at 11:45."""
    starts = [*range(365, 1200, 60), 455, 515]
    trips = repeating("L", OUT, [*starts, 705]) | repeating("Lb", BACK, [start + 2 for start in starts])
    return desk.feed(LINE, trips)


def minutes_past(outcome):
    return sorted(train.departure // 60 for train in outcome.railway.base)


def test_a_cycle_repeats_the_peak_and_offers_regular_frequencies(desk):
    outcome = desk.imports("gtfs", day(desk), "--cycle", 60)
    assert (outcome.railway.cycle, minutes_past(outcome)) == (3600, [5, 7, 35, 37])
    assert outcome.railway.services["L A-C"].frequencies == (1, 2, 3, 4, 5, 6, 8, 10, 12)
    # Trains 10 minutes apart can lie 5 from each existing one, and no closer interval can.
    assert front(outcome) == [[12]]


def test_a_cycle_repeats_what_is_typical_of_the_hours(desk):
    outcome = desk.imports("gtfs", day(desk), "--cycle", 60, "--hours", "11-15")
    assert minutes_past(outcome) == [5, 7]
    assert "not in the repeating pattern, left out: 1" in outcome.printed


@pytest.mark.parametrize(("options", "trains"), [(("--cycle", 30), 12), (("--hours", "7:00-7:30"), 10)])
def test_an_empty_railway_holds_a_train_each_way_every_five_minutes(desk, options, trains):
    outcome = desk.imports("gtfs", day(desk), "--empty", *options)
    assert not (outcome.folder / "base.csv").exists()
    assert front(outcome) == [[trains]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--cycle", 0), "whole minutes from 1 to 1440"),
        (("--cycle", 120, "--hours", "7-8"), "shorter than the cycle"),
        (("--hours", "40-50"), "beyond the next day"),
    ],
)
def test_a_question_without_sense_is_refused(desk, options, words):
    assert words in desk.refusal("gtfs", day(desk), *options)


@pytest.mark.parametrize("read", [read_hours, read_period])
def test_hours_and_periods_take_the_same_spellings(read):
    for text in (
        "7-14",
        "07:00-14:00",
        "7:00 – 14",
        "0700-1400",
        "7.00 to 14.00",
        "7am-2pm",
        "7h-14h",
        "７：００～１４",
    ):
        assert read(text) == (7 * 3600, 14 * 3600)
    for text in ("7", "14-7", "7-", "7-8-9", "7:60-9"):
        with pytest.raises(InputError, match="not a span of hours"):
            read(text)
