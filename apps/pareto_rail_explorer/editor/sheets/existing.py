"""The sheets of the existing trains, and of what is assumed."""

from dataclasses import replace

from dash import html

from pareto_rail.figures.plans.corridors import Corridor, corridors, covering, positions
from pareto_rail.figures.plans.diagram import Highlight, draw, height_for
from pareto_rail.figures.plans.timeline import Period, Timeline, default_period, moment
from pareto_rail.figures.style import INK, LATE, Trace, plain
from pareto_rail.railway.fit import Fit
from pareto_rail.railway.violation import Violation
from pareto_rail.report.facts import ReportTable
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words, time_of_day
from pareto_rail_explorer.editor.controls import form, labelled, press
from pareto_rail_explorer.editor.sheets.context import Sheet, notes
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.widgets import Piece, classes, graph, hint, link, menu, table, toolbar

_AROUND = 1800
"""Seconds of the diagram on each side of a conflict."""


def trains(sheet: Sheet) -> list[Piece]:
    t, fit = sheet.t, sheet.findings.fit
    leave_out = press(t("Leave out the existing trains"), action="clear")
    if not fit:
        return [
            *notes(sheet.remarks_at(("base",))),
            hint(t("Mend the mistakes to see the diagram.")),
            toolbar(leave_out),
        ]
    railway, address, lines = fit.railway, sheet.address, corridors(fit.railway)
    chosen = address.corridor is not None and address.corridor < len(lines)
    corridor = lines[address.corridor or 0] if chosen else covering(railway, railway.base)[0]
    choices = [
        (place_label(t, railway, (own[0], own[-1])), sheet.href(corridor=n), own == corridor)
        for n, own in enumerate(lines)
    ]
    shown, pager = sheet.page_of(sorted(fit.conflicts, key=lambda conflict: conflict.time or 0))
    return [
        html.P(fit_statement(t, fit), className=classes("note", warning=fit.poor)),
        toolbar(
            menu(t("Corridor"), choices) if len(lines) > 1 else None,
            link(t("Show the whole period"), sheet.href(period=default_period(railway, railway.base)))
            if fit.conflicts
            else None,
            leave_out,
        ),
        _diagram(sheet, fit, corridor, address.period or _period(fit)),
        _conflicts(sheet, fit, list(shown), lines) if shown else None,
        pager,
    ]


def _period(fit: Fit) -> Period:
    """The horizon, or the time around the first conflict if all of them lie outside it."""
    start, end = default_period(fit.railway, fit.railway.base)
    times = [conflict.time or 0 for conflict in fit.conflicts]
    if times and not any(start <= time <= end for time in times):
        return min(times) - _AROUND, min(times) + _AROUND
    return start, end


def _diagram(sheet: Sheet, fit: Fit, corridor: Corridor, period: Period) -> Piece:
    t, railway = sheet.t, fit.railway
    if not railway.cycle:  # the diagram leaves out the trains that run far from the horizon
        railway = replace(railway, start=period[0], end=period[1])
    timeline = Timeline.of(railway, railway.base, [], period)
    named = {train for conflict in fit.conflicts for train in conflict.trains}
    involved = [train for train in timeline.base if timeline.name(train.id) in named]
    figure = draw(t, timeline, corridor, Highlight(involved, t("Trains in conflict"), LATE, 1.2))
    figure["data"].append(_marks(t, fit, corridor))
    return graph(
        "existing", figure, t("Time-distance diagram"), (corridor, period), height_for(railway, corridor, 420)
    )


def _marks(t: Words, fit: Fit, corridor: Corridor) -> Trace:
    """A ring where each conflict happens."""
    heights = dict(zip(corridor, positions(fit.railway, corridor)[0], strict=True))
    marks = []
    for conflict in fit.conflicts:
        ends = fit.place(conflict)[:2]
        if conflict.time is not None and all(end in heights for end in ends):
            text = f"{_rule(t, conflict)}: {plain(t.series(conflict.trains))}"
            marks.append((moment(conflict.time), heights[ends[_at_exit(fit, conflict)]], text))
    x, y, texts = ([mark[part] for mark in marks] for part in range(3))
    marker = {"symbol": "circle-open", "size": 11, "color": INK, "line": {"width": 2}}
    drawn = {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "text"}
    return drawn | {"name": t("Conflict"), "x": x, "y": y, "text": texts}


def _at_exit(fit: Fit, conflict: Violation) -> bool:
    """Whether a conflict on a section happens at its far end, where the trains leave it."""
    _, *far = fit.place(conflict)[:2]
    return bool(far) and ("leave" in conflict.detail or "order" in conflict.rule)


def _conflicts(sheet: Sheet, fit: Fit, conflicts: list[Violation], lines: list[Corridor]) -> Piece:
    t, found = sheet.t, []
    for conflict in conflicts:
        place, time = fit.place(conflict), conflict.time or 0
        corridor = next((n for n, own in enumerate(lines) if set(place[:2]) <= set(own)), None)
        there = sheet.href(corridor=corridor, period=(time - _AROUND, time + _AROUND))
        when = link(time_of_day(time), there, "")
        found.append(
            [when, place_label(t, fit.railway, place), t.series(conflict.trains), _rule(t, conflict)]
        )
    return table(ReportTable([t("Time of day"), t("Place"), t("Trains"), t("Conflict")], found))


def _rule(t: Words, conflict: Violation) -> str:
    return {
        "rule 4 (headway)": t("They follow closer than the headway"),
        "rule 4 (order)": t("One overtakes between stations"),
        "rule 5 (single track)": t("They meet on single track"),
        "rule 8 (no loop)": t("They meet at a station without a loop"),
        "closure": t("The section is closed"),
    }.get(conflict.rule, conflict.rule)


def assumptions(sheet: Sheet) -> list[Piece]:
    t, items = sheet.t, []
    for place, assumption in enumerate(sheet.data.get("assumptions") or ()):
        text = in_browser(t, _in_language(t, assumption))
        confirm = press(t("Confirm"), action="remove", table="assumptions", row=str(place))
        items.append(html.Li([html.Span(text), confirm]))
    read = [html.Li(in_browser(t, note)) for note in sheet.draft.notes]
    return [
        hint(
            t(
                "These guesses are shown with the results. Correct the figures on the other sheets, "
                "then confirm each to take it off the list."
            )
        ),
        html.Ul(items, className="assumed"),
        form("assume", t("Add an assumption"), labelled(t("Assumption"), style="wide", name="text")),
        *([html.H3(t("Notes on the files")), html.Ul(read, className="steps")] if read else []),
    ]


def _in_language(t: Words, text: object) -> str:
    if not isinstance(text, dict):
        return str(text)
    return str(text.get(t.language) or text.get("en") or ", ".join(f"{k}: {v}" for k, v in text.items()))
