"""A small front as a table of bars: a row for each point, and every value written out."""

from collections.abc import Sequence

import numpy as np

from pareto_rail.decision.choice import Choice
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    MUTED,
    PRESENT,
    RULE,
    Figure,
    Trace,
    colour,
    figure,
    plain,
    short,
    swatch,
)
from pareto_rail.wording.words import Words, number

MOST_ROWS = 24
_ROOMY = 9
"""A front of fewer points is laid out as if it had so many, or its bars would be blocks."""
_LONGEST_BAR = 0.7
"""As a share of its column. The rest is for the number."""


def bars(t: Words, choice: Choice, order: Sequence[int] = ()) -> Figure:
    """By default the best on the first objective is at the top. Paired trains are counted each way."""
    points, count = choice.points, len(choice.points.objectives)
    rows = np.array(order) if order else np.lexsort(-points.gains.T[::-1])
    present = rows.tolist().index(choice.row)
    names = [t("Point {n}", n=points.numbers[row]) for row in rows]
    names[present] = f"<b>{names[present]}</b>"
    titles = [
        f"{swatch(i)}<b>{short(t.name(m), 100 // count)}</b><br>{plain(t.spoken_unit(m))}"
        for i, m in enumerate(points.objectives)
    ]
    fixed = {"zeroline": False, "fixedrange": True, "automargin": True, "showgrid": False}
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    return figure(
        [*(_column(t, choice, rows.tolist(), i) for i in range(count)), *_legend(t, choice)],
        xaxis=fixed
        | {"side": "top", "tickvals": [i + 0.4 for i in range(count)], "ticktext": titles, "tickangle": 0}
        | {"range": [-0.04, count]},
        yaxis=fixed
        | {"tickvals": list(range(len(rows))), "ticktext": names, "ticklabelstandoff": 8}
        | {"range": [max(len(rows), _ROOMY) - 0.5, -0.6], "tickfont": {"color": MUTED, "size": 12}}
        | {
            "minor": {
                "tickvals": [row + 0.5 for row in range(len(rows))],
                "showgrid": True,
                "gridcolor": RULE,
            }
        },
        shapes=[band | {"y0": present - 0.5, "y1": present + 0.5, "fillcolor": PRESENT, "opacity": 0.4}],
        barmode="overlay",
        hovermode="y",
        dragmode=False,
        legend={"orientation": "h", "x": 0, "y": 0, "yanchor": "top", "itemclick": False},
    )


def _column(t: Words, choice: Choice, rows: list[int], index: int) -> Trace:
    """Bars begin at zero, or at the least value if that is negative."""
    points, allowed = choice.points, choice.allowed
    values = points.values[rows, index] / t.counting.ways(points.objectives[index].name)
    lengths = values - min(0, values.min())
    shades = [colour(index) if allowed[row] else EXCLUDED for row in rows]
    fills = [shade if points.proven[row] else "white" for shade, row in zip(shades, rows, strict=True)]
    return {
        "type": "bar",
        "orientation": "h",
        "name": plain(t.name(points.objectives[index])),
        "showlegend": False,
        "base": index,
        "x": (lengths / (lengths.max() or 1) * _LONGEST_BAR).round(4).tolist(),
        "y": list(range(len(rows))),
        "width": 0.5,
        "marker": {"color": fills, "line": {"color": shades, "width": 1.5}},
        "text": list(map(number, values)),
        "textposition": "outside",
        "constraintext": "none",
        "textfont": {"size": 13, "color": [INK if allowed[row] else MUTED for row in rows]},
        "customdata": points.numbers[rows, None].tolist(),
        "hoverinfo": "none",
    }


def _legend(t: Words, choice: Choice) -> list[Trace]:
    styles = [
        (t("Present point"), True, {"symbol": "square", "color": PRESENT}),
        (t("Not proven"), not choice.points.proven.all(), {"symbol": "square-open", "color": MUTED}),
        (t("Excluded by your demands"), not choice.allowed.all(), {"symbol": "square", "color": EXCLUDED}),
    ]
    empty = {"type": "scatter", "mode": "markers", "x": [None], "y": [None]}
    return [empty | {"name": name, "marker": marker | {"size": 11}} for name, used, marker in styles if used]
