"""Files from the browser, made into a scenario."""

import base64
import os
import re
import shutil
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import MODELS, Scenario
from pareto_rail.scenario.document import read_document
from pareto_rail_explorer.library import Library

MAX_MEGABYTES = 50
_MAX_FILES = 30


def receive(library: Library, names: Sequence[str], contents: Sequence[str], date: str = "") -> str:
    """Check the files as the command line would, and return the key of their scenario."""
    if len(names) > _MAX_FILES or sum(map(len, contents)) * 3 / 4 > MAX_MEGABYTES * 1e6 + 10_000:
        raise InputError(
            f"An upload may hold {_MAX_FILES} files and {MAX_MEGABYTES} MB. Use the command line."
        )
    home = library.new_home()
    try:
        files = [_store(home, name, content) for name, content in zip(names, contents, strict=True)]
        document = read_document(_scenario_among(files, date), models=MODELS, confined=True)
        return library.keep(Scenario(document, import_module(MODELS[document.model]).read(document)))
    except InputError as error:
        raise InputError(str(error).replace(f"{home}{os.sep}", "")) from None
    finally:
        shutil.rmtree(home)


def _store(home: Path, name: str, content: str) -> Path:
    if not re.fullmatch(r'[^/\\:*?"<>|\x00-\x1f]+', name) or not name.strip(". ") or len(name.encode()) > 200:
        raise InputError(Mistake(f"{name!r} is not a plain file name.", "Rename the file."))
    try:
        (home / name).write_bytes(base64.b64decode(content.partition(",")[2], validate=True))
    except ValueError:
        raise InputError(Mistake("It was damaged on its way here.", "Upload it again.", name)) from None
    return home / name


def _scenario_among(files: Sequence[Path], date: str) -> Path:
    scenarios = [file for file in files if file.suffix.lower() in (".yaml", ".yml")]
    if len(scenarios) != 1:
        raise InputError("Upload one scenario, together with the tables that it names.")
    return scenarios[0]
