"""The interactive choice of Liao (2021), section 5.2.6: from near the utopia point, step by step."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pareto_rail.decision.investment import COST, at_least
from pareto_rail.decision.limits import DeadEnd, Limit, Relaxation, explain, meeting_all, meeting_some
from pareto_rail.decision.points import Mask, Mix, Points


@dataclass(frozen=True)
class Step:
    """One request. `pick` stands alone; the other fields combine."""

    improve: tuple[str, ...] = ()
    limits: tuple[Limit, ...] = ()
    """Each replaces the demand in force on the same side of its measure."""
    withdraw: tuple[Limit, ...] = ()
    near: Mix | None = None
    """A reference point, to be approached in place of the utopia point."""
    pick: Mix | None = None
    """A point to go to whatever the demands. Those it breaks are withdrawn."""
    cheapest: bool = False
    """Of the points that fit, take one that costs least."""

    def relaxed(self, relaxation: Relaxation) -> Step:
        """This step, with one limit eased."""
        kept = tuple(limit for limit in self.limits if limit.side != relaxation.new.side)
        return replace(self, limits=(*kept, relaxation.new))


@dataclass(frozen=True, eq=False)
class Choice:
    """Where some steps have led. It never changes: to undo or branch, step again from an earlier one."""

    points: Points
    row: int = 0
    demands: tuple[Limit, ...] = ()
    """The limits in force: those that the user set, and the improvements granted so far."""
    previous: Choice | None = None
    step: Step = Step()
    unmet: tuple[str, ...] = ()
    """Named in the step but not improved, as no point improved on all."""
    dead_end: DeadEnd | None = None
    """Why the step led nowhere. The point and the demands are then those before it."""

    @property
    def point(self) -> int:
        return int(self.points.numbers[self.row])

    @property
    def mix(self) -> Mix:
        return self.points.mix(self.row)

    @property
    def allowed(self) -> Mask:
        """Which points meet the limits in force."""
        return meeting_all(self.points, self.demands)

    @property
    def path(self) -> list[Choice]:
        """From the start to here."""
        return [*(self.previous.path if self.previous else []), self]

    @property
    def withdrawn(self) -> list[Limit]:
        """The limits that the last step took away."""
        sides = {demand.side for demand in self.demands}
        return [d for d in self.previous.demands if d.side not in sides] if self.previous else []

    def take(self, step: Step) -> Choice:
        """The choice that one more step leads to."""
        points = self.points
        if step.pick is not None:
            row = points.nearest(step.pick)
            return Choice(points, row, tuple(d for d in self.demands if d.met(points)[row]), self, step)

        for limit in step.limits:
            points.measure(limit.name)
        replaced = {demand.side for demand in step.limits + step.withdraw}
        limits = _tightest([*(d for d in self.demands if d.side not in replaced), *step.limits])
        if step.withdraw and step == Step(withdraw=step.withdraw):
            return Choice(points, self.row, limits, self, step)

        wishes = [Limit.to_beat(points, self.row, name) for name in dict.fromkeys(step.improve)]
        fitting = meeting_all(points, [*limits, *wishes])
        if not fitting.any():
            fitting = meeting_all(points, limits) & meeting_some(points, wishes)
        if not fitting.any():
            return Choice(points, self.row, self.demands, self, step, (), explain(points, limits, wishes))

        if step.cheapest:
            fitting &= points.column(COST) == points.column(COST)[fitting].min()
        row = int(fitting.argmax()) if step.near is None else points.nearest(step.near, fitting)
        granted = [wish for wish in wishes if wish.met(points)[row]]
        unmet = tuple(wish.name for wish in wishes if wish not in granted)
        demands = _tightest([*limits, *(wish for wish in granted if math.isfinite(wish.bound))])
        return Choice(points, row, demands, self, step, unmet)


def replay(points: Points, history: Iterable[tuple[int, Step]]) -> list[Choice]:
    """The start, then the outcome of each step, taken from the earlier outcome whose index it names."""
    choices = [Choice(points)]
    for parent, step in history:
        choices.append(choices[parent].take(step))
    return choices


def follow(
    points: Points,
    improve: Iterable[str | Sequence[str]] = (),
    limits: Iterable[str] = (),
    near: Sequence[float] | None = None,
    cheapest: Sequence[float] | None = None,
) -> Choice:
    """The steps of `select`, as far as the first dead end. The limits hold from the first step on."""
    steps = [] if near is None else [Step(near=tuple(near))]
    if cheapest is not None:
        steps = [
            Step(limits=at_least(points, cheapest), near=steps[0].near if steps else None, cheapest=True)
        ]
    steps += [Step(improve=_names(points, named)) for named in improve]
    if demands := tuple(map(Limit.read, limits)):
        first = steps[0] if steps else Step()
        steps[:1] = [replace(first, limits=first.limits + demands)]
    choice = Choice(points)
    for step in steps:
        if not choice.dead_end:
            choice = choice.take(step)
    return choice


def _names(points: Points, named: str | Sequence[str]) -> tuple[str, ...]:
    if isinstance(named, str):
        named = [named] if named in points.measures else [name.strip() for name in named.split(",")]
    return tuple(points.measure(name).name for name in named)


def _tightest(demands: Iterable[Limit]) -> tuple[Limit, ...]:
    by_side: dict[tuple[str, bool], Limit] = {}
    for demand in demands:
        by_side[demand.side] = max(by_side.get(demand.side, demand), demand, key=lambda d: d.tightness)
    return tuple(by_side.values())
