"""The guided choice: where we are, what it cost, and what is not good enough."""

import math

from dash import dcc, html

from pareto_rail.decision.choice import Step
from pareto_rail.decision.limits import DeadEnd
from pareto_rail.errors import InputError
from pareto_rail.front.measure import Measure
from pareto_rail.report import directions, facts, fit, options
from pareto_rail.wording import story
from pareto_rail.wording.words import number, signed
from pareto_rail_explorer.address import MAX_SHORTLIST
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels import cheapest
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import (
    Piece,
    aria,
    button,
    classes,
    complaint,
    dot,
    field,
    hint,
    link,
    remembered,
)


def guide(visit: Visit) -> list[Piece]:
    """The panel beside the views."""
    dead_end = visit.choice.dead_end
    asking = _way_out(visit, dead_end) if dead_end else _question(visit)
    body = [
        _answer(visit),
        _demands(visit),
        asking,
        cheapest.form(visit),
        _aim(visit),
        _history(visit) or _about(visit),
        _more(visit),
    ]
    return [html.Div(body, className="scroll"), _actions(visit)]


def _answer(visit: Visit) -> Piece:
    """The present point in words, and what the last step brought."""
    t, points, choice = visit.t, visit.points, visit.choice
    status = "badge proven" if points.proven[choice.row] else "badge"
    eyebrow = [
        html.Span(t("Point {n} of {count}", n=choice.point, count=len(points)), id="point"),
        html.Span(story.status(t, points, choice.row), className=status),
        html.Span(t("accepted"), className="badge accepted") if visit.accepted == choice.row else None,
    ]
    headline = story.mix(t, points, choice.mix)
    in_all = directions.in_all(t, visit.run, visit.splits)
    lines = [
        html.Div(eyebrow, className="eyebrow"),
        html.H2(headline, id="mix", className=classes(long=len(headline) > 60), tabIndex=-1),
        html.P(built, id="built") if (built := options.builds(t, points, choice.row)) else None,
        html.P(in_all, id="in-all") if in_all else None,
        None if choice.dead_end else html.P(story.outcome(t, choice), id="outcome"),
    ]
    counted = zip(points.objectives, points.utopia, strict=True)
    absent = [t.noun(m) for m, best in counted if m.sign > 0 and not best]
    if absent and not visit.library.running(visit.address.run):
        nothing = t("No plan here has any {names} train.", names=t(" or ").join(absent))
        why = link(t("See what blocks it"), visit.href(view="network", reasons=True), "")
        lines.append(html.P([nothing, " ", why]))
    statement, poor = fit.said(t, visit.run)
    if statement:
        lines.append(html.P(statement, id="fit", className="complaint" if poor else "hint"))
    return html.Section(lines, className="answer", **aria(live="polite"))


def _demands(visit: Visit) -> Piece:
    t, choice = visit.t, visit.choice
    if not choice.demands or choice.dead_end:
        return None
    chips = [
        link(
            story.demand(t, visit.points, demand),
            visit.address.after(Step(withdraw=(demand,))).href,
            "chip",
            title=t("Withdraw this demand"),
        )
        for demand in choice.demands
    ]
    return html.Section([html.Span(t("Demands in force"), className="hint"), *chips], id="demands")


def _question(visit: Visit) -> Piece:
    """The objectives and indicators, each to be ticked or given a limit."""
    t, points = visit.t, visit.points
    measures = [*points.objectives, *story.told_indicators(points)]
    shown = [m for m in measures if not all(map(math.isnan, points.column(m.name)))]
    heading = html.H3(t("What is not good enough?") if len(points) > 1 else t("This plan"))
    columns = html.Div(
        [heading, html.Span(t("Limit")) if len(points) > 1 else None], className="measures-head"
    )
    # Punctuality is what planners trade trains for, so it is not folded away.
    first = [m for m in shown if m in points.objectives or m.name == "punctuality"]
    rows = [_measure(visit, measure) for measure in dict.fromkeys([*first, *shown])]
    count = len(first)
    summary = html.Summary(t("Service quality and other measures"))
    quality = html.Details([summary, *rows[count:]], id="quality", open=len(points) == 1)
    return html.Section([columns, *rows[:count], quality if rows[count:] else None], className="measures")


def _measure(visit: Visit, measure: Measure) -> Piece:
    t, points, choice = visit.t, visit.points, visit.choice
    index = list(points.measures).index(measure.name)
    objective = index < len(points.objectives)
    value = points.value(choice.row, measure.name)
    change = value - points.value(choice.previous.row, measure.name) if choice.previous else 0
    unit = t.unit(measure) if t.title(measure) != t.name(measure) else ""
    if split := visit.splits.get(measure.name):
        unit = split.said(t) if value else ""
    if measure.name in (today := facts.today(visit.run)):
        unit = t("{unit}, today {n}", unit=unit, n=number(round(today[measure.name], 1)))
    name = [dot(index) if objective else None, t.name(measure), html.Small(unit) if unit else None]
    verdict = "better" if change * measure.sign > 0 else "worse"
    cells = [
        html.Span(number(value), className="value"),
        html.Span(signed(change) if abs(change) > 1e-9 else "", className=f"change {verdict}"),
    ]
    if len(points) == 1:
        return html.Div([html.Span(name), *cells], className=classes("measure", objective=objective))
    memory = remembered([visit.address.run, len(visit.address.steps), visit.address.at])
    # Dash does not redraw a label inside a checklist, so it stands beside it.
    box = dcc.Checklist([{"label": "", "value": 1}], [], id={"improve": index}, **memory)
    tick = html.Label([box, html.Span(name)], className="wish", title=t.title(measure))
    relation, said = ("≥", t("at least")) if measure.sign > 0 else ("≤", t("at most"))
    limit = field(f"{t.name(measure)} {said}", {"limit": index}, "", "limit", placeholder=relation, **memory)
    return html.Div([tick, *cells, limit], className=classes("measure", objective=objective))


def _way_out(visit: Visit, dead_end: DeadEnd) -> Piece:
    """At a dead end: the demands that clash, and how each could be relaxed."""
    t, points, address = visit.t, visit.points, visit.address
    parent, step = address.steps[address.at - 1]
    remedies = [
        link(story.remedy(t, points, relaxation), address.after(step.relaxed(relaxation), parent).href)
        for relaxation in dead_end.relaxations
    ]
    if dead_end.clash and not remedies:
        remedies = [hint(t("Relaxing any one limit is not enough. Go back and ask for less."))]
    lines = [html.H3(t("No point fits")), html.P(story.clash(t, points, dead_end)), *remedies]
    return html.Section(lines, id="dead-end", role="alert")


def _aim(visit: Visit) -> Piece:
    """The form in which the user names a point of their own."""
    t, points, choice = visit.t, visit.points, visit.choice
    if len(points) == 1 or choice.dead_end:
        return None
    memory = remembered([visit.address.run, choice.mix])
    boxes = [
        field([dot(i), t.name(objective)], {"aim": i}, f"{choice.mix[i]:.10g}", **memory)
        for i, objective in enumerate(points.objectives)
    ]
    form = [
        html.Div(boxes, className="fields"),
        complaint("aim"),
        button(t("Find the nearest"), "aim", style="button"),
    ]
    return html.Details([html.Summary(t("Or aim for numbers of your own")), *form], id="aim")


def _about(visit: Visit) -> Piece:
    """What a newcomer should know of the scenario, where the steps will stand."""
    try:
        document = visit.run.scenario._document
    except InputError:
        return None
    t = visit.t
    listed = html.Ul([html.Li(in_browser(t, assumption)) for assumption in document.assumptions])
    assumed = html.Details([html.Summary(t("Assumptions")), listed]) if document.assumptions else None
    return html.Section(
        [hint(t.paragraph([in_browser(t, document.description), facts.setting(t, visit.run)])), assumed],
        id="about",
    )


def _more(visit: Visit) -> Piece:
    """The offer to search near the present point, if the front may lack some."""
    t, run = visit.t, visit.run
    if run.complete or len(run.objectives) == 1 or visit.library.running(visit.address.run):
        return None
    ask = button(t("Find more points near this one"), "refine", style="button")
    return html.Section(
        [hint(t("This front may lack some points.")), ask, complaint("refine")], className="more"
    )


def _history(visit: Visit) -> Piece:
    t, points, address = visit.t, visit.points, visit.address
    if not address.steps:
        return None
    path = visit.choice.path
    branches: dict[int, list[int]] = {}
    for index, (parent, _) in enumerate(address.steps, 1):
        branches.setdefault(parent, []).append(index)

    def entries(index: int, depth: int) -> list[Piece]:
        """The latest branch carries the line on, and earlier ones are set in."""
        choice = visit.choices[index]
        result = t("No point fits") if choice.dead_end else " · ".join(map(number, choice.mix))
        text = [html.Span(story.request(t, points, choice.step)), html.Small(result)]
        style = "step on-path" if choice in path else "step"
        entry = link(text, visit.href(at=index), style, index == address.at)
        following = branches.get(index, [])
        later = [entries(each, depth + (each != following[-1])) for each in following]
        return [
            html.Li(entry, style={"marginLeft": 16 * min(depth, 6)}),
            *(e for part in later for e in part),
        ]

    advice = hint(t("Click a step to go back and branch off. Nothing is lost."))
    return html.Section([html.H3(t("Your steps")), html.Ol(entries(0, 0)), advice], id="history")


def _actions(visit: Visit) -> Piece:
    t, address, choice = visit.t, visit.address, visit.choice
    back = visit.href(at=address.steps[address.at - 1][0]) if address.at else None
    if choice.dead_end and back:
        return html.Div(link(t("Go back"), back, "button primary"), className="actions")
    rest = tuple(mix for mix in address.shortlist if visit.points.nearest(mix) != choice.row)
    listed = len(rest) < len(address.shortlist)
    kept = rest if listed else (*rest, choice.mix)[-MAX_SHORTLIST:]
    buttons = [
        button(t("Find a better point"), "improve") if len(visit.points) > 1 else None,
        link(t("Undo"), back) if back else None,
        link(t("★ Listed") if listed else t("☆ Shortlist"), visit.href(shortlist=kept), id="star"),
        link(t("Accept…"), visit.href(view="shortlist")),
    ]
    return html.Div([complaint("improve"), *buttons], className="actions")
