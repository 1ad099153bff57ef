"""Objectives and minimums of a railway, as whole-number sums over trains. Both railway models use them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, factorial, gcd, prod

from pareto_rail.front.measure import Measure
from pareto_rail.front.problem import INFINITY, Objective
from pareto_rail.railway.network import Category, Railway

_FINEST = 1000
"""A service's value has at most three decimals."""


@dataclass(frozen=True)
class WeightedCount:
    """A sum over trains: an objective, or with a minimum a demand."""

    name: str
    weights: Mapping[str, int]
    """What one train of each service adds, in steps of the resolution."""
    resolution: float = 1
    period: tuple[int, int] | None = None
    minimum: int = 0
    every: int = 0
    """If set, no stretch of the period that is so many seconds long may be without such a train."""
    charge: int = 0
    """What a train loses for each step of lateness or waiting (Liao 2021, eq. 2-12 and 3-29)."""


def weighted_count(railway: Railway, category: Category) -> WeightedCount:
    """The category's total, in the largest steps that keep it whole."""
    weights = {
        name: round(service.value * _FINEST) if category.by_value else _FINEST
        for name, service in railway.services.items()
        if name in category.services
    }
    common = gcd(*weights.values()) or _FINEST
    minimum = ceil(round(category.minimum * _FINEST, 6) / common)
    weights = {name: weight // common for name, weight in weights.items()}
    return WeightedCount(category.name, weights, common / _FINEST, category.period, minimum)


def objective_counts(railway: Railway, single: bool) -> list[WeightedCount]:
    """One for each category, or if `single` the value of all trains."""
    if single and railway.lateness_charge:
        return [_net_output(railway)]
    everything = Category("output", frozenset(railway.services), by_value=True)
    return [
        weighted_count(railway, category) for category in ([everything] if single else railway.categories)
    ]


def _net_output(railway: Railway) -> WeightedCount:
    """The charge is by the minute, so sixty times finer steps keep it whole on any grid."""
    values = {name: 60 * round(service.value * _FINEST) for name, service in railway.services.items()}
    charge = railway.step * round(railway.lateness_charge * _FINEST)
    common = gcd(charge, *values.values())
    weights = {name: value // common for name, value in values.items()}
    return WeightedCount("net_output", weights, common / (60 * _FINEST), charge=charge // common)


def demand_counts(railway: Railway) -> list[WeightedCount]:
    """Every minimum, named as the user would know it."""
    demands = [
        WeightedCount(f"service '{name}' (min {service.minimum})", {name: 1}, minimum=service.minimum)
        for name, service in railway.services.items()
        if service.minimum
    ]
    for category in railway.categories:
        if category.minimum:
            name = f"objective '{category.name}' (min {category.minimum:g})"
            demands.append(replace(weighted_count(railway, category), name=name))
    for interval in railway.longest_intervals:
        period = interval.first, interval.last + railway.step
        if fewest := (period[1] - period[0]) // interval.every:
            demands.append(
                WeightedCount(
                    interval.name, dict.fromkeys(interval.services, 1), 1, period, fewest, interval.every
                )
            )
    return demands + [weighted_count(railway, quota) for quota in railway.quotas]


def objectives(counts: Sequence[WeightedCount], measures: Sequence[Measure]) -> tuple[Objective, ...]:
    """The counts as the search's objectives, with the units of the measures of the same names."""
    units = {measure.name: measure.unit for measure in measures}
    return tuple(
        Objective(each.name, resolution=each.resolution, unit=units.get(each.name, "")) for each in counts
    )


def floor(objective: WeightedCount, demands: Sequence[WeightedCount]) -> int:
    """A score that the demands alone guarantee."""
    if objective.charge:
        return -int(INFINITY)
    same = [d.minimum for d in demands if (d.weights, d.period) == (objective.weights, objective.period)]
    return max(same, default=0)


def expected_points(counts: Sequence[int]) -> float:
    """The size of a flat front between these greatest numbers of trains."""
    rest = sorted(count for count in counts if count)[:-1]
    return prod(count + 1 for count in rest) / factorial(len(rest))
