"""A parameter study: one run for each combination of values, and a table and a figure that compare them."""

import re
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from pareto_rail.errors import InfeasibleError, InputError, Mistake
from pareto_rail.figures.study import study_page
from pareto_rail.front.search.records import Progress
from pareto_rail.models import load_scenario
from pareto_rail.runs.run import Run
from pareto_rail.runs.settings import Settings
from pareto_rail.runs.storage.folder import claimed, contents, replace_files
from pareto_rail.runs.storage.tables import csv_bytes, csv_lines
from pareto_rail.runs.sweep import carry_out
from pareto_rail.scenario.files import IN_USE, PATIENCE

TABLE, FIGURE = "study.csv", "study.html"
MOST_RUNS = 500


def study(
    source: str,
    changes: Mapping[str, Any],
    varied: Mapping[str, Sequence[Any]],
    out: Path,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    began: float | None = None,
) -> pd.DataFrame:
    """Each run gets all the workers, and an equal share of the time that is left."""
    began = time.monotonic() if began is None else began
    cases = _cases(varied)
    # Every case is read first, so that a bad value is found before any time is spent.
    scenarios = [load_scenario(source, {**changes, **case, "sweep.vary": None}) for case in cases]
    limit = settings.time_limit or scenarios[0]._document.sweep.time_limit
    names = [_folder_name(number, case) for number, case in enumerate(cases, 1)]
    rows: list[dict[str, Any]] = []
    with claimed(out):
        _refuse_to_overwrite(out, settings)
        for left, (case, name, scenario) in zip(
            range(len(cases), 0, -1), zip(cases, names, scenarios, strict=True), strict=True
        ):
            share = limit and max((began + limit - time.monotonic()) / left, 0.1)
            with suppress(InfeasibleError):
                carry_out(scenario, out / name, replace(settings, time_limit=share), progress)
            run = Run(out / name)
            rows.append(
                {**{key: _cell(value) for key, value in case.items()}, **_summary(run, case), "run": name}
            )
            table = pd.DataFrame(rows)
            last = left == 1 or run.info["state"] == "interrupted"
            compared = [m.name for m in _compared(run) if m.name not in case]
            _write(out, table, list(varied), scenario.name, compared, last)
            if last:
                break
    return table


def _cases(varied: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    count = 1
    for key, values in varied.items():
        count *= len(values)
        if not values:
            raise InputError(
                Mistake(f"'{key}' is given no values.", "Write it like headway=4,5,6.", "--vary")
            )
    if count > MOST_RUNS:
        raise InputError(
            Mistake(f"That is {count:,} runs, and the limit is {MOST_RUNS}.", "Vary less.", "--vary")
        )
    return [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]


def _folder_name(number: int, case: Mapping[str, Any]) -> str:
    label = "_".join(f"{key}={value}" for key, value in case.items())
    return f"{number:02}-" + re.sub(r"[^\w.=-]+", "-", label)[:80].strip("-.")


def _refuse_to_overwrite(out: Path, settings: Settings) -> None:
    if foreign := [
        p for p in contents(out) if p.name not in (TABLE, FIGURE) and not re.match(r"\d+-.*=", p.name)
    ]:
        problem = f"It holds '{foreign[0].name}', which is not a study's."
        raise InputError(Mistake(problem, "Name a new or empty folder.", str(out)))
    if contents(out) and not (settings.resume or settings.overwrite):
        hint = "Give --resume to go on with it, --overwrite to replace it, or another folder."
        raise InputError(Mistake("It already holds a study.", hint, str(out)))


def _compared(run: Run) -> list[Any]:
    """The objectives and the number of trains; for a single plan, also its categories."""
    categories = run.scenario.objectives if run.info["command"] == "solve" else []
    return [*run.objectives, *(m for m in run.indicators if m.name in ("trains", *categories))]


def _summary(run: Run, case: Mapping[str, Any]) -> dict[str, Any]:
    front = run.front
    best = {m.name: m.sign * (m.sign * front[m.name]).max() for m in _compared(run) if m.name not in case}
    standing = {"points": len(front), "complete": run.complete, "widest_gap": front["gap"].max()}
    return {**best, **standing, "state": run.info["state"]}


def _cell(value: Any) -> Any:
    return value if isinstance(value, int | float | str) else str(value)


def _write(
    out: Path, table: pd.DataFrame, keys: list[str], name: str, compared: list[str], last: bool
) -> None:
    """Before the last run, a table that is open in a spreadsheet is no reason to stop."""
    text = csv_lines([list(table.columns), *table.astype(object).to_numpy().tolist()])
    page = study_page(name, table, keys, [column for column in compared if column in table])
    try:
        replace_files(out, {TABLE: [csv_bytes(text)], FIGURE: [page.encode()]}, PATIENCE if last else 0.25)
    except PermissionError as error:
        if last:
            hint = f"{IN_USE}, then give --resume: all the runs are saved."
            place = error.filename2 or error.filename or out
            raise InputError(Mistake(f"It cannot be written: {error.strerror}.", hint, str(place))) from None
