"""`solved.zip`: the scenario as it was solved. A bound holds for that question and for no other.

The folder's own `scenario.yaml` cannot tell, as users edit it. The scenario is kept whole, and not as a
digest, so that any later release can read it and compare meanings.
"""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import MODELS, Scenario, load_scenario
from pareto_rail.runs.storage.folder import replace_files
from pareto_rail.scenario.files import MEGABYTE, open_archive, retried, temporary_folder

NAME = "solved.zip"
_REMARKS = ("name", "description", "assumptions", "sweep")
"""Keys that do not change what is solved."""
_MOST_BYTES = 1000 * MEGABYTE


def store(folder: Path, files: Mapping[str, bytes]) -> None:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    replace_files(folder, {NAME: [content.getvalue()]})


def stored(folder: Path) -> Scenario | None:
    """None if the run has no readable record, as one of format 1 has not."""
    try:
        with temporary_folder() as scratch:
            open_archive(retried((folder / NAME).read_bytes), NAME, _MOST_BYTES).extractall(scratch)
            return load_scenario(scratch)
    except (OSError, InputError, zipfile.BadZipFile, zlib.error):
        return None


def edits(folder: Path, copy: Scenario) -> Mistake | None:
    """How the folder's copy of the scenario has come to differ from what was solved."""
    if (solved := stored(folder)) and (found := changes(solved, copy)):
        problem = f"Its scenario.yaml has been edited since the run was made: {listed(found)}."
        hint = f"The front is that of the scenario in {NAME}. Sweep the edited one into a new folder."
        return Mistake(problem, hint, str(folder))
    return None


def changes(old: Scenario, new: Scenario) -> list[str]:
    """Nothing if the two ask the same question, however they are written."""
    was, now = _without_remarks(old), _without_remarks(new)
    if repr(was) == repr(now) or _meaning(old) == _meaning(new):
        return []
    if sorted(old.objectives) == sorted(new.objectives) and old.objectives != new.objectives:
        return ["the objectives are in another order"]
    return list(_differences(was, now, "")) or ["some keys are in another order, which matters"]


def listed(found: list[str]) -> str:
    return "; ".join(found[:8]) + (f"; and {len(found) - 8} more" if found[8:] else "")


def _without_remarks(scenario: Scenario) -> dict[str, Any]:
    return {key: value for key, value in scenario._document.data.items() if key not in _REMARKS}


def _meaning(scenario: Scenario) -> object:
    document = replace(scenario._document, data=_without_remarks(scenario), name="", warnings=[])
    variants = scenario._variants and scenario._variants.meaning
    return document.model, import_module(MODELS[document.model]).read(document).meaning, variants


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
