"""Files from the browser, taken as a scenario or as a timetable to import."""

import base64
from collections.abc import Sequence
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import MODELS, scenario_of
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import is_portable_name, remove_folder
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.timetables import Timetable
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import FLAG

MAX_MEGABYTES = 50
_MAX_FILES = 30
_SCENARIO_SUFFIXES = (".yaml", ".yml")


def receive(library: Library, names: Sequence[str], contents: Sequence[str]) -> dict[str, str]:
    """Check the files as the command line would. Returns their key, as a `scenario` or an `upload`."""
    if len(names) > _MAX_FILES or sum(map(len, contents)) * 3 / 4 > MAX_MEGABYTES * 1e6 + 10_000:
        raise InputError(f"An upload may hold {_MAX_FILES} files and {MAX_MEGABYTES} MB.")
    home = library.new_home()
    try:
        path = _main_file([_store(home, *file) for file in zip(names, contents, strict=True)], home)
        if path.suffix.lower() not in _SCENARIO_SUFFIXES:
            return {"upload": library.timetables.add(_timetable(library, home, path))}
        key = library.keep(scenario_of(read_document(path, models=MODELS, confined=True)))
    except InputError as error:
        remove_folder(home)
        raise InputError(library.without_paths(error)) from None
    remove_folder(home)
    return {"scenario": key}


def _timetable(library: Library, home: Path, path: Path) -> Timetable:
    """It is kept even if it cannot be read yet, where a field of the import form is the cure."""
    timetable = Timetable(home, path, path.name)
    try:
        timetable.look(Words())
    except InputError as error:
        if not FLAG.search(str(error)):
            raise
        timetable.problem = library.without_paths(error)
    return timetable


def _store(home: Path, name: str, content: str) -> Path:
    if not is_portable_name(name):
        raise InputError(Mistake(f"{name!r} is not a plain file name.", "Rename the file."))
    try:
        (home / name).write_bytes(base64.b64decode(content.partition(",")[2], validate=True))
    except ValueError:
        raise InputError(Mistake("It was damaged on its way here.", "Upload it again.", name)) from None
    except OSError as error:
        problem = f"It cannot be stored: {error.strerror}."
        raise InputError(Mistake(problem, "Try a shorter name.", name)) from None
    return home / name


def _main_file(files: Sequence[Path], home: Path) -> Path:
    """The scenario, or else the timetable to import. A feed that was unzipped is the whole folder."""
    scenarios = [file for file in files if file.suffix.lower() in _SCENARIO_SUFFIXES]
    if len(scenarios) == 1:
        return scenarios[0]
    unzipped_feed = any(file.name == "stop_times.txt" for file in files)
    if scenarios or (len(files) > 1 and not unzipped_feed):
        raise InputError("Upload one scenario with the tables that it names, or one timetable to import.")
    return home if unzipped_feed else files[0]
