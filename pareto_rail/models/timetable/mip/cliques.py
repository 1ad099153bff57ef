"""Sets of starts of which at most one can be taken, and which together keep rule 4."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from pareto_rail.models.timetable.network.headways import profile
from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.separation import Movement
from pareto_rail.railway.timetable import Link

Users = dict[Link, list[tuple[Leg, Movement]]]


class TimingPoint(NamedTuple):
    """A place that at most one train passes within any `headway` steps."""

    headway: int
    offsets: dict[Leg, int]
    """How long after its start each leg passes."""


class CliqueMember(NamedTuple):
    """The starts s of a leg with `t <= s + offset < t + width` are in the clique of step t."""

    leg: Leg
    offset: int
    width: int


def section_users(network: TimeSpaceNetwork) -> Users:
    """The legs that can run through each section."""
    users: Users = defaultdict(list)
    for leg in network.legs:
        for movement in leg.movements if leg.starts else ():
            users[movement.link].append((leg, movement))
    return users


def timing_points(network: TimeSpaceNetwork, users: Users) -> list[TimingPoint]:
    """The fewest places at which keeping a section's least headway keeps it everywhere.

    They are its entry and exit, and where running times differ by two headways, places between. A train that
    overtook another inside the section would be within a headway of it at one of them.
    """
    candidates = []
    for link, own in users.items():
        headway, runs = network.headways.least(link), {leg: m.exit - m.entry for leg, m in own}
        quickest, spread = min(runs.values()), max(runs.values()) - min(runs.values())
        for lag in {*range(0, spread, 2 * headway - 1), spread}:
            offsets = {leg: movement.entry + min(runs[leg] - quickest, lag) for leg, movement in own}
            candidates.append(TimingPoint(headway, offsets))

    kept: list[TimingPoint] = []
    by_leg: dict[Leg, list[TimingPoint]] = defaultdict(list)
    for point in sorted(candidates, key=lambda point: (-len(point.offsets), -point.headway)):
        if not any(_implies(other, point) for other in by_leg[next(iter(point.offsets))]):
            kept.append(point)
            for leg in point.offsets:
                by_leg[leg].append(point)
    return kept


def pairwise_cliques(
    network: TimeSpaceNetwork, users: Sequence[tuple[Leg, Movement]]
) -> Iterator[list[CliqueMember]]:
    """For one section whose headways depend on the two trains (Liao 2021, eq. 3-11 and 3-12).

    It is a greedy clique cover of the conflict graph: any two entries that conflict are in some clique, so
    nothing rests on the triangle inequality.
    """
    profiles = list(dict.fromkeys(profile(movement) for _, movement in users))
    lags = {pair: network.headways.lag(*pair) for pair in product(profiles, repeat=2)}
    alike: dict[tuple[tuple[int, int], ...], list[Movement]] = defaultdict(list)
    for one in profiles:
        alike[tuple((lags[one, other], lags[other, one]) for other in profiles)].append(one)
    kinds = list(alike.values())
    kind_of = {each: number for number, kind in enumerate(kinds) for each in kind}
    for entries in _cover([[lags[leader[0], follower[0]] for follower in kinds] for leader in kinds]):
        yield [
            CliqueMember(leg, movement.entry - own.start, len(own))
            for leg, movement in users
            if (own := entries.get(kind_of[profile(movement)]))
        ]


def _implies(one: TimingPoint, other: TimingPoint) -> bool:
    """Whether the other's legs all pass the one too, just as far apart and with no shorter headway."""
    return (
        one.headway >= other.headway
        and other.offsets.keys() <= one.offsets.keys()
        and len({one.offsets[leg] - time for leg, time in other.offsets.items()}) == 1
    )


def _cover(lags: list[list[int]]) -> Iterator[dict[int, range]]:
    """Cliques as the entries of each kind of train. Kind v enters at least `lags[u][v]` after kind u."""
    kinds = range(len(lags))
    conflicts = [(u, v, gap) for u, v in product(kinds, repeat=2) for gap in range(lags[u][v])]
    covered: set[tuple[int, int, int]] = set()
    # The widest conflicts fit in the fewest cliques, so they come first.
    for leader, follower, gap in sorted(
        conflicts, key=lambda each: each[2] - lags[each[0]][each[1]], reverse=True
    ):
        if (leader, follower, gap) in covered:
            continue
        clique = {leader: range(1), follower: range(0 if leader == follower else gap, gap + 1)}
        while _widen(clique, lags, kinds):
            pass
        for (u, first), (v, second) in product(clique.items(), repeat=2):
            covered.update((u, v, each) for each in range(second[0] - first[-1], second[-1] - first[0] + 1))
        yield clique


def _widen(clique: dict[int, range], lags: list[list[int]], kinds: Iterable[int]) -> bool:
    """Give each kind one more entry that conflicts with all of the clique. Return whether any got one."""
    widened = False
    for kind in kinds:
        first = max(entries[-1] - lags[kind][other] + 1 for other, entries in clique.items())
        last = min(entries[0] + lags[other][kind] - 1 for other, entries in clique.items())
        if (own := clique.get(kind)) is None:
            if first > last:
                continue
            middle = (first + last) // 2
            clique[kind] = range(middle, middle + 1)
        elif own[-1] < last:
            clique[kind] = range(own.start, own.stop + 1)
        elif own[0] > first:
            clique[kind] = range(own.start - 1, own.stop)
        else:
            continue
        widened = True
    return widened
