"""The rolling horizon (Liao 2021, section 3.2): solve one window of departures at a time."""

import time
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

_STARTS = 500
"""About how many departures a window offers, over all services: HiGHS settles that many in a second or so."""


def roll(
    grid: Grid, plan: Sequence[Path] | None, aim: Scores, rng: np.random.Generator, deadline: float
) -> Iterator[list[Path]]:
    """Yield the plan after each window. With no plan it builds one; otherwise no objective ever falls."""
    layer, paths = Layer(grid), list(plan or ())
    if not (groups := grid.by_first_section(grid.courses)):
        return
    headway = min(map(grid.headway, groups))
    last = max(bits.latest(course.departures) for group in groups.values() for course in group)
    length = int(np.clip(_STARTS // len(grid.courses), 3 * headway, 12 * headway))
    # The overlap lets each window undo what the last did badly at its end.
    begins = list(range(0, last + 1, max(1, 2 * length // 3)))
    if plan is None:
        # Until the day is whole, its units cannot be home.
        fleet = {name: replace(kind, returns=False) for name, kind in grid.railway.fleet.items()}
        grid = replace(grid, railway=replace(grid.railway, fleet=fleet))
    else:
        begins = begins[rng.integers(len(begins)) :]
    for done, begin in enumerate(begins):
        if (left := deadline - time.monotonic()) <= 0:
            return
        end = begin + length
        inside = [path for path in paths if begin <= path.departure < end]
        head = [path for path in paths if path.departure < begin]
        tail = [path for path in paths if path.departure >= end]
        if tail and not (grid.has_resources or grid.cadences):
            tail = _postponed(layer, head + inside, tail)
            end = min(path.departure for path in tail) + headway
        seconds = min(left, max(1.0, left / (len(begins) - done)))
        window = grid.departing(bits.span(begin, end), layer.free_around(head + tail))
        paths = _solve(grid, window, inside, head + tail, aim, end if plan is None else grid.horizon, seconds)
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


def _solve(
    grid: Grid, window: Grid, inside: list[Path], outside: list[Path], aim: Scores, until: int, seconds: float
) -> list[Path]:
    """The trains outside keep their times. They stay in the program, as their tracks and units may change."""
    held = [leg_and_start for path in outside for leg_and_start in grid.courses[path.service].follow(path)]
    starts = window.starts()
    for leg, start in held:
        starts[leg.index] |= 1 << start
    # Regular service is demanded as far as the day has been built.
    end = grid.railway.start + (until + 1) * grid.railway.step
    regular = tuple(
        replace(demand, minimum=0, period=(demand.period[0], min(demand.period[1], end)))
        for demand in grid.demands
        if demand.every and demand.period
    )
    program, before = TimeIndexed(replace(grid.allowing(starts), demands=regular)), inside + outside
    for leg, start in held:
        program.runs[leg.index][start].setlb(1)

    # Demands come before the aim, the aim before trains beyond it, and all of these before leaving early.
    gain = program.model.level.add() * 0
    targets = [(tally, tally.minimum, 16, 0) for tally in grid.demands]
    targets += [(tally, int(target), 3, 1) for tally, target in zip(grid.objectives, aim, strict=False)]
    for tally, target, priority, beyond in targets:
        total, wanted, had = program.total(tally), program.model.some.add(), grid.total(tally, before)
        wanted.setub(max(target, 0))
        wanted.value = max(0, min(had, target))
        program.require(total >= (had if beyond else min(had, target)))
        program.require(wanted <= total)
        gain += priority * wanted + beyond * total
    if grid.counts_units:
        used = {(kind, p.unit) for p in before if (kind := grid.courses[p.service].service.unit) is not None}
        program.require(
            program.units() <= max(-int(aim[-1]), sum(grid.fleet[kind].minimise for kind, _ in used))
        )
    if grid.fleet:
        lasts = (leg for course in window.courses.values() for leg in course.stages[-1] if leg.starts)
        lateness = [
            (start + leg.duration, program.runs[leg.index][start])
            for leg in lasts
            for start in bits.each(leg.starts)
        ]
        first, last = min((t for t, _ in lateness), default=0), max((t for t, _ in lateness), default=0)
        gain -= pyo.quicksum(0.5 * (step - first) / (last - first + 1) * runs for step, runs in lateness)
    program.model.gain = pyo.Objective(expr=gain + program.model.choice.add(), sense=pyo.maximize)
    program.write(before)
    answer = highs.Solver(program.model, program.tighten, presolve=False).solve(
        seconds, warm=True, mip_abs_gap=0.3
    )
    if not answer.outcome.has_plan:
        return before
    highs.load(answer)
    return program.read()
