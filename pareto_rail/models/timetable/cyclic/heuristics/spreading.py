"""The same trains with less waiting, more even intervals and more time to spare, without a solver."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.random import Generator

from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.heuristics.insertion import Inserter
from pareto_rail.models.timetable.cyclic.heuristics.partial import PartialTimetable, Pattern, patterns_of
from pareto_rail.models.timetable.cyclic.heuristics.quality import Judge, unevenness
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.templates import PeriodicEvent
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.plan import CyclicPath, CyclicPlan
from pareto_rail.models.timetable.network import bits
from pareto_rail.railway.timetable import Link


class Spreader:
    """It lays all trains anew at even times, and then moves trains one at a time while that helps."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals, judge: Judge) -> None:
        self._network, self._judge, self._inserter = network, judge, Inserter(network, traversals)

    def spread(self, plan: CyclicPlan, deadline: float) -> CyclicPlan:
        """A plan of no worse quality. The first few even timetables are tried whatever the time."""
        rng, counts = np.random.default_rng(len(plan)), Counter(path.service for path in plan)
        for turn in range(tuning.MOST_EVEN_TRIES):
            if turn >= tuning.LEAST_EVEN_TRIES and time.monotonic() > deadline:
                break
            plan = self._better(plan, self._laid_evenly(counts, turn, rng))
        return self.descend(plan, deadline)

    def descend(self, plan: CyclicPlan, deadline: float) -> CyclicPlan:
        """Move one pattern, or all trains of a service together, to its best time, until none gains."""
        for _ in range(tuning.MOST_DESCENT_ROUNDS):
            before = plan
            for number in range(len(self._moves(plan))):
                if time.monotonic() > deadline:
                    return plan
                moved = self._moves(plan)[number]
                others = [pattern for pattern in patterns_of(self._network, plan) if pattern not in moved]
                timetable = self._inserter.timetable(others)
                for variant in self._variants(timetable, moved):
                    plan = self._better(plan, self._shifted(timetable.copy(), variant))
            if plan == before:
                break
        return plan

    def _better(self, plan: CyclicPlan, timetable: PartialTimetable | None) -> CyclicPlan:
        """The timetable's plan, if it is feasible and no worse in trains, trainsets or quality."""
        network = self._network
        if timetable is None or (other := timetable.close()) is None or len(other) != len(plan):
            return plan
        regular = all(
            self._inserter.overlong_interval(other, own) is None for own in network.demands if own.every
        )
        if not regular or network.counted_units(other) > network.counted_units(plan):
            return plan
        return other if self._judge.quality(other) <= self._judge.quality(plan) else plan

    def _laid_evenly(self, counts: Mapping[str, int], turn: int, rng: Generator) -> PartialTimetable | None:
        """Each train as near as it fits to its place in an even sequence on its busiest section."""
        network, timetable = self._network, self._inserter.timetable()
        targets = list(self._targets(counts, turn, rng))
        regular = {name: target for name, target in targets if network.templates[name].service.frequencies}
        single = [(name, target) for name, target in targets if name not in regular]
        for name, target in (*sorted(regular.items(), key=lambda entry: -counts[entry[0]]), *single):
            repeats, nearest = counts[name] if name in regular else 1, partial(self._nearest, target)
            if not any(
                self._inserter.insert(timetable, name, repeats, patience, nearest) for patience in (0, None)
            ):
                return None
        return timetable

    def _targets(self, counts: Mapping[str, int], turn: int, rng: Generator) -> Iterator[tuple[str, int]]:
        """A departure for each train. The turns try different sequences, with equal or with unequal slots."""
        network, load = self._network, Counter[Link]()
        for name, count in counts.items():
            load.update(dict.fromkeys(network.templates[name].links, count))
        sharing: dict[Link, list[str]] = defaultdict(list)
        for name in sorted(counts, key=lambda name: (counts[name], name)):
            sharing[max(network.templates[name].links, key=lambda link: (load[link], link))].append(name)
        for link, names in sharing.items():
            streams = [[name] * counts[name] for name in names]
            start = rng.random() if turn else 0
            if turn == 0:
                sequence = _dealt(streams)
            else:
                phased = _interleaved(self._by_category(streams, rng) if turn % 3 else streams, rng)
                sequence = [name for _, name in phased]
            phases = [rank / len(sequence) for rank in range(len(sequence))]
            if turn and turn % 2 == 0:
                phases = [phase for phase, _ in phased]
            for name, phase in zip(sequence, phases, strict=True):
                template = network.templates[name]
                lead = template.offsets(PeriodicEvent(template.links.index(link), departs=True))[0]
                yield name, round(phase * network.cycle) + int(start * network.cycle) - lead

    def _by_category(self, streams: Sequence[list[str]], rng: Generator) -> list[list[str]]:
        """The streams of one category merged into one."""
        merged: dict[tuple[bool, ...], list[list[str]]] = defaultdict(list)
        for stream in streams:
            merged[tuple(stream[0] in own.services for own in self._network.railway.categories)].append(
                stream
            )
        return [[name for _, name in _interleaved(own, rng)] for own in merged.values()]

    def _nearest(self, target: int, free: int) -> int:
        ring = self._network.ring
        return min(
            ring.first_from(free, target), ring.last_until(free, target), key=lambda at: abs(at - target)
        )

    def _moves(self, plan: CyclicPlan) -> list[list[Pattern]]:
        by_service: dict[str, list[Pattern]] = defaultdict(list)
        for pattern in (patterns := patterns_of(self._network, plan)):
            by_service[pattern[0].service].append(pattern)
        return [*([pattern] for pattern in patterns), *(own for own in by_service.values() if len(own) > 1)]

    def _variants(self, timetable: PartialTimetable, moved: list[Pattern]) -> Iterator[list[Pattern]]:
        """The patterns as they are, and a single one also with the least waiting that is found for it."""
        yield moved
        first, repeats = moved[0][0], len(moved[0])
        if len(moved) == 1 and (waiting := self._judge.waiting(first)):
            for patience in dict.fromkeys((0, waiting // 2, waiting)):
                reachability = timetable.reachability(first.service, repeats, patience)
                departures = bits.each(
                    reachability.departures & bits.span(0, self._network.cycle // repeats - 1)
                )
                if departures:
                    sample = departures[:: len(departures) // tuning.REROUTING_TRIES + 1]
                    paths = (CyclicPath(first.service, at, reachability.dwells(at)) for at in sample)
                    yield [(min(paths, key=self._judge.waiting),) * repeats]
                    return

    def _shifted(self, timetable: PartialTimetable, moved: list[Pattern]) -> PartialTimetable | None:
        """With the patterns added at the shift that is most even, and then furthest from other trains."""
        network, ring, judge = self._network, self._network.ring, self._judge
        free = ring.full
        for pattern in moved:
            free &= ring.later(timetable.free_departures(pattern[0], len(pattern)), -pattern[0].departure)
        period = network.cycle // len(moved[0])
        paths = [p[0]._replace(departure=p[0].departure + n * period) for p in moved for n in range(len(p))]
        flows = [flow for flow in judge.flows if paths[0].service in flow]
        times = [(judge.times(flow, timetable.paths), judge.times(flow, paths)) for flow in flows]
        blocked = ring.full & ~free

        def cost(shift: int) -> tuple[int, int]:
            uneven = sum(
                unevenness((*fixed, *(at + shift for at in own)), ring.length)
                for fixed, own in times
                if fixed
            )
            room = abs(self._nearest(shift, blocked) - shift) if blocked else 0
            return uneven, -room

        shifts = sorted(bits.each(free & bits.span(0, period - 1)), key=cost)
        for shift in shifts[: tuning.INSERTION_TRIES]:
            trial = timetable.copy()
            if all(trial.add(own[0]._replace(departure=own[0].departure + shift), len(own)) for own in moved):
                return trial
        return None


def _interleaved(streams: Sequence[Sequence[str]], rng: Generator) -> list[tuple[float, str]]:
    """Each stream spread evenly from a random start: its trains, at their shares of the cycle."""
    starts = rng.random(len(streams)).tolist()
    return sorted(
        ((rank + start) / len(stream), name)
        for stream, start in zip(streams, starts, strict=True)
        for rank, name in enumerate(stream)
    )


def _dealt(streams: Sequence[Sequence[str]]) -> list[str]:
    """Each stream in turn dealt evenly among those before it."""
    sequence: list[str] = []
    for stream in streams:
        phased = (
            ((rank + 0.5) / len(own), name) for own in (sequence, stream) for rank, name in enumerate(own)
        )
        sequence = [name for _, name in sorted(phased)]
    return sequence
