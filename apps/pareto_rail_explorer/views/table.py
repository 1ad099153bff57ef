"""Every point in a grid that sorts and filters."""

from contextlib import suppress

import dash_ag_grid
import numpy as np

from pareto_rail.decision.points import DISTANCE, Mask
from pareto_rail.errors import InputError
from pareto_rail.front.measure import Measure
from pareto_rail.wording.places import saved_places
from pareto_rail_explorer.visit import Visit
from pareto_rail_explorer.widgets import Piece

GRID = "points"


def grid(visit: Visit) -> Piece:
    """The grid with all its rows. Later steps send it only what has changed."""
    t = visit.t
    numeric: dict[str, object] = {"filter": "agNumberColumnFilter"}
    columns = [{"field": "point", "headerName": t("Point"), "pinned": "left", "width": 84, **numeric}]
    for index, measure in enumerate(_measures(visit)):
        width = {"width": 136} if len(t.title(measure)) > 24 else {}
        kind = numeric | width if measure.better else {"width": 280}
        columns.append({"field": f"c{index}", "headerName": t.title(measure), **kind})
    status: dict[str, object] = {"field": "status", "headerName": t("Proof")}
    columns[len(visit.points.objectives) + 1 : 0] = [
        status,
        {"field": "fits", "headerName": t("Meets demands")},
    ]
    shared = {
        "type": "rightAligned",
        "filter": True,
        "floatingFilter": True,
        "width": 104,
        "wrapHeaderText": True,
        "autoHeaderHeight": True,
    }
    phrases = {
        "equals": t("Equals"),
        "notEqual": t("Does not equal"),
        "greaterThan": t("Above"),
        "greaterThanOrEqual": t("At least"),
        "lessThan": t("Below"),
        "lessThanOrEqual": t("At most"),
        "contains": t("Contains"),
        "filterOoo": t("Filter…"),
    }
    for column in columns:
        offered = list(phrases)[:6] if column.get("filter") == numeric["filter"] else ["contains", "equals"]
        column["filterParams"] = {"filterOptions": offered, "maxNumConditions": 1}
    return dash_ag_grid.AgGrid(
        id=GRID,
        columnDefs=columns,
        defaultColDef=shared | {"suppressHeaderFilterButton": True},
        rowData=rows(visit),
        getRowId="'' + params.data.point",
        selectedRows={"ids": [str(visit.choice.point)]},
        scrollTo=present_row(visit),
        rowClassRules={"excluded": "params.data.excluded"},
        dashGridOptions={
            "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": False},
            "rowHeight": 30,
            "animateRows": False,
            "localeText": phrases,
        },
        style={"height": "100%"},
    )


def present_row(visit: Visit) -> Piece:
    """Where the grid scrolls to."""
    return {"rowId": str(visit.choice.point), "rowPosition": "middle"}


def rows(visit: Visit, among: Mask | slice = slice(None)) -> list[dict[str, object]]:
    """Fields are numbered: a user's name may hold a dot, which the grid would read as a path."""
    t, points, allowed = visit.t, visit.points, visit.choice.allowed
    table = points.table[[measure.name for measure in _measures(visit)]].round(3)
    if "bottleneck" in table:
        with suppress(InputError):  # a damaged scenario is named by the views that need it
            table["bottleneck"] = table["bottleneck"].replace(
                saved_places(t, visit.run.scenario._model.railway)
            )
    if "options" in table:
        table["options"] = table["options"].map(lambda ids: t.series(map(t.label, ids.split())), "ignore")
    table.columns = [f"c{index}" for index in range(table.shape[1])]
    table = table.assign(
        point=points.numbers,
        status=np.where(points.proven, t("proven"), t("not proven")),
        fits=np.where(allowed, t("yes"), t("no")),
        excluded=~allowed,
    )
    return table[among].to_dict("records")


def _measures(visit: Visit) -> list[Measure]:
    unranked = [measure for measure in visit.run.indicators if not measure.better]
    return [*visit.points.measures.values(), *unranked, DISTANCE]
