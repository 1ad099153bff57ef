"""The columns of a railway model's front."""

from collections.abc import Iterable, Sequence

from pareto_rail.front.measure import Measure
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load

OUTPUT = Measure("output", "value", "higher", "Output")
SHIFT = Measure("shift", "min", "lower", "Shift of existing trains")
FLEET = Measure("fleet", "units", "lower", "Fleet")
_INDICATORS = (
    Measure("trains", "trains", "higher", "Trains"),
    OUTPUT,
    Measure("od_pairs", "pairs", "higher", "OD pairs covered"),
    Measure("od_frequency", "trains per pair", "higher", "OD service frequency"),
    Measure("mean_stops", "stops", "lower", "Mean stops"),
    Measure("travel_speed", "km/h", "higher", "Travel speed"),
    Measure("mean_wait", "min", "lower", "Mean passenger wait"),
    Measure("extra_dwell", "min", "lower", "Extra dwell"),
    FLEET,
    Measure("bottleneck", "", None, "Bottleneck"),
    Measure("bottleneck_utilisation", "%", "lower", "Bottleneck utilisation"),
)


def category_measures(railway: Railway) -> tuple[Measure, ...]:
    return tuple(Measure(c.name, "value" if c.by_value else "trains") for c in railway.categories)


def indicator_measures(railway: Railway, without: Iterable[str] = ()) -> tuple[Measure, ...]:
    """An objective replaces an indicator of its name. Output is left out where it is just trains."""
    left_out = {*without, *(category.name for category in railway.categories)}
    if all(service.value == 1 for service in railway.services.values()):
        left_out.add(OUTPUT.name)
    if railway.minimises_fleet or not railway.fleet:
        left_out.add(FLEET.name)
    return tuple(measure for measure in _INDICATORS if measure.name not in left_out)


def bottleneck(loads: Sequence[Load]) -> dict[str, float | str | None]:
    used = loads and loads[0].utilisation > 0
    return {
        "bottleneck": loads[0].name if used else None,
        "bottleneck_utilisation": 100 * loads[0].utilisation if used else 0,
    }
