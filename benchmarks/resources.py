"""Ways to schedule a fleet, side by side; and what it saves to generate a throat's rows on demand."""

import time
from collections.abc import Iterator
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
    """After table 3-3 of Liao (2021). Each way has one core; `hybrid` is plain `solve`, on all cores."""
    for minutes, seconds in ((60, 5), (120, 10), (180, 10), (300, 20), (1080, 40)):
        end = f"horizon.1={6 + minutes // 60}:00"
        # Nothing runs to Yujiapu and back by way of Wuqing in the first hour.
        short = [
            f"services.yujiapu-{s}-{way}=" for s in ("wuqing", "coast", "fast") for way in ("down", "up")
        ]
        changes = [end, *short * (minutes == 60)]
        row: Row = {"minutes": minutes, "seconds_each": seconds}
        for way in (_mip, _rolling, _lagrangian, _coupling, _annealing):
            problem = load_scenario(_UNITS, changes)._model.problem(single=True)
            found, bound = way(problem, time.monotonic() + seconds)
            name, resolution = way.__name__[1:], problem.objectives[0].resolution
            row[name] = max((problem.evaluate(plan).scores[0] * resolution for plan in found), default=None)
            row[f"{name}_bound"] = bound and bound // 1 * resolution
        run = watch(
            _UNITS, *(f"--set={change}" for change in changes), "--time-limit", seconds + 5, command="solve"
        )
        hybrid = {
            "hybrid": run.front["output"][0],
            "hybrid_gap": run.front["gap"][0],
            "hybrid_seconds": run.seconds,
        }
        yield {**row, **hybrid, "megabytes": round(run.megabytes)}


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
                "units": units,
                "circuit_rows": "on demand" if lazy else "all",
                "rows": program.model.nconstraints(),
                "seconds": time.process_time() - began,
                "trains": len(reply.plans[0]) if reply.plans else None,
                "bound": reply.bounds[0].limit if reply.bounds else None,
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
