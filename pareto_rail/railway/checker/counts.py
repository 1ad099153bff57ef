"""The rules on numbers of trains: minimums, maximums and regular service."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.railway.counting import Batch, category_total
from pareto_rail.railway.network import Railway
from pareto_rail.railway.violation import Violation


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
            detail = f"{what} has {total:.15g} of at least {category.minimum:.15g}"
            yield Violation(
                "minimum",
                detail,
                time=category.period[0] if category in railway.quotas and category.period else None,
            )
    for interval in railway.longest_intervals:
        own = (time for name, time, _ in batches if name in interval.services and time is not None)
        times = sorted(time for time in own if interval.first <= time <= interval.last)
        for before, after in pairwise([interval.first - railway.step, *times, interval.last + railway.step]):
            if after - before > interval.every:
                detail = f"{interval.name} has no departure for {(after - before) / 60:g} min"
                yield Violation("regular service", detail, time=max(before, interval.first))
