"""Platform tracks, throats and units in the time-indexed program."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from pareto_rail.front.problem import Constraint, Expression
from pareto_rail.models.timetable.mip.rows import RowBuilder, StationEvent, Timed, happening, later, merged
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_WAY, PASS, Path, Paths, PathTemplate
from pareto_rail.models.timetable.network.stations import Way
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class _Stand(NamedTuple):
    """Where units of one type stand between trains: a station, or one group of its tracks."""

    kind: str
    station: str
    group: int | None


@dataclass
class _UnitFlow:
    """The units that come to a stand and leave it."""

    arrivals: list[Timed] = field(default_factory=list)
    departures: list[Timed] = field(default_factory=list)
    open_to_new: list[Timed] = field(default_factory=list)
    """The departures with which a unit may begin its day."""
    starts: Timed = field(default_factory=dict)
    ends: Timed = field(default_factory=dict)
    """Units that begin and end their day here."""


class ResourceRows:
    """Splits each arrival and departure among its ways, and counts the trains and units on the tracks."""

    def __init__(
        self, rows: RowBuilder, network: TimeSpaceNetwork, events: Mapping[StationEvent, Timed], lazy: bool
    ) -> None:
        """With `lazy`, a circuit gets a row only once a plan has broken it (Liao 2021, section 4.3)."""
        self._rows, self._network, self._stations, self._events = rows, network, network.stations, events
        self._ways: dict[StationEvent, list[Timed]] = {}
        self._takes: dict[int, list[Timed]] = defaultdict(list)
        self._frees: dict[int, list[Timed]] = defaultdict(list)
        self._locks: dict[tuple[int, int], list[Expression]] = defaultdict(list)
        self._stands: dict[_Stand, _UnitFlow] = defaultdict(_UnitFlow)
        self._levels: dict[tuple[int, ...], dict[int, Expression]] = {}
        for template in network.templates.values():
            self._choose_ways(template)
            self._stand_on_the_way(template)
            self._stand_at_the_ends(template)
        self._circulate_units()
        self._keep_to_stock()
        self._keep_to_tracks()
        for key in () if lazy else list(self._locks):
            self._lock_once(key)

    def units(self, kinds: Iterable[str], station: str | None = None, ending: bool = False) -> Expression:
        """How many units of these types start their day, or end it."""
        flows = [
            flow
            for stand, flow in self._stands.items()
            if stand.kind in kinds and station in (None, stand.station)
        ]
        return sum(
            v for flow in flows for own in (flow.ends if ending else flow.starts).values() for v in own
        )

    def tracks_held(self, station: str, groups: Iterable[int], step: int) -> Expression:
        """By added trains, on these of the station's groups."""
        own = [number for number, group in enumerate(self._stations.groups) if group.station == station]
        held = 0
        for levels in (self._levels.get((own[group],), {}) for group in groups):
            if changes := bisect_right(steps := list(levels), step):
                held += levels[steps[changes - 1]]
        return held

    def tighten(self) -> list[Constraint]:
        """Rows for the circuits that the solution locks twice, at those steps and the ones nearby."""
        conflicts = [key for key, users in self._locks.items() if sum(v.value or 0 for v in users) > 1.01]
        reach = 4 * self._stations.margin
        near = {
            (circuit, step + offset) for circuit, step in conflicts for offset in range(-reach, reach + 1)
        }
        return [row for key in sorted(near & self._locks.keys()) if (row := self._lock_once(key)) is not None]

    def way(self, event: StationEvent, step: int) -> int:
        """The way that the solution takes, if one is needed."""
        ways = enumerate(self._ways.get(event, ()))
        return next((index for index, timed in ways if any(v.value for v in timed.get(step, ()))), NO_WAY)

    def group(self, event: StationEvent, step: int) -> int | None:
        """The group of tracks that the solution takes, if one is needed."""
        visit, index = self._stations.visits[event.service][event.place], self.way(event, step)
        return visit.ways(event.inward)[index].group if visit and index != NO_WAY else None

    def by_group(self, service: str, place: int, halts: bool) -> dict[int, tuple[Timed, Timed]]:
        """The arrivals and the departures on each group of tracks."""
        inward, outward = (
            list(self._by_way(StationEvent(service, place, side, halts))) for side in (True, False)
        )
        return {
            group: (
                merged(timed for way, timed in inward if way.group == group),
                merged(timed for way, timed in outward if way.group == group),
            )
            for group in sorted({way.group for way, _ in inward + outward})
        }

    def write(self, paths: Iterable[Path]) -> None:
        """Where units start and end is left for the solver to fill in."""
        for path in paths:
            halts = [True, *(dwell != PASS for dwell in path.dwells), True]
            times = self._network.templates[path.service].times(path)
            for place, taken in enumerate(path.track_uses):
                for inward, index, step in zip((True, False), taken, times[place], strict=True):
                    ways = self._ways.get(StationEvent(path.service, place, inward, halts[place]), ())
                    if len(ways) > 1:
                        ways[index][step][0].set_value(1)
        for flow in self._stands.values():
            for [variable] in (*flow.starts.values(), *flow.ends.values()):
                variable.set_value(None)

    def with_units(self, paths: list[Path]) -> Paths:
        """Follow the units through the solution: at each stand the first to arrive is the first to leave."""
        starts = {stand: Counter(happening(flow.starts)) for stand, flow in self._stands.items()}
        ends = {stand: Counter(happening(flow.ends)) for stand, flow in self._stands.items()}
        waiting: dict[_Stand, list[tuple[int, int]]] = defaultdict(list)
        used, worked = Counter[str](), []
        # Of two trains that leave together, one that only a turned unit may work must not take the new one.
        for path in sorted(paths, key=lambda path: (path.departure, not self._open_to_new(path))):
            template = self._network.templates[path.service]
            if (kind := template.service.unit) is not None:
                origin, terminus = self._stands_of(kind, path)
                if starts[origin][path.departure]:
                    starts[origin][path.departure] -= 1
                    unit, used[kind] = used[kind], used[kind] + 1
                else:
                    waiting[origin].sort()
                    _, unit = waiting[origin].pop(0)
                if ends[terminus][arrival := path.departure + template.journey(path)]:
                    ends[terminus][arrival] -= 1
                else:
                    waiting[terminus].append((arrival, unit))
                path = path._replace(unit=unit)
            worked.append(path)
        return tuple(worked)

    def _open_to_new(self, path: Path) -> bool:
        visit = self._stations.visits[path.service][0]
        return visit is None or visit.outward[path.track_uses[0].outward].own

    def _stands_of(self, kind: str, path: Path) -> tuple[_Stand, _Stand]:
        """Where the train's unit comes from, and where it goes."""
        route = self._network.templates[path.service].service.route
        first, *_, last = self._stations.visits[path.service]
        return (
            _Stand(kind, route[0], first.outward[path.track_uses[0].outward].group if first else None),
            _Stand(kind, route[-1], last.inward[path.track_uses[-1].inward].group if last else None),
        )

    def _choose_ways(self, template: PathTemplate) -> None:
        """A train that needs a track takes exactly one way (Liao 2021, eq. 3-16, 3-17 and 4-12)."""
        for place, visit in enumerate(self._stations.visits[template.service.id]):
            for halts, inward in product((True, False), repeat=2):
                event = StationEvent(template.service.id, place, inward, halts)
                if visit and (halts or visit.passing) and event in self._events:
                    self._ways[event] = self._split(self._events[event], len(visit.ways(inward)))
                    for way, timed in self._by_way(event):
                        self._lock(way, timed)

    def _split(self, timed: Timed, count: int) -> list[Timed]:
        if count == 1:
            return [timed]
        parts: list[Timed] = [{step: [self._rows.model.choice.add()] for step in timed} for _ in range(count)]
        for step, variables in timed.items():
            self._rows.require("one_way", sum(variables) == sum(part[step][0] for part in parts))
        return parts

    def _lock(self, way: Way, timed: Timed) -> None:
        for step, variables in timed.items():
            if way.closed >> step & 1:
                self._rows.require("closed_circuit", sum(variables) == 0)
        for lock in way.locks:
            for step, variables in timed.items():
                for locked in range(step + lock.first, step + lock.end):
                    self._locks[lock.circuit, locked] += variables

    def _lock_once(self, key: tuple[int, int]) -> Constraint | None:
        """One train at a time on a circuit (Liao 2021, eq. 4-14)."""
        users = self._locks.pop(key)
        return self._rows.require("circuit", sum(users) <= 1) if len(users) > 1 else None

    def _by_way(self, event: StationEvent) -> Iterator[tuple[Way, Timed]]:
        if visit := self._stations.visits[event.service][event.place]:
            yield from zip(visit.ways(event.inward), self._ways.get(event, ()), strict=False)

    def _hold(self, group: int, arrivals: Timed, departures: Timed) -> None:
        self._takes[group].append(arrivals)
        self._frees[group].append(later(departures, self._stations.groups[group].gap))

    def _stand_on_the_way(self, template: PathTemplate) -> None:
        """A train leaves from the tracks at which it arrived."""
        name = template.service.id
        for (place, choice), halts in product(enumerate(template.choices, 1), (True, False)):
            shortest, longest = (choice.shortest, choice.longest) if halts else (0, 0)
            flows, visit = self.by_group(name, place, halts), self._stations.visits[name][place]
            for group, (arrivals, departures) in flows.items():
                self._hold(group, arrivals, departures)
                if len(flows) > 1:
                    self._rows.connect(arrivals, departures, shortest, longest)
                if visit and shortest + self._stations.groups[group].gap < visit.least_hold:
                    # Rule 9: a train without a dwell still holds its track for a step.
                    brief = self._rows.without_dwell("track", arrivals, departures) if longest else arrivals
                    self._hold(group, brief, later(brief, visit.least_hold))

    def _stand_at_the_ends(self, template: PathTemplate) -> None:
        service = template.service
        ends = (0, service.route[0], False), (len(template.stages), service.route[-1], True)
        for place, station, inward in ends:
            event = StationEvent(service.id, place, inward, halts=True)
            ways: list[tuple[Way | None, Timed]] = [*self._by_way(event)]
            if not self._stations.visits[service.id][place]:
                ways = [(None, self._events.get(event, {}))]
            for way, timed in ways:
                if service.unit is not None:
                    flow = self._stands[_Stand(service.unit, station, way.group if way else None)]
                    (flow.arrivals if inward else flow.departures).append(timed)
                    if not inward and (way is None or way.own):
                        flow.open_to_new.append(timed)
                elif way:
                    self._hold(way.group, timed, timed)

    def _circulate_units(self) -> None:
        """Rule 7, as a flow of units (Liao 2021, eq. 3-30).

        A unit that will not run again ends its day on arrival, and so frees its track.
        """
        for (kind, station, group), flow in self._stands.items():
            fleet = self._network.fleet[kind]
            arrivals, departures = merged(flow.arrivals), merged(flow.departures)
            if not fleet.depots or fleet.depots.get(station):
                flow.starts = self._some_of(merged(flow.open_to_new))
            if not fleet.returns or fleet.depots.get(station):
                flow.ends = self._some_of(arrivals)
            turn = self._network.turnaround(kind, station)
            ready, gone = (
                merged([later(arrivals, turn), flow.starts]),
                merged([later(flow.ends, turn), departures]),
            )
            self._rows.count("turnaround", ready, gone)
            if group is not None:
                self._hold(group, merged([arrivals, flow.starts]), merged([flow.ends, departures]))

    def _keep_to_stock(self) -> None:
        """Liao (2021), eq. 3-34 to 3-36."""
        for kind, fleet in self._network.fleet.items():
            self._rows.require("fleet_size", self.units([kind]) <= fleet.size)
            for station, stock in fleet.depots.items():
                starting = self.units([kind], station)
                self._rows.require("depot", starting <= stock)
                if fleet.returns:
                    self._rows.require("depot_return", starting == self.units([kind], station, ending=True))

    def _some_of(self, timed: Timed) -> Timed:
        """At each step, a number that is at most that of the variables that are set."""
        some = {step: [self._rows.model.number.add()] for step in timed}
        for step, variables in timed.items():
            self._rows.require("day_of_unit", some[step][0] <= sum(variables))
        return some

    def _keep_to_tracks(self) -> None:
        """Rule 6."""
        margin = self._stations.margin
        for pool in self._stations.pools:
            takes, frees = (
                merged(timed for group in pool.groups for timed in side[group])
                for side in (self._takes, self._frees)
            )
            narrowings = [first - margin for taken in pool.taken for first, _ in bits.spans(taken)]
            self._levels[pool.groups] = self._rows.count("track", takes, frees, narrowings if takes else ())
            for step, level in self._levels[pool.groups].items():
                level.setub(sum(not taken >> step + margin & 1 for taken in pool.taken))
