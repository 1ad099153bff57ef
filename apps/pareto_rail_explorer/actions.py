"""Callbacks that turn a click or a form into the next address."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, set_props

from pareto_rail.decision.choice import Step
from pareto_rail.decision.limits import Limit
from pareto_rail.errors import InputError
from pareto_rail.models import load_scenario
from pareto_rail.report.capacity import read_period
from pareto_rail.report.resources import MARGIN_SECONDS
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import MAX_NOTE, Address
from pareto_rail_explorer.downloads import exported
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels import cheapest
from pareto_rail_explorer.panels.changes import read_form
from pareto_rail_explorer.typed import read_day, read_number
from pareto_rail_explorer.uploads import MAX_MEGABYTES, receive
from pareto_rail_explorer.views.resources import SCHEDULE_SECONDS
from pareto_rail_explorer.visit import Visit, compared, locate

Form = Mapping[str, Mapping[Any, str]]
"""What the page's boxes hold: by their kind, then by their key."""

_BOXES = ("improve", "limit", "aim", "wanted", "note", "setting", "export")
_REFINE_SECONDS = 30


def register(app: Dash, library: Library) -> None:
    """Add the callbacks for buttons and uploads."""

    def go(search: str, form: str, destination: Callable[[Address], Address | None]) -> None:
        """Move to the next address, or show the mistake at the form that made it."""
        try:
            here = locate(library, search)
            there = destination(here)
        except InputError as error:
            said = in_browser(Words(Address.language_of(search)), library.without_paths(error))
            set_props({"complaint": form}, {"children": said})
        else:
            if there and there != here:
                set_props("url", {"search": there.href})

    @app.callback(
        Input("pressed", "data"),
        State("url", "search"),
        *(State({box: ALL}, "value") for box in _BOXES),
        prevent_initial_call=True,
    )
    def act(pressed: dict[str, str], search: str, *_: object) -> None:
        form = {
            kind: {box["id"][kind]: box.get("value") or "" for box in boxes}
            for kind, boxes in zip(_BOXES, ctx.states_list[1:], strict=True)
        }
        action = pressed["action"]
        go(search, action, lambda here: _ACTIONS[action](library, here, pressed["subject"], form))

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
        State("url", "search"),
        running=[(Output("page", "className"), "busy", "")],
        prevent_initial_call=True,
    )
    def upload(files: dict[str, list[str]], search: str) -> None:
        def destination(address: Address) -> Address:
            t = Words(address.lang)
            if not files["contents"]:
                raise InputError(t("That is more than {n} MB. Upload a smaller part of it.", n=MAX_MEGABYTES))
            return address.but(**receive(library, files["names"], files["contents"]))

        go(search, "upload", destination)


def _pick(library: Library, address: Address, point: str, _form: Form) -> Address | None:
    """A sweep may have taken the point away since it was drawn."""
    visit = Visit(library, address)
    return visit.at_row(visit.points.row_of(int(point))) if int(point) in visit.points.numbers else None


def _improve(library: Library, address: Address, _subject: str, form: Form) -> Address:
    visit = Visit(library, address)
    t, measures = visit.t, list(visit.points.measures.values())
    named = tuple(measures[index].name for index, ticked in form["improve"].items() if ticked)
    limits = []
    for index, text in form["limit"].items():
        measure = measures[index]
        if (bound := read_number(t, t.name(measure), text)) is not None:
            limits.append(Limit(measure.name, ">=" if measure.sign > 0 else "<=", float(bound)))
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


def _cheapest(library: Library, address: Address, _subject: str, form: Form) -> Address:
    return cheapest.asked(Visit(library, address), form["wanted"])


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
    """The steps may lead elsewhere among more points, so the last one picks the present point."""
    choice = Visit(library, address).choice
    key = library.refine(address.run, choice.point, _REFINE_SECONDS)
    return address.after(Step(pick=choice.mix)).but(run=key, others=tuple(compared(library, address)))


def _schedule(library: Library, address: Address, _subject: str, _form: Form) -> Address:
    key = library.schedule(address.run, Visit(library, address).choice.point, SCHEDULE_SECONDS)
    return Address(run=key, view="resources", lang=address.lang, others=())


def _margins(library: Library, address: Address, _subject: str, _form: Form) -> Address:
    """Only a new address redraws the page, so it counts the questions asked."""
    library.find_margins(address.run, Visit(library, address).choice.point, MARGIN_SECONDS)
    return address.but(asked=address.asked + 1)


def _export(library: Library, address: Address, format: str, form: Form) -> None:
    visit, hours = Visit(library, address), form["export"].get("hours", "").strip()
    day = read_day(visit.t, form["export"].get("day", "").strip())
    name, content = exported(visit, format, day, read_period(hours) if hours else None)
    set_props({"complaint": "export"}, {"children": None})
    set_props("exported", {"data": dcc.send_bytes(content, name)})


def _cancel(library: Library, _address: Address, subject: str, _form: Form) -> None:
    if sweep := library.sweeps.get(subject):
        sweep.cancel()


_ACTIONS: dict[str, Callable[[Library, Address, str, Form], Address | None]] = {
    "pick": _pick,
    "improve": _improve,
    "aim": _aim,
    "cheapest": _cheapest,
    "accept": _accept,
    "sweep": _sweep,
    "refine": _refine,
    "schedule": _schedule,
    "margins": _margins,
    "export": _export,
    "cancel": _cancel,
}
