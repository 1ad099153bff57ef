"""Readying a folder for a sweep without ever losing what it holds."""

from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.runs.run import read_info
from pareto_rail.runs.settings import Settings
from pareto_rail.runs.storage import journal, solved
from pareto_rail.runs.storage.folder import LOCK, contents, remove_files

_OUTPUTS = (
    "front.csv",
    "timetables.csv",
    "flows.csv",
    "utilisation.csv",
    "line_sections.csv",
    "promise.csv",
    "report.html",
    "errors.log",
    "consignments.csv",
    "left_behind.csv",
    journal.NAME,
    solved.NAME,
)


def refuse_foreign(folder: Path) -> None:
    """Asked before the folder is claimed, so that not even a lock is left in one that is not ours."""
    if (
        folder.is_dir()
        and contents(folder)
        and not any((folder / name).exists() for name in (LOCK, "run.json"))
    ):
        raise _foreign(folder)


def _foreign(folder: Path) -> InputError:
    return InputError(
        Mistake("It holds files that are not a run's.", "Name a new or empty folder.", str(folder))
    )


def prepare(folder: Path, scenario: Scenario, settings: Settings) -> dict[str, Any]:
    """Return the `run.json` of the run to resume, or nothing if the sweep starts afresh."""
    is_run = (folder / "run.json").is_file()
    if is_run and settings.resume:
        info, record = read_info(folder), solved.stored(folder)
        _refuse_changes(folder, record, scenario, settings, info)
        if record is None:
            # Nothing tells for which question the journal's bounds were proved, or that they are safe.
            journal.rewrite(folder, journal.checked_plans(folder, scenario, settings.single))
            solved.store(folder, scenario._document.files())
        return info
    # A run that ended without a point holds nothing worth a question.
    if is_run and not (settings.overwrite or _is_empty(folder)):
        hint = "Give --resume to go on with it, --overwrite to replace it, or another folder."
        raise InputError(Mistake("It already holds a run.", hint, str(folder)))
    if not is_run and contents(folder) and not (settings.resume and _holds_only(folder, scenario)):
        raise _foreign(folder)
    if settings.around is not None:
        raise InputError(
            Mistake("It holds no run to add points to.", "Sweep without --around first.", str(folder))
        )
    remove_files(folder, (*_OUTPUTS, "run.json"))
    solved.store(folder, scenario._document.save(folder))
    return {}


def _is_empty(folder: Path) -> bool:
    try:
        return read_info(folder)["state"] == "infeasible"
    except InputError:
        return False


def _holds_only(folder: Path, scenario: Scenario) -> bool:
    """A sweep that was killed in its first instant leaves just its copy of the scenario."""
    try:
        same = load_scenario(folder)._document.data == scenario._document.data
    except InputError:
        return False
    return same and scenario._document.path.resolve().parent != folder.resolve()


def _refuse_changes(
    folder: Path, record: Scenario | None, scenario: Scenario, settings: Settings, info: dict[str, Any]
) -> None:
    copy = load_scenario(folder / "scenario.yaml")
    changes = solved.changes(record or copy, scenario)
    single = info.get("command") == "solve"
    if settings.single != single:
        changes.append(f"the run was made by `{info.get('command')}`")
    elif not (changes or single) and [each["name"] for each in info["objectives"]] != scenario.objectives:
        changes.append("its objectives are not those of the run")
    if changes:
        problem = f"It cannot be resumed, as the scenario has changed: {solved.listed(changes)}."
        raise InputError(Mistake(problem, "Undo that, or sweep into a new folder.", str(folder)))
    if record and (edits := solved.changes(record, copy)):
        problem = f"It cannot be resumed, as its own scenario.yaml has been edited: {solved.listed(edits)}."
        raise InputError(Mistake(problem, f"Undo that, or unpack {solved.NAME} over it.", str(folder)))
