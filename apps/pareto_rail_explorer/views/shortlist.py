"""Shortlisted points side by side, and the decision."""

from dash import dcc, html

from pareto_rail.report.facts import side_by_side
from pareto_rail.wording import story
from pareto_rail_explorer.address import MAX_NOTE
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece, button, complaint, hint, link, remembered, table


def shortlist(visit: Visit) -> list[Piece]:
    t, address = visit.t, visit.address
    rows = list(dict.fromkeys([*visit.shortlist, visit.choice.row]))
    content = side_by_side(t, visit.run, rows)
    for column, row in enumerate(rows, 1):
        content.header[column] = _heading(visit, row, content.header[column])
    advice = (
        t("The best of each line is bold.")
        if len(rows) > 1
        else t("Shortlist other points to compare them here.")
    )
    note = dcc.Textarea(id={"note": 0}, value=address.note, maxLength=MAX_NOTE, **remembered(address.note))
    decision = [
        html.Label(
            [html.Span(t("Why this point? Your note goes into the report.")), note], className="field"
        ),
        button(t("Accept point {n}", n=visit.choice.point), "accept"),
    ]
    return [
        _accepted(visit),
        html.Div(decision, className="decision"),
        complaint("accept"),
        table(content),
        hint(advice),
    ]


def _heading(visit: Visit, row: int, title: str) -> Piece:
    t = visit.t
    here = row == visit.choice.row
    name = link(
        title,
        visit.at_row(row).href,
        "pick",
        here,
        title=t("Present point") if here else t("Go to this point"),
    )
    rest = tuple(visit.points.mix(other) for other in visit.shortlist if other != row)
    remove = link("×", visit.href(shortlist=rest), "remove", title=t("Take off the shortlist"))
    return [name, remove] if row in visit.shortlist else name


def _accepted(visit: Visit) -> Piece:
    t, points, row = visit.t, visit.points, visit.accepted
    if row is None:
        return None
    mix = story.mix(t, points, points.mix(row))
    lines = [
        html.H3(t("Accepted: point {n}, {mix}", n=points.numbers[row], mix=mix)),
        html.Blockquote(visit.address.note) if visit.address.note else None,
        link(t("Download the report"), f"download/report.html{visit.address.href}", "button primary"),
        link(t("Reopen the decision"), visit.href(accepted=None)),
    ]
    return html.Section(lines, id="accepted")
