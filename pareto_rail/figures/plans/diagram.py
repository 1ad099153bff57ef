"""The time-distance diagram."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

from pareto_rail.figures.plans.corridors import Corridor, positions
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    MUTED,
    RULE,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    plain,
    short,
)
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Call, Link, StationPair, Train
from pareto_rail.wording.words import Words, number, time_of_day

Heights = dict[StationPair, tuple[float, float]]
_MARGIN = 3600
_LINES = 30
"""How many station names fit down the side."""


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
    period: tuple[int, int] | None = None,
) -> Figure:
    along, in_km = positions(railway, corridor)
    heights: Heights = {}
    for (here, there), (top, bottom) in zip(pairwise(corridor), pairwise(along), strict=True):
        heights[here, there], heights[there, here] = (top, bottom), (bottom, top)
    start, end = period or (railway.start, railway.end)

    # An imported day has far more trains than the horizon shows.
    base = [train for train in base if _runs_in(train, railway.start - _MARGIN, railway.end + _MARGIN)]
    groups: dict[int | None, list[Train]] = {}
    for train in added:
        groups.setdefault(category_of(railway, train.service, train.calls[0].departure), []).append(train)
    width = 2.4 if base else 1.8 if len(added) < 80 else 1.1
    traces = [
        _closures(t, railway, heights),
        _trains(t, railway, base, heights, t("Existing trains"), {"color": "#aab3bd", "width": 1}),
        _trains(t, railway, groups.pop(None, []), heights, t("Other trains"), {"color": INK, "width": width}),
    ]
    for index in sorted(key for key in groups if key is not None):
        name = short(t.of_model(railway.categories[index].name))
        traces.append(
            _trains(t, railway, groups[index], heights, name, {"color": colour(index), "width": width})
        )

    traces.append(_turnouts(t, added, heights))

    halts = Counter(call.station for train in [*base, *added] for call in train.calls if _halts(call))
    named = _spaced(along, [halts[station] for station in corridor])
    names = [short(railway.stations[corridor[index]].name) for index in named]
    posts = [f'  <span style="color:{MUTED}">{number(round(along[index], 1))}</span>' for index in named]
    margin = (end - start) // 100
    return figure(
        # Plotly draws no axes without a trace, and a plan may have no train here.
        [trace for trace in traces if trace["x"]] or [{"type": "scatter", "x": [], "y": []}],
        xaxis=axis(
            t("Time of day"),
            type="date",
            tickformat="%H:%M",
            range=[moment(start - margin), moment(end + margin)],
            nticks=14,
        ),
        yaxis=axis(
            t("Distance (km)") if in_km else t("Running time (min)"),
            tickvals=_eased([along[index] for index in named]),
            ticktext=[name + post for name, post in zip(names, posts, strict=True)],
            tickfont={"color": INK, "size": 12},
            showgrid=False,
            minor={
                "tickvals": [at + 1e-6 for at in along],
                "showgrid": True,
                "gridcolor": EXCLUDED if len(along) <= _LINES else RULE,
            },
            range=[along[-1] * 1.02, -along[-1] * 0.02],
        ),
    )


def _trains(
    t: Words, railway: Railway, trains: Iterable[Train], heights: Heights, name: str, line: dict[str, object]
) -> Trace:
    """All in one trace, which draws far faster than a trace each."""
    names = {station.id: plain(station.name) for station in railway.stations.values()}
    passes, arrives, departs = t("passes"), t("arrives"), t("departs")
    vertices: list[tuple[str | None, float | None, str]] = []
    for train in trains:
        title = f"<b>{plain(train.id)}</b> {plain(train.service)}<br>"
        last = None
        for here, there in pairwise(train.calls):
            ends = heights.get((here.station, there.station))
            if ends is None or here.departure is None or there.arrival is None:
                last = None
                continue
            if last is None or last[1] != ends[0]:
                vertices.append((None, None, ""))
            for call, time, height, verb in [
                (here, here.departure, ends[0], departs),
                (there, there.arrival, ends[1], arrives),
            ]:
                if (time, height) != last:
                    last = time, height
                    event = f"{names[call.station]}: {verb if _halts(call) else passes} {_clock(time)}"
                    vertices.append((moment(time), round(height, 3), title + event))
    x, y, text = map(list, zip(*vertices, strict=True)) if vertices else ([], [], [])
    drawn = {"type": "scatter", "mode": "lines", "line": line | {"simplify": False}, "hoverinfo": "text"}
    return {**drawn, "name": name, "x": x, "y": y, "text": text}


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


def _closures(t: Words, railway: Railway, heights: Heights) -> Trace:
    boxes = {
        (closure, tuple(sorted(ends)))
        for link, ends in heights.items()
        for line in railway.lines_between(*link)
        for closure in railway.sections[Link(*link, line)].closed
    }
    x: list[str | None] = []
    y: list[float | None] = []
    for (start, end), (top, bottom) in sorted(boxes):
        x += [*map(moment, (start, end, end, start, start)), None]
        y += [top, top, bottom, bottom, top, None]
    hatch = {"shape": "/", "fgcolor": "#c9a3a3", "bgcolor": "rgba(250,240,240,0.6)", "size": 7}
    drawn = {"type": "scatter", "mode": "none", "fill": "toself", "fillpattern": hatch, "hoverinfo": "skip"}
    return {**drawn, "name": t("Closed"), "x": x, "y": y}


def _spaced(along: Sequence[float], importance: Sequence[int]) -> list[int]:
    """The stations whose names fit: the ends, then those where most trains halt."""
    last = len(along) - 1
    crowding = 1.7 if last < _LINES * 0.8 else 1
    kept: list[int] = []
    for index in sorted(range(len(along)), key=lambda i: (i not in (0, last), -importance[i])):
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
    return any(passage.entry <= end and passage.exit >= start for passage in train.passages())


def _halts(call: Call) -> bool:
    return call.arrival != call.departure


_clock = cache(time_of_day)


@cache
def moment(seconds: int) -> str:
    """A time on a date axis, which runs on through midnight and finds its own ticks when zoomed."""
    return (datetime(2000, 1, 2) + timedelta(seconds=seconds)).isoformat(" ").removesuffix(":00")
