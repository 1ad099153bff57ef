"""How delay spreads: from one late train in the diagram, and by train and place in a simulation."""

from collections.abc import Sequence
from dataclasses import replace

from pareto_rail.figures.plans.corridors import Corridor
from pareto_rail.figures.plans.diagram import Highlight, category_of, draw
from pareto_rail.figures.plans.timeline import Period, Timeline, default_period
from pareto_rail.figures.style import (
    EXCLUDED,
    INK,
    LATE,
    RAMP,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    note,
    short,
)
from pareto_rail.railway.analysis.delays import Incident, KnockOn, by_cause, by_place
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words

_BARS = 8
_MARGIN = 15 * 60
_LONGEST = 4 * 3600
"""The diagram opens on no more of a delay's course than this."""


def incident_diagram(
    t: Words,
    railway: Railway,
    base: Sequence[Train],
    added: Sequence[Train],
    corridor: Corridor,
    incident: Incident,
) -> Figure:
    """The plan in pale colours, and over it every late train as it runs."""
    timeline = Timeline.of(railway, base, added, _period(railway, incident))
    delayed = [(was, now) for was, now in incident.delayed if was.departure <= timeline.railway.end]
    late = [_late_part(was, now) for was, now in delayed]
    due = Highlight([was for was, _ in delayed if was.id == incident.late_train], t("Its plan"), INK, 1)
    first = Highlight([each for each in late if each.id == incident.late_train], t("Leaves late"), INK, 2.6)
    others = Highlight([each for each in late if each.id != incident.late_train], t("Held up"), LATE, 2)
    return draw(t, timeline, corridor, others, due, first, faded=True)


def _late_part(planned: Train, actual: Train) -> Train:
    """The journey from the last station that it leaves on time."""
    first_late = next(place for place, call in enumerate(actual.calls) if call != planned.calls[place])
    start = max(0, first_late - 1)
    return replace(actual, calls=actual.calls[start:], lines=actual.lines[start:], track_uses=())


def _period(railway: Railway, incident: Incident) -> Period:
    """From just before the late train is due to leave, until the last that it holds up has arrived."""
    if not (delayed := incident.delayed):
        return default_period(railway, incident.planned)
    first, actual = next((pair for pair in delayed if pair[0].id == incident.late_train), delayed[0])
    last = min(max(now.arrival for _, now in delayed), max(first.departure + _LONGEST, actual.arrival))
    return first.departure - _MARGIN, last + _MARGIN


def spreaders(t: Words, railway: Railway, trains: Sequence[Train], knock_ons: Sequence[KnockOn]) -> Figure:
    """Two panels of bars: the trains that pass on most delay, and the places where most is passed on."""
    by_id = {train.id: train for train in trains}

    def shade(train: Train) -> str:
        if not railway.service_of(train):
            return EXCLUDED
        category = category_of(railway, train.service, train.departure)
        return INK if category is None else colour(category)

    causes, places = by_cause(knock_ons)[:_BARS], by_place(knock_ons)[:_BARS]
    traces = [
        _bars(
            [(t.numbered(name), total) for name, total in causes], [shade(by_id[name]) for name, _ in causes]
        ),
        _bars([(place_label(t, railway, place), total) for place, total in places], [RAMP[2]] * len(places))
        | {"xaxis": "x2", "yaxis": "y2"},
    ]
    unit = t("Minutes passed on in each cycle") if railway.cycle else t("Minutes passed on")
    rows = {"visible": False, "range": [max(len(causes), len(places)) - 0.6, -0.8]}
    heading = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    labels = [
        note(f"<b>{t('Trains that spread delay')}</b>", 0, 1, **heading, font={"color": INK}),
        note(f"<b>{t('Places where it spreads')}</b>", 0.52, 1, **heading, font={"color": INK}),
    ]
    # Names stand above their bars, where a long one has the whole width of its panel.
    for trace in traces:
        panel = {"xref": trace.get("xaxis", "x"), "yref": trace.get("yaxis", "y"), "xanchor": "left"}
        labels += [note(name, 0, row, **panel, yshift=13) for row, name in enumerate(trace["hovertext"])]
    return figure(
        traces,
        xaxis=axis(unit, domain=[0, 0.46], rangemode="tozero"),
        xaxis2=axis(unit, domain=[0.52, 1], rangemode="tozero", anchor="y2"),
        yaxis=rows,
        yaxis2=rows | {"anchor": "x2"},
        annotations=labels,
        showlegend=False,
        height=100 + 32 * max(len(causes), len(places)),
    )


def _bars(totals: Sequence[tuple[str, float]], shades: Sequence[str]) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "x": [round(total, 2) for _, total in totals],
        "y": list(range(len(totals))),
        "width": 0.32,
        "marker": {"color": list(shades)},
        "hovertext": [short(name, 52) for name, _ in totals],
        "hoverinfo": "x+text",
    }
