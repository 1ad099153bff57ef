"""The time-distance diagram."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pareto_rail.figures.plans.corridors import Corridor, line_dashes, positions
from pareto_rail.figures.plans.timeline import Period, Timeline, moment, time_on_axis
from pareto_rail.figures.style import (
    DASHES,
    EXCLUDED,
    INK,
    MUTED,
    RULE,
    Figure,
    Properties,
    Trace,
    axis,
    colour,
    figure,
    legend_entry,
    plain,
    short,
)
from pareto_rail.railway.network import Railway, Section, Station
from pareto_rail.railway.timetable import Call, StationPair, Train
from pareto_rail.wording.words import Words, number

Heights = dict[StationPair, tuple[float, float]]
_NO_LOOP = {"color": "#c2c9d1", "width": 1, "dash": "dot"}
_MARGIN = 3600
_LINES = 30
"""How many station names fit down the side."""


class Highlight(NamedTuple):
    """Trains that are drawn over the others, in a style of their own."""

    trains: Sequence[Train]
    name: str
    shade: str
    width: float


def category_of(railway: Railway, service: str, departure: int | None = None) -> int | None:
    """The index of the narrowest category that counts such a train. It gives the train its colour."""
    counting = [
        (len(category.services), category.period is None, index)
        for index, category in enumerate(railway.categories)
        if service in category.services
        and (not category.period or (departure is not None and departure in range(*category.period)))
    ]
    return min(counting)[-1] if counting else None


def diagram(
    t: Words,
    railway: Railway,
    base: Sequence[Train],
    added: Sequence[Train],
    corridor: Corridor,
    period: Period | None = None,
) -> Figure:
    """The trains along one corridor. It opens on `period`, by default the horizon or a few cycles."""
    return draw(t, Timeline.of(railway, base, added, period), corridor)


def draw(
    t: Words, timeline: Timeline, corridor: Corridor, *highlights: Highlight, faded: bool = False
) -> Figure:
    """The diagram of trains on clock times. With `faded` they are pale, so that the highlights stand out."""
    railway, added = timeline.railway, timeline.added
    along, in_km = positions(railway, corridor)
    heights: Heights = {}
    for (here, there), (top, bottom) in zip(pairwise(corridor), pairwise(along), strict=True):
        heights[here, there], heights[there, here] = (top, bottom), (bottom, top)
    pen = _Pen(t, timeline, heights)

    # An imported day has far more trains than the horizon shows.
    base = [
        train for train in timeline.base if _runs_in(train, railway.start - _MARGIN, railway.end + _MARGIN)
    ]
    groups: dict[int | None, list[Train]] = {}
    for train in added:
        departure = timeline.departures.get(train.id, train.departure)
        groups.setdefault(category_of(railway, train.service, departure), []).append(train)
    in_view = sum(_runs_in(train, timeline.start, timeline.end) for train in added)
    width = 2.4 if base else 1.8 if in_view < 80 else 1.1
    planned = [
        *pen.traces(base, t("Existing trains"), "#aab3bd", 1),
        *pen.traces(groups.pop(None, []), t("Other trains"), INK, width),
    ]
    for index in sorted(key for key in groups if key is not None):
        name = short(t.category(railway.categories[index].name))
        planned += pen.traces(groups[index], name, colour(index), width)
    traces = [
        *_closures(t, railway, heights),
        *(trace | {"opacity": 0.4} if faded else trace for trace in planned),
        *(trace for highlight in highlights for trace in pen.traces(*highlight)),
        _turnouts(t, added, heights),
        *pen.legend(),
    ]

    halts = Counter(call.station for train in [*base, *added] for call in train.calls if _halts(call))
    stations = [railway.stations[name] for name in corridor]
    if not all(station.loop for station in stations):
        traces.append(legend_entry(t("Station without a loop"), **_NO_LOOP))
    return figure(
        # Plotly draws no axes without a trace, and a plan may have no train here.
        [trace for trace in traces if trace["x"]] or [{"type": "scatter", "x": [], "y": []}],
        xaxis=timeline.axis(t, nticks=14),
        yaxis=_distance_axis(t, stations, along, in_km, halts),
        shapes=[*_station_lines(stations, along), *timeline.cycle_bounds()],
    )


def height_for(railway: Railway, corridor: Corridor, least: int) -> int:
    """Pixels in which the names of the two closest stations do not touch."""
    along, _ = positions(railway, corridor)
    closest = min(below - above for above, below in pairwise(along))
    return max(least, 120 + round(14 * min(along[-1] / closest, _LINES)))


def _distance_axis(
    t: Words, stations: Sequence[Station], along: Sequence[float], in_km: bool, halts: Counter[str]
) -> Properties:
    """Where only some stations have a loop, those are bold, and are the first to be named."""
    mixed = not all(station.loop for station in stations)
    named = _spaced(along, [(station.loop, halts[station.id]) for station in stations])
    labels = []
    for index in named:
        name = short(t.label(stations[index].name))
        name = f"<b>{name}</b>" if mixed and stations[index].loop else name
        labels.append(f'{name}  <span style="color:{MUTED}">{number(round(along[index], 1))}</span>')
    return axis(
        t("Distance (km)") if in_km else t("Running time (min)"),
        tickvals=_eased([along[index] for index in named]),
        ticktext=labels,
        tickfont={"color": INK, "size": 12},
        showgrid=False,
        minor={
            "tickvals": [at + 1e-6 for at, station in zip(along, stations, strict=True) if station.loop],
            "showgrid": True,
            "gridcolor": MUTED if mixed else EXCLUDED if len(along) <= _LINES else RULE,
        },
        range=[along[-1] * 1.02, -along[-1] * 0.02],
    )


def _station_lines(stations: Sequence[Station], along: Sequence[float]) -> list[Properties]:
    """The stations without a loop, as one shape. The axis draws the others' lines."""
    path = "".join(f"M0,{at}L1,{at}" for at, station in zip(along, stations, strict=True) if not station.loop)
    return (
        [{"type": "path", "path": path, "xref": "paper", "layer": "below", "line": _NO_LOOP}] if path else []
    )


class _Vertex(NamedTuple):
    """A point of a train's line. One without a time breaks the line."""

    time: str | None = None
    height: float | None = None
    hover: str = ""


class _Pen:
    """Draws trains along one corridor, with a style of dash for each of its parallel lines."""

    def __init__(self, t: Words, timeline: Timeline, heights: Heights) -> None:
        self.t, self._timeline, self._heights = t, timeline, heights
        railway = timeline.railway
        self._names = {station.id: plain(t.label(station.name)) for station in railway.stations.values()}
        self._verbs = t("passes"), t("arrives"), t("departs")
        self._dashes = {link: dash for link, dash in line_dashes(railway).items() if link.ends in heights}

    def traces(self, trains: Iterable[Train], name: str, shade: str, width: float) -> list[Trace]:
        """One trace for each style of dash, which draws far faster than one for each train."""
        by_dash: dict[str, list[_Vertex]] = defaultdict(list)
        for train in trains:
            self._follow(train, by_dash)
        traces: list[Trace] = []
        for dash in (dash for dash in DASHES if dash in by_dash):
            x, y, text = map(list, zip(*by_dash[dash], strict=True))
            line = {"color": shade, "width": width, "dash": dash, "simplify": False}
            drawn = {"type": "scatter", "mode": "lines", "line": line, "hoverinfo": "text"}
            legend = {"name": name, "legendgroup": name, "showlegend": not traces}
            traces.append({**drawn, **legend, "x": x, "y": y, "text": text})
        return traces

    def legend(self) -> list[Trace]:
        styles = dict.fromkeys((link.line, dash) for link, dash in self._dashes.items())
        return [
            legend_entry(
                self.t("Line: {name}", name=short(self.t.line(line))),
                color=MUTED,
                width=1.5,
                dash=dash,
            )
            for line, dash in styles
        ]

    def _follow(self, train: Train, by_dash: dict[str, list[_Vertex]]) -> None:
        name, kind = self.t.numbered(self._timeline.name(train.id)), self.t.category(train.service)
        title = f"<b>{plain(name)}</b> {'' if name.startswith(kind) else plain(kind)}<br>"
        passes, arrives, departs = self._verbs
        last: tuple[int, float] | None = None
        last_dash = None
        for (here, there), passage in zip(pairwise(train.calls), train.passages(), strict=False):
            if (ends := self._heights.get(passage.link.ends)) is None:
                last = None
                continue
            dash = self._dashes.get(passage.link, DASHES[0])
            vertices = by_dash[dash]
            if last is None or last[1] != ends[0]:
                vertices.append(_Vertex())
            elif dash != last_dash:
                # The train changes line here. Its halt is drawn with the line by which it leaves.
                vertices += [_Vertex(), by_dash[last_dash or dash][-1]]
            last_dash = dash
            for call, time, height, verb in [
                (here, passage.entry, ends[0], departs),
                (there, passage.exit, ends[1], arrives),
            ]:
                if (time, height) != last:
                    last = time, height
                    done = verb if _halts(call) else passes
                    event = f"{self._names[call.station]}: {done} {time_on_axis(time)}"
                    vertices.append(_Vertex(moment(time), round(height, 3), title + event))


def _turnouts(t: Words, trains: Iterable[Train], heights: Heights) -> Trace:
    """Without a mark there, a train that takes a branch would seem to end at the junction."""
    spots = []
    for train in trains:
        for before, after in pairwise(train.passages()):
            if before.link.ends in heights and after.link.ends not in heights:
                spots.append((before.exit, heights[before.link.ends][1]))
            elif after.link.ends in heights and before.link.ends not in heights:
                spots.append((after.entry, heights[after.link.ends][0]))
    marker = {"color": "white", "size": 5, "line": {"color": INK, "width": 1}}
    drawn = {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip"}
    places = {"x": [moment(time) for time, _ in spots], "y": [height for _, height in spots]}
    return {**drawn, **places, "name": t("Joins or leaves the corridor")}


def _closures(t: Words, railway: Railway, heights: Heights) -> list[Trace]:
    """Hatched boxes. Trains may run through a box that closes only one direction or one line."""
    between: dict[tuple[float, float], list[Section]] = defaultdict(list)
    for link, section in railway.sections.items():
        if ends := heights.get(link.ends):
            between[min(ends), max(ends)].append(section)
    drawn = {"type": "scatter", "mode": "none", "fill": "toself", "hoverinfo": "skip"}
    hatch = {"shape": "/", "fgcolor": "#c9a3a3", "bgcolor": "rgba(250,240,240,0.6)", "size": 7}
    whole: Trace = drawn | {"name": t("Closed"), "fillpattern": hatch, "x": [], "y": []}
    dotted = hatch | {"shape": ".", "size": 5}
    part: Trace = drawn | {"name": t("One track closed"), "fillpattern": dotted, "x": [], "y": []}
    for (top, bottom), sections in between.items():
        for start, end in sorted({closure for section in sections for closure in section.closed}):
            trace = whole if all((start, end) in section.closed for section in sections) else part
            trace["x"] += [*map(moment, (start, end, end, start, start)), None]
            trace["y"] += [top, top, bottom, bottom, top, None]
    return [whole, part]


def _spaced(along: Sequence[float], importance: Sequence[tuple[bool, int]]) -> list[int]:
    """The stations whose names fit: the ends, then the most important."""
    last = len(along) - 1
    crowding = 1.7 if last < _LINES * 0.8 else 1
    kept: list[int] = []
    for index in sorted(range(len(along)), key=lambda i: (i in (0, last), importance[i]), reverse=True):
        if all(abs(along[index] - along[other]) * _LINES * crowding >= along[last] for other in kept):
            kept.append(index)
    return sorted(kept)


def _eased(heights: list[float]) -> list[float]:
    """Names that would touch move a little apart. Their stations' lines stay to scale."""
    gap = heights[-1] / _LINES
    for _ in range(10):
        for index in range(len(heights) - 1):
            push = max(0, gap - heights[index + 1] + heights[index]) / 2
            heights[index] = max(heights[index] - push, -gap / 2)
            heights[index + 1] = min(heights[index + 1] + push, gap * (_LINES + 0.5))
    return heights


def _runs_in(train: Train, start: int, end: int) -> bool:
    return train.departure <= end and train.arrival >= start


def _halts(call: Call) -> bool:
    return call.arrival != call.departure
