"""The network as a schematic, with each section's load."""

from bisect import bisect_right
from collections.abc import Sequence

from pareto_rail.figures.plans.arrangement import Spot, arrange
from pareto_rail.figures.plans.lettering import LEFT_FIRST, RIGHT_FIRST, Lettering
from pareto_rail.figures.style import (
    INK,
    MUTED,
    RAMP,
    Figure,
    Properties,
    Trace,
    clipped,
    figure,
    note,
    plain,
)
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load
from pareto_rail.wording.words import Words, percent

_BANDS = (0.4, 0.6, 0.75, 0.9)
_BAND_NAMES = ("< 40%", "40–60%", "60–75%", "75–90%", "≥ 90%")
_LEFT, _RIGHT = 115, 135
"""Pixels for the labels beside the outermost stations."""


def schematic(t: Words, railway: Railway, loads: Sequence[Load]) -> Figure:
    spots = {
        station: (x + _LEFT, y)
        for station, (x, y) in arrange(tuple(link.ends for link in railway.sections)).items()
    }
    width = max(410, max(x for x, _ in spots.values()) + _RIGHT)
    depth = max(y for _, y in spots.values())
    at_stations = {load.place[0]: load for load in loads if len(load.place) == 1}
    # Both directions share one line, which runs down the page or across it to the right. Busiest first.
    lines: dict[tuple[Spot, Spot], list[Load]] = {}
    for load in loads:
        if len(load.place) > 1:
            top, bottom = sorted((spots[station] for station in load.place[:2]), key=lambda spot: spot[::-1])
            lines.setdefault((top, bottom), []).append(load)

    lettering, labels = Lettering(lines, width), []
    for station, spot in spots.items():
        name = clipped(railway.stations[station].name, 34)
        name += f" · {percent(at_stations[station].utilisation)}" if station in at_stations else ""
        if centre := lettering.place(name, 12, spot, RIGHT_FIRST, must=True):
            labels.append(_label(plain(name), centre, spot, 12, INK))
    middles = [((x0 + x1) / 2, (y0 + y1) / 2) for (x0, y0), (x1, y1) in lines]
    for (ends, ways), middle in zip(lines.items(), middles, strict=True):
        full = ways[0].utilisation == loads[0].utilisation > 0
        for text in (_both_ways(ends, ways, spots), percent(ways[0].utilisation)):
            if centre := lettering.place(text, 11, middle, LEFT_FIRST):
                labels.append(
                    _label(f"<b>{text}</b>" if full else text, centre, middle, 11, INK if full else MUTED)
                )
                break

    details = ["<br>".join(_details(t, railway, load) for load in ways) for ways in lines.values()]
    about = [
        _details(t, railway, at_stations[s]) if s in at_stations else plain(railway.stations[s].name)
        for s in spots
    ]
    ring = {"color": "white", "size": 11, "line": {"color": INK, "width": 2}}
    hidden = {"visible": False, "fixedrange": True}
    legend = {
        "orientation": "h",
        "x": 0,
        "y": 1,
        "yanchor": "bottom",
        "font": {"size": 11},
        "itemclick": False,
    }
    return figure(
        [
            *_bands(lines),
            _hovered(middles, details, {"opacity": 0}),
            _hovered(list(spots.values()), about, ring),
        ],
        annotations=labels,
        xaxis=hidden | {"range": [0, width]},
        yaxis=hidden | {"range": [depth + 24, -24]},
        width=width,
        height=depth + 48 + 56,
        margin={"l": 0, "r": 0, "t": 56, "b": 0},
        legend=legend | {"title": {"text": t("Occupancy"), "side": "top"}, "itemdoubleclick": False},
    )


def place_label(railway: Railway, place: Sequence[str]) -> str:
    """A station's name, or a section's with its line."""
    name, line = " → ".join(railway.stations[station].name for station in place[:2]), "".join(place[2:])
    return f"{name} ({line})" if line else name


def _bands(lines: dict[tuple[Spot, Spot], list[Load]]) -> list[Trace]:
    """A trace for each band of occupancy. An empty one keeps its place in the legend."""
    bands: list[Trace] = [
        {"type": "scatter", "mode": "lines", "x": [None], "y": [None], "hoverinfo": "skip"}
        | {"name": plain(name), "line": {"color": shade, "width": 6}}
        for name, shade in zip(_BAND_NAMES, RAMP, strict=True)
    ]
    for ((x0, y0), (x1, y1)), ways in lines.items():
        band = bands[bisect_right(_BANDS, ways[0].utilisation)]
        band["x"] += [x0, x1, None]
        band["y"] += [y0, y1, None]
    return bands


def _both_ways(ends: tuple[Spot, Spot], ways: Sequence[Load], spots: dict[str, Spot]) -> str:
    (x0, y0), (x1, y1) = ends
    onward, back = "▼▲" if abs(x1 - x0) <= y1 - y0 else "►◄" if x1 > x0 else "◄►"
    arrows = {onward if spots[load.place[0]] == ends[0] else back: load for load in ways}
    return " ".join(arrow + percent(arrows[arrow].utilisation) for arrow in (onward, back) if arrow in arrows)


def _label(text: str, centre: Spot, beside: Spot, size: int, colour: str) -> Properties:
    """Anchored at its near end, since its true width is not the guessed one."""
    anchor, shift = "center", 0
    if centre[0] != beside[0]:
        anchor, shift = ("left", 7) if centre[0] > beside[0] else ("right", -7)
    return note(text, beside[0] + shift, centre[1], xanchor=anchor, font={"size": size, "color": colour})


def _hovered(spots: Sequence[Spot], texts: list[str], marker: Properties) -> Trace:
    places = {"x": [x for x, _ in spots], "y": [y for _, y in spots], "text": texts}
    return {
        "type": "scatter",
        "mode": "markers",
        "marker": marker,
        "hoverinfo": "text",
        "showlegend": False,
        **places,
    }


def _details(t: Words, railway: Railway, load: Load) -> str:
    users = [f"{plain(service or t('Existing trains'))}: {count}" for service, count in load.trains.items()]
    title = f"<b>{plain(place_label(railway, load.place))}: {percent(load.utilisation)}</b>"
    return "<br>".join([title, *users[:12]])
