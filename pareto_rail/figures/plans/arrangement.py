"""Where the stations of a schematic go, in pixels from its top left corner."""

from collections import deque
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from pareto_rail.railway.timetable import StationPair

Spot = tuple[float, float]
Neighbours = Mapping[str, Sequence[str]]

LANE = 150
"""Room for a name between two lines."""
_LANES = 4
_WIDEST = (_LANES - 1) * LANE


@lru_cache(8)
def arrange(links: tuple[StationPair, ...]) -> dict[str, Spot]:
    """Lines with simple branches run straight down. Hubs and loops are spread over the plane."""
    neighbours: dict[str, list[str]] = {}
    for here, there in dict.fromkeys([*links, *(link[::-1] for link in links)]):
        neighbours.setdefault(here, []).append(there)

    spots: dict[str, Spot] = {}
    for station in neighbours:
        if station not in spots:
            root = station if len(neighbours[station]) == 1 else list(_tree(neighbours, station))[-1]
            tree = _tree(neighbours, root)
            top = max((y + 70 for _, y in spots.values()), default=0)
            part = _in_lanes(neighbours, tree) or _spread(neighbours, list(tree))
            spots |= {name: (x, top + y) for name, (x, y) in part.items()}
    return spots


def _in_lanes(neighbours: Neighbours, tree: Neighbours) -> dict[str, Spot] | None:
    """Each branch in a column of its own. None if lines would cross, or take too much width."""
    if sum(len(neighbours[station]) for station in tree) > 2 * (len(tree) - 1):
        return None
    longest: dict[str, list[str]] = {}
    for parent in reversed(list(tree)):
        longest[parent] = [parent, *max((longest[child] for child in tree[parent]), key=len, default=[])]

    cells: dict[str, tuple[int, int]] = {}
    waiting = [(next(iter(tree)), 0, 0)]
    while waiting:
        first, lane, depth = waiting.pop()
        line, taken = longest[first], set(cells.values())
        if lane == _LANES or any((lane, depth + i) in taken for i in range(len(line))):
            return None
        for i, parent in enumerate(line):
            cells[parent] = lane, depth + i
            waiting += [(child, lane + 1, depth + i + 1) for child in tree[parent] if child not in line]
    pitch = min(70, max(28, 480 // len(longest[next(iter(tree))])))
    return {station: (lane * LANE, depth * pitch) for station, (lane, depth) in cells.items()}


def _spread(neighbours: Neighbours, stations: Sequence[str]) -> dict[str, Spot]:
    """Stress majorisation (Gansner, Koren and North 2004).

    Distances on the page follow those along the track, and are longer at junctions.
    """
    from scipy.sparse.csgraph import shortest_path

    index = {station: i for i, station in enumerate(stations)}
    lengths = np.zeros((len(stations), len(stations)))
    for here in stations:
        for there in neighbours[here]:
            lengths[index[here], index[there]] = 46 + 30 * sum(len(neighbours[s]) > 2 for s in (here, there))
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


def _tree(neighbours: Neighbours, root: str) -> dict[str, list[str]]:
    """The stations one step further from the root than each, nearest first."""
    tree: dict[str, list[str]] = {root: []}
    queue = deque([root])
    while queue:
        parent = queue.popleft()
        for child in neighbours[parent]:
            if child not in tree:
                tree[child] = []
                tree[parent].append(child)
                queue.append(child)
    return tree
