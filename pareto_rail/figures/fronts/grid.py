"""A front of three objectives as a grid: two give a point its place, and the third is written in it."""

import numpy as np

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.points import Points
from pareto_rail.figures.fronts.marks import marks, objective_axis
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    MUTED,
    PRESENT,
    Figure,
    Properties,
    colour,
    figure,
    short,
    swatch,
)
from pareto_rail.wording.words import Words, number

_MOST_PLACES = 30
"""Along an axis. With more, the numbers would touch."""
_LONGEST_NUMBER = 3
_HEIGHT = 430
"""Pixels that the points have on a small screen."""


def fits_grid(points: Points) -> bool:
    """Whether there are three objectives, and any of them can be written between the other two."""
    return len(points.objectives) == 3 and all(
        _places(points, i) <= _MOST_PLACES
        and max(map(len, map(number, set(points.values[:, i])))) <= _LONGEST_NUMBER
        for i in range(3)
    )


def grid(t: Words, choice: Choice, written: int = 2) -> Figure:
    """No two points share a place, as one of them would beat the other."""
    points, allowed = choice.points, choice.allowed
    x, y = (index for index in range(3) if index != written)
    shown = [points.objectives[x], points.objectives[y]]
    size = float(np.clip(_HEIGHT / max(_places(points, x), _places(points, y)), 14, 28))
    shade, here = colour(written), np.arange(len(points)) == choice.row
    trodden = np.isin(np.arange(len(points)), [earlier.row for earlier in choice.path]) & ~here
    rest = ~here & ~trodden
    traces = []
    for name, among, fill, edge, ink in [
        (t("Excluded by your demands"), rest & ~allowed, "#f1f3f5", "white", "#8793a0"),
        (t("Not proven"), rest & allowed & ~points.proven, "white", EXCLUDED, INK),
        (t("Proven"), rest & allowed & points.proven, f"{shade}33", "white", INK),
        (t("Your path"), trodden, "white", INK, MUTED),
        (t("Present point"), here, PRESENT, INK, INK),
    ]:
        if (rows := np.flatnonzero(among)).size:
            marker = {"size": size, "color": fill, "line": {"color": edge, "width": 1.2}}
            numbers = {
                "text": list(map(number, points.values[rows, written])),
                "textfont": {"color": ink, "size": 13 if size > 22 else 11 if size > 16 else 9},
            }
            traces.append(
                marks(t, points, rows, shown, name=name, mode="markers+text", marker=marker, **numbers)
            )
    key = t("Numbers: {name}", name=swatch(written) + short(t.title(points.objectives[written]), 60))
    drawn = figure(traces, xaxis=_axis(t, points, x), yaxis=_axis(t, points, y))
    drawn["layout"]["legend"] |= {"title": {"text": key, "side": "top"}, "itemclick": False}
    return drawn


def _axis(t: Words, points: Points, index: int) -> Properties:
    """With a tick at every value that occurs."""
    levels = np.unique(points.values[:, index])
    margin = 0.8 * (np.diff(levels).min() if len(levels) > 1 else 1)
    ticks = {"tickmode": "array", "tickvals": levels.tolist(), "tickangle": 0}
    return objective_axis(t, points, index) | ticks | {"range": [levels[0] - margin, levels[-1] + margin]}


def _places(points: Points, index: int) -> float:
    """How many of the closest spacing an objective's range holds."""
    levels = np.unique(points.values[:, index])
    return float(np.ptp(levels) / np.diff(levels).min() + 1) if len(levels) > 1 else 1
