"""Changes that become options: the railway goes back to what it was, and the option makes them."""

from collections.abc import Sequence
from typing import Any

from pareto_rail.scenario.yaml_text import Key
from pareto_rail_explorer.editor.edits.keys import Changes, Data, dotted, get, new_id, rows
from pareto_rail_explorer.editor.edits.names import taken_ids

LINKS = ("needs", "excludes")
_RAILWAY = ("stations", "sections", "services", "headway", "headways", "clearance", "crossing_wait")
_DESCRIPTIVE = ("name", "km")


def could_be_built(data: Data, changes: Changes) -> bool:
    """Whether these changes are to the railway or its trains, and still stand as they were made."""
    first = next(iter(changes))
    if first[0] not in _RAILWAY or first[-1] in _DESCRIPTIVE or first == ("stations",):
        return False
    if len(first) != 2:
        return all(get(data, key) == value for key, value in changes.items())
    service = get(data, first)
    runs = service is not None and service.get("max") != 0
    return first[0] == "services" and (service is None if changes[first] is None else runs)


def make_option(
    data: Data, edits: Sequence[tuple[Changes, Changes]], names: dict[str, str], cost: Any
) -> Changes:
    """`edits` are the values before and after each change, oldest first. `names` are by language."""
    today: Changes = {}
    built: Changes = {}
    for before, after in edits:
        removal = next(iter(after.values())) is None
        for key, value in after.items():
            # An option changes values, and adds or removes no row. So a service stays, and runs no train.
            if key[0] == "services" and len(key) == 2:
                if value is None:
                    today[key], built[*key, "max"], built[*key, "min"] = before[key], 0, 0
                else:
                    for limit in ("min", "max"):
                        today[*key, limit], built[*key, limit] = 0, get(data, (*key, limit))
            elif key[0] in _RAILWAY:
                today.setdefault(key, before[key])
                built[key] = value
            elif removal:
                today[key] = before[key]
    id = new_id(names["en"], taken_ids(data))
    option = {"id": id, "cost": cost, "set": dict(_setting(data, key, value) for key, value in built.items())}
    name = names if len(set(names.values())) > 1 else names["en"]
    return {("options",): [*(data.get("options") or ()), option], ("labels", id): name} | today


def set_link(data: Data, id: str, link: str, other: str, linked: bool) -> Changes:
    """`link` is `needs` or `excludes`."""
    others = [name for name in linked_to(get(data, ("options", id)), link) if name != other]
    return {("options", id, link): ([*others, other] if linked else others) or None}


def linked_to(option: Data, link: str) -> list[str]:
    names = option.get(link) or []
    return [str(name) for name in (names if isinstance(names, list) else [names])]


def remove_option(data: Data, id: str) -> Changes:
    options = rows(data, "options")
    changes: Changes = {("options", id): None, ("labels", id): None}
    for other in options.keys() - {id}:
        for link in LINKS:
            changes |= set_link(data, other, link, id, False)
    return changes | ({("options",): None, ("budget",): None} if len(options) == 1 else {})


def changing_too(data: Data, service: str, twin: str) -> Changes:
    """The options that change where a service halts, such as loops, do the same for its twin."""
    changes: Changes = {}
    for id, option in rows(data, "options").items():
        if settings := option.get("set"):
            changes["options", id, "set"] = settings | {
                path.replace(f".{service}.", f".{twin}.", 1): value
                for path, value in settings.items()
                if path.startswith((f"services.{service}.stops", f"services.{service}.may_wait"))
            }
    return changes


def no_longer_changing(data: Data, service: str) -> Changes:
    """For a service that goes. An option that changed nothing else is left to the validator."""
    changes: Changes = {}
    for id, option in rows(data, "options").items():
        settings = (option.get("set") or {}).items()
        if others := {path: value for path, value in settings if not path.startswith(f"services.{service}.")}:
            changes["options", id, "set"] = others
    return changes


def _setting(data: Data, key: Key, value: Any) -> tuple[str, Any]:
    """A path cannot add a name with a dot to a map, so such a map is set as a whole."""
    return (dotted(key[:-1]), get(data, key[:-1])) if "." in str(key[-1]) else (dotted(key), value)
