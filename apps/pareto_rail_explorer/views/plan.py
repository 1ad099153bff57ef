"""The plan behind the present point: its diagram, and its loads on the network."""

from dataclasses import replace
from typing import cast

from dash import html

from pareto_rail.figures.plans.corridors import corridors, covering
from pareto_rail.figures.plans.diagram import diagram
from pareto_rail.figures.plans.network import place_label, schematic
from pareto_rail.models.protocol import ModelWithViews
from pareto_rail.railway.network import Railway
from pareto_rail.report import capacity
from pareto_rail.report.plan_views import pieces
from pareto_rail.runs.plots import timetabled
from pareto_rail.wording.words import time_of_day
from pareto_rail_explorer.views.resources import scheduling
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, menu, table, toolbar

_LISTED = 10
_LEGIBLE = 150
"""More trains than this merge into one block, so the diagram opens on their first hours."""


def timetable(visit: Visit) -> list[Piece]:
    t, address = visit.t, visit.address
    if not (model := timetabled(visit.run.scenario._model)):
        return network(visit)
    railway = model.railway
    base, added = model.trains(visit.run._rows(visit.choice.point))
    lines = corridors(railway)
    chosen = address.corridor is not None and address.corridor < len(lines)
    line = lines[address.corridor or 0] if chosen else covering(railway, added or base)[0]
    options = [
        (_corridor_label(visit, railway, each, lines), visit.href(corridor=i), each == line)
        for i, each in enumerate(lines)
    ]
    period = address.period or (railway.start, railway.end)
    if not address.period and len(added) > _LEGIBLE:
        period = railway.start, min(railway.end, railway.start + 4 * 3600)
    figure = diagram(t, railway, base, added, line, period)
    return [
        toolbar(
            menu(t("Corridor"), options) if len(lines) > 1 else None, *_period_menus(visit, railway, period)
        ),
        graph("diagram", figure, t("Time-distance diagram"), (address.run, line, address.period)),
        hint(
            t("Each line is a train, and a level stretch is a halt. Drag to zoom; double-click to zoom out.")
        ),
    ]


def plan_view(title: str, visit: Visit) -> list[Piece]:
    """One of the model's own views."""
    t, model = visit.t, cast(ModelWithViews, visit.run.scenario._model)
    shown = model.plan_views[title](visit.run._rows(visit.choice.point))
    page = [hint(t.of_model(shown.note))]
    for number, (name, part) in enumerate(pieces(t, shown)):
        if isinstance(part, dict):
            height, revision = part["layout"].pop("height"), (visit.address.run, title, visit.choice.point)
            page += [html.H3(name), graph(f"plan-view-{number}", part, name, revision, height)]
        else:
            page += [html.H3(name), table(part)]
    return page


def network(visit: Visit) -> list[Piece]:
    t, period, model = visit.t, visit.address.period, visit.run.scenario._model
    railway, rows = model.railway, visit.run._rows(visit.choice.point)
    loads = capacity.loads(model, rows, period)
    method = capacity.method(t, model, period)
    tools = toolbar(*_period_menus(visit, railway, period)) if timetabled(model) else None
    occupancy = capacity.occupancy(t, model, loads, period)
    unlisted = len(loads) - _LISTED
    summary = [
        html.H3(t("Why no more fits")),
        html.P(capacity.bottleneck(t, railway, loads), id="bottleneck"),
    ]
    facts = [
        table(replace(occupancy, rows=occupancy.rows[:_LISTED])),
        hint(
            t.paragraph(
                [
                    method,
                    t("Places not listed, none of them busier: {n}.", n=unlisted) if unlisted > 0 else "",
                ]
            )
        ),
    ]
    drawn = graph("network", schematic(t, railway, loads), t("Network"))
    blockers = capacity.blockers(t, model, rows)
    return [
        html.Div(summary),
        scheduling(visit) if visit.run.info.get("model") == "flow" else tools,
        html.Div([drawn, html.Div(facts)], className="beside"),
        html.Div([html.H3(t("What blocks one more train")), table(blockers)], id="blockers")
        if blockers
        else None,
    ]


def _corridor_label(
    visit: Visit, railway: Railway, line: tuple[str, ...], lines: list[tuple[str, ...]]
) -> str:
    ends = place_label(railway, (line[0], line[-1]))
    twins = [other for other in lines if other != line and {other[0], other[-1]} == {line[0], line[-1]}]
    if own := [station for station in line if twins and all(station not in twin for twin in twins)]:
        return visit.t("{ends} via {station}", ends=ends, station=railway.stations[own[0]].name)
    return ends


def _period_menus(visit: Visit, railway: Railway, period: capacity.Period | None) -> list[Piece]:
    start, end = period or (railway.start, railway.end)
    step = 900 if railway.end - railway.start <= 4 * 3600 else 1800
    times = sorted(
        {start, end, railway.start, railway.end, *range(-(-railway.start // step) * step, railway.end, step)}
    )
    starts = [
        (time_of_day(time), visit.href(period=(time, end)), time == start) for time in times if time < end
    ]
    ends = [
        (time_of_day(time), visit.href(period=(start, time)), time == end) for time in times if time > start
    ]
    return [menu(visit.t("From"), starts), menu(visit.t("to"), ends)]
