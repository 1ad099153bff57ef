"""Sets of time steps as the bits of an integer: bit t stands for step t."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

ALL = -1
"""Every step from 0 on."""


def span(first: int, last: int) -> int:
    """The steps from `first` to `last`, less any before 0."""
    first = max(first, 0)
    return ((1 << last - first + 1) - 1) << first if last >= first else 0


def since(first: int) -> int:
    """Every step from `first` on."""
    return ALL << first


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def earliest(steps: int) -> int:
    return (steps & -steps).bit_length() - 1


def latest(steps: int) -> int:
    return steps.bit_length() - 1


def spans(steps: int) -> Iterator[tuple[int, int]]:
    """The first and last of each run of consecutive steps."""
    while steps:
        first = earliest(steps)
        steps += 1 << first
        end = earliest(steps)
        steps ^= 1 << end
        yield first, end - 1


def each(steps: int) -> list[int]:
    return [step for first, last in spans(steps) for step in range(first, last + 1)]


def most_apart(steps: int, spacing: int) -> int:
    """How many of these steps can be taken, if any two must be `spacing` apart."""
    taken = 0
    while steps:
        steps >>= earliest(steps) + spacing
        taken += 1
    return taken


def before(steps: int, least: int, most: int) -> int:
    """The steps that lie `least` to `most` before one of `steps`."""
    steps >>= least
    covered, width = 1, most - least + 1
    while covered < width:
        reach = min(covered, width - covered)
        steps |= steps >> reach
        covered += reach
    return steps


def after(steps: int, least: int, most: int) -> int:
    """The steps that lie `least` to `most` after one of `steps`."""
    return before(steps << most, 0, most - least)


def lasting(steps: int, length: int) -> int:
    """The steps that begin a run of `length` of `steps`."""
    return ~before(~steps, 0, length - 1) if length else ALL


def before_through(steps: int, least: int, most: int, allowed: int) -> int:
    """As `before`, if every step on the way must be allowed, apart from the one that is reached."""
    newest = steps
    for _ in range(most - least):
        if not (newest := newest >> 1 & allowed & ~steps):
            break
        steps |= newest
    return steps >> least & lasting(allowed, least)


def after_through(steps: int, least: int, most: int, allowed: int) -> int:
    """As `after`, if every step on the way must be allowed, apart from the one that is reached."""
    newest = steps = (steps & lasting(allowed, least)) << least
    for _ in range(most - least):
        if not (newest := (newest & allowed) << 1 & ~steps):
            break
        steps |= newest
    return steps
