"""The decoder for an output that is charged for lateness, so that a train may be worth nothing."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from operator import attrgetter

import numpy as np

from pareto_rail.front.problem import Scores
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder
from pareto_rail.models.timetable.network.paths import Path, Paths


class ChargedDecoder(TimetableDecoder):
    """Lays trains without regard to the charge, and then drops those that cost more than they bring."""

    def construct(self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float) -> list[Paths]:
        return [self._pruned(plan) for plan in super().construct(aims, effort, rng, deadline)]

    def vary(self, mother: Paths, father: Paths, aim: Scores, rng: np.random.Generator) -> Paths:
        return self._pruned(super().vary(mother, father, aim, rng))

    def finish(self, plan: Sequence[Path]) -> Paths:
        return max(self._pruned(super().finish(plan)), tuple(plan), key=self._output)

    def accept(self, paths: Iterable[Path], fill: bool = False) -> Paths | None:
        plan = super().accept(paths, fill)
        return None if plan is None else self._pruned(plan)

    def _output(self, paths: Iterable[Path]) -> int:
        return self._network.total(self._network.objectives[0], paths)

    def _pruned(self, plan: Paths) -> Paths:
        """A unit cannot skip a train, so each one's day ends where it has earned most."""
        days: dict[Hashable, list[Path]] = defaultdict(list)
        for path in sorted(plan, key=attrgetter("departure")):
            kind = self._network.templates[path.service].service.unit
            days[path if kind is None else (kind, path.unit)].append(path)
        kept = []
        for day in days.values():
            earned = list(accumulate((self._output([path]) for path in day), initial=0))
            kept += day[: earned.index(max(earned))]
        pruned = super().accept(kept)
        return plan if pruned is None else max(pruned, plan, key=self._output)
