"""Lay trains that also need platform tracks, routes through throats, or a unit.

The list of free starts is extended with the steps at which tracks and circuits are taken, and with where each
unit stands. A unit takes its trains in order of time, so a train can only be added after a unit's last.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import NO_BERTH, PASS, Course, Leg, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.laying import Free, Layer, Wishes
from pareto_rail.models.timetable.stations import Visit, Way, stack


class Standing(NamedTuple):
    """A unit after its last train."""

    station: str
    group: int | None
    arrival: int
    home: str


class BerthingLayer(Layer):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        stations = self._stations = grid.stations
        self._all = bits.span(0, stations.length)
        self._levels = list(accumulate((len(g.tracks) for g in stations.groups), initial=len(self.empty)))
        self.empty += [taken for group in stations.groups for taken in group.taken] + stations.circuits
        self._units = {}
        for name, kind in grid.fleet.items():
            self._units[name] = range(len(self.empty), len(self.empty) + kind.size)
            self.empty += [None] * kind.size
        # A step of a unit's day is priced so that the whole fleet weighs as much as the whole line.
        unit_steps = sum(kind.size for kind in grid.fleet.values()) * grid.horizon
        self._unit_step = super().spent(self.empty) / -max(unit_steps, 1)

    def spent(self, free: Free) -> float:
        worked = sum(free[lane].arrival for lanes in self._units.values() for lane in lanes if free[lane])
        return super().spent(free) + self._unit_step * worked

    def free_around(self, paths: Iterable[Path], free: Free | None = None) -> Free:
        return super().free_around(sorted(paths, key=lambda path: path.departure), free)

    def units(self, free: Free) -> int:
        return sum(
            free[lane] is not None
            for n, lanes in self._units.items()
            if self.grid.fleet[n].minimise
            for lane in lanes
        )

    def brought_home(self, paths: tuple[Path, ...]) -> tuple[Path, ...]:
        """Without the last trains of each unit that must return and has not."""
        if not any(kind.returns for kind in self.grid.fleet.values()):
            return paths
        kept, days = list[Path](), dict[tuple[str, int], list[Path]]()
        for path in sorted(paths, key=lambda path: path.departure):
            kind = self.grid.courses[path.service].service.unit
            returns = kind is not None and self.grid.fleet[kind].returns
            (days.setdefault((str(kind), path.unit), []) if returns else kept).append(path)
        for day in days.values():
            routes = [self.grid.courses[path.service].service.route for path in day]
            kept += day[
                : max((n for n, route in enumerate(routes, 1) if route[-1] == routes[0][0]), default=0)
            ]
        return tuple(kept)

    def occupy(self, free: Free, path: Path) -> float:
        lost = super().occupy(free, path)
        course, visits = self.grid.courses[path.service], self._stations.visits[path.service]
        times, kind = course.times(path), course.service.unit
        standing = free[self._units[kind][path.unit]] if kind is not None else None
        group = None
        for number, (visit, berth) in enumerate(zip(visits, path.berths, strict=False)):
            group = None
            if visit and berth != NO_BERTH:
                group = self._take_berth(free, visit, berth, times[number], None if number else standing)
        if kind is not None:
            route, arrival = course.service.route, times[-1][0]
            free[self._units[kind][path.unit]] = Standing(
                route[-1], group, arrival, standing.home if standing else route[0]
            )
            lost += self._unit_step * (arrival - (standing.arrival if standing else 0))
        return lost + self._strand_units(free) if path.berths else lost

    def _strand_units(self, free: Free) -> float:
        """A unit with no track on which to turn has lost the rest of its day. Return what that costs."""
        lost, horizon = 0, self.grid.horizon
        for kind, lanes in self._units.items():
            for lane in lanes:
                if (unit := free[lane]) and unit.group is not None and unit.arrival < horizon:
                    since = unit.arrival + self._stations.groups[unit.group].gap
                    turn = self._stations.span(since, since + self.grid.turnaround(kind, unit.station))
                    if free[self._levels[unit.group + 1] - 1] & turn:
                        free[lane], lost = unit._replace(arrival=horizon), lost + horizon - unit.arrival
        return lost * self._unit_step

    def lay(
        self,
        free: Free,
        service: str,
        departures: int = -1,
        wishes: Wishes | None = None,
        fresh: bool | None = None,
    ) -> Path | None:
        course, visits = self.grid.courses[service], self._stations.visits[service]
        if course.service.unit is None and not any(visits):
            return super().lay(free, service, departures, wishes)

        # Backwards: the starts of each leg from which the terminus can be reached.
        through: dict[Leg, int] = {}
        onward: list[dict[bool, int]] = []
        arrivals = {True: self._arrivals(free, visits[-1], -1, range(1), ends=True), False: 0}
        for number in range(len(course.choices), -1, -1):
            leaves = {True: 0, False: 0}
            for leg in course.stages[number]:
                through[leg] = free[leg.index] & arrivals[leg.halts] >> leg.duration
                leaves[leg.from_rest] |= through[leg]
            if not (leaves[True] or leaves[False]):
                return None
            onward.append(leaves)
            if number:
                visit, (dwells, may_pass) = visits[number], _dwells(course, number, wishes)
                passing = (
                    self._arrivals(free, visit, leaves[False], range(1))
                    if visit and visit.passing
                    else leaves[False]
                )
                arrivals = {
                    True: self._arrivals(free, visit, leaves[True], dwells),
                    False: passing if may_pass else 0,
                }
        if not (
            source := min(
                self._sources(free, course, visits[0], onward.pop()[True] & departures, fresh), default=None
            )
        ):
            return None

        # Forwards: pass where that gets through, and otherwise leave as soon as possible.
        departure, _, unit, way_out = source
        time, at_rest, chosen, berths = departure, True, [], [(-1, way_out)]
        for number, stage in enumerate(course.stages, 1):
            leg = next(leg for leg in stage if leg.from_rest == at_rest and through[leg] >> time & 1)
            time, at_rest, visit = time + leg.duration, leg.halts, visits[number]
            if number == len(course.stages):
                berths.append(self._berth(free, visit, time, -1, range(1), ends=True)[1])
                break
            dwells = _dwells(course, number, wishes)[0] if at_rest else range(1)
            needed = visit if visit and (at_rest or visit.passing) else None
            dwell, berth = self._berth(free, needed, time, onward.pop()[at_rest], dwells)
            chosen.append(dwell if at_rest else PASS)
            berths.append(berth)
            time += dwell
        return Path(service, departure, tuple(chosen), tuple(berths) if any(visits) else (), unit)

    def _take_berth(
        self,
        free: Free,
        visit: Visit,
        berth: tuple[int, int],
        times: tuple[int, int],
        turned: Standing | None,
    ) -> int:
        """Lock the routes and hold a track. Return its group."""
        sides = zip((visit.inward, visit.outward), berth, times, strict=True)
        taken = [(ways[index], time) for ways, index, time in sides if index >= 0]
        for way, time in taken:
            for circuit, first, end in way.locks:
                free[self._levels[-1] + circuit] |= self._stations.span(time + first, time + end)
        group = taken[0][0].group
        gap = self._stations.groups[group].gap
        held = self._stations.span(turned.arrival + gap if turned else times[0], times[1] + gap)
        stack(free, self._levels[group], self._levels[group + 1], held)
        return group

    def _vacant(self, free: Free, group: int, length: int) -> int:
        """The steps from which a track of the group is free for so long."""
        full = free[self._levels[group + 1] - 1]
        return (
            self._all & ~bits.before(full, 0, length - 1) if length else self._all
        ) >> self._stations.margin

    def _clear(self, free: Free, way: Way) -> int:
        """The steps at which a train can take this way."""
        locked = 0
        for circuit, first, end in way.locks:
            locked |= bits.before(
                free[self._levels[-1] + circuit],
                first + self._stations.margin,
                end - 1 + self._stations.margin,
            )
        return ~locked

    def _arrivals(
        self, free: Free, visit: Visit | None, leaves: int, dwells: range, ends: bool = False
    ) -> int:
        """When a train can arrive, if after one of these dwells it must leave at one of `leaves`."""
        if not (leaves and dwells):
            return 0
        if visit is None:
            return bits.before(leaves, dwells[0], dwells[-1])
        arrivals = 0
        for group in {way.group for way in visit.inward}:
            entering = leaving = 0
            for way in visit.inward:
                entering |= self._clear(free, way) if way.group == group else 0
            for way in visit.outward:
                leaving |= self._clear(free, way) if way.group == group else 0
            leaving, gap = leaves if ends else leaves & leaving, self._stations.groups[group].gap
            vacant, one_step = self._vacant(free, group, dwells[0] + gap), self._vacant(free, group, 1)
            for dwell in dwells:
                arrivals |= entering & vacant & leaving >> dwell
                if not (vacant := vacant & one_step >> dwell + gap):
                    break
        return arrivals

    def _berth(
        self, free: Free, visit: Visit | None, arrival: int, leaves: int, dwells: range, ends: bool = False
    ) -> tuple[int, tuple[int, int]]:
        """The least dwell that works, with the ways in and out that lock least."""
        for dwell in (dwell for dwell in dwells if leaves >> arrival + dwell & 1):
            if visit is None:
                return dwell, NO_BERTH
            for index, way in enumerate(visit.inward):
                length = dwell + self._stations.groups[way.group].gap
                if (self._clear(free, way) & self._vacant(free, way.group, length)) >> arrival & 1:
                    exits = (
                        n
                        for n, out in enumerate(visit.outward)
                        if out.group == way.group and self._clear(free, out) >> arrival + dwell & 1
                    )
                    if (out := -1 if ends else next(exits, None)) is not None:
                        return dwell, (index, out)
        raise AssertionError("the backward pass promised a berth")

    def _sources(
        self, free: Free, course: Course, visit: Visit | None, departures: int, fresh: bool | None
    ) -> Iterator[tuple[int, int, int, int]]:
        """Each departure on offer, with since when its unit has stood, the unit and the way out."""
        if not departures:
            return
        kind, origin = course.service.unit, course.service.route[0]
        ways = (
            [(n, way, departures & self._clear(free, way)) for n, way in enumerate(visit.outward)]
            if visit
            else []
        )
        units: list[Standing | None] = [free[lane] for lane in self._units[kind]] if kind is not None else []
        if kind is None or (fresh is not False and self._in_stock(kind, units, origin)):
            unit = -1 if kind is None else units.index(None)
            if not visit:
                yield bits.earliest(departures), self.grid.horizon + 1, unit, -1
            for number, way, steps in ways:
                if way.own and (
                    steps := steps & self._vacant(free, way.group, self._stations.groups[way.group].gap)
                ):
                    yield bits.earliest(steps), self.grid.horizon + 1, unit, number
        for unit, standing in enumerate(units if not fresh else ()):
            if not standing or standing.station != origin:
                continue
            ready = standing.arrival + self.grid.turnaround(str(kind), origin)
            if not visit and (steps := departures >> ready):
                yield ready + bits.earliest(steps), standing.arrival, unit, -1
            for number, way, steps in ways:
                if way.group == standing.group and (steps := steps >> ready):
                    departure, gap = ready + bits.earliest(steps), self._stations.groups[way.group].gap
                    if not free[self._levels[way.group + 1] - 1] & self._stations.span(
                        standing.arrival + gap, departure + gap
                    ):
                        yield departure, standing.arrival, unit, number

    def _in_stock(self, kind: str, units: list[Standing | None], station: str) -> bool:
        depots = self.grid.fleet[kind].depots
        return None in units and (
            not depots or sum(bool(u and u.home == station) for u in units) < depots.get(station, 0)
        )


def layer_for(grid: Grid) -> Layer:
    return BerthingLayer(grid) if grid.has_resources else Layer(grid)


def _dwells(course: Course, number: int, wishes: Wishes | None) -> tuple[range, bool]:
    """The dwells wished for at a choice, and whether passing will do."""
    choice, wish = course.choices[number - 1], wishes[number - 1] if wishes else None
    if wish is None:
        return range(choice.shortest, choice.longest + 1), True
    return (range(0), True) if wish == PASS else (range(wish, wish + 1), False)
