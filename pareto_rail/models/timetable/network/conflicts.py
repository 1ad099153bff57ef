"""Which starts of a leg another train rules out (rules 4, 5 and 8)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.headways import in_seconds, profile
from pareto_rail.models.timetable.network.paths import Leg, Stay, stays_between
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement, Separation, movements
from pareto_rail.railway.timetable import Link, Train

Conflict = tuple[int, int, int]
"""The index of a leg, and the first and last of its starts that are ruled out."""
Through = tuple[Link, Link]
"""A way through a station: the section by which a train comes, and the one by which it leaves."""
ConflictMask = tuple[int, int, int]
"""`leg, steps, lead`: a train that starts at step t rules out the leg's starts `steps << t >> lead`.

It is a plain tuple, as the decoder's innermost loop unpacks those fastest.
"""


def steps_between(low: int, high: int, step: int) -> tuple[int, int]:
    """The first and last whole step that lie strictly between two times in seconds."""
    return low // step + 1, (high - 1) // step


def opposing(railway: Railway, through: Through) -> Through | None:
    """The way through a station without a loop whose trains cannot cross those of this way there."""
    inward, onward = through
    single = railway.sections[inward].single_track and railway.sections[onward].single_track
    # A train that turns back at the station does not run through it.
    return (onward.reverse, inward.reverse) if single and onward != inward.reverse else None


def blocked_by(railway: Railway, separation: Separation, stay: Stay) -> Iterator[tuple[Through, int, int]]:
    """Rule 8, in seconds: ways through the station, each with two times.

    No other train on that way may both leave after the first time and arrive before the second.
    """
    through, gap = (stay.inward, stay.onward), separation.track_gap(stay.onward.origin)
    # Even a pass without a gap blocks an instant, or it could overtake a standing train.
    yield through, stay.arrival - gap, max(stay.departure + gap, stay.arrival + 1)
    if other_way := opposing(railway, through):
        # Opposing trains that keep rule 5 change their order only if they are at the station together.
        yield other_way, stay.arrival - 1, stay.departure + 1


class Conflicts:
    """The conflicts of the legs of a network with any one train."""

    def __init__(self, railway: Railway, legs: Iterable[Leg]) -> None:
        self._railway, self._separation = railway, Separation(railway)
        self._entries: dict[Link, dict[Movement, list[tuple[int, int]]]] = defaultdict(dict)
        """By section and profile: each leg's index, and the steps after its start at which it enters."""
        self._stays: dict[Through, list[tuple[int, Stay]]] = defaultdict(list)
        self._intervals: dict[tuple[Movement, Movement], tuple[int, int]] = {}
        for leg in legs:
            for movement in leg.movements:
                own = in_seconds(profile(movement), railway.step)
                self._entries[movement.link].setdefault(own, []).append((leg.index, movement.entry))
            for stay in leg.stays:
                self._stays[stay.inward, stay.onward].append((leg.index, stay))

    def of_train(self, train: Train, shift: int = 0) -> Iterator[tuple[Link, Conflict]]:
        """For a train on clock times, which may lie off the grid, if it runs `shift` steps later.

        Each conflict comes with the section on which, or on entering which, the leg would meet it.
        """
        offset = shift * self._railway.step - self._railway.start
        own = movements(self._railway, train)
        for movement in own:
            yield from self._of_movement(movement, offset)
        for stay in stays_between(self._railway, own):
            yield from self._of_stay(stay, offset)

    def of_leg(self, leg: Leg) -> list[ConflictMask]:
        """For a train that takes the leg."""
        step = self._railway.step
        found = [each for own in leg.movements for each in self._of_movement(in_seconds(own, step), 0)]
        found += [each for stay in leg.stays for each in self._of_stay(_scaled(stay, step), 0)]
        return _masks(conflict for _, conflict in found)

    def of_standing(self, standing: Leg, dwell: int) -> list[ConflictMask]:
        """For a train that takes a standing leg so many times on end."""
        stay = _scaled(standing.stays[0]._replace(departure=dwell), self._railway.step)
        return _masks(conflict for _, conflict in self._of_stay(stay, 0))

    def _of_movement(self, movement: Movement, offset: int) -> Iterator[tuple[Link, Conflict]]:
        fixed, entry = profile(movement), movement.entry + offset
        for link in self._separation.shared_with(movement.link):
            for moved, users in self._entries[link].items():
                if not (interval := self._intervals.get((fixed, moved))):
                    interval = self._intervals[fixed, moved] = self._separation.conflict(fixed, moved)
                first, last = steps_between(entry + interval[0], entry + interval[1], self._railway.step)
                for leg, lead in users:
                    yield link, (leg, first - lead, last - lead)

    def _of_stay(self, stay: Stay, offset: int) -> Iterator[tuple[Link, Conflict]]:
        for through, low, high in blocked_by(self._railway, self._separation, stay):
            first, last = steps_between(low + offset, high + offset, self._railway.step)
            for leg, own in self._stays[through]:
                yield own.onward, (leg, first - own.departure, last - own.arrival)


def _scaled(stay: Stay, step: int) -> Stay:
    return stay._replace(arrival=stay.arrival * step, departure=stay.departure * step)


def _masks(conflicts: Iterable[Conflict]) -> list[ConflictMask]:
    ruled_out = defaultdict(set)
    for leg, first, last in conflicts:
        ruled_out[leg].add((first, last))
    masks = []
    for leg, ranges in ruled_out.items():
        lead, steps = max(0, -min(ranges)[0]), 0
        for first, last in ranges:
            steps |= bits.span(first + lead, last + lead)
        masks.append((leg, steps, lead))
    return masks
