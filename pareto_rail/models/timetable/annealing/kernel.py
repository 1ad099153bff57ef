"""The inner loop of simulated annealing, compiled by Numba. It knows only arrays, and no operating rule.

A *candidate* is a pattern and a departure. Chosen candidates never conflict. All else is a cost: *counts*
should lie within their limits. *Levels*, such as the units at a station at each step, should not be negative.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_rail.models.timetable.compiling import compiled

Integers = NDArray[np.int32]
Reals = NDArray[np.float64]
_BITS = 20
_FIELD = 2**_BITS - 1
"""A train's *mark* has three fields of so many bits: the number 1, its pattern and its departure."""
_compiled = partial(compiled, _nrt=False, forceinline=True)
"""Nothing here allocates, so the arrays need no reference counts, which would take most of the time."""


class PatternTable(NamedTuple):
    """Rows of whole numbers by pattern: those of pattern p are `rows[first[p] : first[p + 1]]`."""

    first: Integers
    rows: Integers


class Landscape(NamedTuple):
    """What does not change during the annealing."""

    candidates: Integers
    """Each is a pattern and a departure."""
    worth: Reals
    """By pattern."""
    conflicts: PatternTable
    """Another pattern, and the first and the end of the departures ruled out, counted from this one's."""
    counted: PatternTable
    """A count, and what a train adds to it."""
    effects: PatternTable
    """A level, a first step and an end, counted from the departure, and what a train adds in that time."""
    stiffness: Reals
    """By count: missing its limits by x costs this times x²."""
    transfers: Integers
    """Two levels between which a unit of the opening stock may move."""
    most_stock: Integers
    severity: Integers
    """By level, like `most_stock`: how many times its shortage counts."""


class State(NamedTuple):
    """The chosen candidates, and the sums over them. It is changed in place."""

    chosen: NDArray[np.bool_]
    blockers: NDArray[np.int64]
    """By pattern and departure, like `chosen`: the sum of the marks of the chosen trains in conflict with it.

    So it tells how many they are, and if there is just one, which.
    """
    counts: Reals
    lower: Reals
    upper: Reals
    """The limits of the counts."""
    levels: Integers
    stock: Integers
    changes: Integers
    """Room for the two trains of a move: a pattern, a departure, and 1 to add it or -1 to drop it."""


@_compiled
def start(landscape: Landscape, state: State, trains: Integers) -> None:
    """Choose these candidates."""
    for row in range(len(trains)):
        pattern, departure = trains[row, 0], trains[row, 1]
        _count(landscape, state, pattern, 1)
        _affect(landscape, state, pattern, departure, 1)
        _block(landscape, state, pattern, departure, 1)


@_compiled
def walk(
    landscape: Landscape,
    state: State,
    moves: int,
    temperature: float,
    penalty: float,
    drift: float,
    seed: int,
) -> None:
    """The Metropolis algorithm. A move drops a train, adds one, or puts one in the place of another.

    Each step of a negative level costs `penalty`. Each step by which a train moves later costs `drift`, which
    gathers the slack of a dense timetable in one place far sooner than chance would.
    """
    np.random.seed(seed)
    candidates, blockers, chosen = landscape.candidates, state.blockers, state.chosen
    changes, shortage = state.changes, 0
    for level in range(len(state.levels)):
        for value in state.levels[level]:
            shortage -= landscape.severity[level] * min(value, 0)
    for _ in range(moves):
        number = int(np.random.random() * (len(candidates) + len(landscape.transfers)))
        if number >= len(candidates):
            allowed = -temperature * np.log(np.random.random()) / penalty
            shortage += _transfer(landscape, state, number - len(candidates), allowed)
            continue
        pattern, departure = candidates[number, 0], candidates[number, 1]
        marks = blockers[pattern, departure]
        size = marks & _FIELD
        if size > 1:
            continue
        changes[0, 0], changes[0, 1], changes[0, 2] = marks >> _BITS & _FIELD, marks >> 2 * _BITS, -1
        cost = drift * (departure - changes[0, 1]) * size
        if not chosen[pattern, departure]:
            changes[size, 0], changes[size, 1], changes[size, 2] = pattern, departure, 1
            size += 1
        allowed = -temperature * np.log(np.random.random())
        for row in range(size):
            cost += _count(landscape, state, changes[row, 0], changes[row, 2])
        # The levels take longest, and can save no more than they cost now.
        if cost - penalty * shortage <= allowed:
            more = 0
            for row in range(size):
                more += _affect(landscape, state, changes[row, 0], changes[row, 1], changes[row, 2])
            if cost + penalty * more <= allowed:
                shortage += more
                for row in range(size):
                    _block(landscape, state, changes[row, 0], changes[row, 1], changes[row, 2])
                continue
            for row in range(size):
                _affect(landscape, state, changes[row, 0], changes[row, 1], -changes[row, 2])
        for row in range(size):
            _count(landscape, state, changes[row, 0], -changes[row, 2])


@_compiled
def _block(landscape: Landscape, state: State, pattern: int, departure: int, sign: int) -> None:
    first, rows = landscape.conflicts
    blockers, mark = state.blockers, sign * (1 + (pattern << _BITS) + (departure << 2 * _BITS))
    state.chosen[pattern, departure] = sign > 0
    for row in range(first[pattern], first[pattern + 1]):
        own = blockers[rows[row, 0], max(departure + rows[row, 1], 0) : max(departure + rows[row, 2], 0)]
        for step in range(len(own)):
            own[step] += mark


@_compiled
def _count(landscape: Landscape, state: State, pattern: int, sign: int) -> float:
    """Add a train to the counts, or take it off, and return what that costs."""
    first, rows = landscape.counted
    cost = -sign * landscape.worth[pattern]
    for row in range(first[pattern], first[pattern + 1]):
        count = rows[row, 0]
        old, lower, upper = state.counts[count], state.lower[count], state.upper[count]
        new = state.counts[count] = old + sign * rows[row, 1]
        missed = max(lower - new, new - upper, 0.0) ** 2 - max(lower - old, old - upper, 0.0) ** 2
        cost += landscape.stiffness[count] * missed
    return cost


@_compiled
def _affect(landscape: Landscape, state: State, pattern: int, departure: int, sign: int) -> int:
    """Add a train to the levels, or take it off, and return how much their shortage grows."""
    first, rows = landscape.effects
    more = 0
    for row in range(first[pattern], first[pattern + 1]):
        begin, end = max(departure + rows[row, 1], 0), max(departure + rows[row, 2], 0)
        level = rows[row, 0]
        more += landscape.severity[level] * _raise(state.levels[level, begin:end], sign * rows[row, 3])
    return more


@_compiled
def _transfer(landscape: Landscape, state: State, number: int, allowed: float) -> int:
    """Let a unit begin its day elsewhere, unless the shortage would grow by more than is allowed."""
    source, target = landscape.transfers[number]
    if not state.stock[source] or state.stock[target] == landscape.most_stock[target]:
        return 0
    more = _raise(state.levels[source], -1) + _raise(state.levels[target], 1)
    if more > allowed:
        return more + _raise(state.levels[source], 1) + _raise(state.levels[target], -1)
    state.stock[source] -= 1
    state.stock[target] += 1
    return more


@_compiled
def _raise(levels: Integers, by: int) -> int:
    """By 1 or -1. Return how much their shortage grows."""
    short, change, edge = np.int32(0), np.int32(by), np.int32(by < 0)
    for step in range(len(levels)):
        short = np.int32(short + (levels[step] < edge))
        levels[step] += change
    return -by * int(short)
