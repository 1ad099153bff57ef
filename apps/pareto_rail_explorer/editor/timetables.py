"""An uploaded timetable, which stays on the server so that other parts of it can be imported."""

import re
import zipfile
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pareto_rail.errors import InputError
from pareto_rail.scenario.document import Document, read_document
from pareto_rail.scenario.files import temporary_folder
from pareto_rail.wording.words import Words

if TYPE_CHECKING:
    from pareto_rail.exchange.source import Source

Form = Mapping[str, str]


@dataclass
class Timetable:
    """The file or the folder of a feed, what a first reading found in it, and what was last asked of it."""

    home: Path
    path: Path
    name: str = ""
    stations: dict[str, str] = field(default_factory=dict)
    trains: Counter[str] = field(default_factory=Counter)
    """By their service."""
    form: Form = field(default_factory=dict)
    """By the flags of `import` that its fields stand for."""
    problem: str = ""
    """Why it could not be read yet, if the form can settle that."""

    @property
    def kind(self) -> str:
        suffix = self.path.suffix.lower()
        if self.path.is_dir() or suffix == ".zip" or (not suffix and zipfile.is_zipfile(self.path)):
            return "gtfs"
        return "qetrc" if suffix in (".json", ".pyetgr") else "table"

    def ask(self, form: Form) -> None:
        self.form = {name: text.strip() for name, text in form.items() if text.strip()}

    def look(self, t: Words) -> None:
        """Read it, to offer its stations."""
        source = self._read(t)
        self.name, self.trains = source.name, Counter(trip.service for trip in source.trips)
        self.stations = {id: own.name for id, own in sorted(source.stations.items(), key=lambda s: s[1].name)}
        self.problem = ""

    def imported(self, t: Words) -> tuple[Document, list[str]]:
        """The scenario of the part that the form asks for, and what the import has to say."""
        from pareto_rail.exchange.importing import write_import
        from pareto_rail.exchange.narrowing import Choices
        from pareto_rail.exchange.source import in_bulk
        from pareto_rail.scenario.hours import read_hours

        form = self.form
        hours = read_hours(form["hours"]) if "hours" in form else None
        choices = Choices(form.get("from"), form.get("to"), hours, "single-track" in form)
        with in_bulk(), temporary_folder() as out:
            notes = write_import(self._read(t), out, choices).notes
            return read_document(out, confined=True), notes

    def _read(self, t: Words) -> "Source":
        from pareto_rail.exchange.gtfs.reading import read_gtfs
        from pareto_rail.exchange.qetrc.reading import read_qetrc
        from pareto_rail.exchange.table.reading import TableHints, read_timetable

        def text(name: str) -> str:
            return self.form.get(name, "")

        def several(name: str) -> list[str]:
            return list(filter(None, re.split(r"\s*[,，、]\s*", text(name))))

        if self.kind == "gtfs":
            return read_gtfs(self.path, read_day(t, text("date")), several("route"))
        if self.kind == "qetrc":
            return read_qetrc(self.path)
        twelve = {"12": True, "24": False}.get(text("clock"))
        hints = TableHints(
            text("encoding"), several("day"), text("layout"), several("column"), twelve, text("dash")
        )
        return read_timetable(self.path, hints)


def read_day(t: Words, text: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(t("“{text}” is not a date. Write it like 2025-03-31.", text=text)) from None
