"""A train of the order model: which service it runs, if any, and its times (rules 1 to 3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pareto_rail.front.logic import Flag, Logic, Term
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import NO_BERTH, PASS, Course, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.railway.network import Link


@dataclass(eq=False)
class Moment:
    """A time to be chosen, with its bounds."""

    time: Term
    earliest: int
    latest: int
    soonest_after: int = 0
    longest_after: int = 0
    """How soon and how long after the train's departure it can come."""


@dataclass(eq=False)
class Crossing:
    """The train on one section. Its services share a crossing for as long as their routes agree."""

    slot: "Slot"
    link: Link
    used: Flag
    entry: Moment
    exit: Moment
    previous: "Crossing | None"
    dwell: tuple[int, int]
    """The least and most that it dwells before entering."""


class Slot:
    def __init__(
        self, logic: Logic, grid: Grid, courses: Sequence[Course], window: tuple[int, int], certain: bool
    ) -> None:
        self._logic, self._grid, self.courses = logic, grid, courses
        self.runs: Flag = 1 if certain else logic.flag()
        self.serves = {c.service.id: logic.flag() if len(courses) > 1 else self.runs for c in courses}
        self._equate(sum(self.serves.values()), self.runs)
        self.departure = Moment(logic.integer(*window), *window)
        self.crossings: list[Crossing] = []
        self._halts = {course.service.id: self._halt_flags(course) for course in courses}
        self._journeys: dict[str, list[Crossing]] = defaultdict(list)

        pending: list[tuple[Sequence[Course], int, Crossing | None, Flag]] = [(courses, 0, None, self.runs)]
        while pending:
            group, place, previous, used = pending.pop()
            crossing = self._cross(group, place, previous, used)
            onward = defaultdict(list)
            for course in group:
                self._journeys[course.service.id].append(crossing)
                if place + 2 < len(course.service.route):
                    onward[course.service.route[place + 2]].append(course)
            for branch in onward.values():
                taken = used if len(branch) == len(group) else self._serves_any(branch)
                pending.append((branch, place + 1, crossing, taken))
        for course in courses:
            self._keep_to_allowed_starts(course)

    def path(self) -> Path | None:
        value = self._logic.value
        for course in self.courses:
            name = course.service.id
            if value(self.serves[name]):
                journey, halts = self._journeys[name], self._halts[name]
                dwells = tuple(
                    value(journey[p].entry.time) - value(journey[p - 1].exit.time)
                    if value(halts[p])
                    else PASS
                    for p in course.places[1:-1]
                )
                # Plans are read only where no station offers more than one way.
                visits = self._grid.stations.visits[name]
                berths = tuple(
                    (len(visit.inward) - 1, len(visit.outward) - 1)
                    if visit and value(halts[place])
                    else NO_BERTH
                    for visit, place in zip(visits, course.places, strict=True)
                )
                return Path(name, value(self.departure.time), dwells, berths * any(visits))
        return None

    def stays(self) -> Iterator[tuple[set[int], tuple[Flag, Moment, Moment]]]:
        """At each station with platforms: the groups of tracks open to it, whether it halts, and when."""
        for course in self.courses:
            name = course.service.id
            journey = self._journeys[name]
            for visit, place in zip(self._grid.stations.visits[name], course.places, strict=True):
                arrival = journey[place - 1].exit if place else self.departure
                departure = journey[place].entry if place < len(journey) else arrival
                # The ends of a unit's trains are left out, as a turn holds one track for the two.
                if visit and (course.service.unit is None or 0 < place < len(journey)):
                    groups = {way.group for way in visit.inward + visit.outward}
                    yield groups, (self._halts[name][place], arrival, departure)

    def waiting(self, most: int) -> Term:
        """At least how much longer the journey takes than it must."""
        waiting = self._logic.integer(0, most)
        for course in self.courses:
            name = course.service.id
            journey = self._journeys[name][-1].exit.time - self.departure.time
            self._logic.require(waiting - journey + course.journey(course.direct(0)), self.serves[name])
        return waiting

    def _halt_flags(self, course: Course) -> list[Flag]:
        """For each station of the route, whether the train runs this service and halts there."""
        service, serves = course.service, self.serves[course.service.id]
        flags = [serves]
        for station in service.route[1:-1]:
            dwell = service.dwells.get(station)
            flags.append(0 if dwell is None else self._logic.flag() if dwell.optional else serves)
            if dwell and dwell.optional:
                self._logic.require(serves - flags[-1])
        return [*flags, serves]

    def _serves_any(self, courses: Sequence[Course]) -> Flag:
        if len(courses) == 1:
            return self.serves[courses[0].service.id]
        flag = self._logic.flag()
        self._equate(flag, sum(self.serves[course.service.id] for course in courses))
        return flag

    def _cross(
        self, courses: Sequence[Course], place: int, previous: Crossing | None, used: Flag
    ) -> Crossing:
        step = self._grid.railway.step
        # Each service's time as a fixed part, and extras that count if a flag is set.
        runs, shortest, longest = [], [], []
        for course in courses:
            service, halts = course.service, self._halts[course.service.id]
            timing, dwell = service.timings[place], service.dwells.get(service.route[place])
            serves = self.serves[service.id]
            supplements = [(timing.start // step, halts[place]), (timing.stop // step, halts[place + 1])]
            runs.append((serves, [(timing.run // step, serves), *supplements]))
            shortest.append((serves, [(dwell.shortest // step, halts[place])] if dwell else []))
            longest.append((serves, [(dwell.longest // step, halts[place])] if dwell else []))

        least, most = _Duration(shortest), _Duration(longest)
        entry = self._later(previous.exit, least, most) if previous else self.departure
        run = _Duration(runs)
        link = courses[0].service.route[place], courses[0].service.route[place + 1]
        crossing = Crossing(
            self, link, used, entry, self._later(entry, run, run), previous, (least.low, most.high)
        )
        self.crossings.append(crossing)
        return crossing

    def _later(self, moment: Moment, least: "_Duration", most: "_Duration") -> Moment:
        earliest, latest = moment.earliest + least.low, moment.latest + most.high
        if least.low == most.high:
            time = moment.time + least.low
        else:
            time = self._logic.integer(earliest, latest)
            self._logic.require(time - moment.time - least.term)
            self._logic.require(moment.time + most.term - time)
        return Moment(
            time, earliest, latest, moment.soonest_after + least.low, moment.longest_after + most.high
        )

    def _keep_to_allowed_starts(self, course: Course) -> None:
        name, logic = course.service.id, self._logic
        places = course.places
        for number, stage in enumerate(course.stages):
            start = self._journeys[name][places[number]].entry
            for leg in stage:
                when = [self.serves[name]]
                for place, halts in ((places[number], leg.from_rest), (places[number + 1], leg.halts)):
                    flag = self._halts[name][place]
                    when.append(flag if halts else logic.negate(flag))
                possible = bits.span(start.earliest, start.latest)
                if possible & ~leg.starts:
                    logic.within(start.time, list(bits.spans(possible & leg.starts)), *when)

    def _equate(self, left: Term, right: Term) -> None:
        self._logic.require(left - right)
        self._logic.require(right - left)


class _Duration:
    """A time that depends on the service run. Counted from its least, so that bounds pass through."""

    def __init__(self, services: Sequence[tuple[Flag, Sequence[tuple[int, Flag]]]]) -> None:
        fixed = [sum(time for time, flag in parts if flag is serves) for serves, parts in services]
        self.low = self.high = min(fixed)
        self.term: Any = self.low
        for certain, (serves, parts) in zip(fixed, services, strict=True):
            extras = [
                (time, flag) for time, flag in parts if flag is not serves and not isinstance(flag, int)
            ]
            self.high = max(self.high, certain + sum(time for time, _ in extras))
            self.term = self.term + sum(t * flag for t, flag in [(certain - self.low, serves), *extras] if t)
