"""Small real runs for the tests of figures, reports and the explorer. Each is swept once a process."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from pareto_rail import load_scenario, sweep

MARKUP = '<b>x</b> "q" **m** %{y} $z$'
SCRIPT = "</script><img src=x onerror=alert(1)>"
FORMULA = "=1+1"
_HOME = TemporaryDirectory()


def _section(origin, destination, **more):
    return {"from": origin, "to": destination, "run": 5, **more}


# Trains leave A at least 5 minutes apart and by 06:30, so 7 fit, and 4 of them to D: its branch needs 10.
JUNCTION = {
    "name": "A junction",
    "model": "timetable",
    "horizon": ["06:00", "06:40"],
    "headway": 5,
    "objectives": {"by": "service"},
    "assumptions": ["All times are invented."],
    "stations": [{"id": name, "km": km} for name, km in zip("ABCDE", (0, 10, 40, 25, 18), strict=True)],
    "sections": [_section("A", "B"), _section("B", "C"), _section("B", "D", headway=10), _section("B", "E")],
    "services": [
        {"id": "coast", "route": ["A", "B", "C"]},
        {"id": "hills", "route": ["A", "B", "D"]},
        {"id": "port", "route": ["A", "B", "E"]},
    ],
}

# Past midnight, with closures and names that are not markup. G1 takes the only path to D's short opening.
NIGHT = {
    "name": SCRIPT,
    "model": "timetable",
    "horizon": ["23:40", "24:40"],
    "headway": 5,
    "objectives": {"by": "kind"},
    "assumptions": [SCRIPT],
    "stations": [
        {"id": "A", "name": "北京南", "km": 0},
        {"id": "B", "name": "<i>Mid</i>", "km": 10},
        {"id": "C", "name": "天津", "km": 40},
        {"id": "D", "km": 20},
    ],
    "sections": [
        _section("A", "B"),
        _section("B", "C", closed=[["24:20", "24:30"]]),
        _section("B", "D", closed=[["23:00", "23:58"], ["24:06", "25:00"]]),
    ],
    "services": [
        {"id": "fast", "route": ["A", "B", "C"], "tags": {"kind": MARKUP}},
        {"id": "slow", "route": ["A", "B", "C"], "stops": {"B": 4}, "tags": {"kind": FORMULA}},
        {"id": "goods", "route": ["A", "B", "D"], "tags": {"kind": "freight"}},
    ],
    "base": [
        {"train": "G1", "service": "old", "station": "A", "departure": "23:55"},
        {"train": "G1", "service": "old", "station": "B", "arrival": "24:00", "departure": "24:00"},
        {"train": "G1", "service": "old", "station": "C", "arrival": "24:05"},
    ],
}

FLOWS = {
    "name": "Flows",
    "model": "flow",
    "objectives": {"by": "service"},
    "stations": [{"id": name} for name in "ABCD"],
    "sections": [
        {"from": a, "to": b, "capacity": n} for a, b, n in (("A", "B", 6), ("B", "C", 5), ("B", "D", 4))
    ],
    "services": [{"id": "coast", "route": ["A", "B", "C"]}, {"id": "hills", "route": ["A", "B", "D"]}],
}

# One unit runs at 06:00, 06:15 and 06:30. Without a fleet, the headway lets 4 trains run each way.
SHUTTLE = {
    "model": "timetable",
    "horizon": ["06:00", "06:35"],
    "headway": 10,
    "objectives": [{"name": "trains"}],
    "fleet": {"size": 1, "turnaround": 10},
    "stations": [{"id": "A", "name": MARKUP, "tracks": 2, "track_gap": 1}, {"id": "B"}],
    "sections": [{"from": a, "to": b, "run": 5, "capacity": 6} for a, b in ("AB", "BA")],
    "services": [{"id": "down", "route": ["A", "B"]}, {"id": "up", "route": ["B", "A"]}],
}

# One track, 10 minutes from end to end: a pair of trains takes 20 minutes, so three pairs fill the hour.
HOURLY = {
    "model": "timetable",
    "cycle": 60,
    "headway": 20,
    "objectives": {"by": "kind"},
    "delays": {"probability": 0.5, "mean": 4},
    "stations": [{"id": "A", "km": 0}, {"id": "H", "km": 5, "loop": False}, {"id": "B", "km": 10}],
    "sections": [_section(a, b, single_track=True) for a, b in ("AH", "HB", "BH", "HA")],
    "services": [
        {
            "id": "out",
            "route": list("AHB"),
            "frequencies": [1, 3],
            "pair": "back",
            "tags": {"kind": "express"},
        },
        {"id": "back", "route": list("BHA"), "frequencies": [1, 3], "tags": {"kind": "express"}},
        {"id": "full", "route": list("AHB"), "max": 1, "pair": "empty", "tags": {"kind": "freight"}},
        {"id": "empty", "route": list("BHA"), "tags": {"kind": "freight"}},
    ],
}
_SCENARIOS = {"junction": JUNCTION, "night": NIGHT, "flows": FLOWS, "tighter": JUNCTION | {"headway": 3}}
_SCENARIOS |= {"shuttle": SHUTTLE, "promise": SHUTTLE | {"model": "flow", "fleet": None}, "hourly": HOURLY}


@cache
def swept(name):
    file = Path(_HOME.name, f"{name}.yaml")
    file.write_text(json.dumps(_SCENARIOS[name]))
    return sweep(load_scenario(file), Path(_HOME.name, name), workers=1)
