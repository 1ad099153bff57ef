"""Keeping trains apart on sections, in every cycle (rules 4, 5 and 8, and closures)."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import gcd

from pareto_rail.front.solvers.backend import Backend, Term
from pareto_rail.models.timetable.cyclic.network.encounters import Encounter, Precedence
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.network.ring import round_up
from pareto_rail.models.timetable.cyclic.pesp.trains import Pattern, Time

_CLOCK = Time.fixed(0)


class SectionRules:
    """For each encounter, one integer says between which two repetitions of the second train the first runs.

    None in place of a pattern stands for the clock, from which existing trains and closures are timed.
    """

    def __init__(self, backend: Backend, network: PeriodicNetwork, spare: Term = 0) -> None:
        """`spare` is added to every separation between two trains."""
        self._backend, self._network, self._spare = backend, network, spare

    def state(self, patterns: Sequence[Pattern]) -> None:
        """The patterns of one service must be listed in order of departure."""
        network = self._network
        for pattern in patterns:
            self._keep_from_own_repetitions(pattern)
            for encounter in network.existing_encounters[pattern.service]:
                self._keep_apart(pattern, None, encounter, self._spare)
            for encounter in network.closures[pattern.service]:
                self._keep_apart(pattern, None, encounter, 0)
        for first, second in combinations(patterns, 2):
            same = first.service == second.service
            # The patterns of a service with frequencies are alternatives.
            if same and first.template.service.frequencies:
                continue
            for encounter in network.encounters(first.service, second.service):
                if same and encounter.sections[0] == (0, 0):
                    self._keep_between(first, second, encounter, 0, -network.cycle, self._spare)
                else:
                    self._keep_apart(first, second, encounter, self._spare)

    def _keep_from_own_repetitions(self, pattern: Pattern) -> None:
        for encounter in self._network.own_encounters[pattern.service]:
            if not encounter.opposing:
                self._require(pattern, pattern, encounter.first_ahead, pattern.period - self._spare)
            else:
                self._keep_apart(pattern, pattern, encounter, 0)

    def _keep_apart(self, first: Pattern, second: Pattern | None, encounter: Encounter, spare: Term) -> None:
        """Between all their repetitions, the two patterns are shifted by every multiple of one period."""
        period = gcd(first.period, second.period) if second else first.period
        fewest = max(
            round_up(each.gap - self._slack(first, second, each).high, period)
            for each in _unconditional(encounter.first_ahead)
        )
        most = min(
            (self._slack(second, first, each).high - each.gap) // period + 1
            for each in _unconditional(encounter.second_ahead)
        )
        offset = Time.free(self._backend, fewest, max(fewest, most)).term
        self._keep_between(first, second, encounter, offset * period, (offset - 1) * period, spare)

    def _keep_between(
        self,
        first: Pattern,
        second: Pattern | None,
        encounter: Encounter,
        behind: Term,
        ahead: Term,
        spare: Term,
    ) -> None:
        """The second follows the first if it is shifted by `behind`, and leads it if by `ahead`."""
        self._require(first, second, encounter.first_ahead, behind - spare)
        self._require(second, first, encounter.second_ahead, -ahead - spare)

    def _require(
        self,
        leader: Pattern | None,
        follower: Pattern | None,
        precedences: Iterable[Precedence],
        shift: Term,
    ) -> None:
        present = [pattern.present for pattern in (leader, follower) if pattern]
        for each in precedences:
            conditions = (
                leader.holds(each.leader_if) if leader else 1,
                follower.holds(each.follower_if) if follower else 1,
            )
            slack = self._slack(leader, follower, each).term
            self._backend.require(slack + shift - each.gap, *present, *conditions)

    @staticmethod
    def _slack(leader: Pattern | None, follower: Pattern | None, precedence: Precedence) -> Time:
        """The time from the leader's event to the follower's."""
        later = follower.times[precedence.follower] if follower else _CLOCK
        return later.minus(leader.times[precedence.leader] if leader else _CLOCK)


def _unconditional(precedences: Iterable[Precedence]) -> Iterable[Precedence]:
    return (each for each in precedences if each.leader_if is None and each.follower_if is None)
