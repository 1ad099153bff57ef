"""The frame of a study: a new line, and the choice between a cycle and a horizon."""

from functools import partial
from itertools import pairwise
from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.keys import Changes, Data, new_id, rows
from pareto_rail_explorer.editor.edits.names import in_all_languages

_HOURS = ["06:00", "09:00"]
_CYCLE = 60
_FREQUENCIES = [1, 2, 3, 4, 6]
_HEADWAY = 4
_DWELL = [1, 3 * _HEADWAY]
"""Long enough to be overtaken."""


def set_repeating(t: Words, data: Data, repeating: bool) -> Changes:
    """The keys that have no meaning in the new kind of timetable go."""
    if data.get("base"):
        raise InputError(t("The existing trains belong to this timetable. Import again, or leave them out."))
    changes: Changes = {
        ("cycle",): _CYCLE if repeating else None,
        ("horizon",): None if repeating else _HOURS,
    }
    for id in rows(data, "services"):
        for key in ("window", "per_hour") if repeating else ("frequencies",):
            changes["services", id, key] = None
    return changes


def new_line(t: Words, name: str, names: list[str], run: Any, single: bool) -> Data:
    """A repeating hour on a plain line, with stopping and fast trains both ways."""
    if len(names) < 2:
        raise InputError(t("Name at least two stations, with commas between them."))
    stations: dict[str, Data] = {}
    for station in names:
        id = new_id(station, stations)
        stations[id] = {"id": id, "name": station}
    route = list(stations)
    track = {"run": run, "start": 1} | ({"single_track": True} if single else {})
    links = [*pairwise(route), *pairwise(route[::-1])]
    services, labels = [], dict[str, dict[str, str]]()
    for kind in ("stopping", "fast") if len(route) > 2 else ("stopping",):
        halts = {"stops": dict.fromkeys(route[1:-1], _DWELL)} if kind == "stopping" else {}
        for way, own in (("down", route), ("up", route[::-1])):
            service: Data = {"id": f"{kind}-{way}", "route": own, **halts}
            service |= {"frequencies": _FREQUENCIES, "tags": {"kind": kind}}
            services.append(service | ({"pair": f"{kind}-up"} if way == "down" else {}))
            labels[f"{kind}-{way}"] = in_all_languages(partial(_name, kind, stations[own[-1]]["name"]))
        labels[kind] = in_all_languages(partial(_name, kind, ""))
    return {
        "name": name or f"{names[0]} – {names[-1]}",
        "model": "timetable",
        "assumptions": [
            in_all_languages(lambda t: t("The running times, the dwells and the headway are first guesses."))
        ],
        "cycle": _CYCLE,
        "headway": _HEADWAY,
        "clearance": 1,
        "crossing_wait": _DWELL[1],
        "objectives": {"by": "kind"},
        "labels": labels,
        "stations": list(stations.values()),
        "sections": [{"from": here, "to": there, **track} for here, there in links],
        "services": services,
    }


def _name(kind: str, terminus: str, t: Words) -> str:
    word = t("stopping") if kind == "stopping" else t("fast")
    return t("{kind} to {station}", kind=word.capitalize(), station=terminus) if terminus else word
