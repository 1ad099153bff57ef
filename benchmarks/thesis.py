"""The tables of docs/thesis.md. Columns that name the thesis hold its published figures."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from benchmarks.instances import apportion
from benchmarks.measuring import SCENARIOS, Row
from benchmarks.pages import publish
from pareto_rail import load_scenario, solve, sweep
from pareto_rail.runs.run import Run
from pareto_rail.runs.schedule import schedule
from pareto_rail.runs.settings import Settings

KINDS = {"through": "through", "cross_line": "cross-line", "originating": "originating"}
UTOPIA = {"through": 628, "cross_line": 428, "originating": 392}
CHOSEN = {"through": 352, "cross_line": 152, "originating": 256}
"""The point of section 6.2, whose trains are the candidates of section 6.3."""


def tables(time_factor: float) -> None:
    publish("thesis.md", "thesis-resources", resources(15 * time_factor))
    publish("thesis.md", "thesis-throat", throat(15 * time_factor))
    flows = sweep("zhengzhou-flow")
    publish("thesis.md", "thesis-flows", flow_points(flows))
    publish("thesis.md", "thesis-schedule", timetabled(flows, 25 * time_factor))
    publish("thesis.md", "thesis-line-capacity", line_capacity(15 * time_factor))
    publish("thesis.md", "thesis-high-speed-units", high_speed_units(10 * time_factor))
    publish("thesis.md", "thesis-intercity-units", intercity_units(10 * time_factor))


def resources(seconds: float) -> Iterator[Row]:
    """Table 3-2: its scenarios 1 and 2, in its models 1 and 3."""
    stopping = {f"services.{way}.stops": {"WQ": [1, 12]} for way in ("down", "up")}
    for pattern, stops, counts in (("pass", {}, (408, 311)), ("stop", stopping, (414, 292))):
        limits: dict[str, dict[str, None]] = {"the line": {"fleet": None}, "the line and 17 units": {}}
        for (label, fleet), count in zip(limits.items(), counts, strict=True):
            best, effort = _solve(SCENARIOS / "jingjin-17-units.yaml", {**stops, **fleet}, seconds)
            yield {"at Wuqing": pattern, "limits": label, "thesis": count, "ours": best["trains"], **effort}


def throat(seconds: float) -> Iterator[Row]:
    for release in ("whole route", "sectional"):
        for tracks, closed in ((4, None), (2, {"east": [["06:00", "07:30"]]})):
            changes = {
                "stations.CITY.sectional_release": release == "sectional",
                "stations.CITY.closed": closed,
            }
            best, effort = _solve("terminus", changes, seconds)
            yield {"release": release, "tracks open": tracks, "trains": best["trains"], **effort}


def flow_points(flows: Run) -> Iterator[Row]:
    yield _by_kind("The thesis's utopia point", UTOPIA)
    yield _by_kind("Our most of each kind", flows.utopia)
    yield _by_kind("The thesis's chosen point", CHOSEN)
    yield _by_kind("A point of our front that dominates it", _dominating(flows))


def timetabled(flows: Run, seconds: float) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        point = int(_dominating(flows)["point"])
        run, promise = schedule(flows, point, Path(folder), {}, Settings(time_limit=seconds))
        last = {"saturated": {"gap": round(run.front["gap"][0], 6), "seconds": round(seconds)}}
    services = flows.scenario._model.railway.services
    for stage in ("promised", "scheduled", "saturated"):
        trains = Counter[str]()
        for name, count in zip(promise["service"], promise[stage], strict=True):
            trains[services[name].tags["kind"]] += count
        effort = last.get(stage, {"gap": None, "seconds": None})
        yield {**_by_kind(stage.capitalize(), trains), "all": trains.total(), **effort}


def line_capacity(seconds: float) -> Iterator[Row]:
    """The last rows of tables 6-1 and 6-2, which have neither units nor stations."""
    no_units = {"fleet": None} | {f"services.{name}.unit": None for name in _services()}
    best, effort = _solve("zhengzhou-fleet", candidates() | no_units, seconds)
    columns = ("originating", "all high-speed", "airport and Kaifeng lines")
    ours = (best["originating"], _high_speed(best), _intercity(best))
    yield {"trains a day": "Thesis", **dict(zip(columns, (183, 605, 260), strict=True))} | dict.fromkeys(
        effort
    )
    yield {"trains a day": "Ours", **dict(zip(columns, ours, strict=True)), **effort}


def high_speed_units(seconds: float) -> Iterator[Row]:
    """Table 6-1."""
    for units, originating, trains in ((10, 128, 541), (20, 138, 558), (30, 135, 555), (40, 129, 555)):
        best, effort = _solve("zhengzhou-fleet", {**candidates(), "fleet.hsr.size": units}, seconds)
        yield {
            "high-speed units": units,
            "originating: thesis": originating,
            "originating: ours": best["originating"],
            "all high-speed: thesis": trains,
            "all high-speed: ours": _high_speed(best),
            **effort,
        }


def intercity_units(seconds: float) -> Iterator[Row]:
    """Four of the seven sizes of table 6-2."""
    for units, trains in ((1, 66), (4, 112), (8, 118), (14, 138)):
        best, effort = _solve("zhengzhou-fleet", {**candidates(), "fleet.intercity.size": units}, seconds)
        yield {"intercity units": units, "thesis": trains, "ours": _intercity(best), **effort}


def candidates() -> dict[str, object]:
    """The chosen point's trains, shared among the services of each kind in proportion to their pools."""
    services, changes = _services(), dict[str, object]()
    for kind, trains in CHOSEN.items():
        pools = {name: s.maximum for name, s in services.items() if s.tags["kind"] == kind}
        for name, most in zip(pools, apportion(trains, list(pools.values())), strict=True):
            changes[f"services.{name}.max"] = most
    return changes


def _services() -> Any:
    return load_scenario("zhengzhou-fleet")._model.railway.services


def _solve(scenario: str | Path, changes: Mapping[str, object], seconds: float) -> tuple[Row, Row]:
    """The best plan's row of `front.csv`, and how good and how costly it is."""
    run = solve(load_scenario(scenario, changes), time_limit=seconds)
    if run.front.empty:
        raise SystemExit(f"{scenario}: no plan in {seconds:g} s. Give a larger --time-factor.")
    best = run.front.iloc[0].to_dict()
    return best, {"gap": round(best["gap"], 6), "seconds": round(run.info["seconds"])}


def _dominating(flows: Run) -> Row:
    """Of the points that are better than the thesis's in every kind, the nearest to our utopia point."""
    better = flows.front.query(" and ".join(f"{kind} > {trains}" for kind, trains in CHOSEN.items()))
    return better.sort_values("distance_to_utopia").iloc[0].to_dict()


def _by_kind(label: str, trains: Mapping[str, Any]) -> Row:
    return {"trains a day": label, **{title: int(trains[kind]) for kind, title in KINDS.items()}}


def _high_speed(plan: Row) -> int:
    return sum(plan[kind] for kind in KINDS)


def _intercity(plan: Row) -> int:
    return plan["zhengji"] + plan["zhengkai"]
