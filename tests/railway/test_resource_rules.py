"""Good plans with tracks, routes, units and regular service, broken rule by rule."""

from dataclasses import replace

import pytest

from pareto_rail import InputError
from pareto_rail.railway.checker import check_timetable
from pareto_rail.railway.resource_use import resource_use
from pareto_rail.railway.timetable import TrackUse
from tests.railway.test_checker import train
from tests.support.railways import hhmm, line, write

ROUTES = [
    {
        side: "B",
        "track": track,
        "circuits": circuits if side == "from" else circuits[::-1],
        "run": 2,
        "setup": 1,
    }
    for side in ("from", "to")
    for track, circuits in (("1", ["x", "y"]), ("2", ["x", "z"]))
]


def scenario(a=None, b=None, down=None, **changes):
    data = line("AB", horizon=60, both_ways=True)
    data["stations"] = [{"id": "A", **(a or {})}, {"id": "B", **(b or {})}]
    services = [{"id": "down", "route": ["A", "B"], **(down or {})}, {"id": "up", "route": ["B", "A"]}]
    return {**data, "services": services, **changes}


def run(name, route, leaves, unit="", a=(), b=()):
    track_uses = {"A": TrackUse(*a), "B": TrackUse(*b)}
    plain = train(name, "down" if route == "AB" else "up", route, leaves, leaves + 5)
    return replace(plain, unit=unit, track_uses=tuple(track_uses[station] for station in route))


def arriving(name, time, track):
    return run(name, "BA", time - 5, a=(track, f"B > {track}"))


def leaving(name, time, track):
    return run(name, "AB", time, a=(track, "", f"{track} > B"))


FLEET = {"size": 2, "turnaround": 4}
DEPOT = {"depots": {"A": 1}, "return": True}
THROAT = {
    "tracks": [1, 2],
    "routes": ROUTES,
    "closed": {"z": [[hhmm(40), hhmm(45)]], "1": [[hhmm(50), hhmm(55)]]},
}
SECTIONAL = {**THROAT, "sectional_release": True}
TURN = {"fleet": FLEET, "b": {"tracks": 1}}
CASES = [
    # The scenario, a plan at the limit of the rule, the same plan just over it, and what is then said.
    (
        {"b": {"tracks": 1, "track_gap": 4}},
        [run("p", "AB", 0, b="1"), run("q", "AB", 4, b="1")],
        run("q", "AB", 3, b="1"),
        "rule 6 (tracks): p and q, at B, 06:08:00",
    ),
    (
        {"b": {"tracks": 1}},
        [run("p", "AB", 0, b="1")],
        run("p", "AB", 0, b="2"),
        "rule 6 (tracks): p, at B, 06:05:00: there is no track '2'",
    ),
    (
        {"b": {"tracks": {"down": 1, "up": 1}}},
        [run("p", "AB", 0, b=["down 1"])],
        run("p", "AB", 0, b=["up 1"]),
        "is for up trains",
    ),
    (
        {**TURN, "b": {"tracks": 1, "track_gap": 1}},
        [run("p", "AB", 0, "u", b="1"), run("r", "BA", 20, "u", b="1"), run("q", "AB", 16, "v", b="1")],
        run("q", "AB", 9, "v", b="1"),
        "rule 6 (tracks): r and q, at B, 06:14:00",
    ),
    (
        {**TURN, "b": {"tracks": 2}},
        [run("p", "AB", 0, "u", b="1"), run("r", "BA", 9, "u", b="1")],
        run("r", "BA", 9, "u", b="2"),
        "its unit stands on track 1",
    ),
    (
        {"fleet": FLEET},
        [run("p", "AB", 0, "u"), run("q", "BA", 9, "u")],
        run("q", "BA", 8, "u"),
        "rule 7 (fleet): p and q, at B, 06:08:00: unit u has 3 min",
    ),
    (
        {"fleet": FLEET, "b": {"turnaround": 7}},
        [run("p", "AB", 0, "u"), run("q", "BA", 12, "u")],
        run("q", "BA", 11, "u"),
        "needs 7",
    ),
    (
        {"fleet": FLEET},
        [run("p", "AB", 0, "u"), run("q", "AB", 20, "v")],
        run("q", "AB", 20, "u"),
        "unit u is at B",
    ),
    ({"fleet": FLEET}, [run("p", "AB", 0, "u")], run("p", "AB", 0), "it names no unit"),
    (
        {"fleet": {"size": 1}},
        [run("p", "AB", 0, "u"), run("q", "BA", 9, "u")],
        run("q", "BA", 9, "v"),
        "2 units of 'unit' run, of at most 1",
    ),
    (
        {"fleet": {"size": 2, "depots": {"A": 1}}},
        [run("p", "AB", 0, "u")],
        run("p", "BA", 0, "u"),
        "at B: 1 units of 'unit' start from a stock of 0",
    ),
    (
        {"fleet": DEPOT},
        [run("p", "AB", 0, "u"), run("q", "BA", 9, "u")],
        None,
        "at A: 1 units of 'unit' start and 0 end",
    ),
    (
        {"a": THROAT},
        [arriving("p", 10, "1"), leaving("q", 11, "2")],
        leaving("q", 10, "2"),
        "throat: p and q, at A, 06:09:00: circuit x",
    ),
    (
        {"a": SECTIONAL},
        [arriving("p", 10, "1"), leaving("q", 10, "2")],
        leaving("q", 9, "2"),
        "throat: p and q, at A, 06:08:00: circuit x",
    ),
    ({"a": THROAT}, [arriving("p", 40, "2")], arriving("p", 41, "2"), "circuit z is closed"),
    ({"a": THROAT}, [arriving("p", 49, "1")], arriving("p", 50, "1"), "track 1 is closed"),
    (
        {"a": THROAT},
        [arriving("p", 9, "1")],
        run("p", "BA", 4, a=("1", "B > 2")),
        "'B > 2' is no route from B for track 1",
    ),
    (
        {"down": {"every": 30}},
        [run("p", "AB", 10), run("q", "AB", 40)],
        run("q", "AB", 41),
        "regular service: 06:10:00: service 'down' (every 30 min)",
    ),
    ({"down": {"every": 30}}, [run("p", "AB", 29)], run("p", "AB", 30), "regular service: 06:00:00"),
    (
        {"down": {"per_hour": 1}, "horizon": ["06:00", "07:30"]},
        [run("p", "AB", 59)],
        run("p", "AB", 60),
        "minimum: 06:00:00: service 'down' (1 per hour) has 0",
    ),
]


@pytest.mark.parametrize(("changes", "good", "last", "message"), CASES)
def test_a_plan_at_the_limit_passes_and_one_just_over_it_is_named(tmp_path, changes, good, last, message):
    railway = write(tmp_path, scenario(**changes))._model.railway
    assert check_timetable(railway, good) == []
    assert message in "\n".join(map(str, check_timetable(railway, [*good[:-1], *filter(None, [last])])))


def test_unit_types_cannot_stand_in_for_one_another(tmp_path):
    data = scenario(down={"unit": "fast"}, fleet=[{"id": "fast", "size": 1}, {"id": "slow", "size": 1}])
    data["services"][1]["unit"] = "slow"
    railway = write(tmp_path, data)._model.railway
    assert "different unit types" in str(
        check_timetable(railway, [run("p", "AB", 0, "u"), run("q", "BA", 9, "u")])[0]
    )


def test_existing_trains_hold_tracks(tmp_path):
    base = {"old": [("A", None, 0), ("B", 5, 20), ("A", 25, None)]}
    railway = write(tmp_path, scenario(b={"tracks": 1, "track_gap": 1}), base)._model.railway
    assert check_timetable(railway, [run("p", "AB", 16, b="1")]) == []
    assert str(check_timetable(railway, [run("p", "AB", 15, b="1")])[0]).startswith(
        "rule 6 (tracks): old and p, at B"
    )


def test_resource_use_by_arithmetic(tmp_path):
    railway = write(tmp_path, scenario(fleet=FLEET, b={"tracks": 2, "track_gap": 1}))._model.railway
    uses = resource_use(railway, [run("p", "AB", 0, "u", b="1"), run("q", "BA", 28, "u", b="1")])
    assert uses == [
        ("tracks", "B", 2, pytest.approx(24 / 120)),
        ("fleet", "unit", 2, pytest.approx(18 / 120)),
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleet": {"depots": {"AA": 1}}}, "fleet.depots.AA: There is no station 'AA'. Did you mean 'A'?"),
        ({"fleet": FLEET, "down": {"unit": "units"}}, "There is no unit type 'units'. Did you mean 'unit'?"),
        (
            {"fleet": [{"id": "x", "size": 1}, {"id": "y", "size": 1}]},
            "No unit type is named to work this service",
        ),
        (
            {"fleet": {"depots": {"A": 1}}, "down": {"unit": "none"}},
            "No unit of 'unit' can get from a depot to B",
        ),
        ({"fleet": {"size": 1, "return": True}}, "no depot to return to"),
        ({"a": {"tracks": [1, 2, 3], "routes": ROUTES}}, "No route reaches the track '3'"),
        ({"a": {"tracks": [1, 2], "routes": ROUTES[:2]}}, "No track at A has the routes that it needs"),
        ({"a": {"tracks": 2, "routes": ROUTES}}, "`routes` needs tracks with names"),
        ({"b": {"tracks": 0}}, "It halts at B, which has no track"),
        ({"b": {"tracks": {"up": 1}}}, "which has no track for down trains"),
        ({"a": {**THROAT, "closed": {"w": [["06:00", "06:10"]]}}}, "There is no track or circuit 'w'"),
    ],
)
def test_mistakes_are_named(tmp_path, changes, message):
    with pytest.raises(InputError) as raised:
        write(tmp_path, scenario(**changes))
    assert message in str(raised.value) and all(mistake.line for mistake in raised.value.mistakes)
