"""The tracks and units behind the present point, and the way from a flow to a timetable."""

from dash import html

from pareto_rail.report import resources
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, button, complaint, graph, hint, table, toolbar

SCHEDULE_SECONDS = 120


def offered(visit: Visit) -> bool:
    return resources.has_resources(visit.run) or resources.promise(visit.t, visit.run) is not None


def view(visit: Visit) -> list[Piece]:
    t, run, point = visit.t, visit.run, visit.choice.point
    pieces: list[Piece] = []
    if promise := resources.promise(t, run):
        pieces.append(
            html.Div([html.H3(t("The flow's promise against the timetable")), table(promise)], id="promise")
        )
    if not resources.has_resources(run):
        return pieces

    margins = visit.library.known_margins(visit.address.run, point)
    wait = t("It solves again for up to {n} s.", n=resources.MARGIN_SECONDS)
    asking = [
        toolbar(
            button(t("What would one more track or trainset gain?"), "margins", style="button"), hint(wait)
        ),
        complaint("margins"),
    ]
    limits = table(resources.limits(t, run, point, margins or ()))
    pieces.append(
        html.Div(
            [html.H3(t("Which resource is the limit")), limits, *(asking if margins is None else [])],
            id="limits",
        )
    )
    for number, (title, figure) in enumerate(resources.charts(t, run, point)):
        height = figure["layout"].pop("height")
        pieces += [html.H3(title), graph(f"resources-{number}", figure, title, visit.address.run, height)]
    return pieces


def scheduling(visit: Visit) -> Piece:
    """For a flow run."""
    t = visit.t
    advice = t(
        "It finds how many of these trains can really be scheduled, in up to {n} s.", n=SCHEDULE_SECONDS
    )
    return html.Div(
        [toolbar(button(t("Timetable this point"), "schedule"), hint(advice)), complaint("schedule")]
    )
