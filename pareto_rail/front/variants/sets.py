"""Sets of variants, as bits: the variants that may be built stand in a row, the cheapest first."""

from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.variants import tuning
from pareto_rail.front.variants.problem import VariantProblem


class VariantSets:
    """Makes such sets. Python's own integers unite and intersect a million bits in microseconds."""

    def __init__(self, problem: VariantProblem) -> None:
        self._problem, space = problem, problem.space
        buildable = space.buildable()
        assert buildable is not None, "a model refuses too many variants"
        sets, costs = buildable
        cheapest, levels = np.lexsort((sets, costs)), np.arange(max(len(space.levels), 1))
        self._variants = (sets[cheapest, None] | levels << len(space.costs)).ravel()
        self._costs = costs[cheapest].repeat(len(levels))
        self._from_level = [_bits(self._variants >> len(space.costs) >= level) for level in levels]
        self.count = len(self._variants)
        self.cache_size = max(tuning.CACHED_BITS // len(self._variants), 1)
        """How many sets a cache may hold."""
        self.no_looser_than = lru_cache(self.cache_size)(self._no_looser_than)
        self._no_looser_in = cache(self._find_no_looser_in)

    def within(self, level: int, cost: float) -> int:
        """The variants at this level or a higher one that cost no more than this."""
        if level >= len(self._from_level):
            return 0
        return self._from_level[level] & (1 << int(self._costs.searchsorted(cost, "right"))) - 1

    def first(self, variants: int, start: int = 0) -> int:
        """The cheapest of a set that is not empty, from this place in the row on."""
        rest = variants >> start
        return int(self._variants[start + (rest & -rest).bit_length() - 1])

    def members(self, variants: int) -> Iterator[int]:
        """The cheapest first."""
        while variants:
            yield self.first(variants)
            variants &= variants - 1

    def _no_looser_than(self, variant: int) -> int:
        found = self._from_level[self._problem.space.level(variant)]
        for factor in self._problem.factors:
            found &= self._no_looser_in(factor, variant & factor)
        return found

    def _find_no_looser_in(self, factor: int, loose: int) -> int:
        subsets = self._variants & factor
        distinct = np.unique(subsets).tolist()
        if len(distinct) > tuning.MOST_COMPARED:
            distinct = [each for each in distinct if (each ^ loose).bit_count() <= 1]
        tighter = [each for each in distinct if self._problem.no_looser_in(factor, each, loose)]
        return _bits(np.isin(subsets, tighter))


def union(sets: list[int]) -> int:
    return reduce(or_, sets, 0)


def _bits(chosen: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(chosen, bitorder="little").tobytes(), "little")
