"""Capacity against a varied parameter."""

import html
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.io

from pareto_rail.figures import style

_COLUMNS = 3


def study_figure(table: pd.DataFrame, keys: Sequence[str], measures: Sequence[str]) -> style.Figure:
    """A panel for each measure against the first key, with a line for each value of the other keys."""
    across, others = keys[0], list(keys[1:])
    lines = list(table.groupby(others, sort=False)) if others else [((), table)]
    traces, layout = [], {}
    for panel, measure in enumerate(measures, 1):
        layout[f"xaxis{panel}"] = style.axis(style.short(across), tickvals=table[across].unique().tolist())
        ticks = style.whole_ticks(np.append(table[measure].to_numpy(dtype=float), 0))
        layout[f"yaxis{panel}"] = style.axis(f"best {style.short(measure)}", rangemode="tozero", **ticks)
        for number, (values, rows) in enumerate(lines):
            name = style.plain(
                ", ".join(f"{key} = {value}" for key, value in zip(others, values, strict=True))
            )
            symbols = ["circle" if gap == 0 else "circle-open" for gap in rows["widest_gap"]]
            traces.append(
                {
                    "type": "scatter",
                    "x": [style.plain(x) if isinstance(x, str) else x for x in rows[across].tolist()],
                    "y": rows[measure].tolist(),
                    "xaxis": f"x{panel}",
                    "yaxis": f"y{panel}",
                    "name": name,
                    "legendgroup": name,
                    "showlegend": bool(others) and panel == 1,
                    "mode": "lines+markers",
                    "line": {"color": style.colour(number)},
                    "marker": {"size": 9, "symbol": symbols},
                }
            )
    rows_of_panels = -(-len(measures) // _COLUMNS)
    grid = {
        "rows": rows_of_panels,
        "columns": min(len(measures), _COLUMNS),
        "pattern": "independent",
        "xgap": 0.25,
    }
    return style.figure(traces, grid=grid, height=340 * rows_of_panels, **layout)


def study_page(name: str, table: pd.DataFrame, keys: Sequence[str], measures: Sequence[str]) -> str:
    """One file that opens offline."""
    figure = study_figure(table, keys, measures)
    chart = plotly.io.to_html(figure, config=style.CONFIG, full_html=False, validate=False)
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{html.escape(name)}</title>
<style>
body {{ font: 15px {style.FONT}; color: {style.INK}; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }}
table {{ border-collapse: collapse; margin-top: 1.5rem }}
th, td {{ padding: .3rem .8rem; text-align: right; border-bottom: 1px solid {style.RULE} }}
</style>
<h1>{html.escape(name)}</h1>
<p>The best value of each measure on each run's front.
An open marker is a run with points that are not proved.</p>
{chart}
{table.to_html(index=False, border=0, na_rep="")}
</html>
"""
