"""The columns of a railway model's front."""

from collections.abc import Iterable, Sequence

from pareto_rail.front.measure import Measure
from pareto_rail.railway.analysis.directions import runs_both_ways
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load

OUTPUT = Measure("output", "value", "higher", "Output")
NET_OUTPUT = Measure("net_output", "value", "higher", "Output after the charge for lateness")
SHIFT = Measure("shift", "min", "lower", "Shift of existing trains")
FLEET = Measure("fleet", "units", "lower", "Fleet")
BUFFER = Measure("buffer", "min", "higher", "Buffer")
COST = Measure("cost", "", "lower", "Cost")
OPTIONS = Measure("options", "", None, "Options")
_UTILISATION = Measure("bottleneck_utilisation", "%", "lower", "Bottleneck utilisation")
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
    _UTILISATION,
)
_OCCUPANCY = Measure("occupancy", "%", "lower", "Occupancy")
_BY_DIRECTION = (
    Measure("trains_down", "trains", "higher", "Trains down"),
    Measure("trains_up", "trains", "higher", "Trains up"),
)
_WITH_EXISTING_TRAINS = (
    Measure("overall_wait", "min", "lower", "Mean wait with all trains"),
    Measure("overall_frequency", "trains per pair", "higher", "Service frequency with all trains"),
)
_WITH_DELAYS = (
    Measure("mean_delay", "min", "lower", "Mean delay"),
    Measure("knock_on_delay", "min", "lower", "Knock-on delay"),
    Measure("punctuality", "%", "higher", "Punctuality"),
)
OF_ALL_TRAINS = (_UTILISATION, _OCCUPANCY, *_WITH_EXISTING_TRAINS, *_WITH_DELAYS)
"""The indicators in which existing trains count too."""


def category_measures(railway: Railway) -> tuple[Measure, ...]:
    """The objectives that count trains or their output."""
    return tuple(Measure(c.name, "value" if c.by_value else "trains") for c in railway.categories)


def indicator_measures(railway: Railway, without: Iterable[str] = ()) -> tuple[Measure, ...]:
    """An objective replaces an indicator of its name. Output is left out where it is just trains."""
    left_out = {*without, *(category.name for category in railway.categories)}
    if all(service.value == 1 for service in railway.services.values()):
        left_out.add(OUTPUT.name)
    if railway.minimises_fleet or not railway.fleet:
        left_out.add(FLEET.name)
    return tuple(measure for measure in _INDICATORS if measure.name not in left_out)


def timetable_measures(railway: Railway) -> tuple[Measure, ...]:
    """The further indicators of the timetable model. An objective replaces one of its name."""
    measures = [_OCCUPANCY]
    if runs_both_ways(railway):
        measures += _BY_DIRECTION
    if railway.base:
        measures += _WITH_EXISTING_TRAINS
    if railway.lateness_charge:
        measures.append(NET_OUTPUT)
    if railway.delays:
        measures += _WITH_DELAYS
    objectives = {category.name for category in railway.categories}
    return tuple(measure for measure in measures if measure.name not in objectives)


def bottleneck(loads: Sequence[Load]) -> dict[str, float | str | None]:
    """The indicators of the busiest single section, which is the first of the loads."""
    used = loads and loads[0].utilisation > 0
    return {
        "bottleneck": loads[0].name if used else None,
        "bottleneck_utilisation": 100 * loads[0].utilisation if used else 0,
    }
