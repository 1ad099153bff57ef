"""Why one more train does not fit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import restricted
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.railway.network import Link
from pareto_rail.railway.timetable import Train


@dataclass(frozen=True)
class Blockage:
    link: Link
    trains: tuple[str, ...]
    """Those that rule out the last ways through the section, the one that rules out most first."""
    closed: bool = False
    """Closures alone leave no way through."""


def find_blockage(grid: Grid, trains: Sequence[Train], service: str) -> Blockage | None:
    """The first section of the route that no train of the service can get beyond."""
    course = grid.courses[service]
    links = course.service.links
    if not course.departures:
        return Blockage(
            next((x for x in links if grid.railway.sections[x].closed), links[0]), (), closed=True
        )

    passages = [(train.id, passage) for train in trains for passage in train.passages()]
    origin, horizon = grid.railway.start, grid.horizon
    for link in links:
        leaves_open = {leg.index: leg.starts for leg in course.legs if link in (p[0] for p in leg.passages)}
        starts, culprits = grid.starts(), Counter[str]()
        for name, (other, entry, leave) in passages:
            if other in (link, (link[1], link[0])):
                for leg, first, last in grid.clashes.of_passage(other, entry - origin, leave - origin):
                    if taken := leaves_open.get(leg, 0) & bits.span(first, min(last, horizon)):
                        starts[leg] &= ~taken
                        culprits[name] += taken.bit_count()
        course = restricted(course, starts)
        if not course.departures:
            return Blockage(link, tuple(name for name, _ in culprits.most_common()))
    return None
