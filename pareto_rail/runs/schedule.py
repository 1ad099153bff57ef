"""From a point of a flow run to a timetable: what the flow model promised, against what can be scheduled."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd

from pareto_rail.errors import InputError, Mistake
from pareto_rail.front.search.records import Progress
from pareto_rail.models import load_scenario
from pareto_rail.models.timetable.cyclic.model import CyclicModel
from pareto_rail.models.timetable.model import TimetableModel
from pareto_rail.railway.analysis.blockers import Reason
from pareto_rail.railway.timetable import Link, place_name
from pareto_rail.runs.run import Run
from pareto_rail.runs.settings import Settings
from pareto_rail.runs.storage import journal
from pareto_rail.runs.storage.folder import contents, replace_files
from pareto_rail.runs.storage.tables import csv_bytes, csv_lines
from pareto_rail.runs.sweep import carry_out

PROMISE = "promise.csv"
SECONDS = 300
"""The time limit, if the user gives none."""
_FIRST_SHARE = 0.7
"""Of the time, for the promise. Adding to a finished plan needs less."""


def schedule(
    flows: Run,
    point: int,
    out: Path,
    changes: dict[str, object],
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
) -> tuple[Run, pd.DataFrame]:
    """Schedule as much of the promise as fits. Then keep those numbers, and add whatever else does."""
    began, limit = time.monotonic(), settings.time_limit or SECONDS
    if flows.info.get("model") != "flow":
        raise InputError(
            Mistake("It is not a run of the flow model.", "Its points have their plans.", str(flows.folder))
        )
    if out.is_dir() and contents(out) and not (settings.overwrite and (out / "run.json").exists()):
        raise InputError(
            Mistake("It is not empty.", "Name a new folder, or give --overwrite for a run.", str(out))
        )
    promised = Counter({row["service"]: int(row["trains"]) for row in flows._rows(point)})
    services, source = flows._model_of(point).railway.services, flows.folder / "scenario.yaml"
    timed = {**flows._changes_of(point), "model": "timetable", "sweep": None, **changes}
    if load_scenario(source, timed)._variants:
        hint = "Choose one, like --set buffer=1."
        raise InputError(
            Mistake("A point is timetabled at one buffer, not at a list of them.", hint, str(source))
        )
    # The flow's own minimums are waived at first, so that a shortfall is reported and not refused.
    capped = {
        f"services.{name}.{key}": n for name in services for key, n in (("max", promised[name]), ("min", 0))
    }
    settings = replace(settings, single=True)
    first = carry_out(
        load_scenario(source, timed | capped),
        None,
        replace(settings, time_limit=limit * _FIRST_SHARE),
        progress,
    )
    if first.front.empty:
        raise InputError("No timetable was found in the time. Give a longer --time-limit.")
    model, rows = cast(TimetableModel | CyclicModel, first.scenario._model), first._rows(1)
    scheduled = Counter(train.service for train in model.trains(rows)[1])

    kept = {f"services.{name}.min": scheduled[name] for name in services}
    [start] = journal.front(first.folder, model.problem(single=True)).values()
    left = 0.1 if first.info["state"] == "interrupted" else max(began + limit - time.monotonic(), 0.1)
    run = carry_out(
        load_scenario(source, timed | kept),
        out,
        replace(settings, time_limit=left, start=start.plan),
        progress,
    )
    saturated = Counter(train.service for train in model.trains(run._rows(1))[1])

    def obstacle(name: str) -> str:
        if scheduled[name] >= promised[name]:
            return ""
        blocker = model.why_no_more(rows, name)
        if blocker.partner:
            return f"its pair {blocker.partner.service}"
        if blocker.reason is Reason.FREQUENCIES:
            return "its frequencies"
        return place_name(blocker.place) if isinstance(blocker.place, Link) else "tracks or units"

    columns = ["service", "promised", "scheduled", "saturated", "blocked_at"]
    lines = [[name, promised[name], scheduled[name], saturated[name], obstacle(name)] for name in services]
    replace_files(out, {PROMISE: [csv_bytes(csv_lines([columns, *lines]))]})
    return run, pd.DataFrame(lines, columns=columns)
