"""What a front says about its options: which points build them, and what those points gain."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from pareto_rail.decision.limits import Limit
from pareto_rail.decision.points import Points
from pareto_rail.errors import InputError

COST, OPTIONS = "cost", "options"
"""Columns of the front."""


class Effect(NamedTuple):
    """The rows of the points that build one option, the cheapest first."""

    alone: list[int]
    """They build nothing else but what it needs."""
    with_others: list[int]


def has_options(points: Points) -> bool:
    return (
        OPTIONS in points.table
        and OPTIONS not in points.measures
        and COST in (m.name for m in points.objectives)
    )


def built(points: Points, row: int) -> list[str]:
    """The ids of a point's options."""
    cell = points.table[OPTIONS].iloc[row] if has_options(points) else None
    return cell.split() if isinstance(cell, str) else []


def cheapest_first(points: Points) -> list[int]:
    """All rows. Of equal cost, those nearer the utopia point come first."""
    return points.column(COST).argsort(kind="stable").tolist()


def effect(points: Points, option: str, needs: frozenset[str]) -> Effect:
    """`needs` holds the option itself too."""
    rows = [row for row in cheapest_first(points) if option in built(points, row)]
    alone = [row for row in rows if needs.issuperset(built(points, row))]
    return Effect(alone, [row for row in rows if row not in alone])


def doing_nothing(points: Points, row: int) -> int | None:
    """Of the points that cost nothing, the one that comes nearest to this one. None if there is none."""
    free = points.column(COST) == 0
    return points.nearest(points.mix(row), free) if free.any() else None


def at_least(points: Points, values: Sequence[float]) -> tuple[Limit, ...]:
    """The demand to do as well as these values, one for each objective but the cost."""
    if not has_options(points):
        raise InputError("This run has no options, so nothing in it has a cost.")
    wanted = [objective for objective in points.objectives if objective.name != COST]
    if len(values) != len(wanted) or not all(map(isfinite, values)):
        names = ", ".join(objective.name for objective in wanted)
        raise InputError(f"Give one number for each objective but the cost, in this order: {names}.")
    pairs = zip(wanted, values, strict=True)
    return tuple(
        Limit(m.name, ">=" if m.sign > 0 else "<=", value) for m, value in pairs if value or m.sign < 0
    )
