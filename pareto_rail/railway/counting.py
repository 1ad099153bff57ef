"""What a set of trains adds up to."""

from collections.abc import Sequence

from pareto_rail.railway.network import Category, Railway

Batch = tuple[str, int | None, int]
"""A service, a departure from its origin if there are times, and a number of trains."""


def category_total(railway: Railway, category: Category, batches: Sequence[Batch]) -> float:
    def counts(departure: int | None) -> bool:
        return category.period is None or (
            departure is not None and category.period[0] <= departure < category.period[1]
        )

    # Values have at most three decimals, and whole numbers add up without error.
    thousandths = sum(
        trains * round(1000 * (railway.services[service].value if category.by_value else 1))
        for service, departure, trains in batches
        if service in category.services and counts(departure)
    )
    return thousandths / 1000 if category.by_value else thousandths // 1000


def totals(railway: Railway, batches: Sequence[Batch]) -> dict[str, float]:
    """Each category's total, and the trains and the output of all."""
    everything = frozenset(railway.services)
    categories = (
        Category("trains", everything),
        Category("output", everything, by_value=True),
        *railway.categories,
    )
    return {category.name: category_total(railway, category, batches) for category in categories}
