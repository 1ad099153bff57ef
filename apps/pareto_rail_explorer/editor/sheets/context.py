"""What every sheet is drawn from, and the tables that most of them hold."""

from collections.abc import Container, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from dash import html

from pareto_rail.scenario.yaml_text import Key
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.editor.controls import control, labelled, press
from pareto_rail_explorer.editor.drafts import ScenarioDraft
from pareto_rail_explorer.editor.edits.cells import CellShape, is_set, text_of
from pareto_rail_explorer.editor.edits.columns import SETTINGS, Column, columns, key_of
from pareto_rail_explorer.editor.edits.keys import Data, dotted, get, rows
from pareto_rail_explorer.editor.edits.names import row_name
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.widgets import Piece, link

T = TypeVar("T")
ROWS = 60
"""On one page. More would make each edit slow to show."""


class Remark(NamedTuple):
    """A mistake or a warning, in the reader's language."""

    key: str
    text: str
    state: str
    """`mistake` or `warning`."""


class Sheet:
    """One revision of a draft, as one request sees it."""

    def __init__(self, draft: ScenarioDraft, address: Address) -> None:
        self.draft, self.address = draft, address
        with draft.lock:
            self.data, self.findings = draft.data, draft.findings()
        self.t = Words(address.lang, labels=draft.document().labels)
        found = {"mistake": self.findings.mistakes, "warning": self.findings.warnings}
        self.remarks = [
            Remark(each.key, in_browser(self.t, f"{each.problem} {each.hint}".strip()), state)
            for state, own in found.items()
            for each in own
        ]

    def href(self, **changes: object) -> str:
        return self.address.but(**changes).href

    def remarks_at(self, key: Key) -> list[Remark]:
        """Those at a key or within it."""
        return [remark for remark in self.remarks if f"{remark.key}.".startswith(f"{dotted(key)}.")]

    def state(self, *keys: Key) -> str | None:
        return next((remark.state for key in keys for remark in self.remarks_at(key)), None)

    def page_of(self, items: Sequence[T], size: int = ROWS) -> tuple[Sequence[T], Piece]:
        """The items to show, and the links to the others."""
        starts = range(0, len(items), size)
        if len(starts) <= 1:
            return items, None
        page = min(self.address.page, len(starts) - 1)
        shown = items[starts[page] :][:size]
        count = self.t(
            "{first}–{last} of {n}", first=starts[page] + 1, last=starts[page] + len(shown), n=len(items)
        )
        links = [
            link(self.t("Previous"), self.href(page=page - 1)) if page else None,
            html.Small(count),
            link(self.t("Next"), self.href(page=page + 1)) if page < len(starts) - 1 else None,
        ]
        return shown, html.Div(links, className="toolbar")

    def cell(self, table: str, row: str, item: Data, name: str, column: Column, place: str = "") -> Piece:
        """The control for one value. Without a `place` to name its row, it has a label of its own."""
        value = column.read(row) if column.read else get(item, tuple(name.split(".")))
        shown = (
            is_set(value, bool(column.default))
            if column.shape is CellShape.FLAG
            else text_of(value, column.shape)
        )
        if column.choices:
            shown = shown or column.default
        more: dict[str, Any] = {
            "send": {"action": "set", "table": table, "row": row, "column": name},
            "choices": column.choices,
            "placeholder": column.default,
            "state": self.state(key_of(table, row, name)),
        }
        if not place:
            return labelled(column.title, shown, f"c-{name}", **more)
        return control(f"{column.title}, {place}", shown, **more)

    def settings(self, *names: str) -> list[Piece]:
        """Top-level values as fields, with their remarks under them."""
        offered = columns(self.t, self.data, SETTINGS)
        fields = [
            self.cell(SETTINGS, "", self.data, name, offered[name]) for name in names if name in offered
        ]
        tops = dict.fromkeys(name.partition(".")[0] for name in names)
        return [
            html.Div(fields, className="fields"),
            html.Div(notes(r for top in tops for r in self.remarks_at((top,))), className="remarks"),
        ]

    def cells(self, table: str, shown: Sequence[str]) -> dict[str, list[Piece]]:
        """For each row, a table cell for each column."""
        offered, items, found = columns(self.t, self.data, table), rows(self.data, table), {}
        for row in shown:
            place = row_name(self.t, self.data, table, row)
            found[row] = [
                html.Td(self.cell(table, row, items[row], name, column, place), className=f"c-{name}")
                for name, column in offered.items()
            ]
        return found

    def titles(self, table: str) -> list[Piece]:
        offered = columns(self.t, self.data, table)
        return [html.Th(column.title, className=f"c-{name}") for name, column in offered.items()]

    def table(self, table: str, shown: Sequence[str], removable: Container[str]) -> Piece:
        """A row for each item, with its remarks under it."""
        lines = []
        for row, cells in self.cells(table, shown).items():
            tools = html.Td(self.remover(table, row) if row in removable else None, className="tools")
            lines.append(self.row([*cells, tools], (table, row)))
        return grid([*self.titles(table), html.Td()], lines, table)

    def row(self, cells: list[Piece], *keys: Key, above: Piece = None) -> Piece:
        """A table's row with the remarks at these keys. They are one piece, so that later rows keep focus."""
        remarks = notes(remark for key in keys for remark in self.remarks_at(key))
        under = [html.Tr(html.Td(remarks, colSpan=len(cells)), className="remarks")] if remarks else []
        return html.Tbody([*([above] if above is not None else []), html.Tr(cells), *under])

    def remover(self, table: str, row: str, name: str = "") -> Piece:
        title = self.t("Remove {name}", name=name or row_name(self.t, self.data, table, row))
        return press("×", "sign", title, action="remove", table=table, row=row)


def notes(remarks: Iterable[Remark]) -> list[Piece]:
    return [html.P(text, className=f"note {state}") for text, state in dict.fromkeys(r[1:] for r in remarks)]


def grid(header: list[Piece], lines: list[Piece], style: str) -> Piece:
    return html.Table([html.Thead(html.Tr(header)), *lines], className=f"cells {style}")
