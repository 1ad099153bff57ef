"""The railway's `Separation` in steps, for the trains that may be added."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import product

from pareto_rail.models.timetable.network.paths import Leg
from pareto_rail.railway.network import End, Railway
from pareto_rail.railway.separation import Movement, Separation
from pareto_rail.railway.timetable import Link


def profile(movement: Movement) -> Movement:
    """The movement counted from its own entry. Movements with the same profile differ only in time."""
    link, entry, leave, train_class, from_rest, halts = movement
    return Movement(link, 0, leave - entry, train_class, from_rest, halts)


def in_seconds(movement: Movement, step: int) -> Movement:
    link, entry, leave, train_class, from_rest, halts = movement
    return Movement(link, entry * step, leave * step, train_class, from_rest, halts)


class Headways:
    """All times are steps, and include the buffer."""

    def __init__(self, railway: Railway, legs: Iterable[Leg]) -> None:
        self._separation, self._step = Separation(railway), railway.step
        self.clearance = self._separation.clearance // self._step
        self._movements: dict[Link, list[Movement]] = defaultdict(list)
        for leg in legs:
            for movement in leg.movements:
                self._movements[movement.link].append(movement)
        self._ranges: dict[tuple[Link, End], tuple[int, int]] = {}
        self._kinds: dict[tuple[Movement, End], tuple[tuple[int, int], ...]] = {}

    def between(self, leader: Movement, follower: Movement, end: End) -> int:
        """The headway of two trains at one end of their section."""
        return self._separation.headway(leader, follower, end) // self._step

    def lag(self, leader: Movement, follower: Movement) -> int:
        """How much later than it says `follower` must run, if it is to go second."""
        step = self._step
        return self._separation.lag(in_seconds(leader, step), in_seconds(follower, step)) // step

    def track_gap(self, station: str) -> int:
        """At a station without a loop."""
        return self._separation.track_gap(station) // self._step

    def profiles(self, link: Link) -> list[Movement]:
        """The different ways in which added trains run through the section."""
        return list(dict.fromkeys(map(profile, self._movements[link])))

    def kind(self, movement: Movement, end: End) -> Hashable:
        """Equal for two movements that keep the same headways at this end, before and behind every train."""
        if (movement, end) not in self._kinds:
            others = () if self.is_uniform(movement.link) else self.profiles(movement.link)
            self._kinds[movement, end] = tuple(
                (self.between(movement, other, end), self.between(other, movement, end)) for other in others
            )
        return self._kinds[movement, end]

    def least(self, link: Link, end: End | None = None) -> int:
        """No two added trains are closer than this at the end of the section, or at either end."""
        return min(self._range(link, each)[0] for each in ([end] if end else End))

    def greatest(self, link: Link) -> int:
        return max(self._range(link, end)[1] for end in End)

    def is_uniform(self, link: Link) -> bool:
        """Whether all added trains keep the same headway on the section, at both ends."""
        return self.least(link) == self.greatest(link)

    def least_among(self, movements: Iterable[Movement], end: End) -> int:
        """As `least`, for some trains on one section."""
        return self._range_among(list(movements), end)[0]

    def _range(self, link: Link, end: End) -> tuple[int, int]:
        if (link, end) not in self._ranges:
            self._ranges[link, end] = self._range_among(self._movements[link], end)
        return self._ranges[link, end]

    def _range_among(self, movements: list[Movement], end: End) -> tuple[int, int]:
        link, separation = movements[0].link, self._separation
        if (least := separation.least_headway(link)) == separation.greatest_headway(link):
            return least // self._step, least // self._step
        profiles = set(map(profile, movements))
        headways = [self.between(leader, follower, end) for leader, follower in product(profiles, repeat=2)]
        return min(headways), max(headways)
