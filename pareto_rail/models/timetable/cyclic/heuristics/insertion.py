"""Adding trains to a timetable so that pairs, frequencies and the fleet's rounds stay whole."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from numpy.random import Generator

from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.heuristics.partial import PartialTimetable, Pattern
from pareto_rail.models.timetable.cyclic.network.numbers import possible_numbers
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from pareto_rail.models.timetable.network import bits

ItemT = TypeVar("ItemT")


class Inserter:
    """Path insertion on one network."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals) -> None:
        self._network, self._empty = network, PartialTimetable(network, traversals)
        self.numbers = {name: own for group, own in possible_numbers(network).items() for name in group}
        self.partners = {name: group for group in network.paired for name in group}

    def timetable(self, patterns: Iterable[Pattern] = ()) -> PartialTimetable:
        """Of some patterns of one feasible plan."""
        timetable = self._empty.copy()
        for pattern in patterns:
            timetable.restore(pattern)
        return timetable

    def balanced(self, counts: Mapping[str, int], rng: Generator) -> Counter[str] | None:
        """These numbers of trains, raised until each trainset that arrives somewhere also leaves."""
        network, raised = self._network, Counter(counts)
        routes = {
            name: ((unit, template.service.route[0]), (unit, template.service.route[-1]))
            for name, template in network.templates.items()
            if (unit := network.unit(name)) is not None
        }
        while True:
            surplus = Counter[tuple[str, str]]()
            for name, (origin, terminus) in routes.items():
                surplus[origin] -= raised[name]
                surplus[terminus] += raised[name]
            if not any(surplus.values()):
                return raised
            onward = [
                n
                for n, (origin, _) in routes.items()
                if surplus[origin] > 0 and raised[n] < self.numbers[n][-1]
            ]
            if not onward:
                return None
            name = pick(rng, [name for name in onward if surplus[routes[name][1]] < 0] or onward)
            number = next(number for number in self.numbers[name] if number > raised[name])
            for partner in self.partners[name]:
                raised[partner] = number

    def raised(
        self, timetable: PartialTimetable, counts: Mapping[str, int], rng: Generator
    ) -> PartialTimetable | None:
        """A copy with so many trains of each service, if they fit. Those with `frequencies` are laid anew."""
        network, before = self._network, timetable.counts
        lacking = [name for name, number in counts.items() if number > before[name]]
        regular = [name for name in lacking if network.templates[name].service.frequencies]
        if any(before[name] for name in regular):
            timetable = self.timetable(own for own in timetable.patterns if own[0].service not in regular)
        else:
            timetable = timetable.copy()
        for name in lacking:
            for repeats in [counts[name]] if name in regular else [1] * (counts[name] - before[name]):
                # A train that may wait packs tighter, and one that may not leaves more room further on.
                patiences = (0, None) if rng.random() < tuning.IMPATIENT_SHARE else (None,)
                choose = partial(self._packed_departure, timetable, name, rng)
                if not any(self.insert(timetable, name, repeats, patience, choose) for patience in patiences):
                    return None
        return timetable

    def insert(
        self,
        timetable: PartialTimetable,
        service: str,
        repeats: int,
        patience: int | None,
        choose: Callable[[int], int],
    ) -> bool:
        """Add one pattern, at the departure that `choose` takes from those that get through."""
        reachability, ring = timetable.reachability(service, repeats, patience), self._network.ring
        departures = reachability.departures
        for _ in range(tuning.INSERTION_TRIES):
            if not departures:
                break
            departure = choose(departures) % ring.length
            if timetable.add(CyclicPath(service, departure, reachability.dwells(departure)), repeats):
                return True
            departures &= ~ring.repeated(1 << departure, repeats)
        return False

    def overlong_interval(self, paths: Iterable[CyclicPath], demand: WeightedCount) -> int | None:
        """The departure after which the demand's `every` is broken, if it has trains and is."""
        times = sorted(path.departure for path in paths if path.service in demand.weights)
        following = [*times[1:], *(time + self._network.cycle for time in times[:1])]
        every = self._network.steps(demand.every)
        return next(
            (time for time, later in zip(times, following, strict=True) if later - time > every), None
        )

    def _packed_departure(self, timetable: PartialTimetable, service: str, rng: Generator, free: int) -> int:
        """A departure that serves `every`, takes a trainset that has just come, or wastes little room."""
        network, ring, paths = self._network, self._network.ring, timetable.paths
        for demand in network.demands:
            serves = demand.every and service in demand.weights
            if serves and (time := self.overlong_interval(paths, demand)) is not None:
                return ring.last_until(free, time + network.steps(demand.every))
        if rng.random() >= tuning.SCATTERED_SHARE:
            if (ready := self._last_ready(timetable, service)) is not None:
                return ring.first_from(free, ready)
            if own := [path.departure for path in paths if path.service == service]:
                return ring.first_from(free, own[-1])
        edges = free & ~(ring.later(free, 1) & ring.later(free, -1))
        return pick(rng, bits.each(edges or free))

    def _last_ready(self, timetable: PartialTimetable, service: str) -> int | None:
        """When the trainset of the last train that was laid to the service's origin can leave."""
        network = self._network
        if (unit := network.unit(service)) is not None:
            origin = network.templates[service].service.route[0]
            for path in reversed(timetable.paths):
                template = network.templates[path.service]
                if (network.unit(path.service), template.service.route[-1]) == (unit, origin):
                    return path.departure + template.journey(path) + network.turnaround(path.service)
        return None


def pick(rng: Generator, items: Sequence[ItemT]) -> ItemT:
    """One at random."""
    return items[int(rng.integers(len(items)))]
