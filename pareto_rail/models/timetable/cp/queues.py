"""How many trains the order model needs, and which services share them.

Trains that start on one section form a *queue*, in order of departure. Dropping a train together with one
train of each of its partners, a *round*, keeps every rule that the order model states. So it needs only as
many trains as a plan with no round to spare can have.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Queue(NamedTuple):
    """Services that start on one section, with the fewest and the most trains that they have together."""

    templates: list[PathTemplate]
    fewest: int
    most: int


def queues_for(network: TimeSpaceNetwork, needs: Sequence[WeightedCount], by_category: bool) -> list[Queue]:
    """For a plan that reaches the minimum of each need.

    One queue for a section suits a full line, where a train's rank nearly fixes its time. A queue for each
    category suits trains that differ much, as each train's kind is then known.
    """
    wanted = _with_partners(network, (n for need in needs for n in need.weights if n in network.templates))
    groups = defaultdict(list)
    for link, templates in network.by_first_section(n for n in network.templates if n in wanted).items():
        for template in templates:
            category = tuple(template.service.id in objective.weights for objective in network.objectives)
            groups[link, by_category and category].append(template)
    queues = []
    for templates in groups.values():
        names = {template.service.id for template in templates}
        queues.append(Queue(templates, _fewest(network, names, needs), _most(network, names, needs)))
    return queues


def _most(network: TimeSpaceNetwork, names: set[str], needs: Sequence[WeightedCount]) -> int:
    """Each need is met by at most so many rounds as it would take of those that add least to it."""
    rounds = 0
    for need in needs:
        # With a period, a round may be kept for just one of its trains.
        least = [
            sum(own) if need.period is None else min(own) for own in _round_weights(network, names, need)
        ]
        if least:
            rounds += ceil(need.minimum / min(least))
    trains_in_round = max(Counter(min((name, *network.partners[name])) for name in names).values())
    return min(rounds * trains_in_round, network.ceiling(WeightedCount("", dict.fromkeys(names, 1))))


def _fewest(network: TimeSpaceNetwork, names: set[str], needs: Sequence[WeightedCount]) -> int:
    """What the other services cannot supply must come from rounds that have a train in this queue."""
    tied, own = _with_partners(network, names), []
    for need in needs:
        if weights := _round_weights(network, names, need):
            others = {name: weight for name, weight in need.weights.items() if name not in tied}
            elsewhere = network.ceiling(replace(need, weights=others))
            own.append((ceil((need.minimum - elsewhere) / max(map(sum, weights))), need))

    # Needs that no round can serve together add up.
    fewest, counted = 0, list[WeightedCount]()
    for rounds, need in sorted(own, key=lambda entry: -entry[0]):
        if rounds > 0 and not any(_overlap(network, need, other, names) for other in counted):
            fewest += rounds
            counted.append(need)
    return fewest


def _round_weights(network: TimeSpaceNetwork, names: set[str], need: WeightedCount) -> list[list[int]]:
    """For the round of each of the services that can serve the need, what its trains add."""
    rounds = ((name, *network.partners[name]) for name in names)
    weights = ([need.weights[name] for name in own if name in need.weights] for own in rounds)
    return [own for own in weights if own]


def _overlap(network: TimeSpaceNetwork, one: WeightedCount, other: WeightedCount, names: set[str]) -> bool:
    """Whether one round can serve both needs."""
    same_time = bits.span(*network.period(one)) & bits.span(*network.period(other))
    for name in names:
        services = {name, *network.partners[name]}
        serves_both = services & one.weights.keys() and services & other.weights.keys()
        if serves_both and (same_time or len(services) > 1):
            return True
    return False


def _with_partners(network: TimeSpaceNetwork, names: Iterable[str]) -> set[str]:
    return {each for name in names for each in (name, *network.partners[name])}
