"""Why no more trains of a service fit, found by experiment.

The first experiments leave every train of the plan as it is, and look for one more path with a rule lifted.
If none succeeds, the trains are compressed with and without each rule. The result explains one timetable,
and proves nothing about others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

from pareto_rail.railway.analysis.barriers import Barrier, Constraint, shortest_journey
from pareto_rail.railway.analysis.event_network import Place
from pareto_rail.railway.analysis.occupancy import Occupancy, occupancies
from pareto_rail.railway.analysis.path_search import Binds, PathSearch
from pareto_rail.railway.checker.fleet import circulations, units_used
from pareto_rail.railway.network import End, Railway, Service
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Train

_FULL = 0.75
"""With the buffer. Above the UIC's limit for the peak, the ends of the horizon are not the main reason."""


class Reason(StrEnum):
    """Why one more train does not run."""

    FULL = "full line section"
    SPEEDS = "speed differences"
    SINGLE_TRACK = "single track"
    NO_LOOP = "no loop"
    TRACK = "track"
    THROAT = "throat"
    FLEET = "fleet"
    """The line has a path, and too few trainsets are spare."""
    CLOSURE = "closure"
    HORIZON = "horizon"
    """All departures are taken that arrive within the horizon, although the line is not full."""
    SPACING = "spacing"
    """The line is not full, but its free time lies in pieces that are too short."""
    MAXIMUM = "max"
    WINDOW = "window"
    FREQUENCIES = "frequencies"
    """It runs at its highest frequency, or one more train would fit and the next frequency does not."""
    PAIR = "pair"
    """The line has a path, but none for the service that must run as often."""
    NONE = "none"
    """The line has a path."""


@dataclass(frozen=True)
class Blocker:
    """The reason for one service, with the place, the trains and the figures that belong to it."""

    service: str
    reason: Reason
    place: Place | None = None
    trains: tuple[str, ...] = ()
    """The ids of those in the way."""
    occupancy: Occupancy | None = None
    """Of the fullest line section on the route."""
    departure: int | None = None
    """When one more train could leave but for this reason, with no other train moved."""
    number: int | None = None
    """The `max`, the frequency that does not fit, the station's tracks, or the trainsets in use."""
    seconds: int | None = None
    """The shortest journey for `HORIZON`. For another rule, the time of the line section that it takes."""
    partner: "Blocker | None" = None
    """For `PAIR`, what blocks the other service."""


_LIFTED = {
    Constraint.WINDOW: Reason.WINDOW,
    Constraint.CLOSURE: Reason.CLOSURE,
    Constraint.THROAT: Reason.THROAT,
    Constraint.TRACK: Reason.TRACK,
    Constraint.NO_LOOP: Reason.NO_LOOP,
    Constraint.SINGLE_TRACK: Reason.SINGLE_TRACK,
}
"""In the order tried: the narrowest cure first, as a second track would also cure the lack of a loop."""


def why_no_more(railway: Railway, base: Sequence[Train], added: Sequence[Train], service: str) -> Blocker:
    """`base` is the existing trains as they run in the plan."""
    railway = replace(railway, base=tuple(base))
    own = _Experiments(railway, added, railway.services[service])
    if not (more := own.more_trains()):
        return own.blocker()
    found = own.result(Reason.NONE, departure=more[0].departure)
    partners = _partners(railway, own.service)
    others = [_Experiments(railway, [*own.kept, *more], partner) for partner in partners]
    if others and not any(other.more_trains() for other in others):
        return replace(found, reason=Reason.PAIR, partner=others[0].blocker())
    if (in_use := _exhausted_fleet(railway, added, own.service, partners)) is not None:
        return replace(found, reason=Reason.FLEET, place=(own.service.route[0],), number=in_use)
    return found


def _partners(railway: Railway, service: Service) -> list[Service]:
    """One of these must gain a train too: by `pair`, or to bring the trainset back."""
    if paired := [
        name for pair in railway.pairs if service.id in pair for name in pair if name != service.id
    ]:
        return [railway.services[name] for name in paired]
    if not _must_return(railway, service):
        return []
    others = railway.services.values()
    return [other for other in others if other.unit == service.unit and other.route[0] == service.route[-1]]


def _must_return(railway: Railway, service: Service) -> bool:
    if service.unit is None or service.route[0] == service.route[-1]:
        return False
    return bool(railway.cycle) or railway.fleet[service.unit].returns


def _exhausted_fleet(
    railway: Railway, added: Sequence[Train], service: Service, partners: Sequence[Service]
) -> int | None:
    """The trainsets in use, unless enough are spare for one more train."""
    if (kind := service.unit) is None:
        return None
    fleet, in_use, origin = railway.fleet[kind], units_used(railway, added)[kind], service.route[0]
    spare, needed = 0 if fleet.minimise else fleet.size - in_use, 1
    if fleet.depots:
        firsts = (trains[0] for trains in circulations(added).values())
        started = sum(
            t.calls[0].station == origin and railway.services[t.service].unit == kind for t in firsts
        )
        spare = min(spare, fleet.depots.get(origin, 0) - started)
    if railway.cycle:
        round_trip = (service, *partners[:1])
        seconds = sum(
            shortest_journey(each) + railway.turnaround(kind, each.route[-1]) for each in round_trip
        )
        needed = -(-seconds // railway.cycle)
    stranded = _must_return(railway, service) and not partners
    return in_use if spare < needed or stranded else None


def _all_rules(barrier: Barrier) -> bool:
    return barrier.constraint is not Constraint.HEADWAY_AT_ONE_SPEED


def _one_speed(barrier: Barrier) -> bool:
    return barrier.constraint is not Constraint.HEADWAY


def _without(constraint: Constraint, but_at: Sequence[Place] = ()) -> Binds:
    return lambda barrier: (
        _all_rules(barrier) and (barrier.constraint is not constraint or barrier.place in but_at)
    )


def _only(*constraints: Constraint) -> Binds:
    return lambda barrier: barrier.constraint in (Constraint.HORIZON, Constraint.WINDOW, *constraints)


class _Experiments:
    """On one service, by itself."""

    def __init__(self, railway: Railway, added: Sequence[Train], service: Service) -> None:
        self._railway, self._added, self.service = railway, added, service
        self._running = sum(train.service == service.id for train in added)
        self._wanted = next((n for n in service.frequencies if n > self._running), self._running + 1)
        self.kept = [train for train in added if not (service.frequencies and train.service == service.id)]
        """A new frequency takes the place of the trains that the service has."""

    def more_trains(self) -> list[Train]:
        """One more train, or all those of the next frequency. None if they may not run or do not fit."""
        if self._own_limit() or not (path := self._next.find(_all_rules)):
            return []
        if not self.service.frequencies:
            return [path.train]
        # The earliest path leaves in the first interval, so all its copies leave within the cycle.
        interval, first = self._railway.cycle // self._wanted, path.train
        return [replace(first.shifted(n * interval), id=f"{first.id}-{n + 1}") for n in range(self._wanted)]

    def blocker(self) -> Blocker:
        """Given that there are no `more_trains`."""
        if limit := self._own_limit():
            return limit
        if self.service.frequencies and (path := self._search.find(_all_rules)):
            place, trains = self._next.dead_end(_all_rules)
            found = self.result(Reason.FREQUENCIES, place, trains, path.train.departure)
            return replace(found, number=self._wanted)
        return self._by_lifting() or self._by_one_rule() or self._by_compression()

    def result(
        self,
        reason: Reason,
        place: Place | None = None,
        trains: tuple[str, ...] = (),
        departure: int | None = None,
    ) -> Blocker:
        platforms = self._railway.stations[place[0]].platforms if place and reason is Reason.TRACK else None
        tracks = sum(len(group.tracks) for group in platforms.groups) if platforms else None
        journey = shortest_journey(self.service) if reason is Reason.HORIZON else None
        occupancy = self._fullest(self._railway, with_buffer=False)
        return Blocker(self.service.id, reason, place, trains, occupancy, departure, tracks, journey)

    @cached_property
    def _search(self) -> PathSearch:
        return PathSearch(self._railway, self._added, self.service)

    @cached_property
    def _next(self) -> PathSearch:
        if not self.service.frequencies:
            return self._search
        return PathSearch(self._railway, self.kept, self.service, self._wanted)

    def _own_limit(self) -> Blocker | None:
        maximum, frequencies = self.service.maximum, self.service.frequencies
        if maximum is not None and self._wanted > maximum:
            return replace(self.result(Reason.MAXIMUM), number=maximum)
        return self.result(Reason.FREQUENCIES) if frequencies and self._wanted not in frequencies else None

    def _by_lifting(self) -> Blocker | None:
        """The rule without which one more train fits."""
        search = self._search
        places: list[Place] = [(name,) for name in self.service.route]
        places += self.service.links
        for constraint, reason in _LIFTED.items():
            if search.exists(_without(constraint)):
                # Put the rule back wherever that still leaves a path, so that the places left are to blame.
                kept: list[Place] = []
                for place in places:
                    if search.exists(_without(constraint, [*kept, place])):
                        kept.append(place)
                return self._on_path(_without(constraint, kept), constraint, reason)
        return self._on_path(_one_speed, Constraint.HEADWAY, Reason.SPEEDS)

    def _on_path(self, binds: Binds, lifted: Constraint, reason: Reason) -> Blocker | None:
        if not (path := self._search.find(binds)):
            return None
        hits = [hit for hit in path.hits if hit.constraint is lifted]
        trains = tuple(dict.fromkeys(name for hit in hits for name in hit.trains))
        return self.result(reason, hits[0].place, trains, path.train.departure)

    def _by_one_rule(self) -> Blocker | None:
        """A rule that leaves no path even if trains need no headway."""
        for constraint, reason in {Constraint.HORIZON: Reason.HORIZON, **_LIFTED}.items():
            if not self._search.exists(_only(constraint)):
                return self.result(reason, *self._search.dead_end(_only(constraint)))
        return None

    def _by_compression(self) -> Blocker:
        """The rule that takes the most time of the fullest line section, if that is enough for a train."""
        railway, (place, trains) = self._railway, self._search.dead_end(_all_rules)
        if not (fullest := self._fullest(railway)):
            return self.result(Reason.SPACING, place, trains)
        headway = max(map(Separation(railway).least_headway, fullest.links))
        reason, where, saved = max(self._savings(fullest), key=lambda saving: saving[2])
        if saved >= max(headway, 1):
            return replace(self.result(reason, where, trains), seconds=saved)
        period = railway.end - railway.start
        if fullest.share > _FULL or fullest.seconds + headway > period:
            return self.result(Reason.FULL, place, trains)
        if not railway.cycle and fullest.seconds > period - shortest_journey(self.service):
            return self.result(Reason.HORIZON, place, trains)
        return self.result(Reason.SPACING, place, trains)

    def _savings(self, fullest: Occupancy) -> Iterator[tuple[Reason, Place, int]]:
        """The seconds by which compression gets shorter without each rule."""
        railway = self._railway

        def saved(changed: Railway) -> int:
            after = self._fullest(changed)
            return fullest.seconds - (after.seconds if after else 0)

        inner = [railway.stations[name] for name in fullest.stations[1:-1]]
        cures = {
            Reason.TRACK: {each.id: replace(each, platforms=None) for each in inner if each.platforms},
            Reason.NO_LOOP: {each.id: replace(each, loop=True) for each in inner if not each.loop},
        }
        for reason, cured in cures.items():
            if cured:
                alone = {
                    name: saved(replace(railway, stations={**railway.stations, name: cured[name]}))
                    for name in cured
                }
                together = saved(replace(railway, stations={**railway.stations, **cured}))
                yield reason, (max(alone, key=alone.__getitem__),), together
        if fullest.both_ways:
            doubled = {link: replace(each, single_track=False) for link, each in railway.sections.items()}
            link = next(link for link in self.service.links if {link, link.reverse} & set(fullest.links))
            yield Reason.SINGLE_TRACK, link, saved(replace(railway, sections=doubled))
        else:
            without_stations = {
                **railway.stations,
                **{each.id: replace(each, platforms=None, loop=True) for each in inner},
            }
            on_sections = fullest.seconds - saved(replace(railway, stations=without_stations))
            yield Reason.SPEEDS, fullest.links[0], on_sections - _headways(railway, fullest)

    def _fullest(self, railway: Railway, with_buffer: bool = True) -> Occupancy | None:
        separation = Separation(railway)
        route = {way for link in self.service.links for way in separation.shared_with(link)}
        found = occupancies(railway, [*railway.base, *self._added], with_buffer=with_buffer)
        return next((each for each in found if route.intersection(each.links)), None)


def _headways(railway: Railway, occupancy: Occupancy) -> int:
    """The seconds that the trains of one direction would need if they all ran at one speed."""
    headway, queue = Separation(railway).headway, [each.movements for each in occupancy.traversals]
    return sum(
        max(headway(*pair, end) for pair in zip(ahead, behind, strict=True) for end in End)
        for ahead, behind in pairwise(queue + queue[:1])
    )
