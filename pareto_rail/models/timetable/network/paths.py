"""Services on the time grid. Times here are steps from the start of the horizon.

A train has a choice only where its dwell is a range, it may wait or it needs a platform track. Between two
such stations its times are fixed, so all the sections there make one *leg*, and the models decide only when
each leg starts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count, pairwise, product
from typing import NamedTuple

from pareto_rail.models.timetable.network import bits
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Call, Link, Train

PASS = -1
"""The dwell of a train that does not halt."""
NO_WAY = NO_UNIT = -1


class Ways(NamedTuple):
    """How a train enters and leaves a station: places in the lists of its `StationVisit`."""

    inward: int = NO_WAY
    outward: int = NO_WAY


NO_TRACK_USE = Ways()


class Path(NamedTuple):
    """One train of a plan."""

    service: str
    departure: int
    dwells: tuple[int, ...]
    """One for each of its template's choices."""
    track_uses: tuple[Ways, ...] = ()
    """One for each of its template's places, or none if it meets no station with tracks."""
    unit: int = NO_UNIT


Paths = tuple[Path, ...]
"""A plan of the timetable model."""


class Stay(NamedTuple):
    """A train on the running line at a station without a loop (rule 8). Equal times are a pass."""

    inward: Link
    onward: Link
    arrival: int
    departure: int


@dataclass(frozen=True, eq=False, slots=True)
class Leg:
    """An arc of the time-space network, repeated at each of its starts. Its times count from its start."""

    index: int
    from_rest: bool
    halts: bool
    movements: tuple[Movement, ...]
    stays: tuple[Stay, ...]
    """Also at the station where it ends, for the shortest dwell."""
    duration: int
    starts: int
    """The steps at which it may start, as bits."""


class DwellChoice(NamedTuple):
    """A station between two legs. Where the train must pass, the range of dwells is empty."""

    station: str
    shortest: int
    longest: int
    optional: bool
    standing: Leg | None = None
    """Where the dwell varies and there is no loop: a leg of one step, taken for each step of the dwell."""

    @property
    def quickest(self) -> int:
        return PASS if self.optional else self.shortest

    def arrivals(self, departures: int, least: int, most: int, starts: Sequence[int]) -> int:
        """From which a halt of `least` to `most` leads to one of the departures. `starts` is by leg."""
        if self.standing is None:
            return bits.before(departures, least, most)
        return bits.before_through(departures, least, most, starts[self.standing.index])

    def departures(self, arrivals: int, starts: Sequence[int]) -> int:
        """To which a halt leads from one of the arrivals."""
        if self.standing is None:
            return bits.after(arrivals, self.shortest, self.longest)
        return bits.after_through(arrivals, self.shortest, self.longest, starts[self.standing.index])


@dataclass(frozen=True, eq=False, slots=True)
class PathTemplate:
    """All the paths that the trains of one service can take."""

    service: Service
    stages: tuple[tuple[Leg, ...], ...]
    """The ways to run each stretch between choices, passing before halting."""
    choices: tuple[DwellChoice, ...]

    @property
    def legs(self) -> list[Leg]:
        """In the order of their indices."""
        running = [leg for stage in self.stages for leg in stage]
        return running + [choice.standing for choice in self.choices if choice.standing]

    @property
    def departures(self) -> int:
        return union(self.stages[0])

    @property
    def places(self) -> list[int]:
        """Where on the route its origin, its choices and its terminus are."""
        return list(accumulate((len(stage[0].movements) for stage in self.stages), initial=0))

    def times(self, path: Path) -> list[tuple[int, int]]:
        """The arrival and departure at each place. At either end they are the same."""
        legs = list(self.follow(path))
        arrivals = [path.departure, *(start + leg.duration for leg, start in legs)]
        return list(zip(arrivals, [*(start for _, start in legs), arrivals[-1]], strict=True))

    def follow(self, path: Path) -> Iterator[tuple[Leg, int]]:
        """The path's leg of each stage, with its start."""
        start, from_rest = path.departure, True
        for stage, dwell in zip(self.stages, (*path.dwells, 0), strict=True):
            halts = dwell != PASS
            for leg in stage:
                if leg.from_rest == from_rest and leg.halts == halts:
                    yield leg, start
                    start += leg.duration + (dwell if halts else 0)
                    break
            from_rest = halts

    def stands(self, path: Path) -> Iterator[tuple[Leg, int, int]]:
        """Each standing leg that the path takes, with the arrival and departure there."""
        for choice, (arrival, departure) in zip(self.choices, self.times(path)[1:], strict=False):
            if choice.standing and arrival < departure:
                yield choice.standing, arrival, departure

    def arcs(self, path: Path) -> Iterator[tuple[Leg, int]]:
        """Every leg that the path takes, standing ones too, with its start."""
        yield from self.follow(path)
        for leg, arrival, departure in self.stands(path):
            yield from ((leg, step) for step in range(arrival, departure))

    def journey(self, path: Path) -> int:
        *_, (leg, start) = self.follow(path)
        return start + leg.duration - path.departure

    def waiting(self, path: Path) -> int:
        """How much longer the journey takes than it must."""
        direct = self.direct(path.departure)
        return 0 if path.dwells == direct.dwells else self.journey(path) - self.journey(direct)

    def direct(self, departure: int) -> Path:
        """The path that never waits."""
        return Path(self.service.id, departure, tuple(choice.quickest for choice in self.choices))

    def standing_span(self, number: int) -> int:
        """The steps from the first arrival that halts at a choice until the last departure after a halt."""
        arrivals = _arrivals(self.stages[number], halts=True)
        departures = union(leg for leg in self.stages[number + 1] if leg.from_rest)
        return bits.span(bits.earliest(arrivals), bits.latest(departures) - 1) if arrivals else 0


def union(legs: Iterable[Leg]) -> int:
    """The steps at which any of the legs may start."""
    return bits.union(leg.starts for leg in legs)


def stays_between(railway: Railway, movements: Iterable[Movement]) -> list[Stay]:
    """At the stations without a loop that lie between a train's movements."""
    return [
        Stay(inward.link, onward.link, inward.exit, onward.entry)
        for inward, onward in pairwise(movements)
        if not railway.stations[onward.link.origin].loop
    ]


def lay_out(railway: Railway) -> dict[str, PathTemplate]:
    """Each service's template, with the starts that the horizon, its window and the closures allow."""
    indices = count()
    return {name: _template(railway, service, indices) for name, service in railway.services.items()}


def renumbered(template: PathTemplate, indices: Iterator[int]) -> PathTemplate:
    """The template with the next indices for its legs."""
    stages = tuple(tuple(replace(leg, index=next(indices)) for leg in stage) for stage in template.stages)
    choices = tuple(
        choice._replace(standing=replace(choice.standing, index=next(indices))) if choice.standing else choice
        for choice in template.choices
    )
    return PathTemplate(template.service, stages, choices)


def restricted(template: PathTemplate, allowed: Sequence[int]) -> PathTemplate:
    """The template with only the allowed starts of each leg, and of those the ones on a whole journey."""

    def within(leg: Leg, starts: int) -> Leg:
        return replace(leg, starts=leg.starts & starts)

    stages = [tuple(within(leg, allowed[leg.index]) for leg in stage) for stage in template.stages]
    for number, choice in enumerate(template.choices):
        passing = _arrivals(stages[number], halts=False)
        halting = choice.departures(_arrivals(stages[number], halts=True), allowed)
        stages[number + 1] = tuple(
            within(leg, halting if leg.from_rest else passing) for leg in stages[number + 1]
        )
    for number, choice in reversed(list(enumerate(template.choices))):
        passing = union(leg for leg in stages[number + 1] if not leg.from_rest)
        from_rest = union(leg for leg in stages[number + 1] if leg.from_rest)
        halting = choice.arrivals(from_rest, choice.shortest, choice.longest, allowed)
        stages[number] = tuple(
            within(leg, (halting if leg.halts else passing) >> leg.duration) for leg in stages[number]
        )
    template = replace(template, stages=tuple(stages))
    choices = tuple(
        choice._replace(standing=within(leg, allowed[leg.index] & template.standing_span(number)))
        if (leg := choice.standing)
        else choice
        for number, choice in enumerate(template.choices)
    )
    return replace(template, choices=choices)


def to_train(railway: Railway, template: PathTemplate, path: Path, name: str) -> Train:
    """The path on clock times."""
    arrivals: list[int | None] = [None]
    departures: list[int | None] = []
    for leg, start in template.follow(path):
        for movement in leg.movements:
            departures.append(railway.start + (start + movement.entry) * railway.step)
            arrivals.append(railway.start + (start + movement.exit) * railway.step)
    calls = tuple(map(Call, template.service.route, arrivals, [*departures, None]))
    return Train(name, path.service, calls, lines=template.service.lines)


def _arrivals(legs: Iterable[Leg], halts: bool) -> int:
    arrivals = 0
    for leg in legs:
        if leg.halts == halts:
            arrivals |= leg.starts << leg.duration
    return arrivals


def _template(railway: Railway, service: Service, indices: Iterator[int]) -> PathTemplate:
    step, links = railway.step, service.links
    horizon = (railway.end - railway.start) // step
    choices = _choices(railway, service, horizon)
    without_loop = [place for place in choices if not railway.stations[service.route[place]].loop]

    def at_rest(place: int) -> tuple[bool, ...]:
        if place not in choices or not choices[place].optional:
            return (True,)
        return (False, True) if choices[place].longest else (False,)

    def leg(begin: int, end: int, from_rest: bool, halts: bool) -> Leg:
        movements = _movements(service, begin, end, from_rest, halts, step)
        stays, duration = stays_between(railway, movements), movements[-1].exit
        if end in without_loop:
            dwell = choices[end].shortest if halts else 0
            stays.append(Stay(links[end - 1], links[end], duration, duration + dwell))
        starts = _open_starts(railway, movements, horizon)
        if begin == 0 and service.window:
            starts &= bits.span(*(min((t - railway.start) // step, horizon + 1) for t in service.window))
        return Leg(next(indices), from_rest, halts, movements, tuple(stays), duration, starts)

    stages = tuple(
        tuple(leg(begin, end, *ends) for ends in product(at_rest(begin), at_rest(end)))
        for begin, end in pairwise([0, *choices, len(links)])
    )
    for place in without_loop:
        if choices[place].shortest < choices[place].longest:
            one_step = Stay(links[place - 1], links[place], 0, 1)
            standing = Leg(next(indices), True, True, (), (one_step,), 1, bits.span(0, horizon))
            choices[place] = choices[place]._replace(standing=standing)
    return PathTemplate(service, stages, tuple(choices.values()))


def _choices(railway: Railway, service: Service, horizon: int) -> dict[int, DwellChoice]:
    """By their places on the route."""
    choices = {}
    for place, station in enumerate(service.route[1:-1], 1):
        dwell, platforms = service.dwells.get(station), railway.stations[station].platforms
        if dwell and (dwell.optional or dwell.shortest < dwell.longest or platforms):
            # No dwell can outlast the horizon, however generous its range.
            shortest, longest = (min(t // railway.step, horizon) for t in (dwell.shortest, dwell.longest))
            choices[place] = DwellChoice(station, shortest, longest, dwell.optional)
        elif platforms and (platforms.routes or not platforms.through_track):
            choices[place] = DwellChoice(station, 1, 0, optional=True)
    return choices


def _movements(
    service: Service, begin: int, end: int, from_rest: bool, halts: bool, step: int
) -> tuple[Movement, ...]:
    """Between two places of the route, with the running times of rule 1 (Liao 2021, eq. 3-6)."""
    movements, time = [], 0
    for place in range(begin, end):
        timing, link = service.timings[place], service.links[place]
        dwell = service.dwells.get(link.destination) if place + 1 < end else None
        stops = halts if place + 1 == end else dwell is not None
        duration = (timing.run + (timing.start if from_rest else 0) + (timing.stop if stops else 0)) // step
        movements.append(Movement(link, time, time + duration, service.train_class, from_rest, stops))
        time += duration + (dwell.shortest // step if dwell else 0)
        from_rest = stops
    return tuple(movements)


def _open_starts(railway: Railway, movements: Sequence[Movement], horizon: int) -> int:
    """The starts from which a leg ends within the horizon, and meets no closure."""
    starts = bits.span(0, horizon - movements[-1].exit)
    for movement in movements:
        for closes, opens in railway.sections[movement.link].closed:
            first = (closes - railway.start) // railway.step - movement.exit + 1
            last = -((railway.start - opens) // railway.step) - movement.entry - 1
            starts &= ~bits.span(first, min(last, horizon))
    return starts
