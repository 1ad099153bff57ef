"""Check and measure a plan, and turn it into its lines of the run folder. Workers can share that work."""

import pickle
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from numpy.random import Generator

from pareto_rail.front import tuning
from pareto_rail.front.operators.tasks import Scope, Task, WorkerContext
from pareto_rail.front.parallel.pool import Pool
from pareto_rail.front.problem import Objective, Solution
from pareto_rail.front.search.dispatch import TICKETS
from pareto_rail.models import Scenario
from pareto_rail.models.protocol import with_views
from pareto_rail.runs.storage.capacity_tables import capacity_tables
from pareto_rail.runs.storage.tables import csv_lines


class CheckedPlan(NamedTuple):
    """It has either a fault or the rest."""

    solution: Solution
    fault: str
    values: dict[str, Any]
    columns: dict[str, Sequence[str]]
    """Of the files that are the model's own."""
    files: dict[str, bytes]
    """Its lines in each CSV file, without the point's number, which changes as the front grows."""


class PlanChecker:
    """Holds a plan against its model's own checker, and against what the search counted."""

    def __init__(self, scenario: Scenario, objectives: Sequence[Objective]) -> None:
        self._scenario, self._objectives = scenario, objectives
        plain, variants = scenario._model, scenario._variants
        self.columns: dict[str, Sequence[str]] = {plain.plan_file: (variants or plain).plan_columns}
        """Of the files that even a run without points has. They are wide enough for every variant."""
        for model in variants.samples if variants else [plain]:
            for name, table in capacity_tables(model, []).items():
                self.columns[name] = max(self.columns.get(name, ()), table.columns, key=len)

    def check(self, solution: Solution) -> CheckedPlan:
        (model, plan), variants = self._scenario._model_with(solution.plan), self._scenario._variants
        built = variants.values(solution.plan.variant) if variants else {}
        rows = model.rows(plan)
        faults = [str(violation) for violation in model.check(rows)]
        values = {} if faults else model.measure(rows) | built
        for objective, score in zip(self._objectives, solution.scores, strict=True):
            if values and abs(objective.score(float(values[objective.name] or 0)) - score) > 0.5:
                faults.append(
                    f"'{objective.name}' is {values[objective.name]}, which is not what the search counted"
                )
        if faults:
            return CheckedPlan(solution, faults[0], {}, {}, {})
        tables = capacity_tables(model, rows)
        if own := with_views(model):
            tables |= own.tables(rows)
        files = {name: self._lines(name, table.columns, table.rows) for name, table in tables.items()}
        cells = map(itemgetter(*model.plan_columns), rows)
        files[model.plan_file] = self._lines(model.plan_file, model.plan_columns, cells)
        columns = {name: table.columns for name, table in tables.items() if name not in self.columns}
        return CheckedPlan(solution, "", values, columns, files)

    def _lines(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
        """A column that only other variants need is left blank."""
        if len(columns) < len(wanted := self.columns.get(name, columns)):
            rows = ([row[columns.index(each)] if each in columns else "" for each in wanted] for row in rows)
        return csv_lines(rows).encode()


@dataclass
class _CheckPlans:
    checker: bytes
    """Pickled, so that a worker can tell that it has loaded this one already."""
    solutions: Sequence[Solution]
    spread_seconds: float | None

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        for solution in self.solutions:
            if self.spread_seconds is not None and solution.unevenness == float("inf"):
                solution = context.problem.spread(solution.plan, False, self.spread_seconds)
            context.result.output.append(_loaded(self.checker).check(solution))


@lru_cache(maxsize=1)
def _loaded(checker: bytes) -> PlanChecker:
    return pickle.loads(checker)


def check_on_workers(
    pool: Pool,
    checker: PlanChecker,
    solutions: Sequence[Solution],
    spread_seconds: float | None,
    seconds_each: float,
    deadline: float,
) -> Iterator[tuple[int, CheckedPlan]]:
    """Yield places in `solutions` with their checks, each after a quick spreading unless that is None.

    It gives up on tasks that fail or are slow to come back. The caller can check what is left.
    """
    size = max(len(solutions) // (tuning.CHECK_TASKS * pool.size), 1)
    waiting, running, pickled = deque(range(0, len(solutions), size)), dict[int, int](), pickle.dumps(checker)
    patience, latest = (
        tuning.CHECK_PATIENCE * max(size * seconds_each, tuning.LEAST_SHARED_CHECKING),
        time.monotonic(),
    )
    while (waiting or running) and time.monotonic() < min(deadline, latest + patience):
        # One task more than there are workers, so that none waits for its next.
        while waiting and len(running) <= pool.size:
            running[ticket := next(TICKETS)] = first = waiting.popleft()
            work = _CheckPlans(pickled, solutions[first : first + size], spread_seconds)
            pool.submit(ticket, Task(Scope(), work, patience, 0))
        for ticket, result in pool.collect(tuning.POLL_SECONDS):
            if ticket in running:
                yield from enumerate(result.output, running.pop(ticket))
                latest = time.monotonic()
