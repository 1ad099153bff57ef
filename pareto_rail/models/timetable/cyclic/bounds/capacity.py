"""How many trains the sections, the platform tracks and the throats' circuits can take in one cycle."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.reachability import Reachability
from pareto_rail.models.timetable.cyclic.network.reservations import SectionReservations, StationReservations
from pareto_rail.models.timetable.cyclic.network.ring import Ring
from pareto_rail.models.timetable.cyclic.network.stations import CyclicStation, CyclicVisit
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.network import bits
from pareto_rail.railway.timetable import Link


class CapacityLimit(NamedTuple):
    """The trains of these services, each with its weight, add up to at most `most`."""

    weights: Mapping[str, int]
    most: int


def section_limits(network: PeriodicNetwork) -> Iterator[CapacityLimit]:
    """Trains enter a section a headway apart, and only at times from which they get through."""
    entries: dict[Link, dict[str, int]] = defaultdict(dict)
    for name, link, steps in _possible_entries(network):
        entries[link][name] = steps
    least: dict[tuple[str, ...], int] = {}
    for link, users in entries.items():
        headway, anywhere = network.steps(network.separation.least_headway(link)), 0
        for steps in users.values():
            anywhere |= steps
        for steps in {anywhere, *users.values()}:
            confined = tuple(name for name, own in users.items() if not own & ~steps)
            most = _most_spaced(network.ring, steps, headway)
            least[confined] = min(most, least.get(confined, most))
    return (CapacityLimit(dict.fromkeys(names, 1), most) for names, most in least.items())


def station_limits(network: PeriodicNetwork) -> Iterator[CapacityLimit]:
    """Each train holds a track, and the circuits that all its routes share, for some least time."""
    for name, station in network.stations.items():
        visits = [(service, v) for service, own in network.visits.items() for v in own if v.station == name]
        usable = [frozenset(access.group for access in visit.accesses) for _, visit in visits]
        for groups in dict.fromkeys([*usable, frozenset[int]().union(*usable)]):
            held = Counter[str]()
            for (service, visit), own in zip(visits, usable, strict=True):
                if own <= groups:
                    held[service] += _least_hold(network, service, visit)
            yield CapacityLimit(
                held, network.cycle * sum(len(station.platforms.groups[n].tracks) for n in groups)
            )

        locked: dict[str, Counter[str]] = defaultdict(Counter)
        for service, visit in visits:
            inward = [route for access in visit.accesses for route in access.inward]
            outward = [route for access in visit.accesses for route in access.outward]
            for circuit, steps in (_least_locks(station, inward) + _least_locks(station, outward)).items():
                locked[circuit][service] += steps
        yield from (CapacityLimit(weights, network.cycle) for weights in locked.values())


def _possible_entries(network: PeriodicNetwork) -> Iterator[tuple[str, Link, int]]:
    """The steps that windows, closures and existing trains leave each service on each of its sections."""
    ring, traversals = network.ring, Traversals(network)
    empty = SectionReservations(network, traversals), StationReservations(network)
    for name, template in network.templates.items():
        reachability = Reachability(network, traversals, empty, name)
        steps = reachability.departures
        for section, link in enumerate(template.links):
            steps &= reachability.entries(section)
            yield name, link, steps
            runs, stays = template.running_times(section), template.stays(section + 1)
            # Leading to the steps after a negative time is following them after a positive one.
            steps = ring.leading_to(steps, range(-runs[-1] - stays[-1], 1 - runs[0] - stays[0]), ring.full)


def _most_spaced(ring: Ring, steps: int, spacing: int) -> int:
    """At most so many of the steps are `spacing` apart. The cycle is cut where it is emptiest."""
    _, last = max(bits.spans(ring.full & ~steps), key=lambda span: span[1] - span[0], default=(0, -1))
    steps, count = ring.later(steps, -last - 1), 0
    while steps:
        steps, count = steps >> bits.earliest(steps) + spacing, count + 1
    return min(count, ring.length // spacing)


def _least_hold(network: PeriodicNetwork, service: str, visit: CyclicVisit) -> int:
    template, gap = network.templates[service], network.stations[visit.station].gap
    if network.unit(service) is not None and visit.place in (0, template.terminus):
        # The whole turn is counted for the train that arrives.
        return network.turnaround(service) + gap if visit.place else 0
    if visit.passing or all(template.at_rest[visit.place]):
        return max(template.stays(visit.place)[0] + gap, visit.least_hold)
    return 0


def _least_locks(station: CyclicStation, routes: list[str]) -> Counter[str]:
    """By circuit: the steps for which each of the routes locks it."""
    each = [
        Counter({lock.circuit: lock.end - lock.start for lock in station.locks[route]}) for route in routes
    ]
    least = each[0] if each else Counter()
    for other in each:
        least = least & other
    return least
