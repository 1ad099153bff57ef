"""A repeating timetable as a search problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pareto_rail.front.problem import (
    Capability,
    Decoder,
    Formulation,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.front.solvers.backend import Backend
from pareto_rail.models import counts
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.bounds import relaxations
from pareto_rail.models.timetable.cyclic.heuristics import decoder
from pareto_rail.models.timetable.cyclic.heuristics.growing import GrowingStretch
from pareto_rail.models.timetable.cyclic.heuristics.insertion import pick
from pareto_rail.models.timetable.cyclic.heuristics.quality import Judge
from pareto_rail.models.timetable.cyclic.heuristics.spreading import Spreader
from pareto_rail.models.timetable.cyclic.network.numbers import greatest, possible_numbers
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork, total
from pareto_rail.models.timetable.cyclic.network.traversals import Traversals
from pareto_rail.models.timetable.cyclic.pesp.formulation import state_exactly
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan, read_plan
from pareto_rail.models.timetable.cyclic.polish import polish
from pareto_rail.railway.rules import rules_of


class CyclicProblem(Problem[CyclicPlan]):
    """It has no program over all trains. Each corner gets a model of just the trains that it needs."""

    large = True
    always_polished = True

    def __init__(self, network: PeriodicNetwork, objectives: tuple[Objective, ...]) -> None:
        self.network, self.objectives = network, objectives
        self.demands = tuple(dict.fromkeys(demand.name for demand in network.demands))
        rules = rules_of(network.railway)
        known = {
            Capability.DECODER: decoder.SUPPORT.is_exact(rules),
            Capability.AGGREGATE: relaxations.SUPPORT.knows(rules),
            Capability.IMPROVE: any(own.terminus >= tuning.LONG_LINE for own in network.templates.values()),
        }
        self.capabilities = frozenset(capability for capability, knows in known.items() if knows)
        self._attempt: GrowingStretch | None = None
        self._most = greatest(possible_numbers(network))
        trains = [sum(self._most[name] for name in objective.weights) for objective in network.objectives]
        self.expected_points = counts.expected_points(trains)

    def formulations(self) -> Sequence[Formulation]:
        relaxed = self._relaxations.formulations() if Capability.AGGREGATE in self.capabilities else []
        return [partial(state_exactly, self.network), *relaxed]

    def aggregate(self) -> Program:
        # Pyomo is slow to load, and the coordinating process never builds a program.
        from pareto_rail.models.timetable.cyclic.bounds.aggregate import aggregate

        return aggregate(self.network)

    def decoder(self) -> Decoder[CyclicPlan] | None:
        if Capability.DECODER not in self.capabilities:
            return None
        return decoder.CyclicDecoder(self.network, self._traversals)

    def improve_in_stages(
        self,
        plan: CyclicPlan | None,
        aim: Scores,
        new_backend: Callable[[], Backend],
        rng: np.random.Generator,
        deadline: float,
    ) -> Iterable[CyclicPlan]:
        """A plan built anew. An attempt that the last call left unfinished goes on, whatever its aim was."""
        if not (bottlenecks := self._relaxations.bottlenecks):
            return ()
        if self._attempt is None or self._attempt.ended:
            start = bottlenecks[0] if rng.random() < tuning.FIRST_BOTTLENECK_SHARE else pick(rng, bottlenecks)
            self._attempt = GrowingStretch(self.network, aim, start, rng)
        found = self._attempt.advance(new_backend, deadline)
        return () if found is None else (found,)

    def polish_in_stages(
        self, plan: CyclicPlan, new_backend: Callable[[], Backend] | None, seconds: float
    ) -> CyclicPlan:
        if Capability.DECODER not in self.capabilities:
            return plan
        return polish(self.network, self._spreader, self._judge, read_plan(plan), new_backend, seconds)

    def evaluate(self, plan: CyclicPlan) -> Solution[CyclicPlan]:
        paths = read_plan(plan)
        return Solution(self.network.scores(paths), paths, self._judge.tie_break(paths))

    def floors(self) -> Scores:
        network = self.network
        floors = [counts.floor(objective, network.demands) for objective in network.objectives]
        if network.counts_units:
            floors.append(-sum(unit.size for unit in network.railway.fleet.values() if unit.minimise))
        return np.array(floors, dtype=float)

    def ceilings(self) -> Scores:
        ceilings = [total(objective, self._most) for objective in self.network.objectives]
        return np.array([*ceilings, 0] if self.network.counts_units else ceilings, dtype=float)

    def keeping(self, demands: Sequence[str]) -> CyclicProblem:
        kept = tuple(demand for demand in self.network.demands if demand.name in demands)
        return CyclicProblem(replace(self.network, demands=kept), self.objectives)

    def parts(self) -> Sequence[CyclicProblem]:
        return self._parts

    def join(self, plans: Sequence[CyclicPlan]) -> CyclicPlan:
        return tuple(path for plan in plans for path in plan)

    def split(self, plan: CyclicPlan) -> Sequence[CyclicPlan]:
        paths = read_plan(plan)
        return [
            tuple(path for path in paths if path.service in part.network.templates) for part in self._parts
        ]

    @cached_property
    def _traversals(self) -> Traversals:
        return Traversals(self.network)

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self.network, self._traversals)

    @cached_property
    def _spreader(self) -> Spreader:
        return Spreader(self.network, self._traversals, self._judge)

    @cached_property
    def _relaxations(self) -> relaxations.Relaxations:
        return relaxations.Relaxations(self.network)

    @cached_property
    def _parts(self) -> list[CyclicProblem]:
        groups = self.network.independent()
        if len(groups) <= 1:
            return [self]
        count = min(len(groups), tuning.MOST_PARTS)
        merged = [{name for group in groups[first::count] for name in group} for first in range(count)]
        return [CyclicProblem(self.network.only(services), self.objectives) for services in merged]
