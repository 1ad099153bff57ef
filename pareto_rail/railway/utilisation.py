"""How heavily a plan uses each section."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from pareto_rail.railway.network import Railway
from pareto_rail.railway.separation import Movement, Separation, movements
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
    railway: Railway, trains: Iterable[Train], period: tuple[int, int] | None = None
) -> list[Load]:
    """The share of the period that each section alone needs for the trains that enter it, busiest first.

    The trains keep their order and running times and are pushed together as far as the rules allow. The
    first is repeated after the last, so that n like trains occupy n headways.
    """
    start, end = period or (railway.start, railway.end)
    separation = Separation(railway, with_buffer=False)
    passages: dict[Link, list[Movement]] = defaultdict(list)
    users: dict[Link, Counter[str]] = defaultdict(Counter)
    for train in trains:
        for passage in movements(railway, train):
            if railway.cycle:
                lead = passage.entry - passage.entry % railway.cycle
                passage = passage._replace(entry=passage.entry - lead, exit=passage.exit - lead)
            if start <= passage.entry < end:
                passages[passage.link].append(passage)
                users[passage.link][train.service] += 1

    loads = []
    for link in railway.sections:
        sharing = [passage for way in separation.shared_with(link) for passage in passages[way]]
        queue = sorted(sharing, key=lambda passage: passage.entry)
        # All the way round, the trains' own times cancel out, and the least spacings remain.
        occupied = sum(separation.lag(*pair) for pair in pairwise(queue + queue[:1]))
        loads.append(Load(link, dict(users[link]), occupied / (end - start)))
    return sorted(loads, key=lambda load: -load.utilisation)
