"""Why one more train does not fit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import restricted
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link, Train


@dataclass(frozen=True)
class Blockage:
    link: Link
    trains: tuple[str, ...]
    """Those that rule out the last ways through the section, the one that rules out most first."""
    closed: bool = False
    """Closures alone leave no way through."""


def find_blockage(network: TimeSpaceNetwork, trains: Sequence[Train], service: str) -> Blockage | None:
    """The first section of the route that no train of the service can get beyond."""
    template = network.templates[service]
    links = template.service.links
    if not template.departures:
        return Blockage(
            next((x for x in links if network.railway.sections[x].closed), links[0]), (), closed=True
        )

    passages = [(train.id, passage) for train in trains for passage in train.passages()]
    origin, horizon = network.railway.start, network.horizon
    for link in links:
        leaves_open = {leg.index: leg.starts for leg in template.legs if link in (p[0] for p in leg.passages)}
        starts, culprits = network.starts(), Counter[str]()
        for name, (other, entry, leave) in passages:
            if other in (link, link.reverse):
                for leg, first, last in network.conflicts.of_passage(other, entry - origin, leave - origin):
                    if taken := leaves_open.get(leg, 0) & bits.span(first, min(last, horizon)):
                        starts[leg] &= ~taken
                        culprits[name] += taken.bit_count()
        template = restricted(template, starts)
        if not template.departures:
            return Blockage(link, tuple(name for name, _ in culprits.most_common()))
    return None
