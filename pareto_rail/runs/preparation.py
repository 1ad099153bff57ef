"""Readying a folder for a sweep without ever losing what it holds."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.runs import journal
from pareto_rail.runs.folder import LOCK, contents
from pareto_rail.runs.run import read_info
from pareto_rail.runs.settings import Settings

_OUTPUTS = (
    "front.csv",
    "timetables.csv",
    "flows.csv",
    "utilisation.csv",
    "promise.csv",
    "report.html",
    "consignments.csv",
    "left_behind.csv",
    journal.NAME,
)
_REMARKS = ("name", "description", "assumptions", "sweep")
"""Keys that do not change what is solved."""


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
        info = read_info(folder)
        _refuse_changes(folder, scenario, settings, info)
        return info
    # A run that ended without a point holds nothing worth a question.
    if is_run and not (settings.overwrite or _is_empty(folder)):
        cure = "Give --resume to go on with it, --overwrite to replace it, or another folder."
        raise InputError(Mistake("It already holds a run.", cure, str(folder)))
    if not is_run and contents(folder) and not (settings.resume and _holds_only(folder, scenario)):
        raise _foreign(folder)
    if settings.around is not None:
        raise InputError(
            Mistake("It holds no run to add points to.", "Sweep without --around first.", str(folder))
        )
    for name in (*_OUTPUTS, "run.json"):
        (folder / name).unlink(missing_ok=True)
    scenario._document.save(folder)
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


def _refuse_changes(folder: Path, scenario: Scenario, settings: Settings, info: dict[str, Any]) -> None:
    old, new = (
        {key: value for key, value in each._document.data.items() if key not in _REMARKS}
        for each in (load_scenario(folder / "scenario.yaml"), scenario)
    )
    changes = list(_differences(old, new, ""))
    if list(old.get("periods") or ()) != list(new.get("periods") or ()) and not changes:
        changes.append("the periods are in another order")
    if settings.single != (info.get("command") == "solve"):
        changes.append(f"the run was made by `{info.get('command')}`")
    if changes:
        listed = "; ".join(changes[:8]) + (f"; and {len(changes) - 8} more" if changes[8:] else "")
        cure = "Undo that, or sweep into a new folder."
        raise InputError(
            Mistake(f"It cannot be resumed, as the scenario has changed: {listed}.", cure, str(folder))
        )


def _differences(old: Any, new: Any, key: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in {**old, **new}:
            yield from _differences(old.get(name), new.get(name), f"{key}.{name}".lstrip("."))
    elif (
        isinstance(old, list) and isinstance(new, list) and all(isinstance(item, dict) for item in old + new)
    ):
        if len(old) != len(new):
            yield f"{key} had {len(old)} entries and has {len(new)}"
        else:
            for place, (was, now) in enumerate(zip(old, new, strict=True)):
                yield from _differences(was, now, f"{key}.{was.get('id', place)}")
    elif old != new:
        yield f"{key} was {_shown(old)} and is {_shown(new)}"


def _shown(value: object) -> str:
    return "not set" if value is None else str(value)[:60]
