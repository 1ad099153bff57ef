"""What a decision maker asks of a point, and why no point gives it all."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from pareto_rail.decision.points import Mask, Points
from pareto_rail.errors import InputError

Relation = Literal[">=", ">", "<=", "<"]
_TESTS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
_LIMIT = re.compile(r"\s*(.+?)\s*(>=|<=|>|<)\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*")


@dataclass(frozen=True)
class Limit:
    """A bound on an objective or indicator. A point where that is undefined does not meet it."""

    name: str
    relation: Relation
    bound: float

    @classmethod
    def read(cls, text: str) -> Limit:
        """From text such as `freight>=3`."""
        if not (match := _LIMIT.fullmatch(text)):
            raise InputError(f"'{text}' is not a limit. Write NAME>=NUMBER or NAME<=NUMBER, in quotes.")
        name, relation, bound = match.groups()
        return cls(name, cast(Relation, relation), float(bound))

    @classmethod
    def to_beat(cls, points: Points, row: int, name: str) -> Limit:
        """The limit that only points better than this row on this measure meet."""
        sign, value = points.measure(name).sign, points.value(row, name)
        return cls(name, ">" if sign > 0 else "<", -sign * math.inf if math.isnan(value) else value)

    @property
    def is_floor(self) -> bool:
        return self.relation.startswith(">")

    @property
    def side(self) -> tuple[str, bool]:
        """Only one limit on each side of a measure is in force."""
        return self.name, self.is_floor

    @property
    def tightness(self) -> tuple[float, bool]:
        """Of two limits on the same side, the tighter has the greater."""
        return self.bound if self.is_floor else -self.bound, "=" not in self.relation

    def met(self, points: Points) -> Mask:
        """Which points meet it."""
        return _TESTS[self.relation](points.column(self.name), self.bound)


def meeting_all(points: Points, limits: Iterable[Limit]) -> Mask:
    """Which points meet every limit."""
    return np.all([np.ones(len(points), bool), *(limit.met(points) for limit in limits)], axis=0)


def meeting_some(points: Points, wishes: Sequence[Limit]) -> Mask:
    """With no wishes, every point will do."""
    return np.any([wish.met(points) for wish in wishes], axis=0) if wishes else np.ones(len(points), bool)


@dataclass(frozen=True)
class Relaxation:
    """The least easing of one limit that lets a point through."""

    old: Limit
    new: Limit

    @property
    def amount(self) -> float:
        return abs(self.new.bound - self.old.bound)


@dataclass(frozen=True)
class DeadEnd:
    """Why a step leads to no point, and how to get out."""

    wishes: tuple[Limit, ...]
    """The improvements asked for, if they are part of the clash."""
    clash: tuple[Limit, ...]
    """Limits that no point meets together with a wish. None of them can be left out."""
    relaxations: tuple[Relaxation, ...]
    """Each is enough alone. The smallest, as a share of its measure's range, is first."""


def explain(points: Points, limits: Sequence[Limit], wishes: Sequence[Limit]) -> DeadEnd:
    """Why no point keeps all the limits and meets any of the wishes."""
    wanted = meeting_some(points, wishes)
    clash = list(limits)
    for limit in limits:
        rest = [other for other in clash if other != limit]
        if not (wanted & meeting_all(points, rest)).any():
            clash = rest

    relaxations = []
    for limit in clash:
        values = points.column(limit.name)
        let_in = (
            wanted & meeting_all(points, (other for other in limits if other != limit)) & ~np.isnan(values)
        )
        if let_in.any():
            bound = float(values[let_in].max() if limit.is_floor else values[let_in].min())
            relaxations.append(Relaxation(limit, Limit(limit.name, ">=" if limit.is_floor else "<=", bound)))

    relaxations.sort(key=lambda relaxation: relaxation.amount / (points.spread(relaxation.old.name) or 1))
    involved = tuple(wishes) if meeting_all(points, clash).any() else ()
    return DeadEnd(involved, tuple(clash), tuple(relaxations))
