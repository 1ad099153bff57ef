"""Callbacks that draw the page from the address. The guide has its own, so it never waits for a figure."""

from collections.abc import Callable

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from pareto_rail.errors import InputError
from pareto_rail_explorer import views
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels.guide import guide
from pareto_rail_explorer.panels.header import header
from pareto_rail_explorer.panels.start import start_page
from pareto_rail_explorer.panels.status import nothing_to_show
from pareto_rail_explorer.views import table
from pareto_rail_explorer.visit import Visit, compared, locate
from pareto_rail_explorer.widgets import Piece


def layout() -> Piece:
    """The empty page, which the callbacks fill."""

    def part(tag: Callable[..., Piece], name: str, *children: Piece) -> Piece:
        # Dash would count every click inside, and redraw for it.
        return tag(list(children), id=name, disable_n_clicks=True)

    stage = part(html.Div, "stage", *(part(html.Div, name) for name in ("tabs", "view", "grid")))
    return part(
        html.Div,
        "app",
        dcc.Location(id="url", refresh=False),
        dcc.Download(id="exported"),
        dcc.Interval(id="tick", interval=1000, disabled=True),
        *(dcc.Store(id=name) for name in ("stamps", "grid-state", "pressed", "files")),
        part(html.Header, "header"),
        part(html.Main, "main", part(html.Div, "page"), part(html.Aside, "guide"), stage),
    )


def register(app: Dash, library: Library) -> None:
    """Add the callbacks that draw the page, and the one that watches running sweeps."""

    def watched(address: Address) -> list[str]:
        return [key for key in [address.run, *compared(library, address)] if library.knows(key)]

    def visiting(search: str) -> Visit | None:
        try:
            address = locate(library, search)
            return None if address.view == "start" else Visit(library, address)
        except InputError:
            return None

    @app.callback(
        *(Output(part, "children") for part in ("header", "page", "guide", "tabs")),
        Output("tick", "disabled"),
        Input("url", "search"),
        Input("stamps", "data"),
    )
    def frame(search: str, _stamps: str) -> tuple[Piece, ...]:
        address, idle = Address(lang=Address.language_of(search)), True
        try:
            address = locate(library, search)
            if address.view == "start":
                return header(library, address, None), start_page(library, address), None, None, True
            # Asked before the run is read: a sweep that ends in between is then looked at once more.
            idle = not any(map(library.running, watched(address)))
            visit = Visit(library, address)
            return header(library, address, visit), None, guide(visit), views.tabs(visit), idle
        except InputError as error:
            return header(library, address, None), nothing_to_show(library, address, error), None, None, idle

    @app.callback(
        Output("view", "children"),
        Output("grid", "children"),
        Output("grid-state", "data"),
        Input("url", "search"),
        Input("stamps", "data"),
        State("grid-state", "data"),
    )
    def view(search: str, _stamps: str, grid_state: dict[str, str] | None) -> tuple[Piece, ...]:
        if not (visit := visiting(search)):
            return None, None, None
        name = views.present(visit)
        try:
            drawn = views.offered(visit)[name].draw(visit)
        except InputError as error:
            said = html.Pre(in_browser(visit.t, library.without_paths(error)), className="complaint")
            drawn = [html.H3(visit.t("This cannot be shown")), said]
        return (drawn, *_grid(visit, grid_state)) if name == "table" else (drawn, None, None)

    @app.callback(
        Output("stamps", "data"),
        Input("tick", "n_intervals"),
        State("url", "search"),
        State("stamps", "data"),
        prevent_initial_call=True,
    )
    def watch(_ticks: int, search: str, known: str) -> str:
        stamps = str([library.stamp(key) for key in watched(locate(library, search))])
        if stamps == known:
            raise PreventUpdate
        return stamps


def _grid(visit: Visit, grid_state: dict[str, str] | None) -> tuple[Piece, dict[str, str]]:
    """Send the grid only what has changed: it is large, and a new one would lose its order and filters."""
    library, address = visit.library, visit.address
    now = {"run": f"{address.run} {address.lang}", "stamp": library.stamp(address.run), "href": address.href}
    if not grid_state or grid_state["run"] != now["run"]:
        return table.grid(visit), now
    changes: dict[str, object] = {"selectedRows": {"ids": [str(visit.choice.point)]}}
    if not visit.choice.step.pick:
        changes["scrollTo"] = table.present_row(visit)
    if grid_state["stamp"] != now["stamp"]:
        changes["rowData"] = table.rows(visit)
    elif (
        turned := Visit(library, Address.read(grid_state["href"])).choice.allowed != visit.choice.allowed
    ).any():
        changes["rowTransaction"] = {"update": table.rows(visit, turned), "async": False}
    set_props(table.GRID, changes)
    return no_update, now
