"""Headway rules, buffers, loops, lines, pairs and cycles: plans at each limit, and just past it."""

import json

import pytest

from pareto_rail.railway import cycles
from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.checker.fleet import units_used
from pareto_rail.railway.separation import Separation, movements
from pareto_rail.railway.timetable import Call, TrackUse, Train
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway
from tests.support.railways import line

SERVICES = [
    {"id": "fast", "class": "fast", "route": list("ABC")},
    {"id": "slow", "class": "Slow", "route": list("ABC"), "stops": {"B": [0, 70]}},
    {"id": "up", "route": list("CBA"), "may_wait": {"B": [1, 20]}},
]


@pytest.fixture
def read(tmp_path):
    """Sections of 5 minutes with a headway of 3, from midnight."""

    def railway(*overrides, section=None, **keys):
        data = line(both_ways=True, **section or {}) | {"services": SERVICES, "horizon": ["00:00", "03:00"]}
        data |= {"horizon": None} if "cycle" in keys else {}
        (tmp_path / "scenario.yaml").write_text(json.dumps(data | keys))
        return read_railway(read_document(tmp_path, overrides), timed=True)

    return railway


def train(service, leaves, dwell=0, track="", **more):
    times = [None, *(60 * (leaves + t) for t in (0, 5, 5 + dwell, 10 + dwell)), None]
    calls = tuple(map(Call, "CBA" if service == "up" else "ABC", times[::2], times[1::2]))
    uses = (TrackUse(), TrackUse(track), TrackUse()) if track else ()
    return Train(f"{service}{leaves}", service, calls, uses, **more)


def broken(railway, *trains):
    return {violation.rule for violation in check_timetable(railway, trains)}


def existing(name, leaves, **columns):
    times = {"A": leaves, "B": leaves + 5, "C": leaves + 10}
    return [
        {
            "train": name,
            "station": at,
            "arrival": f"{t // 60}:{t % 60:02}",
            "departure": f"{t // 60}:{t % 60:02}",
        }
        | columns
        for at, t in times.items()
    ]


@pytest.mark.parametrize(
    ("keys", "overrides", "needed"),
    [
        ({}, [], 3),
        ({"buffer": 2}, [], 5),
        ({"headways": [{"leader": "slow", "minutes": 6}]}, [], 6),
        ({"headways": [{"follower": "slow", "minutes": 6}]}, [], 3),
        ({"headways": [{"leader": ["slow", "fast"], "minutes": 1}, {"minutes": 9}]}, [], 1),
        # The stop without dwell is a halt, and the other train passes.
        ({"headways": [{"at": "exit", "moves": ["halt", "pass"], "minutes": 7}]}, [], 7),
        ({"headways": [{"moves": ["pass", "halt"], "minutes": 7}]}, [], 3),
        ({"headways": [{"minutes": 9}]}, ["sections.A-B.headway=4", "sections.B-C.headway=2"], 4),
        ({}, ["sections.A-B.headway=4", "sections.A-B.headways=[{at: entry, minutes: 8}]"], 8),
    ],
)
def test_the_first_headway_that_applies_counts(read, keys, overrides, needed):
    railway, slow = read(*overrides, **keys), train("slow", 0)
    assert broken(railway, slow, train("fast", needed)) == set()
    assert broken(railway, slow, train("fast", needed - 1)) == {"rule 4 (headway)"}
    pairs = zip(movements(railway, slow), movements(railway, train("fast", 0)), strict=True)
    assert max(Separation(railway).lag(*pair) for pair in pairs) == 60 * needed


def test_a_headway_binds_trains_that_are_no_neighbours(read):
    railway = read(headways=[{"leader": "slow", "follower": "slow", "minutes": 7}])
    assert broken(railway, train("slow", 0), train("fast", 3), train("slow", 6)) == {"rule 4 (headway)"}


@pytest.mark.parametrize("columns", [{"service": "slow"}, {"service": "x", "class": "SLOW"}])
def test_existing_trains_have_a_class_and_keep_no_buffer_among_themselves(read, columns):
    base = existing("a", 0, **columns) + existing("b", 6, **columns)
    railway = read(base=base, buffer=1, headways=[{"leader": "slow", "minutes": 6}])
    assert base_conflicts(railway) == [] and broken(railway, train("fast", 13)) == set()
    assert broken(railway, train("fast", 12)) == {"rule 4 (headway)"}


def test_nothing_overtakes_without_a_loop(read):
    overtaking = train("slow", 0, dwell=6), train("fast", 3)
    assert broken(read(), *overtaking) == set()
    railway = read("stations.B.loop=false", "stations.B.track_gap=4", buffer=1)
    assert "rule 8 (no loop)" in broken(railway, *overtaking)
    assert broken(railway, overtaking[0], train("fast", 10)) == {"rule 8 (no loop)"}
    assert broken(railway, overtaking[0], train("fast", 11)) == set()


def test_nothing_crosses_without_a_loop(read):
    crossing, single = (train("fast", 0), train("up", 0)), {"single_track": True}
    assert broken(read(section=single), *crossing) == set()
    assert broken(read(section=single, buffer=1), *crossing) == {"rule 5 (single track)"}
    assert broken(read("stations.B.loop=false"), *crossing) == set()
    assert broken(read("stations.B.loop=false", section=single), *crossing) == {"rule 8 (no loop)"}


def test_a_passing_train_may_need_a_track_and_a_stop_a_platform(read):
    railway = read("stations.B={id: B, tracks: [1, 2], platforms: [1], through_track: false}")
    assert broken(railway, train("fast", 0)) == {"rule 6 (tracks)"}
    assert broken(railway, train("fast", 0, track="2"), train("up", 0, track="2")) == {"rule 6 (tracks)"}
    assert broken(railway, train("fast", 0, track="2"), train("up", 1, dwell=4, track="2")) == set()
    assert broken(railway, train("slow", 0, track="2")) == {"rule 9 (platforms)"}


def test_lines_are_separate_tracks(read):
    sections = line(both_ways=True)["sections"]
    sections += [{**section, "line": "relief"} for section in sections[:2]]
    railway, relief = read("services.slow.line=relief", sections=sections), ("relief", "relief")
    assert broken(railway, train("fast", 0), train("slow", 0, lines=relief)) == set()
    assert broken(railway, train("slow", 0)) == {"rule 10 (line)"}


def test_pairs_and_frequencies(read):
    railway = read("services.slow.frequencies=[1, 3]", "services.fast.pair=up", cycle=60)
    assert broken(railway, *(train("slow", t, 2) for t in (5, 25, 45))) == set()
    assert broken(railway, train("slow", 5), train("slow", 35)) == {"frequency"}
    assert broken(railway, train("slow", 5), train("slow", 25, 1), train("slow", 45)) == {"frequency"}
    assert broken(railway, train("fast", 0)) == {"pair"}


def test_rules_hold_across_the_end_of_a_cycle(read):
    railway = read("services.up.window=[00:50, 00:05]", "sections.B-A.closed=[00:58, 00:02]", cycle=60)
    assert broken(railway, train("fast", 58), train("fast", 1), train("up", 5), train("up", 57)) == set()
    assert broken(railway, train("fast", 59), train("fast", 1)) == {"rule 4 (headway)"}
    assert broken(railway, train("fast", 60)) == {"cycle"}
    assert broken(railway, train("up", 6)) == {"rule 3 (window)"}
    assert broken(railway, train("up", 56)) == {"closure"}
    assert broken(read(cycle=60, base=existing("a", 7 * 60 + 1)), train("fast", 59)) == {"rule 4 (headway)"}
    assert broken(read("services.fast.every=40", cycle=60), train("fast", 10), train("fast", 25)) == {
        "regular service"
    }


def test_a_train_meets_its_own_repetitions(read):
    assert broken(read(cycle=3), train("fast", 0)) == set()
    assert broken(read(cycle=2), train("fast", 0)) == {"rule 4 (headway)"}
    two_tracks = read("stations.B.tracks=2", cycle=30)
    assert broken(two_tracks, train("slow", 0, dwell=31, track="1")) == {"rule 6 (tracks)"}
    assert broken(two_tracks, train("slow", 0, dwell=60, track="1/2")) == set()
    assert broken(two_tracks, train("slow", 0, dwell=61, track="1/2")) == {"rule 6 (tracks)"}


@pytest.mark.parametrize(("returns", "units"), [(15, 2), (14, 3)])
def test_a_cycle_needs_as_many_units_as_its_round_takes_cycles(read, returns, units):
    """Out and back takes 10 + 5 + 10 + 5 minutes, or a cycle more if the return leaves too soon."""
    trains = (
        train("fast", 0, unit="u", next_train=f"up{returns}"),
        train("up", returns, unit="u", next_train="fast0"),
    )
    railway = read(cycle=20, fleet={"size": 2, "turnaround": 5})
    assert units_used(railway, trains) == {"unit": units}
    assert broken(railway, *trains) == (set() if units == 2 else {"rule 7 (fleet)"})
    assert len({each.unit for each in cycles.unroll(railway, trains, range(6))}) == units
    assert broken(railway, trains[0]) == {"rule 7 (fleet)"}
