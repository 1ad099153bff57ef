"""Which variants there are.

A *variant* is a set of options at one level. It is held as a number: a bit for each option, and above those
the position of the level. Journals hold such numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

MOST_VARIANTS = 2**21
"""Each has a bit in every set of variants that the search keeps."""


@dataclass(frozen=True)
class VariantSpace:
    """The options and the levels. Sets of options are bit masks."""

    costs: Sequence[int]
    """Of each option, in steps of the cost's resolution."""
    needs: Sequence[int]
    """For each option, all that must be built with it, itself included."""
    excludes: Sequence[int]
    budget: float = inf
    levels: Sequence[int] = ()
    """Their scores, rising, if the level is an objective. A higher level is never looser."""

    @property
    def all_options(self) -> int:
        return (1 << len(self.costs)) - 1

    def options(self, variant: int) -> list[int]:
        """Their positions, rising."""
        return [option for option in range(len(self.costs)) if variant >> option & 1]

    def level(self, variant: int) -> int:
        """Its position."""
        return variant >> len(self.costs)

    def at_level(self, variant: int, level: int) -> int:
        return variant & self.all_options | level << len(self.costs)

    def cost(self, variant: int) -> int:
        return sum(self.costs[option] for option in self.options(variant))

    def completed(self, variant: int) -> int:
        """With all that its options need."""
        for option in self.options(variant):
            variant |= self.needs[option]
        return variant

    def adding(self, variant: int, option: int) -> int | None:
        """With one more option and its needs, whatever they cost. None if one of them is excluded."""
        larger = variant | self.needs[option]
        return None if any(self.excludes[each] & larger for each in self.options(larger)) else larger

    def dropping(self, variant: int, option: int) -> int:
        """Without an option, and without those that need it."""
        return variant & ~sum(1 << each for each, needs in enumerate(self.needs) if needs >> option & 1)

    def smaller(self, variant: int) -> Iterator[int]:
        """With each option dropped in turn, the dearest first."""
        for option in sorted(self.options(variant), key=lambda option: -self.costs[option]):
            yield self.dropping(variant, option)

    def buildable(self) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
        """The sets of options that keep the budget, needs and excludes, and their costs; None if too many."""
        sets, costs = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
        for option, cost in enumerate(self.costs):
            earlier = (1 << option) - 1
            needs = self.needs[option] & earlier
            needed_by = sum(1 << each for each in range(option) if self.needs[each] >> option & 1)
            without = sets & needed_by == 0
            fits = (
                (sets & needs == needs) & (sets & self.excludes[option] == 0) & (costs + cost <= self.budget)
            )
            sets = np.concatenate([sets[without], sets[fits] | 1 << option])
            costs = np.concatenate([costs[without], costs[fits] + cost])
            if len(sets) * max(len(self.levels), 1) > MOST_VARIANTS:
                return None
        return sets, costs
