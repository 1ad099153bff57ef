"""The editor's columns and fields: where each value stands in a scenario, and what it is called."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pareto_rail.scenario.yaml_text import Key
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits import line, services
from pareto_rail_explorer.editor.edits.cells import CellShape
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, rows
from pareto_rail_explorer.editor.edits.names import display_name, rename, set_name, station_names
from pareto_rail_explorer.editor.edits.question import set_repeating
from pareto_rail_explorer.sweeps import USUAL_SECONDS

SETTINGS = ""
"""The table of the top-level keys. It has one row, without a name."""


@dataclass(frozen=True)
class Column:
    """One value that each row of a table has."""

    title: str
    shape: CellShape = CellShape.NUMBER
    default: str | bool = ""
    """What an empty cell means."""
    choices: Mapping[str, str] | None = None
    """The values that it may take, each with its text."""
    read: Callable[[str], Any] | None = None
    """The value of a row, if it does not simply stand under the column's name."""
    write: Callable[[str, Any], Changes] | None = None
    """What a new value in a row changes, if it is more than that."""


def key_of(table: str, row: str, name: str) -> Key:
    return (*((table, row) if table else ()), *name.split("."))


def columns(t: Words, data: Data, table: str) -> dict[str, Column]:
    """By their keys within a row."""
    return _TABLES[table](t, data) if table in _TABLES else {}


def _settings(t: Words, data: Data) -> dict[str, Column]:
    kinds = {"cycle": t("A repeating cycle"), "horizon": t("A span of hours")}
    lines = {
        "mixed": t("a mixed line"),
        "suburban": t("a suburban line"),
        "high-speed": t("a high-speed line"),
    }
    kind = "cycle" if "cycle" in data else "horizon"
    name = str(data.get("name") or "")
    lengths = {"cycle": Column(t("Cycle (min)")), "horizon": Column(t("Hours"), CellShape.RANGE)}
    return {
        "name": Column(
            t("Name"),
            CellShape.TEXT,
            read=lambda _: display_name(t, data, name),
            write=lambda _, new: set_name(t, data, ("name",), name, new),
        ),
        "repeating": Column(
            t("Timetable"),
            CellShape.TEXT,
            choices=kinds,
            read=lambda _: kind,
            write=lambda _, wanted: set_repeating(t, data, wanted == "cycle"),
        ),
        kind: lengths[kind],
        "step": Column(t("Time step (min)"), default="1"),
        "headway": Column(t("Headway (min)")),
        "clearance": Column(t("Clearance (min)"), default="0"),
        "crossing_wait": Column(t("Longest wait to cross (min)"), default="0"),
        "buffer": Column(t("Buffer (min)"), CellShape.LEVELS, "0"),
        "line_type": Column(t("Judge occupancy as on"), CellShape.TEXT, "mixed", lines),
        "delays.probability": Column(t("Chance of leaving late (0 to 1)")),
        "delays.mean": Column(t("Mean lateness (min)")),
        "budget": Column(t("Budget"), default=t("no limit")),
        "sweep.time_limit": Column(t("Time limit (s)"), default=str(USUAL_SECONDS)),
    }


def _stations(t: Words, data: Data) -> dict[str, Column]:
    def renamed(row: str, new: str | None) -> Changes:
        key = "stations", row, "name"
        return set_name(t, data, key, str(get(data, key) or row), new)

    return {
        "name": Column(t("Station"), CellShape.TEXT, read=station_names(t, data).get, write=renamed),
        "km": Column(t("Position (km)")),
        "loop": Column(t("Loop"), CellShape.FLAG, True, write=partial(line.set_loop, data)),
        "tracks": Column(t("Station tracks"), default=t("no limit")),
        "through_track": Column(t("Through track"), CellShape.FLAG, True),
        "track_gap": Column(t("Reoccupation (min)"), default="0"),
    }


def _sections(t: Words, data: Data) -> dict[str, Column]:
    single = partial(line.is_single, rows(data, "sections"))
    return {
        "single_track": Column(
            t("Single track"), CellShape.FLAG, read=single, write=partial(line.set_single, data)
        ),
        "run": Column(t("Running time (min)")),
        "start": Column(t("To start (min)"), default="0"),
        "stop": Column(t("To stop (min)"), default="0"),
        "headway": Column(t("Headway (min)"), default=str(data.get("headway") or "")),
        "closed": Column(t("Closed"), CellShape.RANGES),
    }


def _services(t: Words, data: Data) -> dict[str, Column]:
    stations, own = station_names(t, data), rows(data, "services")

    def end(title: str, place: int) -> Column:
        return Column(
            title,
            CellShape.TEXT,
            choices=stations,
            read=lambda row: get(data, ("services", row, "route"))[place],
            write=lambda row, station: services.set_end(t, data, row, place, station),
        )

    if "cycle" not in data:
        timing = {"window": Column(t("Leaves within"), CellShape.RANGE, t("any time"))}
    else:
        timing = {"frequencies": Column(t("Trains a cycle"), CellShape.LIST, t("any"))}
    partners = {"": "", **{id: display_name(t, data, id) for id in own}}
    return {
        "label": name_column(t, data, t("Service")),
        "origin": end(t("Origin"), 0),
        "terminus": end(t("Terminus"), -1),
        "class": Column(t("Class"), CellShape.TEXT),
        **timing,
        "min": Column(t("At least"), default="0"),
        "max": Column(t("At most")),
        "pair": Column(
            t("As often as"),
            CellShape.TEXT,
            choices=partners,
            read=partial(services.partner, data),
            write=partial(services.set_partner, data),
        ),
    }


def _headways(t: Words, data: Data) -> dict[str, Column]:
    ends = {"": t("Both ends"), "entry": t("Entry"), "exit": t("Exit")}
    moves = {
        "": t("any"),
        "halt, halt": t("Both halt"),
        "halt, pass": t("A halt, then a pass"),
        "pass, halt": t("A pass, then a halt"),
        "pass, pass": t("Both pass"),
    }
    return {
        "leader": Column(t("Class ahead"), CellShape.TEXT, t("any")),
        "follower": Column(t("Class behind"), CellShape.TEXT, t("any")),
        "at": Column(t("End of the section"), CellShape.TEXT, choices=ends),
        "moves": Column(t("Movements"), CellShape.LIST, choices=moves),
        "minutes": Column(t("Headway (min)")),
    }


def _options(t: Words, data: Data) -> dict[str, Column]:
    return {"label": name_column(t, data, t("Option")), "cost": Column(t("Cost"))}


def name_column(t: Words, data: Data, title: str) -> Column:
    return Column(title, CellShape.TEXT, read=partial(display_name, t, data), write=partial(rename, t, data))


_TABLES: dict[str, Callable[[Words, Data], dict[str, Column]]] = {
    SETTINGS: _settings,
    "stations": _stations,
    "sections": _sections,
    "services": _services,
    "headways": _headways,
    "options": _options,
    "objectives": lambda t, data: {"label": name_column(t, data, t("Objective"))},
}
