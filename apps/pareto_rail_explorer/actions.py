"""Callbacks that turn a click or a form into the next address."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, set_props
from dash.exceptions import PreventUpdate

from pareto_rail.errors import InputError
from pareto_rail.front.choice import Step
from pareto_rail.front.demands import Demand
from pareto_rail.models import load_scenario
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import MAX_NOTE, Address
from pareto_rail_explorer.changes import read_form, read_number
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.uploads import MAX_MEGABYTES, receive
from pareto_rail_explorer.visit import Visit, compared, locate

Form = Mapping[str, Mapping[Any, Any]]
"""What the page's boxes hold: by their kind, then by their key."""

_BOXES = ("improve", "limit", "aim", "note", "setting")
_SUBMITTING = {"limit": "improve", "aim": "aim"}
"""The action that Enter takes in each kind of box."""
_REFINE_SECONDS = 30


def register(app: Dash, library: Library) -> None:
    def go(form: str, destination: Callable[[], Address | None]) -> None:
        try:
            if address := destination():
                set_props("url", {"search": address.href})
        except InputError as error:
            set_props({"complaint": form}, {"children": library.without_paths(error)})

    @app.callback(
        Input({"action": ALL, "subject": ALL}, "n_clicks"),
        *(Input({box: ALL}, "n_submit") for box in _SUBMITTING),
        State("url", "search"),
        *(State({box: ALL}, "value") for box in _BOXES),
        prevent_initial_call=True,
    )
    def act(*_: Any) -> None:
        # Dash also calls this when it draws a new button, which has had no click.
        pressed = [ctx.triggered_prop_ids[each["prop_id"]] for each in ctx.triggered if each["value"]]
        if not pressed:
            raise PreventUpdate
        action = pressed[0].get("action") or _SUBMITTING[next(iter(pressed[0]))]
        search, *boxes = ctx.states_list
        form = {
            kind: {box["id"][kind]: box.get("value") or "" for box in found}
            for kind, found in zip(_BOXES, boxes, strict=True)
        }
        subject = pressed[0].get("subject", "")
        go(action, lambda: _ACTIONS[action](library, locate(library, search.get("value")), subject, form))

    app.clientside_callback(
        ClientsideFunction("explorer", "pick"),
        Output("picked", "data"),
        Input({"figure": ALL}, "clickData"),
        Input({"grid": ALL}, "selectedRows"),
        prevent_initial_call=True,
    )

    @app.callback(Input("picked", "data"), State("url", "search"), prevent_initial_call=True)
    def pick(picked: dict[str, int], search: str) -> None:
        def destination() -> Address:
            visit = Visit(library, locate(library, search))
            return visit.at_row(visit.points.row_of(picked["point"]))

        go("improve", destination)

    # The browser holds back what is too large, as the server would hang up on it without a word.
    app.clientside_callback(
        f"(contents, names) => dash_clientside.explorer.files(contents[0], names[0], {MAX_MEGABYTES})",
        Output("files", "data"),
        Input({"upload": ALL}, "contents"),
        State({"upload": ALL}, "filename"),
        prevent_initial_call=True,
    )

    @app.callback(
        Input("files", "data"),
        State({"date": ALL}, "value"),
        State("url", "search"),
        prevent_initial_call=True,
    )
    def upload(files: dict[str, list[str]], dates: list[str], search: str) -> None:
        def destination() -> Address:
            address = locate(library, search)
            if not files["contents"]:
                t = Words(address.lang)
                raise InputError(t("That is more than {n} MB. Use the command line for it.", n=MAX_MEGABYTES))
            key = receive(library, files["names"], files["contents"], "".join(filter(None, dates)).strip())
            return address.but(scenario=key)

        go("upload", destination)


def _improve(library: Library, address: Address, _subject: str, form: Form) -> Address:
    visit = Visit(library, address)
    t, measures = visit.t, list(visit.points.measures.values())
    named = tuple(measures[index].name for index, ticked in form["improve"].items() if ticked)
    limits = []
    for index, text in form["limit"].items():
        measure = measures[index]
        if (bound := read_number(t, t.name(measure), text)) is not None:
            limits.append(Demand(measure.name, ">=" if measure.sign > 0 else "<=", float(bound)))
    if not named and not limits:
        raise InputError(t("Tick what should be better, or type a limit."))
    return address.after(Step(named, tuple(limits)))


def _aim(library: Library, address: Address, _subject: str, form: Form) -> Address:
    visit = Visit(library, address)
    t, mix = visit.t, []
    for index, objective in enumerate(visit.points.objectives):
        value = read_number(t, t.name(objective), form["aim"].get(index, ""))
        mix.append(visit.choice.mix[index] if value is None else float(value))
    return address.after(Step(near=tuple(mix)))


def _accept(library: Library, address: Address, _subject: str, form: Form) -> Address:
    visit = Visit(library, address)
    return visit.accepting(visit.choice.row).but(note=form["note"].get(0, "").strip()[:MAX_NOTE])


def _sweep(library: Library, address: Address, scenario: str, form: Form) -> Address:
    original = load_scenario(library.scenario_file(scenario))
    key = library.sweep(scenario, *read_form(Words(address.lang), original, form["setting"]))
    if address.view == "start":
        return Address(run=key, lang=address.lang, others=())
    return address.but(others=(*compared(library, address)[-5:], key))


def _refine(library: Library, address: Address, _subject: str, _form: Form) -> Address:
    """The steps may lead elsewhere among more points, so the last one picks the present mix."""
    choice = Visit(library, address).choice
    key = library.refine(address.run, choice.point, _REFINE_SECONDS)
    return address.after(Step(pick=choice.mix)).but(run=key, others=tuple(compared(library, address)))


def _cancel(library: Library, _address: Address, subject: str, _form: Form) -> None:
    if sweep := library.sweeps.get(subject.partition(" ")[2]):
        sweep.cancel()


_ACTIONS: dict[str, Callable[[Library, Address, str, Form], Address | None]] = {
    "improve": _improve,
    "aim": _aim,
    "accept": _accept,
    "sweep": _sweep,
    "refine": _refine,
    "cancel": _cancel,
}
