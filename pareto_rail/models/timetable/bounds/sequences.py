"""Bound a whole line by one of its sections.

Only the starts that lie on a whole journey are kept. Each train on the section must then keep clear of the
one before it, all along their two legs. The best such sequence is a longest path, which dynamic programming
finds for many weights at once.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.problem import Scores
from pareto_rail.front.weights import whole_weights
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


class Passage(NamedTuple):
    """A leg on the section."""

    leg: Leg
    entry: int
    """From the leg's start."""


class Section(NamedTuple):
    """One track. Passages that keep the same distances on it are one *kind*."""

    users: dict[str, list[Passage]]
    kinds: dict[Passage, int]
    lags: NDArray[np.int_]
    """By the kinds of a train and of the next: the least time between their entries."""


def sequence_planes(network: TimeSpaceNetwork, deadline: float) -> list[tuple[Scores, float]]:
    """Whole weights for the objectives, each with the most that their weighted sum can be."""
    if not (groups := list(_groups(network))):
        return []
    weights = whole_weights(len(network.objectives))
    plain = np.array([group.gain for group in groups], dtype=float) @ weights.T
    # What one of a pair is given, the other loses. That changes the bound, but no plan's total.
    worth = np.hstack([plain + transfer for transfer in _transfers(network, groups, plain)])
    ceilings = np.array([network.ceiling(WeightedCount("", {group.service: 1})) for group in groups])
    if np.abs(worth).max() * network.horizon * len(groups) > _EXACT:
        return []
    limits = ceilings @ worth.clip(0)
    for section in section_kinds(network):
        if time.monotonic() > deadline:
            break
        elsewhere = [group.service not in section.users for group in groups]
        best = _longest_path(groups, section, worth)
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


def section_kinds(network: TimeSpaceNetwork) -> Iterator[Section]:
    """Each track that has trains, the busiest first. Of several with the same legs, only one is given."""
    conflicts = {
        leg.index: {other: own for other, *own in network.conflicts.of_leg(leg)} for leg in network.legs
    }

    def lag(leader: Passage, follower: Passage) -> int:
        steps, lead = conflicts[leader.leg.index][follower.leg.index]
        return bits.earliest(~(steps >> lead + leader.entry - follower.entry))

    for users in _users(network):
        passages = [each for own in users.values() for each in own]
        lags = np.array([[lag(leader, follower) for follower in passages] for leader in passages])
        _, firsts, kinds = np.unique(
            np.hstack([lags, lags.T]), axis=0, return_index=True, return_inverse=True
        )
        yield Section(users, dict(zip(passages, kinds.tolist(), strict=True)), lags[np.ix_(firsts, firsts)])


def _users(network: TimeSpaceNetwork) -> list[dict[str, list[Passage]]]:
    """For each track, the busiest first: the legs on which each service first passes it."""
    tracks: dict[Link, dict[str, list[Passage]]] = defaultdict(dict)
    for name, template in network.templates.items():
        for stage in template.stages:
            for place, movement in enumerate(stage[0].movements):
                passages = [Passage(leg, leg.movements[place].entry) for leg in stage]
                tracks[network.track(movement.link)].setdefault(name, passages)

    def shape(users: dict[str, list[Passage]]) -> tuple[tuple[int, int], ...]:
        passages = [each for own in users.values() for each in own]
        return tuple((leg.index, entry - passages[0].entry) for leg, entry in passages)

    def room(users: dict[str, list[Passage]]) -> float:
        return sum(max(leg.starts.bit_count() for leg, _ in own) for own in users.values()) / len(users) ** 2

    return sorted({shape(users): users for users in tracks.values()}.values(), key=room)


def _longest_path(groups: Sequence[_Group], section: Section, worth: Scores) -> Scores:
    """For each column of `worth`, the most that a sequence of trains on the section is worth."""
    users, kind_of, lags = section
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
