"""Move all trains at once, and keep their order.

With the order fixed, every conflict is a least time between two departures. Such difference constraints have
an earliest and a latest solution (Dechter, Meiri and Pearl 1991), and the slack lies between the two.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.spreading.draft import Draft


class TrainOrder(NamedTuple):
    """One train leaves at least `lag` after another. The lag may be negative."""

    ahead: int
    behind: int
    lag: int


class Stretcher:
    """The times that the trains of a draft can take in their present order."""

    def __init__(self, draft: Draft) -> None:
        self._draft, setting = draft, draft.setting
        self._paths = paths = list(draft.paths)
        self._allowed = [setting.allowed(setting.shapes.of(path)) & setting.segment(path) for path in paths]
        self._behind: list[list[tuple[int, int]]] = [[] for _ in paths]
        self._ahead: list[list[tuple[int, int]]] = [[] for _ in paths]
        for ahead, behind, lag in (*self._on_the_line(), *self._of_trainsets(), *self._of_regular_service()):
            self._behind[ahead].append((behind, lag))
            self._ahead[behind].append((ahead, lag))
        self._earliest = self._pushed_later(list(map(bits.earliest, self._allowed)))
        self._latest = self._pushed_earlier(list(map(bits.latest, self._allowed)))

    def candidates(self) -> Iterator[list[Path]]:
        """The slack shared out along each trunk, and then each service as even as the order allows."""
        if self._earliest == self._latest:
            return
        setting = self._draft.setting
        trunks = [(setting.streams.trunk[path.service], setting.segment(path)) for path in self._paths]
        times = [
            p.departure + trunk.offsets[p.service] for p, (trunk, _) in zip(self._paths, trunks, strict=True)
        ]
        ranges = zip(self._earliest, self._latest, shares(trunks, times), strict=True)
        yield self.towards([round(first + share * (last - first)) for first, last, share in ranges])
        yield self.towards(list(map(round, even_departures(self._draft))))

    def towards(self, wishes: Sequence[int]) -> list[Path]:
        """The trains near these departures. Those that wish for the same time give way on both sides."""
        late, early = self._no_sooner(wishes), self._no_later(wishes)
        times = self._no_sooner([(one + other) // 2 for one, other in zip(late, early, strict=True)])
        return [path._replace(departure=time) for path, time in zip(self._paths, times, strict=True)]

    def _no_sooner(self, wishes: Sequence[int]) -> list[int]:
        """The latest solution is no earlier than these times, so pushing later never fails."""
        return self._pushed_later(self._possible(wishes))

    def _no_later(self, wishes: Sequence[int]) -> list[int]:
        return self._pushed_earlier(self._possible(wishes))

    def _possible(self, wishes: Sequence[int]) -> list[int]:
        ranges = zip(self._allowed, self._earliest, self._latest, wishes, strict=True)
        return [nearest(allowed, min(max(wish, first), last)) for allowed, first, last, wish in ranges]

    def _pushed_later(self, times: list[int]) -> list[int]:
        """The earliest solution that is no earlier than these times, by label correcting."""
        pending = set(range(len(times)))
        queue = sorted((path.departure, number) for number, path in enumerate(self._paths))
        while queue:
            pending.remove(number := heappop(queue)[1])
            for other, lag in self._behind[number]:
                if (least := times[number] + lag) > times[other]:
                    times[other] = least + bits.earliest(self._allowed[other] >> least)
                    if other not in pending:
                        pending.add(other)
                        heappush(queue, (self._paths[other].departure, other))
        return times

    def _pushed_earlier(self, times: list[int]) -> list[int]:
        pending = set(range(len(times)))
        queue = sorted((-path.departure, number) for number, path in enumerate(self._paths))
        while queue:
            pending.remove(number := heappop(queue)[1])
            for other, lag in self._ahead[number]:
                if (most := times[number] - lag) < times[other]:
                    times[other] = bits.latest(self._allowed[other] & bits.span(0, most))
                    if other not in pending:
                        pending.add(other)
                        heappush(queue, (-self._paths[other].departure, other))
        return times

    def _by_departure(self) -> list[int]:
        return sorted(range(len(self._paths)), key=lambda number: self._paths[number].departure)

    def _on_the_line(self) -> Iterator[TrainOrder]:
        """Trains of one shape keep their order, so only the first after each run of conflicts matters."""
        shapes, departures = self._draft.setting.shapes, self._draft.line.departures
        numbers = {(shapes.of(path), path.departure): number for number, path in enumerate(self._paths)}
        for shape, own in departures.items():
            trains = [(numbers[shape, departure], departure) for departure in bits.each(own)]
            for other, steps in departures.items():
                for _, last in bits.spans(shape[other]):
                    lag = last + 1 - shapes.origin
                    for number, departure in trains:
                        since = max(departure + lag, 0)
                        if later := steps >> since:
                            yield TrainOrder(number, numbers[other, since + bits.earliest(later)], lag)

    def _of_trainsets(self) -> Iterator[TrainOrder]:
        setting, days = self._draft.setting, defaultdict[tuple[str, int], list[int]](list)
        network = setting.network
        for number in self._by_departure() if network.fleet else ():
            path = self._paths[number]
            if (kind := network.templates[path.service].service.unit) is not None:
                days[kind, path.unit].append(number)
        for (kind, _), day in days.items():
            for ahead, behind in pairwise(day):
                path = self._paths[ahead]
                turnaround = network.turnaround(kind, network.templates[path.service].service.route[-1])
                yield TrainOrder(ahead, behind, setting.shapes.of(path).journey + turnaround)

    def _of_regular_service(self) -> Iterator[TrainOrder]:
        """The first and last train are bound by the ends of the period, through their allowed departures."""
        setting = self._draft.setting
        for demand, every in setting.regular:
            first, last = setting.network.period(demand)
            trains = [
                number
                for number in self._by_departure()
                if self._paths[number].service in demand.weights
                and first <= self._paths[number].departure <= last
            ]
            if trains:
                self._allowed[trains[0]] &= bits.span(0, first + every - 1)
                self._allowed[trains[-1]] &= bits.since(max(last - every + 1, 0))
            yield from (TrainOrder(behind, ahead, -every) for ahead, behind in pairwise(trains))


def shares(groups: Sequence[Hashable], times: Sequence[int]) -> list[float]:
    """The k-th of the n trains of a group belongs at k / (n + 1) of its time."""
    members, found = defaultdict[Hashable, list[int]](list), [0.0 for _ in times]
    for number in sorted(range(len(times)), key=times.__getitem__):
        members[groups[number]].append(number)
    for numbers in members.values():
        for rank, number in enumerate(numbers, 1):
            found[number] = rank / (len(numbers) + 1)
    return found


def even_departures(draft: Draft) -> list[float]:
    """When each train would leave if its service had the line to itself."""
    setting, paths = draft.setting, draft.paths
    groups = [(path.service, setting.segment(path)) for path in paths]
    windows = {own: setting.network.templates[own[0]].departures & own[1] for own in set(groups)}
    ends = {own: (bits.earliest(window), bits.latest(window)) for own, window in windows.items()}
    parts = shares(groups, [path.departure for path in paths])
    return [
        first + share * (last - first)
        for (first, last), share in zip(map(ends.__getitem__, groups), parts, strict=True)
    ]


def nearest(steps: int, wish: int) -> int:
    """Of these steps, of which there is at least one."""
    wish = max(wish, 0)
    later = steps >> wish
    if later & 1:
        return wish
    before, after = bits.latest(steps & bits.span(0, wish)), wish + bits.earliest(later)
    return before if not later or (before >= 0 and wish - before <= after - wish) else after
