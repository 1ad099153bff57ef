"""What a number of trains means on one railway: in what time they run, and in which directions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from pareto_rail.railway.analysis.directions import direction_of
from pareto_rail.railway.network import Railway


@dataclass(frozen=True)
class Counting:
    """All that is needed to say `8` in a column of the front as `4 expresses an hour each way`."""

    cycle: int = 0
    """Seconds, or 0 where the trains of a horizon are counted."""
    each_way: frozenset[str] = frozenset()
    """The columns of which, by the scenario's pairs, half the trains always run in each direction."""

    def ways(self, column: str) -> int:
        """What a column's value is divided by when it is spoken."""
        return 2 if column in self.each_way else 1

    @classmethod
    def of(cls, railway: Railway) -> Counting:
        counted: dict[str, Collection[str]] = {"trains": railway.services}
        # A train may leave within a period and its partner outside it, and their values may differ.
        counted |= {c.name: () if c.period or c.by_value else c.services for c in railway.categories}
        return cls(railway.cycle, frozenset(name for name in counted if _balanced(railway, counted[name])))


def _balanced(railway: Railway, services: Collection[str]) -> bool:
    """Whether each group of services that run equally often has as many of these down as up."""
    if not services or not railway.pairs:
        return False
    groups = {name: frozenset({name}) for name in railway.services}
    for one, other in railway.pairs:
        merged = groups[one] | groups[other]
        groups |= dict.fromkeys(merged, merged)
    members = Counter((groups[name], direction_of(railway, railway.services[name])) for name in services)
    return all(members[group, "down"] == members[group, "up"] for group, _ in members)
