"""A model's own exhibit as figures and tables, for the report and the explorer alike."""

from collections.abc import Iterator

from pareto_rail.figures.exhibits import exhibit_figure
from pareto_rail.figures.style import Figure
from pareto_rail.models.exhibits import Exhibit, Listing
from pareto_rail.report.facts import Table
from pareto_rail.wording.words import Words, number

_LISTED = 200


def pieces(t: Words, exhibit: Exhibit) -> Iterator[tuple[str, Figure | Table]]:
    """Each with its title. An empty table is left out."""
    for part in exhibit.parts:
        title = t.of_model(part.title)
        if not isinstance(part, Listing):
            yield title, exhibit_figure(t, part)
        elif part.rows:
            if len(part.rows) > _LISTED:
                title = t("{title}: the first {n} of {count}", title=title, n=_LISTED, count=len(part.rows))
            yield title, _table(t, part)


def _table(t: Words, listing: Listing) -> Table:
    def shown(column: str, cell: str | float) -> str:
        return (
            number(cell)
            if not isinstance(cell, str)
            else t.of_model(cell)
            if column in listing.phrased
            else cell
        )

    rows = [list(map(shown, listing.columns, row)) for row in listing.rows[:_LISTED]]
    numeric = [place for place, cell in enumerate(listing.rows[0]) if not isinstance(cell, str)]
    header = [t.of_model(column).capitalize() for column in listing.columns]
    return Table(header, rows, range(numeric[0], numeric[-1] + 1) if numeric else range(0))
