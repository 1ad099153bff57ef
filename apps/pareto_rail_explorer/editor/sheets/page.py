"""The editor's page: what stands beside the sheets, and the tabs that choose one."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from dash import html

from pareto_rail_explorer.address import Address
from pareto_rail_explorer.editor.controls import press
from pareto_rail_explorer.editor.edits.keys import rows
from pareto_rail_explorer.editor.edits.names import display_name, row_name
from pareto_rail_explorer.editor.edits.telling import TABLES, key_at
from pareto_rail_explorer.editor.sheets import existing, options, railway, trains
from pareto_rail_explorer.editor.sheets.context import ROWS, Remark, Sheet
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.widgets import Piece, classes, complaint, link

_LISTED = 8
"""Remarks beside the sheets. All of them stand beside their cells."""


class SheetTab(NamedTuple):
    """One sheet, with the number that its tab shows."""

    title: str
    draw: Callable[[Sheet], list[Piece]]
    items: int = 0


def editor_page(library: Library, address: Address) -> list[Piece]:
    sheet = Sheet(library.drafts[address.draft], address)
    tabs = _tabs(sheet)
    shown = address.sheet if address.sheet in tabs else next(iter(tabs))
    faulty = {_home(sheet, remark)[0] for remark in sheet.remarks if remark.state == "mistake" and remark.key}
    links = [
        link(
            f"{tab.title} ({tab.items})" if tab.items else tab.title,
            sheet.href(sheet=name, page=0, period=None),
            classes("view-tab", faulty=name in faulty),
            name == shown,
        )
        for name, tab in tabs.items()
    ]
    # The id gives each sheet a box of its own, which starts at its top.
    body = html.Div(
        tabs[shown].draw(sheet), id=f"sheet-{shown}-{address.page}", className="body", disable_n_clicks=True
    )
    stage = html.Div([html.Nav(links), body], className="sheets")
    offline = {"data-offline": sheet.t("The explorer does not answer. Is it still running?")}
    return [html.Div([_side(library, sheet), stage], className="editor", **offline)]  # type: ignore[arg-type]


def _tabs(sheet: Sheet) -> dict[str, SheetTab]:
    t, data = sheet.t, sheet.data
    today = {"existing": SheetTab(t("Existing trains"), existing.trains)} if data.get("base") else {}
    return {
        "stations": SheetTab(t("Stations"), railway.stations),
        "sections": SheetTab(t("Sections"), railway.sections),
        "services": SheetTab(t("Services"), trains.services),
        "stops": SheetTab(t("Stops"), trains.stops),
        "objectives": SheetTab(t("Objectives"), trains.objectives),
        "rules": SheetTab(t("Rules"), railway.rules),
        "options": SheetTab(t("Options"), options.options, len(data.get("options") or ())),
        **today,
        "assumptions": SheetTab(t("Assumptions"), existing.assumptions, len(data.get("assumptions") or ())),
    }


def _side(library: Library, sheet: Sheet) -> Piece:
    t, draft = sheet.t, sheet.draft
    again = Address(view="start", upload=draft.upload, lang=t.language)
    back, forth = draft.done[1:][-1:], draft.undone[-1:]
    history = [
        press(f"↶ {t('Undo')}", disabled=not back, action="undo"),
        press(f"↷ {t('Redo')}", disabled=not forth, action="redo"),
    ]
    top = [
        html.H2(display_name(t, sheet.data, str(sheet.data.get("name") or ""))),
        link(t("Choose another day or corridor"), again.href, "hint")
        if draft.upload in library.timetables
        else None,
        html.Div(_standing(sheet), className="standing", role="status"),
        html.Div([html.H3(t("Your changes")), *history], className="heading"),
        html.Div([html.Small(t("Last: {change}", change=edit.title(t))) for edit in back], className="last"),
        html.Div(options.changes(sheet)),
    ]
    blocked, earlier = bool(sheet.findings.mistakes), library.knows(draft.run)
    buttons = [
        complaint("edit"),
        press(t("Find the front"), "button primary", disabled=blocked, action="sweep"),
        press(t("Download"), action="download"),
        press(
            t("Sweep and compare with the last run"),
            "button whole",
            disabled=blocked,
            action="sweep",
            row="compare",
        )
        if earlier
        else None,
    ]
    return html.Aside([html.Div(top, className="scroll"), html.Div(buttons, className="actions")])


def _standing(sheet: Sheet) -> list[Piece]:
    """The mistakes, or else that there are none and how the existing trains fit."""
    t, findings = sheet.t, sheet.findings
    count = len(findings.mistakes)
    verdict = {0: t("No mistakes"), 1: t("1 mistake")}.get(count, t("{n} mistakes", n=count))
    badges = [html.Span(verdict, className="badge wrong" if count else "badge proven")]
    if findings.fit and (count := len(findings.fit.conflicts)):
        conflicts = t("1 conflict") if count == 1 else t("{n} conflicts", n=f"{count:,}")
        text = t("Existing trains: {conflicts}", conflicts=conflicts)
        badges.append(
            link(text, sheet.href(sheet="existing", page=0), classes("badge", doubtful=findings.fit.poor))
        )
    alike: dict[str, list[Remark]] = defaultdict(list)
    for remark in sheet.remarks:
        alike[remark.text].append(remark)
    remarks = [_remark(sheet, own) for own in list(alike.values())[:_LISTED]]
    return [html.Div(badges, className="toolbar"), *remarks]


def _remark(sheet: Sheet, alike: list[Remark]) -> Piece:
    """One for all that say the same. It leads to the cell of the first."""
    t, first, keys = sheet.t, alike[0], [key_at(sheet.data, remark.key) for remark in alike]
    places = [
        row_name(t, sheet.data, str(key[0]), str(key[1])) for key in keys if key[0] in TABLES and key[1:]
    ]
    name, page = _home(sheet, first)
    content = [html.B(t.some(list(dict.fromkeys(places)), 2)), first.text]
    return link(content, sheet.href(sheet=name, page=page), f"note {first.state}")


def _home(sheet: Sheet, remark: Remark) -> tuple[str, int]:
    """The sheet and the page that show a remark's key."""
    table, row, column = map(str, (*key_at(sheet.data, remark.key), "", "")[:3])
    if table not in ("stations", "sections", "services", "options"):
        return {"objectives": "objectives", "base": "existing", "budget": "options"}.get(table, "rules"), 0
    order = railway.section_order(sheet.data) if table == "sections" else list(rows(sheet.data, table))
    name = "stops" if column in ("stops", "may_wait") else table
    sizes = {
        "stops": trains.SERVICES_ACROSS,
        "services": trains.SERVICES_DOWN,
        "options": options.OPTIONS_DOWN,
    }
    return name, order.index(row) // sizes.get(name, ROWS) if row in order else 0
