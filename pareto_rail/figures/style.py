"""The look that all figures share."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Properties = dict[str, Any]
"""Any part of a Plotly figure. Plotly gives no types for them."""
Figure = Properties
Trace = Properties

INK = "#16222e"
MUTED = "#5b6875"
RULE = "#e4e8ec"
POINT = "#51657d"
EXCLUDED = "#cdd3da"
PRESENT = "#ffd43b"
LATE = "#c92a2a"
DASHES = ["solid", "dash", "dot", "dashdot"]
"""For the parallel lines between two stations."""
RAMP = ["#c3b9ea", "#a093d4", "#7b6ab5", "#554291", "#2c1c60"]
"""For quantities: one hue that no category has, told apart by lightness."""
_CATEGORIES = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#827717"]
"""Okabe and Ito's colours, which stay distinct under colour blindness, and two darker ones."""
FONT = '-apple-system, "Segoe UI", Roboto, Arial, "PingFang SC", "Microsoft YaHei", sans-serif'

CONFIG = {
    "displaylogo": False,
    # Plotly's default offers to upload the figure.
    "showSendToCloud": False,
    "modeBarButtons": [["zoom2d", "pan2d", "resetViews", "toImage"]],
    "toImageButtonOptions": {"filename": "pareto-rail", "scale": 2},
}


def colour(category: int) -> str:
    """The colour of the category with this index."""
    return _CATEGORIES[category % len(_CATEGORIES)]


def plain(text: str) -> str:
    """Keep users' text from being read as Plotly's markup or as TeX."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def clipped(text: str, length: int) -> str:
    """The text, cut to a length with an ellipsis."""
    return text if len(text) <= length else text[: length - 1] + "…"


def short(text: str, length: int = 28) -> str:
    """Users' text, cut to a length and made safe for Plotly."""
    return plain(clipped(text, length))


def swatch(category: int) -> str:
    """A square in a category's colour, to stand before its name."""
    return f'<span style="color:{colour(category)}">■</span> '


def axis(title: str = "", **more: object) -> Properties:
    """An axis in the shared style."""
    return {
        "title": {"text": title, "standoff": 10, "font": {"size": 13}},
        "gridcolor": RULE,
        "linecolor": EXCLUDED,
        "tickfont": {"color": MUTED, "size": 12},
        "zeroline": False,
        "automargin": True,
        **more,
    }


def whole_ticks(values: NDArray[np.float64], widest: int = 7) -> Properties:
    """A tick at each whole number, where the values are whole and span less than `widest`."""
    known = values[np.isfinite(values)]
    return {"dtick": 1} if known.size and np.ptp(known) < widest and (known % 1 == 0).all() else {}


def note(text: str, x: float | str, y: float, **more: object) -> Properties:
    """A text annotation at a point of the figure."""
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": 12, "color": MUTED}, **more}


def legend_entry(name: str, **line: object) -> Trace:
    """A trace that draws nothing, and explains a style of line in the legend."""
    return {"type": "scatter", "mode": "lines", "x": [None], "y": [None], "name": name, "line": line}


def figure(traces: Sequence[Trace], **layout: object) -> Figure:
    """A figure in the shared style."""
    shared = {
        "template": {},
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 16, "r": 24, "t": 36, "b": 16},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": MUTED, "align": "left", "font": {"color": INK}},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 12}},
        "modebar": {"orientation": "v"},
    }
    return {"data": list(traces), "layout": shared | layout}
