"""Every way of running over a section, and the times at which two of them conflict."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.network.templates import Times
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from pareto_rail.railway.separation import Movement, movements
from pareto_rail.railway.timetable import Link


class CyclicTraversal(NamedTuple):
    """One way of running over a section. Services that run alike share it."""

    number: int
    duration: int
    track: Link
    """The same for the two directions of a single track."""


class CyclicJourney(NamedTuple):
    """A train that leaves at 0."""

    times: Times
    traversals: tuple[CyclicTraversal, ...]


class Traversals:
    """The catalogue of a network's traversals."""

    def __init__(self, network: PeriodicNetwork) -> None:
        self._network = network
        self.movements: list[Movement] = []
        """By number. Each enters at 0, and its times are seconds."""
        self._known: dict[Movement, CyclicTraversal] = {}
        self._on_link: dict[Link, list[CyclicTraversal]] = defaultdict(list)
        self._conflicts: dict[int, list[tuple[int, int]]] = {}
        self._lags: dict[tuple[int, int], int] = {}
        self._journeys: dict[tuple[str, tuple[int, ...]], CyclicJourney] = {}
        self.of_service = {name: self._of_service(name) for name in network.templates}
        """For each section: by whether the train is at rest at its entry and at its exit."""
        for traversal, movement in zip(self._known.values(), self.movements, strict=True):
            self._on_link[movement.link].append(traversal)
        self.added = len(self.movements)
        """The traversals of added trains have the numbers below this."""
        self.existing = [
            (move.entry, self._traversal(move._replace(entry=0, exit=move.exit - move.entry)))
            for train in network.railway.base
            for move in movements(network.railway, train)
        ]
        """Each with the second at which an existing train enters."""

    def journey(self, path: CyclicPath) -> CyclicJourney:
        if (key := (path.service, path.dwells)) not in self._journeys:
            if len(self._journeys) > tuning.CACHED_JOURNEYS:
                self._journeys.clear()
            times, sections = (
                self._network.templates[path.service].times(0, path.dwells),
                self.of_service[path.service],
            )
            own = (ways[times.at_rest[n], times.at_rest[n + 1]] for n, ways in enumerate(sections))
            self._journeys[key] = CyclicJourney(times, tuple(own))
        return self._journeys[key]

    def conflicts(self, traversal: CyclicTraversal) -> list[tuple[int, int]]:
        """If it is entered at 0: other traversals, by number, with the entries that it rules out."""
        if traversal.number not in self._conflicts:
            self._conflicts[traversal.number] = self.conflicts_at(traversal, 0)
        return self._conflicts[traversal.number]

    def conflicts_at(self, traversal: CyclicTraversal, second: int) -> list[tuple[int, int]]:
        """Likewise if it is entered at this second, which may be off the grid."""
        network, fixed, found = self._network, self.movements[traversal.number], []
        step = network.railway.step
        for link in network.separation.shared_with(fixed.link):
            for other in self._on_link[link]:
                low, high = network.separation.conflict(fixed, self.movements[other.number])
                first, last = (second + low) // step + 1, round_up(second + high, step) - 1
                found.append((other.number, network.ring.span(first, last)))
        return found

    def lag(self, leader: int, follower: int) -> int:
        """The least seconds between the entries of two traversals of one track, by their numbers."""
        if (leader, follower) not in self._lags:
            pair = self.movements[leader], self.movements[follower]
            self._lags[leader, follower] = self._network.separation.lag(*pair)
        return self._lags[leader, follower]

    def _of_service(self, name: str) -> list[dict[tuple[bool, bool], CyclicTraversal]]:
        template, step = self._network.templates[name], self._network.railway.step
        return [
            {
                ends: self._traversal(
                    Movement(
                        link, 0, template.running_time(n, *ends) * step, template.service.train_class, *ends
                    )
                )
                for ends in product(template.at_rest[n], template.at_rest[n + 1])
            }
            for n, link in enumerate(template.links)
        ]

    def _traversal(self, movement: Movement) -> CyclicTraversal:
        if movement not in self._known:
            track = min(self._network.separation.shared_with(movement.link))
            self._known[movement] = CyclicTraversal(
                len(self.movements), self._network.steps(movement.exit), track
            )
            self.movements.append(movement)
        return self._known[movement]
