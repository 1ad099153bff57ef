"""What stands in the way of one more train of a service, rule by rule and place by place."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway import cycles
from pareto_rail.railway.analysis.event_network import Place
from pareto_rail.railway.analysis.station_tracks import locks
from pareto_rail.railway.checker.stations import Hold, circuit_holds, existing_holds, track_holds
from pareto_rail.railway.network import End, Railway, Service
from pareto_rail.railway.resources import Platforms, Route, TrackGroup
from pareto_rail.railway.separation import Movement, Separation, movements
from pareto_rail.railway.timetable import Link, Train

ALWAYS = 10**9
"""More seconds than any timetable has."""


class Constraint(Enum):
    """What an experiment can lift."""

    WINDOW = auto()
    HORIZON = auto()
    CLOSURE = auto()
    HEADWAY = auto()
    HEADWAY_AT_ONE_SPEED = auto()
    """What would be left of the headways if every other train ran as fast as the new one."""
    SINGLE_TRACK = auto()
    NO_LOOP = auto()
    TRACK = auto()
    THROAT = auto()


class Obstacle(NamedTuple):
    """The new train must have gone by `start`, or not come before `end`."""

    start: float
    end: float
    trains: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Barrier:
    """The obstacles of one constraint at one place."""

    constraint: Constraint
    place: Place
    obstacles: Sequence[Obstacle]
    longest_dwell: float = ALWAYS
    """In a cycle, the train must be gone before it comes round again."""


class TrackOption(NamedTuple):
    """A group of tracks that the new train could use at a station."""

    track: str
    barriers: list[Barrier]
    routes_in: dict[str, list[Barrier]]
    routes_out: dict[str, list[Barrier]]
    """By the route's id, which is empty where the train needs none."""


def longest_journey(service: Service) -> int:
    running = sum(timing.run + timing.start + timing.stop for timing in service.timings)
    return running + sum(service.dwells[name].longest for name in service.route if name in service.dwells)


def shortest_journey(service: Service) -> int:
    """With no wait, and every stop as short as it may be."""
    dwells = [service.dwells.get(name) for name in service.route[1:-1]]
    stops = [dwell if dwell and not dwell.optional else None for dwell in dwells]
    seconds = sum(stop.shortest for stop in stops if stop)
    for timing, (from_rest, halts) in zip(service.timings, pairwise([True, *stops, True]), strict=True):
        seconds += timing.run + (timing.start if from_rest else 0) + (timing.stop if halts else 0)
    return seconds


class Barriers:
    """The barriers along the route of a service, with all trains of the plan staying as they are.

    In a cycle the new train may stand for several `copies` at equal intervals, which must all get through.
    """

    def __init__(self, railway: Railway, added: Sequence[Train], service: Service, copies: int = 1) -> None:
        self._service, self._cycle, self._period = service, railway.cycle, (railway.start, railway.end)
        self._interval = railway.cycle // copies or ALWAYS
        self._copies = [copy * self._interval for copy in range(copies)]
        if railway.cycle:
            # Headways and turning trainsets reach beyond the times of the trains themselves.
            margin = 2 * railway.cycle + max(max(each.all_headways) for each in railway.sections.values())
            last = 2 * railway.cycle + longest_journey(service) + margin
            span = cycles.cycles_reaching(railway, [*railway.base, *added], -margin, last)
            railway, added = cycles.unroll_railway(railway, span), cycles.unroll(railway, added, span)
        self._railway, self._separation = railway, Separation(railway)
        self._uses: dict[Link, list[tuple[str, list[Movement], int]]] = defaultdict(list)
        for train in (*railway.base, *added):
            journey = movements(railway, train)
            for place, movement in enumerate(journey):
                self._uses[movement.link].append((train.id, journey, place))
        self._holds, self._existing_holds = track_holds(railway, added), existing_holds(railway)
        self._locks: dict[tuple[str, str], list[Hold]] = defaultdict(list)
        for lock in circuit_holds(railway, added):
            self._locks[lock.station, lock.name].append(lock)

    def at_departure(self) -> list[Barrier]:
        """Of the window, and of the time that the journey needs before the horizon ends."""
        service, barriers = self._service, []
        if window := service.window:
            outside = [Obstacle(-ALWAYS, window[0]), Obstacle(window[1], ALWAYS)]
            if cycle := self._cycle:
                outside = [Obstacle(window[1] + n * cycle, window[0] + (n + 1) * cycle) for n in range(-2, 2)]
            barriers.append(self._barrier(Constraint.WINDOW, (service.route[0],), outside))
        if not self._cycle:
            too_late = Obstacle(self._period[1] - shortest_journey(service), ALWAYS)
            barriers.append(Barrier(Constraint.HORIZON, (service.route[0],), [too_late]))
        return barriers

    def on_section(self, place: int, new: Movement) -> list[Barrier]:
        """Against the entry of a movement whose own entry is 0."""
        link, section = new.link, self._railway.sections[new.link]
        headways = [
            Obstacle(*self._separation.conflict(journey[at], new), (name,))
            for name, journey, at in self._uses[link]
        ]
        opposing = [
            Obstacle(*self._separation.conflict(journey[at], new), (name,))
            for name, journey, at in (self._uses[link.reverse] if section.single_track else ())
        ]
        itself = [Obstacle(-ALWAYS, ALWAYS)] if self._separation.lag(new, new) > self._interval else []
        closures = [Obstacle(closes - new.exit, opens) for closes, opens in section.closed]
        too_late = [] if self._cycle else [Obstacle(self._period[1] - new.exit, ALWAYS)]
        return [
            self._barrier(Constraint.HEADWAY, link, headways + itself),
            self._barrier(Constraint.HEADWAY_AT_ONE_SPEED, link, [*self._at_one_speed(place, new), *itself]),
            self._barrier(Constraint.SINGLE_TRACK, link, opposing),
            self._barrier(Constraint.CLOSURE, link, closures),
            Barrier(Constraint.HORIZON, link, too_late),
        ]

    def at_station(self, place: int) -> list[Barrier]:
        """Rule 8."""
        railway, links, name = self._railway, self._service.links, self._service.route[place]
        if railway.stations[name].loop or place in (0, len(links)):
            return []
        inward, onward, gap = links[place - 1], links[place], self._separation.track_gap(name)
        obstacles = [
            Obstacle(arrival - gap, departure + gap, (train,))
            for train, arrival, departure in self._running_through(inward, onward)
        ]
        if railway.sections[inward].single_track and railway.sections[onward].single_track:
            # To be there at the same instant is to cross, and times are whole seconds.
            obstacles += [
                Obstacle(arrival - 0.5, departure + 0.5, (train,))
                for train, arrival, departure in self._running_through(onward.reverse, inward.reverse)
            ]
        return [self._barrier(Constraint.NO_LOOP, (name,), obstacles, self._interval - gap)]

    def tracks(self, place: int, at_rest: bool, stands: bool) -> list[TrackOption]:
        """Rules 6 and 9, and the throat. A train `stands` if it leaves later than it arrives."""
        railway, route = self._railway, self._service.route
        platforms, dwell = railway.stations[route[place]].platforms, self._service.dwells.get(route[place])
        if not platforms or (not at_rest and platforms.through_track and not platforms.routes):
            return [TrackOption("", [], {"": []}, {"": []})]
        between = 0 < place < len(route) - 1
        stops = between and dwell is not None and not dwell.optional
        gap = platforms.gap
        if between and not (stands or platforms.through_track):
            gap = max(gap, railway.step)
        way = railway.direction(self._service.links[max(place - 1, 0)])
        choices = [
            self._track_option(place, platforms, group, gap)
            for group in platforms.groups
            if group.direction in ("", way) and (group.platform or not stops)
        ]
        # A track that is held for no time is in nobody's way.
        return choices if gap or stands else [choice._replace(barriers=[]) for choice in choices]

    def least_dwell(self, place: int, route_in: str, route_out: str) -> float:
        """A circuit that both routes use must be released by the one before the other locks it."""
        platforms = self._railway.stations[self._service.route[place]].platforms
        if not (platforms and route_in and route_out):
            return 0
        routes = {route.id: route for route in platforms.routes}
        inward, outward = locks(platforms, routes[route_in]), locks(platforms, routes[route_out])
        return max((inward[name].trail + outward[name].lead for name in inward if name in outward), default=0)

    def _track_option(self, place: int, platforms: Platforms, group: TrackGroup, gap: int) -> TrackOption:
        route, station = self._service.route, self._service.route[place]

        def barrier(constraint: Constraint, spans: Iterable[Obstacle], longest: float = ALWAYS) -> Barrier:
            obstacles = (span._replace(start=span.start - gap) for span in spans)
            return self._barrier(constraint, (station,), obstacles, longest)

        def routes(inward: bool, neighbour: int) -> dict[str, list[Barrier]]:
            if not (platforms.routes and 0 <= neighbour < len(route)):
                return {"": []}
            return {
                each.id: self._on_route(station, platforms, each)
                for each in platforms.routes
                if (each.inward, each.neighbour) == (inward, route[neighbour]) and each.track in group.tracks
            }

        longest = len(group.tracks) * self._interval - gap
        barriers = [
            barrier(Constraint.TRACK, self._full(station, platforms, group), longest),
            barrier(Constraint.CLOSURE, (Obstacle(*span) for span in group.closed)),
        ]
        return TrackOption(group.any_track, barriers, routes(True, place - 1), routes(False, place + 1))

    def _full(self, station: str, platforms: Platforms, group: TrackGroup) -> Iterator[Obstacle]:
        """When the group has no free track, or none that existing trains can spare."""
        groups = {name: each for each in platforms.groups for name in (*each.tracks, each.any_track)}
        changes: dict[float, list[tuple[Hold, TrackGroup | None]]] = defaultdict(list)
        for holds, existing in ((self._holds, False), (self._existing_holds, True)):
            for hold in (hold for hold in holds if hold.station == station):
                for time in (hold.start, hold.end):
                    changes[time].append((hold, None if existing else groups[hold.name]))
        closing = (time for each in platforms.groups for span in each.closed for time in span)
        present: set[tuple[Hold, TrackGroup | None]] = set()
        for start, end in pairwise(sorted({*changes, *closing})):
            present.symmetric_difference_update(changes[start])
            usable = [g for g in platforms.groups if not any(a <= start < b for a, b in g.closed)]
            free = Counter({each: len(each.tracks) for each in usable}) - Counter(g for _, g in present if g)
            existing_ways = Counter(hold.name for hold, taken in present if taken is None)
            left = free - Counter([group])
            if group in usable and (
                not free[group] or _placed(existing_ways, left) < _placed(existing_ways, free)
            ):
                trains = (hold.trains for hold, taken in present if taken in (None, group))
                yield Obstacle(start, end, tuple(sorted(name for names in trains for name in names)))

    def _on_route(self, station: str, platforms: Platforms, route: Route) -> list[Barrier]:
        """Against the arrival by an inward route, or the departure by an outward one."""
        locked, closed = [], []
        for circuit, (lead, trail) in locks(platforms, route).items():
            others = self._locks[station, circuit]
            locked += [Obstacle(other.start - trail, other.end + lead, other.trains) for other in others]
            closed += [Obstacle(a - trail, b + lead) for a, b in platforms.closed.get(circuit, ())]
        return [
            self._barrier(Constraint.THROAT, (station,), locked),
            self._barrier(Constraint.CLOSURE, (station,), closed),
        ]

    def _at_one_speed(self, place: int, new: Movement) -> Iterator[Obstacle]:
        """Two trains of one speed need only begin their common way with its greatest headway."""
        links, headway = self._service.links, self._separation.headway
        for name, journey, at in self._uses[new.link]:
            if place and at and journey[at - 1].link == links[place - 1]:
                continue
            ahead = behind = 0
            for other, link in zip(journey[at:], links[place:], strict=False):
                if other.link != link:
                    break
                own = other._replace(train_class=new.train_class)
                ahead = max(ahead, *(headway(own, other, end) for end in End))
                behind = max(behind, *(headway(other, own, end) for end in End))
            yield Obstacle(journey[at].entry - ahead, journey[at].entry + behind, (name,))

    def _running_through(self, inward: Link, onward: Link) -> Iterator[tuple[str, int, int]]:
        """Each train that goes from the one section to the other, with its arrival and departure between."""
        for name, journey, at in self._uses[inward]:
            if at + 1 < len(journey) and journey[at + 1].link == onward:
                yield name, journey[at].exit, journey[at + 1].entry

    def _barrier(
        self, constraint: Constraint, place: Place, obstacles: Iterable[Obstacle], longest: float = ALWAYS
    ) -> Barrier:
        if self._cycle:
            obstacles = (
                Obstacle(start - later, end - later, tuple(map(cycles.listed_id, trains)))
                for start, end, trains in obstacles
                for later in self._copies
            )
        return Barrier(constraint, place, list(obstacles), longest)


def _placed(existing: Counter[str], free: Counter[TrackGroup]) -> int:
    """How many existing trains, counted by direction, find one of the free tracks."""
    tracks = Counter(group.direction for group in free.elements())
    return (existing & tracks).total() + min((existing - tracks).total(), tracks[""])
