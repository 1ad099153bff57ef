"""A scenario's objectives, as the categories of train that they count."""

from pareto_rail.railway.network import Category, Railway, Service
from pareto_rail.scenario.railway.schema import Grouping, ObjectiveEntry, RailwayScenario
from pareto_rail.scenario.railway.services import look_up
from pareto_rail.scenario.rounding import Rounding
from pareto_rail.scenario.validator import Validator
from pareto_rail.scenario.yaml_text import Key

MAX_OBJECTIVES = 6
RESERVED = frozenset(
    {"point", "status", "gap", "distance_to_utopia", "trains", "output", "od_pairs", "od_frequency"}
    | {"mean_stops", "travel_speed", "mean_wait", "extra_dwell", "bottleneck", "bottleneck_utilisation"}
)
"""The other columns of front.csv."""
_KEY = ("objectives",)
_NO_PERIODS = "The flow model has no times, and so no periods.", "Write `model: timetable`, or count by tag."

Periods = dict[str, tuple[int, int]]


def read_objectives(
    given: RailwayScenario, railway: Railway, rounding: Rounding | None, validator: Validator
) -> tuple[Category, ...]:
    if given.objectives is None or not railway.services:
        return ()
    reserved = RESERVED | {
        name
        for name, used in (
            ("shift", given.base_shift),
            ("fleet", given.fleet),
            ("net_output", given.lateness_charge),
        )
        if used
    }
    if isinstance(given.objectives, Grouping):
        categories = _grouped(given.objectives, given.periods, railway, rounding, validator)
        keys: list[Key] = [(*_KEY, "by")] * len(categories)
    else:
        listed = enumerate(given.objectives)
        categories = [
            _listed(entry, (*_KEY, i), given.periods, railway, rounding, validator) for i, entry in listed
        ]
        keys = [(*_KEY, i, "name") for i in range(len(categories))]
        reserved -= {"trains", "output"}
    names = [category.name for category in categories]
    most = MAX_OBJECTIVES - bool(given.base_shift)
    if len(names) > most or given.objectives == []:
        problem = f"There are {len(names)} objectives, and there must be 1 to {most}."
        validator.add(
            _KEY, problem, "List them one by one, each with a `where` that may take several values."
        )
    for i, (name, key) in enumerate(zip(names[:most], keys, strict=False)):
        if name in reserved:
            validator.add(
                key, f"'{name}' is already a column of front.csv.", "Give the objective another name."
            )
        elif name in names[:i]:
            validator.add(key, f"Two objectives are called '{name}'.", "Rename one.")
    counted = {service for category in categories for service in category.services}
    if idle := [service for service in railway.services if service not in counted]:
        problem = f"No objective counts {', '.join(idle[:8])}{' and more' if len(idle) > 8 else ''}."
        validator.warn(("services", idle[0]), problem, "Such trains run only as far as `min` demands.")
    return tuple(categories)


def _labels(tag: str, key: Key, railway: Railway, validator: Validator) -> dict[str, str]:
    """Each service's value of a tag. `class` and `service` serve as tags unless the user has such tags."""
    services: list[Service] = list(railway.services.values())
    labels = {service.id: value for service in services if (value := look_up(service.tags, tag))}
    if not labels and tag in ("class", "service"):
        labels = {s.id: value for s in services if (value := s.train_class if tag == "class" else s.id)}
    if not labels and _tags_sound(validator):
        known = sorted({name for service in services for name in service.tags})
        validator.unknown(key, "service with the tag", tag, {*known, "class", "service", "period"} - {tag})
    return labels


def _tags_sound(validator: Validator) -> bool:
    """If a service's labels could not be read, an unknown one may well be among them."""
    positions = range(len(validator.document.data["services"]))
    return all(validator.sound(("services", i, key)) for i in positions for key in ("id", "tags"))


def _grouped(
    grouping: Grouping, periods: Periods, railway: Railway, rounding: Rounding | None, validator: Validator
) -> list[Category]:
    key, by_value = (*_KEY, "by"), grouping.measure == "output"
    if not grouping.by:
        return []
    if periods and grouping.periods:
        validator.add((*_KEY, "periods"), "`periods` is also given at the top level.", "Keep one of them.")
    periods = periods or grouping.periods
    if grouping.by == "period" and periods:
        everything = frozenset(railway.services)
        return [
            Category(name, everything, _period(span, name, key, rounding, validator), by_value)
            for name, span in periods.items()
        ]
    if grouping.by == "period" and not any("period" in s.tags for s in railway.services.values()):
        if validator.sound(("periods",)) and validator.sound((*_KEY, "periods")):
            missing = "There are no periods to count by.", "Add them, like `periods: {peak: [07:00, 09:00]}`."
            validator.add(key, *(missing if rounding else _NO_PERIODS))
        return []
    members: dict[str, set[str]] = {}
    for service, label in _labels(grouping.by, key, railway, validator).items():
        members.setdefault(label, set()).add(service)
    return [Category(name, frozenset(members[name]), by_value=by_value) for name in sorted(members)]


def _listed(
    entry: ObjectiveEntry,
    key: Key,
    periods: Periods,
    railway: Railway,
    rounding: Rounding | None,
    validator: Validator,
) -> Category:
    chosen = set(railway.services if entry.services is None else entry.services)
    for name in sorted(chosen - railway.services.keys()):
        validator.unknown((*key, "services"), "service", name, railway.services)
    for tag, values in entry.where.items():
        labels = _labels(tag, (*key, "where", tag), railway, validator)
        for value in values:
            if value not in labels.values() and _tags_sound(validator):
                known = sorted(set(labels.values()))
                validator.unknown((*key, "where", tag), f"service whose {tag} is", value, known)
        chosen &= {service for service, label in labels.items() if label in values}
    if not chosen and _tags_sound(validator):
        validator.add(key, "No service meets all of its conditions.", "Loosen `where` or `services`.")
    span = periods.get(entry.period) if isinstance(entry.period, str) else entry.period
    if entry.period and not span and validator.sound(("periods",)):
        validator.unknown((*key, "period"), "entry in `periods` called", entry.period, periods)
    period = _period(span, entry.name, (*key, "period"), rounding, validator) if span else None
    return Category(entry.name, frozenset(chosen), period, entry.measure == "output", entry.min)


def _period(
    span: tuple[int, int], name: str, key: Key, rounding: Rounding | None, validator: Validator
) -> tuple[int, int]:
    if not rounding:
        validator.add(key, *_NO_PERIODS)
        return span
    # Departures lie on the grid, so moving both ends up to it changes no count.
    first, end = rounding.after(span[0]), rounding.after(span[1])
    if max(first, rounding.start) >= min(end, rounding.end):
        validator.warn(key, f"The period of '{name}' lies outside the horizon.", "It will count no train.")
    return first, end
