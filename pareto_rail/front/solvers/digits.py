"""Constraints with large coefficients, restated digit by digit so that a solver resolves them.

A solver takes a number within 1e-6 of a whole one as whole. Times a coefficient of 1e9 that is an error of
1,000, and both HiGHS and CP-SAT's presolve then give false answers. Written addition avoids the large
numbers. With `high` whole,

    low + BASE * high >= 0   if and only if   low >= BASE * carry and carry + high >= 0 for some whole carry.

Applied to each digit in turn, this leaves the same solutions and only small coefficients.
"""

from collections.abc import Sequence
from math import copysign

from pareto_rail.front.solvers.backend import Backend, Term

BASE = 1000
LARGEST_COEFFICIENT = 10_000
"""Up to this, a constraint is stated as it is: its rounding errors stay near a hundredth of a unit."""


def digit_count(coefficients: Sequence[float]) -> int:
    """How many digits a constraint with these coefficients needs. With 1 it stays as it is."""
    count, largest = 1, max(map(abs, coefficients), default=0)
    while largest > LARGEST_COEFFICIENT:
        count, largest = count + 1, largest / BASE
    return count


def digits(number: float, count: int) -> list[float]:
    """The lowest first. All have the number's sign, the first has its fraction, and the last all the rest."""
    lower, rest = [], abs(number)
    for _ in range(count - 1):
        rest, digit = divmod(rest, BASE)
        lower.append(digit)
    return [each * int(copysign(1, number)) for each in (*lower, rest)]


def digit_sums(terms: Sequence[tuple[float, Term]], count: int) -> list[Term]:
    """The sum of the terms, each a coefficient and a whole variable, as one sum for each digit."""
    split = [(digits(coefficient, count), variable) for coefficient, variable in terms]
    return [sum(own[place] * variable for own, variable in split if own[place]) for place in range(count)]


def carried(sums: Sequence[Term], carries: Sequence[Term]) -> list[Term]:
    """Each digit's sum with what is carried into it and out of it. There is one carry fewer than sums."""
    return [
        total + into - BASE * out for total, into, out in zip(sums, (0, *carries), (*carries, 0), strict=True)
    ]


def largest_carry(reach: float) -> int:
    """`reach` bounds the sum of the variables' sizes. Each digit, also of the limit, is below BASE."""
    return 2 * int(reach) + 4


def require_at_least(backend: Backend, terms: Sequence[tuple[int, Term]], least: int, reach: int) -> None:
    """State `sum(coefficient * variable) >= least`."""
    count, most = digit_count([coefficient for coefficient, _ in terms]), largest_carry(reach)
    if count > 1:
        backend.presolve = False
    carries = [backend.integer(-most, most) for _ in range(count - 1)]
    for total, limit in zip(carried(digit_sums(terms, count), carries), digits(least, count), strict=True):
        backend.require(total - limit)
