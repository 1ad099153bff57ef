"""The time-space network and its trains as plain arrays, which compiled code can read.

A *place* is an origin, a choice or a terminus of one template. Those of all services are numbered in one row.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.arrays import (
    NONE,
    Lists,
    Numbers,
    beginnings,
    flags,
    leg_table,
    lists,
    numbers,
    spare_tracks,
)
from pareto_rail.models.timetable.network.paths import Leg, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

IMPOSSIBLE = 1 << 28
"""The cost of a start that is not allowed. Three of them still fit in 32 bits."""


class Graph(NamedTuple):
    """What never changes. Legs that have the same conflicts share a *lane*."""

    first_place: Numbers
    """By service, with one more at the end."""
    legs: Numbers
    """By place, whether it leaves from rest, and whether it halts at the next: the leg, or `NONE`."""
    dwells: Numbers
    """By place: the shortest and the longest."""
    standing: Numbers
    """By place: its standing leg, or `NONE`."""
    holds: Numbers
    """By place: how long a track stays held after a pass, and after a halt."""
    place_groups: Lists
    duration: Numbers
    lane: Numbers
    barred: Numbers
    """By leg and start: 0 or `IMPOSSIBLE`."""
    conflicts: Lists
    """By lane: other lanes, each with the first and last of its starts that a start at 0 rules out."""
    group_pools: Lists


class Congestion(NamedTuple):
    """By lane or pool, and by step."""

    blockers: Numbers
    """How many trains rule out the start."""
    lane_weights: Numbers
    spare_tracks: Numbers
    pool_weights: Numbers


class Trains(NamedTuple):
    """The trains that are being laid."""

    kind: Numbers
    """For each, its list of alternatives: services, each with its first and last departure."""
    paths: Numbers
    """By train, by its own places, and by the fields below."""


SERVICE, ARRIVAL, DEPARTURE, HALTS, GROUP, LEG, OWN_BLOCKERS = FIELDS = range(7)
"""The service stands at the first place alone, and is `NONE` until the train is laid. The last field is what
the train itself adds to the blockers of its leg's start."""


def graph_of(network: TimeSpaceNetwork) -> Graph:
    """The last group of tracks is for trains that need none."""
    stations, templates = network.stations, network.templates.values()
    lanes, conflicts = _lanes(network)
    legs, dwells, standing, holds, groups = zip(
        *(each for own in templates for each in _places(network, own)), strict=True
    )
    barred = [np.where(flags(leg.starts, _length(network)), 0, IMPOSSIBLE) for leg in network.legs]
    pools = [
        [n for n, pool in enumerate(stations.pools) if group in pool.groups]
        for group in range(len(stations.groups) + 1)
    ]
    return Graph(
        first_place=beginnings(len(template.places) for template in templates),
        legs=numbers(legs),
        dwells=numbers(dwells),
        standing=numbers(standing),
        holds=numbers(holds),
        place_groups=lists(groups),
        duration=numbers([leg.duration for leg in network.legs]),
        lane=numbers(lanes),
        barred=numbers(barred),
        conflicts=lists(conflicts, 3),
        group_pools=lists(pools),
    )


def empty_traffic(network: TimeSpaceNetwork, graph: Graph, weight: int) -> Congestion:
    """With the existing trains alone."""
    length = _length(network)
    blockers = np.zeros((len(graph.conflicts.begins) - 1, length), dtype=np.int32)
    spare = spare_tracks(network.stations, length)
    return Congestion(blockers, np.full_like(blockers, weight), spare, np.full_like(spare, weight))


def _length(network: TimeSpaceNetwork) -> int:
    """Steps enough that no dwell, and no hold of a track, goes past the end."""
    longest = max((choice.longest for own in network.templates.values() for choice in own.choices), default=0)
    return network.horizon + longest + network.stations.margin + 2


def _places(network: TimeSpaceNetwork, template: PathTemplate) -> Iterator[tuple[object, ...]]:
    """For each: its legs, dwells, standing leg, holds and groups of tracks."""
    stations = network.stations
    choices, visits = (None, *template.choices, None), stations.visits[template.service.id]
    for stage, choice, visit in zip((*template.stages, ()), choices, visits, strict=True):
        dwells = (choice.shortest, choice.longest) if choice else (0, 0)
        groups, holds = [len(stations.groups)], (0, 0)
        if visit and (ways := visit.inward or visit.outward):
            groups, gap = [way.group for way in ways], stations.groups[ways[0].group].gap
            holds = max(gap, visit.least_hold) if visit.passing else 0, max(gap, visit.least_hold - dwells[0])
        elif visit:
            # It has no track for this train, which can at most pass it.
            groups, dwells = [] if visit.passing else groups, (1, 0)
        yield (
            leg_table(stage),
            dwells,
            choice.standing.index if choice and choice.standing else NONE,
            holds,
            groups,
        )


def _lanes(network: TimeSpaceNetwork) -> tuple[list[int], list[list[tuple[int, int, int]]]]:
    """The lane of each leg, and the conflicts of each lane."""

    def spans(leg: Leg) -> list[tuple[int, int, int]]:
        masks = network.conflicts.of_leg(leg)
        return sorted(
            (other, a - lead, b - lead) for other, steps, lead in masks for a, b in bits.spans(steps)
        )

    keys = [tuple(spans(leg)) for leg in network.legs]
    lane_of = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    lanes = [lane_of[key] for key in keys]
    return lanes, [sorted({(lanes[leg], first, last) for leg, first, last in key}) for key in lane_of]
