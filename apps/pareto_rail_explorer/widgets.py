"""Small pieces of page. All text goes in as text: nothing here reads HTML or Markdown."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html

from pareto_rail.figures.style import CONFIG, Figure, colour
from pareto_rail.report.facts import ReportTable

Piece = Any
"""Whatever Dash takes as children."""


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def classes(*always: str, **wanted: bool) -> str:
    """A `className`: some classes that always apply, and others that apply if they are wanted."""
    return " ".join([*always, *(name for name in wanted if wanted[name])])


def link(label: Piece, href: str, style: str = "button", current: bool = False, **more: Any) -> Piece:
    """`explorer.js` follows a link to another address without loading the page again."""
    return html.A(label, href=href, className=style, **aria(current=str(current).lower()), **more)


def menu(label: Piece, options: Iterable[tuple[str, str, bool]]) -> Piece:
    """A list of addresses to choose from: each option's text, its link, and whether it is the present one."""
    items = [html.Option(text, value=href, selected=current) for text, href, current in options]
    return html.Label([html.Span(label), html.Select(items, className="go")], className="menu")


def field(label: Piece, key: Piece, value: object = "", style: str = "field", **more: Any) -> Piece:
    """A text box with its label."""
    box = dcc.Input(id=key, value=str(value), type="text", **more)
    return html.Label([html.Span(label), box], className=style)


def button(label: str, action: str, subject: str = "", style: str = "button primary") -> Piece:
    """`explorer.js` hands a press to the function of that name in `actions`."""
    data: dict[str, Any] = {"data-action": action, "data-subject": subject}
    return html.Button(label, className=style, type="button", **data)


def complaint(form: str) -> Piece:
    """Where a form's mistakes appear."""
    return html.Div(id={"complaint": form}, className="complaint", role="alert")


def remembered(key: object) -> dict[str, Any]:
    """Keeps what is typed into a box while the page is redrawn around it, until the key changes."""
    return {"persistence": str(key), "persistence_type": "memory"}


def dot(category: int) -> Piece:
    """A square in a category's colour."""
    return html.Span(className="dot", style={"background": colour(category)})


def hint(text: str) -> Piece:
    return html.P(text, className="hint")


def toolbar(*tools: Piece) -> Piece:
    return html.Div([tool for tool in tools if tool is not None], className="toolbar")


def graph(kind: str, figure: Figure, description: str, revision: object = "", height: int = 0) -> Piece:
    """Zoom and camera last until `revision` changes. Without a height it fills the room that is left."""
    layout = figure["layout"] | {"uirevision": f"{kind} {revision}"}
    fixed = "width" in layout
    drawn = dcc.Graph(
        id={"figure": kind},
        figure=figure | {"layout": layout},
        config=CONFIG | {"displayModeBar": False} if fixed else CONFIG,  # type: ignore[arg-type]
        responsive=not fixed,
    )
    return html.Div(
        drawn,
        className="figure fixed" if fixed else "figure",
        style={"minHeight": height} if height else {},
        role="figure",
        **aria(label=description),
    )


def table(content: ReportTable, footer: Sequence[Piece] = ()) -> Piece:
    def style(row: int, column: int) -> str:
        return classes(number=column in content.numeric, strong=(row, column) in content.strong)

    header = html.Tr([html.Th(cell, className=style(-1, j)) for j, cell in enumerate(content.header)])
    rows = [
        html.Tr([html.Td(cell, className=style(i, j)) for j, cell in enumerate(row)])
        for i, row in enumerate([*content.rows, *([footer] if footer else [])])
    ]
    return html.Div(html.Table([html.Thead(header), html.Tbody(rows)]), className="sheet")
