"""What a set of trains adds up to, and the rules on their numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.railway.network import Category, Railway
from pareto_rail.railway.violation import Violation

Batch = tuple[str, int | None, int]
"""A service, a departure from its origin if there are times, and a number of trains."""


def category_total(railway: Railway, category: Category, batches: Sequence[Batch]) -> float:
    def counts(departure: int | None) -> bool:
        return category.period is None or (
            departure is not None and category.period[0] <= departure < category.period[1]
        )

    total = sum(
        trains * (railway.services[service].value if category.by_value else 1)
        for service, departure, trains in batches
        if service in category.services and counts(departure)
    )
    return round(total, 6)


def totals(railway: Railway, batches: Sequence[Batch]) -> dict[str, float]:
    """Each category's total, and the trains and the output of all."""
    everything = frozenset(railway.services)
    categories = (
        Category("trains", everything),
        Category("output", everything, by_value=True),
        *railway.categories,
    )
    return {category.name: category_total(railway, category, batches) for category in categories}


def check_numbers(railway: Railway, batches: Sequence[Batch]) -> Iterator[Violation]:
    running = Counter[str]()
    for name, _, trains in batches:
        running[name] += trains
    for name, service in railway.services.items():
        if running[name] < service.minimum:
            yield Violation("minimum", f"service '{name}' runs {running[name]} of at least {service.minimum}")
        if service.maximum is not None and running[name] > service.maximum:
            yield Violation("maximum", f"service '{name}' runs {running[name]} of at most {service.maximum}")
    for category in (*railway.categories, *railway.quotas):
        if (total := category_total(railway, category, batches)) < category.minimum:
            what = f"objective '{category.name}'" if category in railway.categories else category.name
            detail = f"{what} has {total:g} of at least {category.minimum:g}"
            yield Violation(
                "minimum",
                detail,
                time=category.period[0] if category in railway.quotas and category.period else None,
            )
    for cadence in railway.cadences:
        own = (time for name, time, _ in batches if name in cadence.services and time is not None)
        times = sorted(time for time in own if cadence.first <= time <= cadence.last)
        for before, after in pairwise([cadence.first - railway.step, *times, cadence.last + railway.step]):
            if after - before > cadence.every:
                detail = f"{cadence.name} has no departure for {(after - before) / 60:g} min"
                yield Violation("regular service", detail, time=max(before, cadence.first))
