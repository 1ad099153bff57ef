"""The headway to assume and the hours to study, chosen so that an imported scenario has something to show."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from pareto_rail.exchange.running import quantile
from pareto_rail.exchange.source import Source, Trip
from pareto_rail.railway.network import Service
from pareto_rail.railway.timetable import StationPair
from pareto_rail.scenario.times import DAY

HALF_HOUR = 1800
SPARE_TIME = 2 * 3600
"""How much longer the horizon is than the slowest journey."""
CLEARANCE = 60
URBAN_HEADWAY, PASSENGER_HEADWAY, MIXED_HEADWAY = 120, 240, 300


class Study:
    """The existing traffic on the candidates' sections. Sets of times are bits, one for each step."""

    def __init__(self, source: Source, services: Sequence[Service], step: int) -> None:
        self._source, self._services, self._step = source, services, step
        self._links = {link for service in services for link in service.station_pairs}
        watched = self._links | {(there, here) for here, there in self._links}
        self._passages = _passages([*source.trips, *source.neighbours], watched)
        self._blocked: dict[tuple[StationPair, int], int] = {}
        self.headway = self._headway()

    def busy_hours(self) -> tuple[int, int]:
        """The busiest of the spans in which most kinds find a path."""
        length = math.ceil((max(map(self.journey, self._services)) + SPARE_TIME) / HALF_HOUR) * HALF_HOUR
        entries = sorted(entry for link in self._links for entry, _ in self._passages[link])
        first = max(min(trip.start for trip in self._source.trips), 0) // HALF_HOUR * HALF_HOUR
        last = min(max(trip.end for trip in self._source.trips), DAY) - length
        spans = [
            (start, start + length) for start in range(first, max(first + 1, last + HALF_HOUR), HALF_HOUR)
        ]

        def merit(span: tuple[int, int]) -> tuple[int, int]:
            return len(self.kinds_with_room(span)), bisect_left(entries, span[1]) - bisect_left(
                entries, span[0]
            )

        return max(spans, key=merit)

    def kinds_with_room(self, span: tuple[int, int]) -> set[str]:
        return {service.tags["kind"] for service in self._services if self._has_path(service, span)}

    def looks_single(self) -> bool:
        """Whether trains run both ways, and yet never meet between stations."""
        pairs = [(self._passages[link], self._passages[link[1], link[0]]) for link in self._links]
        meetings = (
            e < leaves and enters < x for out, back in pairs for e, x in out for enters, leaves in back
        )
        return all(len(out) > 2 and len(back) > 2 for out, back in pairs) and not any(meetings)

    def journey(self, service: Service) -> int:
        """The least time that a train takes, with each part rounded up to the grid."""
        halts = [
            True,
            *(s in service.dwells and not service.dwells[s].optional for s in service.route[1:-1]),
            True,
        ]
        steps = sum(self._steps(service, i, *halts[i : i + 2]) for i in range(len(service.timings)))
        dwells = (
            service.dwells[s].shortest
            for s, halt in zip(service.route[1:-1], halts[1:], strict=False)
            if halt
        )
        return steps * self._step + sum(dwells)

    def _headway(self) -> int:
        """A usual figure for the kind of railway, or less if one train in twenty already follows closer."""
        usual = max(
            MIXED_HEADWAY if trip.freight else URBAN_HEADWAY if trip.urban else PASSENGER_HEADWAY
            for trip in self._source.trips
            if not self._links.isdisjoint(pairwise(trip.route))
        )
        entries = (sorted(entry for entry, _ in self._passages[link]) for link in self._links)
        gaps = Counter(
            later - earlier for times in entries for earlier, later in pairwise(times) if later > earlier
        )
        close = int(quantile(gaps, 0.05)) // self._step * self._step if gaps else usual
        return max(min(usual, close), usual // 2)

    def _steps(self, service: Service, section: int, from_rest: bool, to_rest: bool) -> int:
        timing = service.timings[section]
        parts = timing.run, timing.start * from_rest, timing.stop * to_rest
        return sum(math.ceil(part / self._step) for part in parts)

    def _has_path(self, service: Service, span: tuple[int, int]) -> bool:
        within = self._bits(span[0] - 1, span[1] + 1)
        leaving = {True: within}  # when it can leave a station, by whether it halted there
        for i, link in enumerate(service.station_pairs):
            last = i == len(service.station_pairs) - 1
            dwell = None if last else service.dwells.get(link[1])
            choices = [last] if dwell is None else [True, False] if dwell.optional else [True]
            arriving = dict.fromkeys(choices, 0)
            for halted, times in leaving.items():
                for halts in choices:
                    steps = self._steps(service, i, halted, halts)
                    arriving[halts] |= (times & ~self._closed_entries(link, steps)) << steps & within
            if dwell:
                arrivals, arriving[True] = arriving[True], 0
                for wait in range(dwell.shortest // self._step, dwell.longest // self._step + 1):
                    arriving[True] |= arrivals << wait
            leaving = arriving
        return bool(leaving[True])

    def _closed_entries(self, link: StationPair, steps: int) -> int:
        if (link, steps) not in self._blocked:
            section, run, gap = self._source.sections[link], steps * self._step, self.headway
            spans = [(min(e, x - run) - gap, max(e, x - run) + gap) for e, x in self._passages[link]]
            spans += [(start - run, end) for start, end in section.closed]
            if section.single_track:
                opposing = self._passages[link[1], link[0]]
                spans += [(e - run - CLEARANCE, x + CLEARANCE) for e, x in opposing]
            blocked = 0
            for span in spans:
                blocked |= self._bits(*span)
            self._blocked[link, steps] = blocked
        return self._blocked[link, steps]

    def _bits(self, after: int, before: int) -> int:
        first, last = max(after // self._step + 1, 0), (before - 1) // self._step
        return ((1 << max(last - first + 1, 0)) - 1) << first


def _passages(trips: Iterable[Trip], links: set[StationPair]) -> dict[StationPair, list[tuple[int, int]]]:
    passages = defaultdict(list)
    for trip in trips:
        for here, there in pairwise(trip.calls):
            if (link := (here.station, there.station)) in links:
                passages[link].append((here.departure or 0, there.arrival or 0))
    return passages
