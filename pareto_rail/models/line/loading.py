"""The best loading of trains whose times are settled: a small linear program, for the decoders."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.line.plans import Loads, tidy
from pareto_rail.models.line.types import Demand

Floats = NDArray[np.float64]


class DemandArrays:
    """A demand table as arrays."""

    def __init__(self, demands: Sequence[Demand], stations: int) -> None:
        self.origin = np.array([demand.origin for demand in demands], dtype=int)
        self.destination = np.array([demand.destination for demand in demands], dtype=int)
        self.volume = np.array([demand.volume for demand in demands], dtype=float)
        places = np.arange(stations)
        self.rides = (self.origin[:, None] <= places[:-1]) & (places[:-1] < self.destination[:, None])
        """By demand and section."""
        self.handled = (self.origin[:, None] == places) | (self.destination[:, None] == places)
        """By demand and station."""

    def best_loading(
        self, gains: Floats, uses: NDArray[np.bool_], limits: Floats, everything: bool = False
    ) -> Floats | None:
        """Amounts by demand and train. None if `everything` must be carried and cannot be.

        `gains` is by demand and train, and NaN where the train cannot take it. `uses` tells by demand which
        of a train's resources a unit takes, and `limits` by train how much of each there is.
        """
        from scipy.optimize import LinearConstraint, milp
        from scipy.sparse import coo_array

        amounts = np.zeros(gains.shape)
        demand, train = np.nonzero(~np.isnan(gains))
        if not len(demand):
            return None if everything and self.volume.any() else amounts
        choice, resource = np.nonzero(uses[demand])
        rows = np.concatenate([demand, len(gains) + train[choice] * limits.shape[1] + resource])
        columns = np.concatenate([np.arange(len(demand)), choice])
        matrix = coo_array((np.ones(len(rows)), (rows, columns)), (len(gains) + limits.size, len(demand)))
        least = np.concatenate(
            [self.volume if everything else np.zeros(len(self.volume)), np.zeros(limits.size)]
        )
        most = np.concatenate([self.volume, limits.ravel()])
        result = milp(-gains[demand, train], constraints=LinearConstraint(matrix, least, most))
        if not result.success:
            return None
        amounts[demand, train] = result.x
        return amounts


def listed(amounts: Floats, trains: Sequence[int]) -> Loads:
    """The loads in an array by demand and train. `trains` has each train's slot."""
    return tidy((d, trains[t], amounts[d, t]) for d, t in np.argwhere(amounts > 0).tolist())
