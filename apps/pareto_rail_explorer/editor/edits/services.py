"""Changes to the services and their stops."""

from collections import Counter, defaultdict
from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.exchange.layout import shortest_way
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, new_id, rows
from pareto_rail_explorer.editor.edits.names import display_name, in_all_languages, station_names, taken_ids
from pareto_rail_explorer.editor.edits.objectives import counting_too, no_longer_counting
from pareto_rail_explorer.editor.edits.options import changing_too, no_longer_changing

HALTS = ("stops", "may_wait")


def with_route(id: str, service: Data, route: list[str]) -> Changes:
    """It keeps its halts at the stations that it still passes."""
    changes: Changes = {("services", id, "route"): route}
    for kind in HALTS:
        for station in (service.get(kind) or {}).keys() - route[1:-1]:
            changes["services", id, kind, station] = None
    return changes


def set_end(t: Words, data: Data, id: str, end: int, station: str) -> Changes:
    """A new origin (`end` is 0) or terminus (-1). A train that is extended still stops where it ended."""
    service = get(data, ("services", id))
    old = service["route"]
    route = _route(t, data, *((station, old[-1]) if end == 0 else (old[0], station)))
    changes = with_route(id, service, route)
    if old[end] in route[1:-1]:
        changes["services", id, "stops", old[end]] = _usual_dwell(service)
    return changes


def set_stop(data: Data, id: str, station: str, stops: bool) -> Changes:
    dwell = _usual_dwell(get(data, ("services", id))) if stops else None
    return {("services", id, "stops", station): dwell, ("services", id, "may_wait", station): None}


def set_dwell(data: Data, id: str, station: str, dwell: Any) -> Changes:
    """Where the train does not stop, it is a wait that the train may make or skip."""
    kind = "may_wait" if get(data, ("services", id, "stops", station)) is None else "stops"
    return {("services", id, kind, station): dwell}


def partner(data: Data, id: str) -> str | None:
    """The service that runs as often, whichever of the two says so."""
    return get(data, ("services", id, "pair")) or next((str(key[1]) for key in _unpaired(data, id)), None)


def set_partner(data: Data, id: str, other: str | None) -> Changes:
    paired: Changes = {("services", id, "pair"): other}
    return paired | _unpaired(data, id)


def add_service(t: Words, data: Data, name: str, origin: str, terminus: str) -> Changes:
    """It stops everywhere, runs like the first service, and counts as an objective of its own."""
    id, route = new_id(name, taken_ids(data)), _route(t, data, origin, terminus)
    first: Data = next(iter(data["services"]), {})
    service: Data = {"id": id, **{key: first[key] for key in ("class", "frequencies") if key in first}}
    service |= {"route": route, "stops": dict.fromkeys(route[1:-1], _usual_dwell(first))}
    changes: Changes = {("services", id): service, ("labels", id): name}
    if isinstance(data["objectives"], list):
        changes["objectives", id] = {"name": id, "services": [id]}
    elif (tag := data["objectives"]["by"]) not in ("class", "service", "period"):
        service["tags"] = {tag: id}
    return changes


def copy_service(data: Data, id: str, back: bool) -> Changes:
    """A twin, or with `back` the same train the other way. A return runs as often, if it is free to."""
    original = get(data, ("services", id))
    twin = new_id(f"{id}-{'return' if back else 'copy'}", taken_ids(data))
    service = {key: value for key, value in original.items() if key != "pair"} | {"id": twin}
    if back:
        service["route"] = original["route"][::-1]
        if isinstance(service.get("line"), dict):
            del service["line"]
        if not partner(data, id):
            service["pair"] = id

    def called(t: Words) -> str:
        name = display_name(t, data, id)
        return t("{name}, return", name=name) if back else t("{name}, copy", name=name)

    names = in_all_languages(called)
    added: Changes = {("services", twin): service, ("labels", twin): names}
    return added | counting_too(data, id, twin) | changing_too(data, id, twin)


def remove_service(t: Words, data: Data, id: str) -> Changes:
    if len(data["services"]) == 1:
        raise InputError(t("One service must stay. Add another first."))
    removed: Changes = {("services", id): None}
    return removed | _unpaired(data, id) | no_longer_counting(data, id) | no_longer_changing(data, id)


def _unpaired(data: Data, id: str) -> Changes:
    """For the services that name this one as their pair."""
    services = rows(data, "services").items()
    return {("services", row, "pair"): None for row, own in services if str(own.get("pair")) == id}


def _route(t: Words, data: Data, origin: str, terminus: str) -> list[str]:
    graph: dict[str, dict[str, float]] = defaultdict(dict)
    for section in data["sections"]:
        graph[str(section["from"])][str(section["to"])] = 1
    if origin == terminus or not (way := shortest_way(graph, origin, terminus)):
        ends = [station_names(t, data).get(end, end) for end in (origin, terminus)]
        raise InputError(t("No line leads from {origin} to {terminus}.", origin=ends[0], terminus=ends[1]))
    return list(way)


def _usual_dwell(service: Data) -> Any:
    dwells = list((service.get("stops") or {}).values())
    often = Counter(map(str, dwells))
    return max(dwells, key=lambda dwell: often[str(dwell)], default=1)
