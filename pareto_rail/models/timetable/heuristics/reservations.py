"""The steps at which platform tracks and circuits are taken, kept in the decoder's list of what is free."""

from collections.abc import Iterator
from itertools import accumulate

from pareto_rail.models.timetable.heuristics.insertion import Free
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.stations import Stations, StationVisit, Way

Berth = tuple[int, int]
"""The numbers of a way in and a way out, or -1."""


class Reservations:
    def __init__(self, stations: Stations, first: int) -> None:
        """Its entries begin at `first`: one for each track of each pool, then one for each circuit."""
        self._stations, self._all = stations, bits.span(0, stations.length)
        self.empty = [taken for pool in stations.pools for taken in pool.taken] + stations.circuits
        edges = list(accumulate((len(pool.taken) for pool in stations.pools), initial=first))
        self._circuits = edges[-1]
        self._levels = [
            [range(edges[n], edges[n + 1]) for n, pool in enumerate(stations.pools) if group in pool.groups]
            for group in range(len(stations.groups))
        ]

    def take(
        self, free: Free, visit: StationVisit, track_use: Berth, times: tuple[int, int], since: int | None
    ) -> int:
        """Lock the routes and hold a track, and return its group. A unit that turns arrived at `since`."""
        sides = zip((visit.inward, visit.outward), track_use, times, strict=True)
        taken = [(ways[index], time) for ways, index, time in sides if index >= 0]
        for way, time in taken:
            for circuit, first, end in way.locks:
                free[self._circuits + circuit] |= self._stations.span(time + first, time + end)
        group = taken[0][0].group
        gap = self._stations.groups[group].gap
        held = self._stations.span(times[0] if since is None else since + gap, times[1] + gap)
        for levels in self._levels[group]:
            # Entry k of a pool has the steps at which more than k of its tracks are taken.
            steps = held
            for level in levels:
                free[level], steps = free[level] | steps, free[level] & steps
        return group

    def vacant(self, free: Free, group: int, dwell: int) -> int:
        """The steps at which a train can take a track of the group for this dwell."""
        return self._vacant_for(free, group, dwell + self._stations.groups[group].gap)

    def may_stay(self, free: Free, group: int, arrival: int) -> int:
        """The steps at which a unit that holds a track since `arrival` can leave it."""
        gap = self._stations.groups[group].gap
        full = self._full(free, group) >> self._stations.margin + arrival + gap
        return bits.span(arrival, arrival + bits.earliest(full)) if full else -1 << arrival

    def clear(self, free: Free, way: Way) -> int:
        """The steps at which a train can take this way."""
        locked, margin = way.closed, self._stations.margin
        for circuit, first, end in way.locks:
            locked |= bits.before(free[self._circuits + circuit], first + margin, end - 1 + margin)
        return ~locked

    def arrivals(self, free: Free, visit: StationVisit, leaves: int, dwells: range) -> int:
        """When a train can arrive, if after one of these dwells it must leave at one of `leaves`."""
        arrivals = 0
        for group in {way.group for way in visit.inward}:
            entering, leaving = 0, 0 if visit.outward else -1
            for way in visit.inward:
                entering |= self.clear(free, way) if way.group == group else 0
            for way in visit.outward:
                leaving |= self.clear(free, way) if way.group == group else 0
            leaving, gap = leaves & leaving, self._stations.groups[group].gap
            vacant, one_step = self.vacant(free, group, dwells[0]), self._vacant_for(free, group, 1)
            for dwell in dwells:
                arrivals |= entering & vacant & leaving >> dwell
                if not (vacant := vacant & one_step >> dwell + gap):
                    break
        return arrivals

    def track_uses(self, free: Free, visit: StationVisit, arrival: int, dwell: int) -> Iterator[Berth]:
        """The ways in and out that are open to a train at these times."""
        for index, way in enumerate(visit.inward):
            if not (self.clear(free, way) & self.vacant(free, way.group, dwell)) >> arrival & 1:
                continue
            if not visit.outward:
                yield index, -1
            for number, out in enumerate(visit.outward):
                if (
                    out.group == way.group
                    and self.clear(free, out) >> arrival + dwell & 1
                    and not way.excludes(out, dwell)
                ):
                    yield index, number

    def _full(self, free: Free, group: int) -> int:
        full = 0
        for levels in self._levels[group]:
            full |= free[levels[-1]]
        return full

    def _vacant_for(self, free: Free, group: int, length: int) -> int:
        full = bits.before(self._full(free, group), 0, length - 1) if length else 0
        return (self._all & ~full) >> self._stations.margin
