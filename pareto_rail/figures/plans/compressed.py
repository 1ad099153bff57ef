"""The compressed diagram of UIC 406: the trains of one line section, pushed together."""

from dataclasses import replace

from pareto_rail.figures.plans.diagram import Highlight, draw
from pareto_rail.figures.plans.timeline import Timeline, moment
from pareto_rail.figures.style import INK, LATE, RAMP, RULE, Figure, Properties, note
from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.wording import occupancy as said
from pareto_rail.wording.words import Words, minutes, percent

_BAR_HEIGHT = 8
"""Pixels."""


def compressed(t: Words, railway: Railway, occupancy: Occupancy) -> Figure:
    """A bar above the trains shows how much of the period they take, and the advised limit."""
    *trains, repeated = occupancy.compressed()
    start, end = occupancy.period
    last = max(end, *(train.arrival for train in [*trains, repeated]))
    # Compression moves the trains and not the closures, so those are left out.
    open_sections = {link: replace(section, closed=()) for link, section in railway.sections.items()}
    timeline = Timeline(
        replace(railway, sections=open_sections, start=start, end=last),
        base=[train for train in trains if not railway.service_of(train)],
        added=[train for train in trains if railway.service_of(train)],
        start=start,
        end=last,
        departures={each.train.id: each.train.departure for each in occupancy.traversals},
    )
    again = Highlight([repeated], t("The first train again"), INK, width=1.2)
    figure = draw(t, timeline, occupancy.stations, again)
    layout = figure["layout"]
    layout["xaxis"]["title"]["text"] = t("Time, with the trains pushed together")
    layout["shapes"] += _bar(occupancy)
    layout["annotations"] = _labels(t, occupancy)
    layout["legend"] |= {"yref": "container", "y": 1, "yanchor": "top"}
    layout["margin"] |= {"t": 70}
    return figure


def _advised_end(occupancy: Occupancy) -> str:
    start, end = occupancy.period
    return moment(start + round(occupancy.limit.share * (end - start)))


def _bar(occupancy: Occupancy) -> list[Properties]:
    start, end = occupancy.period
    above = {"yref": "paper", "ysizemode": "pixel", "yanchor": 1}
    bar = above | {"type": "rect", "x0": moment(start), "y0": 0, "y1": _BAR_HEIGHT, "line": {"width": 0}}
    limit = _advised_end(occupancy)
    mark = {"type": "line", "x0": limit, "x1": limit, "y0": -3, "y1": _BAR_HEIGHT + 18}
    return [
        bar | {"x1": moment(end), "fillcolor": RULE},
        bar | {"x1": moment(start + occupancy.seconds), "fillcolor": RAMP[3]},
        above | mark | {"line": {"color": LATE, "width": 2}},
    ]


def _labels(t: Words, occupancy: Occupancy) -> list[Properties]:
    start, end = occupancy.period
    taken = t(
        "{share}: {taken} of {period} min",
        share=said.share(occupancy),
        taken=minutes(occupancy.seconds),
        period=minutes(end - start),
    )
    advised = t("{share} advised", share=percent(occupancy.limit.share))
    above = {"yref": "paper", "xanchor": "left", "yanchor": "bottom", "yshift": _BAR_HEIGHT}
    return [
        note(f"<b>{taken}</b>", moment(start), 1, **above, font={"size": 12, "color": RAMP[3]}),
        note(advised, _advised_end(occupancy), 1, **above, xshift=3, font={"size": 12, "color": LATE}),
    ]
