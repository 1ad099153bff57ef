"""A scenario's demands on how often trains run: pairs, frequencies and regular service."""

from collections.abc import Iterator
from dataclasses import replace

from pareto_rail.railway.network import Category, LongestInterval, Railway
from pareto_rail.scenario.railway.resource_schema import Regular
from pareto_rail.scenario.railway.schema import RailwayScenario, ServiceEntry
from pareto_rail.scenario.railway.services import quickest_journey
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

_HOUR = 3600


def with_regular_service(
    given: RailwayScenario, railway: Railway, rounding: Rounding, validator: Validator
) -> Railway:
    services = dict(railway.services)
    for i, entry in enumerate(given.services or ()):
        if entry.frequencies and entry.id in services:
            _check_frequencies(entry, ("services", i, "frequencies"), railway, validator)
            services[entry.id] = replace(services[entry.id], frequencies=tuple(entry.frequencies))
    railway = replace(railway, services=services, pairs=_pairs(given, railway, validator))
    return _with_intervals(given, railway, rounding, validator)


def _check_frequencies(entry: ServiceEntry, key: Key, railway: Railway, validator: Validator) -> None:
    if not validator.sound(("cycle",)):
        return
    if not railway.cycle:
        hint = "Write `cycle: 60` in place of `horizon`, or ask for regular service with `every`."
        validator.add(key, "`frequencies` needs a repeating timetable.", hint)
        return
    steps, window = railway.cycle // railway.step, railway.services[entry.id].window
    for count in entry.frequencies:
        interval = railway.cycle / count
        if steps % count:
            problem = (
                f"{count} trains would be {interval / 60:.4g} minutes apart, which is not a whole number of"
                f" {railway.step / 60:g}-minute steps."
            )
            validator.add(key, problem, f"Remove {count}, or choose a `step` that divides that time.")
        elif window and window[1] - window[0] < railway.cycle - interval:
            problem = f"{count} trains at equal intervals cannot all leave within the `window`."
            validator.warn(
                key, problem, "The window bounds every train of the service. Widen it, or remove it."
            )
            break


def _pairs(given: RailwayScenario, railway: Railway, validator: Validator) -> tuple[tuple[str, str], ...]:
    pairs: list[tuple[str, str]] = []
    for i, entry in enumerate(given.services or ()):
        key = ("services", i, "pair")
        if entry.pair is None or entry.id not in railway.services:
            continue
        if entry.pair == entry.id:
            validator.add(key, "The service is paired with itself.", "Name another one, such as its return.")
        elif entry.pair not in railway.services:
            validator.unknown(key, "service", entry.pair, railway.services)
        elif (entry.pair, entry.id) not in pairs:
            pairs.append((entry.id, entry.pair))
    return tuple(pairs)


def _with_intervals(
    given: RailwayScenario, railway: Railway, rounding: Rounding, validator: Validator
) -> Railway:
    longest_intervals, quotas = [], []
    for key, entry, category in _regulars(given, railway):
        services = [railway.services[name] for name in category.services if name in railway.services]
        if not (entry.every or entry.per_hour) or not services or not all(s.timings for s in services):
            continue
        windows = [
            (s.window or (rounding.start, rounding.end), rounding.end - quickest_journey(s)) for s in services
        ]
        begin, end = category.period or (rounding.start, rounding.end)
        first = max(begin, min(window[0] for window, _ in windows))
        last = min(end - rounding.step, max(min(window[1], latest) for window, latest in windows))
        if rounding.cycle:
            first, last = 0, rounding.cycle - rounding.step
        if entry.every:
            if not (every := rounding.down(entry.every, (*key, "every"))):
                validator.add((*key, "every"), "It is shorter than a step.", "Give a longer time.")
            name = f"{category.name} (every {entry.every:g} min)"
            longest_intervals.append(
                LongestInterval(name, category.services, first, last, every or rounding.step)
            )
        if entry.per_hour and not rounding.cycle:
            name = f"{category.name} ({entry.per_hour} per hour)"
            hours = range(first + -first % _HOUR, last + rounding.step - _HOUR + 1, _HOUR)
            quotas += [
                Category(name, category.services, (t, t + _HOUR), minimum=entry.per_hour) for t in hours
            ]
            if not hours:
                validator.warn(
                    (*key, "per_hour"),
                    "Its trains can leave throughout no whole clock hour.",
                    "It has no effect.",
                )
    return replace(railway, longest_intervals=tuple(longest_intervals), quotas=tuple(quotas))


def _regulars(given: RailwayScenario, railway: Railway) -> Iterator[tuple[Key, Regular, Category]]:
    for i, service in enumerate(given.services or ()):
        yield ("services", i), service, Category(f"service '{service.id}'", frozenset([service.id]))
    listed = given.objectives if isinstance(given.objectives, list) else []
    for i, (entry, category) in enumerate(zip(listed, railway.categories, strict=False)):
        yield ("objectives", i), entry, replace(category, name=f"objective '{category.name}'")
