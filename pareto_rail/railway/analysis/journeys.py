"""The movements of trains, worked out once for all the plans of a front."""

from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement, movements
from pareto_rail.railway.timetable import Train


class Journeys:
    """Remembers the movements of the last train with each id. Existing trains are the same in most plans."""

    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        self._known: dict[str, tuple[Train, list[Movement]]] = {}

    def of(self, train: Train) -> list[Movement]:
        if (known := self._known.get(train.id)) is None or known[0] is not train:
            known = self._known[train.id] = train, movements(self._railway, train)
        return known[1]
