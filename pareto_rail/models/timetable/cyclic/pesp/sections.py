"""Keeping trains apart on sections, in every cycle (rules 4, 5 and 8, and closures)."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from math import gcd
from typing import NamedTuple

from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.models.timetable.cyclic.network.encounters import CyclicEncounter, Halting, Precedence
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.network.templates import START, PeriodicEvent
from pareto_rail.models.timetable.cyclic.pesp.trains import Pattern, Time


class _Side(NamedTuple):
    """One of the two in an encounter."""

    times: Mapping[PeriodicEvent, Time]
    pattern: Pattern | None = None

    def conditions(self, halting: Halting | None) -> tuple[Flag, ...]:
        return (self.pattern.present, self.pattern.holds(halting)) if self.pattern else ()


_CLOCK = _Side({START: Time.fixed(0)})
"""Existing trains and closures are timed from the start of the cycle."""


class SectionRules:
    """For each encounter, one integer says between which two repetitions of the second the first runs."""

    def __init__(self, backend: Backend, network: PeriodicNetwork, spare: Term = 0) -> None:
        """`spare` is added to every separation between two trains."""
        self._backend, self._network, self._spare = backend, network, spare

    def state(self, patterns: Sequence[Pattern]) -> None:
        """The patterns of one service must be listed in order of departure."""
        for pattern in patterns:
            self._keep_from_own_repetitions(pattern)
            for encounter in self._network.existing_encounters[pattern.service]:
                self._keep_from_clock(pattern, encounter, self._spare)
            for encounter in self._network.closures[pattern.service]:
                self._keep_from_clock(pattern, encounter, 0)
        for first, second in combinations(patterns, 2):
            # The patterns of a service with frequencies are alternatives.
            if first.service != second.service or not first.template.service.frequencies:
                self._keep_from_each_other(first, second)

    def _keep_from_own_repetitions(self, pattern: Pattern) -> None:
        side = _Side(pattern.times, pattern)
        for encounter in self._network.own_encounters[pattern.service]:
            if encounter.opposing:
                self._keep_apart(side, side, encounter, pattern.period, 0)
            else:
                self._require(side, side, encounter.first_ahead, pattern.period - self._spare)

    def _keep_from_clock(self, pattern: Pattern, encounter: CyclicEncounter, spare: Term) -> None:
        side = _local(pattern, encounter.first_ahead, encounter.second_ahead, pattern.period)
        self._keep_apart(side, _CLOCK, encounter, pattern.period, spare)

    def _keep_from_each_other(self, first: Pattern, second: Pattern) -> None:
        # Between all their repetitions, two patterns are shifted by every multiple of this.
        period = gcd(first.period, second.period)
        for encounter in self._network.encounters(first.service, second.service):
            if first.service == second.service and encounter.sections[0] == (0, 0):
                # They leave in the order listed.
                one, other = _Side(first.times, first), _Side(second.times, second)
                self._require(one, other, encounter.first_ahead, -self._spare)
                self._require(other, one, encounter.second_ahead, period - self._spare)
            else:
                one = _local(first, encounter.first_ahead, encounter.second_ahead, period)
                other = _local(second, encounter.second_ahead, encounter.first_ahead, period)
                self._keep_apart(one, other, encounter, period, self._spare)

    def _keep_apart(
        self, first: _Side, second: _Side, encounter: CyclicEncounter, period: int, spare: Term
    ) -> None:
        """The second follows the first if it is shifted by so many periods, and leads it if by one fewer."""
        fewest = max(
            round_up(each.gap - _between(first, second, each).high, period)
            for each in encounter.first_ahead
            if each.always_holds
        )
        most = min(
            (_between(second, first, each).high - each.gap) // period + 1
            for each in encounter.second_ahead
            if each.always_holds
        )
        offset = Time.free(self._backend, fewest, max(fewest, most)).term
        self._require(first, second, encounter.first_ahead, offset * period - spare)
        self._require(second, first, encounter.second_ahead, (1 - offset) * period - spare)

    def _require(
        self, leader: _Side, follower: _Side, precedences: Iterable[Precedence], shift: Term
    ) -> None:
        for each in precedences:
            conditions = *leader.conditions(each.leader_if), *follower.conditions(each.follower_if)
            self._backend.require(_between(leader, follower, each).term + shift - each.gap, *conditions)


def _between(leader: _Side, follower: _Side, precedence: Precedence) -> Time:
    return follower.times[precedence.follower].minus(leader.times[precedence.leader])


def _local(
    pattern: Pattern, leading: Iterable[Precedence], following: Iterable[Precedence], period: int
) -> _Side:
    """The pattern's times in one encounter, less whole periods where they could otherwise lie in many.

    What a solver learns about one place then holds however long the train has waited before it.
    """
    events = sorted({*(each.leader for each in leading), *(each.follower for each in following)})
    if pattern.times[events[0]].high - pattern.times[events[0]].low < pattern.period + period:
        return _Side(pattern.times, pattern)
    return _Side({event: pattern.less_periods(event, events[0], period) for event in events}, pattern)
