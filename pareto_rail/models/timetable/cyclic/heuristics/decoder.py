"""Feasible plans by randomised path insertion, and children of plans by removing and inserting trains."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np
from numpy.random import Generator

from pareto_rail.front.problem import Scores
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.heuristics.insertion import Inserter, pick
from pareto_rail.models.timetable.cyclic.heuristics.partial import PartialTimetable, Pattern, patterns_of
from pareto_rail.models.timetable.cyclic.network.numbers import objective_needs
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork, total
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan
from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule

SUPPORT = Support(
    "path insertion in a cycle",
    exact={
        Rule.CYCLE,
        Rule.FREQUENCIES,
        Rule.PAIRS,
        Rule.LONGEST_INTERVAL,
        Rule.HEADWAY_RULES,
        Rule.BUFFER,
        Rule.SINGLE_TRACK,
        Rule.NO_LOOP,
        Rule.LINES,
        Rule.CLOSURES,
        Rule.EXISTING_TRAINS,
        Rule.TRACKS,
        Rule.NO_THROUGH_TRACK,
        Rule.PLATFORMS,
        Rule.THROATS,
        Rule.FLEET,
    },
)


class CyclicDecoder:
    """It adds trains only in sets that keep pairs equal and the fleet's rounds closed."""

    def __init__(self, network: PeriodicNetwork, traversals: Traversals) -> None:
        self._network, self._inserter = network, Inserter(network, traversals)

    def construct(self, aims: Scores, effort: int, rng: Generator, deadline: float) -> Iterator[CyclicPlan]:
        tries = tuning.CONSTRUCTION_TRIES * (1 + min(effort, tuning.MOST_EFFORT))
        unreached = list(aims)
        for turn in range(tries):
            if (len(aims) and not unreached) or (turn and time.monotonic() > deadline):
                return
            aim = unreached.pop(0) if unreached else self._random_aim(rng)
            plan = self._grown(self._inserter.timetable(), aim, rng, deadline)
            if plan is not None:
                yield plan
            if len(aims) and (plan is None or (self._network.scores(plan) < aim).any()):
                unreached.append(aim)

    def vary(self, mother: CyclicPlan, father: CyclicPlan, aim: Scores, rng: Generator) -> CyclicPlan:
        """Some of the mother's trains, the father's trains of one service where they fit, and new ones."""
        timetable = self._inserter.timetable(self._survivors(mother, rng))
        if father and rng.random() < tuning.CROSSOVER_SHARE:
            self._inherit(timetable, father, pick(rng, father).service)
        child = self._grown(timetable, aim, rng, inf)
        return mother if child is None else child

    def finish(self, plan: CyclicPlan) -> CyclicPlan:
        scores = np.array(self._network.scores(plan))
        timetable = self._inserter.timetable(patterns_of(self._network, plan))
        if len(timetable.paths) < len(plan):
            return plan
        fuller = self._grown(timetable, scores, np.random.default_rng(len(plan)), inf)
        gains = np.array(self._network.scores(fuller or plan)) - scores
        return fuller if fuller and gains.any() and gains.min() >= 0 else plan

    def _random_aim(self, rng: Generator) -> Scores:
        """Some objectives get a share of their most, and the others what room is left."""
        network, most = self._network, {name: own[-1] for name, own in self._inserter.numbers.items()}
        shares = rng.dirichlet(np.full(len(network.objectives), tuning.AIM_CONCENTRATION))
        aim = np.floor(shares * [total(objective, most) + 1 for objective in network.objectives])
        if network.counts_units:
            size = sum(unit.size for unit in network.railway.fleet.values() if unit.minimise)
            return np.append(aim, -rng.integers(size + 1))
        return aim

    def _survivors(self, plan: CyclicPlan, rng: Generator) -> list[Pattern]:
        """All but the trains of one service, or those that leave in one part of the cycle."""
        patterns, cycle = patterns_of(self._network, plan), self._network.cycle
        if patterns and rng.random() < tuning.SERVICE_REMOVAL_SHARE:
            gone = self._inserter.partners[pick(rng, patterns)[0].service]
            return [pattern for pattern in patterns if pattern[0].service not in gone]
        start, length = rng.integers(cycle), rng.random() * tuning.MOST_REMOVED_SHARE * cycle
        return [pattern for pattern in patterns if (pattern[0].departure - start) % cycle > length]

    def _inherit(self, timetable: PartialTimetable, plan: CyclicPlan, service: str) -> None:
        network = self._network
        for pattern in patterns_of(network, (path for path in plan if path.service == service)):
            count = timetable.counts[service]
            room = (
                not count
                if network.templates[service].service.frequencies
                else count < self._inserter.numbers[service][-1]
            )
            if room and network.ring.has(
                timetable.free_departures(pattern[0], len(pattern)), pattern[0].departure
            ):
                timetable.add(pattern[0], len(pattern))

    def _grown(
        self, timetable: PartialTimetable, aim: Scores, rng: Generator, deadline: float
    ) -> CyclicPlan | None:
        """The timetable with trains added for the demands, then for the aim, and then wherever they fit."""
        network = self._network
        most_units = -aim[-1] if network.counts_units else inf
        growth = _Growth(network, self._inserter, self._repaired(timetable, rng), rng, deadline)
        if not growth.meet(network.demands):
            return None
        growth.most_units = most_units
        growth.meet(objective_needs(network, aim))
        growth.fill()
        plan = growth.timetable.close()
        return plan if all(growth.meets(demand) for demand in network.demands) else None

    def _repaired(self, timetable: PartialTimetable, rng: Generator) -> PartialTimetable:
        """With pairs made equal and rounds closed: by adding trains if they fit, else by dropping some."""
        inserter, counts = self._inserter, timetable.counts
        wanted = {}
        for name, numbers in inserter.numbers.items():
            most = max(counts[partner] for partner in inserter.partners[name])
            wanted[name] = next(number for number in numbers if number >= most)
        balanced = inserter.balanced(wanted, rng)
        if balanced is not None and (balanced == counts or rng.random() < tuning.REPAIR_SHARE):
            raised = inserter.raised(timetable, balanced, rng)
            if raised and raised.close() is not None:
                return raised
        broken = {
            name for name in wanted if wanted[name] != counts[name] or self._network.unit(name) is not None
        }
        gone = {partner for name in broken for partner in inserter.partners[name]}
        return inserter.timetable(pattern for pattern in timetable.patterns if pattern[0].service not in gone)


class _Growth:
    """A timetable that is feasible but for the demands, and stays so as it gains trains."""

    def __init__(
        self,
        network: PeriodicNetwork,
        inserter: Inserter,
        timetable: PartialTimetable,
        rng: Generator,
        deadline: float,
    ) -> None:
        self._network, self._inserter, self._rng, self._deadline = network, inserter, rng, deadline
        self.timetable, self._counts = timetable, timetable.counts
        self.most_units = inf
        """Of the types that count towards the objective."""
        self._failed: set[tuple[tuple[str, ...], int]] = set()
        """Groups of paired services, with a number of trains that did not fit."""
        self._loyalty = rng.choice(tuning.LOYALTIES)

    def meets(self, need: WeightedCount) -> bool:
        return total(need, self._counts) >= need.minimum and not (
            need.every and self._inserter.overlong_interval(self.timetable.paths, need) is not None
        )

    def meet(self, needs: Sequence[WeightedCount]) -> bool:
        """Add trains for the needs, and return whether all are met."""
        last = ""
        while time.monotonic() < self._deadline:
            unmet = [need for need in needs if not self.meets(need)]
            options = {name: need for need in unmet for name in need.weights if self._larger_numbers(name)}
            if not options:
                return not unmet
            if last not in options or self._rng.random() >= self._loyalty:
                last = pick(self._rng, list(options))
            self._raise(last, self._next_number(last, options[last]))
        return all(map(self.meets, needs))

    def fill(self) -> None:
        """Add whatever fits and counts."""
        beyond = {name: numbers[-1] + 1 for name, numbers in self._inserter.numbers.items()}
        self.meet([replace(own, minimum=total(own, beyond)) for own in self._network.objectives])

    def _larger_numbers(self, service: str) -> list[int]:
        """Those not yet tried. Without `frequencies`, trains come one at a time."""
        group = self._inserter.partners[service]
        numbers = [number for number in self._inserter.numbers[service] if number > self._counts[service]]
        if not any(self._network.templates[name].service.frequencies for name in group):
            numbers = numbers[:1]
        return [number for number in numbers if (group, number) not in self._failed]

    def _next_number(self, service: str, need: WeightedCount) -> int:
        """The least that meets the need, or failing that the greatest."""
        numbers, group = self._larger_numbers(service), self._inserter.partners[service]
        enough = (
            n for n in numbers if total(need, {**self._counts, **dict.fromkeys(group, n)}) >= need.minimum
        )
        return next(enough, numbers[-1])

    def _raise(self, service: str, number: int) -> None:
        network, group = self._network, self._inserter.partners[service]
        counts = self._inserter.balanced({**self._counts, **dict.fromkeys(group, number)}, self._rng)
        raised = self._inserter.raised(self.timetable, counts, self._rng) if counts else None
        if raised and (not network.railway.fleet or self._has_trainsets(raised)):
            self.timetable, self._counts = raised, raised.counts
        else:
            self._failed.add((group, number))

    def _has_trainsets(self, timetable: PartialTimetable) -> bool:
        plan = timetable.close()
        return plan is not None and self._network.counted_units(plan) <= self.most_units
