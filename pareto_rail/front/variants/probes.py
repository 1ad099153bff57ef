"""On which variants to ask whether a corner can be reached.

Any candidate that reaches the corner gives a point. But a refutation is worth more on a looser variant, as it
holds for all the tighter ones. So a candidate is grown by further options before it is asked.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from math import inf
from operator import and_

import numpy as np

from pareto_rail.front.problem import Vector
from pareto_rail.front.variants.archive import VariantArchive


class Probes:
    """Chooses the variants for each corner, and keeps them until more is known of it."""

    def __init__(self, archive: VariantArchive, rng: np.random.Generator) -> None:
        self._archive, self._problem, self._rng = archive, archive.problem, rng
        self._kept: dict[Vector, tuple[object, list[int]]] = {}

    def of(self, corner: Vector) -> list[int]:
        """The most promising first. The others are for when it proves too hard."""
        own, level, _ = self._problem.requirement(corner)
        reaching = [each for each in self._archive.reaching(own) if self._problem.space.level(each) >= level]
        known = hash(self._archive.bounds.candidates(corner)), reaching
        if corner not in self._kept or self._kept[corner][0] != known:
            self._kept[corner] = known, list(dict.fromkeys(self._chosen(corner, reaching)))
        return self._kept[corner][1]

    def affordable(self, corner: Vector) -> int:
        """A random candidate with as many options as the corner can pay for. Heuristics do best on such."""
        sets, candidates = self._archive.bounds.sets, self._archive.bounds.candidates(corner)
        start = sets.first(candidates, int(self._rng.integers(candidates.bit_length())))
        space, (_, level, cost) = self._problem.space, self._problem.requirement(corner)
        return self.grown(space.at_level(start, level), min(cost, space.budget))

    def grown(self, variant: int, cost: float = inf, without: int = 0) -> int:
        """With each option, in a random order, that is proved to loosen it, up to this cost."""
        problem, space = self._problem, self._problem.space
        for option in self._rng.permutation(len(space.costs)).tolist():
            larger = space.adding(variant, option)
            if larger and not larger & without and space.cost(larger) <= cost:
                variant = larger if problem.no_looser(variant, larger) else variant
        return variant

    def _chosen(self, corner: Vector, reaching: list[int]) -> Iterator[int]:
        """`reaching` has the variants that reach all of the corner but its cost."""
        bounds, space = self._archive.bounds, self._problem.space
        if not (candidates := bounds.candidates(corner)):
            return
        own, level, cost = self._problem.requirement(corner)
        cheapest = space.at_level(bounds.sets.first(candidates), level)
        within_budget = self.grown(cheapest, min(cost, space.budget))
        if not reaching:
            # If even the loosest variant fails, all do.
            yield from (self.grown(cheapest), within_budget, cheapest)
            return

        def first_open(variants: Iterable[int]) -> list[int]:
            return list(islice((each for each in variants if not any(bounds.against(own, each))), 1))

        best = space.at_level(min(reaching, key=space.cost), level)
        # An option that every plan so far has used may be indispensable, which one refutation shows.
        suspects = space.options(reduce(and_, reaching) & ~cheapest)
        dearest = sorted(suspects, key=lambda option: space.costs[option])[-1:]
        guesses = [
            *first_open(self._halves(best)),
            *first_open(space.smaller(best)),
            *(self.grown(cheapest, without=1 << option) for option in dearest),
            within_budget,
        ]
        yield from first_open([space.at_level(0, level)])
        yield from (guesses[n] for n in self._rng.permutation(len(guesses)))
        yield cheapest

    def _halves(self, variant: int) -> Iterator[int]:
        """With a random half of its options. A solver uses all that it is given, needed or not."""
        space = self._problem.space
        options = space.options(variant)
        for _ in range(len(options) if len(options) > 2 else 0):
            dropped = self._rng.permutation(options)[: len(options) // 2]
            yield reduce(space.dropping, dropped.tolist(), variant)
