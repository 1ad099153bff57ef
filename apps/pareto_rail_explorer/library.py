"""The runs and scenarios that one explorer serves. A browser names them by key, never by path."""

import re
import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path
from threading import Lock

from pareto_rail.errors import InputError
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.runs.margins import Margin, margins
from pareto_rail.runs.run import Run, open_run
from pareto_rail.runs.storage.folder import copy_run, is_running
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.files import remove_folder
from pareto_rail_explorer.editor.drafts import ScenarioDraft
from pareto_rail_explorer.editor.timetables import Timetable
from pareto_rail_explorer.recent import Recent
from pareto_rail_explorer.sweeps import MAX_KEPT, Sweeps


class Library:
    """Opens runs, keeps uploads and starts sweeps, for all visitors together."""

    def __init__(self, folders: Sequence[Path], scratch: Path) -> None:
        self.given: dict[str, Path] = {}
        """The runs named on the command line. Any other is known only to those who have its link."""
        for folder in dict.fromkeys(folder.resolve() for folder in folders):
            key = folder.name
            while key in self.given:
                key += "+"
            self.given[key] = folder
        self.sweeps = Sweeps()
        self.drafts: Recent[ScenarioDraft] = Recent(
            "These edits are no longer kept. Open the scenario again."
        )
        self.timetables: Recent[Timetable] = Recent(
            "This upload is no longer kept. Upload it again.", lambda gone: remove_folder(gone.home)
        )
        self._scratch = scratch
        self._uploads: Recent[Path] = Recent("This upload is no longer kept. Upload it again.", remove_folder)
        self._asking = Lock()
        self._solving = Lock()
        self._margins: dict[tuple[str, str, int], list[Margin]] = {}
        self._opened: dict[str, tuple[str, Run]] = {}

    def folder(self, key: str) -> Path:
        if sweep := self.sweeps.get(key):
            return sweep.folder
        if key not in self.given:
            raise InputError(
                f"This explorer has no run '{key}'. Runs made in the browser last until it stops."
            )
        return self.given[key]

    def knows(self, key: str) -> bool:
        return key in self.given or self.sweeps.get(key) is not None

    def running(self, key: str) -> bool:
        if sweep := self.sweeps.get(key):
            return sweep.running
        # Asking takes the folder's lock for an instant, and another thread would take that for a sweep.
        with self._asking:
            return key in self.given and is_running(self.given[key])

    def stamp(self, key: str) -> str:
        """Changes whenever there is something new to show of the run."""
        files = [self.folder(key) / name for name in ("run.json", "front.csv")]
        return str([self.running(key), *(file.stat().st_mtime_ns for file in files if file.exists())])

    def run(self, key: str) -> Run:
        """The run as last saved. It is read again only when its files have changed."""
        stamp = self.stamp(key)
        known, run = self._opened.get(key, ("", None))
        if run is None or known != stamp:
            try:
                run = open_run(self.folder(key))
            except InputError:
                # Windows refuses to open a file for the instant in which a sweep replaces it.
                if run is None or not self.running(key):
                    raise
                return run
            self._opened = {k: kept for k, kept in self._opened.items() if self.knows(k)} | {
                key: (stamp, run)
            }
        return run

    def scenario_file(self, key: str) -> Path:
        """The file of an example, an upload or a run."""
        if example := examples().get(key):
            return example
        if key in self._uploads:
            return self._uploads[key] / "scenario.yaml"
        if self.knows(key):
            return self.folder(key) / "scenario.yaml"
        raise InputError(f"This explorer has no scenario '{key}'. Upload it again.")

    def new_home(self) -> Path:
        """An empty folder with a name that cannot be guessed."""
        home = self._scratch / secrets.token_hex(8)
        home.mkdir()
        return home

    def keep(self, scenario: Scenario) -> str:
        """Store an uploaded scenario, and return its key."""
        home = self.new_home()
        scenario._document.save(home)
        return self._uploads.add(home)

    def sweep(self, key: str, changes: Mapping[str, object], seconds: float) -> str:
        """Start on a changed scenario. Its mistakes are raised here, before any process starts."""
        return self.start(load_scenario(self.scenario_file(key), changes)._document, seconds)

    def start(self, document: Document, seconds: float) -> str:
        """Sweep a document that is free of mistakes, and return the run's key."""
        home = self.new_home()
        document.save(home)
        return self.sweeps.start(home, home / "scenario.yaml", seconds)

    def refine(self, key: str, point: int, seconds: float) -> str:
        """Look for more points near one, in a copy: the user's folder is never written to."""
        home = self.new_home()
        copy_run(self.folder(key), home / "run")
        flags = ["--resume", "--around", str(point)]
        return self.sweeps.start(home, home / "run" / "scenario.yaml", seconds, flags)

    def schedule(self, key: str, point: int, seconds: float) -> str:
        """Timetable a flow run's point. A scenario without times is refused before any process starts."""
        load_scenario(self.scenario_file(key), {"model": "timetable"})
        return self.sweeps.start(
            self.new_home(), self.folder(key), seconds, ["--point", str(point)], "schedule"
        )

    def known_margins(self, key: str, point: int) -> list[Margin] | None:
        return self._margins.get((key, self.stamp(key), point))

    def find_margins(self, key: str, point: int, seconds: float) -> None:
        """The request waits for it. Its solver is in another process, and only one runs at a time."""
        if not self._solving.acquire(blocking=False):
            raise InputError("Another such question is being answered. Try again in a moment.")
        try:
            entry = key, self.stamp(key), point
            found = margins(self.run(key), point, seconds, workers=1)
            self._margins = dict(list(self._margins.items())[-MAX_KEPT:]) | {entry: found}
        finally:
            self._solving.release()

    def without_paths(self, message: object) -> str:
        """An error as a browser may see it: with the files' names, and not where the server keeps them."""
        text = re.sub(rf"{re.escape(str(self._scratch))}[/\\]\w+[/\\]?", "", str(message))
        for folder in {*self.given.values(), *(file.parent for file in examples().values())}:
            text = text.replace(str(folder), folder.name)
        return text
