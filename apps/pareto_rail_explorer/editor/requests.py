"""What the editor's controls ask of the server. The browser sends one request at a time, in their order."""

from collections.abc import Callable
from typing import Annotated

from pydantic import BaseModel, Field

from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.drafts import ScenarioDraft, Title
from pareto_rail_explorer.editor.edits import line, objectives, options, services, stations
from pareto_rail_explorer.editor.edits.cells import CellShape, text_of, value_of
from pareto_rail_explorer.editor.edits.columns import columns, key_of
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, rows
from pareto_rail_explorer.editor.edits.names import display_name, in_all_languages
from pareto_rail_explorer.editor.edits.telling import told, told_everywhere

MAX_TEXT = 20_000
Text = Annotated[str, Field(max_length=MAX_TEXT)]


class Request(BaseModel):
    """One use of a control. `table`, `row` and `column` t which it is."""

    action: Text
    search: Text = ""
    """The address of the page."""
    table: Text = ""
    row: Text = ""
    column: Text = ""
    text: Text = ""
    """What the control holds. A box that is ticked holds `true`."""
    form: Annotated[dict[Text, Text], Field(max_length=1000)] = {}

    @property
    def ticked(self) -> bool:
        return self.text == "true"

    def field(self, name: str) -> str:
        return self.form.get(name, "").strip()


Edit = tuple[Changes, Title | None]
"""Without a title, an edit is called after its first change."""


def apply(t: Words, draft: ScenarioDraft, request: Request) -> None:
    """Make the edit. It may leave mistakes in the scenario, and is refused only if it has no meaning."""
    with draft.lock:
        data = draft.data
        if request.action in ("undo", "redo"):
            return draft.undo() if request.action == "undo" else draft.redo()
        if request.action not in _EDITS or not _exists(data, request.table, request.row):
            raise _stale(t)
        changes, title = _EDITS[request.action](t, draft, request)
        key, value = next(iter(changes.items()))
        draft.edit(changes, title or (lambda t: told(t, data | _labels(changes, data), key, value)))


def _labels(changes: Changes, data: Data) -> Data:
    """With the name of what is new."""
    new = {key[1]: name for key, name in changes.items() if key[0] == "labels" and name}
    return {"labels": (data.get("labels") or {}) | new}


def _exists(data: Data, table: str, row: str) -> bool:
    if table == "objectives":
        return row in objectives.listed(data)
    return not table or (isinstance(data.get(table), list) and row in rows(data, table))


def _stale(t: Words) -> InputError:
    return InputError(t("The scenario has changed since this page was drawn. Reload the page."))


def _named(t: Words, request: Request) -> str:
    if not (name := request.field("name")):
        raise InputError(t("Type a name first."))
    return name


def _set(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    data, table, row = draft.data, request.table, request.row
    if not (column := columns(t, data, table).get(request.column)):
        raise _stale(t)
    key, value = key_of(table, row, request.column), value_of(request.text, column.shape)
    changes = column.write(row, value) if column.write else {key: value}
    return changes, lambda t: told(t, data, key, value)


def _everywhere(_t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    flag, value = "loop" if request.column == "loop" else "single_track", request.ticked
    return line.set_everywhere(draft.data, flag, value), lambda t: told_everywhere(t, flag, value)


def _stop(_t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    return services.set_stop(draft.data, request.row, request.column, request.ticked), None


def _dwell(_t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    dwell = value_of(request.text, CellShape.RANGE)
    return services.set_dwell(draft.data, request.row, request.column, dwell), None


def _add_station(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    name, run = _named(t, request), value_of(request.field("run"), CellShape.NUMBER)
    changes = stations.add_station(draft.data, name, request.field("neighbour"), run)
    return changes, lambda t: t("New: {name}", name=name)


def _split(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    name, row = _named(t, request), request.field("section")
    if not _exists(draft.data, "sections", row):
        raise _stale(t)
    return stations.split_section(t, draft.data, row, name), lambda t: t("New: {name}", name=name)


def _add_service(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    ends = request.field("origin"), request.field("terminus")
    return services.add_service(t, draft.data, _named(t, request), *ends), None


def _add_headway(_t: Words, draft: ScenarioDraft, _request: Request) -> Edit:
    """With the commonest condition, as a rule without any would hide the scenario's headway."""
    rules = [
        *(draft.data.get("headways") or ()),
        {"moves": ["halt", "pass"], "minutes": draft.data.get("headway") or 1},
    ]
    return {("headways",): rules}, lambda t: t("Headway rule {n}", n=len(rules))


def _add_objective(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    name = _named(t, request)
    return objectives.add_objective(draft.data, name), lambda t: t("New: {name}", name=name)


def _objective(_t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    """A tick for the service that `column` names, or without one the minimum."""
    data, name = draft.data, request.row
    if request.column:
        changes = objectives.set_counted(data, name, request.column, request.ticked)
    else:
        changes = objectives.set_value(data, name, "min", value_of(request.text, CellShape.NUMBER))
    return changes, lambda t: t("Objective: {name}", name=display_name(t, data, name))


def _copy(_t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    return services.copy_service(draft.data, request.row, back=request.column == "back"), None


def _remove(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    data, row = draft.data, request.row
    match request.table:
        case "stations":
            return stations.remove_station(t, data, row), None
        case "services":
            return services.remove_service(t, data, row), None
        case "options":
            return options.remove_option(data, row), None
        case "headways":
            return {("headways", row): None}, None
        case "assumptions":
            return {("assumptions", row): None}, lambda t: t("An assumption is confirmed")
        case "objectives":
            changes = objectives.remove_objective(t, data, row)
            return changes, lambda t: t("Without {name}", name=display_name(t, data, row))
    raise _stale(t)


def _assume(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    if not (text := request.field("text")):
        raise InputError(t("Type the assumption first."))
    known = get(draft.data, ("assumptions",)) or []
    return {("assumptions",): [*known, text]}, lambda t: t("New: {name}", name=text)


def _clear(_t: Words, _draft: ScenarioDraft, _request: Request) -> Edit:
    return {("base",): None, ("base_shift",): None}, lambda t: t("Without the existing trains")


def _make_option(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    chosen = [edit for edit in draft.buildable()[::-1] if f"edit-{edit.number}" in request.form]
    if not chosen:
        raise InputError(t("Tick the changes that the option would make."))
    if (cost := value_of(request.field("cost"), CellShape.NUMBER)) is None:
        raise InputError(t("Type what it would cost, in any unit."))
    titles = [edit.title for edit in chosen]
    names = in_all_languages(lambda t: request.field("name") or t.some([own(t) for own in titles], 2)[:200])
    changes = options.make_option(draft.data, [(edit.before, edit.after) for edit in chosen], names, cost)
    return changes, lambda t: t("Option: {name}, for {cost}", name=names[t.language], cost=text_of(cost))


def _link(t: Words, draft: ScenarioDraft, request: Request) -> Edit:
    """`column` is `needs` or `excludes`, a space, and the other option."""
    data, (link, _, other) = draft.data, request.column.partition(" ")
    if link not in options.LINKS:
        raise _stale(t)
    changes = options.set_link(data, request.row, link, other, request.ticked)
    return changes, lambda t: t("Option: {name}", name=display_name(t, data, request.row))


_EDITS: dict[str, Callable[[Words, ScenarioDraft, Request], Edit]] = {
    "set": _set,
    "everywhere": _everywhere,
    "stop": _stop,
    "dwell": _dwell,
    "add-station": _add_station,
    "split": _split,
    "add-service": _add_service,
    "add-headway": _add_headway,
    "add-objective": _add_objective,
    "objective": _objective,
    "copy": _copy,
    "remove": _remove,
    "assume": _assume,
    "clear": _clear,
    "make-option": _make_option,
    "link": _link,
}
