"""Changes to the tracks: loops and single track."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

from pareto_rail.scenario import values
from pareto_rail.scenario.overrides import label
from pareto_rail_explorer.editor.edits.cells import is_set, tidy
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, rows

_OVERTAKING_HEADWAYS = 3
"""A train that is overtaken stands for two headways at least. A third gives the timetable some freedom."""


def ends(section: Data) -> tuple[str, str]:
    return str(section["from"]), str(section["to"])


def neighbours(data: Data) -> dict[str, list[str]]:
    """The stations that a section joins to each, in either direction."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for section in data["sections"]:
        here, there = ends(section)
        found[here][there] = found[there][here] = None
    return defaultdict(list, {station: list(own) for station, own in found.items()})


def opposite(section: Data) -> str:
    """The name of the section that runs the other way on the same line."""
    return str(label(section | {"from": section["to"], "to": section["from"]}))


def is_single(sections: dict[str, Data], row: str) -> bool:
    both = sections[row], sections.get(opposite(sections[row]), {})
    return any(is_set(section.get("single_track")) for section in both)


def set_single(data: Data, row: str, single: bool) -> Changes:
    sections = rows(data, "sections")
    both = [name for name in (row, opposite(sections[row])) if name in sections]
    return {("sections", name, "single_track"): single for name in both}


def set_loop(data: Data, station: str, loop: bool) -> Changes:
    """A loop gains nothing unless a train may wait in it, so each may wait there as long as anywhere else."""
    changes: Changes = {("stations", station, "loop"): loop}
    services = {id: own for id, own in rows(data, "services").items() if station in own["route"][1:-1]}
    if not loop or not services:
        return changes
    longest = {id: max(map(_longest, _halts(own)), default=0) for id, own in services.items()}
    sections, headway = rows(data, "sections"), _longest(data.get("headway"))
    beside = [row for row, own in sections.items() if station in ends(own)]
    if not any(is_single(sections, row) for row in beside) and max(longest.values()) < 2 * headway:
        longest = dict.fromkeys(services, _OVERTAKING_HEADWAYS * headway)
    for id, service in services.items():
        waits = service.get("may_wait") or {}
        if (stop := get(service, ("stops", station))) is not None:
            if 0 <= _longest(stop) < longest[id]:
                changes["services", id, "stops", station] = [tidy(values.dwell(stop)[0]), tidy(longest[id])]
        elif waits and station not in waits:
            changes["services", id, "may_wait", station] = max(waits.values(), key=_longest)
    return changes


def set_everywhere(data: Data, flag: str, value: bool) -> Changes:
    """`loop` or `single_track`. Junctions and ends keep their loops, and one-way lines stay as they are."""
    if flag == "single_track":
        sections = rows(data, "sections")
        return {("sections", row, flag): value and opposite(own) in sections for row, own in sections.items()}
    beside = neighbours(data)
    return {("stations", id, flag): value or len(beside[id]) != 2 for id in rows(data, "stations")}


def _halts(service: Data) -> list[Any]:
    return [*(service.get("stops") or {}).values(), *(service.get("may_wait") or {}).values()]


def _longest(dwell: Any) -> float:
    """Negative for a mistake."""
    with suppress(ValueError):
        return values.dwell(dwell)[1]
    return -1
