"""Sentences and tables about a run and its front, for the report and the explorer alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import getitem

import numpy as np

from pareto_rail.decision.points import Mix
from pareto_rail.decision.trade_offs import compare
from pareto_rail.errors import InputError
from pareto_rail.models import Scenario
from pareto_rail.models.protocol import with_views
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Link
from pareto_rail.report import directions
from pareto_rail.runs.presentation import analysed, words_for
from pareto_rail.runs.run import Run
from pareto_rail.wording import story
from pareto_rail.wording.words import Words, number, signed, span


@dataclass(frozen=True)
class ReportTable:
    """A table of texts, which the report and the explorer each lay out in their own way."""

    header: list[str]
    rows: list[list[str]]
    numeric: range = range(0)
    """The columns to align right."""
    strong: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each cell to stress."""


def title(t: Words, run: Run) -> str:
    name = str(run.info.get("name") or run.folder.name)
    return t.own(name) or name


def question(t: Words, run: Run) -> str:
    """What the run was asked, in a paragraph."""
    asked = t("How much fits on this railway, and what does more of one kind cost of another?")
    if own := with_views(run.scenario._model):
        return t.of_model(own.question)
    counted = t("What is counted: {names}.", names=t.series(map(t.noun, run.objectives)))
    return t.paragraph([asked, counted, setting(t, run)])


def setting(t: Words, run: Run) -> str:
    """The size of the scenario and its main rules, in a paragraph."""
    railway, data = run.scenario._model.railway, run.scenario._document.data
    sentences = [
        t(
            "The scenario has {stations} stations, {sections} directed sections and {services} services.",
            stations=len(railway.stations),
            sections=len(railway.sections),
            services=len(railway.services),
        ),
    ]
    if railway.cycle:
        sentences.append(t("The timetable repeats {every}.", every=t.every(railway.cycle)))
    elif railway.end > railway.start:
        sentences.append(t("The horizon is {span}.", span=span((railway.start, railway.end))))
    if railway.end > railway.start and isinstance(headway := data.get("headway"), int | float):
        if any(section.headway_rules for section in railway.sections.values()):
            sentences.append(t("The headway is {n} min where no other rule applies.", n=headway))
        else:
            sentences.append(t("The headway is {n} min.", n=headway))
    if railway.buffer and not isinstance(data.get("buffer"), list):
        sentences.append(t("Added trains keep a buffer of {n} min on top.", n=number(railway.buffer / 60)))
    return t.paragraph([*sentences, existing_trains(t, railway)])


def existing_trains(t: Words, railway: Railway) -> str:
    """How many there are, as a sentence. Empty where there are none."""
    if not railway.base:
        return ""
    if railway.cycle:
        return t("Trains are added to {n} existing ones in each cycle.", n=len(railway.base))
    return t("Trains are added to {n} existing ones.", n=len(railway.base))


def proof(t: Words, run: Run) -> list[str]:
    """What may be claimed of the front, and no more."""
    points = run._points
    count, proven = len(points), int(points.proven.sum())
    if run.complete:
        return [
            t("Every point is proven: no plan gives more of one objective without less of another."),
            t("The front is complete: it is proved that no such point is missing."),
        ]
    sentences = [
        t("{proven} of {count} points are proven: no plan can beat them.", proven=proven, count=count)
    ]
    if proven < count:
        sentences.append(t("The others have a checked plan, but a better one may exist."))
        gap = float(points.table["gap"].max())
        if 0 < gap < np.inf:
            sentences.append(
                t("At most {gap}% more could be gained at any point.", gap=story.gap_percent(gap))
            )
    if unproved := [each for each in points.objectives if each.name in run.info.get("utopia_unproved", ())]:
        names = t.series(map(t.name, unproved))
        sentences.append(t("The utopia point is not proved: a plan may do better in {names}.", names=names))
    if run.info.get("sample"):
        return [*sentences, t("The points are a sample of a larger front.")]
    return [*sentences, t("The front is not proved complete: some points may be missing.")]


@lru_cache(maxsize=4)
def today(run: Run) -> dict[str, float]:
    """The indicators of the existing trains alone. Empty where there are none, or the scenario is damaged."""
    try:
        model = analysed(run.scenario._model)
    except InputError:
        return {}
    values = model.today() if model and model.railway.base else {}
    return {name: value for name, value in values.items() if value is not None and name in run.front}


def beside_today(t: Words, run: Run, row: int) -> str:
    """What passengers get from the whole timetable, and from today's. Empty without existing trains."""
    before, names = today(run), ("overall_wait", "overall_frequency")
    if not all(name in before and name in run._points.measures for name in names):
        return ""
    wait, frequency = (number(round(run._points.value(row, name), 1)) for name in names)
    old_wait, old_frequency = (number(round(before[name], 1)) for name in names)
    return t(
        "With all trains, passengers wait {wait} min on average (today {old_wait}), "
        "and have {frequency} direct trains between two stations (today {old_frequency}).",
        wait=wait,
        old_wait=old_wait,
        frequency=frequency,
        old_frequency=old_frequency,
    )


def side_by_side(t: Words, run: Run, rows: Sequence[int]) -> ReportTable:
    """A column for each point, with the best of each line stressed; and one for the existing trains."""
    points, lines, best = run._points, [], set()
    splits = [directions.splits(run, int(points.numbers[row])) for row in rows]
    repeated = ("trains_down", "trains_up") if all(directions.TOTAL in own for own in splits) else ()
    measures = [m for m in (*points.objectives, *story.told_indicators(points)) if m.name not in repeated]
    for line, measure in enumerate(measures):
        values = points.column(measure.name)[list(rows)]
        cells = [
            t("{name} ({unit})", name=number(value), unit=own[measure.name].said(t))
            if measure.name in own and value
            else number(value)
            for value, own in zip(values, splits, strict=True)
        ]
        lines.append([t.title(measure), *cells])
        scores = np.nan_to_num(values * measure.sign, nan=-np.inf)
        if scores.min() < scores.max():
            best |= {(line, int(column) + 1) for column in np.flatnonzero(scores == scores.max())}
    lines.append([t("Proof"), *(story.status(t, points, row) for row in rows)])
    header = ["", *(t("Point {n}", n=points.numbers[row]) for row in rows)]
    if before := today(run):
        header.append(t("Today"))
        for cells, name in zip(lines, [*(measure.name for measure in measures), ""], strict=True):
            cells.append(number(before[name]) if name in before else "")
    return ReportTable(header, lines, range(1, len(header)), frozenset(best))


def differences(t: Words, run: Run, other: Run) -> str:
    """How the other run's scenario differs from this one's; nothing if it is another railway."""
    here, there = (each.scenario._model.railway for each in (run, other))
    if here.stations.keys() != there.stations.keys():
        return ""
    ours, theirs = (_settings(t, each) for each in (run, other))
    changes = [
        t("{what} {new} instead of {old}", what=what, new=theirs[what], old=old)
        for what, old in ours.items()
        if theirs.get(what, old) != old
    ]
    layouts = _layout(t, here), _layout(t, there)
    changes += [what for what in layouts[0] if layouts[0][what] != layouts[1][what]]
    if _closures(run) != _closures(other):
        changes.append(t("other closures"))
    if here.delays != there.delays:
        changes.append(t("other delays"))
    if here.base != there.base:
        changes.append(t("other existing trains"))
    return t.series(changes)


def gains(t: Words, run: Run, mix: Mix, other_run: Run) -> tuple[str, ReportTable]:
    """What the other front buys over this one, overall and at the present point."""
    points, other = run._points, other_run._points
    gain = compare(points, mix, other)
    sentences = []
    if "trains" in points.measures and "trains" in other.measures:
        old, new = (each.column("trains").max() for each in (points, other))
        most = t("The most trains in all: {new} against {old} ({change}).", **_change(old, new))
        sentences += [most, _fullest_by_direction(t, run, other_run)]
    if "punctuality" in points.measures and "punctuality" in other.measures:
        near = other.nearest(mix)
        old, new = points.value(points.nearest(mix), "punctuality"), other.value(near, "punctuality")
        sentences.append(
            t(
                "Its point nearest yours has {mix}, and a punctuality of {new}% against {old}%.",
                mix=story.mix(words_for(other_run, t.language), other, other.mix(near)),
                new=number(round(new, 1)),
                old=number(round(old, 1)),
            )
        )
    if gain.beaten:
        sentences.append(t("It beats {n} of this run's {count} points.", n=gain.beaten, count=len(points)))
    if gain.lost:
        sentences.append(
            t("It cannot match {n} of this run's {count} points.", n=gain.lost, count=len(points))
        )
    if not gain.beaten and not gain.lost:
        wider = t("It matches every point of this run, and has others besides.")
        sentences.append(wider if len(other) > len(points) else t("The two fronts are the same."))
    header = [t("Objective"), t("Best on the front"), t("At your point, the others no worse")]
    rows = [
        [
            t.title(objective),
            "{old} → {new} ({change})".format(**_change(points.utopia[i], other.utopia[i])),
            t("out of reach")
            if reach is None
            else "{old} → {new} ({change})".format(**_change(mix[i], reach)),
        ]
        for i, (objective, reach) in enumerate(zip(points.objectives, gain.reach, strict=True))
    ]
    return t.paragraph(sentences), ReportTable(header, rows, range(1, 3))


def _fullest_by_direction(t: Words, run: Run, other: Run) -> str:
    def fullest(each: Run) -> directions.Split | None:
        point = each._points.numbers[each._points.column(directions.TOTAL).argmax()]
        return directions.splits(each, int(point)).get(directions.TOTAL)

    old, new = fullest(run), fullest(other)
    return t("That is {new} against {old}.", new=new.said(t), old=old.said(t)) if old and new else ""


def _change(old: float, new: float) -> dict[str, str]:
    return {"old": number(old), "new": number(new), "change": signed(new - old)}


def own_settings(t: Words, scenario: Scenario) -> dict[str, tuple[str, str]]:
    """The label and value of each setting that the model offers, by its path."""
    own, found = with_views(scenario._model), {}
    for path, label in own.settings.items() if own else ():
        *parents, key = path.split(".")
        value = reduce(getitem, parents, scenario._document.data).get(key)
        found[path] = t.of_model(label), "" if value is None else str(value)
    return found


def _settings(t: Words, run: Run) -> dict[str, str]:
    """The settings by which two runs are told apart: each one's label and value."""
    if own := own_settings(t, run.scenario):
        return dict(own.values())
    railway, data = run.scenario._model.railway, run.scenario._document.data
    minutes = {t("headway"): "headway", t("clearance"): "clearance", t("buffer"): "buffer"}
    horizon = span((railway.start, railway.end))
    return {
        **{label: t("{n} min", n=data.get(key) or 0) for label, key in minutes.items()},
        t("cycle"): t("{n} min", n=number(railway.cycle / 60)) if railway.cycle else t("none"),
        t("horizon"): t("none") if railway.cycle else horizon,
        **{t("minimum of {name}", name=t.label(s.id)): number(s.minimum) for s in railway.services.values()},
        **{t("minimum total of {name}", name=t.label(c.name)): number(c.minimum) for c in railway.categories},
    }


def _layout(t: Words, railway: Railway) -> dict[str, object]:
    """The parts of a railway in which two runs may differ, each by what is then said."""
    stations, services = railway.stations.values(), railway.services.values()
    return {
        t("other loops"): {station.id for station in stations if station.loop},
        t("other single track"): {link for link, section in railway.sections.items() if section.single_track},
        t("other station tracks"): {s.id: s.platforms.groups for s in stations if s.platforms},
        t("other services or stops"): {
            s.id: (s.route, {station for station, dwell in s.dwells.items() if not dwell.optional})
            for s in services
        },
    }


def _closures(run: Run) -> dict[Link, object]:
    return {link: s.closed for link, s in run.scenario._model.railway.sections.items() if s.closed}
