"""Rows that the time-indexed program is made of."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

Timed = dict[int, list[Any]]
"""Variables by the step at which something happens if they are 1."""


class RowBuilder:
    def __init__(self) -> None:
        model = self.model = pyo.ConcreteModel()
        model.level = pyo.VarList(domain=pyo.NonNegativeReals)
        model.choice = pyo.VarList(domain=pyo.Binary)
        model.some = pyo.VarList(domain=pyo.NonNegativeIntegers)
        model.rules = pyo.ConstraintList()

    def require(self, rule: Any) -> None:
        if rule is False:
            self.model.rules.add(self.model.level.add() <= -1)
        elif rule is not True:
            self.model.rules.add(rule)

    def count(self, ups: Timed, downs: Timed, steps: Iterable[int] = ()) -> dict[int, Any]:
        """A level that is never negative and ends at 0, at each step where it changes and at `steps`."""
        levels, level = {}, 0
        for step in sorted({*ups, *downs, *steps}):
            levels[step] = self.model.level.add()
            self.require(levels[step] == level + sum(ups.get(step, ())) - sum(downs.get(step, ())))
            level = levels[step]
        self.require(level == 0)
        return levels

    def connect(self, arrivals: Timed, departures: Timed, shortest: int, longest: int) -> None:
        """Each arrival leaves again within the range. The trains are alike, so they may go in their order."""
        if shortest < longest:
            self.count(later(arrivals, shortest), departures)
            self.count(departures, later(arrivals, longest))
            return
        for step in {*later(arrivals, shortest), *departures}:
            self.require(sum(arrivals.get(step - shortest, ())) == sum(departures.get(step, ())))


def later(timed: Timed, steps: int) -> Timed:
    return {step + steps: variables for step, variables in timed.items()}


def merged(many: Iterable[Timed]) -> Timed:
    together: Timed = defaultdict(list)
    for timed in many:
        for step, variables in timed.items():
            together[step] += variables
    return dict(together)


def windows(timed: Timed, length: int) -> Iterator[list[Any]]:
    """The variables of each run of `length` steps that no other such run contains."""
    covered = None
    for first in sorted(timed):
        inside = [step for step in range(first, first + length) if step in timed]
        if inside[-1] != covered:
            covered = inside[-1]
            yield [variable for step in inside for variable in timed[step]]


def happening(timed: Timed) -> list[int]:
    """The steps of the variables that are set, each as often as it has one."""
    return sorted(
        step for step, variables in timed.items() for v in variables for _ in range(round(v.value or 0))
    )
