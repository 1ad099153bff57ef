"""Chains of sections on which trains keep their order, and so follow one another round the cycle."""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from statistics import mean
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.network.encounters import encounters
from pareto_rail.models.timetable.cyclic.network.numbers import greatest, possible_numbers
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.templates import CyclicTemplate

Chain = tuple[tuple[str, int, int], ...]
"""Services, each with the first and the last place of its route on the chain."""


class _Member(NamedTuple):
    service: str
    opposing: bool
    """It runs against the direction of the chain."""


class Block(NamedTuple):
    """The services that run over a whole chain."""

    chain: Chain
    """A service that runs over it both ways is listed twice."""
    lags: tuple[tuple[int, ...], ...]
    """The least time from one's entering the chain until the next one's, by their places in `chain`."""

    @property
    def services(self) -> tuple[str, ...]:
        return tuple(name for name, _, _ in self.chain)

    def load(self, trains: Mapping[str, int]) -> float:
        """The time that so many trains of each service take in a random order."""
        return sum(trains[name] * mean(row) for name, row in zip(self.services, self.lags, strict=True))

    def covers(self, other: "Block") -> bool:
        """Whether the other block says nothing that this one does not."""
        return self.services == other.services and all(
            own >= theirs
            for row, other_row in zip(self.lags, other.lags, strict=True)
            for own, theirs in zip(row, other_row, strict=True)
        )


def blocks(network: PeriodicNetwork) -> list[Block]:
    """The blocks of the longest chains, the most loaded first, less those that an earlier one covers."""
    chains = dict.fromkeys(chain for name in network.templates for chain in _chains(network, name))
    small = (chain for chain in chains if len(chain) ** 2 <= tuning.MOST_TRANSITIONS)
    most, kept = greatest(possible_numbers(network)), list[Block]()
    for block in sorted((_block(network, chain) for chain in small), key=lambda block: -block.load(most)):
        if not any(other.covers(block) for other in kept):
            kept.append(block)
    return kept


def _chains(network: PeriodicNetwork, service: str) -> Iterator[Chain]:
    """Along one route: each chain that cannot be made longer without losing a service or the order."""
    template = network.templates[service]
    users = [_users(network, template, section) for section in range(template.terminus)]
    swaps = [
        set[frozenset[_Member]](),
        *(_swaps(network, *users[n - 1 : n + 1]) for n in range(1, len(users))),
    ]

    def stay(members: set[_Member], place: int) -> set[_Member]:
        """Those that are on both sides of a place."""
        return {
            member
            for member in members & users[place - 1].keys() & users[place].keys()
            if users[place][member] - users[place - 1][member] == (-1 if member.opposing else 1)
        }

    def in_order(members: set[_Member], place: int) -> bool:
        return not any(pair <= members for pair in swaps[place])

    for first in range(len(users)):
        members = set(users[first])
        for last in range(first, len(users)):
            staying = stay(members, last + 1) if last + 1 < len(users) else set()
            goes_on = bool(staying) and in_order(staying, last + 1)
            extends_back = first > 0 and stay(members, first) == members and in_order(members, first)
            if not (goes_on and staying == members) and not extends_back:
                ends = ((member.service, users[first][member], users[last][member]) for member in members)
                yield tuple(sorted((name, min(own), max(own) + 1) for name, *own in ends))
            if not goes_on:
                break
            members = staying


def _users(network: PeriodicNetwork, along: CyclicTemplate, section: int) -> dict[_Member, int]:
    """All that use the track of one section, each with that section's number on its own route."""
    link = along.links[section]
    return {
        _Member(name, shared != link): template.links.index(shared)
        for shared in network.separation.shared_with(link)
        for name, template in network.templates.items()
        if shared in template.links
    }


def _swaps(
    network: PeriodicNetwork, before: Mapping[_Member, int], after: Mapping[_Member, int]
) -> set[frozenset[_Member]]:
    """The pairs that may change their order between two sections."""
    swaps = set()
    for one, other in combinations_with_replacement(sorted(before.keys() & after.keys()), 2):
        # The trains of a service with frequencies have one path.
        if one == other and network.templates[one.service].service.frequencies:
            continue
        meetings = {(before[one], before[other]), (after[one], after[other])}
        if not any(meetings <= set(each.sections) for each in network.encounters(one.service, other.service)):
            swaps.add(frozenset([one, other]))
    return swaps


def _block(network: PeriodicNetwork, chain: Chain) -> Block:
    parts = [network.templates[name].stretch(first, last, network.ring) for name, first, last in chain]
    rows = (tuple(_lag(network, leader, follower) for follower in parts) for leader in parts)
    return Block(chain, tuple(rows))


def _lag(network: PeriodicNetwork, leader: CyclicTemplate, follower: CyclicTemplate) -> int:
    """With the leader as quick as it can be, and the follower as slow."""
    in_order = set(range(leader.terminus))
    whole = [
        encounter
        for encounter in encounters(network.railway, leader.itinerary, follower.itinerary, in_order)
        if encounter.opposing == (leader.links != follower.links)
    ]
    return max(
        leader.offsets(each.leader)[0] + each.gap - follower.offsets(each.follower)[-1]
        for encounter in whole
        for each in encounter.first_ahead
        if each.always_holds
    )
