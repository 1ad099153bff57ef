"""How many platform tracks the closures and the existing trains leave to added trains, in clock seconds.

An existing train may stand on any track that is open to its direction. By Hall's theorem, those present at an
instant fit if the down trains, the up trains and both together each have enough tracks. So added trains are
limited on each group of tracks, and on these three unions of groups.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pareto_rail.railway.network import Railway
from pareto_rail.railway.resources import Platforms

_DIRECTIONS = ("down", "up")
Members = tuple[int, ...]
"""Groups of tracks, by their places in the station's list."""


def tracks_taken(
    railway: Railway, station: str, platforms: Platforms
) -> Iterator[tuple[Members, int, int, int]]:
    """Some groups, a start and an end, and how many of their tracks no added train may hold in that time."""
    groups = platforms.groups
    changes: dict[int, Counter[str | int]] = defaultdict(Counter)
    for _, direction, start, end in existing_stays(railway, station, platforms):
        changes[start][direction] += 1
        changes[end][direction] -= 1
    for number, group in enumerate(groups):
        for start, end in group.closed:
            changes[start][number] += 1
            changes[end][number] -= 1
            yield (number,), start, end, len(group.tracks)

    everything = tuple(n for n, group in enumerate(groups) if group.tracks)
    usable = {way: tuple(n for n in everything if groups[n].direction in ("", way)) for way in _DIRECTIONS}
    now = Counter[str | int]()
    for start, end in pairwise(sorted(changes)):
        now.update(changes[start])
        closed = {n: len(groups[n].tracks) if now[n] else 0 for n in everything}
        standing = 0
        for direction, members in usable.items():
            # Trains for which their own direction has no track take none from the other.
            trains = min(now[direction], sum(len(groups[n].tracks) - closed[n] for n in members))
            standing += trains
            if trains:
                yield members, start, end, trains + sum(closed[n] for n in members)
        if all(now[direction] for direction in _DIRECTIONS) and standing:
            yield everything, start, end, standing + sum(closed.values())


def existing_stays(
    railway: Railway, station: str, platforms: Platforms
) -> Iterator[tuple[int, str, int, int]]:
    """Each existing train that holds a track there: its place in the base, its direction, start and end."""
    for number, train in enumerate(railway.base):
        links = list(pairwise(call.station for call in train.calls))
        for place, call in enumerate(train.calls if links else ()):
            passes = call.arrival == call.departure
            if call.station == station and not (passes and platforms.through_track):
                times = [time for time in (call.arrival, call.departure) if time is not None]
                gap = max(platforms.gap, railway.step) if passes else platforms.gap
                yield number, railway.direction(links[max(place - 1, 0)]), times[0], times[-1] + gap
