"""How well the existing trains fit the model: a timetable that really runs should keep its rules."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from pareto_rail.railway.checker import base_conflicts
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import place_name
from pareto_rail.railway.violation import Violation

TRAINS_PER_CONFLICT = 20
"""Rounded public times and estimated passing times explain about one conflict in so many trains."""
_DAY = 86400
_NEXT_DAY = _DAY + 4 * 3600
"""Existing trains that leave this late show that the scenario lists the next day itself."""

Place = tuple[str, ...]
"""A station's id by itself, or a section's link."""


@dataclass(frozen=True)
class Fit:
    """The conflicts of a railway's existing trains with one another and with its closures."""

    railway: Railway
    conflicts: list[Violation]

    @property
    def poor(self) -> bool:
        return len(self.conflicts) * TRAINS_PER_CONFLICT > len(self.railway.base)

    def place(self, conflict: Violation) -> Place:
        return self._places[conflict.place]

    def by_place(self) -> list[tuple[Place, int]]:
        """The number of conflicts at each place, the worst first."""
        return Counter(map(self.place, self.conflicts)).most_common()

    @cached_property
    def _places(self) -> dict[str, Place]:
        places: list[Place] = [*((station,) for station in self.railway.stations), *self.railway.sections]
        return {place_name(place): place for place in places}


def fit_of(railway: Railway) -> Fit:
    return Fit(railway, base_conflicts(railway))


def overnight_conflicts(railway: Railway) -> list[Violation]:
    """The further conflicts, between one day's last trains and the next day's first, if all run daily."""
    if railway.cycle or max((train.departure for train in railway.base), default=_NEXT_DAY) >= _NEXT_DAY:
        return []
    listed = {train.calls for train in railway.base}
    reach = max(max(section.all_headways) for section in railway.sections.values()) + railway.clearance
    last = max(train.arrival for train in railway.base) + reach
    early = (train.shifted(_DAY) for train in railway.base if 0 <= train.departure < min(_DAY, last - _DAY))
    tomorrow = {f"{train.id} (next day)": train for train in early if train.calls not in listed}
    if not tomorrow:
        return []
    first = min(train.departure for train in tomorrow.values()) - reach
    trains = [train for train in railway.base if train.arrival > first]
    trains += [replace(train, id=name) for name, train in tomorrow.items()]
    classes = {name: railway.class_of(train) for name, train in tomorrow.items()}
    night = replace(railway, base=tuple(trains), base_classes={**railway.base_classes, **classes})
    return [
        conflict
        for conflict in base_conflicts(night)
        if len({name in tomorrow for name in conflict.trains}) == 2
    ]
