"""The variants of a railway as one search problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import gcd
from typing import TYPE_CHECKING

import numpy as np

from pareto_rail.errors import InputError
from pareto_rail.front.problem import INFINITY, Objective, Problem, Scores
from pareto_rail.front.variants.problem import VariantPlan, VariantProblem
from pareto_rail.models import counts
from pareto_rail.models.variants.reach import OptionReach
from pareto_rail.railway.looseness import no_looser

if TYPE_CHECKING:
    from pareto_rail.models.variants.model import Variants

_KEPT_PROBLEMS = 64
_SHARING_VARIANTS = 8
"""About how many variants have a good share of their points on the front, however many there are."""
_FINEST = 60_000
"""A value has at most three decimals, and so has a charge for a minute, which is levied by the second."""


class RailwayVariants(VariantProblem):
    """Its bounds carry over by `looseness`, and its plans by the checker of the variant that takes them."""

    def __init__(self, variants: Variants, single: bool, dropped: frozenset[str] = frozenset()) -> None:
        """`dropped` names the minimums to leave out."""
        self._variants, self._dropped, self.lexicographic, self.space = (
            variants,
            dropped,
            single,
            variants.space,
        )
        self._problems: dict[int, Problem] = {}
        self._compared: dict[tuple[int, int, int], bool] = {}
        self._reach = OptionReach(variants.document, variants.plain.railway, variants.options)
        self.factors = self._reach.factors

        plain, railways = self.variant(0), [model.railway for model in variants.samples]
        self.capabilities, self.large, self.quick = plain.capabilities, plain.large, plain.quick
        self.always_polished, self.patience = plain.always_polished, plain.patience
        self.expected_points = 0 if single else plain.expected_points * min(variants.count, _SHARING_VARIANTS)
        if len({tuple(each.name for each in counts.demand_counts(own)) for own in railways}) == 1:
            self.demands = plain.demands

        values = [[service.value for service in own.services.values()] for own in railways]
        self._same_steps = all(
            own == values[0] and railway.categories == railways[0].categories
            for own, railway in zip(values, railways, strict=True)
        )
        self.objectives = plain.objectives
        if not self._same_steps:
            # Every variant's resolution is a multiple of this one.
            amounts = [1, plain.objectives[0].resolution, *(value for own in values for value in own)]
            step = gcd(*(round(amount * _FINEST) for amount in amounts)) / _FINEST
            self.objectives = tuple(
                replace(each, resolution=step) if each.sign > 0 else each for each in plain.objectives
            )
        resolutions = {"buffer": railways[0].step / 60, "cost": variants.cost_resolution}
        for measure in variants.objectives[len(variants.plain.objectives) :]:
            self.objectives += (
                Objective(measure.name, measure.sign, resolutions[measure.name], unit=measure.unit),
            )

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_problems": {}}

    def variant(self, variant: int) -> Problem:
        if (problem := self._problems.pop(variant, None)) is None:
            problem = self._variants.model(variant).problem(self.lexicographic)
            if reason := next((each.unresolved for each in problem.objectives if each.continuous), None):
                raise InputError(self._variants.document.mistake(("objectives",), reason))
            if self._dropped:
                problem = problem.keeping([name for name in problem.demands if name not in self._dropped])
        self._problems[variant] = problem
        if len(self._problems) > _KEPT_PROBLEMS:
            del self._problems[next(iter(self._problems))]
        return problem

    def floors(self) -> Scores:
        floors = super().floors()
        if self.lexicographic and self._variants.plain.railway.lateness_charge:
            floors[0] = -INFINITY
        return floors

    def scale(self, variant: int) -> Scores:
        if self._same_steps:
            return np.ones(self.own_count)
        pairs = zip(self.variant(variant).objectives, self.objectives, strict=False)
        return np.round([own.resolution / common.resolution for own, common in pairs])

    def no_looser_in(self, factor: int, tight: int, loose: int) -> bool:
        if (key := (factor, tight, loose)) not in self._compared:
            one, other = (self._variants.model(self.space.completed(each)).railway for each in (tight, loose))
            self._compared[key] = no_looser(one, other, lambda aspect: self._reach(aspect) == factor)
        return self._compared[key]

    def carries(self, plan: VariantPlan, target: int) -> bool:
        """A plan is in terms of its own railway, and may mean other trains on another one, or nothing."""
        if target == plan.variant:
            return True
        model = self._variants.model(target)
        try:
            rows = model.rows(plan.plan)
        except (LookupError, ValueError, StopIteration):
            return False
        return rows == self._variants.model(plan.variant).rows(plan.plan) and not model.check(rows)

    def keeping(self, demands: Sequence[str]) -> RailwayVariants:
        return RailwayVariants(self._variants, self.lexicographic, frozenset(self.demands) - set(demands))
