"""The timetable model as a search problem. A plan is a list of paths."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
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
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.bounds.lagrangian import Lagrangian
from pareto_rail.models.timetable.cp.order import state_least_waiting, state_order_model
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.heuristics.platforming import inserter_for
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.network import Railway

LARGE = 250_000
"""Terms in the time-indexed program beyond which HiGHS does not finish the root of a MIP in useful time."""
_MOST_PARTS = 16


class TimetableProblem(Problem):
    """Modules that need Pyomo are imported late: the coordinating process never builds a program."""

    def __init__(self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...]) -> None:
        self.network, self.objectives = network, objectives
        self.demands = tuple(dict.fromkeys(demand.name for demand in network.demands))
        self.large = network.terms > LARGE
        extras = {
            Capability.IMPROVE: self.large,
            Capability.LAGRANGIAN: network.fleet and network.terms > LARGE / 2,
            # Without these the order model is exact, and far quicker.
            Capability.WHOLE_PROGRAM: not self.large and (network.has_resources or network.longest_intervals),
        }
        self.capabilities = frozenset(
            {Capability.AGGREGATE, Capability.DECODER, *(tool for tool, wanted in extras.items() if wanted)}
        )
        self._relaxations: dict[tuple[float, ...], Lagrangian] = {}
        most = [network.ceiling(replace(t, weights=dict.fromkeys(t.weights, 1))) for t in network.objectives]
        self.expected_points = counts.expected_points(most + [self._most_units] * network.counts_units)

    @classmethod
    def of(
        cls, railway: Railway, sums: Sequence[WeightedCount], objectives: tuple[Objective, ...]
    ) -> TimetableProblem:
        network = TimeSpaceNetwork.of(railway, sums, counts.demand_counts(railway)).around(railway.base)
        return cls(replace(network, counts_units=len(objectives) > len(sums)), objectives)

    def program(self) -> Program:
        from pareto_rail.models.timetable.mip.program import TimeIndexed

        return TimeIndexed(self.network).program()

    def whole_program(self) -> Program:
        from pareto_rail.models.timetable.mip.program import TimeIndexed

        return TimeIndexed(self.network, lazy=False).program()

    def aggregate(self) -> Program:
        from pareto_rail.models.timetable.bounds.aggregate import aggregate

        return aggregate(self.network)

    def decoder(self) -> Decoder:
        return TimetableDecoder(self.network)

    def formulations(self) -> Sequence[Formulation]:
        return [partial(state_order_model, self.network, by_category) for by_category in (False, True)]

    def improve(
        self, plan: Sequence[Path] | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterator[Sequence[Path]]:
        from pareto_rail.models.timetable.mip.rolling import roll

        decoder = TimetableDecoder(self.network)
        for paths in roll(self.network, plan, aim, rng, deadline):
            if (whole := decoder.accept(paths)) is not None:
                yield whole

    def weighted_sum_bound(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[Sequence[Path]]]:
        """The prices are kept, so that each call goes on from the last."""
        key = tuple(weights.tolist())
        relaxation = self._relaxations.get(key) or self._relaxations.setdefault(
            key, Lagrangian(self.network, weights)
        )
        decoder, inserter, plans = TimetableDecoder(self.network), inserter_for(self.network), []
        for rounds_left in range(3, 0, -1):
            relaxation.descend(time.monotonic() + 0.7 * (deadline - time.monotonic()) / rounds_left)
            if (plan := decoder.accept(relaxation.repair(inserter, rng), fill=True)) is not None:
                plans.append(plan)
                relaxation.attained = max(relaxation.attained, float(weights @ self.evaluate(plan).scores))
        return relaxation.bound + 1e-6 * (1 + abs(relaxation.bound)), plans

    def polish(self, plan: Sequence[Path], backend: Backend, seconds: float) -> Sequence[Path]:
        found = self.evaluate(plan)
        if stated := state_least_waiting(
            self.network, backend, np.array(found.scores), int(found.tie_break) - 1
        ):
            waiting, read = stated
            if backend.solve(seconds, minimise=waiting).has_plan:
                return read() or plan
        return plan

    def evaluate(self, plan: Iterable[Sequence]) -> Solution:
        """The blemish is the time that trains wait. A path may come as a list, as it does from JSON."""
        paths = tuple(
            Path(service, departure, tuple(dwells), tuple(map(tuple, track_uses)), unit)
            for service, departure, dwells, track_uses, unit in plan
        )
        scores = tuple(
            float(self.network.total(weighted_count, paths)) for weighted_count in self.network.objectives
        )
        if self.network.counts_units:
            units = {(self.network.templates[path.service].service.unit, path.unit) for path in paths}
            scores += (
                0.0 - sum(kind is not None and self.network.fleet[kind].minimise for kind, _ in units),
            )
        return Solution(
            scores, paths, sum(self.network.templates[path.service].waiting(path) for path in paths)
        )

    def floors(self) -> Scores:
        floors = [
            counts.floor(weighted_count, self.network.demands) for weighted_count in self.network.objectives
        ]
        return np.array(floors + [-self._most_units] * self.network.counts_units, dtype=float)

    def ceilings(self) -> Scores:
        ceilings = [self.network.ceiling(weighted_count) for weighted_count in self.network.objectives]
        return np.array(ceilings + [0] * self.network.counts_units, dtype=float)

    @property
    def _most_units(self) -> int:
        return sum(kind.size for kind in self.network.fleet.values() if kind.minimise)

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = tuple(demand for demand in self.network.demands if demand.name in demands)
        return TimetableProblem(replace(self.network, demands=kept), self.objectives)

    def parts(self) -> Sequence[Problem]:
        return self._parts

    def join(self, plans: Sequence[Sequence[Path]]) -> Sequence[Path]:
        return tuple(path for plan in plans for path in plan)

    def split(self, plan: Sequence[Path]) -> Sequence[Sequence[Path]]:
        return [[path for path in plan if path.service in part.network.templates] for part in self._parts]

    @cached_property
    def _parts(self) -> list[TimetableProblem]:
        groups = self.network.independent_services()
        if len(groups) == 1:
            return [self]
        merged = [set().union(*groups[first::_MOST_PARTS]) for first in range(min(len(groups), _MOST_PARTS))]
        return [TimetableProblem(self.network.only(services), self.objectives) for services in merged]
