"""The flow model as a search problem. A plan is the number of trains of each service."""

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.problem import (
    INFINITY,
    Capability,
    Decoder,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models import counts
from pareto_rail.models.counts import WeightedCount
from pareto_rail.railway.network import Railway

Flows = Sequence[int]
Numbers = NDArray[np.int64]


class FlowProblem(Problem):
    capabilities = frozenset({Capability.DECODER})
    quick = True

    def __init__(
        self,
        railway: Railway,
        counted: Sequence[WeightedCount],
        demands: Sequence[WeightedCount],
        objectives: tuple[Objective, ...],
    ) -> None:
        self._railway, self._objectives, self._demands, self._exact_objectives = (
            railway,
            counted,
            demands,
            objectives,
        )
        self.demands = tuple(demand.name for demand in demands)
        self._weights, self.supplies = _weights(railway, counted), _weights(railway, demands)
        self.minimums = np.array([demand.minimum for demand in demands], dtype=np.int64)
        self.usage, self.capacities = _capacities(railway)
        self.objectives = tuple(map(_fitted, objectives, map(self._most, self._weights)))
        self._scales = np.array(
            [
                weighted_count.resolution / g.resolution
                for weighted_count, g in zip(counted, self.objectives, strict=True)
            ]
        )
        self.gains = self._weights * self._scales[:, None]
        """What one train of each service adds to each score."""
        self.expected_points = counts.expected_points([self._most(gains > 0) for gains in self.gains])

    def program(self) -> Program:
        import pyomo.environ as pyo

        from pareto_rail.front.solvers.carries import at_least

        model = pyo.ConcreteModel()
        most = self.room(self.capacities).tolist()
        model.trains = pyo.Var(
            range(len(most)), domain=pyo.Integers, bounds=lambda _, s: (0, most[s]), initialize=0
        )

        def total(weights: NDArray) -> Any:
            return sum(
                (int(weights[s]) * model.trains[s] for s in np.flatnonzero(weights).tolist()),
                0 * model.trains[0],
            )

        model.capacities = pyo.ConstraintList()
        for usage, capacity in zip(self.usage, self.capacities.tolist(), strict=True):
            model.capacities.add(total(usage) <= capacity)
        model.minimums = pyo.ConstraintList()
        for supply, minimum in zip(self.supplies, self.minimums.tolist(), strict=True):
            for rule in at_least(model, total(supply), minimum):
                model.minimums.add(rule)

        objectives = [
            t.resolution * total(own) for t, own in zip(self._objectives, self._weights, strict=True)
        ]
        return Program(
            model,
            objectives,
            read=lambda: [variable.value for variable in model.trains.values()],
            write=lambda plan: model.trains.set_values(dict(enumerate(plan))),
        )

    def decoder(self) -> Decoder:
        return FlowDecoder(self)

    def evaluate(self, plan: Flows) -> Solution:
        return Solution(tuple(map(float, self.gains @ plan)), tuple(map(int, plan)))

    def floors(self) -> Scores:
        floors = [counts.floor(weighted_count, self._demands) for weighted_count in self._objectives]
        return np.floor(floors * self._scales)

    def ceilings(self) -> Scores:
        ceilings = np.array([self._most(own) for own in self._weights], dtype=float) * self._scales
        return ceilings + [objective.continuous for objective in self.objectives]

    def keeping(self, demands: Sequence[str]) -> Problem:
        kept = [demand for demand in self._demands if demand.name in demands]
        return FlowProblem(self._railway, self._objectives, kept, self._exact_objectives)

    def room(self, spare: Numbers) -> Numbers:
        """How many more trains of each service the spare capacities would take."""
        fits = np.where(self.usage > 0, spare[:, None] // self.usage.clip(1), np.iinfo(np.int64).max)
        return fits.min(axis=0)

    def _most(self, gains: NDArray) -> int:
        """A bound by arithmetic: a shared capacity can at best go wholly to its best service."""
        room, left, total = self.room(self.capacities), gains.astype(np.int64), 0
        while left.any():
            service = left.argmax()
            row = np.where(
                self.usage[:, service] > 0, self.capacities / self.usage[:, service].clip(1), np.inf
            ).argmin()
            sharing = np.flatnonzero(self.usage[row])
            # In Python's own integers, which neither round nor overflow.
            total += min(
                sum(int(left[s]) * int(room[s]) for s in sharing),
                max(int(left[s]) * int(self.capacities[row]) // int(self.usage[row, s]) for s in sharing),
            )
            left[sharing] = 0
        return total


class FlowDecoder:
    """Adds trains to whatever is furthest from its aim, by the service that takes least of what is scarce."""

    def __init__(self, problem: FlowProblem) -> None:
        self._problem = problem

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterator[Flows]:
        count, empty = len(self._problem.objectives), np.zeros(self._problem.gains.shape[1], dtype=np.int64)
        if not len(aims):
            aims = np.vstack([np.eye(count), rng.dirichlet(np.ones(count), 40)]) * self._problem.ceilings()
        for aim in aims:
            if (flows := self._fill(empty, aim, rng)) is not None:
                yield flows
            if time.monotonic() > deadline:
                return

    def vary(self, mother: Flows, father: Flows, aim: Scores, rng: np.random.Generator) -> Flows:
        flows = np.minimum(mother, father) if rng.random() < 0.3 else np.array(mother)
        dropped = rng.geometric(0.4, len(flows)) * (rng.random(len(flows)) < 2 / len(flows))
        return self._fill((flows - dropped).clip(0), aim, rng) or mother

    def finish(self, plan: Flows) -> Flows:
        return plan

    def _fill(self, flows: Numbers, aim: Scores, rng: np.random.Generator) -> Flows | None:
        problem, flows = self._problem, flows.copy()
        while True:
            spare = problem.capacities - problem.usage @ flows
            room = problem.room(spare)
            unmet = problem.minimums - problem.supplies @ flows
            if (unmet > 0).any():
                gains, short = problem.supplies[unmet.argmax()], unmet.max()
                if not (gains * room).any():
                    return None
            else:
                scores = problem.gains @ flows
                shares = np.where(problem.gains @ room > 0, (scores + 1) / aim.clip(1e-3), np.inf)
                if shares.min() == np.inf:
                    return flows.tolist()
                gains, short = problem.gains[shares.argmin()], (aim - scores)[shares.argmin()]
            cost = (problem.usage / spare.clip(1)[:, None]).sum(axis=0) * rng.uniform(0.7, 1.3, len(flows))
            service = (gains * (room > 0) / cost).argmax()
            # In batches, so that the time does not grow with the number of trains.
            wanted = short // (2 * gains[service]) if short > 0 else room[service]
            flows[service] += max(1, int(min(room[service] // 2, wanted)))


def _fitted(objective: Objective, most: int) -> Objective:
    return objective if most <= INFINITY / 10 else objective.coarsened(most * objective.resolution)


def _weights(railway: Railway, some: Sequence[WeightedCount]) -> NDArray[np.float64]:
    """Whole numbers, held as floats so that their sums cannot overflow."""
    weights = [[weighted_count.weights.get(name, 0) for name in railway.services] for weighted_count in some]
    return np.array(weights, dtype=float).reshape(len(some), len(railway.services))


def _capacities(railway: Railway) -> tuple[Numbers, Numbers]:
    """How often each service uses each limited thing, and the limits (equations 5-7 and 5-8)."""
    services = list(railway.services.values())
    links = [set(service.links) for service in services]
    rows = [
        ([int(link in own) for own in links], section.capacity) for link, section in railway.sections.items()
    ]
    rows += [
        (
            [service.route[1:].count(name) + service.route[:-1].count(name) for service in services],
            station.capacity,
        )
        for name, station in railway.stations.items()
    ]
    rows += [([int(other is service) for other in services], service.maximum) for service in services]
    tightest: dict[tuple[int, ...], int] = {}
    for usage, limit in rows:
        if limit is not None and any(usage):
            tightest[tuple(usage)] = min(limit, tightest.get(tuple(usage), limit))
    return np.array(list(tightest), dtype=np.int64), np.array(list(tightest.values()), dtype=np.int64)
