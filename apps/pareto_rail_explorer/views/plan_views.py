"""The views that a model describes for itself."""

from typing import cast

from dash import html

from pareto_rail.models.protocol import ModelWithViews
from pareto_rail.report.plan_views import pieces
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, graph, hint, table


def view(title: str, visit: Visit) -> list[Piece]:
    """The model's view with this title."""
    t, model = visit.t, cast(ModelWithViews, visit.run.scenario._model)
    shown = model.plan_views[title](visit.rows)
    page = [hint(t.of_model(shown.note))]
    for number, (name, part) in enumerate(pieces(t, shown)):
        if isinstance(part, dict):
            height, revision = part["layout"].pop("height"), (visit.address.run, title, visit.choice.point)
            page += [html.H3(name), graph(f"plan-view-{number}", part, name, revision, height)]
        else:
            page += [html.H3(name), table(part)]
    return page
