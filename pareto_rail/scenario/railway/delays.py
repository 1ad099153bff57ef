"""A scenario's random delays."""

from pareto_rail.railway.network import Delays, Railway
from pareto_rail.scenario.railway.schema import DelaysEntry
from pareto_rail.scenario.validator import Validator


def read_delays(entry: DelaysEntry | None, railway: Railway, validator: Validator) -> Delays | None:
    if entry is None or not validator.sound(("delays",)):
        return None
    classes = [
        *(service.train_class for service in railway.services.values()),
        *railway.base_classes.values(),
    ]

    def by_class(key: str, given: float | dict[str, float], scale: float) -> float | dict[str, float]:
        if not isinstance(given, dict):
            return given * scale
        values = {name.casefold(): value * scale for name, value in given.items()}
        if missing := [name for name in classes if name.casefold() not in values]:
            which = f"not for '{missing[0]}'" if missing[0] else "some service has no class"
            hint = "Give it for every class, also those of existing trains, or as one number."
            validator.add(("delays", key), f"`{key}` is given by class, and {which}.", hint)
        return values

    if entry.recovery >= 1:
        problem = "A train cannot save all of its running time."
        validator.add(("delays", "recovery"), problem, "Give a share, like 0.05 for 5%.")
    probability, mean = by_class("probability", entry.probability, 1), by_class("mean", entry.mean, 60)
    return Delays(probability, mean, entry.recovery, entry.on_time * 60)
