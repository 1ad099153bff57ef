"""A line's sections and services as plain arrays, which compiled code can read.

A *place* is an origin, a choice or a terminus of one template. A *kind* is a set of legs that keep the same
distances on one section. Each is numbered in one row.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.timetable.bounds.sequences import section_kinds
from pareto_rail.models.timetable.network.arrays import (
    Lists,
    Numbers,
    beginnings,
    flags,
    leg_table,
    lists,
    numbers,
    spare_tracks,
)
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]
PROHIBITIVE = 10.0
"""The price of a step that no train may use. The best train is worth 1."""


class Line(NamedTuple):
    """What never changes."""

    first_kind: Numbers
    """By section, with one more at the end."""
    lags: Numbers
    """By kind, and by the kinds of its section: the least time by which it enters after one of those."""
    enters: Flags
    """By kind and step: whether it can enter then."""
    first_place: Numbers
    """By service, with one more at the end."""
    headways: Numbers
    """By service: between its own departures."""
    legs: Numbers
    """By place: the `leg_table` of the stage that follows."""
    dwells: Numbers
    """By place: the shortest and the longest."""
    holds: Numbers
    """By place: how long a track stays held at least after a pass, and after a halt."""
    standing: Reals
    """By place and step: the price of standing on the running line from step 0 until then."""
    pools: Lists
    """By place: those of which a train needs a track, whichever group it takes."""
    duration: Numbers
    starts: Flags
    passages: Lists
    """By leg, like `duration` and `starts`: its kind on each section, and when it enters that."""
    spare_tracks: Numbers


class Usage(NamedTuple):
    """Prices, or numbers of trains."""

    sections: Reals
    """By kind and step of entry."""
    tracks: Reals
    """By pool and step."""


def line_of(network: TimeSpaceNetwork) -> Line:
    templates, length = network.templates.values(), network.horizon + network.stations.margin + 2
    sections = list(section_kinds(network))
    first_kind = beginnings(len(section.lags) for section in sections)
    lags = np.ones((first_kind[-1], np.diff(first_kind).max()), dtype=np.int32)
    enters, passages = [0] * len(lags), defaultdict(list)
    for first, section in zip(first_kind, sections, strict=False):
        count = len(section.lags)
        lags[first : first + count, :count] = section.lags.T
        for (leg, entry), kind in section.kinds.items():
            enters[first + kind] |= leg.starts << entry
            passages[leg.index].append((first + kind, entry))
    legs, dwells, holds, standing, pools = zip(
        *(each for own in templates for each in _places(network, own, length)), strict=True
    )
    return Line(
        first_kind=first_kind,
        lags=lags,
        enters=np.array([flags(steps, length) for steps in enters], dtype=bool),
        first_place=beginnings(len(own.places) for own in templates),
        headways=numbers([[network.departure_headway([own])] for own in templates]),
        legs=numbers(legs),
        dwells=numbers(dwells),
        holds=numbers(holds),
        standing=np.array(standing, dtype=float),
        pools=lists(pools),
        duration=numbers([leg.duration for leg in network.legs]),
        starts=np.array([flags(leg.starts, length) for leg in network.legs], dtype=bool),
        passages=lists((passages[leg.index] for leg in network.legs), 2),
        spare_tracks=spare_tracks(network.stations, length),
    )


def _places(network: TimeSpaceNetwork, template: PathTemplate, length: int) -> Iterator[tuple[object, ...]]:
    """For each: its legs, dwells, holds, prices of standing, and pools."""
    stations = network.stations
    choices, visits = (None, *template.choices, None), stations.visits[template.service.id]
    for stage, choice, visit in zip((*template.stages, ()), choices, visits, strict=True):
        standing, pools, holds = np.zeros(length), [], (0, 0)
        if choice and choice.standing:
            standing[1:] = PROHIBITIVE * np.cumsum(1 - flags(choice.standing.starts, length - 1))
        # A train that comes back may need only the track that it still holds.
        if visit and not visit.returns and (groups := {way.group for way in visit.inward + visit.outward}):
            pools = [number for number, pool in enumerate(stations.pools) if groups.issubset(pool.groups)]
            gap = stations.groups[min(groups)].gap
            holds = max(gap, visit.least_hold) if visit.passing else 0, gap
        yield (
            leg_table(stage),
            (choice.shortest, choice.longest) if choice else (0, 0),
            holds,
            standing,
            pools,
        )
