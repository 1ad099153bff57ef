"""A timetable as an event-activity network: what each arrival and departure must wait for.

The trains keep their planned order, tracks, routes and units. No activity includes the buffer.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.railway.analysis.station_tracks import held_after, locks
from pareto_rail.railway.checker.fleet import circulations
from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.resources import Platforms, Spans
from pareto_rail.railway.separation import Movement, Separation, movements
from pareto_rail.railway.timetable import Link, Train

Place = Link | tuple[str]
"""A section, or a station by itself."""


class Wait(StrEnum):
    """What one event waits for."""

    JOURNEY = "journey"
    """The train's own running time or dwell."""
    HEADWAY = "headway"
    SINGLE_TRACK = "single track"
    NO_LOOP = "no loop"
    TRACK = "track"
    THROAT = "throat"
    UNIT = "unit"


class Activity(NamedTuple):
    """The event `after` is at least as late as the event `before`, less `slack` seconds."""

    before: int
    after: int
    slack: float
    wait: Wait
    place: Place


class EventSpan(NamedTuple):
    """A section, track or circuit that is taken from `lead` before one event until `trail` after another."""

    first: int
    last: int
    lead: float = 0
    trail: float = 0


class Closure(NamedTuple):
    """None of the holds may reach into one of the spans."""

    holds: list[EventSpan]
    spans: Spans


class _Passage(NamedTuple):
    movement: Movement
    entry: int
    exit: int
    """The numbers of the two events."""


class EventNetwork:
    """Events are numbered train by train: the departure from the origin, then each arrival and departure.

    A pass is an arrival and a departure too, so a train that finds its way blocked waits at the station.
    """

    def __init__(self, railway: Railway, trains: Sequence[Train], recovery: float = 0) -> None:
        self._railway, self.trains = railway, trains
        self._separation = Separation(railway, with_buffer=False)
        self.planned: list[int] = []
        """The time of each event."""
        self.train_of: list[int] = []
        """For each event, its train's place in `trains`."""
        self.origins: list[int] = []
        self.termini: list[int] = []
        """Each train's first event, and its last."""
        self.activities: list[Activity] = []
        """A train's own come first."""
        self.closures: list[Closure] = []

        journeys = [self._add_train(train, recovery) for train in trains]
        self._add_sections(journeys)
        self._add_stations_without_loop(journeys)
        turns = self._add_units()
        if any(station.platforms for station in railway.stations.values()):
            self._add_tracks(turns)
            self._add_throats()

    def _add(self, before: int, after: int, least: float, wait: Wait, place: Place) -> bool:
        """Where existing trains are planned closer than the rule, that spacing is the rule. Say if so."""
        slack = self.planned[after] - self.planned[before] - least
        self.activities.append(Activity(before, after, max(slack, 0), wait, place))
        return slack < 0

    def _add_train(self, train: Train, recovery: float) -> list[_Passage]:
        service, journey = self._railway.service_of(train), list[_Passage]()
        for movement in movements(self._railway, train):
            entry = len(self.planned)
            self.planned += movement.entry, movement.exit
            if journey:
                station = movement.link.origin
                dwell = movement.entry - journey[-1].movement.exit
                if service and dwell and station in service.dwells:
                    dwell = service.dwells[station].shortest
                self._add(entry - 1, entry, dwell, Wait.JOURNEY, (station,))
            least = (1 - recovery) * (movement.exit - movement.entry)
            self._add(entry, entry + 1, least, Wait.JOURNEY, movement.link)
            journey.append(_Passage(movement, entry, entry + 1))
        self.train_of += [len(self.origins)] * (2 * len(journey))
        self.origins.append(journey[0].entry)
        self.termini.append(journey[-1].exit)
        return journey

    def _add_sections(self, journeys: Iterable[list[_Passage]]) -> None:
        passages: dict[Link, list[_Passage]] = defaultdict(list)
        for journey in journeys:
            for passage in journey:
                passages[passage.movement.link].append(passage)
        for link, own in passages.items():
            section = self._railway.sections[link]
            self._add_headways(link, own, End.ENTRY)
            self._add_headways(link, own, End.EXIT)
            if section.single_track and link < link.reverse and link.reverse in passages:
                self._add_single_track(own + passages[link.reverse])
            if section.closed:
                self._add_closure([EventSpan(passage.entry, passage.exit) for passage in own], section.closed)

    def _add_headways(self, link: Link, passages: list[_Passage], end: End) -> None:
        """Rule 4 binds any two trains. Of those ahead that need the same headway, the last is enough."""
        at_entry, differ = end is End.ENTRY, bool(self._railway.sections[link].headway_rules)
        ahead: dict[Hashable, list[tuple[Movement, int]]] = defaultdict(list)
        for follower, entry, leave in sorted(passages, key=_by_entry if at_entry else _by_exit):
            event = entry if at_entry else leave
            for alike in ahead.values():
                for leader, earlier in reversed(alike):
                    headway = self._separation.headway(leader, follower, end)
                    # An existing train that follows too closely does not keep it away from those before.
                    if not self._add(earlier, event, headway, Wait.HEADWAY, link):
                        break
            kind = (follower.train_class, follower.from_rest if at_entry else follower.halts)
            ahead[kind if differ else None].append((follower, event))

    def _add_single_track(self, passages: list[_Passage]) -> None:
        """Rule 5."""
        ahead: dict[Link, list[_Passage]] = defaultdict(list)
        for follower in sorted(passages, key=_by_entry):
            link, clearance = follower.movement.link, self._separation.clearance
            for leader in reversed(ahead[link.reverse]):
                if not self._add(leader.exit, follower.entry, clearance, Wait.SINGLE_TRACK, link):
                    break
            ahead[link].append(follower)

    def _add_stations_without_loop(self, journeys: Iterable[list[_Passage]]) -> None:
        """Rule 8. Opposing trains need nothing more, as they keep their order on both sections."""
        without_loop = {name for name, station in self._railway.stations.items() if not station.loop}
        through: dict[tuple[Link, Link], list[EventSpan]] = defaultdict(list)
        for journey in journeys if without_loop else ():
            for inward, onward in pairwise(journey):
                if (station := onward.movement.link.origin) in without_loop:
                    hold = EventSpan(inward.exit, onward.entry, trail=self._separation.track_gap(station))
                    through[inward.movement.link, onward.movement.link].append(hold)
        for (inward_link, _), holds in through.items():
            self._add_queue(holds, Wait.NO_LOOP, inward_link.destination)

    def _add_units(self) -> dict[int, int]:
        """Rule 7. Return, for each departure of a unit that turns, its arrival."""
        numbers, turns = {train.id: number for number, train in enumerate(self.trains)}, {}
        for worked in circulations(self.trains).values():
            for before, after in pairwise(worked):
                station, kind = after.calls[0].station, str(self._railway.services[after.service].unit)
                arrival, departure = self.termini[numbers[before.id]], self.origins[numbers[after.id]]
                self._add(arrival, departure, self._railway.turnaround(kind, station), Wait.UNIT, (station,))
                turns[departure] = arrival
        return turns

    def _add_tracks(self, turns: dict[int, int]) -> None:
        """Rules 6 and 9. A unit that turns holds its track from its arrival until it has left again."""
        stays: dict[str, list[tuple[EventSpan, str, str]]] = defaultdict(list)
        turning = set(turns.values())
        for train, place, arrival, departure in self._calls():
            gap = held_after(self._railway, train, place)
            hold = EventSpan(turns.get(arrival, arrival), departure, trail=gap or 0)
            if gap is not None and departure not in turning and self._start(hold) < self._end(hold):
                came_from, came_to = train.calls[max(place, 1) - 1], train.calls[max(place, 1)]
                way = self._railway.direction((came_from.station, came_to.station))
                stays[train.calls[place].station].append((hold, train.track_use(place).track, way))
        for name, station in self._railway.stations.items():
            if station.platforms:
                on_track = self._on_tracks(station.platforms, stays[name])
                for group in station.platforms.groups:
                    for track in group.tracks:
                        self._add_queue(on_track[track], Wait.TRACK, name)
                        self._add_closure(on_track[track], group.closed)

    def _on_tracks(
        self, platforms: Platforms, stays: list[tuple[EventSpan, str, str]]
    ) -> dict[str, list[EventSpan]]:
        """The holds of each track, from each stay's hold, planned track and direction.

        An existing train names no track, and a train of a cycle may name several. It takes the one that
        leaves it the most room, or none if other trains stand on them all.
        """
        on_track: dict[str, list[EventSpan]] = {
            track: [] for group in platforms.groups for track in group.tracks
        }
        coming: dict[str, list[EventSpan]] = defaultdict(list)
        stays = sorted(stays, key=lambda stay: self._start(stay[0]))
        for hold, track, _ in reversed(stays):
            coming[track].append(hold)

        def room(hold: EventSpan, track: str) -> float:
            before = [self._start(hold) - self._end(other) for other in on_track[track][-1:]]
            after = [self._start(other) - self._end(hold) for other in coming[track][-1:]]
            return min(before + after, default=float("inf"))

        for hold, track, way in stays:
            if track in on_track:
                on_track[track].append(coming[track].pop())
                continue
            groups = [g for g in platforms.groups if g.any_track == track or not (track or g.direction)]
            groups += [g for g in platforms.groups if not track and g.direction == way]
            rooms = {each: room(hold, each) for group in groups for each in group.tracks}
            if rooms and rooms[best := max(rooms, key=rooms.__getitem__)] >= -hold.trail:
                on_track[best].append(hold)
        return on_track

    def _add_throats(self) -> None:
        """Each track circuit is locked for one route at a time."""
        stations = {name: each.platforms for name, each in self._railway.stations.items() if each.platforms}
        routes = {(name, route.id): route for name, own in stations.items() for route in own.routes}
        locked: dict[tuple[str, str], list[EventSpan]] = defaultdict(list)
        for train, place, arrival, departure in self._calls() if routes else ():
            station, use = train.calls[place].station, train.track_use(place)
            for name, event in ((use.route_in, arrival), (use.route_out, departure)):
                if route := routes.get((station, name)):
                    for circuit, lock in locks(stations[station], route).items():
                        locked[station, circuit].append(EventSpan(event, event, *lock))
        for (station, circuit), holds in locked.items():
            lasting = [hold for hold in holds if self._start(hold) < self._end(hold)]
            self._add_queue(lasting, Wait.THROAT, station)
            self._add_closure(lasting, stations[station].closed.get(circuit, ()))

    def _calls(self) -> Iterator[tuple[Train, int, int, int]]:
        """Each call, with its train, its place, and its first and last event."""
        for train, origin, terminus in zip(self.trains, self.origins, self.termini, strict=True):
            for place in range(len(train.calls)):
                departure = origin + 2 * place
                yield train, place, max(departure - 1, origin), min(departure, terminus)

    def _add_queue(self, holds: Iterable[EventSpan], wait: Wait, station: str) -> None:
        """Each hold begins only when the one before it has ended."""
        for leader, follower in pairwise(
            sorted(holds, key=lambda hold: (self._start(hold), self._end(hold)))
        ):
            self._add(leader.last, follower.first, leader.trail + follower.lead, wait, (station,))

    def _add_closure(self, holds: Iterable[EventSpan], spans: Spans) -> None:
        """Closures do not bind existing trains."""
        added = [hold for hold in holds if self._railway.service_of(self.trains[self.train_of[hold.first]])]
        if added and spans:
            self.closures.append(Closure(added, spans))

    def _start(self, hold: EventSpan) -> float:
        return self.planned[hold.first] - hold.lead

    def _end(self, hold: EventSpan) -> float:
        return self.planned[hold.last] + hold.trail


def _by_entry(passage: _Passage) -> tuple[int, int]:
    return passage.movement.entry, passage.movement.exit


def _by_exit(passage: _Passage) -> tuple[int, int]:
    return passage.movement.exit, passage.movement.entry
