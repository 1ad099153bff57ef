"""Evolution with pymoo. A genome is a plan, and the model's decoder keeps every child feasible."""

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

from pareto_rail.front.problem import Decoder, Problem, Scores, Solution

Config.warnings["not_compiled"] = False
_PARTITIONS = {3: 7, 4: 4, 5: 3, 6: 2}
"""For NSGA-III, by number of objectives: about 35 reference directions."""
POPULATION = 36


def evolve(
    problem: Problem,
    decoder: Decoder,
    ancestors: Sequence[Solution],
    aims: Scores,
    rng: np.random.Generator,
    deadline: float,
) -> list[Solution]:
    """Breed from the ancestors until the deadline, each child led towards one of the aims near its mother."""
    best = {found.scores: found for found in ancestors}

    class Breeding(Crossover):
        def _do(self, _: Any, parents: Any, *args: Any, **kwargs: Any) -> Any:
            return _genomes([child(*pair) for pair in parents[:, :, 0].T])[None]

    def child(mother: Solution, father: Solution) -> Solution:
        if time.monotonic() > deadline:
            return mother
        shortfall = (aims - mother.scores).clip(0).sum(axis=1) + rng.random(len(aims))
        found = problem.evaluate(decoder.vary(mother.plan, father.plan, aims[shortfall.argmin()], rng))
        if found.tie_break <= best.get(found.scores, found).tie_break:
            best[found.scores] = found
        return found

    count = len(problem.objectives)
    settings = {
        "pop_size": POPULATION,
        "sampling": _genomes([ancestors[i % len(ancestors)] for i in range(POPULATION)]),
        "crossover": Breeding(n_parents=2, n_offsprings=1, prob=1.0),
        # The decoder mutates as it breeds. Twins in score differ in their plans, so they stay.
        "mutation": Mutation(),
        "eliminate_duplicates": False,
    }
    algorithm = NSGA2(**settings) if count < 3 else NSGA3(das_dennis(_PARTITIONS[count], count), **settings)
    algorithm.setup(_Scored(n_var=1, n_obj=count), termination=NoTermination(), seed=int(rng.integers(2**31)))
    with np.errstate(all="ignore"):
        while time.monotonic() < deadline:
            algorithm.next()
    return list(best.values())


class _Scored(PymooProblem):
    def _evaluate(self, genomes: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = -np.array([found.scores for found in genomes[:, 0]])


def _genomes(plans: Sequence[Solution]) -> Any:
    genomes = np.empty((len(plans), 1), dtype=object)
    for row, found in enumerate(plans):
        genomes[row, 0] = found
    return genomes
