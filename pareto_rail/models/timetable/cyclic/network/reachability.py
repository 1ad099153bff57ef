"""The times from which one more train gets through, by dynamic programming backwards along its route."""

from collections.abc import Iterator
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.reservations import (
    RunningLine,
    SectionReservations,
    StationReservations,
)
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals


class _Way(NamedTuple):
    """One way through a place: the arrivals and the departures that lead on to the terminus."""

    at_rest: bool
    arrivals: int
    departures: int
    least_dwell: int


class Reachability:
    """For one service's pattern of `repeats` trains. It leaves out how they hinder one another."""

    def __init__(
        self,
        network: PeriodicNetwork,
        traversals: Traversals,
        reservations: tuple[SectionReservations, StationReservations],
        service: str,
        repeats: int = 1,
        patience: int | None = None,
    ) -> None:
        """`patience` is the most that the train may stand longer than it must, at any one place."""
        self._network, self._service, self._repeats, self._patience = network, service, repeats, patience
        self._sections, self._stations = reservations
        self._template, self._traversals = network.templates[service], traversals.of_service[service]
        self._visits = {visit.place: visit for visit in network.visits[service]}
        ring, template = network.ring, self._template

        self._ways = {template.terminus: list(self._ways_through(template.terminus, True, ring.full))}
        for place in reversed(range(template.terminus)):
            self._ways[place] = [
                way
                for at_rest in template.at_rest[place]
                if (entries := self._entries(place, at_rest))
                for way in self._ways_through(place, at_rest, entries)
            ]
        self.departures = self._free(ring.full & ~template.window) & self._arrivals(0, True)
        """From the origin."""

    def entries(self, section: int) -> int:
        """All the steps at which it may enter a section and still get through."""
        steps = 0
        for way in self._ways[section]:
            steps |= way.departures
        return steps

    def dwells(self, departure: int) -> tuple[int, ...]:
        """Of a train that leaves at one of the `departures`, and always goes on as soon as it can."""
        ring, time, at_rest, dwells = self._network.ring, departure, True, []
        for section, traversals in enumerate(self._traversals):
            onward = []
            for way in self._ways[section + 1]:
                traversal = traversals[at_rest, way.at_rest]
                arrival = time + traversal.duration
                if ring.has(way.arrivals, arrival) and ring.has(
                    self._free(self._sections.blocked(traversal)), time
                ):
                    leaves = ring.first_from(way.departures, arrival + way.least_dwell)
                    onward.append((leaves, way.at_rest, leaves - arrival))
            time, at_rest, dwell = min(onward)
            dwells.append(dwell)
        return tuple(dwells[:-1])

    def _free(self, blocked: int) -> int:
        """The steps that are free for all trains of the pattern."""
        ring = self._network.ring
        return ring.full & ~ring.repeated(blocked, self._repeats) if blocked else ring.full

    def _arrivals(self, place: int, at_rest: bool) -> int:
        steps = 0
        for way in self._ways[place]:
            if way.at_rest == at_rest:
                steps |= way.arrivals
        return steps

    def _entries(self, section: int, from_rest: bool) -> int:
        steps = 0
        for halts in self._template.at_rest[section + 1]:
            if arrivals := self._arrivals(section + 1, halts):
                traversal = self._traversals[section][from_rest, halts]
                free = self._free(self._sections.blocked(traversal))
                steps |= free & self._network.ring.later(arrivals, -traversal.duration)
        return steps

    def _ways_through(self, place: int, at_rest: bool, departures: int) -> Iterator[_Way]:
        network, ring, template = self._network, self._network.ring, self._template
        dwell = template.dwells[place]
        durations = range(dwell.shortest, dwell.longest + 1) if at_rest else range(1)
        if self._patience is not None:
            durations = range(durations[0], min(durations[-1], template.stays(place)[0] + self._patience) + 1)
        if not durations:
            return
        links = network.without_loop[self._service].get(place)
        line = self._sections.running_lines[links] if links else RunningLine()
        may_arrive, may_stand = self._free(line.arrivals), self._free(line.steps)
        visit = self._visits.get(place)
        if visit is None or not (at_rest or visit.passing):
            yield _Way(
                at_rest,
                may_arrive & ring.leading_to(departures, durations, may_stand),
                departures,
                durations[0],
            )
            return
        for access in visit.accesses:
            track = self._free(self._stations.full(visit.station, access.group))
            leaves = departures & ring.lasting(track, network.stations[visit.station].gap)
            leaves &= self._free(self._stations.unroutable(visit.station, access.outward))
            arrives = may_arrive & ring.lasting(track, visit.least_hold)
            arrives &= self._free(self._stations.unroutable(visit.station, access.inward))
            yield _Way(
                at_rest, arrives & ring.leading_to(leaves, durations, may_stand & track), leaves, durations[0]
            )
