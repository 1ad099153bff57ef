"""Plans for a long line by relax-and-fix: solve a bottleneck, then ever longer stretches round it."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from numpy.random import Generator

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers.backend import Backend, Outcome
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.bounds.blocks import Block
from pareto_rail.models.timetable.cyclic.network.numbers import Numbers, greatest, needed_numbers, needs_of
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork, total
from pareto_rail.models.timetable.cyclic.pesp.formulation import EventModel, state_numbers
from pareto_rail.models.timetable.cyclic.pesp.trains import is_set, keep_within
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan
from pareto_rail.railway.timetable import Link


class GrowingStretch:
    """One attempt at one corner. Each stage fixes the times in the middle of the stage before it.

    The last stage is the exact model of the whole railway, and gives a plan. A failure proves nothing.
    """

    def __init__(self, network: PeriodicNetwork, corner: Scores, start: Block, rng: Generator) -> None:
        self._network, self._corner, self._rng = network, corner, rng
        self._numbers = _one_choice(network, needs_of(network, corner), rng)
        self._distances = _distances(network, start)
        self._growth, self._overlap = (int(rng.choice(own)) for own in (tuning.GROWTHS, tuning.OVERLAPS))
        self._radius = self._growth
        self._entries: dict[tuple[str, Link], int] = {}
        """By service and section: the steps at which its trains entered in the last stage."""
        self.ended = False

    def advance(self, new_backend: Callable[[], Backend], deadline: float) -> CyclicPlan | None:
        """Solve stages until the attempt ends or time is up. A stage that is cut short can be repeated."""
        first = True
        while not self.ended and time.monotonic() < deadline:
            whole = self._radius >= max(self._distances.values())
            backend = new_backend()
            model = state_numbers(
                self._network if whole else self._stretch(), backend, self._corner, self._numbers
            )
            if model is None:
                self.ended = True
                return None
            self._fix(backend, model)
            outcome = backend.solve(deadline - time.monotonic(), int(self._rng.integers(2**31)))
            if not outcome.has_plan:
                self.ended = first or outcome is not Outcome.UNKNOWN
                return None
            if whole:
                self.ended = True
                return model.read()
            self._read_entries(backend, model)
            self._radius, first = self._radius + self._growth, False
        return None

    def _stretch(self) -> PeriodicNetwork:
        places = {}
        for name, template in self._network.templates.items():
            if near := [n for n, link in enumerate(template.links) if self._distances[link] <= self._radius]:
                places[name] = near[0], near[-1] + 1
        return self._network.stretch(places)

    def _fix(self, backend: Backend, model: EventModel) -> None:
        """Which train takes which of a service's times stays open, as their order depends on the stretch."""
        fixed = self._radius - self._growth - self._overlap
        for name, patterns in model.patterns.items():
            for pattern in patterns:
                for link, entry in zip(
                    pattern.template.links, pattern.template.itinerary.entries, strict=True
                ):
                    if self._distances[link] <= fixed and (steps := self._entries.get((name, link))):
                        anchor = pattern.less_periods(entry.anchor, entry.anchor, pattern.period)
                        keep_within(
                            backend, anchor, self._network.ring.later(steps, -entry.earliest), pattern.present
                        )

    def _read_entries(self, backend: Backend, model: EventModel) -> None:
        self._entries = defaultdict(int)
        for train in model.trains:
            for section, link in enumerate(
                train.pattern.template.links if is_set(backend, train.present) else ()
            ):
                entry = backend.value(train.departure(section).term)
                self._entries[train.service, link] |= 1 << entry % self._network.cycle


def _one_choice(network: PeriodicNetwork, needs: Sequence[WeightedCount], rng: Generator) -> Numbers:
    """Few trains that meet the needs, at random. Trains of the fleet stay open, as they must form rounds."""
    numbers = needed_numbers(network, needs)
    groups = [group for group in numbers if all(network.unit(name) is None for name in group)]
    for group in (groups[number] for number in rng.permutation(len(groups))):
        most = greatest(numbers)
        numbers[group] = [
            number
            for number in numbers[group]
            if all(total(need, most | dict.fromkeys(group, number)) >= need.minimum for need in needs)
        ][:1]
    return numbers


def _distances(network: PeriodicNetwork, start: Block) -> Mapping[Link, int]:
    """For each section in use: how many sections it lies beyond the block. Unconnected ones come first."""
    links = {link for template in network.templates.values() for link in template.links}
    reached = {
        end
        for name, first, last in start.chain
        for link in network.templates[name].links[first:last]
        for end in link.ends
    }
    distances = {link: 0 for link in links if reached.issuperset(link.ends)}
    distance = 0
    while further := [link for link in links - distances.keys() if not reached.isdisjoint(link.ends)]:
        distance += 1
        distances |= dict.fromkeys(further, distance)
        reached.update(end for link in further for end in link.ends)
    return dict.fromkeys(links, 0) | distances
