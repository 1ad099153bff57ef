"""One sweep from start to end: the search, its pool, and a run folder that is kept current meanwhile."""

import platform
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from functools import cache, partial
from importlib.metadata import PackageNotFoundError, version
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from pareto_rail import __version__
from pareto_rail.errors import InfeasibleError, InputError, Mistake
from pareto_rail.front import tuning
from pareto_rail.front.archive.contradictions import Contradiction
from pareto_rail.front.interrupts import interruption
from pareto_rail.front.parallel.pool import LocalPool, Pool, core_count
from pareto_rail.front.search.dispatch import Failure
from pareto_rail.front.search.infeasibility import conflicting_minimums
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.records import Progress
from pareto_rail.front.search.search import Search, sampling_for
from pareto_rail.models import Scenario
from pareto_rail.runs.preparation import prepare, refuse_foreign
from pareto_rail.runs.run import Run
from pareto_rail.runs.settings import Settings
from pareto_rail.runs.shown import ShownPlans
from pareto_rail.runs.storage import journal
from pareto_rail.runs.storage.folder import claimed
from pareto_rail.runs.writer import Writer
from pareto_rail.scenario.files import IN_USE, PATIENCE

_LIBRARIES = ("pyomo", "highspy", "ortools", "pymoo", "numpy")
ERROR_LOG = "errors.log"
_GRACE = 2
"""Seconds past the time limit in which the last plans may still be checked."""
_CHECKING = 0.25
"""Seconds of checking in each save while the search runs."""


class Job:
    """Runs one search, and saves what it finds as it goes."""

    def __init__(
        self,
        scenario: Scenario,
        folder: Path,
        settings: Settings,
        began: float,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._scenario, self._folder, self._settings, self._began = scenario, folder, settings, began
        self._progress = progress
        self._problem = scenario._problem(settings.single)
        self._writer = Writer(folder, scenario, self._problem.objectives, settings.single)
        self._next_save = self._next_report = 0.0
        self._saving = 0.0
        """Seconds that the last save took, without its checks."""

    def run(self) -> None:
        refuse_foreign(self._folder)
        # The pool comes first: its workers load meanwhile, and a bad scheduler leaves the folder untouched.
        with interruption() as interrupted, closing(self._pool()) as pool, claimed(self._folder):
            try:
                self._earlier = prepare(self._folder, self._scenario, self._settings)
                self._search = self._start_search()
                cores = min(self._settings.workers or 1, core_count())
                self._shown = ShownPlans(self._search, self._writer, self._deadline - self._began, cores)
                # Without a first run.json, a new run could not be resumed.
                self._save("running", inf, optional=bool(self._earlier))
                state = self._search_on(pool, interrupted.is_set)
                if state == "infeasible":
                    conflicting = conflicting_minimums(
                        self._problem, pool, self._deadline, interrupted.is_set
                    )
                elif not interrupted.is_set():
                    self._shown.check_on(pool, self._deadline + _GRACE)
                pool.close()
                with suppress(PermissionError):  # this only shortens the journal
                    journal.rewrite(self._folder, self._search.checkpoints())
                self._save(state, self._deadline + _GRACE)
            except OSError as error:
                problem = f"The run stopped: {error.strerror or error}."
                remedy = IN_USE if isinstance(error, PermissionError) else "Cure that"
                hint = f"{remedy}, then give --resume: all that was saved stands."
                place = error.filename2 or error.filename or self._folder
                raise InputError(Mistake(problem, hint, str(place))) from None
        if state == "infeasible":
            together = " together" if len(conflicting) > 1 else ""
            fault = f" This cannot be met{together}: {'; '.join(conflicting)}." if conflicting else ""
            raise InfeasibleError(f"There is no feasible plan.{fault} Lower a minimum, or make more room.")

    def _start_search(self) -> Search:
        defaults, earlier = self._scenario._document.sweep, self._earlier.get("settings", {})
        settings = self._settings.filled(method=earlier.get("method"), points=earlier.get("points"))
        settings = settings.filled(
            method=defaults.method, time_limit=defaults.time_limit, points=defaults.points
        )
        self._settings = settings = settings.filled(method=Method.HYBRID.value, workers=core_count())
        self._deadline = self._began + (settings.time_limit or inf)

        # A resumed run must not repeat the random choices that it has already made.
        seed = settings.seed + 1_000_003 * len(self._earlier.get("stints", ()))
        sampling = sampling_for(self._problem, settings.points)
        search = Search(
            self._problem,
            str(settings.method),
            seed,
            sampling,
            partial(journal.append, self._folder),
            on_failure=self._log_failure,
        )
        if settings.time_limit:
            search.use_all_time()
        if settings.start is not None:
            search.begin_with(settings.start)
        if self._earlier:
            contradictions = [
                Contradiction(journal.read_bound(entry["bound"]), tuple(entry["scores"]))
                for entry in self._earlier.get("contradictions", ())
            ]
            search.restore(journal.read(self._folder, self._problem), contradictions)
            if settings.around is not None:
                search.look_around(self._scores_of(settings.around))
            journal.rewrite(self._folder, search.checkpoints())
        return search

    def _log_failure(self, failure: Failure) -> None:
        """run.json has only the last line of each error. A log that cannot be written stops nothing."""
        when = datetime.now().astimezone().isoformat(timespec="seconds")
        with (
            suppress(OSError),
            (self._folder / ERROR_LOG).open("a", encoding="utf-8", errors="replace") as log,
        ):
            log.write(f"{when} The task '{failure.task}' failed.\n{failure.traceback.rstrip()}\n\n")

    def _scores_of(self, point: int) -> np.ndarray:
        run = Run(self._folder)
        run.plan(point)
        row = run.front.set_index("point").loc[point]
        return np.array(
            [objective.score(row[objective.name]) for objective in self._problem.objectives], dtype=float
        )

    def _pool(self) -> Pool:
        if self._settings.scheduler:
            from pareto_rail.front.parallel.cluster import ClusterPool

            return ClusterPool(self._problem, self._settings.scheduler)
        return LocalPool(self._problem, self._settings.workers or core_count())

    def _search_on(self, pool: Pool, interrupted: Callable[[], bool]) -> str:
        """Search until the end, and return the run's state."""

        def stop() -> bool:
            now = time.monotonic()
            if self._progress and now >= self._next_report:
                self._progress(self._search.progress())
                self._next_report = now + max(0.25, 10 * (time.monotonic() - now))
            if now >= self._next_save and self._search.revision != self._saved_revision:
                self._save("running", now + _CHECKING, optional=True)
            return interrupted()

        search, reserve = self._search, 0.0
        if search.spreading.wanted:
            reserve = min(
                tuning.SPREAD_RESERVE_SHARE * (self._deadline - self._began), tuning.MOST_SPREAD_RESERVE
            )
        ended = search.run(pool, self._deadline - reserve, stop)
        if search.spreading.wanted and not search.infeasible:
            seconds = max(tuning.SPREAD_SHARE * (time.monotonic() - self._began), tuning.LEAST_SPREAD_SECONDS)
            solutions = self._shown.nearest_first(search.front())
            search.spread(
                pool, solutions, min(seconds, tuning.MOST_SPREAD_SECONDS), self._deadline, interrupted
            )
        if self._progress:
            self._progress(self._search.progress())
        if self._search.infeasible:
            return "infeasible"
        if interrupted():
            return "interrupted"
        return "time_limit" if not ended else "failed" if self._search.gave_up else "finished"

    def _save(self, state: str, check_until: float, optional: bool = False) -> None:
        """Checking is rationed while the search runs, as the workers wait meanwhile.

        An optional save that fails is skipped: the old files stand, and the journal holds what is new.
        """
        began, self._saved_revision = time.monotonic(), self._search.revision
        points = self._search.front()
        listed = time.monotonic()
        shown = self._shown.check(points, check_until, last=not optional)
        checked = time.monotonic()
        if self._shown.backlog:
            self._saved_revision = -1
        try:
            self._writer.write(
                shown, self._info(state), self._search.best_possible(), 0.25 if optional else PATIENCE
            )
        except OSError:
            if not optional:
                raise
            self._saved_revision = -1
        now = time.monotonic()
        self._saving = (listed - began) + (now - checked)
        self._search.reserved_seconds = self._saving + self._shown.seconds_needed
        self._next_save = now + max(1.0 if points else 0.1, 8 * (now - began), (now - self._began) / 40)

    def _info(self, state: str) -> dict[str, Any]:
        """The contents of run.json."""
        search, settings, earlier = self._search, self._settings, self._earlier
        effort = {name: dict(entry) for name, entry in earlier.get("tactics", {}).items()}
        for name, own in search.effort.items():
            total = effort.setdefault(name, {"tasks": 0, "solves": 0, "seconds": 0, "longest": 0})
            total["tasks"] += own.tasks
            total["solves"] += own.solves
            total["seconds"] = round(total["seconds"] + own.seconds, 3)
            total["longest"] = round(max(total["longest"], own.longest), 3)
        stints = [*earlier.get("stints", ()), round(time.monotonic() - self._began, 2)]
        errors = [error.strip().splitlines()[-1] for own in search.effort.values() for error in own.errors]
        return {
            "name": self._scenario.name,
            "model": self._scenario._document.model,
            "command": "solve" if settings.single else "sweep",
            "state": state,
            "complete": search.complete,
            "sample": bool(search.sampling),
            "progress": search.progress()._asdict(),
            "settings": {
                name: getattr(settings, name)
                for name in ("method", "time_limit", "workers", "seed", "points")
            },
            "seed": settings.seed,
            "seconds": round(sum(stints), 2),
            "stints": stints,
            "solves": sum(entry["solves"] for entry in effort.values()),
            "tactics": effort,
            "errors": [*errors, *(f"A plan failed the check: {fault}" for fault in self._writer.rejected)][
                :20
            ],
            "contradictions": [
                {"message": str(each), "bound": each.bound[:4], "scores": each.scores}
                for each in search.contradictions
            ],
            "withheld": search.withheld,
            "versions": _versions(),
        }


@cache
def _versions() -> dict[str, str]:
    versions = {"pareto-rail": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions
