"""A finished front as a table of points: what choices, comparisons and figures read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pareto_rail.decision.utopia import scales, utopia
from pareto_rail.errors import InputError, did_you_mean
from pareto_rail.front.measure import Measure

if TYPE_CHECKING:
    import pandas as pd

Mask = NDArray[np.bool_]
Mix = tuple[float, ...]
"""A point's objective values. Unlike its number, they outlast a sweep that adds points."""
DISTANCE = Measure("distance_to_utopia", better="lower")


class Points:
    """The rows of `front.csv`, nearest the utopia point first and then by number.

    With that order, the first row that passes a test is the one that the choice rule asks for.
    """

    def __init__(
        self, table: pd.DataFrame, objectives: Sequence[Measure], indicators: Sequence[Measure] = ()
    ) -> None:
        self.table = table.sort_values([DISTANCE.name, "point"], ignore_index=True)
        self.objectives = tuple(objectives)
        names = [objective.name for objective in objectives]
        self.indicators = tuple(m for m in indicators if m.better and m.name not in names)
        """Those that can be ranked."""
        self.measures = {m.name: m for m in self.objectives + self.indicators}
        self.numbers = self.table["point"].to_numpy(int)
        self.proven = (self.table["status"] == "proven").to_numpy(bool)
        self.values = self.table[names].to_numpy(float)
        self.signs = np.array([objective.sign for objective in objectives])
        self.gains = self.values * self.signs
        """The values, turned so that more is better."""
        self._columns = {name: self.table[name].to_numpy(float) for name in [*self.measures, DISTANCE.name]}

    def __len__(self) -> int:
        return len(self.table)

    def measure(self, name: str) -> Measure:
        """The objective or indicator that a user has named."""
        if name not in self.measures:
            hint = did_you_mean(name, self.measures)
            raise InputError(f"'{name}' is not an objective, or an indicator that can be ranked. {hint}")
        return self.measures[name]

    def column(self, name: str) -> NDArray[np.float64]:
        return self._columns[name if name in self._columns else self.measure(name).name]

    def value(self, row: int, name: str) -> float:
        return float(self.column(name)[row])

    def spread(self, name: str) -> float:
        """From the least value to the greatest, where defined."""
        known = self.column(name)[~np.isnan(self.column(name))]
        return float(np.ptp(known)) if known.size else 0

    def mix(self, row: int) -> Mix:
        return tuple(self.values[row].tolist())

    @property
    def utopia(self) -> Mix:
        """The best value of each objective."""
        return tuple(utopia(self.values, self.objectives).tolist())

    @property
    def scales(self) -> NDArray[np.float64]:
        """What one unit of distance is on each objective."""
        return scales(self.values, self.objectives)

    def row_of(self, point: int) -> int:
        """The row of the point with this number."""
        if not (rows := np.flatnonzero(self.numbers == point)).size:
            raise InputError(f"There is no point {point}. This run has {len(self)}, numbered from 1.")
        return int(rows[0])

    def nearest(self, mix: Sequence[float], among: Mask | None = None) -> int:
        """The row whose worst shortfall from the mix is least, and then whose total is.

        This achievement scalarising function takes a point's own values to that point, and values that have
        since been beaten to a point that beats them.
        """
        if len(mix) != len(self.objectives) or not np.isfinite(mix).all():
            names = ", ".join(objective.name for objective in self.objectives)
            raise InputError(f"A mix needs one number for each objective, in this order: {names}.")
        rows = np.arange(len(self)) if among is None else np.flatnonzero(among)
        shortfalls = (np.array(mix) * self.signs - self.gains[rows]) / self.scales
        ranking = np.lexsort((shortfalls.sum(axis=1).round(9), shortfalls.max(axis=1).round(9)))
        return int(rows[ranking[0]])
