"""An uploaded timetable, which stays on the server so that other parts of it can be imported."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pareto_rail.exchange.gtfs.reading import read_gtfs
from pareto_rail.exchange.importing import kind_of, write_import
from pareto_rail.exchange.narrowing import Choices
from pareto_rail.exchange.netzgrafik.importing import import_netzgrafik
from pareto_rail.exchange.netzgrafik.reading import read_netzgrafik
from pareto_rail.exchange.qetrc.reading import read_qetrc
from pareto_rail.exchange.source import Source, in_bulk
from pareto_rail.exchange.table.reading import TableHints, read_timetable
from pareto_rail.scenario.document import Document, read_document
from pareto_rail.scenario.files import temporary_folder
from pareto_rail.scenario.hours import read_hours
from pareto_rail.wording.words import Words
from pareto_rail_explorer.typed import read_day, read_number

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
        return kind_of(self.path)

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
        form = self.form
        hours = read_hours(form["hours"]) if "hours" in form else None
        minutes = read_number(t, t("Cycle (min)"), form.get("cycle", ""))
        cycle = None if minutes is None else round(minutes * 60)
        choices = Choices(
            form.get("from"), form.get("to"), hours, "single-track" in form, cycle, "empty" in form
        )
        with in_bulk(), temporary_folder() as out:
            if self.kind == "netzgrafik":
                imported = import_netzgrafik(self.path, out, choices, self._several("line"))
            else:
                imported = write_import(self._read(t), out, choices)
            return read_document(out, confined=True), imported.notes

    def _read(self, t: Words) -> Source:
        form = defaultdict(str, self.form)
        match self.kind:
            case "gtfs":
                return read_gtfs(self.path, read_day(t, form["date"]), self._several("route"))
            case "netzgrafik":
                return read_netzgrafik(self.path).source
            case "qetrc":
                return read_qetrc(self.path)
        days, columns = self._several("day"), self._several("column")
        twelve = {"12": True, "24": False}.get(form["clock"])
        hints = TableHints(form["encoding"], days, form["layout"], columns, twelve, form["dash"])
        return read_timetable(self.path, hints)

    def _several(self, name: str) -> list[str]:
        return list(filter(None, re.split(r"\s*[,，、]\s*", self.form.get(name, ""))))
