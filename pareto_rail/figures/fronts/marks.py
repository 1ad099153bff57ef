"""The marks that every view of a front shares. Each carries its point's number, for a click to pick."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.points import Points
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    POINT,
    PRESENT,
    RAMP,
    Properties,
    Trace,
    axis,
    plain,
    short,
    swatch,
    whole_ticks,
)
from pareto_rail.front.measure import Measure
from pareto_rail.wording.words import Words

Rows = NDArray[np.intp]
CROWDED = 1000
"""With more points than this, those whose marks would overlap are drawn as one."""


def objective_axis(t: Words, points: Points, index: int) -> Properties:
    """The axis of one objective, with its colour in the title."""
    title = swatch(index) + short(t.title(points.objectives[index]), 60)
    return axis(title, **whole_ticks(points.values[:, index]))


def marks(
    t: Words, points: Points, rows: Sequence[int] | Rows, shown: Sequence[Measure], **style: object
) -> Trace:
    """Points with two or three measures as coordinates, and all their objectives on hover."""
    rows = np.asarray(rows, int)
    told = list(dict.fromkeys([*points.objectives, *shown]))
    lines = [f"<b>{t('Point {n}', n='%{customdata[0]}')}</b>"]
    # Names go by way of `meta`, where a `%{` in them is not a template.
    lines += [f"%{{meta[{i}]}}: %{{customdata[{i + 1}]:.6~r}}" for i in range(len(told))]
    columns = [points.numbers[rows].tolist(), *(_listed(points.column(m.name)[rows]) for m in told)]
    return {
        "type": "scatter3d" if len(shown) == 3 else "scatter",
        "mode": "markers",
        **{key: _listed(points.column(m.name)[rows]) for key, m in zip("xyz", shown, strict=False)},
        "customdata": list(map(list, zip(*columns, strict=True))),
        "meta": [plain(t.title(m)) for m in told],
        "hovertemplate": "<br>".join(lines) + "<extra></extra>",
        **style,
    }


def cloud(
    t: Words, choice: Choice, rows: Rows, shown: Sequence[Measure], size: float, tint: Measure | None = None
) -> list[Trace]:
    """The points of a front: pale where the demands exclude them, and hollow where they are not proven."""
    points, allowed = choice.points, choice.allowed
    traces = []
    for name, among, symbol in [
        (t("Excluded by your demands"), ~allowed, "circle"),
        (t("Not proven"), allowed & ~points.proven, "circle-open"),
        (t("Proven"), allowed & points.proven, "circle"),
    ]:
        if not (some := rows[among[rows]]).size:
            continue
        marker: Properties = {"size": size, "symbol": symbol, "color": POINT, "opacity": 1}
        if not allowed[some[0]]:
            marker["color"] = EXCLUDED
        elif tint:
            marker |= {"color": _listed(points.column(tint.name)[some]), "coloraxis": "coloraxis"}
        traces.append(marks(t, points, some, shown, name=name, marker=marker))
    return traces


def tint_axis(t: Words, points: Points, tint: Measure | None) -> Properties:
    """The layout's colour scale: darker is better."""
    if tint is None or np.isnan(values := points.column(tint.name)).all():
        return {}
    title = {"text": plain(t.title(tint)), "side": "right", "font": {"size": 12}}
    scale = [[i / (len(RAMP) - 1), shade] for i, shade in enumerate(RAMP[:: tint.sign])]
    bar = {"title": title, "thickness": 10, "len": 0.7, "outlinewidth": 0, "tickfont": {"size": 11}}
    limits = {"cmin": float(np.nanmin(values)), "cmax": float(np.nanmax(values))}
    return {"coloraxis": {"colorscale": scale, "colorbar": bar, **limits}}


def trail(t: Words, choice: Choice, shown: Sequence[Measure], size: float) -> list[Trace]:
    """The path so far, and the present point on top."""
    rows = [earlier.row for earlier in choice.path]
    solid = len(shown) == 3
    path = {
        "name": t("Your path"),
        "mode": "lines+markers",
        "line": {"color": INK, "width": 3 if solid else 1.5},
        "marker": {"color": INK, "size": size * 0.5},
    }
    ring = {"color": PRESENT, "size": size, "opacity": 1, "line": {"color": INK, "width": 2}}
    present = marks(t, choice.points, [choice.row], shown, name=t("Present point"), marker=ring)
    return [marks(t, choice.points, rows, shown, **path), present] if len(set(rows)) > 1 else [present]


def utopia_mark(t: Words, points: Points, axes: Sequence[int], size: float) -> Trace:
    """The mark of the utopia point, on the objectives with these indices."""
    return {
        "type": "scatter3d" if len(axes) == 3 else "scatter",
        "mode": "markers",
        **{key: [points.utopia[index]] for key, index in zip("xyz", axes, strict=False)},
        "name": t("Utopia point"),
        "marker": {"symbol": "diamond", "size": size, "color": INK},
        "hoverinfo": "text",
        "text": t("Utopia point: the best of each objective at once"),
    }


def visible(choice: Choice, shown: Sequence[Measure], cells: int, rows: Rows | None = None) -> Rows:
    """One point for each spot: the one that the choice rule prefers. A crowd has `cells` spots an axis."""
    cells = cells if len(choice.points) > CROWDED else 500
    rows = np.arange(len(choice.points)) if rows is None else rows
    rows = rows[np.argsort(~choice.allowed[rows], kind="stable")]
    spots = np.column_stack([choice.points.column(m.name)[rows] for m in shown])
    known = ~np.isnan(spots).any(axis=1)
    if not known.any():
        return rows[known]
    rows, spots = rows[known], spots[known]
    grid = ((spots - spots.min(axis=0)) / (np.ptp(spots, axis=0) + 1e-12) * cells).round()
    return rows[np.unique(grid @ (cells + 1.0) ** np.arange(len(shown)), return_index=True)[1]]


def _listed(values: NDArray[np.float64]) -> list[float | None]:
    """Lists, as Dash leaves NumPy's `customdata` out of clicks; whole numbers, which are shorter."""
    if (values % 1 == 0).all():
        return values.astype(int).tolist()
    return [None if value != value else value for value in values.round(4).tolist()]
