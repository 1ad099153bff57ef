"""Occupancy against arithmetic, and against compression by trial with the checker."""

import random
from dataclasses import replace

import pytest

from pareto_rail.railway.analysis.occupancy import busiest_hours, occupancies
from pareto_rail.railway.checker.sections import check_sections
from tests.support.timetables import plain_line, railway_of, random_line, random_timetable, service, train

SPEEDS = {"fast": 5, "slow": 10}


def fast(name, leaves):
    return train(name, "fast", "ABC", leaves, leaves + 5, leaves + 5, leaves + 10)


def slow(name, leaves, dwell=0):
    return train(name, "slow", "ABC", leaves, leaves + 10, leaves + 10 + dwell, leaves + 20 + dwell)


def mixed(folder, at=None, **changes):
    services = service("fast"), service("slow", may_wait={"B": [1, 20]})
    return railway_of(folder, plain_line(run=SPEEDS, at=at), *services, **changes)


def minutes(railway, trains, period=None):
    return {"".join(each.stations): each.seconds / 60 for each in occupancies(railway, trains, period)}


def test_a_difference_in_speed_adds_up_along_the_line_and_the_buffer_does_not_count(tmp_path):
    [found] = occupancies(mixed(tmp_path, buffer=2), [fast("f", 40), slow("s", 7)])
    assert (found.stations, found.seconds / 60, found.share) == (tuple("ABC"), 3 + 10 + 3, 16 / 120)
    assert found.compressed() == [slow("s", 0), fast("f", 13), slow("s", 16)]


def test_an_overtake_or_a_train_that_starts_ends_the_line_section(tmp_path):
    railway = mixed(tmp_path)
    assert minutes(railway, [slow("s", 0, dwell=10), fast("f", 8)]) == {"AB": 11, "BC": 11}
    assert minutes(railway, [fast("f", 0), train("b", "fast", "BC", 30, 35)]) == {"AB": 3, "BC": 6}
    # It does not divide the line in other hours.
    assert minutes(railway, [fast("f", 0), train("b", "fast", "BC", 30, 35)], (0, 1200)) == {"ABC": 3}


def test_a_headway_binds_trains_that_are_not_neighbours(tmp_path):
    railway = mixed(tmp_path, headways=[{"leader": "slow", "follower": "slow", "minutes": 30}])
    assert minutes(railway, [slow("s", 0), fast("f", 20), slow("t", 60)]) == {"ABC": 60}


@pytest.mark.parametrize(
    ("station", "needed"),
    [({}, 3 * 4), ({"loop": False, "track_gap": 2}, 10 * 4), ({"tracks": 2, "track_gap": 2}, 10 * 2)],
)
def test_trains_that_stand_hold_the_line_or_a_track(tmp_path, station, needed):
    trains = [slow(str(n), 20 * n, dwell=8) for n in range(4)]
    assert minutes(mixed(tmp_path, at={"B": station}), trains) == {"ABC": needed}


@pytest.mark.parametrize(("platforms", "needed"), [([1, 2], 10 * 2), ([2], 10 * 4)])
def test_trains_that_stop_need_a_track_with_a_platform(tmp_path, platforms, needed):
    station = {"tracks": [1, 2], "platforms": platforms, "track_gap": 2}
    railway = railway_of(tmp_path, plain_line(run=10, at={"B": station}), service("slow", stops={"B": 8}))
    assert minutes(railway, [slow(str(n), 20 * n, dwell=8) for n in range(4)]) == {"ABC": needed}


def test_opposing_trains_on_single_track_share_the_tracks_of_a_station(tmp_path):
    data = plain_line(both_ways=True, single_track=True, at={"B": {"tracks": 1, "track_gap": 20}})
    railway = railway_of(tmp_path, data, service("down"), service("up", "CBA"))
    trains = [train("d", "down", "ABC", 0, 5, 6, 11), train("u", "up", "CBA", 30, 35, 36, 41)]
    assert minutes(railway, trains) == {"ABC": 2 * (1 + 20)}


def test_single_track_is_one_line_section_between_crossings(tmp_path):
    data = plain_line(both_ways=True, single_track=True)
    railway = railway_of(tmp_path, data, service("down"), service("up", "CBA"), clearance=1)
    down = train("d", "down", "ABC", 0, 5, 7, 12)
    [found] = occupancies(railway, [down, train("u", "up", "CBA", 30, 35, 35, 40)])
    assert (found.both_ways, found.seconds / 60) == (True, 12 + 1 + 10 + 1)
    assert minutes(railway, [down, train("u", "up", "CBA", 0, 5, 7, 12)]) == {"AB": 12, "BC": 12}


def test_a_cycle_counts_every_train_once_and_sees_an_overtake_across_its_end(tmp_path):
    railway = mixed(tmp_path, cycle=30)
    [found] = occupancies(railway, [slow("s", 25), fast("f", 15)])
    assert (found.share, found.limit.peak) == (16 / 30, True)
    assert minutes(railway, [slow("s", 25, dwell=10), fast("f", 3)]) == {"AB": 11, "BC": 11}


def test_the_limit_goes_by_the_kind_of_line_and_the_length_of_the_period(tmp_path):
    trains = [fast(str(n), 480 + 3 * n) for n in range(36)]
    railway = mixed(tmp_path, horizon=["00:00", "18:00"], line_type="suburban")
    [day], peak = occupancies(railway, trains), busiest_hours(railway, trains)
    assert (day.share, day.limit.share, day.above_limit) == (0.1, 0.70, False)
    assert (peak.period, peak.share, peak.limit.share, peak.above_limit) == ((28800, 36000), 0.9, 0.85, True)
    assert occupancies(mixed(tmp_path), [fast("f", 0)])[0].limit.share == 0.75


def is_behind(leader, follower):
    entries = {frozenset(passage.link.ends): passage.entry for passage in leader.passages()}
    return all(passage.entry > entries[frozenset(passage.link.ends)] for passage in follower.passages())


def allowed(railway, occupancy, trains):
    """Whole trains are checked on the line section alone, as cut ones would be at rest at its ends."""
    ways = {way: railway.sections[way] for link in occupancy.links for way in (link, link.reverse)}
    return not list(check_sections(replace(railway, sections=ways), trains, lambda first, second: 0))


@pytest.mark.parametrize("seed", range(25))
def test_compression_leaves_no_minute_that_the_checker_would_give_away(tmp_path, seed):
    rng = random.Random(seed)
    railway = random_line(rng, tmp_path, cycle=seed % 3 == 0, routes=("ABCD", "ABCD", "DCBA"), tracks=False)
    trains = random_timetable(rng, railway, tries=15)
    found = occupancies(railway, trains)
    assert sum(len(each.links) * len(each.traversals) for each in found) == 3 * len(trains)
    for each in found:
        parts, order = each.compressed(), [*each.traversals, each.traversals[0]]
        whole = [t.train.shifted(entry - t.entry) for t, entry in zip(order, each.entries, strict=True)]
        for last in range(1, len(whole)):
            assert allowed(railway, each, whole[: last + 1]) and is_behind(parts[last - 1], parts[last])
            in_order = is_behind(parts[last - 1], parts[last].shifted(-60))
            assert not (in_order and allowed(railway, each, [*whole[:last], whole[last].shifted(-60)]))
