"""Changes to the objectives. A scenario that groups them by a tag lists them from its first change on."""

from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.scenario.railway.objectives import RESERVED
from pareto_rail.scenario.railway.services import look_up
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.keys import Changes, Data, changed, new_id, rows
from pareto_rail_explorer.editor.edits.names import taken_ids

_KEY = ("objectives",)


def listed(data: Data) -> dict[str, Data]:
    """Each objective by its name, as an item of a list that names its services."""
    given, services = data["objectives"], rows(data, "services")
    if isinstance(given, dict):
        tag, periods = given["by"], data.get("periods") or given.get("periods")
        measure = {"measure": given["measure"]} if given.get("measure") else {}
        if tag == "period" and periods:
            given = [{"name": name, "period": span, **measure} for name, span in periods.items()]
        else:
            tags = sorted({_tag(service, tag) for service in services.values()} - {""})
            given = [{"name": value, "where": {tag: value}, **measure} for value in tags]
    found = {}
    for item in given:
        where = (item.get("where") or {}).items()
        members = [
            id
            for id in _names(item.get("services", list(services)))
            if id in services and all(_tag(services[id], tag) in _names(own) for tag, own in where)
        ]
        found[str(item["name"])] = {k: v for k, v in item.items() if k != "where"} | {"services": members}
    return found


def set_value(data: Data, name: str, key: str, value: Any) -> Changes:
    objectives = listed(data)
    objectives[name] = changed(objectives[name], {(key,): value})
    return {_KEY: list(objectives.values())}


def set_counted(data: Data, name: str, service: str, counted: bool) -> Changes:
    others = [id for id in listed(data)[name]["services"] if id != service]
    return set_value(data, name, "services", [*others, service] if counted else others)


def add_objective(data: Data, name: str) -> Changes:
    """It starts by counting every service."""
    objectives = listed(data)
    id = new_id(name, {*taken_ids(data), *objectives, *RESERVED})
    new = {"name": id, "services": list(rows(data, "services"))}
    return {_KEY: [*objectives.values(), new], ("labels", id): name}


def remove_objective(t: Words, data: Data, name: str) -> Changes:
    if not (others := [item for own, item in listed(data).items() if own != name]):
        raise InputError(t("One objective must stay. Add another first."))
    return {_KEY: others}


def counting_too(data: Data, service: str, twin: str) -> Changes:
    """The objectives that name a service name its twin too. Tags need no such care."""
    return {
        (*_KEY, name, "services"): [*members, twin]
        for name, members in _named_services(data).items()
        if service in members
    }


def no_longer_counting(data: Data, service: str) -> Changes:
    """An objective that counted nothing else goes too."""
    changes: Changes = {}
    for name, members in _named_services(data).items():
        if members == [service]:
            changes[*_KEY, name] = None
        elif service in members:
            changes[*_KEY, name, "services"] = [id for id in members if id != service]
    return changes


def _named_services(data: Data) -> dict[str, list[str]]:
    items = rows(data, "objectives") if isinstance(data["objectives"], list) else {}
    return {name: _names(item["services"]) for name, item in items.items() if item.get("services")}


def _tag(service: Data, tag: str) -> str:
    built_in = {"class": service.get("class"), "service": service["id"]}
    value = look_up(built_in | (service.get("tags") or {}), str(tag))
    return "" if value is None else str(value)


def _names(value: Any) -> list[str]:
    return [str(name) for name in (value if isinstance(value, list) else [value])]
