"""The sheet of the options, and the form that makes one of some changes."""

from dash import html

from pareto_rail_explorer.editor.controls import form, labelled, press
from pareto_rail_explorer.editor.edits.keys import Data, rows
from pareto_rail_explorer.editor.edits.names import display_name
from pareto_rail_explorer.editor.edits.options import linked_to
from pareto_rail_explorer.editor.edits.telling import key_at, told
from pareto_rail_explorer.editor.sheets.context import Sheet, grid
from pareto_rail_explorer.widgets import Piece, hint

OPTIONS_DOWN = 16
"""Each row has two ticks for every other option."""
_TOLD = 4


def options(sheet: Sheet) -> list[Piece]:
    t, items = sheet.t, rows(sheet.data, "options")
    about = t("An option is a change that could be built. The sweep finds which are worth their cost.")
    proposing = press(t("Propose options from the last run"), action="propose") if sheet.draft.run else None
    advice = html.Div([hint(about), proposing], className="advice")
    if not items:
        steps = [
            t("Make a change on another sheet, such as a loop, a second track or a shorter headway."),
            t("Tick it under “Your changes”, and type its cost."),
            t("Press “Make it an option”. The railway goes back to what it was."),
        ]
        return [advice, html.Ol(list(map(html.Li, steps)), className="steps")]
    links = {"needs": t("Needs"), "excludes": t("Excludes")} if len(items) > 1 else {}
    shown, pager = sheet.page_of(list(items), OPTIONS_DOWN)
    lines = []
    for id, cells in sheet.cells("options", shown).items():
        option = items[id]
        cells += [html.Td(_effect(sheet, id, option)), *(html.Td(_others(sheet, id, link)) for link in links)]
        cells.append(html.Td(sheet.remover("options", id), className="tools"))
        # An empty red cell says enough, and proposed options all have one.
        lines.append(sheet.row(cells, *([("options", id)] if option.get("cost") is not None else [])))
    titles = [*sheet.titles("options"), *map(html.Th, [t("What it changes"), *links.values()]), html.Td()]
    return [advice, grid(titles, lines, "options"), pager, *sheet.settings("budget")]


def _effect(sheet: Sheet, id: str, option: Data) -> list[Piece]:
    t, data = sheet.t, sheet.data
    settings = (option.get("set") or {}).items()
    changes = list(dict.fromkeys(told(t, data, key_at(data, path), value) for path, value in settings))
    more = [t("{n} more", n=len(changes) - _TOLD)] if len(changes) > _TOLD else []
    reason = sheet.draft.reasons.get(id)
    listed = html.Ul(list(map(html.Li, changes[:_TOLD] + more)), title="\n".join(changes))
    return [listed, hint(reason(t)) if reason else None]


def _others(sheet: Sheet, id: str, link: str) -> Piece:
    """A list of ticks that folds up into the names of those that are ticked."""
    t, items = sheet.t, rows(sheet.data, "options")
    names = {other: display_name(t, sheet.data, other) for other in items if other != id}
    linked, send = linked_to(items[id], link), {"action": "link", "table": "options", "row": id}
    ticks = [
        labelled(name, other in linked, send=send | {"column": f"{link} {other}"})
        for other, name in names.items()
    ]
    return html.Details([html.Summary(t.series(names.get(own, own) for own in linked) or t("none")), *ticks])


def changes(sheet: Sheet) -> list[Piece]:
    """The edits that could be built, with a tick at one that was just made."""
    t, edits = sheet.t, sheet.draft.buildable()
    if not edits:
        return [
            hint(
                t("A change to the railway or its trains appears here, and can become an option with a cost.")
            )
        ]
    ticks = [
        labelled(edit.title(t), edit is sheet.draft.done[-1], name=f"edit-{edit.number}") for edit in edits
    ]
    fields = [labelled(t("Name (optional)"), name="name"), labelled(t("Cost"), name="cost")]
    parts = html.Div(ticks, className="ticks"), html.Div(fields, className="pair")
    return [form("make-option", t("Make it an option"), *parts, style="marking")]
