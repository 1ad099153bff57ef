"""A relaxation over numbers of trains alone. Its size does not grow with the horizon."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from pareto_rail.front.problem import Program
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Course
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.railway.network import Link, Service

_MOST_EDGES = 10


@dataclass(frozen=True, eq=False)
class _Stream:
    """The trains of one service in one period, with when they can enter and leave each section."""

    service: Service
    departure: int
    entries: dict[Link, int]
    exits: dict[Link, int]


Streams = frozenset[_Stream]


def sketch(grid: Grid) -> Program:
    streams = [
        _stream(course, first)
        for first, last in grid.segments()
        for course in grid.departing(bits.span(first, last)).courses.values()
        if course.departures
    ]
    model = pyo.ConcreteModel()
    model.trains = pyo.VarList(domain=pyo.NonNegativeIntegers)
    model.present = pyo.VarList(domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    trains = {stream: model.trains.add() for stream in streams}
    nothing = model.trains.add()
    nothing.setub(0)

    def count(some: Iterable[_Stream]) -> Any:
        return nothing + sum(trains[stream] for stream in streams if stream in some)

    def total(tally: Tally) -> Any:
        return nothing + sum(grid.gain(tally, s.service.id, s.departure) * trains[s] for s in streams)

    users: dict[Link, list[_Stream]] = defaultdict(list)
    for stream in streams:
        for link in stream.entries:
            users[link].append(stream)
    room = _least(_room_at_section_ends(grid, users))
    for some, most in room.items():
        model.rules.add(count(some) <= most)

    def ample(some: Streams) -> int:
        return room.get(some) or sum(room[frozenset([stream])] for stream in some)

    flags: dict[Streams, Any] = {}

    def present(some: Streams) -> Any:
        if some not in flags:
            flags[some] = model.present.add()
            model.rules.add(count(some) <= ample(some) * flags[some])
        return flags[some]

    for (some, conditions), most in _least(
        [*_room_beside_slow_trains(grid, streams), *_room_on_single_track(grid, users)]
    ).items():
        if (loss := ample(some) - most) > 0:
            model.rules.add(count(some) <= most + loss * sum(1 - present(each) for each in conditions))
    for demand in grid.demands:
        model.rules.add(total(demand) >= demand.minimum)
    for name, course in grid.courses.items():
        if course.service.maximum is not None:
            model.rules.add(total(Tally(name, {name: 1})) <= course.service.maximum)
    units = nothing + _fleet_needed(grid, model, trains)
    return Program(
        model, [tally.grain * total(tally) for tally in grid.objectives] + [units] * grid.counts_units
    )


def _fleet_needed(grid: Grid, model: Any, trains: dict[_Stream, Any]) -> Any:
    """A unit's day must hold its trains and its turns, and each train that no unit comes for needs a new one."""
    minimised = 0
    for kind, fleet in grid.fleet.items():
        units, work, surplus = model.trains.add(), 0, defaultdict[str, Any](int)
        units.setub(fleet.size)
        for stream, number in trains.items():
            if stream.service.unit == kind:
                course, route = grid.courses[stream.service.id], stream.service.route
                work += number * (course.journey(course.direct(0)) + grid.turnaround(kind, route[-1]))
                surplus[route[0]] += number
                surplus[route[-1]] -= number
        last_turn = max((grid.turnaround(kind, station) for station in surplus), default=0)
        model.rules.add(work <= units * (grid.horizon + last_turn))
        starting = {station: model.trains.add() for station in surplus}
        for station, number in starting.items():
            number.setub(0 if fleet.returns else fleet.depots.get(station, 0) if fleet.depots else fleet.size)
            model.rules.add(surplus[station] <= number)
        model.rules.add(sum(starting.values()) <= units)
        minimised += units * int(fleet.minimise)
    return minimised


def _stream(course: Course, departure: int) -> _Stream:
    entries, exits = defaultdict[Link, int](int), defaultdict[Link, int](int)
    for leg in course.legs:
        for link, entry, leave in leg.passages:
            entries[link] |= leg.starts << entry
            exits[link] |= leg.starts << leave
    return _Stream(course.service, departure, entries, exits)


def _least(limits: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    least: dict[Any, int] = {}
    for key, most in limits:
        least[key] = min(most, least.get(key, most))
    return least


def _room_at_section_ends(grid: Grid, users: dict[Link, list[_Stream]]) -> Iterator[tuple[Streams, int]]:
    """Trains confined to a span of time at one end of a section are a headway apart within it."""
    for link, streams in users.items():
        for steps in ({s: s.entries[link] for s in streams}, {s: s.exits[link] for s in streams}):
            spans = {stream: (bits.earliest(own), bits.latest(own)) for stream, own in steps.items()}
            for some in {*_nested(spans), *(frozenset([stream]) for stream in streams)}:
                together = 0
                for stream in some:
                    together |= steps[stream]
                yield some, grid.most_departures(link, together)


def _nested(spans: dict[_Stream, tuple[int, int]]) -> set[Streams]:
    """The sets of streams that lie within some span."""
    firsts = _thinned(sorted({first for first, _ in spans.values()}))
    lasts = _thinned(sorted({last for _, last in spans.values()}, reverse=True))
    sets = {
        frozenset(s for s, (a, b) in spans.items() if first <= a and b <= last)
        for first in firsts
        for last in lasts
    }
    return sets - {frozenset()}


def _thinned(edges: list[int]) -> list[int]:
    return edges[:: 1 + len(edges) // _MOST_EDGES]


def _room_beside_slow_trains(
    grid: Grid, streams: Sequence[_Stream]
) -> Iterator[tuple[tuple[Streams, tuple[Streams, ...]], int]]:
    """Take any one train over a stretch of line. Each other enters before, leaves after or overtakes.

    Every one of them costs a headway, so with n trains the stretch is in use for that train's time and n - 1
    headways. One slow train thus takes room that no number of fast ones could use.
    """
    for stretch, users in _stretches(streams).items():
        headway = min(map(grid.headway, stretch))
        spans = {s: (bits.earliest(s.entries[stretch[0]]), bits.latest(s.exits[stretch[-1]])) for s in users}
        times = {stream: _unshared_time(grid, stream.service, stretch, headway) for stream in users}
        for some in _nested(spans):
            span = max(spans[stream][1] for stream in some) - min(spans[stream][0] for stream in some)
            for time in {times[stream] for stream in some}:
                slow = frozenset(stream for stream in some if times[stream] >= time)
                yield (some, (slow,)), (span - time) // headway + 1


def _stretches(streams: Sequence[_Stream]) -> dict[tuple[Link, ...], Streams]:
    """Each run of sections with the streams that cover all of it, where no longer run has the same."""
    users: dict[Link, set[_Stream]] = defaultdict(set)
    for stream in streams:
        for link in stream.entries:
            users[link].add(stream)
    stretches: dict[tuple[Link, ...], Streams] = {}
    for links in {tuple(stream.service.links) for stream in streams}:
        cuts = [
            i for i in range(len(links) + 1) if i in (0, len(links)) or users[links[i - 1]] != users[links[i]]
        ]
        longest: dict[Streams, tuple[Link, ...]] = {}
        for stretch in sorted((links[a:b] for a in cuts for b in cuts if a < b), key=len):
            longest[frozenset(s for s in users[stretch[0]] if _covers(s.service, stretch))] = stretch
        stretches |= {stretch: some for some, stretch in longest.items()}
    return stretches


def _covers(service: Service, stretch: tuple[Link, ...]) -> bool:
    links = service.links
    first = links.index(stretch[0])
    return tuple(links[first : first + len(stretch)]) == stretch


def _unshared_time(grid: Grid, service: Service, stretch: tuple[Link, ...], headway: int) -> int:
    """A train's least time over the stretch, less a headway for each train that could overtake it meanwhile.

    To be overtaken by m trains it must dwell m + 1 headways, so at least one headway of its dwell remains.
    """
    step, first, total = grid.railway.step, service.links.index(stretch[0]), 0

    def halts(place: int) -> bool:
        dwell = service.dwells.get(service.route[place])
        return place in (0, len(service.route) - 1) or (dwell is not None and not dwell.optional)

    for place in range(first, first + len(stretch)):
        timing = service.timings[place]
        total += (timing.run + timing.start * halts(place) + timing.stop * halts(place + 1)) // step
        if place > first and halts(place):
            dwell = service.dwells[service.route[place]]
            shortest, longest = dwell.shortest // step, dwell.longest // step
            total += min(shortest, headway) if longest >= 2 * headway else shortest
    return total


def _room_on_single_track(
    grid: Grid, users: dict[Link, list[_Stream]]
) -> Iterator[tuple[tuple[Streams, tuple[Streams, ...]], int]]:
    """With trains both ways, one must at least once wait for the section to clear."""
    for link, down in users.items():
        back = link[1], link[0]
        if (
            link[0] < link[1]
            and back in users
            and grid.railway.sections[link].single_track
            and not {*down} & {*users[back]}
        ):
            ways = [(stream, way) for way in (link, back) for stream in users[way]]
            turn = grid.clearance + min(_unshared_time(grid, s.service, (way,), 0) for s, way in ways)
            headway = min(grid.headway(link), grid.headway(back), turn)
            span = max(bits.latest(s.entries[way]) for s, way in ways) - min(
                bits.earliest(s.entries[way]) for s, way in ways
            )
            both = frozenset(stream for stream, _ in ways)
            yield (both, ()), span // headway + 1
            yield (both, (frozenset(down), frozenset(users[back]))), max(1, (span - turn) // headway + 2)
