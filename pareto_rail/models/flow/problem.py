"""The flow model as a search problem: model 5-1 of Liao (2021), equations 5-6 to 5-9."""

import time
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_rail.front.problem import (
    INFINITY,
    Capability,
    Decoder,
    Expression,
    Objective,
    Problem,
    Program,
    Scores,
    Solution,
)
from pareto_rail.models import counts
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.flow.plans import FlowPlan
from pareto_rail.railway.network import Railway

Numbers = NDArray[np.int64]


class FlowProblem(Problem[FlowPlan]):
    """Whole numbers of trains for each service, under capacities, maximums and minimums."""

    capabilities = frozenset({Capability.DECODER})
    quick = True

    def __init__(
        self,
        railway: Railway,
        counted: Sequence[WeightedCount],
        demands: Sequence[WeightedCount],
        objectives: tuple[Objective, ...],
    ) -> None:
        self._railway, self._counted, self._required = railway, counted, demands
        self._exact_objectives = objectives
        self.demands = tuple(demand.name for demand in demands)
        self._weights, self.contributions = _weights(railway, counted), _weights(railway, demands)
        self.minimums = np.array([demand.minimum for demand in demands], dtype=np.int64)
        self.usage, self.capacities = _capacities(railway)
        self.objectives = tuple(map(_fitted, objectives, map(self._most, self._weights)))
        self._scales = np.array(
            [
                count.resolution / objective.resolution
                for count, objective in zip(counted, self.objectives, strict=True)
            ]
        )
        self.gains = self._weights * self._scales[:, None]
        """What one train of each service adds to each score."""
        self.expected_points = counts.expected_points([self._most(gains > 0) for gains in self.gains])

    def program(self) -> Program:
        import pyomo.environ as pyo

        from pareto_rail.front.solvers.carries import at_least

        model = pyo.ConcreteModel()
        most = self.trains_that_fit(self.capacities).tolist()
        model.trains = pyo.Var(
            range(len(most)), domain=pyo.Integers, bounds=lambda _, s: (0, most[s]), initialize=0
        )

        def total(weights: NDArray) -> Expression:
            return sum(
                (int(weights[s]) * model.trains[s] for s in np.flatnonzero(weights).tolist()),
                0 * model.trains[0],
            )

        model.capacities = pyo.ConstraintList()  # equations 5-7 and 5-8, and the services' maximums
        for usage, capacity in zip(self.usage, self.capacities.tolist(), strict=True):
            model.capacities.add(total(usage) <= capacity)
        model.minimums = pyo.ConstraintList()  # equation 5-9
        for contribution, minimum in zip(self.contributions, self.minimums.tolist(), strict=True):
            for rule in at_least(model, total(contribution), minimum):
                model.minimums.add(rule)

        objectives = [
            count.resolution * total(own) for count, own in zip(self._counted, self._weights, strict=True)
        ]
        return Program(
            model,
            objectives,
            read=lambda: [variable.value for variable in model.trains.values()],
            write=lambda plan: model.trains.set_values(dict(enumerate(plan))),
        )

    def decoder(self) -> Decoder[FlowPlan]:
        return FlowDecoder(self)

    def evaluate(self, plan: FlowPlan) -> Solution[FlowPlan]:
        return Solution(tuple(map(float, self.gains @ plan)), tuple(map(int, plan)))

    def floors(self) -> Scores:
        floors = [counts.floor(count, self._required) for count in self._counted]
        return np.floor(floors * self._scales)

    def ceilings(self) -> Scores:
        ceilings = np.array([self._most(own) for own in self._weights], dtype=float) * self._scales
        return ceilings + [1 if objective.continuous else 0 for objective in self.objectives]

    def keeping(self, demands: Sequence[str]) -> Problem[FlowPlan]:
        kept = [demand for demand in self._required if demand.name in demands]
        return FlowProblem(self._railway, self._counted, kept, self._exact_objectives)

    def trains_that_fit(self, spare: Numbers) -> Numbers:
        """How many more trains of each service the spare capacities would take."""
        fits = np.where(self.usage > 0, spare[:, None] // self.usage.clip(1), np.iinfo(np.int64).max)
        return fits.min(axis=0)

    def _most(self, gains: NDArray) -> int:
        """A bound by arithmetic: a shared capacity can at best go wholly to its best service."""
        fitting, left, total = self.trains_that_fit(self.capacities), gains.astype(np.int64), 0
        while left.any():
            service = left.argmax()
            row = np.where(
                self.usage[:, service] > 0, self.capacities / self.usage[:, service].clip(1), np.inf
            ).argmin()
            sharing = np.flatnonzero(self.usage[row])
            # In Python's own integers, which neither round nor overflow.
            total += min(
                sum(int(left[s]) * int(fitting[s]) for s in sharing),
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
    ) -> Iterator[FlowPlan]:
        count, empty = len(self._problem.objectives), np.zeros(self._problem.gains.shape[1], dtype=np.int64)
        if not len(aims):
            aims = np.vstack([np.eye(count), rng.dirichlet(np.ones(count), 40)]) * self._problem.ceilings()
        for aim in aims:
            if (flows := self._fill(empty, aim, rng)) is not None:
                yield flows
            if time.monotonic() > deadline:
                return

    def vary(self, mother: FlowPlan, father: FlowPlan, aim: Scores, rng: np.random.Generator) -> FlowPlan:
        flows = np.minimum(mother, father) if rng.random() < 0.3 else np.array(mother)
        dropped = rng.geometric(0.4, len(flows)) * (rng.random(len(flows)) < 2 / len(flows))
        return self._fill((flows - dropped).clip(0), aim, rng) or mother

    def finish(self, plan: FlowPlan) -> FlowPlan:
        return plan

    def _fill(self, flows: Numbers, aim: Scores, rng: np.random.Generator) -> FlowPlan | None:
        """Add trains, for the minimums first, until none fits. None if a minimum cannot be met."""
        problem, flows = self._problem, flows.copy()
        while True:
            spare = problem.capacities - problem.usage @ flows
            fitting = problem.trains_that_fit(spare)
            unmet = problem.minimums - problem.contributions @ flows
            if (unmet > 0).any():
                gains, short = problem.contributions[unmet.argmax()], unmet.max()
                if not (gains * fitting).any():
                    return None
            else:
                scores = problem.gains @ flows
                shares = np.where(problem.gains @ fitting > 0, (scores + 1) / aim.clip(1e-3), np.inf)
                if shares.min() == np.inf:
                    return flows.tolist()
                gains, short = problem.gains[shares.argmin()], (aim - scores)[shares.argmin()]
            cost = (problem.usage / spare.clip(1)[:, None]).sum(axis=0) * rng.uniform(0.7, 1.3, len(flows))
            service = (gains * (fitting > 0) / cost).argmax()
            # In batches, so that the time does not grow with the number of trains.
            wanted = short // (2 * gains[service]) if short > 0 else fitting[service]
            flows[service] += max(1, int(min(fitting[service] // 2, wanted)))


def _fitted(objective: Objective, most: int) -> Objective:
    return objective if most <= INFINITY / 10 else objective.coarsened(most * objective.resolution)


def _weights(railway: Railway, some: Sequence[WeightedCount]) -> NDArray[np.float64]:
    """Whole numbers, held as floats so that their sums cannot overflow."""
    weights = [[count.weights.get(name, 0) for name in railway.services] for count in some]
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
