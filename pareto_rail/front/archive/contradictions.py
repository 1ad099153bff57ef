"""A bound that rules out a known plan. It shows a fault in a formulation or a solver, and is never hidden."""

from collections.abc import Iterable
from typing import NamedTuple

from pareto_rail.front.problem import Bound, BoundSource


class Contradiction(NamedTuple):
    """A false bound, with the scores that show it to be false."""

    bound: Bound
    scores: tuple[float, ...]

    def __str__(self) -> str:
        scores = ", ".join(f"{score:.15g}" for score in self.scores)
        return (
            f"Contradiction: a bound from the {self.bound.source} rules out a plan that scores {scores}."
            " No bound from that source is used. Please report this fault of pareto-rail or its solver."
        )


def distrusted(contradictions: Iterable[Contradiction]) -> set[BoundSource]:
    """The sources of the false bounds, and those that build on them."""
    sources = {contradiction.bound.source for contradiction in contradictions}
    if BoundSource.ARITHMETIC in sources:
        return set(BoundSource)
    if BoundSource.CAPPED in sources:
        # Either the program is wrong or the bounds that capped it are, and those may come from anywhere.
        return set(BoundSource) - {BoundSource.ARITHMETIC}
    return sources | {BoundSource.CAPPED} if sources else set()
