"""Adding and removing stations."""

from contextlib import suppress
from itertools import pairwise
from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.scenario import values
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.cells import tidy
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, new_id, rows
from pareto_rail_explorer.editor.edits.line import ends, neighbours
from pareto_rail_explorer.editor.edits.services import with_route


def add_station(data: Data, name: str, neighbour: str, run: Any) -> Changes:
    """A new end of the line, or a branch. Its sections are like one that leads to its neighbour."""
    id = new_id(name, rows(data, "stations"))
    model: Data = next((own for own in data["sections"] if neighbour in ends(own)), {})
    like = {key: model[key] for key in ("start", "stop", "single_track") if key in model}
    changes: Changes = {("stations", id): {"id": id, "name": name}}
    for here, there in ((neighbour, id), (id, neighbour)):
        changes["sections", f"{here}-{there}"] = {"from": here, "to": there, "run": run, **like}
    return changes


def split_section(t: Words, data: Data, row: str, name: str) -> Changes:
    """A station without a loop half way along. Every train passes it, and takes as long as before."""
    pair = ends(get(data, ("sections", row)))
    _refuse_if_existing(t, data, set(pair))
    known = rows(data, "stations")
    id = new_id(name, known)
    station = {"id": id, "name": name, "loop": False}
    with suppress(ValueError):
        station["km"] = tidy(sum(values.number(known[end].get("km")) for end in pair) / 2)
    stations = list(known.values())
    stations.insert(max(map(list(known).index, pair)), station)
    sections: list[Data] = []
    for section in data["sections"]:
        sections += _halves(section, id, data.get("step") or 1) if {*ends(section)} == {*pair} else [section]
    changes: Changes = {("stations",): stations, ("sections",): sections}
    for service, own in rows(data, "services").items():
        route = own["route"][:1]
        for hop in pairwise(own["route"]):
            route += [id, hop[1]] if set(hop) == set(pair) else [hop[1]]
        changes["services", service, "route"] = route
    return changes


def remove_station(t: Words, data: Data, station: str) -> Changes:
    """Only the end of a line can go. The services that ran to it end one station sooner."""
    _refuse_if_existing(t, data, {station})
    if len(neighbours(data)[station]) > 1 or len(data["stations"]) <= 2:
        raise InputError(t("Only the end of a line can be removed, and two stations must stay."))
    changes: Changes = {("stations", station): None}
    changes |= {
        ("sections", row): None for row, own in rows(data, "sections").items() if station in ends(own)
    }
    for id, service in rows(data, "services").items():
        if station in service["route"]:
            changes |= with_route(id, service, [own for own in service["route"] if own != station])
    return changes


def _refuse_if_existing(t: Words, data: Data, stations: set[str]) -> None:
    """Their times would have to be made up."""
    if stations <= {str(call.get("station")) for call in data.get("base") or ()}:
        raise InputError(t("Existing trains run there. Import a shorter corridor, or leave them out."))


def _halves(section: Data, middle: str, step: Any) -> list[Data]:
    first, second = section | {"to": middle}, section | {"from": middle}
    with suppress(ValueError):  # a mistake stays as it is, in both
        run, grid = values.by_class(section.get("run")), values.number(step, 0, above=True)
        first["run"], second["run"] = (_half(run, grid, part) for part in (0, 1))
        if "km" in section:
            first["km"] = second["km"] = tidy(values.number(section["km"]) / 2)
    return [first, second]


def _half(run: float | dict[str, float], step: float, part: int) -> Any:
    """The first half is whole steps, so that rounding the two does not slow the train."""
    if isinstance(run, dict):
        return {name: _half(own, step, part) for name, own in run.items()}
    first = run / 2 // step * step or run / 2
    return tidy(run - first if part else first)
