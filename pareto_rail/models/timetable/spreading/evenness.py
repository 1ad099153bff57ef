"""The measure of unevenness: whose intervals count, and what they cost."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import hypot, sqrt
from operator import sub

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.spreading import tuning
from pareto_rail.railway.separation import Movement, movements
from pareto_rail.railway.timetable import Link


@dataclass(frozen=True, eq=False)
class Stream:
    """Trains that should pass one place at even intervals."""

    offsets: Mapping[str, int]
    """For each of its services, the steps from the origin to that place for a train that never waits."""
    fixed: tuple[int, ...]
    """In order: the first time at which a train could pass, those of existing trains, and the last."""
    weight: float
    for_passengers: bool
    """It is a service or a category, and not just all that share the line."""

    def cost(self, times: Sequence[int]) -> float:
        """`times` are the fixed ones and those of the added trains, in order.

        For m intervals with the coefficient of variation c, it is (1 + c^2) / sqrt(m). Random passengers wait
        1 + c^2 times as long as with even intervals (Osuna and Newell 1972). The divisor makes it a gain to
        share the trains of a category among its services.
        """
        intervals, window = list(map(sub, times[1:], times)), times[-1] - times[0] or 1
        cost = sqrt(len(intervals)) * (hypot(*intervals) / window) ** 2
        if self.for_passengers:
            excess = max(intervals) * len(intervals) / window - tuning.LONGEST_INTERVAL
            cost += tuning.EXCESS_WEIGHT * max(excess, 0)
        return self.weight * cost

    def has_long_interval(self, times: Sequence[int]) -> bool:
        longest = max(map(sub, times[1:], times))
        return longest * (len(times) - 1) > tuning.LONGEST_INTERVAL * (times[-1] - times[0])


class Streams:
    """Each service, each category where its services meet, and all trains where they share the line."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self._network, railway = network, network.railway
        self.runs = {name: _direct_run(own) for name, own in network.templates.items() if own.departures}
        """For each service that can run, its sections with the times of a train that leaves at step 0."""
        self._existing: dict[Link, list[tuple[str, Movement]]] = {}
        for train in railway.base:
            for movement in movements(railway, train):
                self._existing.setdefault(movement.link, []).append((train.service, movement))

        self.of_service = {
            name: self._for_passengers([name], list(run), tuning.SERVICE_WEIGHT)
            for name, run in self.runs.items()
        }
        self.all = list(self.of_service.values())
        for category in dict.fromkeys(category.services for category in railway.categories):
            self.all += [
                self._for_passengers(services, links, tuning.CATEGORY_WEIGHT)
                for services, links in self._meetings(category)
                if len(services) > 1
            ]
        self.trunk: dict[str, Stream] = {}
        """For each service, all trains at the entry of the stretch that it shares with the most others."""
        for services, links in sorted(self._meetings(self.runs), key=lambda meeting: len(meeting[0])):
            entering, leaving = (
                self._on_the_line(services, links[0]),
                self._on_the_line(services, links[-1], True),
            )
            self.all += [entering, leaving]
            self.trunk |= dict.fromkeys(services, entering)
        self.joined_by = {name: [each for each in self.all if name in each.offsets] for name in self.runs}

    def lead(self, ahead: str, behind: str) -> int | None:
        """How much later a train of the second service leaves, if it takes the slot of one of the first.

        None if they share no section.
        """
        first, second = self.runs[ahead], self.runs[behind]
        return next((first[link].entry - second[link].entry for link in first if link in second), None)

    def at_one_speed(self, one: str, other: str) -> bool:
        """Whether they share sections, and keep their distance on all of them."""
        first, second = self.runs[one], self.runs[other]
        return len({first[link].entry - second[link].entry for link in first if link in second}) == 1

    def _meetings(self, services: Iterable[str]) -> Iterator[tuple[list[str], list[Link]]]:
        """The largest sets of these services that share a section, each with the sections that it shares."""
        users: dict[Link, list[str]] = {}
        for name in sorted(self.runs.keys() & services):
            for link in self.runs[name]:
                users.setdefault(link, []).append(name)
        shared: dict[frozenset[str], list[Link]] = {}
        for link, names in users.items():
            shared.setdefault(frozenset(names), []).append(link)
        for meeting, links in shared.items():
            if not any(meeting < other for other in shared):
                yield sorted(meeting), links

    def _for_passengers(self, services: list[str], links: list[Link], weight: float) -> Stream:
        """With the existing trains of the same service or class, on the section that has most of them."""
        classes = {self._network.templates[name].service.train_class for name in services} - {""}

        def alike(link: Link) -> list[int]:
            passing = self._existing.get(link, ())
            return [own.entry for name, own in passing if name in services or own.train_class in classes]

        link = max(links, key=lambda link: len(alike(link)))
        offsets = {name: self.runs[name][link].entry for name in services}
        return Stream(offsets, self._fixed(offsets, alike(link)), weight, for_passengers=True)

    def _on_the_line(self, services: list[str], link: Link, at_exit: bool = False) -> Stream:
        def time(movement: Movement) -> int:
            return movement.exit if at_exit else movement.entry

        offsets = {name: time(self.runs[name][link]) for name in services}
        existing = [time(movement) for _, movement in self._existing.get(link, ())]
        return Stream(offsets, self._fixed(offsets, existing), tuning.LINE_WEIGHT, for_passengers=False)

    def _fixed(self, offsets: Mapping[str, int], clock_times: list[int]) -> tuple[int, ...]:
        railway, possible = self._network.railway, 0
        for name, offset in offsets.items():
            possible |= self._network.templates[name].departures << offset
        first, last = bits.earliest(possible), bits.latest(possible)
        steps = sorted((time - railway.start) // railway.step for time in clock_times)
        # An existing train just outside is what a passenger would take, so the intervals count from it.
        begin = max((step for step in steps if step <= first), default=first)
        end = min((step for step in steps if step >= last), default=last)
        return begin, *(step for step in steps if first < step < last), end


def _direct_run(template: PathTemplate) -> dict[Link, Movement]:
    """A section that the route takes twice counts the first time."""
    run: dict[Link, Movement] = {}
    for leg, start in template.follow(template.direct(0)):
        for own in leg.movements:
            run.setdefault(own.link, own._replace(entry=start + own.entry, exit=start + own.exit))
    return run
