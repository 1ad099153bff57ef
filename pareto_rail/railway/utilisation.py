"""How heavily a plan uses each section."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from pareto_rail.railway.network import Link, Railway
from pareto_rail.railway.timetable import Passage, Train


@dataclass(frozen=True)
class Load:
    place: tuple[str, ...]
    """The two stations of a section, or in the flow model also one station."""
    trains: Mapping[str, int]
    """By service."""
    utilisation: float
    """The share of its capacity in use, 1 being full."""

    @property
    def name(self) -> str:
        return place_name(self.place)


def place_name(place: tuple[str, ...]) -> str:
    return " > ".join(place)


def section_loads(
    railway: Railway, trains: Iterable[Train], period: tuple[int, int] | None = None
) -> list[Load]:
    """Occupancy by compression (UIC 406) of the trains that enter each section in the period, busiest first.

    The trains keep their order and running times and are pushed together as far as the rules allow. The
    first is repeated after the last, so that n like trains occupy n headways.
    """
    start, end = period or (railway.start, railway.end)
    passages: dict[Link, list[Passage]] = defaultdict(list)
    users: dict[Link, Counter[str]] = defaultdict(Counter)
    for train in trains:
        for passage in train.passages():
            if start <= passage.entry < end:
                passages[passage.link].append(passage)
                users[passage.link][train.service] += 1

    loads = []
    for link, section in railway.sections.items():
        opposing = passages[link[1], link[0]] if section.single_track else []
        queue = sorted(passages[link] + opposing, key=lambda passage: passage.entry)
        occupied = sum(_spacing(railway, *pair) for pair in pairwise(queue + queue[:1]))
        loads.append(Load(link, dict(users[link]), occupied / (end - start)))
    return sorted(loads, key=lambda load: -load.utilisation)


def _spacing(railway: Railway, first: Passage, second: Passage) -> int:
    """The least time between two consecutive trains' entries."""
    duration = first.exit - first.entry
    if first.link != second.link:
        return duration + railway.clearance
    return railway.sections[first.link].headway + max(0, duration - (second.exit - second.entry))
