"""A repeating timetable to which trains are added one pattern at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy

from pareto_rail.models.timetable.cyclic.network.encounters import Precedence
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.reachability import Reachability
from pareto_rail.models.timetable.cyclic.network.reservations import SectionReservations, StationReservations
from pareto_rail.models.timetable.cyclic.network.stations import Access
from pareto_rail.models.timetable.cyclic.network.templates import Times
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.network.turns import first_in_first_out, terminals
from pareto_rail.models.timetable.cyclic.plan import CyclicPath, CyclicPlan, TrackChoice, TrainKey

Pattern = tuple[CyclicPath, ...]
"""Trains that move only together: all those of a service with `frequencies`, or else a single one."""


class PartialTimetable:
    """Trains that keep apart from one another. The trainsets get their turns only in `close`."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals) -> None:
        self.network, self.traversals = network, traversals
        self.patterns: list[Pattern] = []
        self.sections, self._stations = SectionReservations(network, traversals), StationReservations(network)

    def copy(self) -> PartialTimetable:
        twin = copy(self)
        twin.patterns, twin.sections, twin._stations = (
            self.patterns.copy(),
            self.sections.copy(),
            self._stations.copy(),
        )
        return twin

    @property
    def paths(self) -> list[CyclicPath]:
        return [path for pattern in self.patterns for path in pattern]

    @property
    def counts(self) -> Counter[str]:
        """By service."""
        return Counter(path.service for path in self.paths)

    def reachability(self, service: str, repeats: int, patience: int | None) -> Reachability:
        return Reachability(
            self.network, self.traversals, (self.sections, self._stations), service, repeats, patience
        )

    def free_departures(self, path: CyclicPath, repeats: int) -> int:
        """The steps at which the sections have room for so many trains with this path's dwells."""
        ring = self.network.ring
        return ring.full & ~ring.repeated(ring.full & ~self.sections.free_departures(path), repeats)

    def add(self, first: CyclicPath, repeats: int) -> bool:
        """Add a train and its repetitions, if they fit. It must leave at one of the `free_departures`."""
        period = self.network.cycle // repeats
        if not self._clears_itself(first, period):
            return False
        departures = range(first.departure % period, self.network.cycle, period)
        return self.restore([CyclicPath(first.service, departure, first.dwells) for departure in departures])

    def restore(self, pattern: Sequence[CyclicPath]) -> bool:
        """Add trains that fit on the sections, if they find tracks. They first try those that they have."""
        stations, placed = self._stations.copy() if self.network.stations else self._stations, []
        for path in pattern:
            if (tracks := self._take_tracks(stations, path)) is None:
                return False
            placed.append(CyclicPath(path.service, path.departure, path.dwells, tracks))
        for path in placed:
            self.sections.add(path)
        self._stations = stations
        self.patterns.append(tuple(placed))
        return True

    def close(self) -> CyclicPlan | None:
        """The trains with their trainsets' turns. None if the fleet, or a track to turn on, is lacking."""
        network, paths = self.network, {path.key: path for path in self.paths}
        stations = self._stations.copy()
        for (_, station), (arriving, leaving) in terminals(network, paths).items():
            if len(arriving) != len(leaving):
                return None
            ready = {key: self._arrival(paths[key]) + network.turnaround(key.service) for key in arriving}
            successors = first_in_first_out(ready, {key: key.departure for key in leaving}, network.cycle)
            for key, successor in successors.items():
                paths[key] = paths[key]._replace(next_train=successor)
                if station in network.stations and not self._turn(stations, paths, key, successor):
                    return None
        plan = tuple(paths.values())
        fleet = network.railway.fleet
        return plan if all(used <= fleet[unit].size for unit, used in network.units(plan).items()) else None

    def _arrival(self, path: CyclicPath) -> int:
        return path.departure + self.traversals.journey(path).times.arrivals[-1]

    def _turn(
        self,
        stations: StationReservations,
        paths: dict[TrainKey, CyclicPath],
        key: TrainKey,
        successor: TrainKey,
    ) -> bool:
        """Find a track on which a trainset stands from one train to the next, and enter it in both paths."""
        visit, arrival = self.network.visits[key.service][-1], self._arrival(paths[key])
        departure = arrival + self.network.layover(paths[key], successor.departure)
        ways_out = {
            access.group: access.outward for access in self.network.visits[successor.service][0].accesses
        }
        for group, inward, _ in visit.accesses:
            if group in ways_out and (
                choice := stations.take(visit, Access(group, inward, ways_out[group]), arrival, departure)
            ):
                paths[key] = paths[key]._replace(tracks=(*paths[key].tracks, choice._replace(route_out="")))
                leaves = choice._replace(place=0, route_in="")
                paths[successor] = paths[successor]._replace(tracks=(leaves, *paths[successor].tracks))
                return True
        return False

    def _take_tracks(self, stations: StationReservations, path: CyclicPath) -> tuple[TrackChoice, ...] | None:
        network, times = self.network, self.traversals.journey(path).times
        turns = (
            (0, network.templates[path.service].terminus) if network.unit(path.service) is not None else ()
        )
        kept = {
            own.place: [Access(own.group, _just(own.route_in), _just(own.route_out))] for own in path.tracks
        }
        tracks = []
        for visit in network.visits[path.service]:
            if visit.place in turns or not (visit.passing or times.at_rest[visit.place]):
                continue
            stay = (
                path.departure + times.arrivals[visit.place],
                path.departure + times.departures[visit.place],
            )
            choices = (
                stations.take(visit, access, *stay)
                for access in (*kept.get(visit.place, ()), *visit.accesses)
            )
            if (choice := next(filter(None, choices), None)) is None:
                return None
            tracks.append(choice)
        return tuple(tracks)

    def _clears_itself(self, path: CyclicPath, period: int) -> bool:
        """Whether a train keeps apart from its own repetitions."""
        times = self.traversals.journey(path).times
        for encounter in self.network.own_encounters[path.service]:
            # Every shift strictly between these two is a conflict.
            low, high = -_lag(times, encounter.second_ahead), _lag(times, encounter.first_ahead)
            if any(shift != 0 for shift in range((low // period + 1) * period, high, period)):
                return False
        return True


def patterns_of(network: PeriodicNetwork, plan: Iterable[CyclicPath]) -> list[Pattern]:
    """A plan's trains, in the sets that move only together."""
    patterns: dict[str | TrainKey, Pattern] = {}
    for path in sorted(plan, key=lambda path: path.key):
        key = path.service if network.templates[path.service].service.frequencies else path.key
        patterns[key] = (*patterns.get(key, ()), path)
    return list(patterns.values())


def _just(route: str) -> tuple[str, ...]:
    return (route,) if route else ()


def _lag(times: Times, precedences: Iterable[Precedence]) -> int:
    """How much later a second train with the same times must run."""
    return max(
        times.of(each.leader) + each.gap - times.of(each.follower)
        for each in precedences
        if all(
            own is None or times.at_rest[own.place] == own.at_rest
            for own in (each.leader_if, each.follower_if)
        )
    )
