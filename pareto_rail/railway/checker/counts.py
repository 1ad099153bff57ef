"""The rules on numbers of trains: minimums, maximums, pairs, frequencies and regular service."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pareto_rail.railway.counting import Batch, category_total
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.railway.violation import Violation, minutes


def check_numbers(railway: Railway, batches: Sequence[Batch]) -> Iterator[Violation]:
    running = Counter[str]()
    for name, _, trains in batches:
        running[name] += trains
    for name, service in railway.services.items():
        if running[name] < service.minimum:
            yield Violation("minimum", f"service '{name}' runs {running[name]} of at least {service.minimum}")
        if service.maximum is not None and running[name] > service.maximum:
            yield Violation("maximum", f"service '{name}' runs {running[name]} of at most {service.maximum}")
    for one, other in railway.pairs:
        if running[one] != running[other]:
            yield Violation(
                "pair", f"service '{one}' runs {running[one]}, and '{other}' runs {running[other]}"
            )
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
        if not railway.cycle:
            times = [interval.first - railway.step, *times, interval.last + railway.step]
        elif times:
            times.append(times[0] + railway.cycle)
        else:
            yield Violation("regular service", f"{interval.name} has no departure")
        for before, after in pairwise(times):
            if after - before > interval.every:
                detail = f"{interval.name} has no departure for {(after - before) / 60:g} min"
                yield Violation("regular service", detail, time=max(before, interval.first))


def check_frequencies(railway: Railway, trains: Sequence[Train]) -> Iterator[Violation]:
    for name, service in railway.services.items():
        own = sorted((train for train in trains if train.service == name), key=lambda train: train.departure)
        if not (service.frequencies and own):
            continue
        if len(own) not in service.frequencies:
            allowed = ", ".join(map(str, service.frequencies))
            yield Violation("frequency", f"service '{name}' runs {len(own)}, and may run 0, {allowed}")
            continue
        interval = railway.cycle // len(own)
        for before, after in pairwise(own):
            if after.calls != before.shifted(interval).calls:
                detail = f"they must have the same path, {minutes(interval)} apart"
                yield Violation("frequency", detail, (before.id, after.id), service.route[0], after.departure)
