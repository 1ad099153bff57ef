"""Parallel coordinates, for any number of objectives. Plotly's own kind takes no clicks."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.points import Points
from pareto_rail.figures.fronts.marks import visible
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    MUTED,
    POINT,
    PRESENT,
    Figure,
    Trace,
    colour,
    figure,
    note,
    plain,
    short,
    swatch,
)
from pareto_rail.wording import story
from pareto_rail.wording.words import Words, number

_LEVELS = 24
"""Lines in the background snap to this many heights where there are more, as each costs time to draw."""


def parallel(t: Words, choice: Choice) -> Figure:
    """An axis for each objective, from worst to best, and a line for each point."""
    points, allowed = choice.points, choice.allowed
    ranges = np.ptp(points.gains, axis=0)
    heights = np.where(ranges > 0, (points.gains - points.gains.min(axis=0)) / (ranges + 1e-12), 1).round(4)
    coarse = np.array([len(np.unique(column)) > _LEVELS for column in heights.T])
    snapped = np.where(coarse, (heights * _LEVELS).round() / _LEVELS, heights)
    across = list(range(len(points.objectives)))

    traces = []
    for name, among, line in [
        (t("Excluded by your demands"), ~allowed, {"color": EXCLUDED}),
        (t("Not proven"), allowed & ~points.proven, {"color": POINT, "dash": "dot"}),
        (t("Proven"), allowed & points.proven, {"color": POINT}),
    ]:
        if among.any():
            lines = _lines(snapped[among], name, {"width": 1, **line})
            traces.append(lines | {"opacity": float(np.clip(400 / len(lines["x"]), 0.3, 0.9))})
    if earlier := [before.row for before in choice.path if before.row != choice.row]:
        traces.append(_lines(heights[earlier], t("Your path"), {"color": INK, "width": 1.5}))

    labels = []
    for index, objective in enumerate(points.objectives):
        rows = visible(choice, [objective], 40)
        marker = {"color": [colour(index) if allowed[row] else EXCLUDED for row in rows], "size": 9}
        text = [_described(t, points, row) for row in rows]
        traces.append(
            _at([index] * len(rows), heights[rows, index].tolist(), mode="markers", marker=marker)
            | {"customdata": points.numbers[rows, None].tolist(), "text": text, "hoverinfo": "text"}
            | {"showlegend": False}
        )
        worst = points.gains[:, index].min() * objective.sign
        labels.append(note(number(points.utopia[index]), index, 1, yshift=20))
        labels.append(note(number(worst), index, 0, yshift=-20))

    diamond = {"symbol": "diamond", "size": 11, "color": INK}
    traces.append(_at(across, [1] * len(across), name=t("Utopia point"), mode="markers", marker=diamond))
    here = heights[choice.row].tolist()
    ring = {"color": PRESENT, "size": 16, "line": {"color": INK, "width": 2}}
    bold = {"color": INK, "width": 3}
    traces.append(_at(across, here, name=t("Present point"), mode="lines+markers", marker=ring, line=bold))
    tag = {"xanchor": "left", "xshift": 12, "bgcolor": "white", "bordercolor": MUTED, "font": {"size": 13}}
    labels += [note(f"<b>{number(choice.mix[i])}</b>", i, here[i], **tag) for i in across]

    name_length = max(10, 90 // len(across))
    titles = [
        f"{swatch(i)}{short(t.name(m), name_length)}<br>{plain(t.unit(m))}"
        for i, m in enumerate(points.objectives)
    ]
    quiet = {"zeroline": False, "fixedrange": True, "automargin": True}
    xaxis = {"tickvals": across, "ticktext": titles, "range": [-0.3, len(across) - 0.7], "tickangle": 0}
    yaxis = {"title": {"text": t("worst to best on the front"), "font": {"size": 12, "color": MUTED}}}
    return figure(
        traces,
        xaxis=xaxis | quiet | {"showgrid": False},
        yaxis=yaxis | quiet | {"range": [-0.1, 1.1], "showgrid": False, "showticklabels": False},
        annotations=labels,
    )


def _described(t: Words, points: Points, row: int) -> str:
    mix = story.mix(t, points, points.mix(row))
    return f"<b>{t('Point {n}', n=points.numbers[row])}</b><br>{plain(mix)}"


def _at(x: Sequence[float | None], y: Sequence[float | None], **style: object) -> Trace:
    return {"type": "scatter", "x": x, "y": y, "hoverinfo": "skip", **style}


def _lines(heights: NDArray[np.float64], name: str, line: dict[str, object]) -> Trace:
    """Each distinct segment once: thousands of points share a few hundred."""
    x: list[int | None] = []
    y: list[float | None] = []
    for index in range(heights.shape[1] - 1):
        for pair in np.unique(heights[:, index] + 1j * heights[:, index + 1]).tolist():
            x += [index, index + 1, None]
            y += [pair.real, pair.imag, None]
    return _at(x, y, name=name, mode="lines", line=line)
