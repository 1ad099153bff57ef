"""The rolling horizon (Liao 2021, section 3.2): solve one window of departures at a time."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers import highs
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.mip.program import TimeIndexed
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

_STARTS = 500
"""About how many departures a window offers, over all services: HiGHS settles that many in a second or so."""


def roll(
    network: TimeSpaceNetwork,
    plan: Sequence[Path] | None,
    aim: Scores,
    rng: np.random.Generator,
    deadline: float,
) -> Iterator[list[Path]]:
    """Yield the plan after each window. With no plan it builds one; otherwise no objective ever falls."""
    inserter, paths = PathInserter(network), list(plan or ())
    if not (groups := network.by_first_section(network.templates)):
        return
    headway = min(map(network.headway, groups))
    last = max(bits.latest(template.departures) for group in groups.values() for template in group)
    length = int(np.clip(_STARTS // len(network.templates), 3 * headway, 12 * headway))
    # The overlap lets each window undo what the last did badly at its end.
    begins = list(range(0, last + 1, max(1, 2 * length // 3)))
    if plan is None:
        # Until the day is whole, its units cannot be home.
        fleet = {name: replace(kind, returns=False) for name, kind in network.railway.fleet.items()}
        network = replace(network, railway=replace(network.railway, fleet=fleet))
    else:
        begins = begins[rng.integers(len(begins)) :]
    for done, begin in enumerate(begins):
        if (left := deadline - time.monotonic()) <= 0:
            return
        end = begin + length
        inside = [path for path in paths if begin <= path.departure < end]
        head = [path for path in paths if path.departure < begin]
        tail = [path for path in paths if path.departure >= end]
        if tail and not (network.has_resources or network.longest_intervals):
            tail = _postponed(inserter, head + inside, tail)
            end = min(path.departure for path in tail) + headway
        seconds = min(left, max(1.0, left / (len(begins) - done)))
        window = network.departing(bits.span(begin, end), inserter.free_around(head + tail))
        paths = _solve(
            network, window, inside, head + tail, aim, end if plan is None else network.horizon, seconds
        )
        yield paths


def _postponed(inserter: PathInserter, fixed: list[Path], tail: list[Path]) -> list[Path]:
    """Each train as late as it can run, which gathers the day's slack in front of them."""
    network = inserter.network
    tail = sorted(tail, key=attrgetter("departure"))
    ahead = [inserter.free_around(fixed)]
    for path in tail[:-1]:
        ahead.append(inserter.free_around([path], ahead[-1]))
    behind, moved = network.starts(), []
    for path in reversed(tail):
        free = list(map(int.__and__, ahead.pop(), behind))
        departures = next(bits.span(a, b) for a, b in network.segments() if a <= path.departure <= b)
        for leg, start in network.templates[path.service].follow(path):
            departures &= free[leg.index] >> start - path.departure
        moved.append(path._replace(departure=bits.latest(departures)))
        inserter.occupy(behind, moved[-1])
    return moved


def _solve(
    network: TimeSpaceNetwork,
    window: TimeSpaceNetwork,
    inside: list[Path],
    outside: list[Path],
    aim: Scores,
    until: int,
    seconds: float,
) -> list[Path]:
    """The trains outside keep their times. They stay in the program, as their tracks and units may change."""
    held = [
        leg_and_start for path in outside for leg_and_start in network.templates[path.service].follow(path)
    ]
    starts = window.starts()
    for leg, start in held:
        starts[leg.index] |= 1 << start
    # Regular service is demanded as far as the day has been built.
    end = network.railway.start + (until + 1) * network.railway.step
    regular = tuple(
        replace(demand, minimum=0, period=(demand.period[0], min(demand.period[1], end)))
        for demand in network.demands
        if demand.every and demand.period
    )
    program, before = TimeIndexed(replace(network.allowing(starts), demands=regular)), inside + outside
    for leg, start in held:
        program.runs[leg.index][start].setlb(1)

    # Demands come before the aim, the aim before trains beyond it, and all of these before leaving early.
    gain = program.model.level.add() * 0
    targets = [(weighted_count, weighted_count.minimum, 16, 0) for weighted_count in network.demands]
    targets += [
        (weighted_count, int(target), 3, 1)
        for weighted_count, target in zip(network.objectives, aim, strict=False)
    ]
    for weighted_count, target, priority, beyond in targets:
        total, wanted, had = (
            program.total(weighted_count),
            program.model.some.add(),
            network.total(weighted_count, before),
        )
        wanted.setub(max(target, 0))
        wanted.value = max(0, min(had, target))
        program.require(total >= (had if beyond else min(had, target)))
        program.require(wanted <= total)
        gain += priority * wanted + beyond * total
    if network.counts_units:
        used = {
            (kind, p.unit) for p in before if (kind := network.templates[p.service].service.unit) is not None
        }
        program.require(
            program.units() <= max(-int(aim[-1]), sum(network.fleet[kind].minimise for kind, _ in used))
        )
    if network.fleet:
        lasts = (leg for template in window.templates.values() for leg in template.stages[-1] if leg.starts)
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
