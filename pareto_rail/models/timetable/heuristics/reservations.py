"""Reserve platform tracks and track circuits, and find the steps at which they are free."""

from collections.abc import Iterator

from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_WAY, Ways
from pareto_rail.models.timetable.network.stations import Stations, StationVisit, Way


class Reservations:
    """Reads and changes the tracks and circuits of an `Availability`."""

    def __init__(self, stations: Stations) -> None:
        self._stations, self._all = stations, bits.span(0, stations.length)
        self._pools = [
            [number for number, pool in enumerate(stations.pools) if group in pool.groups]
            for group in range(len(stations.groups))
        ]

    def take(
        self, free: Availability, visit: StationVisit, ways: Ways, times: tuple[int, int], since: int | None
    ) -> int:
        """Lock the routes and hold a track, and return its group. A unit that turns arrived at `since`."""
        arrival, departure = times
        sides = (visit.inward, ways.inward, arrival), (visit.outward, ways.outward, departure)
        taken = [(side[index], time) for side, index, time in sides if index != NO_WAY]
        for way, time in taken:
            for lock in way.locks:
                free.circuits[lock.circuit] |= self._stations.span(time + lock.first, time + lock.end)
        group = taken[0][0].group
        gap = self._stations.groups[group].gap
        # A unit that turns has held its track until a gap after its arrival already.
        start = arrival if since is None else since + gap
        held = self._stations.span(start, max(departure + gap, arrival + visit.least_hold))
        for pool in self._pools[group]:
            levels, steps = [], held
            for level in free.tracks[pool]:
                levels.append(level | steps)
                steps &= level
            free.tracks[pool] = tuple(levels)
        return group

    def vacant(self, free: Availability, visit: StationVisit, group: int, dwell: int) -> int:
        """The steps at which a train can take a track of the group for this dwell."""
        return self._vacant_for(free, group, max(dwell + self._stations.groups[group].gap, visit.least_hold))

    def may_stay(self, free: Availability, group: int, arrival: int) -> int:
        """The steps at which a unit that holds a track since `arrival` can leave it."""
        gap = self._stations.groups[group].gap
        full = self._full(free, group) >> self._stations.margin + arrival + gap
        return bits.span(arrival, arrival + bits.earliest(full)) if full else bits.since(arrival)

    def clear(self, free: Availability, way: Way) -> int:
        """The steps at which a train can take this way."""
        locked, margin = way.closed, self._stations.margin
        for lock in way.locks:
            locked |= bits.before(free.circuits[lock.circuit], lock.first + margin, lock.end - 1 + margin)
        return ~locked

    def arrivals(self, free: Availability, visit: StationVisit, departures: int, dwells: range) -> int:
        """When a train can arrive, if after one of these dwells it must leave at one of `departures`."""
        arrivals = 0
        for group in {way.group for way in visit.inward}:
            entering, leaving = 0, 0 if visit.outward else bits.ALL
            for way in visit.inward:
                entering |= self.clear(free, way) if way.group == group else 0
            for way in visit.outward:
                leaving |= self.clear(free, way) if way.group == group else 0
            leaving, gap = departures & leaving, self._stations.groups[group].gap
            vacant, one_step = self.vacant(free, visit, group, dwells[0]), self._vacant_for(free, group, 1)
            for dwell in dwells:
                arrivals |= entering & vacant & leaving >> dwell
                if not (vacant := vacant & one_step >> dwell + gap):
                    break
        return arrivals

    def open_ways(self, free: Availability, visit: StationVisit, arrival: int, dwell: int) -> Iterator[Ways]:
        """The ways in and out that are open to a train at these times."""
        for index, way in enumerate(visit.inward):
            if not (self.clear(free, way) & self.vacant(free, visit, way.group, dwell)) >> arrival & 1:
                continue
            if not visit.outward:
                yield Ways(inward=index)
            for number, out in enumerate(visit.outward):
                if (
                    out.group == way.group
                    and self.clear(free, out) >> arrival + dwell & 1
                    and not way.excludes(out, dwell)
                ):
                    yield Ways(index, number)

    def _full(self, free: Availability, group: int) -> int:
        """The steps at which all tracks are taken in some pool that the group belongs to."""
        full = 0
        for pool in self._pools[group]:
            full |= free.tracks[pool][-1]
        return full

    def _vacant_for(self, free: Availability, group: int, length: int) -> int:
        full = bits.before(self._full(free, group), 0, length - 1) if length else 0
        return (self._all & ~full) >> self._stations.margin
