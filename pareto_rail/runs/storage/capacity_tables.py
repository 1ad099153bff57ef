"""The run folder's tables of how full a plan leaves the railway. They are never read back."""

from collections.abc import Sequence

from pareto_rail.models.plan_views import Listing
from pareto_rail.models.protocol import Model, Rows
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.railway.utilisation import Load


def capacity_tables(model: Model, rows: Rows) -> dict[str, Listing]:
    """By the name of the file."""
    tables = {"utilisation.csv": _sections(model.railway, model.loads(rows))}
    if isinstance(model, TimetablePlans):
        tables["line_sections.csv"] = _line_sections(model.railway, model.occupancies(rows))
    return tables


def _sections(railway: Railway, loads: Sequence[Load]) -> Listing:
    rows = []
    for load in loads:
        # In the flow model a place may be one station.
        origin, destination, line = (*load.place, "", "")[:3]
        rows.append((origin, destination, sum(load.trains.values()), round(100 * load.utilisation, 2), line))
    return _listing(railway, "Sections", ("from", "to", "trains", "utilisation", "line"), rows)


def _line_sections(railway: Railway, occupancies: Sequence[Occupancy]) -> Listing:
    rows = [
        (
            each.stations[0],
            each.stations[-1],
            len(each.traversals),
            round(100 * each.share, 2),
            round(100 * each.limit.share),
            "both" if each.both_ways else railway.direction(each.links[0]),
            " ".join(each.stations[1:-1]),
            " ".join(each.lines),
        )
        for each in occupancies
    ]
    columns = ("from", "to", "trains", "occupancy", "limit", "direction", "via", "line")
    return _listing(railway, "Line sections", columns, rows)


def _listing(
    railway: Railway, title: str, columns: Sequence[str], rows: Sequence[Sequence[str | float]]
) -> Listing:
    """The last column is the line, which is left out unless the railway has lines."""
    width = len(columns) if railway.has_lines else len(columns) - 1
    return Listing(title, columns[:width], [row[:width] for row in rows])
