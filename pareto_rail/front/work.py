"""The kinds of work that a worker can do."""

import time
from dataclasses import dataclass

import numpy as np

from pareto_rail.front.bench import Bench
from pareto_rail.front.bounds import refuted_by
from pareto_rail.front.logic import Outcome
from pareto_rail.front.problem import FAR, Bound, Found, Plan, Scores, Source

Random = np.random.Generator


def _left(deadline: float) -> float:
    return deadline - time.monotonic()


@dataclass
class Payoff:
    """One row of the lexicographic payoff table: the best of one objective, then of each next in turn."""

    first: int
    start: Plan = None

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        count = len(bench.problem.goals)
        floor, start = np.full(count, -FAR), self.start
        for turn in range(count):
            axis = (self.first + turn) % count
            program = bench.program
            found = bench.note(program.maximise(np.eye(count)[axis], floor, _left(deadline) / 2, start))
            if not found:
                return
            # A continuous score is eased a little, or the solver may find its own plan infeasible.
            floor[axis] = found[0].scores[axis] - 0.01 * bench.problem.goals[axis].continuous
            start = found[0].plan


@dataclass
class Maximise:
    """An epsilon-constraint solve."""

    weights: Scores
    floor: Scores
    start: Plan = None
    tolerance: float = 0
    caps: Scores | None = None

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        program = bench.program
        bench.note(
            program.maximise(self.weights, self.floor, _left(deadline), self.start, self.tolerance, self.caps)
        )


@dataclass
class Reach:
    """The solver's plan where a ray meets the front, then pushed until no objective can gain."""

    origin: Scores
    direction: Scores
    weights: Scores

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        program = bench.program
        for found in bench.note(program.reach(self.origin, self.direction, _left(deadline) / 2)):
            floor = np.array(found.scores) - [0.01 * goal.continuous for goal in bench.problem.goals]
            bench.note(program.maximise(self.weights, floor, _left(deadline), found.plan))


@dataclass
class Plane:
    """The program's LP bound beyond a score vector."""

    origin: Scores
    direction: Scores

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        program = bench.program
        bench.note(program.plane(self.origin, self.direction, _left(deadline)))


@dataclass
class Sketch:
    """Bounds from the model's small relaxation: a plane for many vectors, else a bound for the one."""

    vectors: Scores
    direction: Scores
    weights: Scores
    attained: bool
    """The vectors are known points, whose gaps are wanted, and not corners to refute."""

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        if (sketch := bench.sketch) is None:
            return

        def wanted(vector: Scores) -> bool:
            return self.attained or not refuted_by(bench.result.bounds, vector[None])[0]

        for vector in self.vectors:
            seconds = max(_left(deadline), 1)
            if wanted(vector):
                bench.note(sketch.plane(vector, self.direction, seconds))
            if wanted(vector):
                bench.note(sketch.maximise(self.weights, vector, seconds))
        # Asking the sketch again would bring nothing, whatever it answered.
        bench.result.settled = True


@dataclass
class Decide:
    """Ask one of the model's other formulations whether a corner can be reached."""

    corner: Scores
    formulation: int | None
    """None for the program itself."""
    cp_sat: bool

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        logic = bench.logic(self.cp_sat)
        state = (
            bench.transcription
            if self.formulation is None
            else bench.problem.formulations()[self.formulation]
        )
        if (read := state(logic, self.corner)) is None:
            return
        outcome = logic.solve(_left(deadline), int(rng.integers(2**31)))
        bench.result.solves += 1
        bench.result.settled = outcome is not Outcome.UNKNOWN
        if outcome is Outcome.INFEASIBLE:
            source = Source.PROGRAM if self.formulation is None else Source.ORDER
            bench.result.bounds.append(Bound.unreachable(self.corner, source))
        elif outcome.has_plan and (plan := read()) is not None:
            bench.result.found.append(bench.finish(plan) if self.cp_sat else bench.problem.evaluate(plan))


@dataclass
class Construct:
    aims: Scores
    effort: int

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        if decoder := bench.decoder:
            bench.keep(map(bench.problem.evaluate, decoder.construct(self.aims, self.effort, rng, deadline)))


@dataclass
class Evolve:
    ancestors: list[Found]
    aims: Scores

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        if decoder := bench.decoder:
            seconds = _left(deadline)
            from pareto_rail.front.evolution import evolve

            bench.keep(
                evolve(bench.problem, decoder, self.ancestors, self.aims, rng, time.monotonic() + seconds)
            )


@dataclass
class Improve:
    plan: Plan
    aim: Scores

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        plans = list(bench.problem.improve(self.plan, self.aim, rng, deadline))
        bench.result.solves += len(plans)
        bench.keep(map(bench.problem.evaluate, plans))


@dataclass
class Price:
    """A bound and plans from the model's own relaxation."""

    weights: Scores

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        limit, plans = bench.problem.price(self.weights, rng, deadline)
        anywhere, weights = (-FAR,) * len(self.weights), tuple(self.weights.tolist())
        bench.result.bounds.append(Bound(anywhere, weights, limit, Source.WEIGHTED_SUM))
        bench.keep(map(bench.problem.evaluate, plans))


@dataclass
class Polish:
    """Lessen the plans' blemishes: by the decoder, and then by a solver if `cp_sat` says which."""

    plans: list[Plan]
    cp_sat: bool | None

    def run(self, bench: Bench, rng: Random, deadline: float) -> None:
        problem = bench.problem
        for done, plan in enumerate(self.plans):
            if _left(deadline) <= 0:
                break
            found = bench.finish(plan)
            if found.blemish and self.cp_sat is not None:
                share = _left(deadline) / (len(self.plans) - done)
                found = problem.evaluate(problem.polish(found.plan, bench.logic(self.cp_sat), share))
                bench.result.solves += 1
            bench.result.found.append(found)
