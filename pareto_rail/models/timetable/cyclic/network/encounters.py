"""Where two trains meet, and how far apart they must be there (rules 4, 5 and 8)."""

from collections.abc import Iterable, Iterator, Set
from itertools import product
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.network.templates import START, EventTime, Itinerary, PeriodicEvent
from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.separation import Movement, Separation


class Halting(NamedTuple):
    """The condition that a train which may either pass or wait at a place is, or is not, at rest there."""

    place: int
    at_rest: bool


class Precedence(NamedTuple):
    """An event of the follower comes at least `gap` after one of the leader, if the conditions hold."""

    leader: PeriodicEvent
    follower: PeriodicEvent
    gap: int
    leader_if: Halting | None = None
    follower_if: Halting | None = None

    @property
    def always_holds(self) -> bool:
        return self.leader_if is None and self.follower_if is None


class CyclicEncounter(NamedTuple):
    """A chain of sections on which two trains keep their order."""

    first_ahead: tuple[Precedence, ...]
    second_ahead: tuple[Precedence, ...]
    sections: tuple[tuple[int, int], ...]
    """Each as its number on the first train's route and on the second's, as the first train runs."""
    opposing: bool = False


def encounters(
    railway: Railway, first: Itinerary, second: Itinerary, in_order: Set[int] = frozenset()
) -> list[CyclicEncounter]:
    """All meetings of two trains. At the places `in_order` of the first, they are taken not to overtake."""
    separation = Separation(railway)
    sections = {link: section for section, link in enumerate(second.links)}
    chains: list[list[tuple[int, int]]] = []
    ending: dict[tuple[int, int, bool], list[tuple[int, int]]] = {}
    for here, link in enumerate(first.links):
        for shared in separation.shared_with(link):
            if (there := sections.get(shared)) is None:
                continue
            opposing = shared != link
            chain = ending.get((here - 1, there + 1 if opposing else there - 1, opposing))
            if opposing:
                goes_on = chain is not None and not _may_cross(railway, first, here, second, there + 1)
            else:
                goes_on = chain is not None and (
                    here in in_order or not _may_overtake(railway, first, here, second, there)
                )
            if chain is None or not goes_on:
                chains.append(chain := [])
            chain.append((here, there))
            ending[here, there, opposing] = chain
    return [
        CyclicEncounter(
            _strongest(_precedences(railway, first, second, chain)),
            _strongest(_precedences(railway, second, first, [(there, here) for here, there in chain])),
            tuple(chain),
            first.links[chain[0][0]] != second.links[chain[0][1]],
        )
        for chain in chains
    ]


def closure_encounters(railway: Railway, train: Itinerary) -> Iterator[CyclicEncounter]:
    """Each closure on the route, as a second train whose times count from the start of the cycle."""
    for section, link in enumerate(train.links):
        for closes, opens in railway.sections[link].closed:
            closing, opening = closes // railway.step, round_up(opens, railway.step)
            before = _precedence(train.exits[section], EventTime(START, closing, closing), 0)
            after = _precedence(EventTime(START, opening, opening), train.entries[section], 0)
            yield CyclicEncounter((before,), (after,), ((section, 0),))


def _may_overtake(railway: Railway, one: Itinerary, place: int, other: Itinerary, other_place: int) -> bool:
    """The one that is overtaken stands while the other comes in behind it, stays and leaves ahead of it."""
    inward, onward = one.links[place - 1], one.links[place]
    separation = Separation(railway)
    headways = (separation.least_headway(inward) + separation.least_headway(onward)) // railway.step
    stay, other_stay = one.stays[place], other.stays[other_place]
    return railway.stations[onward.origin].loop and (
        max(stay[-1] - other_stay[0], other_stay[-1] - stay[0]) >= headways
    )


def _may_cross(railway: Railway, one: Itinerary, place: int, other: Itinerary, other_place: int) -> bool:
    """Between two single tracks, each leaves a clearance after the other has come."""
    inward, onward = one.links[place - 1], one.links[place]
    if inward == onward.reverse:
        return True
    clearance = Separation(railway).clearance // railway.step
    return railway.stations[onward.origin].loop and (
        one.stays[place][-1] + other.stays[other_place][-1] >= 2 * clearance
    )


def _precedences(
    railway: Railway, leader: Itinerary, follower: Itinerary, chain: list[tuple[int, int]]
) -> Iterator[Precedence]:
    separation, step = Separation(railway), railway.step
    for ahead, behind in chain:
        link = leader.links[ahead]
        if link != follower.links[behind]:
            yield _precedence(leader.exits[ahead], follower.entries[behind], separation.clearance // step)
            continue
        yield from _headways(railway, leader, ahead, follower, behind, End.ENTRY)
        yield from _headways(railway, leader, ahead, follower, behind, End.EXIT)
        if (ahead - 1, behind - 1) in chain and not railway.stations[link.origin].loop:
            gap = separation.track_gap(link.origin) // step
            yield _precedence(leader.entries[ahead], follower.exits[behind - 1], gap)


def _headways(
    railway: Railway, leader: Itinerary, ahead: int, follower: Itinerary, behind: int, end: End
) -> Iterator[Precedence]:
    """At one end of a section: the least headway, and each longer one with its conditions."""
    if end is End.ENTRY:
        times, places = (leader.entries[ahead], follower.entries[behind]), (ahead, behind)
    else:
        times, places = (leader.exits[ahead], follower.exits[behind]), (ahead + 1, behind + 1)
    link, separation = leader.links[ahead], Separation(railway)
    leader_rests, follower_rests = leader.at_rest[places[0]], follower.at_rest[places[1]]
    headways = {
        (one, other): separation.headway(
            Movement(link, 0, 0, leader.train_class, one, one),
            Movement(link, 0, 0, follower.train_class, other, other),
            end,
        )
        // railway.step
        for one, other in product(leader_rests, follower_rests)
    }
    least = min(headways.values())
    yield _precedence(*times, least)
    for (one, other), headway in headways.items():
        if headway > least:
            yield _precedence(*times, headway)._replace(
                leader_if=Halting(places[0], one) if len(leader_rests) > 1 else None,
                follower_if=Halting(places[1], other) if len(follower_rests) > 1 else None,
            )


def _precedence(leader: EventTime, follower: EventTime, gap: int) -> Precedence:
    return Precedence(leader.anchor, follower.anchor, gap + leader.latest - follower.earliest)


def _strongest(precedences: Iterable[Precedence]) -> tuple[Precedence, ...]:
    """Of those between the same events, only the longest counts."""
    longest: dict[Precedence, int] = {}
    for precedence in precedences:
        key = precedence._replace(gap=0)
        longest[key] = max(precedence.gap, longest.get(key, precedence.gap))
    return tuple(key._replace(gap=gap) for key, gap in longest.items())
