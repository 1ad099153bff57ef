"""A scenario that is being edited, with its history."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from threading import RLock

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import scenario_of
from pareto_rail.railway.fit import Fit, fit_of
from pareto_rail.scenario import values
from pareto_rail.scenario.document import MAX_BYTES, Document
from pareto_rail.scenario.entry import Header, salvage
from pareto_rail.scenario.files import MEGABYTE
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.keys import Changes, Data, changed, get, rows
from pareto_rail_explorer.editor.edits.options import could_be_built

MAX_UNDO = 200

Title = Callable[[Words], str]
"""What an edit is called, in any language."""


@dataclass(frozen=True)
class Revision:
    """The scenario after one edit. It may hold mistakes."""

    data: Data
    number: int = 0
    title: Title = lambda _: ""
    before: Changes = field(default_factory=dict)
    after: Changes = field(default_factory=dict)


@dataclass(frozen=True)
class DraftFindings:
    """What the validator says of a revision. The existing trains are checked only if there is no mistake."""

    fit: Fit | None
    mistakes: list[Mistake]
    warnings: list[Mistake]


class ScenarioDraft:
    """The revisions of one scenario, of which one is the present. Hold `lock` to change it."""

    def __init__(
        self, document: Document, run: str = "", upload: str = "", notes: Sequence[str] = ()
    ) -> None:
        self.run = run
        """The key of the run that it came from or last made, to compare the next one with."""
        self.point: int | None = None
        """The point of that run at which the user last was."""
        self.reasons: dict[str, Title] = {}
        """Why each proposed option might help."""
        self.upload = upload
        """The key of the timetable that it was imported from."""
        self.notes = notes
        """What the import left out or mended."""
        self.lock = RLock()
        self.done = [Revision(_spelt_out(document.data))]
        self.undone: list[Revision] = []
        self._document = replace(document, data=self.data)
        self._judged: tuple[Data, DraftFindings] | None = None

    @property
    def data(self) -> Data:
        return self.done[-1].data

    def edit(self, changes: Changes, title: Title) -> None:
        """Add a revision, unless nothing changes."""
        after = {key: value for key, value in changes.items() if get(self.data, key) != value}
        if not after:
            return
        data = changed(self.data, after)
        tables = self._document_of(data)._tables
        inline = json.dumps([data[key] for key in data.keys() - tables], ensure_ascii=False)
        if len(inline.encode()) > MAX_BYTES:
            raise InputError(f"The scenario would pass the limit of {MAX_BYTES // MEGABYTE} MB.")
        before = {key: get(self.data, key) for key in after}
        self.done = [*self.done[-MAX_UNDO:], Revision(data, self.done[-1].number + 1, title, before, after)]
        self.undone = []

    def undo(self) -> None:
        if len(self.done) > 1:
            self.undone.append(self.done.pop())

    def redo(self) -> None:
        if self.undone:
            self.done.append(self.undone.pop())

    def buildable(self) -> list[Revision]:
        """The edits that could become an option, newest first. Of several in one cell, only the last."""
        latest = {next(iter(edit.after)): edit for edit in self.done if edit.after}
        standing = (edit for edit in latest.values() if could_be_built(self.data, edit.after))
        return sorted(standing, key=lambda edit: -edit.number)

    def document(self) -> Document:
        """The present revision. It keeps the comments of its file, and the tables that are unchanged."""
        return self._document_of(self.data)

    def findings(self) -> DraftFindings:
        if not self._judged or self._judged[0] is not self.data:
            document = self.document()
            try:
                railway = scenario_of(document)._model.railway
                found = DraftFindings(fit_of(railway), [], document.warnings)
            except InputError as error:
                found = DraftFindings(None, error.mistakes, document.warnings)
            self._judged = document.data, found
        return self._judged[1]

    def _document_of(self, data: Data) -> Document:
        first = self._document
        tables = {key: table for key, table in first._tables.items() if data.get(key) is first.data[key]}
        header = salvage(Header, data)
        return replace(
            first, data=data, labels=header.labels, sweep=header.sweep, warnings=[], _tables=tables
        )


def _spelt_out(data: Data) -> Data:
    """With lists and maps in place of the short forms that a table's cells may have."""
    services = []
    for service in rows(data, "services").values():
        maps = {key: values.as_map(service[key]) for key in ("stops", "may_wait", "tags") if key in service}
        services.append(service | maps | {"route": list(map(values.name, values.as_list(service["route"])))})
    spelt = {"services": services}
    if data.get("assumptions") and not isinstance(data["assumptions"], list):
        spelt["assumptions"] = [data["assumptions"]]
    return data | spelt
