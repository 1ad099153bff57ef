"""What is the same for all timetables of one problem: the streams, the shapes and what must be kept."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy

from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.spreading.evenness import Streams
from pareto_rail.models.timetable.spreading.shapes import PathShapes, Shape


class SpreadingContext:
    """A network, prepared for spreading."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self.network, self.inserter = network, inserter_for(network)
        self.streams, self.shapes = Streams(network), PathShapes(network)
        self.has_resources, self.regular = network.has_resources, network.longest_intervals
        self.empty = self.inserter.empty
        self.direct = {name: template.direct(0) for name, template in network.templates.items()}
        self._allowed: dict[Shape, int] = {}
        names = list(self.streams.runs)
        self.leads = {one: {other: self.streams.lead(one, other) for other in names} for one in names}
        self._segments = {name: self._counting_alike(name) for name in names}
        self._has_periods = any(len(segments) > 1 for segments in self._segments.values())
        self.substitutes = {
            one: [other for other in names if other != one and self._can_replace(other, one)] for one in names
        }
        """For each service, the others whose trains add the same to every objective."""

    def in_slot(self, service: str, path: Path) -> Path:
        """A train of the service in place of this one, with its trainset, where their routes first meet."""
        departure = path.departure + (self.leads[path.service][service] or 0)
        return Path(service, departure, self.direct[service].dwells, (), path.unit)

    def within(self, starts: list[int]) -> SpreadingContext:
        """The setting in which only these starts are free."""
        narrower = copy(self)
        narrower.empty, narrower._allowed = self.empty.limited_to(starts), {}
        return narrower

    def allowed(self, shape: Shape) -> int:
        """The departures that the horizon, the window, the closures and the existing trains leave."""
        if shape not in self._allowed:
            self._allowed[shape] = shape.departures(self.empty.starts)
        return self._allowed[shape]

    def segment(self, path: Path) -> int:
        """The departures at which the train would count as it does now."""
        for steps in self._segments[path.service]:
            if steps >> path.departure & 1:
                break
        return steps

    def line_path(self, others: Iterable[Path], service: str, since: int) -> Path | None:
        """The first train from that step on that gets through on the line, if need be with waits."""
        inserter = self.shapes.inserter
        return inserter.find_path(inserter.free_around(others, self.empty), service, bits.since(since))

    def count_alike(self, some: Iterable[Path], others: Iterable[Path]) -> bool:
        """Whether they are trains of the same services in the same periods."""

        def kinds(paths: Iterable[Path]) -> list[tuple[str, int]]:
            return sorted((path.service, self.segment(path)) for path in paths)

        return kinds(some) == kinds(others)

    def keeps_periods(self, old: Sequence[Path], new: Sequence[Path]) -> bool:
        """Whether an exchange of slots leaves the trains counted in each period as they are."""
        if not self._has_periods:
            return True
        counts = (*self.network.objectives, *self.network.demands)
        return all(self.network.total(count, old) == self.network.total(count, new) for count in counts)

    def keeps_counts(self, before: Sequence[Path], after: Sequence[Path]) -> bool:
        """Whether the objectives are as they were, and every minimum, maximum and pair holds."""
        network, services = self.network, [path.service for path in after]
        limits = ((name, template.service.maximum) for name, template in network.templates.items())
        return (
            all(network.total(each, before) == network.total(each, after) for each in network.objectives)
            and all(network.total(demand, after) >= demand.minimum for demand in network.demands)
            and all(most is None or services.count(name) <= most for name, most in limits)
            and all(services.count(one) == services.count(other) for one, other in network.pairs)
        )

    def keeps_regular_service(self, paths: Sequence[Path]) -> bool:
        for (demand, every), uncovered in zip(self.regular, self.empty.uncovered, strict=True):
            departures = 0
            for path in paths:
                if path.service in demand.weights:
                    departures |= 1 << path.departure
            if uncovered & ~bits.before(departures, 0, every - 1):
                return False
        return True

    def with_resources(self, kept: Iterable[Path], moved: Sequence[Path]) -> list[Path] | None:
        """The moved trains with tracks, routes and trainsets, their own if possible. None if one finds none.

        With a fleet, no kept train may leave after a moved one.
        """
        free, placed = self.inserter.free_around(kept, self.empty), list(moved)
        for number in sorted(range(len(moved)), key=lambda number: moved[number].departure):
            if (path := self._placed(free, moved[number])) is None:
                return None
            self.inserter.occupy(free, path)
            placed[number] = path
        return placed

    def keeps_fleet(self, before: Sequence[Path], after: Sequence[Path]) -> bool:
        """Whether all trainsets get home, and they are as many as before where that is an objective."""
        network = self.network
        if network.counts_units and network.units_used(before) != network.units_used(after):
            return False
        return len(self.inserter.brought_home(tuple(after))) == len(after)

    def _placed(self, free: Availability, path: Path) -> Path | None:
        if self.inserter.admits(free, path):
            return path
        wish = free, path.service, 1 << path.departure, path.dwells
        found = self.inserter.find_path(*wish, new_unit=False)
        return found or (self.inserter.find_path(*wish, new_unit=True) if self.network.fleet else None)

    def _gains(self, service: str, departure: int, with_demands: bool) -> tuple[int, ...]:
        network = self.network
        counts = (*network.objectives, *network.demands) if with_demands else network.objectives
        return tuple(network.gain(count, service, departure) for count in counts)

    def _counting_alike(self, service: str) -> list[int]:
        """The horizon as sets of departures, in each of which a train of the service counts the same."""
        alike: dict[tuple[int, ...], int] = {}
        for first, last in self.network.segments():
            gains = self._gains(service, first, with_demands=True)
            alike[gains] = alike.get(gains, 0) | bits.span(first, last)
        return list(alike.values())

    def _can_replace(self, one: str, other: str) -> bool:
        firsts = [first for first, _ in self.network.segments()]
        return self.suit_one_trainset(one, other) and all(
            self._gains(one, first, with_demands=False) == self._gains(other, first, with_demands=False)
            for first in firsts
        )

    def suit_one_trainset(self, one: str, other: str) -> bool:
        """Whether a trainset could work a train of either service, or neither needs one."""
        first, second = (self.network.templates[name].service for name in (one, other))
        same_ends = (first.route[0], first.route[-1]) == (second.route[0], second.route[-1])
        return first.unit == second.unit and (first.unit is None or same_ends)
