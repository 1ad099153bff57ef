"""A model's `PlanView` as figures and tables, for the report and the explorer alike."""

from collections.abc import Iterator

from pareto_rail.figures.plans.plan_views import plan_view_figure
from pareto_rail.figures.style import Figure
from pareto_rail.models.plan_views import Listing, PlanView
from pareto_rail.report.facts import ReportTable
from pareto_rail.wording.words import Words, number

_LISTED = 200


def pieces(t: Words, plan_view: PlanView) -> Iterator[tuple[str, Figure | ReportTable]]:
    """Each with its title. An empty table is left out."""
    for part in plan_view.parts:
        title = t.of_model(part.title)
        if not isinstance(part, Listing):
            yield title, plan_view_figure(t, part)
        elif part.rows:
            if len(part.rows) > _LISTED:
                title = t("{title}: the first {n} of {count}", title=title, n=_LISTED, count=len(part.rows))
            yield title, _table(t, part)


def _table(t: Words, listing: Listing) -> ReportTable:
    def shown(column: str, cell: str | float) -> str:
        if not isinstance(cell, str):
            return number(cell)
        return t.of_model(cell) if column in listing.phrased else t.own(cell) or cell

    rows = [list(map(shown, listing.columns, row)) for row in listing.rows[:_LISTED]]
    numeric = [place for place, cell in enumerate(listing.rows[0]) if not isinstance(cell, str)]
    header = [t.of_model(column).capitalize() for column in listing.columns]
    return ReportTable(header, rows, range(numeric[0], numeric[-1] + 1) if numeric else range(0))
