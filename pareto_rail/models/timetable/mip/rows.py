"""Rows that the integer programs are made of."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pyomo.environ as pyo

from pareto_rail.front.problem import Constraint, Expression

Timed = dict[int, list[Expression]]
"""Variables by the step at which something happens if they are 1."""


class StationEvent(NamedTuple):
    """The arrivals, or the departures, of one service at one station."""

    service: str
    place: int
    """0 is the origin, 1 its first choice, and so on."""
    inward: bool
    halts: bool


class RowBuilder:
    """A Pyomo model whose constraints are named after their rules."""

    def __init__(self) -> None:
        model = self.model = pyo.ConcreteModel()
        model.level = pyo.VarList(domain=pyo.NonNegativeReals)
        model.choice = pyo.VarList(domain=pyo.Binary)
        model.number = pyo.VarList(domain=pyo.NonNegativeIntegers)
        self._rows: dict[str, Constraint] = {}

    def require(self, rule: str, row: Expression) -> Constraint | None:
        """Add a row to those of the rule. A row without variables is a plain truth value."""
        if row is True:
            return None
        if rule not in self._rows:
            self._rows[rule] = pyo.ConstraintList()
            self.model.add_component(rule, self._rows[rule])
        return self._rows[rule].add(self.model.level.add() <= -1 if row is False else row)

    def count(self, rule: str, ups: Timed, downs: Timed, steps: Iterable[int] = ()) -> dict[int, Expression]:
        """A level that is never negative and ends at 0, at each step where it changes and at `steps`."""
        levels, level = {}, 0
        for step in sorted({*ups, *downs, *steps}):
            levels[step] = self.model.level.add()
            self.require(rule, levels[step] == level + sum(ups.get(step, ())) - sum(downs.get(step, ())))
            level = levels[step]
        self.require(rule, level == 0)
        return levels

    def connect(self, arrivals: Timed, departures: Timed, shortest: int, longest: int) -> None:
        """Each arrival leaves again within the range. The trains are alike, so they may go in their order."""
        if shortest < longest:
            self.count("dwell", later(arrivals, shortest), departures)
            self.count("dwell", departures, later(arrivals, longest))
            return
        for step in {*later(arrivals, shortest), *departures}:
            self.require("dwell", sum(arrivals.get(step - shortest, ())) == sum(departures.get(step, ())))

    def without_dwell(self, rule: str, arrivals: Timed, departures: Timed) -> Timed:
        """Variables that are at least 1 where a train arrives and leaves in the same step.

        The trains leave in their order, so that happens if one arrives and none is left standing.
        """
        standing, stops = self.count(rule, arrivals, departures), {}
        for step in sorted(arrivals.keys() & departures.keys()):
            stops[step] = [self.model.level.add()]
            self.require(rule, stops[step][0] >= sum(arrivals[step]) - standing[step])
        return stops


def later(timed: Timed, steps: int) -> Timed:
    return {step + steps: variables for step, variables in timed.items()}


def merged(many: Iterable[Timed]) -> Timed:
    together: Timed = defaultdict(list)
    for timed in many:
        for step, variables in timed.items():
            together[step] += variables
    return dict(together)


def held_for(timed: Timed, length: int) -> Timed:
    """Each variable at its step and at those that follow, `length` in all."""
    return merged(later(timed, steps) for steps in range(length))


def windows(timed: Timed, length: int) -> Iterator[list[Expression]]:
    """The variables of each run of `length` steps that no other such run contains."""
    covered = None
    for first in sorted(timed):
        inside = [step for step in range(first, first + length) if step in timed]
        if inside[-1] != covered:
            covered = inside[-1]
            yield [variable for step in inside for variable in timed[step]]


def maximal(timed: Timed) -> Iterator[list[Expression]]:
    """The variables of each step, unless the step before or after it has them all."""
    sets = {step: set(map(id, variables)) for step, variables in timed.items()}
    for step, own in sorted(sets.items()):
        if not (own <= sets.get(step - 1, set()) or own < sets.get(step + 1, set())):
            yield timed[step]


def happening(timed: Timed) -> list[int]:
    """The steps of the variables that are set, each as often as it has one."""
    return sorted(
        step for step, variables in timed.items() for v in variables for _ in range(round(v.value or 0))
    )
