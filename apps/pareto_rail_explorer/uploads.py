"""Files from the browser, made into a scenario."""

import base64
from collections.abc import Sequence
from datetime import date
from importlib import import_module
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import MODELS, Scenario
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import is_portable_name, remove_folder
from pareto_rail_explorer.library import Library

MAX_MEGABYTES = 50
_MAX_FILES = 30


def receive(library: Library, names: Sequence[str], contents: Sequence[str], day: date | None = None) -> str:
    """Check the files as the command line would, and return the key of their scenario."""
    if len(names) > _MAX_FILES or sum(map(len, contents)) * 3 / 4 > MAX_MEGABYTES * 1e6 + 10_000:
        raise InputError(
            f"An upload may hold {_MAX_FILES} files and {MAX_MEGABYTES} MB. Use the command line."
        )
    home = library.new_home()
    try:
        files = [_store(home, name, content) for name, content in zip(names, contents, strict=True)]
        path, notes = _scenario_among(files, day, home)
        document = read_document(path, models=MODELS, confined=True)
        scenario = Scenario(document, import_module(MODELS[document.model]).read(document))
        return library.keep(scenario, [library.without_paths(note) for note in notes])
    except InputError as error:
        raise InputError(library.without_paths(error)) from None
    finally:
        remove_folder(home)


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


def _scenario_among(files: Sequence[Path], day: date | None, home: Path) -> tuple[Path, list[str]]:
    """The scenario file, imported if need be, and what the import has to say."""
    from pareto_rail.exchange import import_file

    scenarios = [file for file in files if file.suffix.lower() in (".yaml", ".yml")]
    if len(scenarios) == 1:
        return scenarios[0], []
    unzipped_feed = any(file.name == "stop_times.txt" for file in files)
    if scenarios or (len(files) > 1 and not unzipped_feed):
        raise InputError("Upload one scenario with the tables that it names, or one timetable to import.")
    imported = import_file(home if unzipped_feed else files[0], home / f"{home.name}-imported", day)
    return imported.scenario, imported.notes
