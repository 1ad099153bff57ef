"""The bar across the top: the run, how it stands, downloads and the language."""

from dash import html

from pareto_rail.errors import InputError
from pareto_rail.report import facts
from pareto_rail.runs.presentation import timetabled
from pareto_rail.wording.words import LANGUAGES, Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.downloads import EXPORTS
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.panels.changes import edit_button
from pareto_rail_explorer.panels.status import progress
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, button, complaint, field, link, remembered, toolbar


def header(library: Library, address: Address, visit: Visit | None) -> list[Piece]:
    t = Words(address.lang)
    home = Address(view="start", lang=address.lang)
    showing = address.view != "start" and library.knows(address.run)
    languages = [
        link(name, address.but(lang=code).href, "", code == address.lang, lang=Words(code).tag)
        for code, name in LANGUAGES.items()
    ]
    return [
        link("pareto-rail", home.href, "brand", title=t("Examples and uploads")),
        html.H1(facts.title(visit.t, visit.run) if visit else ""),
        progress(t, library, address.run) if showing else None,
        _editing(visit) if visit else None,
        _downloads(visit) if visit else None,
        link(t("Report"), f"download/report.html{address.href}") if visit else None,
        html.Div(languages, className="switch"),
    ]


def _editing(visit: Visit) -> Piece:
    try:
        return edit_button(visit.t, visit.address.run, visit.run.scenario)
    except InputError:
        return None


def _downloads(visit: Visit) -> Piece:
    t = visit.t
    offers = [
        (t("The front"), "front", ("csv", "xlsx")),
        (t("The shortlist"), "shortlist", ("csv", "xlsx") if visit.shortlist else ()),
        (t("The plan of point {n}", n=visit.choice.point), "plan", ("csv", "xlsx")),
        (t("The whole run"), "run", ("zip",)),
    ]
    lines = [
        html.Li(
            [html.Span(label), *(link(kind, f"download/{stem}.{kind}{visit.address.href}") for kind in kinds)]
        )
        for label, stem, kinds in offers
        if kinds
    ]
    menu = html.Ul([*lines, _export_form(visit)])
    return html.Details([html.Summary(t("Download"), className="button"), menu], id="downloads")


def _export_form(visit: Visit) -> Piece:
    """The timetable for other tools. A cycle is written out over the hours that the user names."""
    try:
        model = timetabled(visit.run.scenario._model)
    except InputError:
        return None
    if not model:
        return None
    t, memory = visit.t, remembered(visit.address.run)
    boxes = [field(t("Day (optional)"), {"export": "day"}, placeholder="YYYY-MM-DD", **memory)]
    if model.railway.cycle:
        boxes.append(field(t("Repeat the cycle over"), {"export": "hours"}, "06:00-22:00", **memory))
    offered = [name for name in EXPORTS if model.railway.cycle or name != "netzgrafik"]
    buttons = [button(EXPORTS[name].title, "export", name, "button") for name in offered]
    form = [
        html.Span(t("The whole timetable, for other tools")),
        html.Div(boxes, className="fields"),
        complaint("export"),
        toolbar(*buttons),
    ]
    return html.Li(form, className="export")
