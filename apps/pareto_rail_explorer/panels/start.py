"""The start page, and the pages that it leads to before there is a run."""

from functools import cache

from dash import dcc, html

from pareto_rail.models import MODELS, load_scenario
from pareto_rail.report import facts
from pareto_rail.scenario.document import Document, read_document
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.words import Words
from pareto_rail_explorer import FIRST_EXAMPLE
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.editor.sheets.beginning import import_form, new_line_form
from pareto_rail_explorer.editor.sheets.page import editor_page
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels.changes import edit_button, form
from pareto_rail_explorer.uploads import MAX_MEGABYTES
from pareto_rail_explorer.widgets import Piece, complaint, link


def start_page(library: Library, address: Address) -> list[Piece]:
    t = Words(address.lang)
    if address.draft:
        return editor_page(library, address)
    if address.upload:
        card = import_form(t, library.timetables[address.upload])
    elif address.scenario:
        card = _scenario_card(t, library, address.scenario)
    elif address.sheet == "new":
        card = new_line_form(t)
    else:
        return _first_page(t, library, address)
    home = Address(view="start", lang=address.lang)
    return [link(t("← Examples and uploads"), home.href, ""), html.Section(card, className="card")]


def _first_page(t: Words, library: Library, address: Address) -> list[Piece]:
    runs = [_tile(key, "", "", Address(run=key, lang=address.lang)) for key in library.given]
    questions = {
        FIRST_EXAMPLE: (
            t("How many trains an hour?"),
            t("Local, limited and express trains share Caltrain's line from San Francisco to San Jose."),
        ),
        "invest": (
            t("What should we build?"),
            t("Loops, a second track or new signals for a single-track line: what each sum of money buys."),
        ),
        "jingjin-routes": (
            t("Which route gets the paths?"),
            t("Three routes compete for the high-speed line from Beijing to Tianjin."),
        ),
    }
    first = [_tile(*about, name, address.but(scenario=name)) for name, about in questions.items()]
    others = [_example_tile(name, address) for name in examples() if name not in questions]
    drop = [
        html.B(t("Upload a timetable or a scenario")),
        html.Span(
            t(
                "A GTFS zip, a qETRC or Netzgrafik file, a timetable in CSV or xlsx, "
                "or a scenario with its tables."
            )
        ),
        html.Div(
            [
                html.Button(t("Choose files"), className="button primary", type="button"),
                html.Small(t("or drop them here, up to {n} MB", n=MAX_MEGABYTES)),
            ]
        ),
    ]
    new = [
        html.B(t("Start a new line")),
        html.Span(t("Name its stations, then set the tracks and the trains.")),
        html.Div(html.Span(t("Name the stations"), className="button")),
    ]
    own = [
        dcc.Upload(drop, id={"upload": 0}, multiple=True, className="drop"),
        link(new, address.but(sheet="new").href, "tile"),
    ]
    more = [html.Summary(t("{n} more examples", n=len(others))), html.Div(others, className="tiles")]
    return [
        html.H2(t("How many trains fit, and of which kinds?")),
        html.P(
            t("Pick a railway. A sweep finds every efficient point, each with its plan."), className="lead"
        ),
        html.H3(t("Your own railway")),
        html.Div(own, className="upload"),
        complaint("upload"),
        *([html.H3(t("Your runs")), html.Div(runs, className="tiles")] if runs else []),
        html.H3(t("Examples")),
        html.Div(first, className="tiles featured"),
        html.Details(more, className="more-examples"),
    ]


@cache
def _example(name: str) -> Document:
    return read_document(examples()[name], models=MODELS)


def _example_tile(name: str, address: Address) -> Piece:
    document = _example(name)
    t = Words(address.lang, labels=document.labels)
    title = t.own(document.name) or document.name
    return _tile(title, in_browser(t, document.description), name, address.but(scenario=name))


def _tile(title: str, text: str, name: str, address: Address) -> Piece:
    return link([html.B(title), html.Span(text), html.Small(name)], address.href, "tile")


def _scenario_card(t: Words, library: Library, key: str) -> list[Piece]:
    scenario = load_scenario(library.scenario_file(key))
    document, model = scenario._document, scenario._model
    t = Words(t.language, labels=document.labels)
    counted = t("What is counted: {names}.", names=t.series(map(t.name, model.objectives)))
    cycle = model.railway.cycle
    repeats = t("The timetable repeats {every}.", every=t.every(cycle)) if cycle else ""
    return [
        html.Div(
            [html.H2(t.own(scenario.name) or scenario.name), edit_button(t, key, scenario)],
            className="heading",
        ),
        html.P(
            t.paragraph(
                [
                    in_browser(t, document.description),
                    counted,
                    repeats,
                    facts.existing_trains(t, model.railway),
                ]
            )
        ),
        *_listed(t, t("Assumptions"), document.assumptions),
        *_listed(t, t("Notes on the files"), list(map(library.without_paths, scenario.warnings))),
        form(t, key, scenario, t("Find the front")),
    ]


def _listed(t: Words, title: str, lines: list[str]) -> list[Piece]:
    return (
        [html.H4(title), html.Ul([html.Li(in_browser(t, line)) for line in lines], tabIndex=0)]
        if lines
        else []
    )
