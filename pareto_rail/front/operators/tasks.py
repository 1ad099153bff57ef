"""Tasks and their results, and what a worker keeps between tasks: loaded programs and decoders."""

from __future__ import annotations

import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from pareto_rail.errors import UserError
from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.problem import Bound, BoundSource, Decoder, Formulation, Plan, Problem, Solution

if TYPE_CHECKING:
    from pareto_rail.front.solvers.backend import Backend
    from pareto_rail.front.solvers.scalariser import Reply, Scalariser


class Scope(NamedTuple):
    """Which problem a task is about."""

    part: int | None = None
    minimums: tuple[str, ...] | None = None
    """The only ones to keep, or None for all."""


@dataclass
class Result:
    """What a task found and proved."""

    found: list[Solution] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    output: list[Any] = field(default_factory=list)
    """From work that is no part of a search."""
    solves: int = 0
    settled: bool = True
    """False if more time might have given more."""
    withheld: str = ""
    """Why a solver's answer was not taken as a proof."""
    seconds: float = 0
    loading_seconds: float = 0
    """Those of them that went on loading code. They are not held against the operator."""
    error: str | UserError = ""
    """A whole traceback, or an error that the user must mend."""


class Work(Protocol):
    """What a task does. It is pickled to a worker."""

    def run(self, context: WorkerContext, rng: np.random.Generator, deadline: float) -> None:
        """Do the work, and report to `context.result` as it goes."""


class Task(NamedTuple):
    """Work on one problem, with its time limit and its seed."""

    scope: Scope
    work: Work
    seconds: float
    seed: int


class WorkerContext:
    """One problem's tools. Solvers are imported only when a task wants them, as they are slow to load."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.result = Result()
        self.has_bred = False
        self.variants: dict[int, WorkerContext] = {}
        """Where the problem has variants: the contexts of those worked on last."""

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Count the time spent here as that of loading code."""
        began = time.monotonic()
        yield
        self.result.loading_seconds += time.monotonic() - began

    @cached_property
    def decoder(self) -> Decoder | None:
        return self.problem.decoder()

    @cached_property
    def program(self) -> Scalariser:
        from pareto_rail.front.solvers.scalariser import loaded

        return loaded(self.problem.program, self.problem.objectives)

    @cached_property
    def aggregate(self) -> Scalariser | None:
        with self.loading():
            from pareto_rail.front.solvers.scalariser import Scalariser

        program = self.problem.aggregate()
        return Scalariser(program, self.problem.objectives, BoundSource.AGGREGATE) if program else None

    @cached_property
    def translation(self) -> Formulation:
        from pareto_rail.front.solvers.translation import Translation

        return Translation(self.problem.whole_program(), self.problem.objectives)

    def backend(self, cp_sat: bool) -> Backend:
        if cp_sat:
            with self.loading():
                from pareto_rail.front.solvers.cpsat import CpSatBackend

            return CpSatBackend()
        from pareto_rail.front.solvers.highs import HighsBackend

        return HighsBackend()

    def report_best(self, solutions: Iterable[Solution]) -> None:
        """Report the nondominated ones. The decoder first finishes those that have a tie-break."""
        best = undominated(sorted(solutions, key=lambda each: each.tie_break), lambda each: each.scores)
        self.result.found += [self.finish(each.plan) if each.tie_break else each for each in best]

    def finish(self, plan: Plan) -> Solution:
        """The solution of a plan, once the decoder has added what fits."""
        return self.problem.evaluate(self.decoder.finish(plan) if self.decoder else plan)

    def report(self, reply: Reply) -> list[Solution]:
        """Report a solver's reply, and return its solutions."""
        solutions = [self.problem.evaluate(plan) for plan in reply.plans]
        self.result.found += solutions
        self.result.bounds += reply.bounds
        self.result.solves += 1
        self.result.settled &= reply.settled
        self.result.withheld = reply.withheld or self.result.withheld
        return solutions


class TaskRunner:
    """Runs tasks on a problem and its parts."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._contexts: dict[Scope, WorkerContext] = {}

    def run(self, task: Task) -> Result:
        began, result = time.monotonic(), Result()
        try:
            if task.scope not in self._contexts:
                self._contexts[task.scope] = WorkerContext(scoped(self._problem, task.scope))
            context = self._contexts[task.scope]
            context.result = result
            task.work.run(context, np.random.default_rng(task.seed), began + task.seconds)
        except UserError as error:
            result = Result(settled=False, error=error)
        except Exception:
            # Nothing from a task that failed is trusted, nor is the solver that it used.
            self._contexts.pop(task.scope, None)
            result = Result(settled=False, error=traceback.format_exc())
        result.seconds = time.monotonic() - began
        return result


def seconds_left(deadline: float) -> float:
    return deadline - time.monotonic()


def scoped(problem: Problem, scope: Scope) -> Problem:
    """The problem that a scope stands for."""
    problem = problem if scope.part is None else problem.parts()[scope.part]
    return problem if scope.minimums is None else problem.keeping(scope.minimums)
