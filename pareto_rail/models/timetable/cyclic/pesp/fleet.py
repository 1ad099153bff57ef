"""Units that circulate for ever (rule 7)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.turns import first_in_first_out, terminals
from pareto_rail.models.timetable.cyclic.pesp.stations import PeriodicHold, StationRules
from pareto_rail.models.timetable.cyclic.pesp.trains import (
    Candidate,
    Time,
    choose_one,
    equate,
    is_set,
    modulo,
)


class FleetRules:
    """The units in use are counted at the end of a cycle: each is then on a train, or between two."""

    def __init__(
        self, backend: Backend, network: PeriodicNetwork, trains: Sequence[Candidate], stations: StationRules
    ) -> None:
        self._backend, self._network, self._stations = backend, network, stations
        self._successors: dict[Candidate, dict[Candidate, Flag]] = {}
        self._terminals = terminals(network, trains)
        self.units: dict[str, Term] = defaultdict(int)
        """By type: at least the units that are needed."""
        for (unit, station), (arriving, leaving) in self._terminals.items():
            equate(backend, sum(train.present for train in arriving), sum(train.present for train in leaving))
            if station in network.stations:
                self.units[unit] += self._match(station, arriving, leaving)
            else:
                self.units[unit] += self._keep_stock(arriving, leaving)

    def read(self) -> dict[Candidate, Candidate]:
        """For each train that runs, the next of its unit."""
        backend = self._backend
        successors = {
            train: successor
            for train, flags in self._successors.items()
            for successor, flag in flags.items()
            if is_set(backend, flag)
        }
        for (_, station), (arriving, leaving) in self._terminals.items():
            if station not in self._network.stations:
                ready = {
                    t: backend.value(self._ready(t).term) for t in arriving if is_set(backend, t.present)
                }
                leave = {t: backend.value(t.departure().term) for t in leaving if is_set(backend, t.present)}
                successors |= first_in_first_out(ready, leave, self._network.cycle)
        return successors

    def _ready(self, train: Candidate) -> Time:
        """When its unit may leave again."""
        return train.arrival(train.pattern.template.terminus).plus(self._network.turnaround(train.service))

    def _if_present(self, train: Candidate, cycles: Time) -> Term:
        counted = self._backend.integer(0, cycles.high)
        self._backend.require(counted - cycles.term, train.present)
        return counted

    def _keep_stock(self, arriving: Sequence[Candidate], leaving: Sequence[Candidate]) -> Term:
        """Where any number may stand, it is enough that each departure finds a unit that is ready."""
        backend = self._backend
        units = stock = backend.integer(0, len(leaving))
        ready = {}
        for train in arriving:
            cycles, ready[train] = modulo(backend, self._ready(train), self._network.cycle)
            units = units + self._if_present(train, cycles)
        for train in leaving:
            time, balance = train.departure().term, stock - 1
            for other, since in ready.items():
                has_come = backend.flag()
                backend.require(other.present - has_come)
                backend.require(time - since.term, has_come)
                balance = balance + has_come
            for other in leaving:
                if other is not train:
                    has_left = backend.flag()
                    backend.require(
                        other.departure().term - time - 1, other.present, backend.negate(has_left)
                    )
                    balance = balance - has_left
            backend.require(balance, train.present)
        return units

    def _match(self, station: str, arriving: Sequence[Candidate], leaving: Sequence[Candidate]) -> Term:
        """Where a unit holds its track as it turns, each arrival is matched with a departure."""
        backend, cycle, gap = self._backend, self._network.cycle, self._network.stations[station].gap
        units: Term = 0
        for train in arriving:
            ready, terminus = self._ready(train), train.pattern.template.terminus
            leaves = Time.free(backend, ready.low, ready.high + cycle - 1)
            backend.require(leaves.term - ready.term)
            backend.require(ready.term + cycle - 1 - leaves.term)
            cycles, time = modulo(backend, leaves, cycle)
            units = units + self._if_present(train, cycles)

            groups = self._stations.berthings[train][terminus].groups
            flags = choose_one(backend, len(leaving), train.present)
            self._successors[train] = dict(zip(leaving, flags, strict=True))
            for successor, flag in self._successors[train].items():
                equate(backend, time.term, successor.departure().term, flag)
                self._keep_track(groups, self._stations.berthings[successor][0].groups, flag)
            longest = self._network.turnaround(train.service) + cycle - 1 + gap
            self._stations.holds[station].append(
                PeriodicHold(train.arrival(terminus), leaves.plus(gap), longest, groups)
            )
        for successor in leaving:
            equate(backend, sum(self._successors[train][successor] for train in arriving), successor.present)
        return units

    def _keep_track(self, inward: Mapping[int, Flag], outward: Mapping[int, Flag], when: Flag) -> None:
        for group, flag in inward.items():
            self._backend.require(outward.get(group, 0) - flag, when)
