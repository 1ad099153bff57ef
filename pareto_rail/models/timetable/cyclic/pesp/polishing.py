"""The same trains with less waiting, more even intervals and more time to spare, by a solver."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from pareto_rail.front.solvers.backend import Backend, Term
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.formulation import EventModel
from pareto_rail.models.timetable.cyclic.pesp.trains import Time, equate, modulo
from pareto_rail.models.timetable.cyclic.plan import CyclicPlan


class Polishing:
    """One stage. It starts from a plan, whose trains it keeps, with no more waiting and no more trainsets."""

    def __init__(
        self, backend: Backend, network: PeriodicNetwork, plan: CyclicPlan, flows: Sequence[Mapping[str, int]]
    ) -> None:
        """A flow has services that should be evenly spread together, each at a place of its route."""
        self._backend, self._network, self._flows = backend, network, flows
        self._paths = {
            name: sorted(path for path in plan if path.service == name) for name in network.templates
        }
        self._plan = plan

    def least_waiting(self, seconds: float) -> CyclicPlan | None:
        model, waiting = self._state(0)
        return self._solve(model, seconds, waiting)

    def most_even(self, seconds: float) -> CyclicPlan | None:
        """A service's intervals differ little, and no two trains of a category are close."""
        backend, cycle = self._backend, self._network.cycle
        model, _ = self._state(0)
        costs = []
        for flow in self._flows:
            times = self._times(model, flow)
            if len(flow) == 1 and len(times) > 1:
                shortest, longest = backend.integer(0, cycle), backend.integer(0, cycle)
                for earlier, later in pairwise([*times, times[0].plus(cycle)]):
                    backend.require(later.term - earlier.term - shortest)
                    backend.require(longest - later.term + earlier.term)
                backend.require(cycle // len(times) - shortest)
                backend.require(len(times) * longest - cycle)
                costs.append(len(times) * (longest - shortest))
            elif len(times) > 1:
                shortest = backend.integer(0, cycle // len(times))
                for one, other in combinations(times, 2):
                    _, interval = modulo(backend, one.minus(other), cycle)
                    backend.require(interval.term - shortest)
                    backend.require(cycle - interval.term - shortest)
                costs.append(-2 * len(times) * shortest)
        return self._solve(model, seconds, sum(costs))

    def most_spare(self, seconds: float) -> CyclicPlan | None:
        """The least time that trains have to spare on the sections is greatest, and all intervals stay."""
        backend, cycle = self._backend, self._network.cycle
        spare = backend.integer(0, cycle // max(Counter(path.service for path in self._plan).values()))
        model, _ = self._state(spare)
        for flow in self._flows:
            pairs = list(zip(self._times(model, flow), self._planned_times(flow), strict=True))
            for (one, was), (other, other_was) in pairwise(pairs):
                _, interval = modulo(backend, other.minus(one), cycle)
                equate(backend, interval.term, (other_was - was) % cycle)
        return self._solve(model, seconds, -spare)

    def _state(self, spare: Term) -> tuple[EventModel, Term]:
        """The model, with the plan as a hint, and its trains' waiting."""
        backend, network = self._backend, self._network
        numbers = {group: [len(self._paths[group[0]])] for group in network.paired}
        model = EventModel(backend, network, numbers, spare)
        model.meet([demand for demand in network.demands if demand.every])
        model.limit_units(network.counted_units(self._plan))
        waiting: Term = 0
        planned = 0
        for name, patterns in model.patterns.items():
            template = network.templates[name]
            for pattern, path in zip(patterns, self._paths[name], strict=False):
                times = template.times(path.departure, path.dwells)
                for event, variable in pattern.times.items():
                    backend.hint(variable.term, times.of(event))
                for flag, at_rest in zip(pattern.halts, times.at_rest, strict=True):
                    backend.hint(flag, int(at_rest))
                waiting = waiting + pattern.repeats * pattern.lost_time()
                planned += pattern.repeats * (template.journey(path) - template.quickest)
        backend.require(planned - waiting)
        return model, waiting

    def _solve(self, model: EventModel, seconds: float, cost: Term) -> CyclicPlan | None:
        return model.read() if self._backend.solve(seconds, minimise=cost).has_plan else None

    def _times(self, model: EventModel, flow: Mapping[str, int]) -> list[Time]:
        trains = (train for name in flow for train in model.trains if train.service == name)
        return [train.departure(flow[train.service]) for train in trains]

    def _planned_times(self, flow: Mapping[str, int]) -> Iterator[int]:
        for name, place in flow.items():
            for path in self._paths[name]:
                yield self._network.templates[name].times(path.departure, path.dwells).departures[place]
