"""Platform tracks, throats and units in the time-indexed program."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pareto_rail.models.timetable.mip.rows import RowBuilder, Timed, happening, later, merged
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PASS, Path, PathTemplate
from pareto_rail.models.timetable.network.stations import Way
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Movements = dict[tuple[str, int, bool, bool], Timed]
"""By service, its visit's number, whether inward, and whether it halts there."""


@dataclass
class _Stand:
    """Where units of one type stand between trains: a station, or one group of its tracks."""

    arrivals: list[Timed] = field(default_factory=list)
    departures: list[Timed] = field(default_factory=list)
    open_to_new: list[Timed] = field(default_factory=list)
    starts: Timed = field(default_factory=dict)
    ends: Timed = field(default_factory=dict)
    """Units that begin and end their day here."""


class ResourceRows:
    def __init__(self, rows: RowBuilder, network: TimeSpaceNetwork, movements: Movements, lazy: bool) -> None:
        """With `lazy`, a circuit gets a row only once a plan has broken it: most are never contested."""
        self._rows, self._network, self._stations = rows, network, network.stations
        self._ways: dict[tuple[str, int, bool, bool], list[Timed]] = {}
        self._takes: dict[int, list[Timed]] = defaultdict(list)
        self._frees: dict[int, list[Timed]] = defaultdict(list)
        self._locks: dict[tuple[int, int], list[Any]] = defaultdict(list)
        self._stands: dict[tuple[str, str, int | None], _Stand] = defaultdict(_Stand)
        for template in network.templates.values():
            self._choose_ways(template, movements)
            self._stand_on_the_way(template)
            self._stand_at_the_ends(template, movements)
        self._circulate_units()
        self._keep_to_tracks()
        for key in () if lazy else list(self._locks):
            self._lock_once(key)

    def units(self, kinds: Iterable[str], station: str | None = None, ending: bool = False) -> Any:
        """How many units of these types start their day, or end it."""
        stands = [s for (kind, at, _), s in self._stands.items() if kind in kinds and station in (None, at)]
        return sum(
            v for stand in stands for own in (stand.ends if ending else stand.starts).values() for v in own
        )

    def tighten(self) -> list[Any]:
        """Rows for the circuits that the solution locks twice, at those steps and the ones nearby."""
        conflicts = [key for key, users in self._locks.items() if sum(v.value or 0 for v in users) > 1.01]
        reach = 4 * self._stations.margin
        near = {
            (circuit, step + offset) for circuit, step in conflicts for offset in range(-reach, reach + 1)
        }
        return [row for key in sorted(near & self._locks.keys()) if (row := self._lock_once(key)) is not None]

    def way(self, service: str, number: int, inward: bool, halts: bool, step: int) -> int:
        """The way that the solution takes, or -1 where none is needed."""
        ways = self._ways.get((service, number, inward, halts), ())
        return next(
            (index for index, timed in enumerate(ways) if any(v.value for v in timed.get(step, ()))), -1
        )

    def write(self, paths: Iterable[Path]) -> None:
        """Where units start and end is left for the solver to fill in."""
        for path in paths:
            halts = [True, *(dwell != PASS for dwell in path.dwells), True]
            times = self._network.templates[path.service].times(path)
            for number, track_use in enumerate(path.track_uses):
                for inward, index, step in zip((True, False), track_use, times[number], strict=True):
                    if (
                        index >= 0
                        and len(ways := self._ways[path.service, number, inward, halts[number]]) > 1
                    ):
                        ways[index][step][0].set_value(1)
        for stand in self._stands.values():
            for [variable] in (*stand.starts.values(), *stand.ends.values()):
                variable.set_value(None)

    def with_units(self, paths: list[Path]) -> list[Path]:
        """Follow the units through the solution: at each stand the first to arrive is the first to leave."""
        starts = {key: Counter(happening(stand.starts)) for key, stand in self._stands.items()}
        ends = {key: Counter(happening(stand.ends)) for key, stand in self._stands.items()}
        waiting: dict[tuple[str, str, int | None], list[tuple[int, int]]] = defaultdict(list)
        used, worked = Counter[str](), []
        # Of two trains that leave together, one that only a turned unit may work must not take the new one.
        for path in sorted(paths, key=lambda path: (path.departure, not self._open_to_new(path))):
            template = self._network.templates[path.service]
            if (kind := template.service.unit) is not None:
                origin, terminus = (self._stand_of(template, path, end) for end in (0, -1))
                if starts[origin][path.departure]:
                    starts[origin][path.departure] -= 1
                    unit, used[kind] = used[kind], used[kind] + 1
                else:
                    waiting[origin].sort()
                    unit = waiting[origin].pop(0)[1]
                if ends[terminus][arrival := template.times(path)[-1][0]]:
                    ends[terminus][arrival] -= 1
                else:
                    waiting[terminus].append((arrival, unit))
                path = path._replace(unit=unit)
            worked.append(path)
        return worked

    def _open_to_new(self, path: Path) -> bool:
        visit = self._stations.visits[path.service][0]
        return visit is None or visit.outward[path.track_uses[0][1]].own

    def _stand_of(self, template: PathTemplate, path: Path, end: int) -> tuple[str, str, int | None]:
        visit = self._stations.visits[path.service][end]
        way = visit and (
            visit.inward[path.track_uses[-1][0]] if end else visit.outward[path.track_uses[0][1]]
        )
        return str(template.service.unit), template.service.route[end], way.group if way else None

    def _choose_ways(self, template: PathTemplate, movements: Movements) -> None:
        for number, visit in enumerate(self._stations.visits[template.service.id]):
            for inward, halts in ((True, True), (False, True), (True, False), (False, False)):
                key = template.service.id, number, inward, halts
                if visit and (halts or visit.passing) and key in movements:
                    ways = visit.inward if inward else visit.outward
                    self._ways[key] = self._split(movements[key], len(ways))
                    for way, timed in zip(ways, self._ways[key], strict=True):
                        self._lock(way, timed)

    def _split(self, timed: Timed, count: int) -> list[Timed]:
        if count == 1:
            return [timed]
        parts: list[Timed] = [{step: [self._rows.model.choice.add()] for step in timed} for _ in range(count)]
        for step, variables in timed.items():
            self._rows.require(sum(variables) == sum(part[step][0] for part in parts))
        return parts

    def _lock(self, way: Way, timed: Timed) -> None:
        for step, variables in timed.items():
            if way.closed >> step & 1:
                self._rows.require(sum(variables) == 0)
        for circuit, first, end in way.locks:
            for step, variables in timed.items():
                for locked in range(step + first, step + end):
                    self._locks[circuit, locked] += variables

    def _lock_once(self, key: tuple[int, int]) -> Any:
        users = self._locks.pop(key)
        return self._rows.model.rules.add(sum(users) <= 1) if len(users) > 1 else None

    def _by_group(
        self, template: PathTemplate, number: int, inward: bool, halts: bool
    ) -> Iterator[tuple[Way, Timed]]:
        if visit := self._stations.visits[template.service.id][number]:
            chosen = self._ways.get((template.service.id, number, inward, halts), ())
            yield from zip(visit.inward if inward else visit.outward, chosen, strict=False)

    def _hold(self, group: int, arrivals: Timed, departures: Timed) -> None:
        self._takes[group].append(arrivals)
        self._frees[group].append(later(departures, self._stations.groups[group].gap))

    def _stand_on_the_way(self, template: PathTemplate) -> None:
        """A train leaves from the tracks at which it arrived."""
        for number, choice in enumerate(template.choices, 1):
            for halts in (True, False):
                inward, outward = (
                    list(self._by_group(template, number, side, halts)) for side in (True, False)
                )
                groups = {way.group for way, _ in inward + outward}
                for group in sorted(groups):
                    arrivals, departures = (
                        merged(t for way, t in side if way.group == group) for side in (inward, outward)
                    )
                    self._hold(group, arrivals, departures)
                    if len(groups) > 1:
                        self._rows.connect(
                            arrivals, departures, *(choice.shortest, choice.longest) if halts else (0, 0)
                        )

    def _stand_at_the_ends(self, template: PathTemplate, movements: Movements) -> None:
        service = template.service
        for number, inward in ((0, False), (len(template.stages), True)):
            ways: list[tuple[Way | None, Timed]] = [*self._by_group(template, number, inward, True)]
            if not self._stations.visits[service.id][number]:
                ways = [(None, movements[service.id, number, inward, True])]
            for way, timed in ways:
                if service.unit is not None:
                    stand = self._stands[service.unit, service.route[-inward], way and way.group]
                    (stand.arrivals if inward else stand.departures).append(timed)
                    stand.open_to_new += [timed] * (not inward and (way is None or way.own))
                elif way:
                    self._hold(way.group, timed, timed)

    def _circulate_units(self) -> None:
        """Rule 7. A unit that will not run again ends its day on arrival, and so frees its track."""
        rows = self._rows
        for (kind, station, group), stand in self._stands.items():
            fleet, arrivals, departures = (
                self._network.fleet[kind],
                merged(stand.arrivals),
                merged(stand.departures),
            )
            if not fleet.depots or fleet.depots.get(station):
                stand.starts = self._some_of(merged(stand.open_to_new))
            if not fleet.returns or fleet.depots.get(station):
                stand.ends = self._some_of(arrivals)
            turn = self._network.turnaround(kind, station)
            rows.count(
                merged([later(arrivals, turn), stand.starts]), merged([later(stand.ends, turn), departures])
            )
            if group is not None:
                self._hold(group, merged([arrivals, stand.starts]), merged([stand.ends, departures]))
        for kind, fleet in self._network.fleet.items():
            rows.require(self.units([kind]) <= fleet.size)
            for station, stock in fleet.depots.items():
                rows.require(self.units([kind], station) <= stock)
                if fleet.returns:
                    rows.require(self.units([kind], station) == self.units([kind], station, ending=True))

    def _some_of(self, timed: Timed) -> Timed:
        some = {step: [self._rows.model.some.add()] for step in timed}
        for step, variables in timed.items():
            self._rows.require(some[step][0] <= sum(variables))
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
            for step, level in self._rows.count(takes, frees, narrowings if takes else ()).items():
                level.setub(sum(not taken >> step + margin & 1 for taken in pool.taken))
