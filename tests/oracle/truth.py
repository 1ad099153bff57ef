"""A true front, and what `proven`, `gap` and `complete` must mean beside it (docs/method.md)."""

import json
from abc import ABC, abstractmethod
from operator import ge
from typing import ClassVar, NamedTuple

import numpy as np

from pareto_rail import load_scenario


class Unsuitable(Exception):
    """The case is too large for the oracle or too dull, so another is drawn."""


def undominated(points):
    """It only compares, so whole numbers of any size stay exact."""
    front = []
    for point in sorted(set(points), reverse=True):
        if not any(all(map(ge, other, point)) for other in front):
            front.append(point)
    return front


class Objective(NamedTuple):
    name: str
    sign: int = 1
    unit: str = ""
    rounding: float = 2e-4
    """Values this close are equal. It covers the decimals that are printed."""
    resolution: float = 0
    """For a continuous objective, the least gain that a proof rules out."""


class Truth:
    """All points here are signed so that more is better."""

    def __init__(self, objectives, points):
        self.objectives = objectives
        self.names = [each.name for each in objectives]
        self.signs = np.array([each.sign for each in objectives])
        self.rounding = np.array([each.rounding for each in objectives])
        self.resolution = np.array([each.resolution for each in objectives])
        self.points = np.array(undominated(points), dtype=float).reshape(-1, len(objectives))

    def shown(self, point):
        return (np.round(self.signs * point, 4) + 0).tolist()

    def above(self, point):
        return self.points[(self.points >= point - self.rounding).all(axis=1)]

    def unreachable(self, points):
        return [
            f"{self.shown(point)} is beyond the true front" for point in points if not len(self.above(point))
        ]

    def false_claims(self, points, proven, gaps, complete):
        worth = self._worth(points)
        for point, sure, gap in zip(points, proven, gaps, strict=True):
            if sure != (gap == 0):
                yield f"{self.shown(point)} has gap {gap}, and proven is {sure}"
            for better in self.above(point):
                gain = (better - point - self.rounding).clip(0)
                if not (gain > self.resolution).any():
                    continue
                if sure:
                    yield f"{self.shown(point)} is proven, but {self.shown(better)} is feasible"
                elif (total := np.abs(point) @ worth) and gain @ worth > total * gap * (1 + 1e-3):
                    yield f"{self.shown(point)} has gap {gap:.4g}, but {self.shown(better)} is feasible"
        for true in self.points if complete else ():
            if not (points >= true - self.rounding - self.resolution).all(axis=1).any():
                yield f"the front is complete, but {self.shown(true)} is missing"

    def _worth(self, points):
        """What one of each objective adds to the total in which gaps are measured."""
        if len({each.unit for each in self.objectives}) == 1:
            return np.ones(len(self.objectives))
        sizes = np.abs(points).max(axis=0, initial=0)
        return np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)


class Case(ABC):
    """A scenario, and what the oracle knows of it."""

    KEPT: ClassVar = {0: 0.05, 1: 0.06, 2: 0.35}
    """By the points of its front, the chance that a dull case is kept."""

    def __init__(self, data, folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "scenario.yaml").write_text(json.dumps(data, indent=1))
        self.data, self.folder = data, folder

    def load(self):
        """Raises `InputError` if the product refuses the scenario. It is slow, so it is done last."""
        self.scenario = load_scenario(self.folder)

    @abstractmethod
    def truth(self, single=False):
        """The true front of `sweep`, or of `solve` if `single`."""

    @abstractmethod
    def admits(self, rows, point, single):
        """Whether the rows of a saved plan keep every rule and have the point's values."""

    def can_meet(self, message):
        """Whether some plan meets just the demands that a message names. False if the oracle cannot tell."""
        return False
