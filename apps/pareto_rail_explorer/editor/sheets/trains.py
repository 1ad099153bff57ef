"""The sheets of the services, their stops and the objectives."""

from typing import Any

from dash import html

from pareto_rail_explorer.editor.controls import control, form, labelled, press
from pareto_rail_explorer.editor.edits.cells import CellShape, text_of
from pareto_rail_explorer.editor.edits.columns import columns
from pareto_rail_explorer.editor.edits.keys import Data, get, rows
from pareto_rail_explorer.editor.edits.names import display_name, station_names
from pareto_rail_explorer.editor.edits.objectives import listed
from pareto_rail_explorer.editor.edits.services import HALTS
from pareto_rail_explorer.editor.sheets.context import Sheet, grid, notes
from pareto_rail_explorer.widgets import Piece, dot, hint

SERVICES_ACROSS = 6
SERVICES_DOWN = 20
"""Fewer than other rows, as each has menus of all the stations."""


def services(sheet: Sheet) -> list[Piece]:
    t, names = sheet.t, station_names(sheet.t, sheet.data)
    shown, pager = sheet.page_of(list(rows(sheet.data, "services")), SERVICES_DOWN)

    def tools(row: str) -> list[Piece]:
        name = display_name(t, sheet.data, row)
        send: dict[str, Any] = {"action": "copy", "table": "services", "row": row}
        return [
            press(None, "sign copy", t("Copy {name}", name=name), **send),
            press("⇄", "sign", t("Add the return of {name}", name=name), column="back", **send),
            sheet.remover("services", row),
        ]

    lines = []
    for row, (name, *cells) in sheet.cells("services", shown).items():
        # An imported service has a long name, so it gets a line of its own.
        heading = html.Td(html.Div([name.children, *tools(row)]), colSpan=len(cells), className="c-label")
        lines.append(sheet.row(cells, ("services", row), above=html.Tr(heading)))
    adding = form(
        "add-service",
        t("Add a service"),
        labelled(t("Name"), name="name"),
        labelled(t("Origin"), next(iter(names)), name="origin", choices=names),
        labelled(t("Terminus"), list(names)[-1], name="terminus", choices=names),
    )
    advice = [t("A service is a kind of train, and the sweep finds how many of each fit.")]
    if "cycle" in sheet.data:
        advice.append(t("With “1, 2, 4” trains a cycle it runs so often at equal intervals, or not at all."))
    advice.append(t("The buttons beside its name copy it, add its return, or remove it."))
    return [hint(t.paragraph(advice)), grid(sheet.titles("services")[1:], lines, "services"), pager, adding]


def stops(sheet: Sheet) -> list[Piece]:
    t, data, items = sheet.t, sheet.data, rows(sheet.data, "services")
    shown, pager = sheet.page_of(list(items), SERVICES_ACROSS)
    passed = {station for id in shown for station in items[id]["route"]}
    lines = []
    for station, name in station_names(t, data).items():
        if station in passed:
            cells = [html.Td(_halt(sheet, id, items[id], station, name)) for id in shown]
            keys = [("services", id, kind, station) for id in shown for kind in HALTS]
            lines.append(sheet.row([html.Th(name, scope="row"), *cells], *keys))
    header = [html.Th(t("Station")), *(html.Th(display_name(t, data, id)) for id in shown)]
    advice = t(
        "Tick where a service stops, and give its dwell in minutes, like “1” or “1-10”. "
        "A time without a tick lets it pass or wait there. It needs a long dwell to be overtaken."
    )
    return [hint(advice), pager, grid(header, lines, "stops")]


def _halt(sheet: Sheet, id: str, service: Data, station: str, name: str) -> Piece:
    t, route = sheet.t, service["route"]
    if station not in route[1:-1]:
        return html.Small(t("starts") if station == route[0] else t("ends") if station in route else "")
    stop, wait = (get(service, (kind, station)) for kind in HALTS)
    send, facts = (
        {"table": "services", "row": id, "column": station},
        {"name": display_name(t, sheet.data, id), "place": name},
    )
    return [
        control(t("{name} stops at {place}", **facts), stop is not None, {"action": "stop", **send}),
        control(
            t("Dwell of {name} at {place}", **facts),
            text_of(wait if stop is None else stop, CellShape.RANGE),
            {"action": "dwell", **send},
            placeholder=t("passes"),
            state=sheet.state(*(("services", id, kind, station) for kind in HALTS)),
        ),
    ]


def objectives(sheet: Sheet) -> list[Piece]:
    t, data, items = sheet.t, sheet.data, listed(sheet.data)
    names = {id: display_name(t, data, id) for id in items}
    column = columns(t, data, "objectives")["label"]
    header = [html.Th(t("Objective"))]
    least: list[Piece] = [html.Th(t("At least"), scope="row")]
    for index, (id, item) in enumerate(items.items()):
        name = sheet.cell("objectives", id, item, "label", column, names[id])
        header.append(html.Th(html.Div([dot(index), name, sheet.remover("objectives", id)])))
        send = {"action": "objective", "table": "objectives", "row": id}
        state = sheet.state(("objectives", id, "min"))
        label = f"{t('At least')}, {names[id]}"
        least.append(html.Td(control(label, text_of(item.get("min")), send, placeholder="0", state=state)))
    shown, pager = sheet.page_of(list(rows(data, "services")))
    lines = []
    for service in shown:
        name = display_name(t, data, service)
        ticks = [
            control(
                t("{objective} counts {name}", objective=names[id], name=name),
                service in item["services"],
                {"action": "objective", "table": "objectives", "row": id, "column": service},
            )
            for id, item in items.items()
        ]
        lines.append(sheet.row([html.Th(name, scope="row"), *map(html.Td, ticks)]))
    return [
        hint(t("Each objective counts the trains of the ticked services, and is an axis of the front.")),
        grid(header, [*lines, sheet.row(least)], "objectives"),
        html.Div(notes(sheet.remarks_at(("objectives",))), className="remarks"),
        pager,
        form("add-objective", t("Add an objective"), labelled(t("Name"), name="name")),
    ]
