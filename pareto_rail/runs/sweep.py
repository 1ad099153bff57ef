"""`sweep` and `solve`: from a scenario to a run folder."""

import tempfile
import time
import weakref
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from pareto_rail.front.search.records import Progress
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.runs.job import Job
from pareto_rail.runs.run import Run
from pareto_rail.runs.settings import MethodName, Settings
from pareto_rail.scenario.files import remove_folder


def sweep(
    scenario: Scenario | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    method: MethodName | None = None,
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

    At the time limit, or at Ctrl-C, the front found so far is returned. A setting that is None is taken from
    the scenario's `sweep` block, if it has one. The logger `pareto_rail` gets a line for each task of the
    search, at the level `INFO`.

    Args:
        scenario: A loaded scenario, or a file, a folder or the name of a bundled example.
        out: The run folder to write. Without it, the run is in a temporary folder until `run.save` copies it.
        method: `hybrid` (the default) uses heuristics and solvers together. `epsilon` uses only Pyomo and
            HiGHS. `evolve` uses only heuristics, and proves nothing.
        time_limit: Seconds for the whole sweep. By default there is no limit.
        workers: The number of worker processes. By default there is one for each core.
        seed: For the random choices of the search.
        points: Find a sample of so many points, or the whole front if it is 0. By default only a front that
            is continuous or very large is sampled.
        resume: Go on with the run in `out`.
        overwrite: Replace the run in `out`.
        around: With `resume`, add points to a sample near the point with this number.
        scheduler: The address of a Dask scheduler, on whose workers the tasks then run.
        progress: A function that is called with the numbers of points found, proved and open, as they change.

    Returns:
        The run, with its front and its plans.

    Raises:
        InputError: The scenario or a setting has a mistake, or the run folder cannot be written.
        InfeasibleError: It is proved that no plan keeps all the rules.
    """
    settings = Settings(method, time_limit, workers, seed, points, resume, overwrite, around, scheduler)
    return carry_out(scenario, out, settings, progress)


def solve(
    scenario: Scenario | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    method: MethodName | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    resume: bool = False,
    overwrite: bool = False,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Run:
    """Find one plan for the model's single objective, as a run of one point.

    The timetable and flow models maximise the output, and each model of one line has its own objective. The
    arguments and the errors are those of `sweep`.

    Returns:
        A run of one point. Its `gap` tells how much better another plan could be.
    """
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
