"""On which variants to ask whether a corner can be reached.

Any candidate that reaches the corner gives a point. But a refutation is worth more on a looser variant, as it
holds for all the tighter ones. So a candidate is grown by options, as long as it does not become a variant that
is known to reach the corner's own scores. This is the maximal seed of MARCO (Liffiton et al., 2016).
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from pareto_rail.front.problem import Vector
from pareto_rail.front.variants.archive import VariantArchive


class Probes:
    """Chooses the variants for each corner, and keeps them until one has answered."""

    def __init__(self, archive: VariantArchive, rng: np.random.Generator) -> None:
        self._archive, self._problem, self._rng = archive, archive.problem, rng
        self._kept: dict[Vector, tuple[tuple[int, list[int]], list[int]]] = {}
        self._turns: dict[Vector, int] = {}

    def of(self, corner: Vector) -> list[int]:
        """The most promising first. The others are for when it proves too hard."""
        candidates = self._archive.bounds.candidates(corner)
        reaching = self._archive.reaching(self._problem.requirement(corner).own)
        state, kept = (hash(candidates), reaching), self._kept.get(corner)
        if kept is None or kept[0] != state:
            kept = self._kept[corner] = (
                state,
                self._chosen(corner, candidates, reaching) if candidates else [],
            )
        return kept[1]

    def affordable(self, corner: Vector) -> int:
        """A random candidate with as many options as the corner can pay for. Heuristics do best on such."""
        sets, candidates = self._archive.bounds.sets, self._archive.bounds.candidates(corner)
        start = sets.first(candidates, int(self._rng.integers(candidates.bit_length())))
        requirement = self._problem.requirement(corner)
        start = self._problem.space.at_level(start, requirement.level)
        return self.grown(start, min(requirement.cost, self._problem.space.budget))

    def grown(self, variant: int, cost: float = inf, reaching: Sequence[int] = ()) -> int:
        """With each option, in a random order, that is proved to loosen it within these limits."""
        problem, space = self._problem, self._problem.space
        for option in self._rng.permutation(len(space.costs)).tolist():
            larger = space.adding(variant, option)
            if (
                larger not in (None, variant)
                and larger is not None
                and space.cost(larger) <= cost
                and problem.no_looser(variant, larger)
                and not any(problem.no_looser(each, larger) for each in reaching)
            ):
                variant = larger
        return variant

    def _chosen(self, corner: Vector, candidates: int, reaching: list[int]) -> list[int]:
        space, (own, level, cost) = self._problem.space, self._problem.requirement(corner)
        cheapest = space.at_level(self._archive.bounds.sets.first(candidates), level)
        probes = [self.grown(cheapest, inf, reaching), self.grown(cheapest, min(cost, space.budget))]
        if high_enough := [each for each in reaching if space.level(each) >= level]:
            smaller = space.smaller(space.at_level(min(high_enough, key=space.cost), level))
            unrefuted = (each for each in smaller if not any(self._archive.bounds.against(own, each)))
            if (descent := next(unrefuted, None)) is not None:
                probes.insert(0, descent)
        return list(dict.fromkeys([*probes, cheapest]))
