"""The kinds of work that a worker can do."""

import time
from dataclasses import dataclass

import numpy as np

from pareto_rail.front.archive.bounds import refuted_by
from pareto_rail.front.operators.tasks import WorkerContext
from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Plan, Scores, Solution
from pareto_rail.front.solvers.backend import Outcome

Random = np.random.Generator


def _left(deadline: float) -> float:
    return deadline - time.monotonic()


@dataclass
class Payoff:
    """One row of the lexicographic payoff table: the best of one objective, then of each next in turn."""

    first: int
    start: Plan = None

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        count = len(context.problem.objectives)
        floor, start = np.full(count, -INFINITY), self.start
        for turn in range(count):
            axis = (self.first + turn) % count
            program = context.program
            found = context.note(program.maximise(np.eye(count)[axis], floor, _left(deadline) / 2, start))
            if not found:
                return
            # A continuous score is eased a little, or the solver may find its own plan infeasible.
            floor[axis] = found[0].scores[axis] - 0.01 * context.problem.objectives[axis].continuous
            start = found[0].plan


@dataclass
class Maximise:
    """An epsilon-constraint solve."""

    weights: Scores
    floor: Scores
    start: Plan = None
    tolerance: float = 0
    caps: Scores | None = None

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        program = context.program
        context.note(
            program.maximise(self.weights, self.floor, _left(deadline), self.start, self.tolerance, self.caps)
        )


@dataclass
class Reach:
    """The solver's plan where a ray meets the front, then pushed until no objective can gain."""

    origin: Scores
    direction: Scores
    weights: Scores

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        program = context.program
        for found in context.note(program.reach(self.origin, self.direction, _left(deadline) / 2)):
            floor = np.array(found.scores) - [
                0.01 * objective.continuous for objective in context.problem.objectives
            ]
            context.note(program.maximise(self.weights, floor, _left(deadline), found.plan))


@dataclass
class Plane:
    """The program's LP bound beyond a score vector."""

    origin: Scores
    direction: Scores

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        program = context.program
        context.note(program.plane(self.origin, self.direction, _left(deadline)))


@dataclass
class Sketch:
    """Bounds from the model's small relaxation: a plane for many vectors, else a bound for the one."""

    vectors: Scores
    direction: Scores
    weights: Scores
    attained: bool
    """The vectors are known points, whose gaps are wanted, and not corners to refute."""

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        if (aggregate := context.aggregate) is None:
            return

        def wanted(vector: Scores) -> bool:
            return self.attained or not refuted_by(context.result.bounds, vector[None])[0]

        for vector in self.vectors:
            seconds = max(_left(deadline), 1)
            if wanted(vector):
                context.note(aggregate.plane(vector, self.direction, seconds))
            if wanted(vector):
                context.note(aggregate.maximise(self.weights, vector, seconds))
        # Asking the sketch again would bring nothing, whatever it answered.
        context.result.settled = True


@dataclass
class Decide:
    """Ask one of the model's other formulations whether a corner can be reached."""

    corner: Scores
    formulation: int | None
    """None for the program itself."""
    cp_sat: bool

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        backend = context.backend(self.cp_sat)
        state = (
            context.translation
            if self.formulation is None
            else context.problem.formulations()[self.formulation]
        )
        if (read := state(backend, self.corner)) is None:
            return
        outcome = backend.solve(_left(deadline), int(rng.integers(2**31)))
        context.result.solves += 1
        context.result.settled = outcome is not Outcome.UNKNOWN
        if outcome is Outcome.INFEASIBLE:
            source = BoundSource.PROGRAM if self.formulation is None else BoundSource.ORDER
            context.result.bounds.append(Bound.unreachable(self.corner, source))
        elif outcome.has_plan and (plan := read()) is not None:
            context.result.found.append(
                context.finish(plan) if self.cp_sat else context.problem.evaluate(plan)
            )


@dataclass
class Construct:
    aims: Scores
    effort: int

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        if decoder := context.decoder:
            context.keep(
                map(context.problem.evaluate, decoder.construct(self.aims, self.effort, rng, deadline))
            )


@dataclass
class Evolve:
    ancestors: list[Solution]
    aims: Scores

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        if decoder := context.decoder:
            seconds = _left(deadline)
            from pareto_rail.front.operators.evolution import evolve

            context.keep(
                evolve(context.problem, decoder, self.ancestors, self.aims, rng, time.monotonic() + seconds)
            )


@dataclass
class Improve:
    plan: Plan
    aim: Scores

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        plans = list(context.problem.improve(self.plan, self.aim, rng, deadline))
        context.result.solves += len(plans)
        context.keep(map(context.problem.evaluate, plans))


@dataclass
class Price:
    """A bound and plans from the model's own relaxation."""

    weights: Scores

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        limit, plans = context.problem.weighted_sum_bound(self.weights, rng, deadline)
        anywhere, weights = (-INFINITY,) * len(self.weights), tuple(self.weights.tolist())
        context.result.bounds.append(Bound(anywhere, weights, limit, BoundSource.WEIGHTED_SUM))
        context.keep(map(context.problem.evaluate, plans))


@dataclass
class Polish:
    """Lessen the plans' blemishes: by the decoder, and then by a solver if `cp_sat` says which."""

    plans: list[Plan]
    cp_sat: bool | None

    def run(self, context: WorkerContext, rng: Random, deadline: float) -> None:
        problem = context.problem
        for done, plan in enumerate(self.plans):
            if _left(deadline) <= 0:
                break
            found = context.finish(plan)
            if found.tie_break and self.cp_sat is not None:
                share = _left(deadline) / (len(self.plans) - done)
                found = problem.evaluate(problem.polish(found.plan, context.backend(self.cp_sat), share))
                context.result.solves += 1
            context.result.found.append(found)
