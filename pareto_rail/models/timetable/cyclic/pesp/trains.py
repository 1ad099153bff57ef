"""The variables of the trains that may run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.models.timetable.cyclic.network.encounters import Halting
from pareto_rail.models.timetable.cyclic.network.ring import Ring
from pareto_rail.models.timetable.cyclic.network.templates import (
    START,
    CyclicTemplate,
    EventTime,
    PeriodicEvent,
)
from pareto_rail.models.timetable.network import bits


class Time(NamedTuple):
    """A time in the model, with the least and the greatest value that it can have."""

    term: Term
    low: int
    high: int

    @classmethod
    def fixed(cls, time: int) -> Time:
        return cls(time, time, time)

    @classmethod
    def free(cls, backend: Backend, low: int, high: int) -> Time:
        return cls(backend.integer(low, high) if low < high else low, low, high)

    def plus(self, steps: int) -> Time:
        return Time(self.term + steps, self.low + steps, self.high + steps) if steps else self

    def minus(self, other: Time) -> Time:
        return Time(self.term - other.term, self.low - other.high, self.high - other.low)


def modulo(backend: Backend, time: Time, period: int) -> tuple[Time, Time]:
    """The whole periods in a time, and the rest."""
    periods = Time.free(backend, time.low // period, time.high // period)
    if periods.low == periods.high:
        return periods, time.plus(-periods.low * period)
    rest = Time.free(backend, 0, period - 1)
    equate(backend, time.term, periods.term * period + rest.term)
    return periods, rest


def equate(backend: Backend, one: Term, other: Term, *when: Flag) -> None:
    if isinstance(difference := one - other, int):
        backend.require(-abs(difference), *when)
    else:
        backend.within(difference, [(0, 0)], *when)


def keep_within(backend: Backend, time: Time, steps: int, *when: Flag) -> None:
    """A time of the first cycle falls on one of the steps, if the flags are set."""
    possible = bits.span(time.low, time.high)
    if not steps & possible:
        backend.require(-1, *when)
    elif possible & ~steps:
        backend.within(time.term, list(bits.spans(steps & possible)), *when)


class Pattern:
    """One set of times, for `repeats` trains at equal intervals, which run if `present` (rules 1 to 3)."""

    def __init__(
        self, backend: Backend, ring: Ring, template: CyclicTemplate, repeats: int, present: Flag
    ) -> None:
        self._backend, self.template, self.repeats, self.present = backend, template, repeats, present
        self.service, self.period = template.service.id, ring.length // repeats
        self.halts: list[Flag] = [backend.flag() if len(own) > 1 else int(own[0]) for own in template.at_rest]
        """By place."""
        self.times = {START: Time(backend.integer(0, self.period - 1), 0, self.period - 1)}
        """Of the events whose times can be chosen."""
        self._reduced: dict[tuple[PeriodicEvent, PeriodicEvent, int], Time] = {}
        keep_within(
            backend, self.times[START], ~ring.repeated(ring.full & ~template.window, repeats), present
        )
        for section in range(template.terminus):
            self._add_dwell(section)
            self._add_run(section)

    def arrival(self, place: int) -> Time:
        return self._at(self.template.itinerary.exits[place - 1]) if place else self.times[START]

    def departure(self, place: int) -> Time:
        if place == self.template.terminus:
            return self.arrival(place)
        return self._at(self.template.itinerary.entries[place])

    def holds(self, condition: Halting | None) -> Flag:
        if condition is None:
            return 1
        halts = self.halts[condition.place]
        return halts if condition.at_rest else self._backend.negate(halts)

    def less_periods(self, event: PeriodicEvent, base: PeriodicEvent, period: int) -> Time:
        """The time of an event, less the whole periods that have passed at an earlier one."""
        if (base, base, period) not in self._reduced:
            self._reduced[base, base, period] = modulo(self._backend, self.times[base], period)[1]
        if (event, base, period) not in self._reduced:
            rest, time, earlier = self._reduced[base, base, period], self.times[event], self.times[base]
            reduced = Time.free(
                self._backend, rest.low + time.low - earlier.low, rest.high + time.high - earlier.high
            )
            equate(self._backend, reduced.term - rest.term, time.term - earlier.term)
            self._reduced[event, base, period] = reduced
        return self._reduced[event, base, period]

    def lost_time(self) -> Term:
        """By how much its journey is longer than the quickest. Bounds on it see that no part is negative."""
        template, lost = self.template, []
        for place in range(template.terminus):
            stay = self.departure(place).term - self.arrival(place).term
            run = self.arrival(place + 1).term - self.departure(place).term
            for term, durations in ((stay, template.stays(place)), (run, template.running_times(place))):
                if len(durations) > 1:
                    lost.append(self._backend.integer(0, len(durations) - 1))
                    equate(self._backend, lost[-1], term - durations[0])
        return sum(lost)

    def read_dwells(self) -> tuple[int, ...]:
        places = range(1, self.template.terminus)
        return tuple(self._backend.value(self.departure(n).term - self.arrival(n).term) for n in places)

    def _at(self, time: EventTime) -> Time:
        return self.times[time.anchor].plus(time.earliest)

    def _add_event(self, event: PeriodicEvent, after: Time, durations: range) -> Term:
        """Return the time from `after` to the new event."""
        self.times[event] = Time.free(self._backend, after.low + durations[0], after.high + durations[-1])
        return self.times[event].term - after.term

    def _add_dwell(self, place: int) -> None:
        if len(stays := self.template.stays(place)) > 1:
            stay = self._add_event(PeriodicEvent(place, departs=True), self.arrival(place), stays)
            dwell, halts = self.template.dwells[place], self.halts[place]
            self._backend.require(stay - dwell.shortest * halts)
            self._backend.require(dwell.longest * halts - stay)

    def _add_run(self, section: int) -> None:
        if len(runs := self.template.running_times(section)) > 1:
            run = self._add_event(PeriodicEvent(section + 1, departs=False), self.departure(section), runs)
            timing, (from_rest, halts) = self.template.timings[section], self.halts[section : section + 2]
            equate(self._backend, run, timing.run + timing.start * from_rest + timing.stop * halts)


class Candidate:
    """One train of a pattern. Its tracks and its unit are its own."""

    def __init__(self, pattern: Pattern, repetition: int) -> None:
        self.pattern, self.service, self.present = pattern, pattern.service, pattern.present
        self._shift = repetition * pattern.period

    def arrival(self, place: int) -> Time:
        return self.pattern.arrival(place).plus(self._shift)

    def departure(self, place: int = 0) -> Time:
        return self.pattern.departure(place).plus(self._shift)


def choose_one(backend: Backend, count: int, needed: Flag) -> Sequence[Flag]:
    """So many flags, of which one is set if `needed` is, and otherwise none."""
    if count == 1:
        return [needed]
    flags = [backend.flag() for _ in range(count)]
    equate(backend, sum(flags), needed)
    return flags


def both(backend: Backend, one: Flag, other: Flag) -> Flag:
    """A flag that is set just when the two are."""
    if isinstance(one, int):
        return other if one else 0
    if isinstance(other, int):
        return one if other else 0
    flag = backend.flag()
    backend.require(one - flag)
    backend.require(other - flag)
    backend.require(flag - one - other + 1)
    return flag


def is_set(backend: Backend, flag: Flag) -> bool:
    """In the solution."""
    return bool(flag if isinstance(flag, int) else backend.value(flag))
