"""The start page: the examples, an upload, and a scenario about to be swept."""

from functools import cache

from dash import dcc, html

from pareto_rail.models import MODELS, load_scenario
from pareto_rail.report import facts
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.words import Words
from pareto_rail_explorer import FIRST_EXAMPLE
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.panels.changes import form
from pareto_rail_explorer.uploads import MAX_MEGABYTES
from pareto_rail_explorer.widgets import Piece, complaint, field, hint, link


def start_page(library: Library, address: Address) -> list[Piece]:
    t = Words(address.lang)
    if address.scenario:
        return _scenario_page(t, library, address)
    runs = [_tile(key, "", "", Address(run=key, lang=address.lang)) for key in library.given]
    names = sorted(examples(), key=lambda name: name != FIRST_EXAMPLE)
    tiles = [_tile(*_about(name), name, address.but(scenario=name)) for name in names]
    drop = [
        html.Button(t("Choose files"), className="button primary", type="button"),
        html.Span(t("or drop them here, up to {n} MB", n=MAX_MEGABYTES)),
    ]
    own = [
        dcc.Upload(drop, id={"upload": 0}, multiple=True, className="drop"),
        field(t("Day of a GTFS feed (optional)"), {"date": 0}, placeholder="YYYY-MM-DD"),
    ]
    return [
        html.H2(t("How many trains fit, and of which kinds?")),
        html.P(
            t("Pick a railway. A sweep finds every efficient point, each with its plan."),
            className="lead",
        ),
        *([html.H3(t("Your runs")), html.Div(runs, className="tiles")] if runs else []),
        html.H3(t("Your own railway")),
        hint(t("A scenario with its tables, a GTFS zip, a qETRC file, or a timetable in CSV or xlsx.")),
        html.Div(own, className="upload"),
        complaint("upload"),
        html.H3(t("Examples")),
        html.Div(tiles, className="tiles"),
    ]


@cache
def _about(example: str) -> tuple[str, str]:
    document = read_document(examples()[example], models=MODELS)
    return document.name, document.description


def _tile(title: str, text: str, name: str, address: Address) -> Piece:
    return link([html.B(title), html.Span(text), html.Small(name)], address.href, "tile")


def _scenario_page(t: Words, library: Library, address: Address) -> list[Piece]:
    scenario = load_scenario(library.scenario_file(address.scenario))
    document, model = scenario._document, scenario._model
    notes = [*library.notes(address.scenario), *map(library.without_paths, scenario.warnings)]
    counted = t("What is counted: {names}.", names=t.series(map(t.name, model.objectives)))
    cycle = model.railway.cycle
    repeats = t("The timetable repeats {every}.", every=t.every(cycle)) if cycle else ""
    lines = [
        html.H2(scenario.name),
        html.P(
            t.paragraph([document.description, counted, repeats, facts.existing_trains(t, model.railway)])
        ),
        *_listed(t("Assumptions"), document.assumptions),
        *_listed(t("Notes on the files"), notes),
        form(t, address.scenario, scenario, t("Find the front")),
    ]
    return [
        link(t("← Examples and uploads"), address.but(scenario="").href, ""),
        html.Section(lines, className="card"),
    ]


def _listed(title: str, lines: list[str]) -> list[Piece]:
    return [html.H4(title), html.Ul([html.Li(line) for line in lines], tabIndex=0)] if lines else []
