"""Cut a network where existing trains and closures cut it.

Two starts of legs are in one *piece* if a journey takes both, if they conflict, or if their trains may want
the same track at once. So trains in different pieces never meet.
"""

from collections import defaultdict
from collections.abc import Hashable

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Leg, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Starts = list[int]
"""Some starts of each leg."""
_Tie = tuple[int, int, int]
"""A leg, and the least and most steps by which its starts are tied to those of another leg."""


def pieces(network: TimeSpaceNetwork) -> list[Starts]:
    """In order of their first departures. Units and longest intervals are not looked at."""
    ties, left = _ties(network), network.starts()
    for template in network.templates.values():
        for number, choice in enumerate(template.choices):
            if choice.standing:
                left[choice.standing.index] &= _halting(template, number, left)
    found = []
    for template in network.templates.values():
        for leg in template.stages[0]:
            while steps := left[leg.index]:
                found.append(_flood(ties, left, leg.index, steps & -steps))
    return sorted(_joined_by_tracks(network, found), key=lambda piece: first_departure(network, piece))


def first_departure(network: TimeSpaceNetwork, piece: Starts) -> int:
    origins = (piece[leg.index] for own in network.templates.values() for leg in own.stages[0])
    return min(bits.earliest(steps) for steps in origins if steps)


def pattern(network: TimeSpaceNetwork, piece: Starts) -> Hashable:
    """Equal for two pieces that offer their trains the same, but for a shift in time."""
    first, stations = first_departure(network, piece), network.stations
    held = _held(network, piece)
    if any(isinstance(place, str) for place in held):
        # Circuits may be closed, and are not compared.
        return first
    taken = tuple(
        (pool, *((level & steps) >> first for level in stations.pools[pool].taken))
        for pool, steps in sorted(held.items())
        if isinstance(pool, int)
    )
    return tuple(steps >> first for steps in piece), taken


def _ties(network: TimeSpaceNetwork) -> list[set[_Tie]]:
    """By leg. Every tie is entered from both ends."""
    ties: list[set[_Tie]] = [set() for _ in network.legs]

    def tie(one: Leg, other: int, least: int, most: int) -> None:
        ties[one.index].add((other, least, most))
        ties[other].add((one.index, -most, -least))

    for leg in network.legs:
        for other, steps, lead in network.conflicts.of_leg(leg):
            for first, last in bits.spans(steps):
                tie(leg, other, first - lead, last - lead)
    for template in network.templates.values():
        for choice, before, after in zip(
            template.choices, template.stages, template.stages[1:], strict=False
        ):
            for leg in before:
                least, most = (choice.shortest, choice.longest) if leg.halts else (0, 0)
                for onward in (each for each in after if each.from_rest == leg.halts):
                    tie(leg, onward.index, leg.duration + least, leg.duration + most)
                if choice.standing and leg.halts:
                    tie(leg, choice.standing.index, leg.duration, leg.duration + most - 1)
    return ties


def _flood(ties: list[set[_Tie]], left: Starts, leg: int, start: int) -> Starts:
    """All that is tied to one start, which is taken out of `left`."""
    piece, newest = [0] * len(left), {leg: start}
    left[leg] ^= start
    while newest:
        leg, steps = newest.popitem()
        piece[leg] |= steps
        for other, least, most in ties[leg]:
            reached = bits.after(steps, 0, most - least)
            if reached := left[other] & (reached << least if least >= 0 else reached >> -least):
                left[other] ^= reached
                newest[other] = newest.get(other, 0) | reached
    return piece


def _joined_by_tracks(network: TimeSpaceNetwork, found: list[Starts]) -> list[Starts]:
    groups: list[tuple[Starts, dict[int | str, int]]] = []
    for piece in found:
        held, apart = _held(network, piece), []
        for other, own in groups:
            if any(steps & own.get(place, 0) for place, steps in held.items()):
                piece = list(map(int.__or__, piece, other))
                held = {place: held.get(place, 0) | own.get(place, 0) for place in held | own}
            else:
                apart.append((other, own))
        groups = [*apart, (piece, held)]
    return [piece for piece, _ in groups]


def _held(network: TimeSpaceNetwork, piece: Starts) -> dict[int | str, int]:
    """When the piece's trains may use each pool of tracks, and each station's throats, as in `Stations`."""
    stations, held = network.stations, defaultdict[int | str, int](int)
    for name, template in network.templates.items():
        for place, visit in enumerate(stations.visits[name]):
            if not (
                visit and (present := _present(template, place, piece, visit.passing) << stations.margin)
            ):
                continue
            for way in (*visit.inward, *visit.outward):
                group = stations.groups[way.group]
                for pool in (n for n, own in enumerate(stations.pools) if way.group in own.groups):
                    held[pool] |= bits.after(present, 0, max(group.gap - 1, 0))
                if way.locks:
                    held[group.station] |= bits.after(present, 0, 2 * stations.margin) >> stations.margin
    return dict(held)


def _present(template: PathTemplate, place: int, piece: Starts, passing: bool) -> int:
    """The steps at which a train that needs a track may be at a place, its departure included."""
    if not place:
        return bits.union(piece[leg.index] for leg in template.stages[0])
    arriving = (leg for leg in template.stages[place - 1] if leg.halts or passing)
    present = bits.union(piece[leg.index] << leg.duration for leg in arriving)
    return present | _halting(template, place - 1, piece) if place < len(template.stages) else present


def _halting(template: PathTemplate, number: int, starts: Starts) -> int:
    """The steps from an arrival at a choice to a departure after a halt, both included."""
    choice = template.choices[number]
    arrivals = bits.union(starts[leg.index] << leg.duration for leg in template.stages[number] if leg.halts)
    departures = bits.union(starts[leg.index] for leg in template.stages[number + 1] if leg.from_rest)
    return bits.after(arrivals, 0, choice.longest) & bits.before(departures, 0, choice.longest)
