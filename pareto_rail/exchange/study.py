"""The hours to study, chosen so that an imported scenario has something to show."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from pareto_rail.exchange import tuning
from pareto_rail.exchange.source import Trip
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.timetable import Link
from pareto_rail.scenario.railway.services import quickest_journey, with_crossing_waits
from pareto_rail.scenario.times import DAY

HALF_HOUR = 1800


class Study:
    """The existing traffic on the sections of a railway's services. Sets of times are bits, one a step."""

    def __init__(self, railway: Railway, trips: Sequence[Trip]) -> None:
        self._railway, self._step = railway, railway.step
        no_loop = {station.id for station in railway.stations.values() if not station.loop}
        self._services = [
            with_crossing_waits(service, railway, tuning.LONGEST_DWELL, no_loop)
            for service in railway.services.values()
        ]
        self._links = {link for service in self._services for link in service.links}
        watched = self._links | {link.reverse for link in self._links}
        stations = {link.origin for link in watched}
        self._passages: dict[Link, list[tuple[int, int]]] = defaultdict(list)
        for trip in trips:
            for link, entry, exit in () if stations.isdisjoint(trip.route) else trip.passages():
                if link in watched:
                    self._passages[link].append((entry, exit))
        self._entries = sorted(entry for link in self._links for entry, _ in self._passages[link])
        self._blocked: dict[tuple[Link, int], int] = {}
        self.journey = max(self._journey(service) for service in self._services)
        """The least time that the slowest service takes."""

    def busy_hours(self, day: tuple[int, int], need_room: bool) -> tuple[int, int]:
        """The busiest span within the day's traffic, among those in which most kinds find a path."""
        length = math.ceil((self.journey + tuning.SPARE_TIME) / HALF_HOUR) * HALF_HOUR
        first = min(max(day[0], 0), DAY - HALF_HOUR) // HALF_HOUR * HALF_HOUR
        last = max(min(day[1], DAY) - length, first)
        spans = [(start, start + length) for start in range(first, last + 1, HALF_HOUR)]
        return max(spans, key=lambda span: (need_room and -len(self.full(span)), self.traffic(span)))

    def traffic(self, span: tuple[int, int]) -> int:
        return bisect_left(self._entries, span[1]) - bisect_left(self._entries, span[0])

    def full(self, span: tuple[int, int]) -> list[Service]:
        """For each kind that finds no path in some direction, a service that finds none."""
        return list({s.tags["kind"]: s for s in self._services if not self._has_path(s, span)}.values())

    def _journey(self, service: Service) -> int:
        """With room for each part to be rounded up to the grid."""
        parts = (part for timing in service.timings for part in (timing.run, timing.start, timing.stop))
        return quickest_journey(service) + sum(-part % self._step for part in parts)

    def _steps(self, service: Service, section: int, from_rest: bool, to_rest: bool) -> int:
        timing = service.timings[section]
        parts = timing.run, timing.start * from_rest, timing.stop * to_rest
        return sum(math.ceil(part / self._step) for part in parts)

    def _has_path(self, service: Service, span: tuple[int, int]) -> bool:
        within = self._bits(span[0] - 1, span[1] + 1)
        leaving = {True: within}  # when it can leave a station, by whether it halted there
        for i, link in enumerate(service.links):
            last = i == len(service.links) - 1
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

    def _closed_entries(self, link: Link, steps: int) -> int:
        if (link, steps) not in self._blocked:
            section, run = self._railway.sections[link], steps * self._step
            gap, clear = (self._railway.buffer + time for time in (section.headway, self._railway.clearance))
            spans = [(min(e, x - run) - gap, max(e, x - run) + gap) for e, x in self._passages[link]]
            spans += [(start - run, end) for start, end in section.closed]
            if section.single_track:
                spans += [(e - run - clear, x + clear) for e, x in self._passages[link.reverse]]
            blocked = 0
            for span in spans:
                blocked |= self._bits(*span)
            self._blocked[link, steps] = blocked
        return self._blocked[link, steps]

    def _bits(self, after: int, before: int) -> int:
        first, last = max(after // self._step + 1, 0), (before - 1) // self._step
        return ((1 << max(last - first + 1, 0)) - 1) << first
