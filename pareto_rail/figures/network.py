"""The network as a schematic, with each section's load."""

from bisect import bisect_right
from collections import deque
from collections.abc import Mapping, Sequence

from pareto_rail.figures.style import INK, MUTED, RAMP, Figure, Trace, figure, note, plain, short
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load
from pareto_rail.wording.words import Words, percent

_BANDS = (0.4, 0.6, 0.75, 0.9)
_BAND_NAMES = ("< 40%", "40–60%", "60–75%", "75–90%", "≥ 90%")
_LANE = 150
"""In pixels, with room for a name."""


def arrange(railway: Railway) -> dict[str, tuple[int, int]]:
    """Each station's lane and depth. The longest line runs straight down, with branches beside it."""
    joined: dict[str, list[str]] = {station: [] for station in railway.stations}
    for here, there in railway.sections:
        joined[here].append(there)
        joined[there].append(here)

    spots: dict[str, tuple[int, int]] = {}
    for station in railway.stations:
        if station in spots or not joined[station]:
            continue
        root = station if len(set(joined[station])) == 1 else list(_tree(joined, station))[-1]
        tree = _tree(joined, root)
        longest: dict[str, list[str]] = {}
        for stem in reversed(tree):
            longest[stem] = [stem, *max((longest[twig] for twig in tree[stem]), key=len, default=[])]

        waiting = [(root, 0, max((depth + 2 for _, depth in spots.values()), default=0))]
        while waiting:
            first, lane, depth = waiting.pop()
            line, taken = longest[first], set(spots.values())
            while any((lane, depth + i) in taken for i in range(-1, len(line))):
                lane += 1
            for i, stem in enumerate(line):
                spots[stem] = lane, depth + i
                waiting += [(twig, lane + 1, depth + i + 1) for twig in tree[stem] if twig not in line]
    return spots


def schematic(t: Words, railway: Railway, loads: Sequence[Load]) -> Figure:
    spots = arrange(railway)
    by_place = {load.place: load for load in loads}
    tightest = loads[0].utilisation if loads else 0
    bands: list[Trace] = [
        {"type": "scatter", "mode": "lines", "x": [None], "y": [None], "hoverinfo": "skip"}
        | {"name": plain(name), "line": {"color": shade, "width": 7}}
        for name, shade in zip(_BAND_NAMES, RAMP, strict=True)
    ]
    labels, middles = [], []
    for here, there in dict.fromkeys(
        tuple(sorted(link, key=lambda s: spots[s][::-1])) for link in railway.sections
    ):
        (x0, y0), (x1, y1) = spots[here], spots[there]
        ways = zip("→←" if y0 == y1 else "↓↑", [(here, there), (there, here)], strict=True)
        found = {arrow: by_place[way] for arrow, way in ways if way in by_place}
        worst = max((load.utilisation for load in found.values()), default=0)
        band = bands[bisect_right(_BANDS, worst)]
        # A branch leaves below its junction's name, and not through it.
        bend = [(x0, y0 + 0.45), (x1, y0 + 0.45)] if x0 != x1 else []
        band["x"] += [x0, *(x for x, _ in bend), x1, None]
        band["y"] += [y0, *(y for _, y in bend), y1, None]
        x, y = (x1, y0 + 0.5) if x0 == x1 else ((x0 + x1) / 2, y0 + 0.45)
        middles.append((x, y, "<br>".join(_details(t, railway, load) for load in found.values())))
        text = " ".join(f"{arrow}{percent(load.utilisation)}" for arrow, load in found.items())
        side = {"xanchor": "right", "xshift": -7} if x0 == x1 else {"yanchor": "top", "yshift": -4}
        full = worst > 0 and worst == tightest
        font = {"size": 11, "color": INK if full else MUTED}
        labels.append(note(f"<b>{text}</b>" if full else text, x, y, **side, font=font))

    names = {station: short(railway.stations[station].name, 22) for station in spots}
    stations = {
        "type": "scatter",
        "mode": "markers+text",
        "x": [lane for lane, _ in spots.values()],
        "y": [depth for _, depth in spots.values()],
        "text": [
            f" {name} · {percent(by_place[(s,)].utilisation)}" if (s,) in by_place else f" {name}"
            for s, name in names.items()
        ],
        "hovertext": [_details(t, railway, by_place[(s,)]) if (s,) in by_place else names[s] for s in spots],
        "hoverinfo": "text",
        "textposition": "middle right",
        "marker": {"color": "white", "size": 12, "line": {"color": INK, "width": 2}},
        "showlegend": False,
        "cliponaxis": False,
    }
    hover = dict(zip(("x", "y", "text"), map(list, zip(*middles, strict=True)), strict=False))
    hover |= {"type": "scatter", "mode": "none", "hoverinfo": "text", "showlegend": False}  # type: ignore[dict-item]

    lanes, depth = (max(spot[i] for spot in spots.values()) + 1 for i in (0, 1))
    width = max(410, lanes * _LANE + 110)
    hidden = {"visible": False, "fixedrange": True}
    return figure(
        [*bands, hover, stations],
        annotations=labels,
        xaxis=hidden | {"range": [-105 / _LANE, (width - 105) / _LANE]},
        yaxis=hidden | {"range": [depth - 0.6, -0.4]},
        width=width,
        height=70 + depth * (70 if depth < 7 else 44),
        margin={"l": 0, "r": 0, "t": 56, "b": 4},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}}
        | {"title": {"text": t("Occupancy"), "side": "top"}, "itemclick": False, "itemdoubleclick": False},
    )


def place_label(railway: Railway, place: Sequence[str]) -> str:
    return " → ".join(railway.stations[station].name for station in place)


def _details(t: Words, railway: Railway, load: Load) -> str:
    users = [f"{plain(service or t('Existing trains'))}: {count}" for service, count in load.trains.items()]
    return "<br>".join(
        [f"<b>{plain(place_label(railway, load.place))}: {percent(load.utilisation)}</b>", *users[:12]]
    )


def _tree(joined: Mapping[str, Sequence[str]], root: str) -> dict[str, list[str]]:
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
