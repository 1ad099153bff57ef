"""Other runs against this one, and the form that makes one."""

from dash import html

from pareto_rail.errors import InputError
from pareto_rail.figures.fronts.objectives import staircase
from pareto_rail.report import facts
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels.changes import form
from pareto_rail_explorer.panels.status import progress
from pareto_rail_explorer.views.front import axis_index, axis_menu, overlays
from pareto_rail_explorer.visit import Visit, compared
from pareto_rail_explorer.widgets import Piece, graph, hint, link, table, toolbar


def what_if(visit: Visit) -> list[Piece]:
    t = visit.t
    keys = compared(visit.library, visit.address)
    asking = [
        html.H3(t("What if the railway were different?")),
        hint(t("Change something and sweep again. The new front is laid over this one as it grows.")),
        form(t, visit.address.run, visit.run.scenario, t("Sweep and compare")),
    ]
    cards = html.Div([_card(visit, key, keys) for key in reversed(keys)], className="comparisons")
    return [cards, html.Div(_overlay(visit), className="overlay"), html.Section(asking, className="asking")]


def _overlay(visit: Visit) -> list[Piece]:
    t, objectives = visit.t, visit.points.objectives
    if not visit.overlays or len(objectives) == 1:
        return []
    y = axis_index(visit, 1) if len(objectives) > 2 else 1
    x = (y - 1) % len(objectives)
    figure = staircase(t, visit.choice, x, y, overlays(visit))
    drawn = graph("overlay", figure, t("The fronts overlaid"), (visit.address.run, y), 340)
    if len(objectives) == 2:
        return [drawn]
    held = t.series(t.noun(m) for i, m in enumerate(objectives) if i not in (x, y))
    advice = hint(t("With {names} no worse than at the present point.", names=held))
    return [toolbar(axis_menu(visit, t("Vertical axis"), y), advice), drawn]


def _card(visit: Visit, key: str, keys: list[str]) -> Piece:
    """One compared run: how it differs, how far it has come, and what it gains."""
    t, library, address = visit.t, visit.library, visit.address
    rest = tuple(other for other in keys if other != key)
    switch = Address(run=key, lang=address.lang, others=(address.run, *rest))
    body: list[Piece] = []
    if other := visit.overlays.get(key):
        summary, gains = facts.gains(t, visit.run, visit.choice.mix, other)
        settled = other.complete and visit.run.complete
        caveat = "" if settled else t("A front here is not proved complete, so these figures may change.")
        body = [html.P(t.paragraph([summary, caveat]), className="gain"), table(gains)]
    elif (sweep := library.sweeps.get(key)) and sweep.failure:
        body = [html.Pre(in_browser(t, sweep.failure), className="complaint")]
    elif not library.running(key):
        try:
            alike = visit.is_like(library.run(key))
            body = [
                hint(
                    t("It has no points.")
                    if alike
                    else t("It has other objectives, so it cannot be compared.")
                )
            ]
        except InputError as error:
            body = [html.Pre(in_browser(t, library.without_paths(error)), className="complaint")]
    heading = [
        html.H3(visit.label(key)),
        progress(t, library, key),
        link(t("Explore it"), switch.href),
        link("×", visit.href(others=rest), "remove", title=t("Leave it out")),
    ]
    return html.Section([html.Div(heading, className="heading"), *body], className="comparison")
