"""YAML 1.2 text: read into plain values with the line of each, and edited without losing its comments."""

import io
import re
import warnings
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from pareto_rail.errors import InputError, Mistake

Key = tuple[str | int, ...]
"""The way to a value: keys of maps and positions in lists."""

MAX_VALUES = 300_000
MAX_DEPTH = 20


@dataclass
class Parsed:
    """The plain value of a YAML text, with the line of each key and the mistakes found."""

    file: str
    value: Any = None
    lines: dict[Key, int] = field(default_factory=dict)
    mistakes: list[Mistake] = field(default_factory=list)
    """Repeated keys: they do not stop the reading, so they are reported along with everything else."""


def parse(text: str, file: str) -> Parsed:
    try:
        if re.search(r"[\[{]{100}", text):  # the parser would take seconds to say the same
            raise RecursionError
        with warnings.catch_warnings(action="ignore"):
            root = YAML(typ="safe", pure=True).compose(text)
    except YAMLError as error:
        raise InputError(_syntax_mistake(error, text, file)) from None
    except (RecursionError, AssertionError, ValueError):
        problem = "It is not YAML 1.2, or is nested too deeply."
        raise InputError(Mistake(problem, "Compare it with what `pareto-rail init` writes.", file)) from None
    parsed = Parsed(file)
    if root is not None:
        parsed.value = _value(root, (), root.start_mark.line + 1, parsed)
    return parsed


def _syntax_mistake(error: YAMLError, text: str, file: str) -> Mistake:
    mark = getattr(error, "problem_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    problem = getattr(error, "problem", None) or str(error).splitlines()[0]
    hint = "Check the indentation, brackets and quotes; quote text that holds ': ' or starts with a symbol."
    if "'\\t'" in problem:
        hint = "Indent with spaces, not tabs."
    elif (opened := getattr(error, "context_mark", None)) and re.search("flow|quoted", str(error)):
        hint = f"Check the commas, and close the bracket or quote opened on line {opened.line + 1}."
    return Mistake(f"This is not valid YAML: {problem}.", hint, file, line)


def _value(node: Node, key: Key, line: int, parsed: Parsed) -> Any:
    parsed.lines[key] = line
    if len(parsed.lines) > MAX_VALUES or len(key) > MAX_DEPTH:
        problem = f"With its aliases written out it passes {MAX_VALUES:,} values or {MAX_DEPTH} levels."
        raise InputError(Mistake(problem, "Use fewer aliases, and tables for long lists.", parsed.file, line))
    if isinstance(node, ScalarNode):
        return _scalar(node)
    if isinstance(node, MappingNode):
        entries = _entries(node, key, parsed, {})
        return {name: _value(item, (*key, name), at, parsed) for name, (at, item) in entries.items()}
    return [_value(item, (*key, i), item.start_mark.line + 1, parsed) for i, item in enumerate(node.value)]


def _entries(node: Node, key: Key, parsed: Parsed, merged: dict[int, Node]) -> dict[str, tuple[int, Node]]:
    """A map's entries with their lines, and those it inherits through `<<`."""
    merged[id(node)] = node
    own: dict[str, tuple[int, Node]] = {}
    inherited: dict[str, tuple[int, Node]] = {}
    for name, item in node.value:
        line = name.start_mark.line + 1
        if not isinstance(name, ScalarNode):
            raise InputError(Mistake("A key must be plain text.", "Remove its brackets.", parsed.file, line))
        if str(name.tag).endswith(":merge"):
            for parent in item.value if item.id == "sequence" else [item]:
                if not isinstance(parent, MappingNode) or len(merged) > MAX_DEPTH:
                    hint = f"Follow it with the alias of a map, at most {MAX_DEPTH} in all."
                    raise InputError(Mistake("'<<' cannot merge this.", hint, parsed.file, line))
                if id(parent) not in merged:
                    inherited = _entries(parent, key, parsed, merged) | inherited
        elif name.value in own:
            problem = f"The key is repeated; it first stands on line {own[name.value][0]}."
            place = ".".join(map(str, (*key, name.value)))
            parsed.mistakes.append(Mistake(problem, "Keep one of them.", parsed.file, line, place))
        else:
            own[name.value] = line, item
    return inherited | own


def _scalar(node: ScalarNode) -> Any:
    """A number that would not be written back the same stays text, so that `007` and `1.10` can be ids."""
    kind, text = str(node.tag).rpartition(":")[2], node.value
    if kind == "null":
        return None
    if kind == "bool":
        return text.lower() == "true"
    if kind in ("int", "float") and len(text) < 25:
        with suppress(ValueError):
            if str(number := int(text) if kind == "int" else float(text)) == text:
                return number
    return text


def rewrite(text: str, wanted: dict[str, Any]) -> str:
    """The text changed to hold these values, with its comments and layout wherever they can be kept."""
    held = parse(text, "").value
    if held == wanted:
        return text
    with suppress(YAMLError, InputError, ValueError), warnings.catch_warnings(action="ignore"):
        edited = _dump(_edit(_writer().load(text), held, wanted))
        if parse(edited, "").value == wanted:
            return edited
    return _dump(wanted)


def _edit(tree: Any, held: Any, wanted: Any) -> Any:
    if held == wanted:
        return tree
    if getattr(getattr(tree, "anchor", None), "value", None):  # its aliases must keep the old value
        return copy(wanted)
    if isinstance(held, dict) and isinstance(wanted, dict):
        keys = {str(key): key for key in tree}
        for name in held.keys() - wanted.keys():
            tree.pop(keys.get(name), None)
        for name, value in wanted.items():
            key = keys.get(name, name)
            tree[key] = _edit(tree[key], held.get(name), value) if key in tree else value
        return tree
    if isinstance(held, list) and isinstance(wanted, list) and len(held) == len(wanted):
        for i, value in enumerate(wanted):
            tree[i] = _edit(tree[i], held[i], value)
        return tree
    return wanted


def _writer() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes = True
    yaml.width = 4096
    yaml.default_flow_style = None  # a new list or map of plain values takes one line
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _dump(tree: Any) -> str:
    out = io.StringIO()
    _writer().dump(tree, out)
    return out.getvalue()
