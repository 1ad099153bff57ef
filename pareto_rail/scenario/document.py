"""A scenario file with its tables and overrides, before any model has given it a meaning."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.scenario.entry import Header, SweepEntry, salvage
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.files import MEGABYTE, decode, read_bytes, retried
from pareto_rail.scenario.overrides import ORIGIN, Overrides, label, override, read_overrides
from pareto_rail.scenario.records import TableOrigin, read_records
from pareto_rail.scenario.tables import SUFFIXES
from pareto_rail.scenario.yaml_text import Key, Parsed, parse, rewrite

MAX_BYTES = MEGABYTE
_RUN_FILES = ("front", "timetables", "flows", "utilisation")


@dataclass
class Document:
    """Any top-level key may name a table, which then stands in `data` as a list of maps.

    A model reads `data` against its own schema, a subclass of `entry.Header`, through `validator.Validator`.
    """

    path: Path
    data: dict[str, Any]
    """Plain values, with tables read in and overrides applied. A saved copy loads to equal data."""
    _text: str
    _parsed: Parsed
    name: str = ""
    model: str = ""
    description: str = ""
    assumptions: list[str] = field(default_factory=list)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    """What people read in each language: for ids, and for the description and the assumptions."""
    sweep: SweepEntry = field(default_factory=SweepEntry)
    warnings: list[Mistake] = field(default_factory=list)
    _tables: dict[str, TableOrigin] = field(default_factory=dict)
    _overridden: list[Key] = field(default_factory=list)

    def mistake(self, key: Key, problem: str, hint: str = "") -> Mistake:
        """A mistake at a key, or at the nearest place that exists. List items go by position or by id."""
        found, names = self._follow(key)
        mistake = Mistake(problem, hint, str(self.path), key=".".join(names))
        if any(found[: len(changed)] == changed for changed in self._overridden):
            return replace(mistake, file=ORIGIN)
        if found and (table := self._tables.get(str(found[0]))):
            line = table.lines[int(found[1])] if found[1:] else table.header_line
            return replace(mistake, file=table.file, line=line)
        while found not in self._parsed.lines:
            found = found[:-1]
        return replace(mistake, line=self._parsed.lines[found])

    def save(self, folder: str | PathLike[str]) -> dict[str, bytes]:
        """Write its `files`, and return them."""
        target, files = Path(folder), self.files()
        target.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            retried(partial((target / name).write_bytes, content))
        return files

    def files(self) -> dict[str, bytes]:
        """`scenario.yaml` and its tables, to stand alone. A table that was overridden moves inline."""
        files, content = {}, dict(self.data)
        for key, table in self._tables.items():
            if all(changed[0] != key or not changed[1:] for changed in self._overridden) and table.content:
                content[key] = (f"{key}-input" if key in _RUN_FILES else key) + table.suffix
                files[content[key]] = table.content
        return files | {"scenario.yaml": rewrite(self._text, content).encode()}

    def _follow(self, key: Key) -> tuple[Key, list[str]]:
        """The part of a key that exists, and the whole key as the user would write it."""
        value: Any = self.data
        found: Key = ()
        names: list[str] = []
        for step in key:
            if isinstance(value, list) and isinstance(step, str):
                step = next((i for i, item in enumerate(value) if label(item) == step), step)
            if step not in (range(len(value)) if isinstance(value, list) else value):
                break
            child = value[step]
            names.append((isinstance(value, list) and label(child)) or str(step))
            found, value = (*found, step), child if isinstance(child, dict | list) else {}
        return found, [*names, *map(str, key[len(found) :])]

    def _read_table(self, key: str, confined: bool) -> None:
        name = self.data.get(key)
        if key in Header.model_fields or not isinstance(name, str) or not name.lower().endswith(SUFFIXES):
            return
        folder = self.path.parent
        path = folder / name.replace("\\", "/")
        if not name.isprintable() or len(name.encode()) > 250:
            raise InputError(self.mistake((key,), "This is not a usable file name.", "Rename the file."))
        # On Windows, merely resolving a network path would contact its host.
        if confined and (PureWindowsPath(name).anchor or not path.resolve().is_relative_to(folder.resolve())):
            hint = "Upload the table with it, and give just its name."
            raise InputError(self.mistake((key,), f"'{name}' lies outside the scenario's folder.", hint))
        if not confined and not path.exists() and (key,) in self._overridden:
            path = Path(name)
        if not path.is_file():
            near = did_you_mean(name, [p.name for p in folder.iterdir() if p.suffix.lower() in SUFFIXES])
            hint = near or "Put it beside the scenario."
            raise InputError(self.mistake((key,), f"There is no file '{name}'.", hint))
        self.data[key], self._tables[key] = read_records(path, key, self.warnings)
        self._overridden = [changed for changed in self._overridden if changed != (key,)]

    def _override(self, path: str, value: Any, confined: bool) -> None:
        top, dot, _ = path.partition(".")
        if dot:
            self._read_table(top, confined)
        else:
            self._tables.pop(top, None)
        self._overridden.append(override(self.data, path, value))


def read_document(
    source: str | PathLike[str],
    overrides: Overrides = (),
    models: Collection[str] = ("flow", "timetable"),
    *,
    confined: bool = False,
) -> Document:
    """Read a file, a folder that holds `scenario.yaml`, or a bundled example.

    `confined` is for uploads: no table may then lie outside the scenario's folder.
    """
    path = _locate(source)
    warnings: list[Mistake] = []
    text = decode(read_bytes(path, MAX_BYTES, "Move long lists into CSV tables."), str(path), warnings)
    parsed = parse(text, str(path))
    if not isinstance(parsed.value, dict):
        problem = "It is empty." if parsed.value is None else "It is not a scenario, which is a map of keys."
        raise InputError(Mistake(problem, "`pareto-rail init DIR` writes one to start from.", str(path)))
    document = Document(path, parsed.value, text, parsed, warnings=warnings)
    mistakes = []
    for key, value in read_overrides(overrides):
        try:
            document._override(key, value, confined)
        except InputError as error:
            mistakes += error.mistakes
    for key in document.data:
        try:
            document._read_table(key, confined)
        except InputError as error:
            mistakes += error.mistakes
    # Other mistakes in the header are left to the model's schema, to be reported with the rest.
    header = salvage(Header, document.data)
    if mistakes := mistakes + _model_mistakes(document, header.model, models):
        raise InputError(*dict.fromkeys(parsed.mistakes + mistakes))
    document.name = header.name or (path.resolve().parent.name if path.stem == "scenario" else path.stem)
    document.data.setdefault("name", document.name)
    document.model, document.sweep = header.model, header.sweep
    texts = [header.description, *header.assumptions]
    plain = [text.get("en") or text.get("zh", "") for text in texts]
    document.description, *document.assumptions = plain
    document.labels = {**dict(zip(plain, texts, strict=True)), **header.labels}
    return document


def _model_mistakes(document: Document, model: str | None, models: Collection[str]) -> list[Mistake]:
    if model in models:
        return []
    hint = f"Write {' or '.join(f'`model: {name}`' for name in models)}."
    if model:
        return [document.mistake(("model",), f"There is no model '{model}'.", did_you_mean(model, models))]
    return [document.mistake(("model",), "The scenario names no model.", hint)]


def _locate(source: str | PathLike[str]) -> Path:
    path = Path(source).expanduser()
    for file in (path, path / "scenario.yaml"):
        if file.is_file():
            return file
    if example := examples().get(str(source)):
        return example
    if path.is_dir():
        raise InputError(Mistake("The folder holds no scenario.yaml.", "Name the file itself.", str(source)))
    known = [*examples(), *map(str, path.parent.glob("*.y*ml"))]
    raise InputError(Mistake("There is no such file or example.", did_you_mean(source, known), str(source)))
