"""Callbacks that draw the page from the address. The guide comes first, so it never waits for a figure."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words
from pareto_rail_explorer import views
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.guide import guide
from pareto_rail_explorer.header import header
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.start import start_page
from pareto_rail_explorer.status import nothing_to_show
from pareto_rail_explorer.views import table
from pareto_rail_explorer.visit import Visit, compared, locate
from pareto_rail_explorer.widgets import Piece


def layout() -> Piece:
    def part(tag: Any, name: str, *children: Piece) -> Piece:
        # Dash would count every click inside, and redraw for it.
        return tag(list(children), id=name, disable_n_clicks=True)

    stage = part(html.Div, "stage", *(part(html.Div, name) for name in ("tabs", "view", "grid")))
    return part(
        html.Div,
        "app",
        dcc.Location(id="url", refresh=False),
        dcc.Interval(id="tick", interval=1000, disabled=True),
        *(dcc.Store(id=name) for name in ("news", "framed", "gridded", "pressed", "files")),
        part(html.Header, "header"),
        part(html.Main, "main", part(html.Div, "page"), part(html.Aside, "guide"), stage),
    )


def register(app: Dash, library: Library) -> None:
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
        Output("framed", "data"),
        Input("url", "search"),
        Input("news", "data"),
    )
    def frame(search: str, checkpoints: str) -> tuple[Any, ...]:
        return *around_view(search), {"search": search, "news": checkpoints}

    def around_view(search: str) -> tuple[Any, ...]:
        address, idle = Address(), True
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
        Output("gridded", "data"),
        Input("framed", "data"),
        State("gridded", "data"),
    )
    def view(framed: dict[str, str], gridded: list[str] | None) -> tuple[Any, ...]:
        if not (visit := visiting(framed["search"])):
            return None, None, None
        name = views.present(visit)
        try:
            drawn = views.offered(visit)[name][1](visit)
        except InputError as error:
            said = html.Pre(library.without_paths(error), className="complaint")
            drawn = [html.H3(Words(visit.address.lang)("This cannot be shown")), said]
        return (drawn, *_grid(visit, gridded)) if name == "table" else (drawn, None, None)

    @app.callback(
        Output("news", "data"),
        Input("tick", "n_intervals"),
        State("url", "search"),
        State("news", "data"),
        prevent_initial_call=True,
    )
    def watch(_ticks: int, search: str, known: str) -> str:
        checkpoints = str([library.stamp(key) for key in watched(locate(library, search))])
        if checkpoints == known:
            raise PreventUpdate
        return checkpoints


def _grid(visit: Visit, gridded: list[str] | None) -> tuple[Any, list[str]]:
    """Send the grid only what has changed: it is large, and a new one would lose its order and filters."""
    library, address = visit.library, visit.address
    now = [f"{address.run} {address.lang}", library.stamp(address.run), address.href]
    if not gridded or gridded[0] != now[0]:
        return table.grid(visit), now
    changes: dict[str, Any] = {"selectedRows": {"ids": [str(visit.choice.point)]}}
    if not visit.choice.step.pick:
        changes["scrollTo"] = table.present_row(visit)
    if gridded[1] != now[1]:
        changes["rowData"] = table.rows(visit)
    elif (turned := Visit(library, Address.read(gridded[2])).choice.allowed != visit.choice.allowed).any():
        changes["rowTransaction"] = {"update": table.rows(visit, turned), "async": False}
    set_props(table.GRID, changes)
    return no_update, now
