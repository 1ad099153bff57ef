"""Bound a whole line by one of its sections.

Only the starts that lie on a whole journey are kept. Each train on the section must then keep clear of the
one before it, all along their two legs. The best such sequence is a longest path, which dynamic programming
finds for many weights at once.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, product
from math import gcd
from typing import NamedTuple

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import tuning
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link

_EXACT = 2.0**50
"""Sums of whole numbers and of quarters below this are exact."""


class _Group(NamedTuple):
    """The trains of one service that count alike."""

    service: str
    gain: tuple[int, ...]
    starts: list[int]


class _Passage(NamedTuple):
    """A leg on the section."""

    leg: Leg
    entry: int
    """From the leg's start."""


def sequence_planes(network: TimeSpaceNetwork, deadline: float) -> list[tuple[Scores, float]]:
    """Whole weights for the objectives, each with the most that their weighted sum can be."""
    if not (groups := list(_groups(network))):
        return []
    weights = _weights(len(network.objectives))
    plain = np.array([group.gain for group in groups], dtype=float) @ weights.T
    # What one of a pair is given, the other loses. That changes the bound, but no plan's total.
    worth = np.hstack([plain + transfer for transfer in _transfers(network, groups, plain)])
    ceilings = np.array([network.ceiling(WeightedCount("", {group.service: 1})) for group in groups])
    if np.abs(worth).max() * network.horizon * len(groups) > _EXACT:
        return []
    limits = ceilings @ worth.clip(0)
    conflicts = {
        leg.index: {other: own for other, *own in network.conflicts.of_leg(leg)} for leg in network.legs
    }
    for users in _sections(network):
        if time.monotonic() > deadline:
            break
        elsewhere = [group.service not in users for group in groups]
        best = _longest_path(groups, users, conflicts, worth)
        limits = np.minimum(limits, best + ceilings[elsewhere] @ worth[elsewhere].clip(0))
    return list(zip(weights, np.floor(limits.reshape(-1, len(weights)).min(axis=0)).tolist(), strict=True))


def _groups(network: TimeSpaceNetwork) -> Iterator[_Group]:
    for name, template in network.templates.items():
        departures: dict[tuple[int, ...], int] = defaultdict(int)
        for first, last in network.segments():
            gain = tuple(network.gain(objective, name, first) for objective in network.objectives)
            departures[gain] |= template.departures & bits.span(first, last)
        for gain, own in departures.items():
            if own and template.service.maximum != 0:
                narrowed = network if own == template.departures else network.departing(own)
                yield _Group(name, gain, narrowed.starts())


def _weights(objectives: int) -> Scores:
    """All of whole numbers up to some size, without multiples."""
    size = next(size for size in count(1) if (size + 2) ** objectives > tuning.SEQUENCE_WEIGHTS)
    return np.array(
        [each for each in product(range(size + 1), repeat=objectives) if gcd(*each) == 1], dtype=float
    )


def _transfers(network: TimeSpaceNetwork, groups: Sequence[_Group], worth: Scores) -> Iterator[Scores]:
    """Lagrangian multipliers for the pairs, by group and weights."""
    signs = np.array(
        [
            [(group.service == one) - (group.service == other) for one, other in network.pairs]
            for group in groups
        ]
    )
    signs = signs.reshape(len(groups), len(network.pairs))
    sizes = (np.abs(signs).T[:, :, None] * worth).max(axis=1, initial=0)
    shares = tuning.PAIR_TRANSFERS
    if len(network.pairs) <= 2:
        choices = np.array(list(product(shares, repeat=len(network.pairs))))
    else:
        drawn = np.random.default_rng(0).choice(shares, (len(shares) ** 2, len(network.pairs)))
        choices = np.vstack([np.outer(shares, np.ones(len(network.pairs))), drawn])
    return ((signs * own) @ sizes for own in choices)


def _sections(network: TimeSpaceNetwork) -> list[dict[str, list[_Passage]]]:
    """For each track, the busiest first: the legs on which each service first passes it."""
    tracks: dict[Link, dict[str, list[_Passage]]] = defaultdict(dict)
    for name, template in network.templates.items():
        for stage in template.stages:
            for place, movement in enumerate(stage[0].movements):
                link = movement.link
                track = min(link, link.reverse) if network.railway.sections[link].single_track else link
                tracks[track].setdefault(name, [_Passage(leg, leg.movements[place].entry) for leg in stage])

    def shape(users: dict[str, list[_Passage]]) -> tuple[tuple[int, int], ...]:
        passages = [each for own in users.values() for each in own]
        return tuple((leg.index, entry - passages[0].entry) for leg, entry in passages)

    def room(users: dict[str, list[_Passage]]) -> float:
        return sum(max(leg.starts.bit_count() for leg, _ in own) for own in users.values()) / len(users) ** 2

    return sorted({shape(users): users for users in tracks.values()}.values(), key=room)


def _longest_path(
    groups: Sequence[_Group],
    users: dict[str, list[_Passage]],
    conflicts: dict[int, dict[int, list[int]]],
    worth: Scores,
) -> Scores:
    """For each column of `worth`, the most that a sequence of trains on the section is worth."""

    def lag(leader: _Passage, follower: _Passage) -> int:
        """The least time between their entries."""
        steps, lead = conflicts[leader.leg.index][follower.leg.index]
        return bits.earliest(~(steps >> lead + leader.entry - follower.entry))

    passages = [each for own in users.values() for each in own]
    lags = np.array([[lag(leader, follower) for follower in passages] for leader in passages])
    # Passages that keep the same distances are one kind.
    _, firsts, kinds = np.unique(np.hstack([lags, lags.T]), axis=0, return_index=True, return_inverse=True)
    lags, kind_of = lags[np.ix_(firsts, firsts)], dict(zip(passages, kinds.tolist(), strict=True))
    entries: dict[int, set[tuple[int, int]]] = defaultdict(set)
    for number, group in enumerate(groups):
        for passage in users.get(group.service, ()):
            for step in bits.each(group.starts[passage.leg.index] << passage.entry):
                entries[step].add((kind_of[passage], number))

    # By kind, the best sequence whose last train is of that kind and has entered by each of the latest steps.
    memory, every = int(lags.max()) + 1, np.arange(len(lags))
    best = np.zeros((memory, len(lags), worth.shape[1]))
    for step in range(min(entries, default=0), max(entries, default=-1) + 1):
        now = best[step % memory]
        now[:] = best[(step - 1) % memory]
        for kind, number in entries.get(step, ()):
            before = best[(step - lags[:, kind]) % memory, every].max(axis=0)
            np.maximum(now[kind], before + worth[number], out=now[kind])
    return best.max(axis=(0, 1))
