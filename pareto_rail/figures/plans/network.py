"""The network as a schematic, shaded by how full each part of it is."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pareto_rail.figures.plans.arrangement import Spot, arrange
from pareto_rail.figures.plans.corridors import line_dashes
from pareto_rail.figures.plans.lettering import LEFT_FIRST, RIGHT_FIRST, Lettering
from pareto_rail.figures.plans.works import work_marks
from pareto_rail.figures.style import (
    DASHES,
    EXCLUDED,
    INK,
    MUTED,
    RAMP,
    Figure,
    Properties,
    Trace,
    clipped,
    figure,
    legend_entry,
    note,
    plain,
    short,
)
from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link
from pareto_rail.railway.utilisation import Load
from pareto_rail.railway.works import Works
from pareto_rail.wording.occupancy import share
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words, percent

_NO_WORKS = Works()
_BANDS = (0.4, 0.6, 0.75, 0.9)
_BAND_NAMES = ("< 40%", "40–60%", "60–75%", "75–90%", "≥ 90%")
_LEFT, _RIGHT = 115, 135
"""Pixels for the labels beside the outermost stations."""
_LABEL_EVERY = 5
"""Sections of one line section from one label to the next."""
_LINE_SPACING = 9
"""Pixels between parallel lines."""
_BOLD_DASHES = dict(zip(DASHES, ["solid", "7px,2px", "3px,2px", "9px,2px,2px,2px"], strict=True))
"""Plotly's own dashes grow with the width of the line, beyond the length of a section."""


class _Fill(NamedTuple):
    """How full one section or station is."""

    share: float = 0
    label: str = ""
    hover: str = ""


class _Stroke(NamedTuple):
    """One line between two stations, for both directions. It runs down the page, or across to the right."""

    start: Spot
    end: Spot
    line: str
    """Empty unless there are parallel lines."""
    dash: str

    @property
    def middle(self) -> Spot:
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2


_Ways = dict[str, _Fill]
"""A stroke's directions, by their arrows."""


def schematic(t: Words, railway: Railway, loads: Sequence[Load], works: Works = _NO_WORKS) -> Figure:
    """Each section and station by its own utilisation."""
    fills: dict[tuple[str, ...], _Fill] = {}
    for load in loads:
        used, name = percent(load.utilisation), place_label(t, railway, load.place)
        place = Link(*load.place) if len(load.place) > 1 else load.place
        fills[place] = _Fill(load.utilisation, used, _hover(t, name, used, load.trains))
    return _drawn(t, railway, fills, t("Utilisation"), works)


def occupancy_schematic(
    t: Words, railway: Railway, found: Sequence[Occupancy], works: Works = _NO_WORKS
) -> Figure:
    """Each section by the occupancy of its line section."""
    fills: dict[tuple[str, ...], _Fill] = dict.fromkeys(railway.sections, _Fill())
    for each in found:
        hover = _hover(t, line_section_label(t, railway, each), share(each), each.trains)
        # Both directions are numbered from the same end, so that their labels meet.
        links = each.links if railway.direction(each.links[0]) == "down" else each.links[::-1]
        for place, link in enumerate(links):
            fills[link] = _Fill(each.share, "" if place % _LABEL_EVERY else share(each), hover)
            if each.both_ways:
                fills[link.reverse] = fills[link]._replace(hover="")
    return _drawn(t, railway, fills, t("Occupancy"), works)


def _drawn(
    t: Words, railway: Railway, fills: Mapping[tuple[str, ...], _Fill], title: str, works: Works
) -> Figure:
    # The first station listed goes to the top, as in the diagram.
    ranks = {name: rank for rank, name in enumerate(railway.stations)}
    arranged = arrange(
        tuple(sorted((link.ends for link in railway.sections), key=lambda ends: ranks[ends[0]]))
    )
    spots = {station: (x + _LEFT, y) for station, (x, y) in arranged.items()}
    width = max(410, max(x for x, _ in spots.values()) + _RIGHT)
    depth = max(y for _, y in spots.values())
    strokes = _strokes(railway, spots, fills)

    lettering, labels = Lettering([(stroke.start, stroke.end) for stroke in strokes], width), []
    for station, spot in spots.items():
        name = clipped(t.label(railway.stations[station].name), 34)
        name += f" · {fills[station,].label}" if (station,) in fills else ""
        if centre := lettering.place(name, 12, spot, RIGHT_FIRST, must=True):
            labels.append(_label(plain(name), centre, spot, 12, INK))
    labels += _shares(lettering, strokes, max((fill.share for fill in fills.values()), default=0))

    hovers = ["<br>".join(fill.hover for fill in ways.values() if fill.hover) for ways in strokes.values()]
    traces = work_marks(t, works, spots)
    traces += [*_bands(t, strokes), _hovered([stroke.middle for stroke in strokes], hovers, {"opacity": 0})]
    for loop, marker in [
        (True, {"color": "white", "size": 12, "line": {"color": INK, "width": 2}}),
        (False, {"color": INK, "size": 8, "symbol": "square", "line": {"color": "white", "width": 1}}),
    ]:
        if own := [name for name in spots if railway.stations[name].loop == loop]:
            about = [
                fills.get((name,), _Fill()).hover or plain(place_label(t, railway, [name])) for name in own
            ]
            legend = {"name": t("Station without a loop"), "showlegend": not loop, "legend": "legend2"}
            traces.append(_hovered([spots[name] for name in own], about, marker) | legend)
    hidden = {"visible": False, "fixedrange": True}
    symbols = sum(trace.get("legend") == "legend2" and trace.get("showlegend", True) for trace in traces)
    top = 56 + 22 * math.ceil(symbols / 2)
    key = {"orientation": "h", "x": 0, "font": {"size": 11}, "itemclick": False, "itemdoubleclick": False}
    return figure(
        traces,
        annotations=labels,
        xaxis=hidden | {"range": [0, width]},
        yaxis=hidden | {"range": [depth + 24, -24]},
        width=width,
        height=depth + 48 + top,
        margin={"l": 0, "r": 0, "t": top, "b": 0},
        legend=key | {"title": {"text": title, "side": "top"}, "yref": "container", "y": 1, "yanchor": "top"},
        legend2=key | {"y": 1, "yanchor": "bottom"},
    )


def _strokes(
    railway: Railway, spots: Mapping[str, Spot], fills: Mapping[tuple[str, ...], _Fill]
) -> dict[_Stroke, _Ways]:
    """The fullest first. Parallel lines lie side by side."""
    dashes, strokes = line_dashes(railway), dict[_Stroke, _Ways]()
    for link in sorted(railway.sections, key=lambda link: -fills.get(link, _Fill()).share):
        top, bottom = sorted(link.ends, key=lambda station: spots[station][::-1])
        (x0, y0), (x1, y1) = spots[top], spots[bottom]
        onward, back = "▼▲" if abs(x1 - x0) <= y1 - y0 else "►◄" if x1 > x0 else "◄►"
        stroke = _Stroke((x0, y0), (x1, y1), "", DASHES[0])
        if link in dashes:
            lines = list(
                dict.fromkeys(railway.lines_between(top, bottom) + railway.lines_between(bottom, top))
            )
            aside = _LINE_SPACING * (lines.index(link.line) - (len(lines) - 1) / 2)
            aside /= math.hypot(x1 - x0, y1 - y0) or 1
            dx, dy = aside * (y1 - y0), aside * (x0 - x1)
            stroke = _Stroke((x0 + dx, y0 + dy), (x1 + dx, y1 + dy), link.line, dashes[link])
        ways = strokes.setdefault(stroke, {onward: _Fill(), back: _Fill()})
        ways[onward if link.origin == top else back] = fills.get(link, _Fill())
    return strokes


def _shares(lettering: Lettering, strokes: Mapping[_Stroke, _Ways], greatest: float) -> list[Properties]:
    """Each stroke's numbers: for both directions where they fit, or else for the fuller one."""
    labels = []
    for stroke, ways in strokes.items():
        if not (labelled := {arrow: fill for arrow, fill in ways.items() if fill.label}):
            continue
        arrow, fullest = max(labelled.items(), key=lambda way: way[1].share)
        both = " ".join(arrow + fill.label for arrow, fill in labelled.items())
        for numbers in (both, arrow + fullest.label):
            text = f"{clipped(stroke.line, 10)} {numbers}".strip()
            if centre := lettering.place(text, 11, stroke.middle, LEFT_FIRST):
                stressed = fullest.share == greatest > 0
                text, shade = (f"<b>{plain(text)}</b>", INK) if stressed else (plain(text), MUTED)
                labels.append(_label(text, centre, stroke.middle, 11, shade))
                break
    return labels


def _bands(t: Words, strokes: Mapping[_Stroke, _Ways]) -> list[Trace]:
    """A trace for each band of shares and style of dash, and the legend that explains both."""
    drawn: dict[tuple[str, str], Trace] = {}
    for stroke, ways in strokes.items():
        fullest = max(fill.share for fill in ways.values())
        shade = RAMP[bisect_right(_BANDS, fullest)] if fullest else EXCLUDED
        line = {"color": shade, "width": 6, "dash": _BOLD_DASHES[stroke.dash]}
        empty = {"type": "scatter", "mode": "lines", "x": [], "y": [], "line": line}
        trace = drawn.setdefault((shade, stroke.dash), empty | {"hoverinfo": "skip", "showlegend": False})
        trace["x"] += [stroke.start[0], stroke.end[0], None]
        trace["y"] += [stroke.start[1], stroke.end[1], None]
    legend = [
        legend_entry(plain(name), color=shade, width=6) for name, shade in zip(_BAND_NAMES, RAMP, strict=True)
    ]
    for name, dash in sorted({(stroke.line, stroke.dash) for stroke in strokes if stroke.line}):
        style = {"color": MUTED, "width": 5, "dash": _BOLD_DASHES[dash]}
        legend.append(
            legend_entry(t("Line: {name}", name=short(t.line(name), 10)), **style) | {"legend": "legend2"}
        )
    return [*legend, *drawn.values()]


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


def _hover(t: Words, name: str, used: str, by_service: Mapping[str, int]) -> str:
    users = [
        f"{plain(t.label(service) or t('Existing trains'))}: {count}" for service, count in by_service.items()
    ]
    return "<br>".join([f"<b>{plain(name)}: {used}</b>", *users[:12]])
