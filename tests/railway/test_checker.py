"""Good plans, broken rule by rule."""

import pytest

from pareto_rail.railway.checker import base_conflicts, check_timetable
from pareto_rail.railway.timetable import Call, Train
from tests.support.railways import START, hhmm, line, write

SERVICES = [
    {"id": "fast", "route": list("ABC"), "class": "fast", "max": 2},
    {"id": "slow", "route": list("ABC"), "class": "slow", "may_wait": {"B": [2, 9]}},
    {
        "id": "up",
        "route": list("CBA"),
        "class": "fast",
        "stops": {"B": [1, 3]},
        "window": [hhmm(40), hhmm(70)],
        "min": 1,
    },
]
UP = ("u", "up", "CBA", 50, 57, 58, 65)


def railway(folder, base=None, **changes):
    data = line(run={"fast": 5, "slow": 15}, horizon=90, both_ways=True, start=1, stop=1, single_track=True)
    data["sections"][0]["closed"] = [[hhmm(70), hhmm(75)]]
    return write(folder, {**data, "clearance": 2, "services": SERVICES, **changes}, base)._model.railway


def train(name, service, route, *minutes):
    times = [None, *(round((START + minute) * 60) for minute in minutes), None]
    return Train(name, service, tuple(map(Call, route, times[::2], times[1::2])))


def fast(name, leaves):
    return name, "fast", "ABC", leaves, leaves + 6, leaves + 6, leaves + 12


def found(railway, *trains, base=None):
    return [str(violation) for violation in check_timetable(railway, [train(*each) for each in trains], base)]


def test_a_plan_at_the_very_limit_of_each_rule_passes(tmp_path):
    overtaken = ("s", "slow", "ABC", 0, 17, 23, 40)
    assert found(railway(tmp_path), overtaken, fast("f", 14), fast("g", 36), UP) == []


@pytest.mark.parametrize(
    ("trains", "message"),
    [
        (
            [("f", "fast", "ABC", 0, 5, 5, 11)],
            "rule 1 (running time): f, at A > B, 06:00:00: it takes 5 min and must take 6",
        ),
        ([("s", "slow", "ABC", 0, 16, 18, 35)], "rule 1 (running time): s, at A > B"),
        (
            [("s", "slow", "ABC", 0, 17, 18, 35)],
            "rule 2 (dwell): s, at B, 06:17:00: it stands 1 min; 2 to 9 min",
        ),
        ([("s", "slow", "ABC", 0, 17, 27, 44)], "rule 2 (dwell): s, at B"),
        ([("f", "fast", "ABC", 0, 7, 8, 15)], "rule 2 (dwell): f, at B, 06:07:00: it stands 1 min; no halt"),
        ([("v", "up", "CBA", 20, 27, 28, 35)], "rule 3 (window): v, at C, 06:20:00"),
        ([("v", "up", "CBA", 40, 47, 47, 54)], "rule 2 (dwell): v, at B"),
        (
            [fast("f", 0), fast("g", 2)],
            "rule 4 (headway): f and g, at A > B, 06:02:00: they enter 2 min apart",
        ),
        (
            [("s", "slow", "ABC", 0, 17, 23, 40), fast("f", 13)],
            "rule 4 (headway): s and f, at A > B, 06:19:00: they leave",
        ),
        ([("s", "slow", "ABC", 0, 16, 16, 32), fast("f", 3)], "rule 4 (order): s and f, at A > B, 06:09:00"),
        ([fast("f", 37)], "rule 5 (single track): f and u, at C > B, 06:50:00"),
        ([fast("f", -1)], "horizon: f, at A, 05:59:00"),
        ([fast("f", 79)], "horizon: f, at C, 07:31:00"),
        ([fast("f", 74)], "closure: f, at A > B, 07:14:00"),
        ([fast("f", 0), fast("g", 3), fast("h", 6)], "maximum: service 'fast' runs 3 of at most 2"),
        ([fast("f", 0), fast("f", 3)], "identity: f"),
        ([("f", "fast", "AB", 0, 7)], "route: f: it must pass A, B, C"),
        ([("f", "ghost", "AB", 0, 7)], "route: f: there is no service 'ghost'"),
    ],
)
def test_each_broken_rule_is_named_with_its_trains_place_and_time(tmp_path, trains, message):
    assert found(railway(tmp_path), *trains, UP)[0].startswith(message)


def test_minimums_of_services_and_objectives(tmp_path):
    objectives = [{"name": "soon", "period": [hhmm(0), hhmm(10)], "min": 1}]
    assert found(railway(tmp_path, objectives=objectives), fast("f", 10)) == [
        "minimum: service 'up' runs 0 of at least 1",
        "minimum: objective 'soon' has 0 of at least 1",
    ]


def test_existing_trains_may_conflict_with_each_other_but_with_nothing_new(tmp_path):
    base = {"x": [("A", None, 0), ("B", 6, None)], "y": [("A", None, 1.5), ("B", 7.5, None)]}
    old = railway(tmp_path, base, base_shift=2)
    x, y = old.base
    assert [violation.trains for violation in base_conflicts(old)] == [("x", "y")]
    assert found(old, fast("f", 5), UP) == []
    assert found(old, fast("f", 4), UP)[0].startswith("rule 4 (headway): y and f")
    assert found(old, fast("f", 4), UP, base=[x.shifted(-60), y.shifted(-60)]) == []
    assert found(old, UP, base=[x, y.shifted(-60)])[0].startswith("rule 4 (headway): x and y")
    assert found(old, UP, base=[x.shifted(-180), y])[0].startswith("base: x")
