"""The two forms that lead into the editor: the part of a timetable to import, and a new line."""

from dash import html

from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.controls import form, labelled
from pareto_rail_explorer.editor.timetables import Timetable
from pareto_rail_explorer.widgets import Piece, hint


def import_form(t: Words, timetable: Timetable) -> list[Piece]:
    """It holds what was last asked of this timetable."""
    asked = timetable.form

    def box(label: str, name: str, default: str = "", **more: object) -> Piece:
        return labelled(label, asked.get(name, default), name=name, **more)

    def tick(label: str, name: str) -> Piece:
        return labelled(label, name in asked, name=name)

    def question(title: str, advice: str, *fields: Piece) -> Piece:
        return html.Div(
            [html.Div([html.H4(title), hint(advice)]), html.Div(fields, className="fields")],
            className="question",
        )

    counts = [f"{name} ({count:,})" for name, count in timetable.trains.most_common()]
    found = t(
        "{trains} trains at {stations} stations: {services}.",
        trains=f"{timetable.trains.total():,}",
        stations=f"{len(timetable.stations):,}",
        services=t.some(counts),
    )
    ends = {"": t("The whole network"), **timetable.stations}
    questions = []
    if timetable.kind == "gtfs":
        day = box(t("Day"), "day", placeholder=t("the busiest, or YYYY-MM-DD"))
        routes = box(t("Routes"), "routes", placeholder=t("all, or names with commas"))
        questions.append(question(t("Which trains?"), t("Buses and ferries are left out."), day, routes))
    questions += [
        question(
            t("Which corridor?"),
            t("Both directions are kept."),
            box(t("From station"), "from", choices=ends),
            box(t("To station"), "to", choices=ends),
            tick(t("The whole line is single track"), "single"),
        ),
        question(
            t("Which hours?"),
            t("A cycle repeats the pattern of these hours."),
            box(t("Hours"), "hours", placeholder=t("the busiest, or like 06:00-10:00")),
        ),
    ]
    return [
        html.H2(timetable.name),
        html.P(found),
        form("import", t("Open in the editor"), *questions, style="questions", primary=True),
    ]


def new_line_form(t: Words) -> list[Piece]:
    fields = [
        labelled(t("Name (optional)"), name="name"),
        labelled(t("Minutes between stations"), "5", name="run"),
        labelled(t("The whole line is single track"), False, name="single"),
    ]
    stations = labelled(
        t("Stations, in their order"), name="stations", placeholder=t("Ashby, Brook, Carrow, Denton")
    )
    return [
        html.H2(t("Start a new line")),
        html.P(
            t(
                "You get a repeating hour with stopping and fast trains both ways, "
                "and can then change everything."
            )
        ),
        form(
            "new-line",
            t("Open in the editor"),
            stations,
            html.Div(fields, className="fields"),
            style="questions",
            primary=True,
        ),
    ]
