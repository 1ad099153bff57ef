"""The line as a strip, on which a click makes a loop or a second track."""

from collections.abc import Collection, Iterator

from dash import html

from pareto_rail_explorer.editor.controls import press
from pareto_rail_explorer.editor.edits import line
from pareto_rail_explorer.editor.edits.cells import is_set
from pareto_rail_explorer.editor.edits.keys import Data, rows
from pareto_rail_explorer.editor.edits.names import station_names
from pareto_rail_explorer.editor.edits.telling import key_at, told
from pareto_rail_explorer.editor.sheets.context import Sheet
from pareto_rail_explorer.widgets import Piece, classes

_LEVEL_NAMES = 8
"""With more stations than this, the names are set at a slant."""


def schematic(sheet: Sheet, shown: Collection[str]) -> Piece:
    """Of these stations. A branch starts anew at its junction."""
    t, data = sheet.t, sheet.data
    stations, sections, names = rows(data, "stations"), rows(data, "sections"), station_names(t, data)
    between = {frozenset(line.ends(own)): row for row, own in reversed(sections.items())}
    planned = {key_at(data, path)[:2] for own in data.get("options") or () for path in own.get("set") or ()}

    def toggle(key: tuple[str, str, str], now: bool, style: str, content: Piece = None) -> Piece:
        style = classes(style, on=now, planned=key[:2] in planned)
        title = t("Change to: {change}", change=told(t, data, key, not now))
        (table, row, column), text = key, str(not now).lower()
        return press(content, style, title, action="set", table=table, row=row, column=column, text=text)

    pieces = []
    for chain in _chains(data, [station for station in stations if station in shown]):
        for before, station in zip([None, *chain], chain, strict=False):
            if before:
                row = between[frozenset((before, station))]
                pieces.append(
                    toggle(("sections", row, "single_track"), line.is_single(sections, row), "track")
                )
            elif pieces:
                pieces.append(html.Span(className="break"))
            loop = is_set(stations[station].get("loop"), True)
            pieces.append(toggle(("stations", station, "loop"), loop, "halt", html.Span(names[station])))
    kinds = {
        "halt on": t("Loop"),
        "halt": t("No loop"),
        "track": t("Double track"),
        "track on": t("Single track"),
    }
    if planned:
        kinds["halt planned"] = t("Changed by an option")
    legend = [html.Span([html.I(className=style), text]) for style, text in kinds.items()]
    return html.Div(
        [
            html.Div(pieces, className=classes("strip", slanted=len(pieces) >= 2 * _LEVEL_NAMES)),
            html.Div([*legend, html.Span(t("Click a station or a section to change it."))], className="key"),
        ],
        className="schematic",
    )


def _chains(data: Data, stations: list[str]) -> Iterator[list[str]]:
    """Runs of neighbours, in the order of the list."""
    neighbours, chain, seen = line.neighbours(data), list[str](), set[str]()
    for station in stations:
        if chain and chain[-1] not in neighbours[station]:
            yield chain
            chain = [junction for junction in neighbours[station] if junction in seen][:1]
        chain.append(station)
        seen.add(station)
    yield chain
