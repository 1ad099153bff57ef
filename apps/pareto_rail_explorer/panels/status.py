"""How a run stands, and the page for one that has nothing to explore."""

from dash import html

from pareto_rail.errors import InputError
from pareto_rail.report import facts
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.widgets import Piece, button, link


def progress(t: Words, library: Library, key: str) -> Piece:
    """A badge that says how far a run has come, with a button to cancel it while it runs."""
    running = library.running(key)
    try:
        run = library.run(key)
    except InputError:
        text, style, claims = t("Starting…") if running else "", "badge live", ""
    else:
        counts = {"n": f"{len(run.front):,}", "proven": f"{run._points.proven.sum():,}"}
        reasons = {
            "time_limit": t("Stopped at its time limit"),
            "interrupted": t("Cancelled"),
            "running": t("Ended abruptly"),
            "failed": t("Failed"),
            "infeasible": t("No feasible plan"),
        }
        reason = (
            t("Sample")
            if run.info.get("sample")
            else reasons.get(run.info["state"], t("Not proved complete"))
        )
        claims = t.paragraph(facts.proof(t, run))
        if running:
            text, style = t("Sweeping: {n} found, {proven} proven", **counts), "badge live"
        elif run.complete:
            text, style = (
                t("Complete: all {n} proven", **counts) if len(run.front) > 1 else "",
                "badge proven",
            )
        else:
            text, style = t("{reason}: {n} found, {proven} proven", reason=reason, **counts), "badge"
    cancel = button(t("Cancel"), "cancel", key, "button") if running and library.sweeps.get(key) else None
    return html.Span(
        [html.Span(text, className=style, title=claims) if text else None, cancel], className="progress"
    )


def nothing_to_show(library: Library, address: Address, error: InputError) -> Piece:
    """The page in place of a run that has no points or cannot be read, with what to do next."""
    t, key = Words(address.lang), "" if address.view == "start" else address.run
    sweep = library.sweeps.get(key)
    title, advice, detail = t("This cannot be shown"), "", library.without_paths(error)
    if library.running(key):
        title, advice, detail = (
            t("Looking for the first plans…"),
            t("They will appear here by themselves."),
            "",
        )
    elif sweep and sweep.failure:
        title, detail = t("The sweep found no plan"), sweep.failure
    elif state := _state_if_empty(library, key):
        title, detail = t("The sweep found no plan"), ""
        advice = t("It stopped before it found one. Sweep again, with more time.")
        if state == "infeasible":
            advice = t("No plan meets all the minimums. Lower some and sweep again.")
    ways = [link(t("Examples and uploads"), Address(view="start", lang=address.lang).href)]
    if library.knows(key) and not library.running(key):
        if address.steps or address.shortlist or address.accepted:
            ways.insert(0, link(t("Start the choice again"), Address(run=key, lang=address.lang).href))
        elif library.scenario_file(key).is_file():
            again = Address(view="start", scenario=key, lang=address.lang)
            ways.insert(0, link(t("Change the scenario and sweep"), again.href, "button primary"))
    lines = [
        html.H2(title),
        html.P(advice),
        html.Pre(in_browser(t, detail), className="complaint"),
        html.Div(ways, className="toolbar"),
    ]
    return html.Section(lines, className="card", id="notice")


def _state_if_empty(library: Library, key: str) -> str:
    try:
        run = library.run(key)
    except InputError:
        return "interrupted" if library.sweeps.get(key) else ""
    return run.info["state"] if run.front.empty else ""
