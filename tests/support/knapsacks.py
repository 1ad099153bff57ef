"""Multi-objective knapsacks with published fronts. They are read where they lie, beside the checkout."""

import json
from pathlib import Path

import pyomo.environ as pyo

FOLDER = Path(__file__).parents[3] / "shared" / "data" / "knapsack"


def knapsack(data):
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(len(data["weights"][0])), domain=pyo.Binary)
    model.fits, model.profit = pyo.ConstraintList(), pyo.ObjectiveList()
    for weights, capacity in zip(data["weights"], data["capacities"], strict=True):
        model.fits.add(pyo.sum_product(dict(enumerate(weights)), model.take) <= capacity)
    for profits in data["objectives"]:
        model.profit.add(pyo.sum_product(dict(enumerate(profits)), model.take), sense=pyo.maximize)
    return model


def published(name):
    return json.loads((FOLDER / f"{name}.json").read_text())
