"""The rolling horizon (Liao 2021, section 3.2): solve a window of departures at a time, the rest held fixed."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front import highs
from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.laying import Layer
from pareto_rail.models.timetable.program import TimeIndexed

_WINDOW, _ADVANCE = 12, 8
"""In headways. The overlap lets each window undo what the last did badly at its end."""


def roll(
    grid: Grid, plan: Sequence[Path] | None, aim: Scores, rng: np.random.Generator, deadline: float
) -> Iterator[list[Path]]:
    """Yield the plan after each window. With no plan it builds one; otherwise no objective ever falls."""
    layer, paths = Layer(grid), list(plan or ())
    groups = grid.by_first_section(grid.courses)
    if not groups:
        return
    headway = min(map(grid.headway, groups))
    last = max(bits.latest(course.departures) for group in groups.values() for course in group)
    begins = list(range(0, last + 1, _ADVANCE * headway))
    if plan is not None:
        begins = begins[rng.integers(len(begins)) :]
    for done, begin in enumerate(begins):
        left = deadline - time.monotonic()
        if left <= 0:
            return
        end = begin + _WINDOW * headway
        inside = [path for path in paths if begin <= path.departure < end]
        head = [path for path in paths if path.departure < begin]
        outside = head + _postponed(layer, head + inside, [path for path in paths if path.departure >= end])
        # The window reaches as far as the trains after it have been pushed.
        end = min((path.departure for path in outside[len(head) :]), default=end) + headway
        window = grid.departing(bits.span(begin, end), layer.free_around(outside))
        seconds = min(left, max(1.0, left / (len(begins) - done)))
        paths = outside + _solve(window, inside, outside, aim, seconds)
        yield paths


def _postponed(layer: Layer, fixed: list[Path], tail: list[Path]) -> list[Path]:
    """Each train as late as it can run, which gathers the day's slack in front of them."""
    grid = layer.grid
    tail = sorted(tail, key=attrgetter("departure"))
    ahead = [layer.free_around(fixed)]
    for path in tail[:-1]:
        ahead.append(layer.free_around([path], ahead[-1]))
    behind, moved = grid.starts(), []
    for path in reversed(tail):
        free = list(map(int.__and__, ahead.pop(), behind))
        departures = next(bits.span(a, b) for a, b in grid.segments() if a <= path.departure <= b)
        for leg, start in grid.courses[path.service].follow(path):
            departures &= free[leg.index] >> start - path.departure
        moved.append(path._replace(departure=bits.latest(departures)))
        layer.occupy(behind, moved[-1])
    return moved


def _solve(window: Grid, inside: list[Path], outside: list[Path], aim: Scores, seconds: float) -> list[Path]:
    used = Counter(path.service for path in outside)
    courses = {
        name: course
        if course.service.maximum is None
        else replace(course, service=replace(course.service, maximum=course.service.maximum - used[name]))
        for name, course in window.courses.items()
    }
    program = TimeIndexed(replace(window, courses=courses, demands=()))
    model = program.model
    model.wanted = pyo.VarList(domain=pyo.NonNegativeIntegers)
    gain = model.backlog.add() * 0
    # Demands come before the aim, and the aim before trains beyond it.
    targets = [(d, d.minimum, 16) for d in window.demands] + [
        (o, a, 3) for o, a in zip(window.objectives, aim, strict=True)
    ]
    for tally, target, priority in targets:
        short = max(0, int(target) - window.total(tally, outside))
        total, wanted = program.total(tally), model.wanted.add()
        wanted.setub(short)
        had = window.total(tally, inside)
        wanted.value = min(had, short)
        program.require(total >= (had if tally in window.objectives else min(had, short)))
        program.require(wanted <= total)
        gain += priority * wanted + (total if tally in window.objectives else 0)
    model.gain = pyo.Objective(expr=gain + model.direction.add(), sense=pyo.maximize)
    program.write(inside)
    answer = highs.Solver(model).solve(seconds, warm=True, mip_abs_gap=0.5)
    if not answer.outcome.has_plan:
        return inside
    highs.load(answer)
    return program.read()
