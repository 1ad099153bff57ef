"""Whether a corner can be reached: just the trains that it may need, each with its own times."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from math import ceil

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.front.solvers.digits import require_at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.network.numbers import Numbers, greatest, needed_numbers, needs_of
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.pesp.fleet import FleetRules
from pareto_rail.models.timetable.cyclic.pesp.sections import SectionRules
from pareto_rail.models.timetable.cyclic.pesp.stations import StationRules
from pareto_rail.models.timetable.cyclic.pesp.trains import Candidate, Pattern, choose_one, equate, is_set
from pareto_rail.models.timetable.cyclic.plan import CyclicPath, CyclicPlan, TrainKey
from pareto_rail.models.timetable.support import Support
from pareto_rail.railway.rules import Rule

SUPPORT = Support(
    "model of a repeating timetable",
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
Reader = Callable[[], CyclicPlan | None]


def state_exactly(network: PeriodicNetwork, backend: Backend, corner: Scores) -> Reader | None:
    """State that some plan reaches the corner. None if the model would be too large."""
    model = state_numbers(network, backend, corner, needed_numbers(network, needs_of(network, corner)))
    if model is None:
        return None
    model.fix_rotation()
    return model.read


def state_numbers(
    network: PeriodicNetwork, backend: Backend, corner: Scores, numbers: Numbers
) -> "EventModel | None":
    """The plans that reach the corner with some of these numbers of trains. None if that is too large."""
    if model_size(network, numbers) > tuning.LARGEST_MODEL:
        return None
    backend.linear_relaxation = False
    model = EventModel(backend, network, numbers)
    model.meet(needs_of(network, corner))
    if network.counts_units:
        model.limit_units(-ceil(corner[-1]))
    return model


def model_size(network: PeriodicNetwork, numbers: Numbers) -> int:
    """About how many constraints keep the trains apart."""
    trains, patterns = greatest(numbers), {}
    for group, own in numbers.items():
        for name in group:
            regular = network.templates[name].service.frequencies
            patterns[name] = len([number for number in own if number]) if regular else trains[name]
            trains[name] = sum(own) if regular else trains[name]
    running = [name for name, count in patterns.items() if count]
    size = sum(patterns[name] * len(network.existing_encounters[name]) * 2 for name in running)
    for one, other in (*combinations(running, 2), *((name, name) for name in running)):
        pairs = patterns[one] * patterns[other] if one != other else patterns[one] * (patterns[one] - 1) // 2
        size += pairs * sum(len(e.first_ahead) + len(e.second_ahead) for e in network.encounters(one, other))
    for station in network.stations:
        visits = sum(trains[name] for name in running for v in network.visits[name] if v.station == station)
        size += 3 * visits**2
    return size


class EventModel:
    """The trains of one cycle under all the network's rules, each service with one of the given numbers."""

    def __init__(self, backend: Backend, network: PeriodicNetwork, numbers: Numbers, spare: Term = 0) -> None:
        """`spare` is added to every separation on the sections."""
        self._backend, self._network = backend, network
        self.patterns: dict[str, list[Pattern]] = {}
        """By service. Without `frequencies` they are in order of departure, and the first ones run."""
        self._counts: dict[str, Term] = {}
        for group, own in numbers.items():
            self._add_services(group, own)
        patterns = [pattern for own in self.patterns.values() for pattern in own]
        self.trains = [Candidate(pattern, n) for pattern in patterns for n in range(pattern.repeats)]

        SectionRules(backend, network, spare).state(
            [pattern for pattern in patterns if pattern.template.links]
        )
        self._stations = StationRules(backend, network, self.trains)
        self._fleet = FleetRules(backend, network, self.trains, self._stations)
        self._stations.state()
        self._units = {unit: self._add_units(unit) for unit in network.railway.fleet}

    def meet(self, needs: Sequence[WeightedCount]) -> None:
        for need in needs:
            terms = [(weight, self._counts[name]) for name, weight in need.weights.items()]
            require_at_least(self._backend, terms, need.minimum, len(self.trains))
            if need.every:
                self._keep_interval(need)

    def limit_units(self, most: int) -> None:
        """Of the types that count towards the objective."""
        fleet = self._network.railway.fleet
        self._backend.require(
            most - sum(units for unit, units in self._units.items() if fleet[unit].minimise)
        )

    def fix_rotation(self) -> None:
        """Where all trains can be moved round the cycle together, one leaves at 0.

        If its service has no `frequencies`, it is the train that ends the service's longest interval.
        """
        backend, network = self._backend, self._network
        for services in network.interacting:
            if any(map(network.is_tied_to_the_clock, services)):
                continue
            earlier_absent: list[Flag] = []
            for name in sorted((name for name in services if self.patterns[name]), key=self._anchor_rank):
                own = self.patterns[name]
                regular = network.templates[name].service.frequencies
                for pattern in own if regular else own[:1]:
                    backend.require(-pattern.departure(0).term, pattern.present, *earlier_absent)
                    if not regular and all(isinstance(each.present, int) for each in own):
                        self._end_with_longest_interval(own, earlier_absent)
                    earlier_absent.append(backend.negate(pattern.present))

    def read(self) -> CyclicPlan:
        backend, successors = self._backend, self._fleet.read()
        keys = {
            train: TrainKey(train.service, backend.value(train.departure().term))
            for train in self.trains
            if is_set(backend, train.present)
        }
        return tuple(
            CyclicPath(
                *key,
                train.pattern.read_dwells(),
                self._stations.read(train),
                keys[successors[train]] if train in successors else None,
            )
            for train, key in keys.items()
        )

    def _anchor_rank(self, service: str) -> tuple[int, int]:
        """Services that surely run come first, and of those the one whose times leave the most freedom."""
        certain = sum(isinstance(pattern.present, int) for pattern in self.patterns[service])
        return -certain, self.patterns[service][0].repeats

    def _end_with_longest_interval(self, patterns: Sequence[Pattern], when: Sequence[Flag]) -> None:
        departures = [pattern.departure(0).term for pattern in patterns]
        for earlier, later in pairwise(departures):
            self._backend.require(self._network.cycle - departures[-1] - (later - earlier), *when)

    def _add_services(self, group: tuple[str, ...], numbers: Sequence[int]) -> None:
        backend, ring = self._backend, self._network.ring
        chosen = dict(zip(numbers, choose_one(backend, len(numbers), 1), strict=True))
        count = backend.integer(min(numbers, default=0), max(numbers, default=0))
        equate(backend, count, sum(number * flag for number, flag in chosen.items()))
        for name in group:
            template, self._counts[name] = self._network.templates[name], count
            if template.service.frequencies:
                present = [(number, flag) for number, flag in chosen.items() if number]
            else:
                present = [(1, self._at_least(chosen, rank + 1)) for rank in range(max(numbers, default=0))]
            self.patterns[name] = [Pattern(backend, ring, template, *each) for each in present]

    def _at_least(self, chosen: dict[int, Flag], least: int) -> Flag:
        if least <= min(chosen):
            return 1
        flag = self._backend.flag()
        equate(self._backend, flag, sum(own for number, own in chosen.items() if number >= least))
        return flag

    def _add_units(self, unit: str) -> Term:
        """The units of one type. They also have only so much time, which a solver would be slow to see."""
        backend, network = self._backend, self._network
        units = backend.integer(0, network.railway.fleet[unit].size)
        backend.require(units - self._fleet.units[unit])
        busy = sum(
            (template.quickest + network.turnaround(name)) * self._counts[name]
            for name, template in network.templates.items()
            if template.service.unit == unit
        )
        backend.require(units * network.cycle - busy)
        return units

    def _keep_interval(self, demand: WeightedCount) -> None:
        """Each train that counts has a next one soon enough, in this cycle or at the start of the next."""
        backend, cycle, every = self._backend, self._network.cycle, self._network.steps(demand.every)
        trains = [train for train in self.trains if train.service in demand.weights]
        for train in trains:
            own = [other for other in trains if other.service == train.service]
            if train.pattern.template.service.frequencies:
                own = [other for other in own if other.pattern is train.pattern]
            others = [other for other in trains if other.service != train.service]
            followers = [(other, 0) for other in (*own[own.index(train) + 1 :][:1], *others)]
            followers += [(other, cycle) for other in (own[0], *others)]
            flags = choose_one(backend, len(followers), train.present)
            for (other, shift), flag in zip(followers, flags, strict=True):
                interval = other.departure().term + shift - train.departure().term
                backend.require(other.present - 1, flag)
                backend.require(interval - 1, flag)
                backend.require(every - interval, flag)
