"""Capacity inequalities: how many trains fit, by counting headways. Each holds for every timetable.

Where headways depend on the trains, they count with the least. So they never assume that the headway between
two trains is at most the sum of those in between.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.tuning import MOST_SPAN_EDGES
from pareto_rail.railway.network import End, Service
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Link


@dataclass(frozen=True, eq=False)
class TrainGroup:
    """The trains of one service in one period, with when they can enter and leave each section."""

    service: Service
    departure: int
    entries: dict[Link, int]
    exits: dict[Link, int]
    movements: dict[Link, list[Movement]]


TrainGroups = frozenset[TrainGroup]
CapacityInequality = tuple[tuple[TrainGroups, tuple[TrainGroups, ...]], int]
"""At most so many trains of some groups, if each of these other sets of groups has a train."""
Spans = dict[TrainGroup, tuple[int, int]]
Stretch = tuple[Link, ...]
"""Consecutive sections."""


def train_group_of(template: PathTemplate, departure: int) -> TrainGroup:
    """`departure` is any step of the period to which the template is confined."""
    group = TrainGroup(template.service, departure, defaultdict(int), defaultdict(int), defaultdict(list))
    for leg in template.legs:
        for movement in leg.movements:
            group.entries[movement.link] |= leg.starts << movement.entry
            group.exits[movement.link] |= leg.starts << movement.exit
            group.movements[movement.link].append(movement)
    return group


def at_section_ends(
    network: TimeSpaceNetwork, users: dict[Link, list[TrainGroup]]
) -> Iterator[tuple[TrainGroups, int]]:
    """Trains confined to a span of time at one end of a section are a headway apart within it."""
    for link, groups in users.items():
        for end in End:
            steps = {group: (group.entries if end is End.ENTRY else group.exits)[link] for group in groups}
            spans = {group: (bits.earliest(own), bits.latest(own)) for group, own in steps.items()}
            for some in {*_nested(spans), *(frozenset([group]) for group in groups)}:
                together = reduce(or_, (steps[group] for group in some))
                movements = (movement for group in some for movement in group.movements[link])
                yield some, bits.most_apart(together, network.headways.least_among(movements, end))


def over_stretches(network: TimeSpaceNetwork, groups: Sequence[TrainGroup]) -> Iterator[CapacityInequality]:
    """What differences of speed cost on each stretch of line."""
    for stretch, users in _stretches(groups).items():
        yield from _beside_a_slow_train(network, stretch, users)
        # Only a part of the stretch without its overtakings may show that they gain nothing.
        cuts = [n for n in range(1, len(stretch)) if _overtaken(network, stretch[n - 1 : n + 1], users)]
        for part in (stretch, *(stretch[:n] for n in cuts), *(stretch[n:] for n in cuts)):
            yield from _around_a_fast_train(network, part, users)


def on_single_track(
    network: TimeSpaceNetwork, users: dict[Link, list[TrainGroup]]
) -> Iterator[CapacityInequality]:
    """With trains both ways, one must at least once wait for the section to clear."""
    headways = network.headways
    for link, down in users.items():
        back = link.reverse
        if not (link < back and back in users and network.railway.sections[link].single_track):
            continue
        if {*down} & {*users[back]}:
            continue
        ways = [(group, way) for way in (link, back) for group in users[way]]
        turn = headways.clearance + min(
            _unshared_time(network, group.service, (way,), 0) for group, way in ways
        )
        headway = min(headways.least(link, End.ENTRY), headways.least(back, End.ENTRY), turn)
        entries = reduce(or_, (group.entries[way] for group, way in ways))
        span, both = bits.latest(entries) - bits.earliest(entries), frozenset(group for group, _ in ways)
        yield (both, ()), span // headway + 1
        yield (both, (frozenset(down), frozenset(users[back]))), max(1, (span - turn) // headway + 2)


def _beside_a_slow_train(
    network: TimeSpaceNetwork, stretch: Stretch, users: TrainGroups
) -> Iterator[CapacityInequality]:
    """Take any one train over the stretch. Each other enters before, leaves after or overtakes.

    Every one of them costs a headway, so with n trains the stretch is in use for that train's time and n - 1
    headways. One slow train thus takes capacity that no number of fast ones could use.
    """
    headway = min(map(network.headways.least, stretch))
    spans = {g: (bits.earliest(g.entries[stretch[0]]), bits.latest(g.exits[stretch[-1]])) for g in users}
    times = {group: _unshared_time(network, group.service, stretch, headway) for group in users}
    for some in _nested(spans):
        span = _length(spans[group] for group in some)
        for time in {times[group] for group in some}:
            slow = frozenset(group for group in some if times[group] >= time)
            yield (some, (slow,)), (span - time) // headway + 1


def _around_a_fast_train(
    network: TimeSpaceNetwork, stretch: Stretch, users: TrainGroups
) -> Iterator[CapacityInequality]:
    """Take any one train again. Each other leaves the stretch before it, enters after it or is overtaken.

    The first can leave no sooner, and the last enter no later, than its own speed allows. So slow trains on
    both sides of a fast one lose the difference twice.
    """
    headway, step = min(map(network.headways.least, stretch)), network.railway.step
    longest = {group: _longest_time(group.service, stretch) // step for group in users}
    spans = {g: (bits.earliest(g.exits[stretch[-1]]), bits.latest(g.entries[stretch[0]])) for g in users}
    for some in _nested(spans):
        overtaken, span = _overtaken(network, stretch, some), _length(spans[group] for group in some)
        for time in {longest[group] for group in some}:
            fast = frozenset(group for group in some if longest[group] <= time)
            yield (some, (fast,)), (span + time) // headway + 1 + overtaken


def _length(spans: Iterable[tuple[int, int]]) -> int:
    """From the first beginning to the last end."""
    firsts, lasts = zip(*spans, strict=True)
    return max(lasts) - min(firsts)


def _nested(spans: Spans) -> set[TrainGroups]:
    """The sets of groups that lie within some span."""
    firsts = _thinned(sorted({first for first, _ in spans.values()}))
    lasts = _thinned(sorted({last for _, last in spans.values()}, reverse=True))
    sets = {
        frozenset(group for group, (begin, end) in spans.items() if first <= begin and end <= last)
        for first in firsts
        for last in lasts
    }
    return sets - {frozenset()}


def _thinned(edges: list[int]) -> list[int]:
    return edges[:: 1 + len(edges) // MOST_SPAN_EDGES]


def _overtaken(network: TimeSpaceNetwork, stretch: Stretch, groups: TrainGroups) -> int:
    """The most trains that one can overtake. For k at a station, one of them must dwell k + 1 headways."""
    headway, total = min(map(network.headways.least, stretch)) * network.railway.step, 0
    for station in (link.origin for link in stretch[1:]):
        if network.railway.stations[station].loop:
            dwells = [dwell.longest for group in groups if (dwell := group.service.dwells.get(station))]
            total += max(0, max(dwells, default=0) // headway - 1)
    return total


def _longest_time(service: Service, stretch: Stretch) -> int:
    """In seconds, with every halt that is allowed, and each as long as it may be."""
    first, route, total = service.links.index(stretch[0]), service.route, 0
    halts = [place in (0, len(route) - 1) or station in service.dwells for place, station in enumerate(route)]
    for place in range(first, first + len(stretch)):
        total += _running_time(service, place, halts)
        if place > first and halts[place]:
            total += service.dwells[route[place]].longest
    return total


def _unshared_time(network: TimeSpaceNetwork, service: Service, stretch: Stretch, headway: int) -> int:
    """A train's least time over the stretch, less a headway for each train that could overtake it meanwhile.

    To be overtaken by m trains it must dwell m + 1 headways, so at least one headway of its dwell remains.
    """
    step, first, route, total = network.railway.step, service.links.index(stretch[0]), service.route, 0
    stops = {station for station, dwell in service.dwells.items() if not dwell.optional}
    halts = [place in (0, len(route) - 1) or station in stops for place, station in enumerate(route)]
    for place in range(first, first + len(stretch)):
        total += _running_time(service, place, halts) // step
        if place > first and halts[place]:
            dwell = service.dwells[route[place]]
            shortest, longest = dwell.shortest // step, dwell.longest // step
            may_be_overtaken = network.railway.stations[route[place]].loop and longest >= 2 * headway
            total += min(shortest, headway) if may_be_overtaken else shortest
    return total


def _running_time(service: Service, place: int, halts: Sequence[bool]) -> int:
    """Rule 1, in seconds, for the section that begins at a place of the route."""
    timing = service.timings[place]
    return timing.run + (timing.start if halts[place] else 0) + (timing.stop if halts[place + 1] else 0)


def _stretches(groups: Sequence[TrainGroup]) -> dict[Stretch, TrainGroups]:
    """Each stretch with the groups that cover all of it, where no longer stretch has the same."""
    users: dict[Link, set[TrainGroup]] = defaultdict(set)
    for group in groups:
        for link in group.entries:
            users[link].add(group)
    stretches: dict[Stretch, TrainGroups] = {}
    for links in {tuple(group.service.links) for group in groups}:
        cuts = [
            i for i in range(len(links) + 1) if i in (0, len(links)) or users[links[i - 1]] != users[links[i]]
        ]
        longest: dict[TrainGroups, Stretch] = {}
        for stretch in sorted((links[a:b] for a in cuts for b in cuts if a < b), key=len):
            longest[frozenset(g for g in users[stretch[0]] if _covers(g.service, stretch))] = stretch
        stretches |= {stretch: some for some, stretch in longest.items()}
    return stretches


def _covers(service: Service, stretch: Stretch) -> bool:
    links = service.links
    first = links.index(stretch[0])
    return tuple(links[first : first + len(stretch)]) == stretch
