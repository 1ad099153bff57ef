"""Evolution with pymoo's NSGA-II, or its NSGA-III from three objectives.

A genome is a solution, and the model's decoder keeps every child feasible.
"""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.util.reference_direction import das_dennis

from pareto_rail.front import tuning
from pareto_rail.front.problem import Decoder, Problem, Scores, Solution
from pareto_rail.front.solvers.backend import SEED_LIMIT

Config.warnings["not_compiled"] = False
PymooArray = Any
"""An array of objects from pymoo, which has no type annotations."""


def evolve(
    problem: Problem,
    decoder: Decoder,
    ancestors: Sequence[Solution],
    aims: Scores,
    rng: np.random.Generator,
    deadline: float,
) -> list[Solution]:
    """Breed from the ancestors until the deadline, each child led towards one of the aims near its mother."""
    best = {solution.scores: solution for solution in ancestors}

    class Breeding(Crossover):
        def _do(self, _: object, parents: PymooArray, *args: object, **kwargs: object) -> PymooArray:
            return _genomes([child(*pair) for pair in parents[:, :, 0].T])[None]

    def child(mother: Solution, father: Solution) -> Solution:
        if time.monotonic() > deadline:
            return mother
        shortfall = (aims - mother.scores).clip(0).sum(axis=1) + rng.random(len(aims))
        solution = problem.evaluate(decoder.vary(mother.plan, father.plan, aims[shortfall.argmin()], rng))
        if solution.tie_break <= best.get(solution.scores, solution).tie_break:
            best[solution.scores] = solution
        return solution

    count = len(problem.objectives)
    settings = {
        "pop_size": tuning.POPULATION,
        "n_offsprings": tuning.SLOW_OFFSPRING if problem.breeds_by_search else tuning.POPULATION,
        "sampling": _genomes([ancestors[i % len(ancestors)] for i in range(tuning.POPULATION)]),
        "crossover": Breeding(n_parents=2, n_offsprings=1, prob=1.0),
        # The decoder mutates as it breeds. Solutions with equal scores differ in their plans, so they stay.
        "mutation": Mutation(),
        "eliminate_duplicates": False,
    }
    algorithm = (
        NSGA2(**settings)
        if count < 3
        else NSGA3(das_dennis(tuning.NSGA3_PARTITIONS[count], count), **settings)
    )
    algorithm.setup(
        _Scored(n_var=1, n_obj=count), termination=NoTermination(), seed=int(rng.integers(SEED_LIMIT))
    )
    with np.errstate(all="ignore"):
        while time.monotonic() < deadline:
            algorithm.next()
    return list(best.values())


class _Scored(PymooProblem):
    def _evaluate(self, genomes: PymooArray, out: dict[str, Scores], *args: object, **kwargs: object) -> None:
        out["F"] = -np.array([solution.scores for solution in genomes[:, 0]])


def _genomes(solutions: Sequence[Solution]) -> PymooArray:
    genomes = np.empty((len(solutions), 1), dtype=object)
    for row, solution in enumerate(solutions):
        genomes[row, 0] = solution
    return genomes
