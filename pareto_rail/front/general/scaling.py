"""A user's rows, restated so that the solver's fixed tolerances mean the same in each."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, gcd, inf, isfinite, lcm, log2
from typing import NamedTuple

from pareto_rail.front.general.user_model import LinearRow, Variable

MOST_STEPS = 10**12
"""In one coefficient. With more, a sum of them would no longer be exact in floating point."""
_ROUNDING = 1e-14


class AtLeast(NamedTuple):
    """`coefficients @ values[columns] >= least`."""

    columns: tuple[int, ...]
    coefficients: list[float]
    least: float


def whole_multiples(numbers: Sequence[float]) -> tuple[Fraction, list[int]] | None:
    """The greatest resolution of which all are whole multiples, and those multiples.

    A float stands for the decimal that was typed, or else for a simple fraction such as a third.
    """
    if not numbers:
        return Fraction(1), []
    decimals = [Fraction(number) if number % 1 == 0 else Fraction(f"{number:.15g}") for number in numbers]
    simple = [Fraction(number).limit_denominator(10**4) for number in numbers]
    for fractions in (simple, decimals):
        if all(abs(f - n) <= _ROUNDING * abs(n) for f, n in zip(fractions, numbers, strict=True)):
            resolution = Fraction(
                gcd(*(f.numerator for f in fractions)), lcm(*(f.denominator for f in fractions))
            )
            if max(map(abs, fractions)) <= MOST_STEPS * resolution:
                return resolution, [int(fraction / resolution) for fraction in fractions]
    return None


def sides(row: LinearRow, variables: Sequence[Variable]) -> list[AtLeast]:
    """One inequality for each limit of the row.

    Over whole variables it gets whole numbers, if it can, and is then exact. Any other is scaled by a power
    of two until its smallest coefficient is about 1.
    """
    multiples = whole_multiples(row.coefficients) if all(variables[c].whole for c in row.columns) else None
    inequalities = []
    for sign, limit in ((1, row.lower), (-1, row.upper)):
        if not isfinite(limit):
            continue
        if multiples:
            resolution, whole = multiples
            least = sign * (Fraction(limit) - Fraction(row.constant)) / resolution
            rounding = min(_ROUNDING * (abs(limit) + abs(row.constant)) / resolution, 0.01)
            side = AtLeast(row.columns, [sign * each for each in whole], ceil(least - Fraction(rounding)))
        else:
            scale = sign * 2.0 ** -floor(log2(min(map(abs, row.coefficients))))
            side = AtLeast(row.columns, [scale * c for c in row.coefficients], scale * (limit - row.constant))
        inequalities.append(_tightened(side, variables))
    return inequalities


def _tightened(side: AtLeast, variables: Sequence[Variable]) -> AtLeast:
    """With each big-M no larger than the variables' bounds make necessary (Savelsbergh 1994).

    One step of a whole variable away from its worst bound need add no more than the row can fall short.
    """
    own = [variables[column] for column in side.columns]
    worst = [v.lower if c > 0 else v.upper for c, v in zip(side.coefficients, own, strict=True)]
    if not all(map(isfinite, worst)):
        return side
    # In fractions, since a big-M would swallow the last digits of the other terms.
    lowest = sum(Fraction(c) * Fraction(value) for c, value in zip(side.coefficients, worst, strict=True))
    shortfall, least = Fraction(side.least) - lowest, Fraction(side.least)
    if shortfall <= 0:
        return side._replace(least=-inf)
    coefficients = list(side.coefficients)
    for place, (coefficient, variable) in enumerate(zip(side.coefficients, own, strict=True)):
        if variable.whole and abs(coefficient) > (enough := ceil(shortfall)):
            coefficients[place] = enough if coefficient > 0 else -enough
            least += (Fraction(coefficients[place]) - Fraction(coefficient)) * Fraction(worst[place])
    return AtLeast(side.columns, coefficients, float(least))
