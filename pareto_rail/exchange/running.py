"""Running times and supplements, read off a timetable."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median

from pareto_rail.exchange.source import Leg, Source, Trip
from pareto_rail.railway.network import Timing
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.times import fill_times

_MOST_SUPPLEMENT = 180
_ALL = ""
"""Stands for every service together."""

Legs = Counter[Leg]


def quantile(counts: Mapping[float, int] | Mapping[int, int], share: float = 0.5) -> float:
    remaining = share * sum(counts.values())
    return next(value for value, count in sorted(counts.items()) if (remaining := remaining - count) <= 0)


class RunningTimes:
    """The median of what trains take, less a supplement for each start and stop, to the nearest step."""

    def __init__(self, source: Source) -> None:
        self._sections, self._rulers = source.sections, source.rulers
        self._legs = _legs(source.trips)
        together: Legs = Counter()
        for legs in [*self._legs.values(), *_legs(source.neighbours).values()]:
            together.update(legs)
        self._legs[_ALL] = together
        exact = any(time % 60 for _, _, time in self._legs[_ALL])
        self.step = 15 if exact and all(trip.urban for trip in source.trips) else 30
        self.supplement = self._fit_supplement()
        self._runs: dict[str, dict[StationPair, float]] = {}
        self._weights = _direct_times(self._legs[_ALL], halts=None)

    def timing(self, train_class: str, link: StationPair) -> Timing:
        """By the ruler of that name, else by that service's trains, else by all trains."""
        if stated := self._rulers.get(train_class, {}).get(link):
            return stated
        run = self._fit(train_class).get(link) or self._fit(_ALL).get(link) or self._unused(link)
        return Timing(max(self.on_grid(run), self.step), self.supplement, self.supplement)

    def class_of(self, service: str, links: list[StationPair]) -> str:
        """The ruler that a service's trains keep to within a tenth, or else a class of its own name."""
        taken = sum(self.timing(service, link).run for link in links)
        errors = {
            name: abs(sum(ruler[link].run for link in links) / taken - 1)
            for name, ruler in self._rulers.items()
            if ruler.keys() >= set(links)
        }
        return min(errors, key=errors.__getitem__) if min(errors.values(), default=1) < 0.1 else service

    def on_grid(self, seconds: float) -> int:
        return round(seconds / self.step) * self.step

    def filled(self, trip: Trip) -> Trip:
        """The trip with a time at every station that it passes."""
        if all(call.arrival is not None for call in trip.calls):
            return trip
        runs = self._fit(_ALL)
        lengths = [
            runs.get(link, 60) + self.supplement * (leaves + halts)
            for link, (leaves, halts) in zip(pairwise(trip.route), pairwise(trip.halts), strict=True)
        ]
        estimated = tuple([call.arrival is None for call in trip.calls])
        calls = fill_times(trip.calls, lengths)
        return replace(trip, calls=(trip.calls[0], *calls[1:-1], trip.calls[-1]), estimated=estimated)

    def _fit_supplement(self) -> int:
        """Half of what a train saves by not halting: within one service if it shows, or else across them."""
        within = [saving for name, legs in self._legs.items() if name != _ALL for saving in _savings(legs)]
        savings = within if len(within) >= 20 else _savings(self._legs[_ALL])
        if not savings:
            return 0
        # The two supplements must leave time for the run itself, even between close stations.
        room = 0.34 * quantile(Counter(_direct_times(self._legs[_ALL], halts=2).values()), 0.1)
        return max(
            0, min(self.on_grid(median(savings)), int(room // self.step) * self.step, _MOST_SUPPLEMENT)
        )

    def _fit(self, service: str) -> dict[StationPair, float]:
        if service not in self._runs:
            seen: dict[StationPair, Counter[float]] = defaultdict(Counter)
            for (route, halts, time), count in self._legs.get(service, {}).items():
                run = max(time - halts * self.supplement, 1)
                links = list(pairwise(route))
                for link, share in zip(links, self._shares(links), strict=True):
                    seen[link][run * share] += count
            self._runs[service] = {link: quantile(runs) for link, runs in seen.items()}
        return self._runs[service]

    def _shares(self, links: list[StationPair]) -> list[float]:
        lengths = [self._sections[link].km or 0 for link in links]
        if not all(lengths):
            lengths = [
                self._weights.get(link) or self._weights.get((link[1], link[0])) or 60 for link in links
            ]
        return [length / sum(lengths) for length in lengths]

    def _unused(self, link: StationPair) -> float:
        """A section that no train runs over: as a ruler has it, as the other way, or else at 60 km/h."""
        stated = [ruler[link].run for ruler in self._rulers.values() if link in ruler]
        opposite = self._fit(_ALL).get((link[1], link[0]))
        return max(stated, default=0) or opposite or 60 * (self._sections[link].km or 1)


def _legs(trips: Iterable[Trip]) -> dict[str, Legs]:
    legs: dict[str, Legs] = defaultdict(Counter)
    for trip in trips:
        legs[trip.service].update(trip.legs())
    return legs


def _direct_times(legs: Legs, halts: int | None) -> dict[StationPair, float]:
    times: dict[StationPair, Counter[int]] = defaultdict(Counter)
    for (route, ends, time), count in legs.items():
        if len(route) == 2 and halts in (None, ends):
            times[route[0], route[1]][time] += count
    return {link: quantile(counts) for link, counts in times.items()}


def _savings(legs: Legs) -> list[float]:
    stopping = _direct_times(legs, halts=2)
    return [
        (sum(stopping[link] for link in pairwise(route)) - time) / spared
        for route, halts, time in legs
        if (spared := 2 * (len(route) - 1) - halts) and all(link in stopping for link in pairwise(route))
    ]
