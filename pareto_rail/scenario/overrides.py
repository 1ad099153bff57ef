"""Changes made to a scenario on the way in: `--set key.path=value`."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.scenario.yaml_text import Key, parse

ORIGIN = "--set"
_WINDOWS_PATH = re.compile(r"""("?)((?!['\[{])[^"]*\\[^"]*\.(?:csv|tsv|txt|xls[xm]?|ods))\1""", re.IGNORECASE)
"""A table's path is taken as it is typed. YAML would see escapes in its backslashes, or a comment in ` #`."""
Overrides = Mapping[str, object] | Iterable[str]


def read_overrides(overrides: Overrides) -> list[tuple[str, Any]]:
    if isinstance(overrides, Mapping):
        return [(str(path), _plain(str(path), value)) for path, value in overrides.items()]
    pairs = []
    for text in [overrides] if isinstance(overrides, str) else overrides:
        path, equals, value = text.partition("=")
        if not equals or not path.strip():
            raise InputError(Mistake(f"'{text}' is not key=value.", "Write it like headway=4.", ORIGIN))
        if file := _WINDOWS_PATH.fullmatch(value.strip()):
            pairs.append((path.strip(), file[2]))
            continue
        parsed = parse(value, f"{ORIGIN} {path}")
        if parsed.mistakes:
            raise InputError(*parsed.mistakes)
        pairs.append((path.strip(), parsed.value))
    return pairs


def _plain(path: str, value: object) -> Any:
    def simpler(odd: Any) -> Any:
        return odd.tolist() if hasattr(odd, "tolist") else os.fspath(odd)

    try:
        return json.loads(json.dumps(value, default=simpler), parse_constant=str)
    except (TypeError, ValueError):
        hint = "Give numbers, text, lists and dicts only."
        raise InputError(Mistake(f"{value!r} cannot stand in a scenario.", hint, ORIGIN, key=path)) from None


def label(item: Any) -> str | None:
    """What a list item is called in a key path: its id, its name, FROM-TO, or FROM-TO:LINE."""
    if not isinstance(item, dict):
        return None
    if "from" in item and "to" in item:
        ends = f"{item['from']}-{item['to']}"
        return f"{ends}:{item['line']}" if item.get("line") else ends
    name = item.get("id", item.get("name"))
    return str(name) if isinstance(name, str | int | float) else None


def override(data: dict[str, Any], path: str, value: Any) -> Key:
    """Set one value, or remove it if it is None. Returns the key of the outermost thing that is new."""
    parts = path.split(".")
    holder: Any = data
    key: Key = ()
    while True:
        step, parts = _step(holder, parts, path)
        key = (*key, step)
        if not parts or (isinstance(holder, dict) and holder.get(step) is None):
            break
        holder = holder[step]
    if value is not None:
        for part in reversed(parts):
            value = {part: value}
        holder[step] = value
    elif isinstance(holder, list) or step in holder:
        del holder[step]
    return key


def _step(holder: Any, parts: list[str], path: str) -> tuple[Any, list[str]]:
    """The key or position that the path names next, and the rest of the path. An id may hold dots."""
    if not isinstance(holder, dict | list):
        problem = f"There is no '{parts[0]}' inside the single value {holder!r}."
        raise InputError(Mistake(problem, "Set that value as a whole.", ORIGIN, key=path))
    steps: dict[Any, Any] = {name: name for name in holder} if isinstance(holder, dict) else {}
    if isinstance(holder, list):
        steps = {label(item): i for i, item in enumerate(holder) if label(item)}
        # As for a service, FROM-TO alone means the first section listed.
        for i, item in enumerate(holder):
            if isinstance(item, dict) and item.get("line"):
                steps.setdefault(label({**item, "line": ""}), i)
    for length in range(len(parts), 0, -1):
        if (name := ".".join(parts[:length])) in steps:
            return steps[name], parts[length:]
    if isinstance(holder, dict):
        return parts[0], parts[1:]
    if parts[0] in map(str, range(len(holder))):
        return int(parts[0]), parts[1:]
    hint = did_you_mean(parts[0], steps) or f"It has {len(holder)} items, numbered from 0."
    raise InputError(Mistake(f"The list has no item '{parts[0]}'.", hint, ORIGIN, key=path))
