"""How heavily a plan uses each section by itself. For whole line sections, see `analysis.occupancy`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter

from pareto_rail.railway.analysis.journeys import Journeys
from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement, Separation
from pareto_rail.railway.timetable import Link, Train, place_name


@dataclass(frozen=True)
class Load:
    """The trains on one section, and how full they make it."""

    place: tuple[str, ...]
    """A section's link, or in the flow model also one station."""
    trains: Mapping[str, int]
    """By service."""
    utilisation: float
    """The share of its capacity in use, 1 being full."""

    @property
    def name(self) -> str:
        return place_name(self.place)


def section_loads(
    railway: Railway,
    trains: Iterable[Train],
    period: tuple[int, int] | None = None,
    journeys: Journeys | None = None,
    on: Set[Link] | None = None,
) -> list[Load]:
    """The share of the period that each section alone needs for the trains that enter it, busiest first.

    The trains keep their order and running times and are pushed together as far as the rules allow. The
    first is repeated after the last, so that n like trains occupy n headways. `on` limits the sections.
    """
    start, end = period or (railway.start, railway.end)
    journeys = journeys or Journeys(railway)
    passages: dict[Link, list[Movement]] = defaultdict(list)
    services: dict[Link, list[str]] = defaultdict(list)
    for train in trains:
        for passage in journeys.of(train):
            if on is not None and passage.link not in on:
                continue
            if railway.cycle:
                lead = passage.entry - passage.entry % railway.cycle
                passage = passage._replace(entry=passage.entry - lead, exit=passage.exit - lead)
            if start <= passage.entry < end:
                passages[passage.link].append(passage)
                services[passage.link].append(train.service)

    separation, loads = Separation(railway, with_buffer=False), []
    for link in (link for link in railway.sections if on is None or link in on):
        sharing = [passage for way in separation.shared_with(link) for passage in passages[way]]
        queue = sorted(sharing, key=attrgetter("entry"))
        headway = separation.least_headway(link)
        if len(queue) == len(passages[link]) and headway == separation.greatest_headway(link):
            occupied = len(queue) * headway + _lost_to_slower_trains(queue)
        else:
            # All the way round, the trains' own times cancel out, and the least spacings remain.
            occupied = sum(separation.lag(*pair) for pair in pairwise(queue + queue[:1]))
        loads.append(Load(link, dict(Counter(services[link])), occupied / (end - start)))
    return sorted(loads, key=lambda load: -load.utilisation)


def _lost_to_slower_trains(queue: Sequence[Movement]) -> int:
    """Beyond the headway, a train must wait for as long as the one ahead takes more than it."""
    running = [passage.exit - passage.entry for passage in queue]
    return sum(ahead - behind for ahead, behind in pairwise(running + running[:1]) if ahead > behind)
