"""A scenario's horizon or cycle, and the spans of time that lie in it."""

import math
from collections.abc import Iterable

from pareto_rail.railway.resources import Spans
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.railway.schema import Grouping, RailwayScenario
from pareto_rail.scenario.rounding import MAX_STEPS, Rounding, seconds
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.values import ends_before_it_starts
from pareto_rail.scenario.yaml_text import Key

MAX_CYCLE = 24 * 60
"""Minutes."""


def read_horizon(given: RailwayScenario, validator: Validator) -> Rounding:
    step = seconds(given.step)
    if step % 1:
        problem = f"{given.step:g} minutes is not a whole number of seconds."
        validator.add(("step",), problem, "Try 0.5 or 0.25.")
    if given.cycle:
        rounding = _cycle(given.cycle, math.ceil(step), validator)
        _refuse_in_a_cycle(given, validator)
    else:
        if not given.horizon and validator.sound(("cycle",)):
            hint = "Add it, like `horizon: [06:00, 09:00]`, or write `cycle: 60` for a repeating timetable."
            validator.add(("horizon",), "'horizon' is missing.", hint)
        rounding = Rounding(*(given.horizon or (0, 0)), math.ceil(step))
    end = rounding.end
    if (steps := (end - rounding.start) // rounding.step) > MAX_STEPS:
        problem = f"The horizon has {steps:,} steps, and the limit is {MAX_STEPS:,}."
        validator.add(("step",), problem, "Use a larger step or a shorter horizon.")
    if rounding.before(end) != end:
        rounding.end = rounding.before(end)
        rounding.note(("horizon",), f"{clock(end)} becomes {clock(rounding.end)}")
    return rounding


def read_span(span: tuple[int, int], key: Key, rounding: Rounding, validator: Validator) -> tuple[int, int]:
    """In a cycle it begins in the first cycle, lasts at most one, and ends beyond that cycle if it wraps."""
    start, end = span
    if cycle := rounding.cycle:
        length = min(end - start, cycle) if end >= start else (end - start) % cycle
        return start % cycle, start % cycle + length
    if end < start:
        validator.add(key, *ends_before_it_starts(start, end))
    return span


def read_closures(
    spans: Iterable[tuple[int, int]], key: Key, rounding: Rounding, validator: Validator
) -> Spans:
    return tuple(read_span(span, key, rounding, validator) for span in spans)


def _cycle(minutes: float, step: int, validator: Validator) -> Rounding:
    if minutes > MAX_CYCLE:
        problem = f"A cycle of {minutes:g} minutes is longer than the limit of one day."
        validator.add(("cycle",), problem, "Give it in minutes, like 60, or use a `horizon`.")
    # Rounding the cycle would change what the objectives count.
    if seconds(minutes) % step:
        problem = f"A cycle of {minutes:g} minutes is not a whole number of {step / 60:g}-minute steps."
        validator.add(("cycle",), problem, "Choose a `step` that divides it.")
    cycle = math.ceil(seconds(minutes) / step) * step
    return Rounding(0, cycle, step, cycle)


def _refuse_in_a_cycle(given: RailwayScenario, validator: Validator) -> None:
    if given.horizon:
        problem = "A timetable has either a `horizon` or a `cycle`, and this one has both."
        validator.add(("horizon",), problem, "Remove one of them. With --set, write horizon=null.")
    no_periods = "Every cycle is the same, so it has no periods.", "Remove this, or use a `horizon`."
    if given.periods:
        validator.add(("periods",), *no_periods)
    if isinstance(given.objectives, Grouping) and given.objectives.periods:
        validator.add(("objectives", "periods"), *no_periods)
    objectives = given.objectives if isinstance(given.objectives, list) else []
    for i, objective in enumerate(objectives):
        if objective.period:
            validator.add(("objectives", i, "period"), *no_periods)
    for table, entries in (("objectives", objectives), ("services", given.services or ())):
        for i, entry in enumerate(entries):
            if entry.per_hour:
                hint = "Write `min` for the fewest trains in a cycle."
                validator.add((table, i, "per_hour"), "A cycle has no clock hours.", hint)
    fleet = given.fleet
    types: list[tuple[Key, object]] = []
    if isinstance(fleet, list):
        types = [(("fleet", i), kind.depots or kind.returns) for i, kind in enumerate(fleet)]
    elif fleet:
        types = [(("fleet",), fleet.depots or fleet.returns)]
    for key, has_depots in types:
        if has_depots:
            problem = (
                "In a cycle the units circulate for ever, so they neither leave a depot nor return to one."
            )
            validator.add((*key, "depots"), problem, "Remove `depots` and `return`, and give the `size`.")
            validator.excuse((*key, "return"))
