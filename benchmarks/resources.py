"""Ways to schedule a fleet, side by side; and what it saves to generate a throat's rows on demand."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from benchmarks.measuring import SCENARIOS, Row, watch
from pareto_rail.front.problem import INFINITY
from pareto_rail.front.solvers.scalariser import Scalariser
from pareto_rail.models import load_scenario
from pareto_rail.models.timetable.bounds.coupling import CouplingLagrangian
from pareto_rail.models.timetable.bounds.lagrangian import Lagrangian
from pareto_rail.models.timetable.mip.program import TimeIndexed

_UNITS = SCENARIOS / "jingjin-units.yaml"


def fleet(seeds: int) -> Iterator[Row]:
    """After table 3-3 of Liao (2021). Each way has one core, and `solve` has both."""
    for minutes, seconds in ((120, 10), (300, 15), (1080, 30)):
        changes = [f"horizon.1={6 + minutes // 60}:00"]
        with ProcessPoolExecutor(2) as pool:
            cells = {name: pool.submit(_best, way, changes, seconds) for name, way in _WAYS.items()}
        run = watch(
            _UNITS, *(f"--set={each}" for each in changes), "--time-limit", seconds + 5, command="solve"
        )
        output, gap = run.front["output"][0], run.front["gap"][0]
        row: Row = {"horizon (min)": minutes, "seconds": seconds}
        yield (
            row
            | {name: cell.result() for name, cell in cells.items()}
            | {"`solve`": int(output), "its gap": gap}
        )


def _best(
    way: Callable[[Any, float], tuple[list[Any], float | None]], changes: list[str], seconds: int
) -> str:
    """The output of the best plan, with the bound in brackets."""
    problem = load_scenario(_UNITS, changes)._model.problem(single=True)
    (found, bound), resolution = way(problem, time.monotonic() + seconds), problem.objectives[0].resolution
    best = max((problem.evaluate(plan).scores[0] * resolution for plan in found), default=None)
    limit = f" ({bound // 1 * resolution:,.0f})" if bound is not None and bound < INFINITY / 2 else ""
    return ("no plan" if best is None else f"{best:,.0f}") + limit


def throat(seeds: int) -> Iterator[Row]:
    """The most trains at the terminus, when its throat binds and when its fleet does."""
    for units in (8, 2):
        for lazy in (True, False):
            problem: Any = load_scenario("terminus", {"fleet.size": units})._model.problem(single=True)
            began, program = time.process_time(), TimeIndexed(problem.network, lazy)
            reply = Scalariser(program.program(), problem.objectives).maximise(
                np.ones(1), np.full(1, -INFINITY), 30
            )
            yield {
                "trainsets": units,
                "circuits' constraints": "on demand" if lazy else "all at the start",
                "constraints": program.model.nconstraints(),
                "trains": len(reply.plans[0]) if reply.plans else None,
                "proved": "yes" if reply.settled else "no",
                "seconds": round(time.process_time() - began, 1),
            }


def _mip(problem: Any, deadline: float) -> tuple[list[Any], float | None]:
    solver = Scalariser(problem.program(), problem.objectives)
    reply = solver.maximise(np.ones(1), np.full(1, -INFINITY), deadline - time.monotonic())
    return reply.plans, reply.bounds[0].limit if reply.bounds else None


def _rolling(problem: Any, deadline: float) -> tuple[list[Any], None]:
    return list(problem.improve(None, problem.ceilings(), np.random.default_rng(0), deadline)), None


def _lagrangian(
    problem: Any, deadline: float, kind: type[Lagrangian] = Lagrangian
) -> tuple[list[Any], float]:
    relaxation = kind(problem.network, problem.objectives, np.ones(1))
    rng, plans, bound = np.random.default_rng(0), [], INFINITY
    while (now := time.monotonic()) < deadline:
        bound, repaired = problem.relax(relaxation, rng, min(deadline, now + 5))
        plans += repaired
    return plans, bound


def _coupling(problem: Any, deadline: float) -> tuple[list[Any], float]:
    """The thesis's relaxation, with its repair by intensity."""
    return _lagrangian(problem, deadline, CouplingLagrangian)


def _annealing(problem: Any, deadline: float) -> tuple[list[Any], None]:
    """From a greedy plan."""
    rng = np.random.default_rng(0)
    start = problem.decoder().finish(())
    return list(problem.anneal(start, np.zeros(1), rng, deadline - time.monotonic())), None


_WAYS = {
    "integer program": _mip,
    "rolling horizon": _rolling,
    "our relaxation": _lagrangian,
    "the thesis's relaxation": _coupling,
    "annealing": _annealing,
}
