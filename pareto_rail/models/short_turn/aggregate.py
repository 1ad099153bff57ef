"""Bounds for short turns: each service as if it had the track to itself, solved once and kept as a table."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import INFINITY, Bound, BoundSource, Objective, Program
from pareto_rail.front.solvers.scalariser import Scalariser
from pareto_rail.models.line.programs import add_rule, new_model
from pareto_rail.models.short_turn.program import one_service
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    SHORT_DOWN,
    ShortTurnCase,
)

_SECONDS = 25
"""For each solve, divided among the steps. A solve that is cut short leaves a weaker bound."""
_STEPS = 5


def build(case: ShortTurnCase, ratios: Sequence[int], objectives: Sequence[Objective]) -> Program:
    """A program that chooses a ratio, and one row of each service's table."""
    model, totals = new_model(), np.zeros(2, dtype=object)
    model.chosen, model.picks = pyo.Var(ratios, domain=pyo.Binary), pyo.VarList(domain=pyo.Binary)
    add_rule(model, "one_ratio", pyo.quicksum(model.chosen.values()) == 1)
    for full, chosen in model.chosen.items():
        for down in (FULL_DOWN, SHORT_DOWN):
            options = list(
                _options(case, down, case.counts(full)[down], _STEPS if len(objectives) > 1 else 0)
            )
            picks = [model.picks.add() for _ in options]
            add_rule(model, "one_option", chosen == sum(picks))
            for option, pick in zip(options, picks, strict=True):
                totals += [value * pick for value in option]
    outer = pyo.quicksum(full * chosen for full, chosen in model.chosen.items())
    return Program(model, [*totals, outer][: len(objectives)])


def bounds(case: ShortTurnCase, ratios: Sequence[int]) -> Iterator[Bound]:
    """The least unevenness for each ratio or a greater one, and each number of trainsets or a smaller one."""
    totals = list[tuple[float, float]]()
    descending = sorted(ratios, reverse=True)
    for full, smaller in zip(descending, [*descending[1:], -INFINITY - 1], strict=True):
        tables = (_options(case, down, case.counts(full)[down], _STEPS) for down in (FULL_DOWN, SHORT_DOWN))
        totals += [(one[0] + other[0], one[1] + other[1]) for one, other in product(*tables)]
        for most in {INFINITY, *(trainsets - 1 for _, trainsets in totals)}:
            floor = (-INFINITY, -most, smaller + 1)
            if allowed := [unevenness for unevenness, trainsets in totals if trainsets <= most]:
                yield Bound(floor, (1.0, 0.0, 0.0), -min(allowed), BoundSource.AGGREGATE)
            else:
                yield Bound.unreachable(floor, BoundSource.AGGREGATE)


def _options(case: ShortTurnCase, down: int, count: int, steps: int) -> Iterator[tuple[float, float]]:
    """Pairs of unevenness and trainsets. Every timetable of the service has at least those of one pair."""
    solver = Scalariser(
        one_service(case, down, count), (Objective("unevenness", -1), Objective("trainsets", -1))
    )

    def least(axis: int, floor: list[float], known: float) -> float:
        """Infinite if there is no such timetable."""
        bounds = solver.maximise(np.eye(2)[axis], np.array(floor), _SECONDS / max(steps, 1)).bounds
        return max([known, *(-bound.limit if any(bound.weights) else np.inf for bound in bounds)])

    unevenness = least(0, [-INFINITY, -INFINITY], 0)
    for _ in range(steps):
        # Nothing with fewer trainsets is as even, so what follows need only cover those.
        if unevenness == np.inf or (trainsets := least(1, [-unevenness, -INFINITY], 0)) in (0, np.inf):
            break
        yield unevenness, trainsets
        unevenness = least(0, [-INFINITY, 1 - trainsets], unevenness + 1)
    if unevenness < np.inf:
        yield unevenness, 0
