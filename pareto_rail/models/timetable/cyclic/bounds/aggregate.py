"""A relaxation over numbers of trains alone: sections, tracks and trainsets have only one cycle's time."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import permutations, product

import pyomo.environ as pyo

from pareto_rail.front.problem import Program
from pareto_rail.front.solvers.backend import Term
from pareto_rail.front.solvers.carries import at_least
from pareto_rail.models.timetable.cyclic import tuning
from pareto_rail.models.timetable.cyclic.bounds.blocks import Block, blocks
from pareto_rail.models.timetable.cyclic.bounds.capacity import section_limits, station_limits
from pareto_rail.models.timetable.cyclic.network.numbers import greatest, possible_numbers
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork


def aggregate(network: PeriodicNetwork) -> Program:
    """Its integer variables are the trains of each service, and how often one service follows another."""
    return _Aggregate(network).program()


class _Aggregate:
    def __init__(self, network: PeriodicNetwork) -> None:
        self._network, self._model = network, pyo.ConcreteModel()
        self._model.variables = pyo.VarList(domain=pyo.NonNegativeIntegers)
        self._model.rules = pyo.ConstraintList()
        self._nothing = self._integer(0)
        numbers = possible_numbers(network)
        self._most = greatest(numbers)
        self._trains: dict[str, Term] = {}
        self._runs: dict[str, Term] = {}
        for group, own in numbers.items():
            self._add_services(group, own)

    def program(self) -> Program:
        network, rules = self._network, self._model.rules
        for weights, limit in (*section_limits(network), *station_limits(network)):
            rules.add(self._total(weights) <= limit)
        for block in self._tightest_blocks():
            self._add_sequence(block)
        for demand in network.demands:
            for rule in at_least(self._model, self._total(demand.weights), demand.minimum):
                rules.add(rule)
        units = {unit: self._add_fleet(unit) for unit in network.railway.fleet}
        objectives = [own.resolution * self._total(own.weights) for own in network.objectives]
        if network.counts_units:
            objectives.append(sum(own for unit, own in units.items() if network.railway.fleet[unit].minimise))
        largest = max(variable.ub for variable in self._model.variables.values())
        return Program(self._model, objectives, largest=largest)

    def _integer(self, most: int) -> Term:
        variable = self._model.variables.add()
        variable.setub(most)
        return variable

    def _total(self, weights: Mapping[str, int]) -> Term:
        return self._nothing + sum(weight * self._trains[name] for name, weight in weights.items())

    def _add_services(self, group: tuple[str, ...], numbers: list[int]) -> None:
        rules, trains, runs = self._model.rules, self._integer(numbers[-1]), self._integer(1)
        if len(numbers) == numbers[-1] + 1:
            rules.add(trains <= numbers[-1] * runs)
            rules.add(trains >= runs)
        else:
            chosen = {number: self._integer(1) for number in numbers[1:]}
            rules.add(trains == sum(number * flag for number, flag in chosen.items()))
            rules.add(runs == sum(chosen.values()))
        self._trains |= dict.fromkeys(group, trains)
        self._runs |= dict.fromkeys(group, runs)

    def _tightest_blocks(self) -> Iterator[Block]:
        """Of those that can bind at all, as many as the relaxation has room for."""
        room = tuning.MOST_TRANSITIONS
        for block in blocks(self._network):
            longest = (
                self._most[name] * max(row) for name, row in zip(block.services, block.lags, strict=True)
            )
            if sum(longest) > self._network.cycle and len(block.services) ** 2 <= room:
                room -= len(block.services) ** 2
                yield block

    def _add_sequence(self, block: Block) -> None:
        """The trains form one closed sequence, whose lags fit in the cycle."""
        rules, members = self._model.rules, range(len(block.services))
        trains = [self._trains[name] for name in block.services]
        if all(len(set(row)) == 1 for row in block.lags):
            rules.add(
                sum(row[0] * own for row, own in zip(block.lags, trains, strict=True)) <= self._network.cycle
            )
            return
        follows = {
            (a, b): self._integer(self._most[block.services[a]]) for a, b in product(members, repeat=2)
        }
        rules.add(sum(block.lags[a][b] * own for (a, b), own in follows.items()) <= self._network.cycle)
        for member in members:
            rules.add(sum(follows[member, other] for other in members) == trains[member])
            rules.add(sum(follows[other, member] for other in members) == trains[member])
        # A flow from one root to every service that runs rules out separate sequences.
        flow = {pair: self._integer(len(members)) for pair in permutations(members, 2)}
        roots = [self._integer(1) for _ in members]
        rules.add(sum(roots) <= 1)
        for pair, own in flow.items():
            own.domain = pyo.NonNegativeReals
            rules.add(own <= len(members) * follows[pair])
        for member in members:
            kept = sum(flow[other, member] - flow[member, other] for other in members if other != member)
            rules.add(kept + len(members) * roots[member] >= self._runs[block.services[member]])

    def _add_fleet(self, unit: str) -> Term:
        """The trainsets of one type leave each station as often as they arrive."""
        network, units = self._network, self._integer(self._network.railway.fleet[unit].size)
        busy: dict[str, int] = {}
        surplus: dict[str, Counter[str]] = defaultdict(Counter)
        for name, template in network.templates.items():
            if template.service.unit == unit:
                busy[name] = template.quickest + network.turnaround(name)
                surplus[template.service.route[0]][name] -= 1
                surplus[template.service.route[-1]][name] += 1
        self._model.rules.add(self._total(busy) <= network.cycle * units)
        for weights in surplus.values():
            self._model.rules.add(self._total(weights) == 0)
        return units
