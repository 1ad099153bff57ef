"""The figures that a model describes for itself."""

from pareto_rail.figures.plans.timeline import moment
from pareto_rail.figures.style import RAMP, Figure, Trace, axis, colour, figure, plain, short
from pareto_rail.models.plan_views import Heatmap, Plot, Series
from pareto_rail.wording.words import Words

_ROW = 22
_NUMBERED = 400
"""Cells up to which a grid shows its numbers."""


def plan_view_figure(t: Words, part: Plot | Heatmap) -> Figure:
    """One chart of a model's `PlanView`."""
    return _grid(t, part) if isinstance(part, Heatmap) else _plot(t, part)


def _plot(t: Words, plot: Plot) -> Figure:
    traces = [_trace(t, plot.kind, series, colour(n)) for n, series in enumerate(plot.series)]
    x = {"type": "category"} if plot.kind == "bars" else {"type": "date", "tickformat": "%H:%M"}
    y: dict[str, object] = {"rangemode": "tozero"}
    height = 340
    if plot.kind == "spans":
        names = {name for trace in traces for name in trace["y"] if name}
        rows = sorted(names, key=lambda name: (len(name), name))
        y = {"type": "category", "categoryarray": rows, "autorange": "reversed", "dtick": 1}
        height = 110 + 16 * len(rows)
    return figure(
        traces or [{"type": "scatter", "x": [], "y": []}],
        xaxis=axis(t.of_model(plot.x_label), **x),
        yaxis=axis(t.of_model(plot.y_label), **y),
        barmode="relative",
        showlegend=len(traces) > 1,
        height=height,
    )


def _trace(t: Words, kind: str, series: Series, shade: str) -> Trace:
    x = [
        short(t.label(at)) if isinstance(at, str) else at if at is None else moment(int(at))
        for at in series.x
    ]
    y = [plain(at) if isinstance(at, str) else at for at in series.y]
    trace = {"name": t.of_model(series.name), "x": x, "y": y, "marker": {"color": shade}}
    if kind == "bars":
        return trace | {"type": "bar"}
    line = {
        "color": shade,
        "width": 9 if kind == "spans" else 1.8,
        "shape": "hv" if kind == "steps" else "linear",
    }
    return trace | {"type": "scatter", "mode": "lines+markers" if kind == "lines" else "lines", "line": line}


def _grid(t: Words, grid: Heatmap) -> Figure:
    """Rows and columns go by number, as two of them may have one name."""
    rows, columns = list(map(short, grid.rows)), [short(t.label(name)) for name in grid.columns]
    shades = ["#f7f5fc", *RAMP]
    trace = {
        "type": "heatmap",
        "z": grid.values,
        "zmin": 0,
        "text": [[f"{row}<br>{column}" for column in columns] for row in rows],
        "hovertemplate": "%{text}: %{z}<extra></extra>",
        "hoverongaps": False,
        "texttemplate": "%{z:.0f}" if len(rows) * len(columns) <= _NUMBERED else "",
        "colorscale": [[n / (len(shades) - 1), shade] for n, shade in enumerate(shades)],
        "colorbar": {
            "title": {"text": t.of_model(grid.label)},
            "thickness": 12,
            "len": 160,
            "lenmode": "pixels",
        },
        "xgap": 1,
        "ygap": 1,
    }
    return figure(
        [trace],
        xaxis=axis(tickvals=list(range(len(columns))), ticktext=columns, showgrid=False, side="top"),
        yaxis=axis(tickvals=list(range(len(rows))), ticktext=rows, showgrid=False, autorange="reversed"),
        showlegend=False,
        height=170 + (_ROW if len(rows) < 40 else 14) * len(rows),
    )
