"""What each option is good for, and the present point beside doing nothing."""

from dash import html

from pareto_rail.report import options
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, hint, table


def view(visit: Visit) -> list[Piece]:
    t, run, row = visit.t, visit.run, visit.choice.row
    effects = [
        html.H3(t("What each option buys")),
        table(options.effects(t, run)),
        hint(options.caveat(t, run)),
    ]
    pieces = [html.Div(effects, id="effects")]
    if compared := options.beside_nothing(t, run, row):
        pieces.append(html.Div([html.H3(t("Beside doing nothing")), table(compared)], id="doing-nothing"))
    return pieces
