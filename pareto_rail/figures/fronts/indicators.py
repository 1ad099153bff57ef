"""Each indicator that varies across the front, against one objective."""

import math

from pareto_rail.decision.choice import Choice
from pareto_rail.figures.fronts.marks import cloud, objective_axis, trail, visible
from pareto_rail.figures.style import (
    INK,
    MUTED,
    Figure,
    Properties,
    Trace,
    axis,
    figure,
    note,
    plain,
    whole_ticks,
)
from pareto_rail.wording.story import told_indicators
from pareto_rail.wording.words import Words

_BY_DIRECTION = ("trains_down", "trains_up")
"""Their panels would only repeat that of all trains."""
_FIXED: Properties = {"automargin": False, "fixedrange": True}
"""Measuring the margins of so many axes, and making them zoom, takes a fifth of the time to draw them."""


def indicators(t: Words, choice: Choice, against: int = 0) -> Figure:
    """A panel for each indicator, against the objective with the index `against`."""
    points = choice.points
    varying = [m for m in told_indicators(points) if points.spread(m.name) and m.name not in _BY_DIRECTION]
    columns = min(3 if len(varying) <= 9 else 4, len(varying)) or 1
    rows = math.ceil(len(varying) / columns)
    traces: list[Trace] = []
    layout: Properties = {"annotations": []}
    for index, indicator in enumerate(varying):
        shown = [points.objectives[against], indicator]
        panel = str(index + 1) if index else ""
        spots = visible(choice, shown, 10)
        for trace in [*cloud(t, choice, spots, shown, 5), *trail(t, choice, shown, 12)]:
            first = all(trace["name"] != earlier["name"] for earlier in traces)
            placed = {"xaxis": f"x{panel}", "yaxis": f"y{panel}", "legendgroup": trace["name"]}
            traces.append(trace | placed | {"showlegend": first})

        row, column = divmod(index, columns)
        left, top = column / columns, 1 - row / rows
        xaxis = objective_axis(t, points, against) | _FIXED
        xaxis |= {"domain": [left + 0.04, left + 1 / columns - 0.02], "anchor": f"y{panel}", "nticks": 6}
        if row < rows - 1 or column:
            xaxis["title"] = {}
        layout[f"xaxis{panel}"] = xaxis
        layout[f"yaxis{panel}"] = axis(
            domain=[max(0, top - 1 / rows + 0.045), top - 0.085],
            anchor=f"x{panel}",
            nticks=4,
            **_FIXED,
            **whole_ticks(points.column(indicator.name), 4),
        )
        better = t("higher is better") if indicator.sign > 0 else t("lower is better")
        unit = f"{t.unit(indicator)} · " if indicator.unit not in ("", "trains") else ""
        title = (
            f'<b>{plain(t.name(indicator))}</b><br><span style="color:{MUTED}">{plain(unit)}{better}</span>'
        )
        corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom", "align": "left"}
        font = {"size": 11, "color": INK}
        layout["annotations"].append(note(title, left + 0.04, top - 0.085, **corner, yshift=3, font=font))
    return figure(traces, margin={"l": 12, "r": 16, "t": 32, "b": 36}, **layout)
