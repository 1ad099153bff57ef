"""A train of the order model: which service it runs, if any, and its times (rules 1 to 3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, PASS, Path, PathTemplate, Ways
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.network import End
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Link


@dataclass(eq=False)
class Event:
    """A time to be chosen, with its bounds."""

    time: Term
    earliest: int
    latest: int
    soonest_after: int = 0
    longest_after: int = 0
    """How soon and how long after the train's departure it can come."""


class Kind(NamedTuple):
    """One of the things that a train can be at the end of a section, as far as headways differ."""

    movement: Movement
    holds: Flag
    """Given that the train uses the section."""


class Halt(NamedTuple):
    """A train at a station where it may need a track."""

    happens: Flag
    arrival: Event
    departure: Event


@dataclass(eq=False)
class Traversal:
    """The train on one section. Its services share a traversal for as long as their routes agree."""

    train: "CandidateTrain"
    link: Link
    used: Flag
    entry: Event
    exit: Event
    previous: "Traversal | None"
    shortest_dwell: int
    longest_dwell: int
    """Before it enters."""
    kinds: dict[End, list[Kind]]

    def event(self, end: End) -> Event:
        return self.entry if end is End.ENTRY else self.exit


class CandidateTrain:
    """It runs one of the services or none, and leaves within `window`. If `certain`, it runs."""

    def __init__(
        self,
        backend: Backend,
        network: TimeSpaceNetwork,
        templates: Sequence[PathTemplate],
        window: tuple[int, int],
        certain: bool,
    ) -> None:
        self._backend, self._network, self.templates = backend, network, templates
        self.runs: Flag = 1 if certain else backend.flag()
        self.serves = {
            template.service.id: backend.flag() if len(templates) > 1 else self.runs for template in templates
        }
        self._equate(sum(self.serves.values()), self.runs)
        self.departure = Event(backend.integer(*window), *window)
        self.traversals: list[Traversal] = []
        self._halts = {template.service.id: self._halt_flags(template) for template in templates}
        self._journeys: dict[str, list[Traversal]] = defaultdict(list)

        pending: list[tuple[Sequence[PathTemplate], int, Traversal | None, Flag]] = [
            (templates, 0, None, self.runs)
        ]
        while pending:
            group, place, previous, used = pending.pop()
            traversal = self._traverse(group, place, previous, used)
            onward = defaultdict(list)
            for template in group:
                self._journeys[template.service.id].append(traversal)
                if place + 1 < len(template.service.links):
                    onward[template.service.links[place + 1]].append(template)
            for branch in onward.values():
                taken = used if len(branch) == len(group) else self._serves_any(branch)
                pending.append((branch, place + 1, traversal, taken))
        for template in templates:
            self._keep_to_allowed_starts(template)
            self._keep_to_allowed_standing(template)

    def path(self) -> Path | None:
        """As the solver has chosen it, if the train runs."""
        value = self._backend.value
        for template in self.templates:
            name = template.service.id
            if value(self.serves[name]):
                journey, halts = self._journeys[name], self._halts[name]
                dwells = tuple(
                    value(journey[p].entry.time) - value(journey[p - 1].exit.time)
                    if value(halts[p])
                    else PASS
                    for p in template.places[1:-1]
                )
                # Plans are read only where no station offers more than one way.
                visits = self._network.stations.visits[name]
                track_uses = tuple(
                    Ways(len(visit.inward) - 1, len(visit.outward) - 1)
                    if visit and value(halts[place])
                    else NO_TRACK_USE
                    for visit, place in zip(visits, template.places, strict=True)
                )
                return Path(name, value(self.departure.time), dwells, track_uses if any(visits) else ())
        return None

    def halts_on_tracks(self) -> Iterator[tuple[set[int], Halt]]:
        """At each station with tracks: the groups that are open to the train, and its halt."""
        for template in self.templates:
            name = template.service.id
            journey = self._journeys[name]
            for visit, place in zip(self._network.stations.visits[name], template.places, strict=True):
                arrival = journey[place - 1].exit if place else self.departure
                departure = journey[place].entry if place < len(journey) else arrival
                # The ends of a unit's trains are left out, as a turn holds one track for the two.
                if visit and (template.service.unit is None or 0 < place < len(journey)):
                    groups = {way.group for way in visit.inward + visit.outward}
                    yield groups, Halt(self._halts[name][place], arrival, departure)

    def waiting(self, most: int) -> Term:
        """At least how much longer the journey takes than it must."""
        waiting = self._backend.integer(0, most)
        for template in self.templates:
            name = template.service.id
            journey = self._journeys[name][-1].exit.time - self.departure.time
            self._backend.require(waiting - journey + template.journey(template.direct(0)), self.serves[name])
        return waiting

    def _halt_flags(self, template: PathTemplate) -> list[Flag]:
        """For each station of the route, whether the train runs this service and halts there."""
        service, serves = template.service, self.serves[template.service.id]
        flags = [serves]
        for station in service.route[1:-1]:
            dwell = service.dwells.get(station)
            flags.append(0 if dwell is None else self._backend.flag() if dwell.optional else serves)
            if dwell and dwell.optional:
                self._backend.require(serves - flags[-1])
        return [*flags, serves]

    def _serves_any(self, templates: Sequence[PathTemplate]) -> Flag:
        if len(templates) == 1:
            return self.serves[templates[0].service.id]
        flag = self._backend.flag()
        self._equate(flag, sum(self.serves[template.service.id] for template in templates))
        return flag

    def _traverse(
        self, templates: Sequence[PathTemplate], place: int, previous: Traversal | None, used: Flag
    ) -> Traversal:
        """The section that these services take from a place of their routes (Liao 2021, eq. 3-6 to 3-8)."""
        step = self._network.railway.step
        # Each service's time as a fixed part, and extras that count if a flag is set.
        runs, shortest, longest = [], [], []
        for template in templates:
            service, halts = template.service, self._halts[template.service.id]
            timing, dwell = service.timings[place], service.dwells.get(service.route[place])
            serves = self.serves[service.id]
            supplements = [(timing.start // step, halts[place]), (timing.stop // step, halts[place + 1])]
            runs.append((serves, [(timing.run // step, serves), *supplements]))
            shortest.append((serves, [(dwell.shortest // step, halts[place])] if dwell else []))
            longest.append((serves, [(dwell.longest // step, halts[place])] if dwell else []))

        least, most = _Duration(shortest), _Duration(longest)
        entry = self._later(previous.exit, least, most) if previous else self.departure
        run = _Duration(runs)
        link = templates[0].service.links[place]
        kinds = {end: self._kinds(templates, place, end) for end in End}
        traversal = Traversal(
            self, link, used, entry, self._later(entry, run, run), previous, least.low, most.high, kinds
        )
        self.traversals.append(traversal)
        return traversal

    def _kinds(self, templates: Sequence[PathTemplate], place: int, end: End) -> list[Kind]:
        """By class and by whether it is at rest there. Those with the same headways are one kind."""
        link, alike = templates[0].service.links[place], defaultdict(list)
        for template in templates:
            service, serves = template.service, self.serves[template.service.id]
            halts = self._halts[service.id][place if end is End.ENTRY else place + 1]
            if halts is serves:
                cases = [(True, serves)]
            elif isinstance(halts, int):
                cases = [(False, serves)]
            else:
                cases = [(True, halts), (False, serves - halts)]
            for at_rest, holds in cases:
                # A headway depends on neither the running time nor the other end of the section.
                movement = Movement(link, 0, 0, service.train_class, at_rest, at_rest)
                alike[self._network.headways.kind(movement, end)].append(Kind(movement, holds))
        kinds = []
        for own in alike.values():
            holds = 1
            if len(alike) > 1:
                self._equate(holds := self._backend.flag(), sum(kind.holds for kind in own))
            kinds.append(Kind(own[0].movement, holds))
        return kinds

    def _later(self, event: Event, least: "_Duration", most: "_Duration") -> Event:
        earliest, latest = event.earliest + least.low, event.latest + most.high
        if least.low == most.high:
            time = event.time + least.low
        else:
            time = self._backend.integer(earliest, latest)
            self._backend.require(time - event.time - least.term)
            self._backend.require(event.time + most.term - time)
        return Event(time, earliest, latest, event.soonest_after + least.low, event.longest_after + most.high)

    def _keep_to_allowed_starts(self, template: PathTemplate) -> None:
        """The horizon, the window, closures and existing trains."""
        name, backend = template.service.id, self._backend
        places = template.places
        for number, stage in enumerate(template.stages):
            start = self._journeys[name][places[number]].entry
            for leg in stage:
                when = [self.serves[name]]
                for place, halts in ((places[number], leg.from_rest), (places[number + 1], leg.halts)):
                    flag = self._halts[name][place]
                    when.append(flag if halts else backend.negate(flag))
                possible = bits.span(start.earliest, start.latest)
                if possible & ~leg.starts:
                    backend.within(start.time, list(bits.spans(possible & leg.starts)), *when)

    def _keep_to_allowed_standing(self, template: PathTemplate) -> None:
        """Rule 8 beside existing trains: a dwell is 0, or lies within a span that they leave free."""
        name, backend = template.service.id, self._backend
        for number, (choice, place) in enumerate(zip(template.choices, template.places[1:], strict=False)):
            if choice.standing and choice.standing.starts != template.standing_span(number):
                arrival, departure = self._journeys[name][place - 1].exit, self._journeys[name][place].entry
                options = [backend.flag()]
                backend.require(arrival.time - departure.time, options[-1])
                for first, last in bits.spans(choice.standing.starts):
                    if first <= arrival.latest and last + 1 >= departure.earliest:
                        options.append(backend.flag())
                        backend.require(arrival.time - first, options[-1])
                        backend.require(last + 1 - departure.time, options[-1])
                backend.require(sum(options) - 1, self._halts[name][place])

    def _equate(self, left: Term, right: Term) -> None:
        self._backend.require(left - right)
        self._backend.require(right - left)


class _Duration:
    """A time that depends on the service run. Counted from its least, so that bounds pass through."""

    def __init__(self, services: Sequence[tuple[Flag, Sequence[tuple[int, Flag]]]]) -> None:
        fixed = [sum(time for time, flag in parts if flag is serves) for serves, parts in services]
        self.low = self.high = min(fixed)
        self.term: Term = self.low
        for certain, (serves, parts) in zip(fixed, services, strict=True):
            extras = [
                (time, flag) for time, flag in parts if flag is not serves and not isinstance(flag, int)
            ]
            self.high = max(self.high, certain + sum(time for time, _ in extras))
            self.term = self.term + sum(t * flag for t, flag in [(certain - self.low, serves), *extras] if t)
