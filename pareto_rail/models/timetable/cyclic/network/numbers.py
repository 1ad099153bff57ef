"""How often each service can run, and how often it needs to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil

from pareto_rail.front.problem import Scores
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork, total
from pareto_rail.models.timetable.cyclic.network.ring import round_up

Numbers = dict[tuple[str, ...], list[int]]
"""For each group of paired services: rising numbers of trains, one of which each of them runs."""


def possible_numbers(network: PeriodicNetwork) -> Numbers:
    """All that arithmetic leaves for each service by itself."""
    return {
        group: sorted(set.intersection(*(_possible(network, name) for name in group)))
        for group in network.paired
    }


def greatest(numbers: Numbers) -> dict[str, int]:
    """By service."""
    return {name: max(own, default=0) for group, own in numbers.items() for name in group}


def objective_needs(network: PeriodicNetwork, corner: Scores) -> list[WeightedCount]:
    """A corner as minimums on the objectives that count trains."""
    return [replace(own, minimum=ceil(low)) for own, low in zip(network.objectives, corner, strict=False)]


def needs_of(network: PeriodicNetwork, corner: Scores) -> list[WeightedCount]:
    """All the minimums that a plan at the corner meets."""
    return [need for need in (*objective_needs(network, corner), *network.demands) if need.minimum > 0]


def needed_numbers(network: PeriodicNetwork, needs: Sequence[WeightedCount]) -> Numbers:
    """If any plan meets these minimums, then one with these numbers does. A group may be left with none."""
    numbers = {
        group: _without_surplus(network, group, own, needs)
        for group, own in possible_numbers(network).items()
    }
    most = greatest(numbers)

    def suffices(trains: Mapping[str, int]) -> bool:
        return all(total(need, trains) >= need.minimum for need in needs)

    return {
        group: [number for number in own if suffices(most | dict.fromkeys(group, number))]
        for group, own in numbers.items()
    }


def _possible(network: PeriodicNetwork, name: str) -> set[int]:
    template = network.templates[name]
    service, cycle = template.service, network.cycle
    headways = [network.steps(network.separation.least_headway(link)) for link in template.links]
    limits = [service.maximum, cycle // max(headways, default=1)]
    if headways:
        limits.append(round_up(template.window.bit_count(), headways[0]))
    if service.unit is not None:
        unit_steps = network.railway.fleet[service.unit].size * cycle
        limits.append(unit_steps // max(template.quickest + network.turnaround(name), 1))
    most = min(limit for limit in limits if limit is not None)
    return {number for number in (0, *(service.frequencies or range(1, most + 1))) if number <= most}


def _without_surplus(
    network: PeriodicNetwork, group: tuple[str, ...], numbers: list[int], needs: Sequence[WeightedCount]
) -> list[int]:
    """Leave out each number from which trains can surely be dropped without breaking a rule or a need.

    A train of a fleet can never surely be dropped. With `frequencies` only a divisor remains. Of a
    service that has twice the trains that `every` asks for, some three in a row lie within that time, and
    the middle one can go.
    """
    if any(network.unit(name) is not None for name in group):
        return numbers
    enough = 0
    for need in needs:
        if weight := total(need, dict.fromkeys(group, 1)):
            enough = max(enough, 2 * need.minimum if need.every else round_up(need.minimum, weight))
    regular = any(network.templates[name].service.frequencies for name in group)

    def reduces(number: int, fewer: int) -> bool:
        return enough <= fewer < number and (not regular or fewer == 0 or number % fewer == 0)

    return [number for number in numbers if not any(reduces(number, fewer) for fewer in numbers)]
