"""How a timetable copes with trains that leave late, by Monte Carlo simulation.

It compares plans and is no forecast: nothing is calibrated, and no dispatcher changes the order of trains.
"""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from pareto_rail.railway import cycles
from pareto_rail.railway.analysis.event_network import EventNetwork, Place, Wait
from pareto_rail.railway.analysis.propagation import NO_CAUSE, Propagation, Seconds
from pareto_rail.railway.network import Delays, Railway
from pareto_rail.railway.timetable import Call, Train

_Key = TypeVar("_Key")
DAY = 18 * 3600
"""For how long trains leave in a cycle."""
_CELLS = 4_000_000
"""Events times samples that are in memory at once, at 8 bytes each."""
_SMALL_RAILWAY = 50 * 3600
"""Sections times seconds. A larger one has so many trains that their mean needs fewer samples."""


class DelayIndicators(NamedTuple):
    """The columns of `front.csv`, in minutes and per cent. They are None if no train runs."""

    mean_delay: float | None = None
    knock_on_delay: float | None = None
    punctuality: float | None = None


class KnockOn(NamedTuple):
    """Delay that one train passes to another at one place."""

    cause: str
    victim: str
    """The ids of the two trains. In a cycle they are the listed ones, and stand for all repetitions."""
    place: Place
    wait: Wait
    minutes: float
    """At the victim's terminus in a mean sample. In a cycle, for each cycle."""


@dataclass(frozen=True)
class Incident:
    """What happens when one train leaves late, and all others are ready on time."""

    planned: Sequence[Train]
    """All trains. A cycle is written out by `cycles.unroll`, with the late train in cycle 0."""
    actual: Sequence[Train]
    """The same trains, with their actual times to the second."""
    late_train: str
    knock_ons: list[KnockOn]
    """The greatest first, with the ids of `planned`."""

    @property
    def delayed(self) -> list[tuple[Train, Train]]:
        """Each train that is late anywhere, as planned and as it runs."""
        return [(was, now) for was, now in zip(self.planned, self.actual, strict=True) if was != now]


def default_samples(railway: Railway) -> int:
    """It depends on the railway alone, so that all points of a front have the same samples."""
    duration = DAY if railway.cycle else railway.end - railway.start
    return 1000 if len(railway.sections) * duration <= _SMALL_RAILWAY else 200


class Simulation:
    """The existing and added trains of one plan, ready to be delayed."""

    def __init__(self, railway: Railway, trains: Sequence[Train]) -> None:
        self._settings = railway.delays or Delays(probability=0, mean=0)
        self._cycle, self._samples = railway.cycle, default_samples(railway)
        self._listed_plan = railway, trains
        if railway.cycle:
            days_cycles = range(-(-DAY // railway.cycle))
            trains = [train for train in cycles.unroll(railway, trains, days_cycles) if train.departure < DAY]
            # Late trains still meet closures after the last has left.
            railway = cycles.unroll_railway(railway, range(2 * len(days_cycles)))
        self._railway, self._trains = railway, trains
        self._network = network = EventNetwork(railway, trains, self._settings.recovery)
        self._propagation = Propagation(network.planned, network.activities, network.closures)

    def indicators(self, samples: int | None = None, seed: int = 0) -> DelayIndicators:
        if not self._trains:
            return DelayIndicators()
        late = alone = on_time = count = 0.0
        for primary in self.primary_delays(samples, seed):
            arrivals = self.arrival_delays(primary)
            late += arrivals.sum()
            alone += self._alone(primary).sum()
            on_time += np.count_nonzero(arrivals <= self._settings.on_time)
            count += arrivals.size
        return DelayIndicators(
            float(late / count / 60), float(max(late - alone, 0) / count / 60), float(100 * on_time / count)
        )

    def knock_ons(self, samples: int | None = None, seed: int = 0) -> list[KnockOn]:
        """Who delays whom and where, the greatest first.

        A train's whole knock-on delay is put down to the last train that held it up.
        """
        seconds = np.zeros(len(self._network.activities))
        for primary in self.primary_delays(samples, seed):
            seconds += self._blame(primary, self._spread(primary, self._propagation))
        repetitions = DAY / self._cycle if self._cycle else 1
        return self._named(seconds / (samples or self._samples) / repetitions)

    def incident(self, train: str, minutes: float) -> Incident:
        """Let the train with this id leave so many minutes late. It needs no `delays` in the scenario."""
        if self._cycle:
            railway, trains = self._listed_plan
            [late] = cycles.unroll(railway, [each for each in trains if each.id == train], [0])
            return self._with_earlier_cycles.incident(late.id, minutes)
        primary = np.zeros((len(self._trains), 1))
        primary[[each.id for each in self._trains].index(train)] = 60 * minutes
        delays = self._spread(primary, self._propagation)
        times = np.rint(delays[:, 0] + self._network.planned).astype(int).tolist()
        actual = []
        for each, origin in zip(self._trains, self._network.origins, strict=True):
            own = [None, *times[origin : origin + 2 * len(each.calls) - 2], None]
            calls = map(Call, (call.station for call in each.calls), own[::2], own[1::2])
            actual.append(replace(each, calls=tuple(calls)))
        knock_ons = self._named(self._blame(primary, delays))
        return Incident(self._trains, actual, train, knock_ons)

    def primary_delays(self, samples: int | None = None, seed: int = 0) -> Iterator[Seconds]:
        """How late each train is ready to leave: a row for each train, and batches of samples as columns.

        These are common random numbers. An existing train, and the kth train of a service, has a stream of
        its own, and so is as late in every plan.
        """
        samples = samples or self._samples
        streams = [np.random.default_rng([seed, zlib.crc32(key.encode())]) for key in self._keys()]
        probability, mean = self._by_train(self._settings.probability), self._by_train(self._settings.mean)
        batch = max(1, _CELLS // max(1, len(self._network.planned)))
        for done in range(0, samples if streams else 0, batch):
            uniform = 1 - np.array([stream.random(min(batch, samples - done)) for stream in streams])
            # The inverse of the distribution function.
            yield mean * np.log(np.maximum(probability / uniform, 1))

    def arrival_delays(self, primary: Seconds) -> Seconds:
        """How late each train reaches its terminus."""
        return self._spread(primary, self._propagation)[self._network.termini]

    @cached_property
    def _with_earlier_cycles(self) -> "Simulation":
        """The day as a horizon, with the trains of earlier cycles that are still under way when it begins."""
        railway, trains = self._listed_plan
        span = cycles.cycles_reaching(railway, trains, 0, DAY - 1)
        written_out = cycles.unroll_railway(railway, range(span.start, 2 * span.stop))
        return Simulation(written_out, cycles.unroll(railway, trains, span))

    def _keys(self) -> list[str]:
        keys, seen = {}, Counter[str]()
        for train in sorted(self._trains, key=lambda train: train.departure):
            if self._railway.service_of(train):
                seen[train.service] += 1
                keys[train.id] = f"train {seen[train.service]} of {train.service}"
        return [keys.get(train.id, f"existing {train.id}") for train in self._trains]

    def _by_train(self, given: float | Mapping[str, float]) -> Seconds:
        classes = (self._railway.class_of(train).casefold() for train in self._trains)
        return np.array([[given[name] if isinstance(given, Mapping) else given] for name in classes], float)

    def _spread(self, primary: Seconds, propagation: Propagation) -> Seconds:
        delays = np.zeros((len(self._network.planned), primary.shape[1]))
        delays[self._network.origins] = primary
        propagation.spread(delays)
        return delays

    def _alone(self, primary: Seconds) -> Seconds:
        """How late each train would reach its terminus with the line to itself."""
        if self._network.closures:
            return self._spread(primary, self._journeys)[self._network.termini]
        return np.maximum(primary - self._margins, 0)

    @cached_property
    def _journeys(self) -> Propagation:
        own = [activity for activity in self._network.activities if activity.wait is Wait.JOURNEY]
        return Propagation(self._network.planned, own, self._network.closures)

    @cached_property
    def _margins(self) -> Seconds:
        """The time that each train can make up."""
        margins = [0.0] * len(self._trains)
        for activity in self._network.activities:
            if activity.wait is Wait.JOURNEY:
                margins[self._network.train_of[activity.after]] += activity.slack
        return np.array(margins)[:, None]

    def _blame(self, primary: Seconds, delays: Seconds) -> Seconds:
        """The knock-on delay that each activity causes, summed over the samples."""
        termini = self._network.termini
        knock_on, causes = delays[termini] - self._alone(primary), self._propagation.causes(delays)[termini]
        known = causes != NO_CAUSE
        return np.bincount(causes[known], knock_on[known], len(self._network.activities)).astype(float)

    def _named(self, seconds: Seconds) -> list[KnockOn]:
        """From the knock-on delay of each activity."""
        ids = [cycles.listed_id(train.id) if self._cycle else train.id for train in self._trains]
        train_of, minutes = self._network.train_of, dict[tuple[str, str, Place, Wait], float]()
        for number in np.flatnonzero(seconds > 0):
            before, after, _, wait, place = self._network.activities[number]
            key = ids[train_of[before]], ids[train_of[after]], place, wait
            minutes[key] = minutes.get(key, 0) + float(seconds[number]) / 60
        return sorted((KnockOn(*key, total) for key, total in minutes.items()), key=lambda k: -k.minutes)


def by_cause(knock_ons: Sequence[KnockOn]) -> list[tuple[str, float]]:
    """Each train with the minutes that it passes on, the most first."""
    return _totals([(each.cause, each.minutes) for each in knock_ons])


def by_place(knock_ons: Sequence[KnockOn]) -> list[tuple[Place, float]]:
    """Each section or station with the minutes that are passed on there, the most first."""
    return _totals([(each.place, each.minutes) for each in knock_ons])


def _totals(parts: Sequence[tuple[_Key, float]]) -> list[tuple[_Key, float]]:
    totals: dict[_Key, float] = {}
    for key, minutes in parts:
        totals[key] = totals.get(key, 0) + minutes
    return sorted(totals.items(), key=lambda total: -total[1])
