"""Work that finds or improves solutions, and proves nothing."""

from dataclasses import dataclass
from functools import partial

from numpy.random import Generator

from pareto_rail.front.operators.tasks import WorkerContext, seconds_left
from pareto_rail.front.problem import Plan, Scores, Solution


@dataclass
class Construct:
    """Build solutions from nothing with the decoder: towards `aims`, or all over the front if it is empty."""

    aims: Scores
    effort: int

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        if decoder := context.decoder:
            plans = decoder.construct(self.aims, self.effort, rng, deadline)
            context.report_best(map(context.problem.evaluate, plans))


@dataclass
class Evolve:
    """Breed solutions from the ancestors, towards the aims."""

    ancestors: list[Solution]
    aims: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        if decoder := context.decoder:
            with context.loading():
                from pareto_rail.front.operators.evolution import evolve

                if context.problem.breeds_by_search and not context.has_bred:
                    # The first child loads compiled code, and on a new machine compiles it.
                    decoder.vary(self.ancestors[0].plan, self.ancestors[0].plan, self.aims[0], rng)
                    context.has_bred = True
            deadline += context.result.loading_seconds
            context.report_best(evolve(context.problem, decoder, self.ancestors, self.aims, rng, deadline))


@dataclass
class Improve:
    """Large neighbourhood search by the model: solve a piece of the plan at a time, towards `aim`."""

    plan: Plan
    aim: Scores
    cp_sat: bool = False
    """Whether models that either solver can take go to CP-SAT."""

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        new_backend = partial(context.backend, self.cp_sat)
        plans = list(context.problem.improve_in_stages(self.plan, self.aim, new_backend, rng, deadline))
        context.result.solves += len(plans)
        context.report_best(map(context.problem.evaluate, plans))


@dataclass
class Anneal:
    """Simulated annealing by the model, from a plan towards `aim`."""

    plan: Plan
    aim: Scores

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        plans = context.problem.anneal(self.plan, self.aim, rng, seconds_left(deadline))
        context.result.found += map(context.problem.evaluate, plans)


@dataclass
class Polish:
    """Lower the plans' tie-breaks: by the decoder, and then by a solver."""

    plans: list[Plan]
    cp_sat: bool | None
    """True for CP-SAT, False for HiGHS, and None for no solver."""

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        problem = context.problem
        new_backend = None if self.cp_sat is None else partial(context.backend, self.cp_sat)
        for done, plan in enumerate(self.plans):
            if seconds_left(deadline) <= 0:
                break
            solution = context.finish(plan)
            if solution.tie_break:
                seconds = seconds_left(deadline) / (len(self.plans) - done)
                solution = problem.evaluate(problem.polish_in_stages(solution.plan, new_backend, seconds))
                if new_backend:
                    context.result.solves += 1
            context.result.found.append(solution)


@dataclass
class Spread:
    """Lower a plan's unevenness, thoroughly."""

    plan: Plan

    def run(self, context: WorkerContext, rng: Generator, deadline: float) -> None:
        context.result.found.append(context.problem.spread(self.plan, True, seconds_left(deadline)))
