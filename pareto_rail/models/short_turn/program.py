"""Short turns as a mixed-integer program, exact to the second.

Each ratio of the services has its own departures. Only the chosen ratio's are bound by the turnback and
shared-section rules; the others lie evenly and cost nothing.
"""

from collections.abc import Sequence
from itertools import chain, pairwise, product
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from pareto_rail.front.problem import Expression, Program, PyomoModel
from pareto_rail.models.line.programs import add_rule, new_model, require
from pareto_rail.models.short_turn.plans import ShortTurnPlan, unevenness
from pareto_rail.models.short_turn.schema import (
    FULL_DOWN,
    FULL_UP,
    SHORT_OF,
    WAY_BACK,
    ShortTurnCase,
)

Times = list[list[Expression]]


class _Precedence(NamedTuple):
    """A 0-1 variable for which of two trains goes first, with what a warm start needs to set it."""

    flag: Expression
    slack: Expression
    """The flag is 1 if this is not negative."""
    ratio_chosen: Expression


def build(
    case: ShortTurnCase, ratios: Sequence[int], objectives: int, near: tuple[ShortTurnPlan, int] | None = None
) -> Program:
    """`near` keeps every departure within so many seconds of a plan's."""
    model = _new_model(ratios)
    timetables, squares, trainsets = {}, [], []
    precedences: list[_Precedence] = []
    for full, chosen in model.chosen.items():
        timetables[full] = times = [_departures(model, case, count) for count in case.counts(full)]
        if near:
            centre, reach = near
            for leaves, at in zip(chain(*times), chain(*centre), strict=True):
                leaves.bounds = max(leaves.lb, at - reach), min(leaves.ub, at + reach)
        for route, own in enumerate(times):
            squares += _headways(model, case, own, chosen)
            trainsets.append(_turnback(model, case, times, route, chosen, precedences))
        for route in (FULL_DOWN, FULL_UP):
            _shared_section(model, case, times, route, chosen, precedences)
    outer = pyo.quicksum(full * chosen for full, chosen in model.chosen.items())
    # A plain variable, so that a warm start can give it its value.
    period = case.given.period[1] - case.given.period[0]
    model.unevenness = pyo.Var(bounds=(0, len(squares) * period**2))
    add_rule(model, "unevenness", model.unevenness >= pyo.quicksum(squares))

    def read() -> ShortTurnPlan:
        full = next(full for full, chosen in model.chosen.items() if chosen.value)
        return _to_seconds(case, [np.array([leaves.value for leaves in own]) for own in timetables[full]])

    def write(plan: ShortTurnPlan) -> None:
        model.unevenness.value = 0
        for full, times in timetables.items():
            model.chosen[full].value = chosen = int(full == len(plan[FULL_DOWN]))
            for own, planned in zip(times, plan, strict=True):
                even = case.even_headway(len(own))
                for n, leaves in enumerate(own):
                    leaves.set_value(planned[n] if chosen else n * even, skip_validation=True)
                model.unevenness.value += sum((b.value - a.value - even) ** 2 for a, b in pairwise(own))
        for flag, slack, chosen in precedences:
            flag.value = int(chosen.value and pyo.value(slack) >= 0)

    expressions = [model.unevenness, pyo.quicksum(trainsets), outer][:objectives]
    return Program(model, expressions, read, write, largest=2 * period)


def one_service(case: ShortTurnCase, down: int, count: int) -> Program:
    """The unevenness and trainsets of a service that has the track to itself. `down` is its first route."""
    model = _new_model([count])
    times, chosen = [_departures(model, case, count) for _ in range(2)] * 2, model.chosen[count]
    squares = [square for own in times[:2] for square in _headways(model, case, own, chosen)]
    trainsets = [_turnback(model, case, times, route, chosen, []) for route in (down, WAY_BACK[down])]
    return Program(model, [pyo.quicksum(squares), pyo.quicksum(trainsets)])


def _new_model(ratios: Sequence[int]) -> Expression:
    model = new_model()
    model.chosen = pyo.Var(ratios, domain=pyo.Binary)
    model.times = pyo.VarList()
    model.flags = pyo.VarList(domain=pyo.Binary)
    model.folds = pyo.VarList(domain=pyo.NonNegativeReals)
    add_rule(model, "one_ratio", pyo.quicksum(model.chosen.values()) == 1)
    return model


def _to_seconds(case: ShortTurnCase, times: list[np.ndarray]) -> ShortTurnPlan:
    """Times need not be declared whole, which slows the solver.

    With the flags set, every rule bounds a difference by whole seconds, so it survives rounding all times at
    one threshold. The unevenness is the mean over all thresholds, so the best of them loses nothing.
    """
    parts = np.unique(np.concatenate([[0, 1], *times]) % 1).tolist()
    # A threshold must keep clear of differences that are only the solver's tolerance.
    thresholds = [(a + b) / 2 for a, b in pairwise([*parts, 1]) if b - a > 0.02] or [0.5]
    rounded = ([np.ceil(own - threshold).astype(int).tolist() for own in times] for threshold in thresholds)
    return min(rounded, key=lambda plan: unevenness(case, plan))


def _gaps(case: ShortTurnCase, count: int) -> tuple[int, int]:
    """The least and most from one departure of a route to its next."""
    given, even = case.given, case.even_headway(count)
    deviation = given.period[1] - given.period[0] if given.max_deviation is None else given.max_deviation
    return max(given.headway, even - deviation), even + deviation


def _departures(model: PyomoModel, case: ShortTurnCase, count: int) -> list[Expression]:
    """The first leaves within one even headway of the start, and the last before the end."""
    (least, most), even = _gaps(case, count), case.even_headway(count)
    last = case.given.period[1] - case.given.period[0] - 1
    times = [model.times.add() for _ in range(count)]
    for n, leaves in enumerate(times):
        # A ratio that is not chosen must still be able to lie evenly.
        latest = max(n * even, min(even + n * most, last - (count - 1 - n) * least))
        leaves.bounds = n * min(least, even), latest
    return times


def _headways(
    model: PyomoModel, case: ShortTurnCase, times: Sequence[Expression], chosen: Expression
) -> list[Expression]:
    """Keep a route's trains apart, and return each headway's squared deviation."""
    (least, most), even, squares = _gaps(case, len(times)), case.even_headway(len(times)), []
    require(model, "period_end", case.given.period[1] - case.given.period[0] - 1 - times[-1], chosen)
    for earlier, later in pairwise(times):
        require(model, "least_headway", later - earlier - least, chosen)
        require(model, "max_deviation", most - later + earlier)
        widest = min(most - even, max(later.ub - earlier.lb - even, even - later.lb + earlier.ub))
        squares.append(_square(model, later - earlier - even, widest))
    return squares


def _square(model: PyomoModel, number: Expression, widest: int) -> Expression:
    """The square of a whole number, where it is minimised: exact, with a few rows and no further integers.

    `x² = (x - h)² + 2hx - h²` halves the range of x at each fold, until only 0 and 1 are left.
    """
    square = 0
    for half in [0, *(2**power for power in reversed(range(max(widest - 1, 0).bit_length())))]:
        folded = model.folds.add()
        add_rule(model, "square", folded >= number - half)
        add_rule(model, "square", folded >= half - number)
        square, number = square + 2 * half * number - half**2, folded
    return square + number


def _turnback(
    model: PyomoModel,
    case: ShortTurnCase,
    times: Times,
    route: int,
    chosen: Expression,
    precedences: list[_Precedence],
) -> Expression:
    """Arrivals and departures alternate at the route's terminus. Returns the trainsets that start there.

    If the first n departures come from the depot, arrival q works departure q + n.
    """
    way, gap = case.routes[route], case.given.turnback_gap
    arrivals, departures = [leaves + way.journey for leaves in times[route]], times[WAY_BACK[route]]
    starts: list[Expression] = []
    """For each departure, whether it comes from the depot."""
    for n, departure in enumerate(departures):
        first = times[route][0]
        if departure.ub < first.lb + way.journey + way.turnback:
            starts.append(chosen)
        elif departure.lb + gap > first.ub + way.journey:
            starts.append(0)
        else:
            starts.append(model.flags.add())
            add_rule(model, "depot_trains_first", starts[-1] <= (starts[-2] if n else chosen))
            precedences.append(_Precedence(starts[-1], arrivals[0] + way.turnback - 1 - departure, chosen))
        # The rules for the greatest n that is certain, and for the least that is impossible, imply the rest.
        for arrival, onward in zip(arrivals, departures[n:], strict=False):
            if not isinstance(starts[-1], int):
                require(model, "turnback_gap", arrival - gap - onward, starts[-1])
            if starts[-1] is not chosen:
                require(model, "turnback_time", onward - arrival - way.turnback, chosen - starts[-1])
        if isinstance(starts[-1], int):
            break
    return pyo.quicksum(starts)


def _shared_section(
    model: PyomoModel,
    case: ShortTurnCase,
    times: Times,
    route: int,
    chosen: Expression,
    precedences: list[_Precedence],
) -> None:
    """A full-length and a short train keep the headway, in either order."""
    lead, headway, ahead = case.routes[route].lead, case.given.headway, {}
    for (i, full), (j, short) in product(enumerate(times[route]), enumerate(times[SHORT_OF[route]])):
        before, after = short - full - lead - headway, full + lead - short - headway
        if full.ub + lead - short.lb < headway:
            require(model, "shared_headway", before, chosen)
        elif short.ub - full.lb - lead < headway:
            require(model, "shared_headway", after, chosen)
        else:
            ahead[i, j] = flag = model.flags.add()
            precedences.append(_Precedence(flag, before, chosen))
            add_rule(model, "chosen_ratio_only", flag <= chosen)
            require(model, "shared_headway", before, flag)
            require(model, "shared_headway", after, chosen - flag)
    for (i, j), flag in ahead.items():
        for implied in ((i - 1, j), (i, j + 1)):
            if implied in ahead:
                add_rule(model, "precedence", flag <= ahead[implied])
