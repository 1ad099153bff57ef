"""Reading and changing a scenario's plain values by key. The values may hold mistakes."""

import json
import re
from collections.abc import Container, Mapping
from itertools import count
from typing import Any

from pareto_rail.scenario.overrides import label
from pareto_rail.scenario.yaml_text import Key

Data = dict[str, Any]
Changes = dict[Key, Any]
"""New values by their keys. None removes a value, and a new key in a list adds an item."""


def get(data: Any, key: Key) -> Any:
    """The value at a key, or None. The items of a list go by their ids, or by position."""
    for step in key:
        if isinstance(data, list):
            place = _position(data, step)
            data = None if place is None else data[place]
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def changed(data: Data, changes: Mapping[Key, Any]) -> Data:
    """A copy that shares all that stays the same, so that a long history costs little."""
    for key, value in changes.items():
        data = _with(data, key, unshared(value))
    return data


def unshared(value: Any) -> Any:
    """A copy in which no part stands in two places, which YAML would write as an alias."""
    return json.loads(json.dumps(value))


def rows(data: Data, table: str) -> dict[str, Any]:
    """The items of a list, by the names that they have in a key."""
    return {label(item) or str(place): item for place, item in enumerate(data.get(table) or ())}


def dotted(key: Key) -> str:
    """The key as a mistake or an option names it."""
    return ".".join(map(str, key))


def new_id(name: str, taken: Container[str]) -> str:
    """An id like the name, without the spaces and dots that have a meaning in keys and lists."""
    stem = re.sub(r"\W+", "-", name.lower())[:60].strip("-") or "x"
    return next(id for n in count(1) if (id := stem if n == 1 else f"{stem}-{n}") not in taken)


def _position(items: list[Any], step: str | int) -> int | None:
    named = (place for place, item in enumerate(items) if (label(item) or str(place)) == str(step))
    return next(named, None)


def _with(holder: Any, key: Key, value: Any) -> Any:
    if not key:
        return value
    step, inner = key[0], _with(get(holder, key[:1]), key[1:], value)
    if isinstance(holder, list):
        place = _position(holder, step)
        place = len(holder) if place is None else place
        return [*holder[:place], *([] if inner is None else [inner]), *holder[place + 1 :]]
    entries = (holder if isinstance(holder, dict) else {}) | {step: inner}
    return {name: own for name, own in entries.items() if own is not None} or None
