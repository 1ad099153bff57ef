"""How many trains the line has room for, by counting headways. Each limit holds for every timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.network import Service
from pareto_rail.railway.timetable import Link

_MOST_EDGES = 10


@dataclass(frozen=True, eq=False)
class TrainGroup:
    """The trains of one service in one period, with when they can enter and leave each section."""

    service: Service
    departure: int
    entries: dict[Link, int]
    exits: dict[Link, int]


TrainGroups = frozenset[TrainGroup]
CapacityInequality = tuple[tuple[TrainGroups, tuple[TrainGroups, ...]], int]
"""At most so many trains of some streams, if each of these other sets has a train."""
Spans = dict[TrainGroup, tuple[int, int]]


def train_group_of(template: PathTemplate, departure: int) -> TrainGroup:
    entries, exits = defaultdict[Link, int](int), defaultdict[Link, int](int)
    for leg in template.legs:
        for link, entry, leave in leg.passages:
            entries[link] |= leg.starts << entry
            exits[link] |= leg.starts << leave
    return TrainGroup(template.service, departure, entries, exits)


def room_at_section_ends(
    network: TimeSpaceNetwork, users: dict[Link, list[TrainGroup]]
) -> Iterator[tuple[TrainGroups, int]]:
    """Trains confined to a span of time at one end of a section are a headway apart within it."""
    for link, train_groups in users.items():
        for steps in ({s: s.entries[link] for s in train_groups}, {s: s.exits[link] for s in train_groups}):
            spans = {
                train_group: (bits.earliest(own), bits.latest(own)) for train_group, own in steps.items()
            }
            for some in {*_nested(spans), *(frozenset([train_group]) for train_group in train_groups)}:
                together = 0
                for train_group in some:
                    together |= steps[train_group]
                yield some, network.most_departures(link, together)


def _nested(spans: Spans) -> set[TrainGroups]:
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


def room_beside_slow_trains(
    network: TimeSpaceNetwork, train_groups: Sequence[TrainGroup]
) -> Iterator[CapacityInequality]:
    """Take any one train over a stretch of line. Each other enters before, leaves after or overtakes.

    Every one of them costs a headway, so with n trains the stretch is in use for that train's time and n - 1
    headways. One slow train thus takes room that no number of fast ones could use.
    """
    for stretch, users in _stretches(train_groups).items():
        headway = min(map(network.headway, stretch))
        spans = {s: (bits.earliest(s.entries[stretch[0]]), bits.latest(s.exits[stretch[-1]])) for s in users}
        times = {
            train_group: _unshared_time(network, train_group.service, stretch, headway)
            for train_group in users
        }
        for some in _nested(spans):
            span = max(spans[train_group][1] for train_group in some) - min(
                spans[train_group][0] for train_group in some
            )
            for time in {times[train_group] for train_group in some}:
                slow = frozenset(train_group for train_group in some if times[train_group] >= time)
                yield (some, (slow,)), (span - time) // headway + 1
        # Only a part of the stretch without its overtakings may show that they gain nothing.
        cuts = [n for n in range(1, len(stretch)) if _overtaken(network, stretch[n - 1 : n + 1], users)]
        for part in (stretch, *(stretch[:n] for n in cuts), *(stretch[n:] for n in cuts)):
            yield from _room_around_a_fast_train(network, part, users)


def _room_around_a_fast_train(
    network: TimeSpaceNetwork, stretch: tuple[Link, ...], users: TrainGroups
) -> Iterator[CapacityInequality]:
    """Take any one train again. Each other leaves the stretch before it, enters after it or is overtaken.

    The first can leave no sooner, and the last enter no later, than its own speed allows. So slow trains on
    both sides of a fast one lose the difference twice.
    """
    headway, step = min(map(network.headway, stretch)), network.railway.step
    longest = {train_group: _longest_time(train_group.service, stretch) // step for train_group in users}
    spans = {s: (bits.earliest(s.exits[stretch[-1]]), bits.latest(s.entries[stretch[0]])) for s in users}
    for some in _nested(spans):
        overtaken = _overtaken(network, stretch, some)
        span = max(spans[train_group][1] for train_group in some) - min(
            spans[train_group][0] for train_group in some
        )
        for time in {longest[train_group] for train_group in some}:
            fast = frozenset(train_group for train_group in some if longest[train_group] <= time)
            yield (some, (fast,)), (span + time) // headway + 1 + overtaken


def _overtaken(network: TimeSpaceNetwork, stretch: tuple[Link, ...], train_groups: TrainGroups) -> int:
    """A train overtakes k others at a station only if one of them dwells k + 1 headways."""
    headway = min(map(network.headway, stretch)) * network.railway.step
    dwells = (
        [d.longest for s in train_groups if (d := s.service.dwells.get(at))] for at, _, _ in stretch[1:]
    )
    return sum(max(0, max(own, default=0) // headway - 1) for own in dwells)


def _longest_time(service: Service, stretch: tuple[Link, ...]) -> int:
    first, route, total = service.links.index(stretch[0]), service.route, 0
    halts = [place in (0, len(route) - 1) or station in service.dwells for place, station in enumerate(route)]
    for place in range(first, first + len(stretch)):
        timing = service.timings[place]
        total += timing.run + timing.start * halts[place] + timing.stop * halts[place + 1]
        total += service.dwells[route[place]].longest if place > first and halts[place] else 0
    return total


def _stretches(train_groups: Sequence[TrainGroup]) -> dict[tuple[Link, ...], TrainGroups]:
    """Each run of sections with the streams that cover all of it, where no longer run has the same."""
    users: dict[Link, set[TrainGroup]] = defaultdict(set)
    for train_group in train_groups:
        for link in train_group.entries:
            users[link].add(train_group)
    stretches: dict[tuple[Link, ...], TrainGroups] = {}
    for links in {tuple(train_group.service.links) for train_group in train_groups}:
        cuts = [
            i for i in range(len(links) + 1) if i in (0, len(links)) or users[links[i - 1]] != users[links[i]]
        ]
        longest: dict[TrainGroups, tuple[Link, ...]] = {}
        for stretch in sorted((links[a:b] for a in cuts for b in cuts if a < b), key=len):
            longest[frozenset(s for s in users[stretch[0]] if _covers(s.service, stretch))] = stretch
        stretches |= {stretch: some for some, stretch in longest.items()}
    return stretches


def _covers(service: Service, stretch: tuple[Link, ...]) -> bool:
    links = service.links
    first = links.index(stretch[0])
    return tuple(links[first : first + len(stretch)]) == stretch


def _unshared_time(
    network: TimeSpaceNetwork, service: Service, stretch: tuple[Link, ...], headway: int
) -> int:
    """A train's least time over the stretch, less a headway for each train that could overtake it meanwhile.

    To be overtaken by m trains it must dwell m + 1 headways, so at least one headway of its dwell remains.
    """
    step, first, total = network.railway.step, service.links.index(stretch[0]), 0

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


def room_on_single_track(
    network: TimeSpaceNetwork, users: dict[Link, list[TrainGroup]]
) -> Iterator[CapacityInequality]:
    """With trains both ways, one must at least once wait for the section to clear."""
    for link, down in users.items():
        back = link.reverse
        if (
            link[0] < link[1]
            and back in users
            and network.railway.sections[link].single_track
            and not {*down} & {*users[back]}
        ):
            ways = [(train_group, way) for way in (link, back) for train_group in users[way]]
            turn = network.clearance + min(_unshared_time(network, s.service, (way,), 0) for s, way in ways)
            headway = min(network.headway(link), network.headway(back), turn)
            span = max(bits.latest(s.entries[way]) for s, way in ways) - min(
                bits.earliest(s.entries[way]) for s, way in ways
            )
            both = frozenset(train_group for train_group, _ in ways)
            yield (both, ()), span // headway + 1
            yield (both, (frozenset(down), frozenset(users[back]))), max(1, (span - turn) // headway + 2)
