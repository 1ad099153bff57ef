"""The two forms that lead into the editor: the part of a timetable to import, and a new line."""

from collections.abc import Mapping

from dash import html

from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.controls import form, labelled
from pareto_rail_explorer.editor.timetables import Timetable
from pareto_rail_explorer.messages import import_fields, in_browser
from pareto_rail_explorer.widgets import Piece, hint


def import_form(t: Words, timetable: Timetable) -> list[Piece]:
    """It holds what was last asked of this timetable."""
    asked, fields = timetable.form, import_fields(t)

    def box(name: str, placeholder: str = "", choices: Mapping[str, str] | None = None) -> Piece:
        title, own = fields[name]
        return labelled(
            title, asked.get(name, ""), name=name, placeholder=placeholder, choices=choices or own
        )

    def tick(name: str) -> Piece:
        return labelled(fields[name].title, name in asked, name=name)

    reading = []
    if timetable.kind == "gtfs":
        day = box("date", t("the busiest, or YYYY-MM-DD"))
        reading = [
            _question(
                t("Which trains?"),
                t("Buses and ferries are left out."),
                day,
                box("route", t("all, or names with commas")),
            )
        ]
    elif timetable.kind == "netzgrafik":
        lines = box("line", t("like IC 1, RE 29"))
        reading = [_question(t("Which trains?"), t("All lines stay as existing trains."), lines)]
    elif timetable.kind == "table":
        reading = [
            _question(
                t("How is it read?"),
                t("Fill these in only if the table is misread, or names several days."),
                box("day", t("like Monday, or all")),
                box("encoding", t("like cp1250 or big5")),
                box("column", t("like Odjazd=departure")),
                *map(box, ("layout", "clock", "dash")),
            )
        ]
    if timetable.problem:
        problem = html.P(in_browser(t, timetable.problem), className="complaint")
        again = form("import", t("Read it again"), *reading, style="questions", primary=True)
        return [html.H2(timetable.name), problem, again]
    ends = {"": t("The whole network"), **timetable.stations}
    corridor = box("from", choices=ends), box("to", choices=ends), tick("single-track")
    if timetable.kind == "netzgrafik":
        period = t("Which cycle?"), t("A Netzgrafik always repeats."), box("cycle", t("as in the file"))
        when = _question(*period, tick("empty"))
    else:
        hours = box("hours", t("the busiest, or like 06:00-10:00")), box("cycle", t("none, or like 60"))
        advice = t("With a cycle, the pattern of these hours repeats for ever.")
        when = _question(t("Which hours?"), advice, *hours, tick("empty"))
    questions = [*reading, _question(t("Which corridor?"), t("Both directions are kept."), *corridor), when]
    found = t(
        "{trains} trains at {stations} stations: {services}.",
        trains=f"{timetable.trains.total():,}",
        stations=f"{len(timetable.stations):,}",
        services=t.some([f"{name} ({count:,})" for name, count in timetable.trains.most_common()]),
    )
    asking = form("import", t("Open in the editor"), *questions, style="questions", primary=True)
    return [html.H2(timetable.name), html.P(found), asking]


def _question(title: str, advice: str, *fields: Piece) -> Piece:
    parts = [html.Div([html.H4(title), hint(advice)]), html.Div(fields, className="fields")]
    return html.Div(parts, className="question")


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
