"""What a worker keeps between tasks: programs loaded in the solver, and decoders."""

from __future__ import annotations

import time
import traceback
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from pareto_rail.errors import UserError
from pareto_rail.front.dominance import undominated
from pareto_rail.front.problem import Bound, Decoder, Formulation, Found, Plan, Problem, Source

if TYPE_CHECKING:
    from pareto_rail.front.logic import Logic
    from pareto_rail.front.scalar import Reply, Scalariser


class Scope(NamedTuple):
    """Which problem a task is about."""

    part: int | None = None
    demands: tuple[str, ...] | None = None


@dataclass
class Result:
    found: list[Found] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    solves: int = 0
    settled: bool = True
    """False if more time might have given more."""
    withheld: str = ""
    """Why a solver's answer was not taken as a proof."""
    seconds: float = 0
    error: str | UserError = ""


class Work(Protocol):
    def run(self, bench: Bench, rng: np.random.Generator, deadline: float) -> None:
        """Do the work, and report to `bench.result` as it goes."""


class Task(NamedTuple):
    scope: Scope
    work: Work
    seconds: float
    seed: int


class Bench:
    """One problem's tools. Solvers are imported only when a task wants them, as they are slow to load."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.result = Result()

    @cached_property
    def decoder(self) -> Decoder | None:
        return self.problem.decoder()

    @cached_property
    def program(self) -> Scalariser:
        from pareto_rail.front.scalar import loaded

        return loaded(self.problem.program, self.problem.goals)

    @cached_property
    def sketch(self) -> Scalariser | None:
        from pareto_rail.front.scalar import Scalariser

        program = self.problem.sketch()
        return Scalariser(program, self.problem.goals, Source.SKETCH) if program else None

    @cached_property
    def transcription(self) -> Formulation:
        from pareto_rail.front.transcription import Transcription

        return Transcription(self.problem.whole_program(), self.problem.goals)

    def logic(self, cp_sat: bool) -> Logic:
        if cp_sat:
            from pareto_rail.front.cpsat import CpSatLogic

            return CpSatLogic()
        from pareto_rail.front.highs import HighsLogic

        return HighsLogic()

    def keep(self, found: Iterable[Found]) -> None:
        """Report those of the plans that no other of them dominates, the blemished ones tidied."""
        plans = undominated(sorted(found, key=lambda each: each.blemish), lambda each: each.scores)
        self.result.found += [self.finish(each.plan) if each.blemish else each for each in plans]

    def finish(self, plan: Plan) -> Found:
        return self.problem.evaluate(self.decoder.finish(plan) if self.decoder else plan)

    def note(self, reply: Reply) -> list[Found]:
        """Report a solver's reply."""
        found = [self.problem.evaluate(plan) for plan in reply.plans]
        self.result.found += found
        self.result.bounds += reply.bounds
        self.result.solves += 1
        self.result.settled &= reply.settled
        self.result.withheld = reply.withheld or self.result.withheld
        return found


class Workshop:
    """Runs tasks on a problem and its parts."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._benches: dict[Scope, Bench] = {}

    def run(self, task: Task) -> Result:
        began, result = time.monotonic(), Result()
        try:
            if task.scope not in self._benches:
                self._benches[task.scope] = Bench(scoped(self._problem, task.scope))
            bench = self._benches[task.scope]
            bench.result = result
            task.work.run(bench, np.random.default_rng(task.seed), began + task.seconds)
        except UserError as error:
            result = Result(settled=False, error=error)
        except Exception:
            # Nothing from a task that failed is trusted, nor is the solver that it used.
            self._benches.pop(task.scope, None)
            result = Result(settled=False, error=traceback.format_exc())
        result.seconds = time.monotonic() - began
        return result


def scoped(problem: Problem, scope: Scope) -> Problem:
    problem = problem if scope.part is None else problem.parts()[scope.part]
    return problem if scope.demands is None else problem.keeping(scope.demands)
