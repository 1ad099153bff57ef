"""Services on the time grid. Times here are steps from the start of the horizon.

A train has a choice only where its dwell is a range, it may wait or it needs a platform. Between two such
stations its times are fixed, so all the sections there make one *leg*, and the models decide only when
each leg starts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, product
from typing import NamedTuple

from pareto_rail.models.timetable.network import bits
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.timetable import Call, Link, Train

PASS = -1
"""The dwell of a train that does not halt."""
NO_TRACK_USE = (-1, -1)


class Path(NamedTuple):
    """One train of a plan."""

    service: str
    departure: int
    dwells: tuple[int, ...]
    """One for each of its course's choices."""
    track_uses: tuple[tuple[int, int], ...] = ()
    """Its way in and its way out at each of its course's places, or -1; none if it meets no platforms."""
    unit: int = -1


class DwellChoice(NamedTuple):
    """A station where the train must pass has an empty range of dwells."""

    station: str
    shortest: int
    longest: int
    optional: bool

    @property
    def quickest(self) -> int:
        return PASS if self.optional else self.shortest


@dataclass(frozen=True, eq=False, slots=True)
class Leg:
    index: int
    from_rest: bool
    halts: bool
    passages: tuple[tuple[Link, int, int], ...]
    """Each section with its entry and exit, from the leg's start."""
    duration: int
    starts: int
    """The steps at which it may start, as bits."""


@dataclass(frozen=True, eq=False, slots=True)
class PathTemplate:
    service: Service
    stages: tuple[tuple[Leg, ...], ...]
    """The ways to run each stretch between choices, passing before halting."""
    choices: tuple[DwellChoice, ...]

    @property
    def legs(self) -> list[Leg]:
        return [leg for stage in self.stages for leg in stage]

    @property
    def departures(self) -> int:
        return union(self.stages[0])

    @property
    def places(self) -> list[int]:
        """Where on the route its origin, its choices and its terminus are."""
        return list(accumulate((len(stage[0].passages) for stage in self.stages), initial=0))

    def times(self, path: Path) -> list[tuple[int, int]]:
        """The arrival and departure at each place. At either end they are the same."""
        legs = list(self.follow(path))
        arrivals = [path.departure, *(start + leg.duration for leg, start in legs)]
        return list(zip(arrivals, [*(start for _, start in legs), arrivals[-1]], strict=True))

    def follow(self, path: Path) -> Iterator[tuple[Leg, int]]:
        """The path's legs with their starts."""
        start, from_rest = path.departure, True
        for stage, dwell in zip(self.stages, (*path.dwells, 0), strict=True):
            halts = dwell != PASS
            for leg in stage:
                if leg.from_rest == from_rest and leg.halts == halts:
                    yield leg, start
                    start += leg.duration + (dwell if halts else 0)
                    break
            from_rest = halts

    def journey(self, path: Path) -> int:
        *_, (leg, start) = self.follow(path)
        return start + leg.duration - path.departure

    def waiting(self, path: Path) -> int:
        """How much longer the journey takes than it must."""
        direct = self.direct(path.departure)
        return 0 if path.dwells == direct.dwells else self.journey(path) - self.journey(direct)

    def direct(self, departure: int) -> Path:
        return Path(self.service.id, departure, tuple(choice.quickest for choice in self.choices))


def union(legs: tuple[Leg, ...] | list[Leg]) -> int:
    starts = 0
    for leg in legs:
        starts |= leg.starts
    return starts


def lay_out(railway: Railway) -> dict[str, PathTemplate]:
    """Each service's course, with the starts that the horizon, its window and the closures allow."""
    templates: dict[str, PathTemplate] = {}
    count = 0
    for name, service in railway.services.items():
        templates[name] = _template(railway, service, count)
        count += len(templates[name].legs)
    return templates


def restricted(template: PathTemplate, allowed: list[int]) -> PathTemplate:
    """The course with only the allowed starts of each leg, and of those only the ones on a whole journey."""
    stages = [[replace(leg, starts=leg.starts & allowed[leg.index]) for leg in s] for s in template.stages]
    for number, choice in enumerate(template.choices):
        arrivals = {True: 0, False: 0}
        for leg in stages[number]:
            arrivals[leg.halts] |= leg.starts << leg.duration
        arrivals[True] = bits.after(arrivals[True], choice.shortest, choice.longest)
        stages[number + 1] = [replace(x, starts=x.starts & arrivals[x.from_rest]) for x in stages[number + 1]]
    for number, choice in reversed(list(enumerate(template.choices))):
        onward = {
            rest: union([x for x in stages[number + 1] if x.from_rest == rest]) for rest in (True, False)
        }
        onward[True] = bits.before(onward[True], choice.shortest, choice.longest)
        stages[number] = [replace(x, starts=x.starts & onward[x.halts] >> x.duration) for x in stages[number]]
    return replace(template, stages=tuple(map(tuple, stages)))


def to_train(railway: Railway, template: PathTemplate, path: Path, name: str) -> Train:
    passages = [
        (railway.start + (start + entry) * railway.step, railway.start + (start + leave) * railway.step)
        for leg, start in template.follow(path)
        for _, entry, leave in leg.passages
    ]
    arrivals = [None, *(leave for _, leave in passages)]
    departures = [*(entry for entry, _ in passages), None]
    return Train(
        name,
        path.service,
        tuple(map(Call, template.service.route, arrivals, departures)),
        lines=template.service.lines,
    )


def _template(railway: Railway, service: Service, first_index: int) -> PathTemplate:
    step, last = railway.step, len(service.route) - 1
    horizon = (railway.end - railway.start) // step
    choices = {}
    for place, station in enumerate(service.route[1:-1], 1):
        dwell, platforms = service.dwells.get(station), railway.stations[station].platforms
        if dwell and (dwell.optional or dwell.shortest < dwell.longest or platforms):
            # No dwell can outlast the horizon, however generous its range.
            shortest, longest = (min(time // step, horizon) for time in (dwell.shortest, dwell.longest))
            choices[place] = DwellChoice(station, shortest, longest, dwell.optional)
        elif platforms and platforms.routes:
            choices[place] = DwellChoice(station, 1, 0, optional=True)

    def options(place: int) -> tuple[bool, ...]:
        if place not in choices or not choices[place].optional:
            return (True,)
        return (False, True) if choices[place].longest else (False,)

    stages, index = [], first_index
    for begin, end in zip([0, *choices], [*choices, last], strict=True):
        stage = []
        for from_rest, halts in product(options(begin), options(end)):
            passages = _passages(service, begin, end, from_rest, halts, step)
            starts = _open_starts(railway, passages, horizon)
            if begin == 0 and service.window:
                starts &= bits.span(*(min((t - railway.start) // step, horizon + 1) for t in service.window))
            stage.append(Leg(index, from_rest, halts, passages, passages[-1][2], starts))
            index += 1
        stages.append(tuple(stage))
    return PathTemplate(service, tuple(stages), tuple(choices.values()))


def _passages(
    service: Service, begin: int, end: int, from_rest: bool, halts: bool, step: int
) -> tuple[tuple[Link, int, int], ...]:
    passages, time = [], 0
    for place in range(begin, end):
        timing, link = service.timings[place], service.links[place]
        dwell = service.dwells.get(link[1]) if place + 1 < end else None
        stops = halts if place + 1 == end else dwell is not None
        duration = (timing.run + timing.start * from_rest + timing.stop * stops) // step
        passages.append((link, time, time + duration))
        time += duration + (dwell.shortest // step if dwell else 0)
        from_rest = stops
    return tuple(passages)


def _open_starts(railway: Railway, passages: tuple[tuple[Link, int, int], ...], horizon: int) -> int:
    starts = bits.span(0, horizon - passages[-1][2])
    for link, entry, leave in passages:
        for closes, opens in railway.sections[link].closed:
            first = (closes - railway.start) // railway.step - leave + 1
            last = -((railway.start - opens) // railway.step) - entry - 1
            starts &= ~bits.span(first, min(last, horizon))
    return starts
