"""A front with options: a row for each point, the cheapest first, with what it builds beside what it runs."""

from itertools import chain
from textwrap import wrap

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.investment import built, cheapest_first
from pareto_rail.figures.fronts.bars import MOST_ROWS, bars
from pareto_rail.figures.style import INK, RULE, Figure, note, short
from pareto_rail.wording.words import Words

_COLUMN = 0.24
"""The width of an option's column, as a share of an objective's."""
_LABEL, _LABEL_PIXELS = 32, 4.6
"""The most letters in an option's slanted heading, and the height that each takes."""
_UNIT_LETTERS = 14


def investment(t: Words, choice: Choice) -> Figure:
    """Of a large front it shows the present point and those nearest the utopia point."""
    points = choice.points
    shown = list(dict.fromkeys([choice.row, *range(len(points))]))[:MOST_ROWS]
    rows = [row for row in cheapest_first(points) if row in shown]
    options = list(dict.fromkeys(option for row in rows for option in built(points, row)))
    places = {option: len(points.objectives) + _COLUMN * (n + 0.5) for n, option in enumerate(options)}
    drawn = bars(t, choice, rows)
    for is_built, marker in [(False, {"color": RULE, "size": 7}), (True, {"color": INK, "size": 11})]:
        cells = [
            (places[option], line, int(points.numbers[row]))
            for line, row in enumerate(rows)
            for option in options
            if (option in built(points, row)) == is_built
        ]
        dots = {
            "x": [x for x, _, _ in cells],
            "y": [y for _, y, _ in cells],
            "customdata": [c[2:] for c in cells],
        }
        style = {"name": t("Built"), "showlegend": is_built, "marker": marker, "hoverinfo": "none"}
        drawn["data"].append({"type": "scatter", "mode": "markers", **dots, **style})
    labels = {option: short(t.heading(option), _LABEL) for option in options}
    slanted = {"yref": "paper", "textangle": -45, "xanchor": "left", "yanchor": "bottom", "xshift": -9}
    room = round(_LABEL_PIXELS * max((min(len(t.heading(each)), _LABEL) for each in options), default=0))
    room = round(room * 1.5) if t.language == "zh" else room
    layout = drawn["layout"]
    layout["xaxis"]["range"][1] += _COLUMN * len(options)
    layout["xaxis"]["ticktext"] = list(map(_narrow, layout["xaxis"]["ticktext"]))
    layout["annotations"] = [
        note(labels[option], x, 1, **slanted, font={"size": 12, "color": INK}) for option, x in places.items()
    ]
    layout["margin"] = layout["margin"] | {"t": room + 24, "r": room}
    return drawn


def _narrow(heading: str) -> str:
    """With the unit on two lines, as the options take room from the objectives."""
    name, _, unit = heading.partition("<br>")
    # Chinese has no spaces to break at.
    lines = (wrap(part, _UNIT_LETTERS, break_long_words=False) for part in unit.split("，"))
    return "<br>".join([name, *chain(*lines)])
