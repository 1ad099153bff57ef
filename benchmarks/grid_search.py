"""The baseline: algorithm 5-1 of Liao (2021), on a program with a set of variables for each candidate train.

To be fair to it, it has the same persistent solver, joined sections and headway cliques as the product. What
differs is what the thesis does differently: each train is its own flow, and every cell of the grid is solved.
"""

import random
import time
from dataclasses import replace
from itertools import product
from statistics import mean

import numpy as np
import pandas as pd

from benchmarks.measuring import ROOT, Row
from pareto_rail.front.problem import INFINITY
from pareto_rail.front.solvers.scalariser import Scalariser
from pareto_rail.models import load_scenario
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import TimetableModel
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


def time_grid_search(name: str, cells: int, seconds: float) -> Row:
    """Time a random sample of the cells, in processor seconds.

    A cell that is cut off counts only the time that it had, and the utopia point of step 2 is given for free,
    so the total errs in the baseline's favour.
    """
    railway = load_scenario(name)._model.railway
    network = TimeSpaceNetwork.of(railway)
    pools = {
        s: [f"{s} {n}" for n in range(network.ceiling(WeightedCount("", {s: 1})))] for s in railway.services
    }
    trains = {
        train: replace(railway.services[s], id=train, maximum=1)
        for s, pool in pools.items()
        for train in pool
    }
    categories = tuple(
        replace(c, services=frozenset(t for s in c.services for t in pools[s])) for c in railway.categories
    )
    problem = TimetableModel(replace(railway, services=trains, categories=categories)).problem()
    solver = Scalariser(problem.program(), problem.objectives)

    front = pd.read_csv(ROOT / "tests" / "fronts" / f"{name}.front.csv")
    every = list(product(*(range(front[category.name].max() + 1) for category in categories[1:])))
    times, cut_off = [], 0
    for cell in random.Random(0).sample(every, min(cells, len(every))):
        began = time.process_time()
        cut_off += not solver.maximise(
            np.eye(len(categories))[0], np.array([-INFINITY, *cell]), seconds
        ).settled
        times.append(time.process_time() - began)
    return {
        "candidate trains": len(trains),
        "cells": len(every),
        "cut off": f"{cut_off} of {len(times)}",
        "seconds a cell": round(mean(times)),
        "estimated seconds": int(round(mean(times) * len(every), -1)),
    }
