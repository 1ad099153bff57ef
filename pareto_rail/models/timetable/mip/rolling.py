"""The rolling horizon (Liao 2021, section 3.2): solve one window of departures at a time."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Scores
from pareto_rail.front.solvers import highs
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.mip.program import TimeIndexed
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


def roll(
    network: TimeSpaceNetwork,
    plan: Sequence[Path] | None,
    aim: Scores,
    rng: np.random.Generator,
    deadline: float,
) -> Iterator[Sequence[Path]]:
    """Yield the plan after each window. With no plan it builds one; otherwise no objective ever falls."""
    inserter, paths = PathInserter(network), plan or ()
    if not (groups := network.by_first_section(network.templates)):
        return
    headway = min(map(network.departure_headway, groups.values()))
    last = max(bits.latest(template.departures) for group in groups.values() for template in group)
    shortest, longest = (headways * headway for headways in tuning.WINDOW_HEADWAYS)
    length = int(np.clip(tuning.WINDOW_DEPARTURES // len(network.templates), shortest, longest))
    begins = list(range(0, last + 1, max(1, int(tuning.WINDOW_ADVANCE * length))))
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
        window = network.departing(bits.span(begin, end), inserter.free_around(head + tail).starts)
        program = _window_program(network, window, head + tail, end if plan is None else network.horizon)
        paths = _solve(program, network, window, inside + head + tail, aim, seconds)
        yield paths


def _postponed(inserter: PathInserter, fixed: list[Path], tail: list[Path]) -> list[Path]:
    """Each train as late as it can run, which gathers the day's slack in front of them."""
    network = inserter.network
    tail = sorted(tail, key=attrgetter("departure"))
    ahead = [inserter.free_around(fixed)]
    for path in tail[:-1]:
        ahead.append(inserter.free_around([path], ahead[-1]))
    behind, moved = inserter.empty.copy(), []
    for path in reversed(tail):
        free = behind.limited_to(ahead.pop().starts)
        departures = next(bits.span(a, b) for a, b in network.segments() if a <= path.departure <= b)
        for leg, start in network.templates[path.service].arcs(path):
            departures &= free.starts[leg.index] >> start - path.departure
        moved.append(path._replace(departure=bits.latest(departures)))
        inserter.occupy(behind, moved[-1])
    return moved


def _window_program(
    network: TimeSpaceNetwork, window: TimeSpaceNetwork, outside: list[Path], until: int
) -> TimeIndexed:
    """The trains outside keep their times. They stay in the program, as their tracks and units may change.

    Of the demands it has only those for regular service, and those only until the step `until`.
    """
    held = [arc for path in outside for arc in network.templates[path.service].arcs(path)]
    starts = window.starts()
    for leg, start in held:
        starts[leg.index] |= 1 << start
    end = network.railway.start + (until + 1) * network.railway.step
    regular = tuple(
        replace(demand, minimum=0, period=(demand.period[0], min(demand.period[1], end)))
        for demand in network.demands
        if demand.every and demand.period
    )
    program = TimeIndexed(replace(network.allowing(starts), demands=regular))
    for leg, start in held:
        program.runs[leg.index][start].setlb(1)
    return program


def _solve(
    program: TimeIndexed,
    network: TimeSpaceNetwork,
    window: TimeSpaceNetwork,
    before: list[Path],
    aim: Scores,
    seconds: float,
) -> Sequence[Path]:
    """Demands come before the aim, the aim before trains beyond it, and all before arriving early."""

    def progress(weighted_count: WeightedCount, target: int, floor: int) -> Expression:
        """The total as far as it is wanted. It must not fall below `floor`."""
        total, wanted = program.total(weighted_count), program.model.number.add()
        wanted.setub(max(target, 0))
        wanted.value = max(0, min(floor, target))
        program.require("no_loss", total >= floor)
        program.require("progress", wanted <= total)
        return wanted

    # An unused variable keeps the objective from being a constant.
    gain = program.model.choice.add()
    for demand in network.demands:
        met = min(network.total(demand, before), demand.minimum)
        gain += tuning.DEMAND_PRIORITY * progress(demand, demand.minimum, met)
    for objective, target in zip(network.objectives, aim, strict=False):
        towards_aim = progress(objective, int(target), network.total(objective, before))
        gain += tuning.AIM_PRIORITY * towards_aim + program.total(objective)
    if network.counts_units:
        program.require("no_loss", program.units() <= max(-int(aim[-1]), network.units_used(before)))
    if network.fleet:
        gain -= tuning.LATENESS_COST * _lateness(program, window)
    program.model.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
    program.write(before)
    solver = highs.Solver(program.model, program.tighten, presolve=False)
    answer = solver.solve(seconds, warm=True, mip_abs_gap=tuning.WINDOW_GAP)
    if not answer.outcome.has_plan:
        return before
    highs.load(answer)
    return program.read()


def _lateness(program: TimeIndexed, window: TimeSpaceNetwork) -> Expression:
    """The sum over the window's trains, from 0 for its first possible arrival to nearly 1 for its last."""
    arrivals = [
        (start + leg.duration, program.runs[leg.index][start])
        for template in window.templates.values()
        for leg in template.stages[-1]
        for start in bits.each(leg.starts)
    ]
    steps = [step for step, _ in arrivals]
    first, last = min(steps, default=0), max(steps, default=0)
    return pyo.quicksum((step - first) / (last - first + 1) * runs for step, runs in arrivals)
