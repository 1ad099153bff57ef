"""`sweep` and `solve`: from a scenario to a run folder."""

import tempfile
import time
import weakref
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from pareto_rail.front.search.search import Progress
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.runs.job import Job
from pareto_rail.runs.run import Run
from pareto_rail.runs.settings import Settings
from pareto_rail.scenario.files import remove_folder


def sweep(
    scenario: Scenario | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    points: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    around: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Run:
    """Find the scenario's Pareto front, with a checked plan behind each point.

    The settings are those of `pareto-rail sweep`. Without `out` the run lives in a temporary folder until
    `run.save` copies it. At the time limit, or at Ctrl-C, the front found so far is returned.
    Raises `InputError` or `InfeasibleError`.
    """
    settings = Settings(method, time_limit, workers, seed, points, resume, overwrite, around, scheduler)
    return carry_out(scenario, out, settings, progress)


def solve(
    scenario: Scenario | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    resume: bool = False,
    overwrite: bool = False,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Run:
    """Find one plan for the model's single objective, as a run of one point. Otherwise like `sweep`."""
    settings = Settings(
        method, time_limit, workers, seed, None, resume, overwrite, None, scheduler, single=True
    )
    return carry_out(scenario, out, settings, progress)


def carry_out(
    scenario: Scenario | str | PathLike[str],
    out: str | PathLike[str] | None,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    began: float | None = None,
) -> Run:
    """`began` is the `time.monotonic()` from which the time limit counts."""
    began = time.monotonic() if began is None else began
    scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
    folder = Path(tempfile.mkdtemp(prefix="pareto-rail-") if out is None else out)
    try:
        Job(scenario, folder, settings, began, progress).run()
    except BaseException:
        if out is None:
            remove_folder(folder)
        raise
    run = Run(folder)
    if out is None:
        weakref.finalize(run, remove_folder, folder)
    return run
