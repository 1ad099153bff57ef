"""The report: one HTML file that opens offline and prints."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from pareto_rail import __version__
from pareto_rail.decision.choice import Choice
from pareto_rail.decision.investment import has_options
from pareto_rail.figures.fronts.bars import MOST_ROWS
from pareto_rail.figures.fronts.kinds import front_figures
from pareto_rail.figures.plans.compressed import compressed
from pareto_rail.figures.plans.corridors import covering
from pareto_rail.figures.plans.diagram import diagram, height_for
from pareto_rail.figures.plans.network import occupancy_schematic, schematic
from pareto_rail.figures.style import CONFIG, Figure
from pareto_rail.models.protocol import Model, Rows, with_views
from pareto_rail.railway.analysis.occupancy import Period, occupancies
from pareto_rail.railway.works import Works
from pareto_rail.report import capacity, delays, facts, fit, occupancy, options, resources, summary
from pareto_rail.report.plan_views import pieces
from pareto_rail.runs.margins import Margin
from pareto_rail.runs.presentation import analysed, timetabled, words_for
from pareto_rail.runs.run import Run
from pareto_rail.wording import story
from pareto_rail.wording.messages import translated
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words

_WIDTH = 700
"""In pixels: what A4 and Letter leave between their margins."""
_DIAGRAMS = 4
_FIRST_ASSUMPTIONS = 6
"""So many leave the first page one page."""


def report(
    t: Words,
    run: Run,
    choice: Choice,
    *,
    shortlist: Sequence[int] = (),
    note: str | None = None,
    period: Period | None = None,
    others: Sequence[Run] = (),
    margins: Sequence[Margin] = (),
) -> str:
    """The report on the present point of a choice, as HTML.

    `shortlist` holds rows of the front. A `note`, even an empty one, marks the choice as accepted.
    """
    t = words_for(run, t.language)
    points, model, document = choice.points, run._model_of(choice.point), run.scenario._document
    railway, rows = model.railway, run._rows(choice.point)

    diagrams = []
    if timed := timetabled(model):
        base, added = timed.trains(rows)
        for line in covering(railway, added or base)[:_DIAGRAMS]:
            drawn = diagram(t, railway, base, added, line, period)
            diagrams.append(
                (place_label(t, railway, (line[0], line[-1])), _sized(drawn, height_for(railway, line, 500)))
            )

    steps = [
        (
            story.request(t, points, each.step),
            each.point,
            story.mix(t, points, each.mix),
            story.outcome(t, each),
        )
        for each in choice.path
        if not each.dead_end
    ]
    comparisons = [
        (
            facts.differences(t, run, other) or facts.title(t, other),
            *facts.gains(t, run, choice.mix, other),
        )
        for other in others
    ]
    assumptions = [translated(t, assumption) for assumption in document.assumptions]
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    return templates.get_template("report.html").render(
        t=t,
        title=facts.title(t, run),
        description=translated(t, document.description),
        question=facts.question(t, run),
        headline=story.mix(t, points, choice.mix),
        point=choice.point,
        count=len(points),
        status=story.status(t, points, choice.row),
        tiles=summary.tiles(t, run, choice),
        recommendation=summary.recommendation(t, run, choice),
        price=summary.price(t, run, choice),
        certainty=summary.certainty(t, run, choice),
        note=note,
        fit=fit.said(t, run),
        front=_front(t, choice),
        steps=steps,
        demands=t.series(story.demand(t, points, demand) for demand in choice.demands),
        shortlist=facts.side_by_side(t, run, list(dict.fromkeys([choice.row, *shortlist]))[:6]),
        diagrams=diagrams,
        **_findings(t, model, rows, period, run._works_of(choice.point)),
        options=_options(t, run, choice.row),
        delays=_delays(t, run, choice.point),
        shortlisted=bool(set(shortlist) - {choice.row}),
        promise=resources.promise(t, run),
        limits=resources.limits(t, run, choice.point, margins) if resources.has_resources(run) else None,
        resource_charts=[(title, _sized(drawn)) for title, drawn in resources.charts(t, run, choice.point)],
        comparisons=comparisons,
        assumptions=assumptions[:_FIRST_ASSUMPTIONS],
        further=assumptions[_FIRST_ASSUMPTIONS:]
        + [translated(t, each.problem) for each in document.warnings],
        proof=facts.proof(t, run),
        version=__version__,
        plotly=get_plotlyjs(),
        config=CONFIG | {"displayModeBar": False},
    )


def _findings(t: Words, model: Model, rows: Rows, period: Period | None, works: Works) -> dict[str, object]:
    """The model's own views, or else how full the railway is, and why no more fits."""
    railway = model.railway
    if own := with_views(model):
        plan_views = []
        for title, show in own.plan_views.items():
            plan_view = show(rows)
            parts = [(name, _sized(p) if isinstance(p, dict) else p) for name, p in pieces(t, plan_view)]
            plan_views.append((t.of_model(title), t.of_model(plan_view.note), parts))
        return {"plan_views": plan_views}
    if not (timed := analysed(model)):
        loads = model.loads(rows)
        return {
            "plan_views": [],
            "verdict": occupancy.bottleneck(t, railway, loads),
            "method": t("Utilisation is the share of the stated capacity in use."),
            "schematic": _sized(schematic(t, railway, loads, works)),
            "others": occupancy.others(t, [load.utilisation for load in loads]),
            "compressed": None,
            "reasons": None,
        }
    base, added = timed.trains(rows)
    found = occupancies(railway, base + added, period)
    height = height_for(railway, found[0].stations, 300) + 30 if found else 0
    verdict = [occupancy.verdict(t, railway, found), occupancy.peak(t, railway, base + added, period)]
    return {
        "plan_views": [],
        "verdict": t.paragraph(verdict),
        "method": occupancy.method(t, railway, period),
        # One line section each way would fill a page with one colour.
        "schematic": _sized(occupancy_schematic(t, railway, found, works))
        if found[2:] or works != Works()
        else None,
        "others": occupancy.others(t, [each.share for each in found]),
        "compressed": _sized(compressed(t, railway, found[0]), height) if found else None,
        "fullest": line_section_label(t, railway, found[0]) if found else "",
        "reasons": capacity.reasons(t, timed, rows),
        "of_reasons": capacity.caveat(t),
    }


def _options(t: Words, run: Run, row: int) -> dict[str, object] | None:
    if not has_options(run._points):
        return None
    return {
        "beside_nothing": options.beside_nothing(t, run, row),
        "effects": options.effects(t, run),
        "caveat": options.caveat(t, run),
    }


def _delays(t: Words, run: Run, point: int) -> dict[str, object] | None:
    if not (analysed(run.scenario._model) and delays.is_simulated(run)):
        return None
    chart, railway = delays.chart(t, run, point), run._model_of(point).railway
    return {
        "summary": t.paragraph([delays.summary(t, run, point), delays.caveat(t)]),
        "chart": chart and _sized(chart),
        "pairs": delays.who_delays_whom(t, railway, delays.knock_ons(run, point)),
    }


def _front(t: Words, choice: Choice) -> Figure | None:
    if len(choice.points.objectives) == 1:
        return None
    name, draw = next(iter(front_figures(choice.points).items()))
    if name == "investment":
        return _sized(draw(t, choice), 190 + 24 * min(max(len(choice.points), 9), MOST_ROWS))
    return _sized(
        draw(t, choice), 560 if name == "grid" or (name == "bars" and len(choice.points) > 14) else 410
    )


def _sized(figure: Figure, height: int = 500) -> Figure:
    """The figure at a fixed size that fits the page."""
    layout = figure["layout"]
    size = {"width": min(_WIDTH, layout.get("width", _WIDTH)), "height": layout.get("height", height)}
    return figure | {"layout": layout | size}
