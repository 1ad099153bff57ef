"""Platform occupation and unit circulation: bars along the time of day."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from pareto_rail.figures.plans.diagram import category_of
from pareto_rail.figures.plans.timeline import Timeline, moment, time_on_axis
from pareto_rail.figures.style import EXCLUDED, INK, Figure, axis, colour, figure, plain, short
from pareto_rail.railway.checker.fleet import circulations
from pareto_rail.railway.checker.stations import Hold, existing_holds, track_holds
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words

_ROW = 26
"""Pixels."""
_MOST_TRACKS = 32
"""So many rows fill a printed page."""


class Bar(NamedTuple):
    """A time for which a train holds a track or a unit."""

    row: str
    start: float
    end: float
    train: Train | None
    """None for an existing train."""
    hover: str
    label: str = ""


def platforms(t: Words, railway: Railway, added: Sequence[Train]) -> Figure | None:
    """A row for each track. A unit that turns is one bar, from its arrival to its next departure."""
    rows = {
        (station.id, track): f"{short(t.label(station.name))} · {short(track)}"
        for station in railway.stations.values()
        for group in (station.platforms.groups if station.platforms else ())
        for track in group.tracks
    }
    if not rows:
        return None
    timeline = Timeline.of(railway, railway.base, added)
    trains = {train.id: train for train in timeline.added}
    holds = _on_single_tracks(timeline.railway, track_holds(timeline.railway, timeline.added))
    shown = _busiest_stations([station for station, _ in rows], holds)
    rows = {track: name for track, name in rows.items() if track[0] in shown}
    bars = [
        Bar(
            rows[hold.station, hold.name],
            hold.start,
            hold.end,
            trains.get(hold.trains[-1]),
            " → ".join(t.numbered(timeline.name(name)) for name in hold.trains),
        )
        for hold in _with_existing_trains(timeline.railway, holds)
        if (hold.station, hold.name) in rows
    ]
    return _chart(t, timeline, list(rows.values()), bars)


def _busiest_stations(of_tracks: Sequence[str], holds: Iterable[Hold]) -> set[str]:
    """Those where most added trains halt, as far as their tracks fit. The busiest is always among them."""
    halts, tracks = Counter(hold.station for hold in holds), Counter(of_tracks)
    ranked = sorted(tracks, key=lambda station: -halts[station])
    totals = accumulate(tracks[station] for station in ranked)
    return {
        ranked[0],
        *(station for station, rows in zip(ranked, totals, strict=True) if rows <= _MOST_TRACKS),
    }


def _on_single_tracks(railway: Railway, holds: Sequence[Hold]) -> list[Hold]:
    """In a cycle a train may name a whole group of tracks. Each repetition is drawn on one that is free."""
    groups = {
        (station.id, track): group
        for station in railway.stations.values()
        for group in (station.platforms.groups if station.platforms else ())
        for track in (*group.tracks, group.any_track)
    }
    free_from: dict[tuple[str, str], float] = defaultdict(lambda: -math.inf)
    placed = []
    for hold in sorted(holds):
        if group := groups.get((hold.station, hold.name)):
            free = [track for track in group.tracks if free_from[hold.station, track] <= hold.start]
            track = hold.name if hold.name in free else (free or group.tracks)[0]
            free_from[hold.station, track] = hold.end
            placed.append(hold._replace(name=track))
    return placed


def _with_existing_trains(railway: Railway, added: Iterable[Hold]) -> list[Hold]:
    """Existing trains name no track. Each is drawn on the one open to it where it overlaps least."""
    drawn: dict[tuple[str, str], list[Hold]] = defaultdict(list)
    for hold in added:
        drawn[hold.station, hold.name].append(hold)
    for hold in sorted(existing_holds(railway)):
        own = railway.stations[hold.station].platforms
        overlaps = {}
        for group in (
            g for way in (hold.name, "") for g in (own.groups if own else ()) if g.direction == way
        ):
            for track in group.tracks:
                spans = [*group.closed, *((each.start, each.end) for each in drawn[hold.station, track])]
                overlaps[track] = sum(
                    max(0, min(end, hold.end) - max(start, hold.start)) for start, end in spans
                )
        if overlaps:
            track = min(overlaps, key=overlaps.__getitem__)
            drawn[hold.station, track].append(hold._replace(name=track))
    return [hold for holds in drawn.values() for hold in holds]


def units(t: Words, railway: Railway, added: Sequence[Train]) -> Figure | None:
    """A row for each unit, and on each train's bar the station for which it is bound."""
    timeline, bars = Timeline.of(railway, (), added), []
    worked = circulations(timeline.added)
    for unit in sorted(worked, key=lambda name: (len(name), name)) if railway.cycle else worked:
        for train in worked[unit]:
            (origin, _, departure), (terminus, arrival, _) = train.calls[0], train.calls[-1]
            journey = f"{t.numbered(timeline.name(train.id))}: {place_label(t, railway, (origin, terminus))}"
            row, bound = plain(t.numbered(unit)), f"→ {place_label(t, railway, [terminus])}"
            bars.append(Bar(row, departure or 0, arrival or 0, train, journey, bound))
    return _chart(t, timeline, list(dict.fromkeys(bar.row for bar in bars)), bars) if bars else None


def _chart(t: Words, timeline: Timeline, rows: list[str], bars: Iterable[Bar]) -> Figure:
    railway = timeline.railway
    groups: dict[tuple[str, str], list[Bar]] = defaultdict(list)
    for bar in bars:
        train = bar.train
        index = category_of(railway, train.service, train.calls[0].departure) if train else None
        if index is not None:
            groups[short(t.category(railway.categories[index].name)), colour(index)].append(bar)
        else:
            groups[(t("Other trains"), INK) if bar.train else (t("Existing trains"), EXCLUDED)].append(bar)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "marker": {"color": shade, "line": {"color": "white", "width": 0.5}},
            "y": [bar.row for bar in own],
            "base": [moment(round(bar.start)) for bar in own],
            "x": [1000 * (bar.end - bar.start) for bar in own],
            "text": [plain(bar.label) for bar in own],
            "textfont": {"size": 11},
            "textangle": 0,
            "textposition": "inside",
            "insidetextanchor": "middle",
            "hoverinfo": "text",
            "hovertext": [
                f"{plain(bar.hover)}<br>{time_on_axis(round(bar.start))}–{time_on_axis(round(bar.end))}"
                for bar in own
            ],
        }
        for (name, shade), own in sorted(groups.items())
    ]
    return figure(
        traces or [{"type": "bar", "x": [], "y": []}],
        barmode="overlay",
        bargap=0.25,
        uniformtext={"minsize": 10, "mode": "hide"},
        height=110 + _ROW * len(rows),
        xaxis=timeline.axis(t, showgrid=True),
        shapes=timeline.cycle_bounds(),
        yaxis=axis(
            type="category", categoryarray=rows, range=[len(rows) - 0.5, -0.5], dtick=1, showgrid=False
        ),
    )
