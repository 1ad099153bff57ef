"""`pareto_front` against a plain AUGMECON2 (Mavrotas and Florios 2013), on published knapsacks.

Both run in this process on the same persistent HiGHS, and times are processor seconds.
"""

import json
import time
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from benchmarks.measuring import DATA, Row
from pareto_rail import pareto_front
from pareto_rail.front.solvers import highs

FOLDER = DATA / "knapsack"
"""Each file has `objectives`, `weights`, `capacities` and the published `front`."""
_SECONDS, _MOST_POINTS = 15, 100
"""A larger front takes both methods far longer than those seconds."""


def knapsack(data: dict[str, Any]) -> Any:
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(len(data["weights"][0])), domain=pyo.Binary)
    model.fits, model.profit = pyo.ConstraintList(), pyo.ObjectiveList()
    for weights, capacity in zip(data["weights"], data["capacities"], strict=True):
        model.fits.add(pyo.sum_product(dict(enumerate(weights)), model.take) <= capacity)
    for profits in data["objectives"]:
        model.profit.add(pyo.sum_product(dict(enumerate(profits)), model.take), sense=pyo.maximize)
    return model


def compare(seeds: int) -> Iterator[Row]:
    for path in sorted(FOLDER.glob("*.json")):
        if len((data := json.loads(path.read_text()))["front"]) > _MOST_POINTS:
            continue
        published, began = set(map(tuple, data["front"])), time.process_time()
        front = pareto_front(knapsack(data))
        seconds = time.process_time() - began
        exact = front.complete and set(map(tuple, front.points.iloc[:, :-1].to_numpy().tolist())) == published
        row: Row = {"instance": path.stem.partition("_")[2].replace("random_", "").replace("_", " ")}
        row |= {
            "objectives": len(data["objectives"]),
            "points": len(published),
            "exact": "yes" if exact else "no",
        }
        row |= {"solves": front.solves, "seconds": round(seconds, 2)}
        # The second run has our solver options, to tell their gain from the search's.
        for name, options in (("AUGMECON2", {}), ("tuned", highs.PLAIN_BRANCHING)):
            began = time.process_time()
            found, solves, finished = augmecon2(data, began + _SECONDS, options)
            stopped = f"stopped at {len(found & published)} points"
            row[f"{name}: solves"] = solves
            row[f"{name}: seconds"] = round(time.process_time() - began, 2) if finished else stopped
        yield row


def augmecon2(
    data: dict[str, Any], deadline: float, options: dict[str, bool]
) -> tuple[set[tuple[int, ...]], int, bool]:
    """With bypass and early exit. From three objectives on it is given the true nadir point, as a
    payoff table's would lose points."""
    model, published = knapsack(data), np.array(data["front"])
    profits, count = [objective.expr for objective in model.profit.values()], published.shape[1]
    model.profit.deactivate()
    model.floor = pyo.Param(range(count), mutable=True, initialize=0)
    model.weight = pyo.Param(range(count), mutable=True, initialize=0)
    model.held = pyo.Constraint(range(count), rule=lambda m, k: profits[k] >= m.floor[k])
    model.aim = pyo.Objective(
        expr=sum(model.weight[k] * profits[k] for k in range(count)), sense=pyo.maximize
    )
    solver, solves = highs.Solver(model), 0

    def solve(weights: Any, floors: Any) -> tuple[int, ...] | None:
        nonlocal solves
        solves += 1
        model.weight.store_values(dict(enumerate(map(float, weights))))
        model.floor.store_values(dict(enumerate(map(float, floors))))
        if not (answer := solver.solve(1e6, **options)).outcome.has_plan:
            return None
        highs.load(answer)
        return tuple(round(pyo.value(profit)) for profit in profits)

    for first in range(count):
        floors = [0] * count
        for axis in np.roll(range(count), -first):
            floors[axis] = (solve(np.eye(count)[axis], floors) or floors)[axis]

    # Rewarding each slack is the same as rewarding its objective.
    low, high, found = published.min(axis=0), published.max(axis=0), set[tuple[int, ...]]()
    weights = [1, *(1e-3 * 10.0 ** (1 - k) / (high[k] - low[k]) for k in range(1, count))]
    for outer in product(*(range(low[k], high[k] + 1) for k in range(count - 1, 1, -1))):
        inner = low[1]
        while inner <= high[1] and (point := solve(weights, [0, inner, *reversed(outer)])):
            found.add(point)
            inner = point[1] + 1
            if time.process_time() > deadline:
                return found, solves, False
    return found, solves, True
