"""The timetable model over a horizon as a search problem. A plan is a tuple of paths."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from math import floor
from typing import TYPE_CHECKING

import numpy as np

from pareto_rail.front.problem import (
    INFINITY,
    Bound,
    BoundSource,
    Capability,
    Coupling,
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
from pareto_rail.models.timetable import known_rules
from pareto_rail.models.timetable.bounds.lagrangian import Lagrangian
from pareto_rail.models.timetable.bounds.sequences import sequence_planes
from pareto_rail.models.timetable.cp.order import state_least_waiting, state_order_model
from pareto_rail.models.timetable.decomposition import Decomposition
from pareto_rail.models.timetable.heuristics.charged import ChargedDecoder
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.network.paths import Path, Paths, Ways
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.repair.decoder import RepairingDecoder, suits_repair
from pareto_rail.models.timetable.spreading.setting import SpreadingContext
from pareto_rail.models.timetable.spreading.spreader import spread
from pareto_rail.models.timetable.tuning import (
    ANNEALED_TERMS,
    DESCENT_SHARE,
    LARGE,
    REPAIRS_PER_CALL,
    ROLLING_WORTH_BESIDE_REPAIR,
)
from pareto_rail.railway.network import Railway
from pareto_rail.railway.rules import Rule

if TYPE_CHECKING:
    from pareto_rail.models.timetable.annealing.annealer import Annealer
    from pareto_rail.models.timetable.bounds.line.prices import LineRelaxation

_ROUNDING = 1e-6
"""A share by which a bound is raised, which covers the rounding errors of its sums."""


class TimetableProblem(Problem[Paths]):
    """It offers the search those methods that know all of the railway's rules.

    Modules that need Pyomo are imported late: the coordinating process never builds a program.
    """

    def __init__(
        self, network: TimeSpaceNetwork, objectives: tuple[Objective, ...], cut: bool = True
    ) -> None:
        self.network, self.objectives, self._cut = network, objectives, cut
        self.demands = tuple(dict.fromkeys(demand.name for demand in network.demands))
        self.large = network.terms > LARGE
        self.capabilities = self._capabilities()
        # Between existing trains, construction misses plans on smaller railways too.
        self.breeds_by_search = (
            network.terms > LARGE / (6 if network.railway.base else 4)
            and known_rules.REPAIR.is_exact(network.rules)
            and suits_repair(network)
        )
        self._relaxations: dict[tuple[float, ...], list[Lagrangian]] = {}
        most = [
            network.ceiling(replace(objective, weights=dict.fromkeys(objective.weights, 1)))
            for objective in network.objectives
        ]
        self.expected_points = counts.expected_points(self._with_fleet(most, self._most_units))

        if self.breeds_by_search:
            self.improvement_worth = ROLLING_WORTH_BESIDE_REPAIR

    @classmethod
    def of(
        cls, railway: Railway, sums: Sequence[WeightedCount], objectives: tuple[Objective, ...]
    ) -> TimetableProblem:
        """`objectives` has one for each of the sums, and then the fleet if that is minimised."""
        network = TimeSpaceNetwork.of(railway, sums, counts.demand_counts(railway)).around(railway.base)
        return cls(replace(network, counts_units=len(objectives) > len(sums)), objectives)

    def program(self) -> Program:
        from pareto_rail.models.timetable.mip.program import TimeIndexed

        return TimeIndexed(self.network).program()

    def whole_program(self) -> Program:
        from pareto_rail.models.timetable.mip.program import TimeIndexed

        return TimeIndexed(self.network, lazy=False).program()

    def aggregate(self) -> Program | None:
        from pareto_rail.models.timetable.bounds.aggregate import AggregateRelaxation

        return (
            AggregateRelaxation(self.network).program() if Capability.AGGREGATE in self.capabilities else None
        )

    def decoder(self) -> Decoder[Paths] | None:
        return self._new_decoder() if Capability.DECODER in self.capabilities else None

    def formulations(self) -> Sequence[Formulation]:
        if not known_rules.ORDER_MODEL.knows(self.network.rules):
            return []
        return [partial(state_order_model, self.network, by_category) for by_category in (False, True)]

    def improve(
        self, plan: Paths | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterator[Paths]:
        from pareto_rail.models.timetable.mip.rolling import roll

        decoder = self._new_decoder()
        for paths in roll(self.network, plan, aim, rng, deadline):
            if (whole := decoder.accept(paths)) is not None:
                yield whole

    def anneal(self, plan: Paths, aim: Scores, rng: np.random.Generator, seconds: float) -> Iterator[Paths]:
        seconds = min(seconds, max(self.network.terms / ANNEALED_TERMS, 1))
        return map(self._new_decoder().finish, self._annealer.improve(plan, aim, rng, seconds))

    @cached_property
    def _annealer(self) -> Annealer:
        """It is imported late, as Numba is slow to load."""
        from pareto_rail.models.timetable.annealing.annealer import Annealer

        return Annealer(self.network, self.objectives)

    def planes(self, deadline: float) -> Iterator[Bound]:
        anywhere, fleet = (-INFINITY,) * len(self.objectives), [0.0] * self.network.counts_units
        for weights, limit in sequence_planes(self.network, deadline):
            yield Bound(anywhere, (*weights.tolist(), *fleet), limit, BoundSource.SEQUENCE)

    def decomposition_bound(self, weights: Scores, seconds: float) -> tuple[float, bool]:
        limit, settled = self._line_relaxation.bound(weights, seconds)
        return floor(limit) if (weights == weights.round()).all() else limit, settled

    @cached_property
    def _line_relaxation(self) -> LineRelaxation:
        from pareto_rail.models.timetable.bounds.line.prices import LineRelaxation

        return LineRelaxation(self.network)

    def weighted_sum_bound(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[Paths]]:
        """Both relaxations are tried, and then the one goes on whose own plans are nearer to its bound."""
        from pareto_rail.models.timetable.bounds.coupling import CouplingLagrangian

        if (key := tuple(weights.tolist())) not in self._relaxations:
            kinds = CouplingLagrangian, Lagrangian
            self._relaxations[key] = [kind(self.network, self.objectives, weights) for kind in kinds]
        relaxation = min(
            self._relaxations[key], key=lambda own: (own.bound < np.inf, own.bound - own.attained)
        )
        return self.relax(relaxation, rng, deadline)

    def relax(
        self, relaxation: Lagrangian, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[Paths]]:
        """Improve its prices, which it keeps for the next call. Return its bound and the repaired plans."""
        decoder, plans = self._new_decoder(), []
        for repairs_left in range(REPAIRS_PER_CALL, 0, -1):
            now = time.monotonic()
            share = (deadline - now) / repairs_left
            relaxation.descend(now + DESCENT_SHARE * share)
            if (plan := decoder.accept(relaxation.repair(rng, share), fill=True)) is not None:
                plans.append(plan)
                worth = float(relaxation.weights @ self.evaluate(plan).scores)
                relaxation.attained = max(relaxation.attained, worth)
        return relaxation.bound + _ROUNDING * (1 + abs(relaxation.bound)), plans

    def polish(self, plan: Paths, backend: Backend, seconds: float) -> Paths:
        scores, _, waiting, _ = self.evaluate(plan)
        if self.large:  # merely stating the order model would take seconds
            return plan
        if stated := state_least_waiting(self.network, backend, np.array(scores), int(waiting) - 1):
            total, read = stated
            if backend.solve(seconds, minimise=total).has_plan:
                return read() or plan
        return plan

    def spread(self, plan: Paths, thorough: bool, seconds: float) -> Solution[Paths]:
        if Capability.SPREAD not in self.capabilities:
            return self.evaluate(plan)
        paths, unevenness = spread(self.spreading, plan, thorough, seconds)
        return self.evaluate(paths)._replace(unevenness=unevenness)

    @cached_property
    def spreading(self) -> SpreadingContext:
        return SpreadingContext(self.network)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "spreading"}

    def evaluate(self, plan: Paths) -> Solution[Paths]:
        """The tie-break is the time that trains wait. A path may come as a list, as it does from JSON."""
        network = self.network
        paths = tuple(
            Path(service, departure, tuple(dwells), tuple(map(Ways._make, track_uses)), unit)
            for service, departure, dwells, track_uses, unit in plan
        )
        scores = [network.total(objective, paths) for objective in network.objectives]
        if network.counts_units:
            scores.append(-network.units_used(paths))
        waiting = sum(network.templates[path.service].waiting(path) for path in paths)
        return Solution(tuple(map(float, scores)), paths, waiting)

    def floors(self) -> Scores:
        floors = [counts.floor(objective, self.network.demands) for objective in self.network.objectives]
        return np.array(self._with_fleet(floors, -self._most_units), dtype=float)

    def ceilings(self) -> Scores:
        if not known_rules.CEILINGS.knows(self.network.rules):
            return np.full(len(self.objectives), INFINITY)
        ceilings = [self.network.ceiling(objective) for objective in self.network.objectives]
        return np.array(self._with_fleet(ceilings, 0), dtype=float)

    def keeping(self, demands: Sequence[str]) -> TimetableProblem:
        kept = tuple(demand for demand in self.network.demands if demand.name in demands)
        return TimetableProblem(replace(self.network, demands=kept), self.objectives)

    def parts(self) -> Sequence[TimetableProblem]:
        return self._parts

    def couplings(self) -> Sequence[Coupling]:
        return self._decomposition.couplings

    @cached_property
    def layout(self) -> str:
        return self._decomposition.layout

    def uncut(self) -> TimetableProblem:
        return TimetableProblem(self.network, self.objectives, cut=False)

    def join(self, plans: Sequence[Paths]) -> Paths:
        return self._decomposition.join(plans)

    def split(self, plan: Paths) -> Sequence[Paths]:
        return self._decomposition.split(plan)

    def _capabilities(self) -> frozenset[Capability]:
        network, rules = self.network, self.network.rules
        decodes = known_rules.DECODER.is_exact(rules)
        offered = {
            Capability.AGGREGATE: known_rules.AGGREGATE.knows(rules),
            Capability.PLANES: network.terms > LARGE / 20 and known_rules.SEQUENCES.knows(rules),
            Capability.DECOMPOSITION: self.large and known_rules.LINE.knows(rules),
            Capability.DECODER: decodes,
            Capability.SPREAD: decodes and known_rules.SPREADING.is_exact(rules),
            Capability.IMPROVE: self.large and decodes and known_rules.ROLLING_HORIZON.is_exact(rules),
            Capability.ANNEAL: (
                network.fleet
                and network.terms > LARGE / 25
                and decodes
                and known_rules.ANNEALING.is_exact(rules)
            ),
            Capability.LAGRANGIAN: (
                network.fleet
                and network.terms > LARGE / 4
                and decodes
                and known_rules.LAGRANGIAN.knows(rules)
            ),
            # Without resources and regular service the order model is exact, and far quicker.
            Capability.WHOLE_PROGRAM: not self.large and (network.has_resources or network.longest_intervals),
        }
        return frozenset(capability for capability, wanted in offered.items() if wanted)

    def _new_decoder(self) -> TimetableDecoder:
        if Rule.LATENESS_CHARGE in self.network.rules:
            return ChargedDecoder(self.network)
        return (RepairingDecoder if self.breeds_by_search else TimetableDecoder)(self.network)

    def _with_fleet(self, counted: list[int], fleet: int) -> list[int]:
        """A number for each objective."""
        return [*counted, fleet] if self.network.counts_units else counted

    @property
    def _most_units(self) -> int:
        return sum(kind.size for kind in self.network.fleet.values() if kind.minimise)

    @cached_property
    def _decomposition(self) -> Decomposition:
        return Decomposition.of(self.network, self._cut and not self.network.counts_units)

    @cached_property
    def _parts(self) -> list[TimetableProblem]:
        if len(parts := self._decomposition.parts) == 1:
            return [self]
        problems = {}
        for network, _, is_piece, is_tallied in {id(part.network): part for part in parts}.values():
            objectives = counts.objectives(network.objectives, ()) if is_tallied else self.objectives
            problems[id(network)] = TimetableProblem(network, objectives, cut=False)
            problems[id(network)].is_piece = is_piece
        return [problems[id(part.network)] for part in parts]
