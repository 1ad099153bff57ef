"""Where the stations of a schematic go, in pixels from its top left corner."""

from collections import deque
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from pareto_rail.railway.timetable import StationPair

Spot = tuple[float, float]
Joined = Mapping[str, Sequence[str]]

LANE = 150
"""Room for a name between two lines."""
_LANES = 4
_WIDEST = (_LANES - 1) * LANE


@lru_cache(8)
def arrange(links: tuple[StationPair, ...]) -> dict[str, Spot]:
    """Lines with simple branches run straight down. Hubs and loops are spread over the plane."""
    joined: dict[str, list[str]] = {}
    for here, there in dict.fromkeys([*links, *(link[::-1] for link in links)]):
        joined.setdefault(here, []).append(there)

    spots: dict[str, Spot] = {}
    for station in joined:
        if station not in spots:
            root = station if len(joined[station]) == 1 else list(_tree(joined, station))[-1]
            tree = _tree(joined, root)
            top = max((y + 70 for _, y in spots.values()), default=0)
            part = _in_lanes(joined, tree) or _spread(joined, list(tree))
            spots |= {name: (x, top + y) for name, (x, y) in part.items()}
    return spots


def _in_lanes(joined: Joined, tree: Joined) -> dict[str, Spot] | None:
    """None if lines would cross, or take too much width."""
    if sum(len(joined[station]) for station in tree) > 2 * (len(tree) - 1):
        return None
    longest: dict[str, list[str]] = {}
    for stem in reversed(list(tree)):
        longest[stem] = [stem, *max((longest[twig] for twig in tree[stem]), key=len, default=[])]

    cells: dict[str, tuple[int, int]] = {}
    waiting = [(next(iter(tree)), 0, 0)]
    while waiting:
        first, lane, depth = waiting.pop()
        line, taken = longest[first], set(cells.values())
        if lane == _LANES or any((lane, depth + i) in taken for i in range(len(line))):
            return None
        for i, stem in enumerate(line):
            cells[stem] = lane, depth + i
            waiting += [(twig, lane + 1, depth + i + 1) for twig in tree[stem] if twig not in line]
    pitch = 70 if len(longest[next(iter(tree))]) < 7 else 44
    return {station: (lane * LANE, depth * pitch) for station, (lane, depth) in cells.items()}


def _spread(joined: Joined, stations: Sequence[str]) -> dict[str, Spot]:
    """Stress majorisation: distances on the page follow those by track, with more room at junctions."""
    from scipy.sparse.csgraph import shortest_path

    index = {station: i for i, station in enumerate(stations)}
    lengths = np.zeros((len(stations), len(stations)))
    for here in stations:
        for there in joined[here]:
            lengths[index[here], index[there]] = 46 + 30 * sum(len(joined[s]) > 2 for s in (here, there))
    wanted = shortest_path(lengths)
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)

    # Classical scaling gives the start. A little noise parts twin branches, which it lays on one another.
    centred = wanted**2 - (wanted**2).mean(axis=0)
    scales, axes = np.linalg.eigh((centred.mean(axis=1, keepdims=True) - centred) / 2)
    spots = (axes[:, -2:] * np.sqrt(abs(scales[-2:]))) @ [1, 1j]
    spots += np.random.default_rng(0).normal(size=(len(stations), 2)) @ [10, 10j]
    for _ in range(min(300, 20_000_000 // len(stations) ** 2)):
        apart = spots[:, None] - spots
        spots = (weights * (spots + wanted * apart / (abs(apart) + 1e-9))).sum(axis=1) / weights.sum(axis=1)

    x, y = spots.real - spots.real.min(), spots.imag - spots.imag.min()
    x *= min(1, _WIDEST / (x.max() or 1))
    return dict(zip(stations, zip(x.round().tolist(), y.round().tolist(), strict=True), strict=True))


def _tree(joined: Joined, root: str) -> dict[str, list[str]]:
    """The stations one step further from the root than each, nearest first."""
    tree: dict[str, list[str]] = {root: []}
    queue = deque([root])
    while queue:
        stem = queue.popleft()
        for twig in joined[stem]:
            if twig not in tree:
                tree[twig] = []
                tree[stem].append(twig)
                queue.append(twig)
    return tree
