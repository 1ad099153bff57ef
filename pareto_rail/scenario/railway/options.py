"""A scenario's options and buffer levels, and the ordinary scenario that each choice of them makes."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from pareto_rail.errors import Mistake
from pareto_rail.railway.network import Railway
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.overrides import override
from pareto_rail.scenario.railway.schema import OptionEntry, RailwayScenario
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator

_FIXED = ("model", "options", "budget", "sweep", "cycle", "step", "lateness_charge")
"""Keys that say what is asked, and so are the same whatever is built."""


@dataclass(frozen=True)
class Option:
    """A change that could be made, at a cost."""

    id: str
    cost: float
    changes: Mapping[str, Any]
    needs: frozenset[str]
    """All that must be built with it: itself, what it needs, and what those need."""
    excludes: frozenset[str]
    """Whichever of the two says so."""


def buffer_levels(given: RailwayScenario, rounding: Rounding) -> list[int]:
    """In seconds, rising. There is just one unless `buffer` is a list."""
    levels = given.buffer if isinstance(given.buffer, list) else [given.buffer]
    return sorted({rounding.up(level, ("buffer",)) for level in levels})


def read_options(entries: Sequence[OptionEntry]) -> tuple[Option, ...]:
    """Names that are no option's are left out."""
    by_id = {entry.id: entry for entry in entries}

    def needed(entry: OptionEntry) -> frozenset[str]:
        found = [entry.id]
        for name in found:
            found += sorted((by_id.keys() & by_id[name].needs) - set(found))
        return frozenset(found)

    def excluded(entry: OptionEntry) -> frozenset[str]:
        return frozenset(e.id for e in entries if e.id in entry.excludes or entry.id in e.excludes)

    return tuple(Option(e.id, e.cost, e.changes, needed(e), excluded(e)) for e in entries)


def check_options(given: RailwayScenario, railway: Railway, validator: Validator) -> None:
    """Note the mistakes that show without building anything."""
    has_levels = isinstance(given.buffer, list) and given.model == "timetable"
    columns = {"cost": given.options, "options": given.options, "buffer": has_levels}
    for category in railway.categories:
        if columns.get(category.name):
            problem = f"'{category.name}' is already a column of front.csv."
            validator.add(("objectives",), problem, "Give the objective another name.")
    if given.budget is not None and not given.options and validator.sound(("options",)):
        validator.warn(("budget",), "There are no options to spend it on.", "Add `options`, or remove this.")
    ids = [entry.id for entry in given.options]
    for i, entry in enumerate(given.options):
        key = ("options", i)
        if entry.id and entry.id in ids[:i]:
            validator.add((*key, "id"), f"The option '{entry.id}' is listed twice.", "Give each its own id.")
        elif entry.id and len(entry.id.split()) > 1:
            hint = f"Write {'-'.join(entry.id.split())}, and give the words in `labels`."
            validator.add((*key, "id"), "The id of an option cannot hold a space.", hint)
        for kind, names in (("needs", entry.needs), ("excludes", entry.excludes)):
            for name in names:
                if name not in ids and all(ids):
                    validator.unknown((*key, kind), "option", name, ids)
        for path in entry.changes or ():
            if (top := path.partition(".")[0]) in _FIXED or (top == "buffer" and has_levels):
                hint = "To compare its values, sweep with --vary."
                validator.add((*key, "set", path), f"An option cannot change `{top}` here.", hint)
    if validator.sound(("options",)):
        _check_buildable(read_options(given.options), given.budget, validator)


def _check_buildable(options: Sequence[Option], budget: float | None, validator: Validator) -> None:
    for i, option in enumerate(options):
        built = [other for other in options if other.id in option.needs]
        if clashing := [other.id for other in built if other.excludes & option.needs]:
            problem = f"It can never be built, as `needs` and `excludes` clash over {', '.join(clashing)}."
            validator.add(("options", i), problem, "Remove one of the two.")
        elif budget is not None and (cost := round(sum(other.cost for other in built), 3)) > budget:
            problem = f"With all that it needs, it costs {cost:.15g}, and the budget is {budget:.15g}."
            validator.warn(("options", i, "cost"), problem, "It will never be built.")


def overrides_for(built: Iterable[Option], buffer: float | None) -> dict[str, Any]:
    """The changes that build these options, in this order, and set this buffer unless it is None."""
    changes: dict[str, Any] = {"options": None, "budget": None} | (
        {} if buffer is None else {"buffer": buffer}
    )
    for option in built:
        for path, value in option.changes.items():
            changes.pop(path, None)  # so that it takes its turn after all before it
            changes[path] = value
    return changes


def changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with these changes. Unlike `--set` it reads no file, as the scenario may be an upload."""
    touched = {path.partition(".")[0] for path in changes}
    data = {key: deepcopy(value) if key in touched else value for key, value in document.data.items()}
    for path, value in changes.items():
        override(data, path, deepcopy(value))
    tables = {key: table for key, table in document._tables.items() if key not in touched}
    return replace(document, data=data, warnings=[], _tables=tables)


def located(mistake: Mistake, document: Document, built: Sequence[Option], buffer: float | None) -> Mistake:
    """A mistake in the scenario with these options built, at the place in the file that brings it about."""
    sentences = [f"{mistake.key}: {mistake.problem}" if mistake.key else mistake.problem]
    if built[1:]:
        sentences.append(f"That is so with these options together: {', '.join(each.id for each in built)}.")
    if buffer is not None:
        sentences.append(f"That is so at a buffer of {buffer:g}.")
    for option in reversed(built):
        for path in option.changes:
            if f"{mistake.key}.".startswith(f"{path}.") or path.startswith(f"{mistake.key}."):
                sentences[0] = mistake.problem if mistake.key == path else sentences[0]
                return document.mistake(
                    ("options", option.id, "set", path), " ".join(sentences), mistake.hint
                )
    key = ("options", built[-1].id, "set") if built else ("buffer",)
    return document.mistake(key, " ".join(sentences), mistake.hint)
