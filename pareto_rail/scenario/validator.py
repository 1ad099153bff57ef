"""Gathers a document's mistakes, so that one round of edits cures them all."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, get_args

from pydantic import ValidationError

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import E, Entry, salvage
from pareto_rail.scenario.values import shown
from pareto_rail.scenario.yaml_text import Key

MAX_SHOWN = 100
_MAX_ALIKE = 5


class Validator:
    """Collects the mistakes and warnings of one document, each with its place in the file."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._mistakes = list(document._parsed.mistakes)
        self._faulty: set[Key] = set()
        self._holding_faults: set[Key] = set()
        self._alike: Counter[tuple[Key, str]] = Counter()
        self._unshown = 0

    def read(self, schema: type[E]) -> E:
        """The document in this schema. After a mistake, what is sound in it, for further checks."""
        try:
            return schema.model_validate(self.document.data)
        except ValidationError as error:
            # Misspelt keys first: each explains a missing one.
            for found in sorted(error.errors(), key=lambda found: found["type"] != "extra_forbidden"):
                self._schema_mistake(schema, found)
        return salvage(schema, self.document.data)

    def add(self, key: Key, problem: str, hint: str = "") -> None:
        """Note a mistake, unless it only follows from one already noted."""
        if not self.sound(key):
            return
        self._mark(key)
        self._alike[key[:1], problem] += 1
        if self._alike[key[:1], problem] > _MAX_ALIKE or self.full:
            self._unshown += 1
        else:
            self._mistakes.append(self.document.mistake(key, problem, hint))

    def excuse(self, key: Key) -> None:
        """Note no mistake at this key, as one elsewhere explains it."""
        self._mark(key)

    def unknown(self, key: Key, kind: str, name: str, known: Collection[str]) -> None:
        self.add(key, f"There is no {kind} '{name}'.", "" if self.full else did_you_mean(name, known))

    def warn(self, key: Key, problem: str, hint: str = "") -> None:
        if (warning := self.document.mistake(key, problem, hint)) not in self.document.warnings:
            self.document.warnings.append(warning)

    @property
    def full(self) -> bool:
        return len(self._mistakes) >= MAX_SHOWN

    def sound(self, key: Key) -> bool:
        """Whether no mistake has been noted at the key, within it or at anything that holds it."""
        holders = (key[:length] for length in range(1, len(key)))
        return key not in self._holding_faults and self._faulty.isdisjoint(holders)

    def finish(self) -> None:
        if mistakes := sorted(self._mistakes, key=lambda mistake: (mistake.file, mistake.line or 0)):
            if self._unshown:
                more = f"{self._unshown:,} more mistakes are not shown."
                mistakes.append(Mistake(more, "", str(self.document.path)))
            raise InputError(*mistakes)

    def _mark(self, key: Key) -> None:
        self._faulty.add(key)
        self._holding_faults.update(key[:length] for length in range(1, len(key) + 1))

    def _schema_mistake(self, schema: type[Entry], error: Any) -> None:
        key = tuple(step for step in error["loc"] if step not in ("[key]", "[map]", "[list]"))
        given = shown(error["input"])
        match error["type"]:
            case "extra_forbidden":
                known = _keys_at(schema, error["loc"][:-1])
                hint = did_you_mean(key[-1], known)
                if len(key) == 3 and key[0] in self.document._tables:  # one mistake for the whole column
                    self._mark(key)
                    column = self.document.mistake(key[::2], f"There is no column '{key[-1]}' here.", hint)
                    if column not in self._mistakes:
                        self._mistakes.append(column)
                self.add(key, f"There is no key '{key[-1]}' here.", hint)
                for meant in known:
                    if hint == f"Did you mean '{meant}'?":
                        self._mark((*key[:-1], meant))
            case "missing":
                self.add(key, f"'{key[-1]}' is missing.", "Add it.")
            case "value_error":
                self.add(key, *error["ctx"]["error"].args)
            case "literal_error":
                choices = error["ctx"]["expected"].split("'")[1::2]
                self.add(key, f"{given} is not a choice here.", did_you_mean(error["input"], choices))
            case "list_type":
                table = ", or name a CSV or xlsx file" if len(key) == 1 else ""
                self.add(key, f"Expected a list, not {given}.", f"Write it like [a, b]{table}.")
            case "dict_type" | "model_type":
                self.add(key, f"Expected a map, not {given}.", "Write it like {key: value}.")
            case "too_short":
                self.add(key, "The list is too short.", f"Give at least {error['ctx']['min_length']}.")
            case "too_long":
                self.add(key, "The list is too long.", f"The limit is {error['ctx']['max_length']:,}.")
            case _:
                self.add(key, f"{error['msg']}.")


def _keys_at(schema: type[Entry], place: Key) -> list[str]:
    """The keys allowed at a place in the schema. Of a map or a list of maps, the map's type comes first."""
    choices = [schema]
    for step in place:
        if step == "[list]":
            choices = choices[1:]
        elif field := choices[0].known_keys().get(str(step)):
            choices = list(_entries_in(field.annotation))
    return list(choices[0].known_keys())


def _entries_in(annotation: Any) -> Iterator[type[Entry]]:
    if isinstance(annotation, type) and issubclass(annotation, Entry):
        yield annotation
    for argument in get_args(annotation):
        yield from _entries_in(argument)
