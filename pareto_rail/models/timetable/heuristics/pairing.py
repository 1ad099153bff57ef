"""Make a plan keep its pairs by dropping trains."""

from collections import Counter
from operator import attrgetter

from pareto_rail.models.timetable.heuristics.insertion import PathInserter
from pareto_rail.models.timetable.network.paths import Path, Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


def missing_partners(network: TimeSpaceNetwork, running: Counter[str]) -> dict[str, int]:
    """How many more trains each service needs to run as often as its partners."""
    most = {name: max(running[each] for each in (name, *own)) for name, own in network.partners.items()}
    return {name: trains - running[name] for name, trains in most.items() if trains > running[name]}


def without_surplus(network: TimeSpaceNetwork, paths: Paths) -> Paths:
    """Without the last trains of each service that runs more often than a partner.

    A unit cannot skip a train, so its later trains go too, and then their partners.
    """

    def unit_of(path: Path) -> tuple[str, int] | None:
        kind = network.templates[path.service].service.unit
        return None if kind is None else (kind, path.unit)

    while network.pairs:
        running = Counter(path.service for path in paths)
        allowed = {name: min(running[each] for each in (name, *network.partners[name])) for name in running}
        if allowed == running:
            break
        kept, retired = [], set()
        for path in sorted(paths, key=attrgetter("departure")):
            if allowed[path.service] and unit_of(path) not in retired:
                allowed[path.service] -= 1
                kept.append(path)
            elif unit := unit_of(path):
                retired.add(unit)
        paths = tuple(kept)
    return paths


def trimmed(inserter: PathInserter, paths: Paths) -> Paths:
    """Without the trains that must go if all pairs are to be kept, and all units are to be home."""
    while len(kept := without_surplus(inserter.network, inserter.brought_home(paths))) < len(paths):
        paths = kept
    return paths
