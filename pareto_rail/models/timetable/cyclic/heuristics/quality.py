"""Which of two timetables for one point a planner would rather draw."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.plan import CyclicPath
from pareto_rail.railway.timetable import Link

Flow = Mapping[str, int]
"""Services whose trains should be evenly spread together, each with the place at which that is measured."""


class Quality(NamedTuple):
    """Less is better, and an earlier field counts before all later ones."""

    waiting: int
    """The steps by which journeys are longer than they must be."""
    unevenness: int
    """Summed over the flows."""
    tightness: int
    """The cycle, less the least time that any added train has to spare from a neighbour on a section."""


class _Entry(NamedTuple):
    second: int
    traversal: int
    added: bool


class Judge:
    """Measures the quality of one network's plans."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals) -> None:
        self._network, self._traversals = network, traversals
        self.flows: list[Flow] = [*({name: 0} for name in network.templates), *_category_flows(network)]

    def quality(self, plan: Sequence[CyclicPath]) -> Quality:
        cycle = self._network.cycle
        uneven = sum(unevenness(self.times(flow, plan), cycle) for flow in self.flows)
        return Quality(sum(map(self.waiting, plan)), uneven, cycle - self._least_spare(plan))

    def tie_break(self, plan: Sequence[CyclicPath]) -> float:
        """The quality as one number, whose whole part is the waiting."""
        if not plan:
            return 0
        cycle, (waiting, uneven, tightness) = self._network.cycle, self.quality(plan)
        rest = uneven + (tightness + 1) / (cycle + 2)
        return waiting + rest / (rest + cycle**2)

    def is_even(self, plan: Sequence[CyclicPath]) -> bool:
        """Whether the intervals of each flow are as equal as the grid allows."""
        cycle = self._network.cycle
        flows = [own for flow in self.flows if (own := self.times(flow, plan))]
        return all(unevenness(own, cycle) == (cycle % len(own)) * (-cycle % len(own)) for own in flows)

    def waiting(self, path: CyclicPath) -> int:
        return (
            self._traversals.journey(path).times.arrivals[-1] - self._network.templates[path.service].quickest
        )

    def times(self, flow: Flow, paths: Iterable[CyclicPath]) -> list[int]:
        """When the flow's trains leave the place at which it is measured."""
        return [
            path.departure + self._traversals.journey(path).times.departures[flow[path.service]]
            for path in paths
            if path.service in flow
        ]

    def _least_spare(self, plan: Iterable[CyclicPath]) -> int:
        traversals, railway = self._traversals, self._network.railway
        entries: dict[Link, list[_Entry]] = defaultdict(list)
        for path in plan:
            times, own = traversals.journey(path)
            for traversal, entry in zip(own, times.departures, strict=False):
                second = (path.departure + entry) * railway.step % railway.cycle
                entries[traversal.track].append(_Entry(second, traversal.number, True))
        for second, traversal in traversals.existing:
            entries[traversal.track].append(_Entry(second % railway.cycle, traversal.number, False))
        least = railway.cycle
        for on_track in map(sorted, entries.values()):
            for ahead, behind in pairwise([*on_track, on_track[0]]):
                if ahead.added or behind.added:
                    interval = (behind.second - ahead.second) % railway.cycle or railway.cycle
                    least = min(least, interval - traversals.lag(ahead.traversal, behind.traversal))
        return least // railway.step


def unevenness(times: Iterable[int], cycle: int) -> int:
    """The square of the cycle, times the squared coefficient of variation of the intervals.

    It is 0 for equal intervals, and a passenger's mean wait grows in step with it. An interval of over twice
    the mean adds a penalty, so that no flow gets a hole for the sake of the others.
    """
    ordered = sorted(time % cycle for time in times)
    if len(ordered) < 2:
        return 0
    intervals = [later - time for time, later in pairwise([*ordered, ordered[0] + cycle])]
    hole = max(0, len(intervals) * max(intervals) - 2 * cycle)
    return len(intervals) * sum(interval**2 for interval in intervals) + (hole - 1) * cycle**2


def _category_flows(network: PeriodicNetwork) -> list[Flow]:
    """Each largest set of one category's services that share a section, where they first do."""
    flows: dict[frozenset[str], Flow] = {}
    for category in network.railway.categories:
        users: dict[Link, dict[str, int]] = defaultdict(dict)
        for name, template in network.templates.items():
            for place, link in enumerate(template.links if name in category.services else ()):
                users[link][name] = place
        for flow in users.values():
            if len(flow) > 1 and not any(flow.keys() < other.keys() for other in users.values()):
                flows.setdefault(frozenset(flow), flow)
    return list(flows.values())
