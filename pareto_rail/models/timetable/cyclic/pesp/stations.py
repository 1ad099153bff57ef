"""Platform tracks and throats, in every cycle (rules 6 and 9)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from pareto_rail.front.solvers.backend import Backend, Flag
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.network.stations import CyclicStation, CyclicTrackPool, CyclicVisit
from pareto_rail.models.timetable.cyclic.pesp.trains import (
    Candidate,
    Time,
    both,
    choose_one,
    is_set,
    keep_within,
    modulo,
)
from pareto_rail.models.timetable.cyclic.plan import TrackChoice
from pareto_rail.models.timetable.network import bits


class Berthing(NamedTuple):
    """A train's choices at a station, as a flag for each group of tracks and each route."""

    groups: dict[int, Flag]
    inward: dict[str, Flag]
    outward: dict[str, Flag]


class PeriodicHold(NamedTuple):
    """A track taken from `start` until just before `end`, in the group whose flag is set."""

    start: Time
    end: Time
    longest: int
    groups: Mapping[int, Flag]


class _RouteUse(NamedTuple):
    time: Time
    routes: Mapping[str, Flag]


class StationRules:
    """The tracks and routes of all trains. The holds of units that turn are added before `state`."""

    def __init__(self, backend: Backend, network: PeriodicNetwork, trains: Sequence[Candidate]) -> None:
        self._backend, self._network = backend, network
        self.berthings: dict[Candidate, dict[int, Berthing]] = {train: {} for train in trains}
        """By train and place."""
        self.holds: dict[str, list[PeriodicHold]] = defaultdict(list)
        self._route_uses: dict[str, list[_RouteUse]] = defaultdict(list)
        for train in trains:
            for visit in network.visits[train.service]:
                self._add_visit(train, visit)

    def state(self) -> None:
        for name, station in self._network.stations.items():
            self._keep_to_tracks(station, self.holds[name])
            self._keep_routes_apart(station, self._route_uses[name])

    def read(self, train: Candidate) -> tuple[TrackChoice, ...]:
        def chosen(routes: Mapping[str, Flag]) -> str:
            return next((route for route, flag in routes.items() if is_set(self._backend, flag)), "")

        return tuple(
            TrackChoice(place, group, chosen(berthing.inward), chosen(berthing.outward))
            for place, berthing in self.berthings[train].items()
            for group, flag in berthing.groups.items()
            if is_set(self._backend, flag)
        )

    def _add_visit(self, train: Candidate, visit: CyclicVisit) -> None:
        backend, place, template = self._backend, visit.place, train.pattern.template
        needed = train.present if visit.passing else both(backend, train.present, train.pattern.halts[place])
        berthing = self.berthings[train][place] = Berthing({}, {}, {})
        for access, flag in zip(
            visit.accesses, choose_one(backend, len(visit.accesses), needed), strict=True
        ):
            berthing.groups[access.group] = flag
            for routes, flags in ((access.inward, berthing.inward), (access.outward, berthing.outward)):
                if routes:
                    flags.update(zip(routes, choose_one(backend, len(routes), flag), strict=True))
        arrival, departure = train.arrival(place), train.departure(place)
        uses = _RouteUse(arrival, berthing.inward), _RouteUse(departure, berthing.outward)
        self._route_uses[visit.station] += [use for use in uses if use.routes]

        if place in (0, template.terminus) and template.service.unit is not None:
            return
        gap, stays = self._network.stations[visit.station].gap, template.stays(place)
        end = departure.plus(gap)
        if stays[0] + gap < visit.least_hold:
            end = Time.free(backend, end.low, end.high + visit.least_hold)
            backend.require(end.term - departure.term - gap)
            backend.require(end.term - arrival.term - visit.least_hold)
        if longest := max(stays[-1] + gap, visit.least_hold):
            self.holds[visit.station].append(PeriodicHold(arrival, end, longest, berthing.groups))

    def _keep_to_tracks(self, station: CyclicStation, holds: Sequence[PeriodicHold]) -> None:
        cycle, single = self._network.cycle, set[int]()
        for pool in station.pools:
            own = [hold for hold in holds if pool.groups & hold.groups.keys()]
            if sum(round_up(hold.longest, cycle) for hold in own) + len(pool.taken) <= pool.size:
                continue
            if pool.size == 1:
                single |= pool.groups
            else:
                self._count_holds(pool, own)
        taken = [hold for pool in station.pools if pool.size == 1 for hold in _taken(pool)]
        self._keep_holds_apart(single, holds, taken)

    def _keep_holds_apart(
        self, groups: set[int], holds: Sequence[PeriodicHold], taken: Sequence[PeriodicHold]
    ) -> None:
        """On groups of one track, each hold lies between two repetitions of each other."""
        backend, cycle = self._backend, self._network.cycle
        lasting = []
        for hold in holds:
            if flags := {group: flag for group, flag in hold.groups.items() if group in groups}:
                length, lasts = hold.end.term - hold.start.term, backend.flag()
                backend.require(-length, backend.negate(lasts))
                for flag in flags.values():
                    backend.require(cycle - length, flag)
                lasting.append((hold._replace(groups=flags), lasts))
        pairs = *combinations(lasting, 2), *product(lasting, [(hold, 1) for hold in taken])
        for (one, one_lasts), (other, other_lasts) in pairs:
            if not (shared := one.groups.keys() & other.groups.keys()):
                continue
            together = backend.flag()
            for group in sorted(shared):
                backend.require(together - 1, one.groups[group], other.groups[group], one_lasts, other_lasts)
            after, before = other.start.minus(one.end), one.start.minus(other.end)
            fewest = round_up(-after.high, cycle)
            offset = Time.free(backend, fewest, max(fewest, before.high // cycle + 1)).term
            backend.require(after.term + offset * cycle, together)
            backend.require(before.term - (offset - 1) * cycle, together)

    def _count_holds(self, pool: CyclicTrackPool, added: Sequence[PeriodicHold]) -> None:
        """Whenever a hold begins, the repetitions of all holds that are then in force fit the pool."""
        backend, cycle = self._backend, self._network.cycle
        holds = [*added, *_taken(pool)]
        inside = [self._is_in(pool, hold) for hold in holds]
        for moment, begins in zip(holds, inside, strict=True):
            in_force = []
            for hold, counts in zip(holds, inside, strict=True):
                since_start = Time.fixed(0) if hold is moment else moment.start.minus(hold.start)
                since_end = moment.start.minus(hold.end)
                # These are at least the repetitions that have begun, and at most those that have ended.
                begun = Time.free(backend, since_start.low // cycle, since_start.high // cycle).term
                ended = Time.free(backend, since_end.low // cycle, since_end.high // cycle).term
                backend.require((begun + 1) * cycle - 1 - since_start.term)
                backend.require(since_end.term - ended * cycle)
                in_force.append(backend.integer(0, round_up(hold.longest, cycle)))
                backend.require(in_force[-1] - begun + ended, counts)
            backend.require(pool.size - sum(in_force), begins)

    def _is_in(self, pool: CyclicTrackPool, hold: PeriodicHold) -> Flag:
        flags = [flag for group, flag in hold.groups.items() if group in pool.groups]
        if len(flags) == 1:
            return flags[0]
        inside = self._backend.flag()
        for flag in flags:
            self._backend.require(inside - flag)
        return inside

    def _keep_routes_apart(self, station: CyclicStation, uses: Sequence[_RouteUse]) -> None:
        backend, cycle = self._backend, self._network.cycle
        for use in uses:
            if closed := [route for route in use.routes if station.closed[route]]:
                _, time = modulo(backend, use.time, cycle)
                for route in closed:
                    keep_within(backend, time, ~station.closed[route], use.routes[route])
        for one, other in combinations(uses, 2):
            conflicts: dict[int, list[tuple[str, str]]] = defaultdict(list)
            for routes in product(one.routes, other.routes):
                if steps := station.route_conflicts(*routes):
                    conflicts[steps].append(routes)
            if not conflicts:
                continue
            _, difference = modulo(backend, other.time.minus(one.time), cycle)
            for steps, pairs in conflicts.items():
                taken = backend.flag()
                for route, other_route in pairs:
                    backend.require(taken - 1, one.routes[route], other.routes[other_route])
                keep_within(backend, difference, ~steps, taken)


def _taken(pool: CyclicTrackPool) -> list[PeriodicHold]:
    """What closures and existing trains take from a pool, as holds of single tracks."""
    return [
        PeriodicHold(Time.fixed(first), Time.fixed(last + 1), last + 1 - first, {min(pool.groups): 1})
        for level in pool.taken
        for first, last in bits.spans(level)
    ]
