"""Sets of time steps as the bits of an integer: bit t stands for step t."""

from collections.abc import Iterator


def span(first: int, last: int) -> int:
    """The steps from `first` to `last`, less any before 0."""
    first = max(first, 0)
    return ((1 << last - first + 1) - 1) << first if last >= first else 0


def earliest(steps: int) -> int:
    return (steps & -steps).bit_length() - 1


def latest(steps: int) -> int:
    return steps.bit_length() - 1


def spans(steps: int) -> Iterator[tuple[int, int]]:
    while steps:
        first = earliest(steps)
        steps += 1 << first
        end = earliest(steps)
        steps ^= 1 << end
        yield first, end - 1


def each(steps: int) -> list[int]:
    return [step for first, last in spans(steps) for step in range(first, last + 1)]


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
