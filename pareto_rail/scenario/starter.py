"""A commented scenario to start from."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.files import new_files
from pareto_rail.scenario.railway.schema import EDITOR_HINT, SCHEMA_FILE, json_schema

_GUIDE = """\
# Durations are minutes. `horizon` holds every train, or `cycle` repeats them. `headway` keeps them apart.
# `sections` are directed, `services` are the kinds of train that may run, and `objectives` count them.
# Check your edits with `pareto-rail validate .`, then find the front with `pareto-rail sweep . --out RUN`.
#
"""


def write_starter(folder: Path, example: str | None, models: Mapping[str, str]) -> Path:
    """Write the example, or else a small invented line, with the JSON Schema of its model's keys.

    `models` names each model's package. One that has its own keys has a `Schema`.
    """
    if example is not None and example not in examples():
        raise InputError(Mistake(f"There is no example '{example}'.", did_you_mean(example, examples())))
    source = examples()[example] if example else Path(__file__).with_suffix(".yaml")
    document = read_document(source, models=models)
    with new_files(folder) as draft:
        document.save(draft)
        scenario, guide = draft / "scenario.yaml", _GUIDE if document.model == "timetable" else ""
        scenario.write_bytes((EDITOR_HINT + guide).encode() + scenario.read_bytes())
        own = getattr(import_module(models[document.model]), "Schema", None)
        (draft / SCHEMA_FILE).write_bytes(
            (json_schema(own, [document.model]) if own else json_schema()).encode()
        )
    return folder / "scenario.yaml"
