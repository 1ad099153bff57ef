"""The fewest places at which keeping the headway keeps rule 4 everywhere."""

from collections import defaultdict

from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link

TimingPoint = tuple[int, list[tuple[Leg, int]]]
"""A headway, and the legs that pass the place with the time after their start at which they do."""


def timing_points(network: TimeSpaceNetwork) -> list[TimingPoint]:
    """A section's entry and exit, and where running times differ by two headways, places between.

    A train that overtook another inside the section would be within a headway of it at one of them.
    """
    users: dict[Link, list[tuple[Leg, int, int]]] = defaultdict(list)
    for leg in network.legs:
        for link, entry, leave in leg.passages if leg.starts else ():
            users[link].append((leg, entry, leave - entry))

    candidates = []
    for link, passages in users.items():
        headway, durations = network.headway(link), [duration for _, _, duration in passages]
        quickest, spread = min(durations), max(durations) - min(durations)
        for lag in {*range(0, spread, 2 * headway - 1), spread}:
            candidates.append(
                (headway, {leg: entry + min(run - quickest, lag) for leg, entry, run in passages})
            )

    kept: list[tuple[int, dict[Leg, int]]] = []
    by_leg: dict[Leg, list[tuple[int, dict[Leg, int]]]] = defaultdict(list)
    for headway, offsets in sorted(
        candidates, key=lambda timing_point: (-len(timing_point[1]), -timing_point[0])
    ):
        rivals = by_leg[next(iter(offsets))]
        if not any(longer >= headway and _repeats(offsets, others) for longer, others in rivals):
            kept.append((headway, offsets))
            for leg in offsets:
                by_leg[leg].append(kept[-1])
    return [(headway, list(offsets.items())) for headway, offsets in kept]


def _repeats(offsets: dict[Leg, int], others: dict[Leg, int]) -> bool:
    """Whether these legs all pass the other place too, just as far apart."""
    return offsets.keys() <= others.keys() and len({others[leg] - time for leg, time in offsets.items()}) == 1
