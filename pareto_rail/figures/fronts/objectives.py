"""A front of two or three objectives: as a staircase, in three dimensions, and in slices."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.points import Points
from pareto_rail.decision.trade_offs import section
from pareto_rail.figures.fronts.marks import (
    cloud,
    marks,
    objective_axis,
    tint_axis,
    trail,
    utopia_mark,
    visible,
)
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    MUTED,
    POINT,
    Figure,
    Properties,
    Trace,
    colour,
    figure,
    note,
    plain,
    short,
    whole_ticks,
)
from pareto_rail.front.measure import Measure
from pareto_rail.wording.words import Words, number

Others = Mapping[str, Points]
"""Fronts to lay over this one, by name. They have its objectives."""

_OVERLAYS = [("#8171b6", "square", "solid"), ("#8c5a2b", "diamond", "dot"), ("#2f1f63", "x", "dashdot")]
_SLICES = 24
_NONE: Others = {}


def staircase(
    t: Words, choice: Choice, x: int = 0, y: int = 1, others: Others = _NONE, tint: Measure | None = None
) -> Figure:
    """Two objectives. Any further ones are held no worse than at the present point."""
    points = choice.points
    shown = [points.objectives[x], points.objectives[y]]
    rows = section(points, choice.mix, x, y)
    whole = len(points.objectives) == 2
    steps = {"mode": "lines", "hoverinfo": "skip", "hovertemplate": None, "customdata": None}
    line = {"color": POINT, "width": 1.5, "shape": "vh"}
    traces = [marks(t, points, rows, shown, **steps, line=line, name=t("This run"), showlegend=bool(others))]
    for index, (name, other) in enumerate(others.items()):
        traces.append(_overlay(t, index, name, other, section(other, choice.mix, x, y), shown))
    size = 9 if len(rows) < 80 else 5
    traces += cloud(t, choice, visible(choice, shown, 300, np.array(rows)), shown, size, tint)
    traces += [utopia_mark(t, points, [x, y], 12), *trail(t, choice, shown, 17)] if whole else []
    traces += [] if whole else trail(t, choice, shown, 17)[-1:]
    axes = {"xaxis": objective_axis(t, points, x), "yaxis": objective_axis(t, points, y)}
    if others:
        axes = {key: {**axis, "dtick": None} for key, axis in axes.items()}
    return figure(traces, **axes, **tint_axis(t, points, tint))


def space(t: Words, choice: Choice, others: Others = _NONE, tint: Measure | None = None) -> Figure:
    """Three objectives in a scene that can be turned."""
    points = choice.points
    shown = points.objectives
    size = float(np.clip(80 / len(points) ** 0.5, 3, 6))
    traces = cloud(t, choice, visible(choice, shown, 28), shown, size, tint)
    for index, (name, other) in enumerate(others.items()):
        overlay = _overlay(t, index, name, other, list(range(len(other))), shown)
        traces.append(
            overlay | {"mode": "markers", "line": {}, "marker": overlay["marker"] | {"size": size / 2.5}}
        )
    reach = {key: [points.utopia[i], choice.mix[i]] for i, key in enumerate("xyz")}
    tether = {"mode": "lines", "line": {"color": MUTED, "width": 2, "dash": "dot"}, "hoverinfo": "skip"}
    traces += [{"type": "scatter3d", **reach, **tether, "showlegend": False}]
    traces += [utopia_mark(t, points, [0, 1, 2], 6), *trail(t, choice, shown, 11)]

    scene: Properties = {
        f"{key}axis": {
            "title": {"text": short(t.title(shown[i]), 44), "font": {"color": colour(i), "size": 14}},
            "tickfont": {"color": MUTED, "size": 11},
            "gridcolor": EXCLUDED,
            "showbackground": True,
            "backgroundcolor": "#f6f8fa",
            "zeroline": False,
            "showspikes": False,
            **whole_ticks(points.values[:, i]),
        }
        for i, key in enumerate("xyz")
    }
    # From the side of the utopia point, where the front shows its face.
    eye = dict(zip("xyz", (points.signs * [1.7, 0.88, 0.5 * points.signs[2]]).tolist(), strict=True))
    camera = {"eye": eye, "center": {"x": 0, "y": 0, "z": -0.18}}
    return figure(
        traces,
        scene=scene | {"aspectmode": "cube", "camera": camera},
        margin={"l": 8, "r": 8, "t": 36, "b": 0},
        **tint_axis(t, points, tint),
    )


def slices(t: Words, choice: Choice, held: int = 2, tint: Measure | None = None) -> Figure:
    """Two objectives against each other, with a line for each level at which the third is held."""
    points = choice.points
    x, y = (index for index in range(3) if index != held)
    shown = [points.objectives[x], points.objectives[y]]
    present = choice.mix[held]
    levels = np.unique(points.values[:, held])
    levels = np.union1d(levels if len(levels) <= _SLICES else levels[:: len(levels) // 8], [present])

    traces, ends = [], {}
    for level in sorted(levels.tolist(), key=lambda level: level != present):
        rows = section(points, (level, level, level), x, y)
        bold = level == present
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "x": points.values[rows, x].tolist(),
                "y": points.values[rows, y].tolist(),
                "line": {"color": colour(held), "width": 3.5 if bold else 1},
                "opacity": 1 if bold else 0.45,
                "hoverinfo": "skip",
                "showlegend": bold,
                "name": plain(
                    t("{name} held at {n} or better", name=t.name(points.objectives[held]), n=number(level))
                ),
            }
        )
        ends[level] = points.values[rows[0], [x, y]]
    size = 7 if len(points) < 600 else 5
    traces += cloud(t, choice, visible(choice, shown, 32), shown, size, tint)
    traces += [utopia_mark(t, points, [x, y], 12), *trail(t, choice, shown, 16)]

    labels = []
    taken: list[NDArray[np.float64]] = []
    label_size = np.ptp(points.values[:, [x, y]], axis=0) * 0.035 + 1e-9
    for level, end in ends.items():
        if all((abs(end - other) > label_size).any() for other in taken):
            taken.append(end)
            font = {"color": INK if level == present else colour(held), "size": 11}
            labels.append(note(number(level), *end.tolist(), xanchor="right", xshift=-6, yshift=6, font=font))
    axes = {"xaxis": objective_axis(t, points, x), "yaxis": objective_axis(t, points, y)}
    return figure(traces, annotations=labels, **axes, **tint_axis(t, points, tint))


def _overlay(
    t: Words, index: int, name: str, other: Points, rows: list[int], shown: Sequence[Measure]
) -> Trace:
    """Another run's front, in a style of its own."""
    shade, symbol, dash = _OVERLAYS[index % len(_OVERLAYS)]
    trace = marks(t, other, rows, shown, name=short(name, 48), mode="lines+markers")
    # Another run's point numbers must not be taken for this one's.
    trace["customdata"] = [[None, *values[1:]] for values in trace["customdata"]]
    trace["hovertemplate"] = "<b>%{fullData.name}</b><br>" + trace["hovertemplate"].partition("<br>")[2]
    marker = {"color": shade, "symbol": symbol, "size": 8 if len(rows) < 80 else 4}
    return trace | {"marker": marker, "line": {"color": shade, "width": 1.5, "shape": "vh", "dash": dash}}
