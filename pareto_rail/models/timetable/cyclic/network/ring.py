"""Sets of steps in a cycle, as the bits of an integer that wrap round."""

from pareto_rail.models.timetable.network import bits


class Ring:
    """Bit t stands for step t of every cycle."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.full = (1 << length) - 1

    def span(self, first: int, last: int) -> int:
        """The steps from `first` to `last`, which may lie in any cycles."""
        count = min(last - first + 1, self.length)
        return self.later((1 << count) - 1, first) if count > 0 else 0

    def later(self, steps: int, by: int) -> int:
        """Each of the steps, moved on by so many. `by` may be negative."""
        moved = steps << by % self.length
        return (moved | moved >> self.length) & self.full

    def repeated(self, steps: int, repeats: int) -> int:
        """The steps, and all that differ from one of them by a multiple of `length / repeats`."""
        period, found = self.length // repeats, steps
        for repetition in range(1, repeats):
            found |= self.later(steps, repetition * period)
        return found

    def first_from(self, steps: int, time: int) -> int:
        """The first time, at or after this one, that falls on one of the steps."""
        return time + bits.earliest(self.later(steps, -time))

    def last_until(self, steps: int, time: int) -> int:
        """The last time, at or before this one, that falls on one of the steps."""
        return time - self.length + 1 + bits.latest(self.later(steps, -time - 1))

    def lasting(self, steps: int, count: int) -> int:
        """The times at which so many of the steps in a row begin."""
        if count <= 0 or steps == self.full:
            return self.full
        covered = 1
        while covered < count and steps:
            further = min(covered, count - covered)
            steps &= self.later(steps, -further)
            covered += further
        return steps

    def leading_to(self, ends: int, durations: range, free: int) -> int:
        """The times from which one of the durations, spent on `free` steps, leads to one of `ends`."""
        covered = 1
        while covered < min(len(durations), self.length):
            further = min(covered, len(durations) - covered)
            ends |= self.later(ends, -further) & self.lasting(free, further)
            covered += further
        return self.later(ends, -durations[0]) & self.lasting(free, durations[0])

    def has(self, steps: int, time: int) -> bool:
        return bool(steps >> time % self.length & 1)


def round_up(number: int, divisor: int) -> int:
    """The quotient, rounded up without floating point."""
    return -(-number // divisor)
