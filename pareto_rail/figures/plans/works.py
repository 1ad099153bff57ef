"""The marks on the schematic for what a point builds."""

from collections.abc import Mapping

from pareto_rail.figures.plans.arrangement import Spot
from pareto_rail.figures.style import PRESENT, Trace
from pareto_rail.railway.works import Works
from pareto_rail.wording.words import Words

_SIGNALS = "#bfe3f7"
_KEY = {"legend": "legend2", "hoverinfo": "skip", "type": "scatter"}


def work_marks(t: Words, works: Works, spots: Mapping[str, Spot]) -> list[Trace]:
    """Haloes, to be drawn beneath the railway. New signals lie lowest, as they often cover a whole line."""
    traces = []
    for name, links, shade, width in [
        (t("New headway"), works.resignalled, _SIGNALS, 22),
        (t("Built section"), works.sections, PRESENT, 15),
    ]:
        if ends := [spot for link in sorted(links) for spot in (*map(spots.get, link.ends), None)]:
            places = {key: [spot and spot[axis] for spot in ends] for axis, key in enumerate("xy")}
            traces.append(
                _KEY | places | {"name": name, "mode": "lines", "line": {"color": shade, "width": width}}
            )
    if stations := [spots[name] for name in sorted(works.stations) if name in spots]:
        places = {key: [spot[axis] for spot in stations] for axis, key in enumerate("xy")}
        marker = {"color": PRESENT, "size": 24}
        traces.append(_KEY | places | {"name": t("Built at a station"), "mode": "markers", "marker": marker})
    return traces
