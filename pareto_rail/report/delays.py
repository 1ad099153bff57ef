"""How one plan copes with delay, in sentences and tables."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import cast

from pareto_rail.figures.plans.delays import spreaders
from pareto_rail.figures.plans.timeline import time_on_axis
from pareto_rail.figures.style import Figure
from pareto_rail.railway import cycles
from pareto_rail.railway.analysis.delays import DAY, Incident, KnockOn, Simulation
from pareto_rail.railway.analysis.event_network import Wait
from pareto_rail.railway.network import Railway
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.presentation import Analysed, analysed
from pareto_rail.runs.run import Run
from pareto_rail.wording.places import place_label
from pareto_rail.wording.words import Words, minutes, number, time_of_day

_LISTED = 8


def is_simulated(run: Run) -> bool:
    """Whether the scenario says how late trains leave, and the front has the results."""
    return run.scenario._model.railway.delays is not None and "punctuality" in run._points.measures


def caveat(t: Words) -> str:
    return t("This compares plans and is no forecast: trains keep their order, and no dispatcher steps in.")


def punctuality(t: Words, run: Run, point: int) -> str:
    """As `front.csv` has it. Empty if no train runs."""
    points, delays = run._points, run.scenario._model.railway.delays
    on_time = round(points.value(points.row_of(point), "punctuality"), 1)
    if delays is None or math.isnan(on_time):
        return ""
    return t(
        "With the scenario's random delays, {share}% of trains arrive at most {limit} min late.",
        share=number(on_time),
        limit=minutes(delays.on_time),
    )


def summary(t: Words, run: Run, point: int) -> str:
    """The point's three indicators of delay."""
    points, first = run._points, punctuality(t, run, point)
    mean, knock_on = (
        number(round(points.value(points.row_of(point), name), 1))
        for name in ("mean_delay", "knock_on_delay")
    )
    rest = t(
        "The mean delay is {mean} min, of which {knock_on} min is caught from other trains.",
        mean=mean,
        knock_on=knock_on,
    )
    return t.paragraph([first, rest]) if first else ""


@lru_cache(maxsize=2)
def simulation(run: Run, point: int) -> Simulation:
    """Kept, as it takes a moment to build, and the user tries one late train after another."""
    return cast(Analysed, run._model_of(point)).simulation(run._rows(point))


@lru_cache(maxsize=8)
def knock_ons(run: Run, point: int) -> list[KnockOn]:
    return simulation(run, point).knock_ons()


def chart(t: Words, run: Run, point: int) -> Figure | None:
    """The trains and places that spread delay. None if no train holds up another."""
    model, found = analysed(run._model_of(point)), knock_ons(run, point)
    if not (model and found):
        return None
    base, added = model.trains(run._rows(point))
    return spreaders(t, model.railway, base + added, found)


def who_delays_whom(
    t: Words, railway: Railway, found: Sequence[KnockOn], name: Callable[[str], str] | None = None
) -> ReportTable:
    """The greatest knock-on delays, each with its place and its rule."""
    name = name or t.numbered
    rules = {
        Wait.HEADWAY: t("headway"),
        Wait.SINGLE_TRACK: t("single track"),
        Wait.NO_LOOP: t("no loop to pass"),
        Wait.TRACK: t("station track"),
        Wait.THROAT: t("station throat"),
        Wait.UNIT: t("same trainset"),
    }
    rows = [
        [
            name(each.cause),
            name(each.victim),
            place_label(t, railway, each.place),
            rules.get(each.wait, ""),
            number(round(each.minutes, 1) or each.minutes),
        ]
        for each in found[:_LISTED]
    ]
    header = [t("Late train"), t("Holds up"), t("Place"), t("Because of"), t("Minutes")]
    return ReportTable(header, rows, range(4, 5))


def incident_table(t: Words, railway: Railway, incident: Incident) -> ReportTable:
    """In a cycle, the repetitions of a train are told apart by their departures."""
    departures = {train.id: train.departure for train in incident.planned}

    def repetition(train: str) -> str:
        return f"{t.numbered(cycles.listed_id(train))} ({time_on_axis(departures[train])})"

    return who_delays_whom(t, railway, incident.knock_ons, repetition if railway.cycle else None)


def incident_summary(t: Words, railway: Railway, incident: Incident) -> str:
    """How late the one train arrives, and what that does to the others."""
    lateness = {was.id: now.arrival - was.arrival for was, now in incident.delayed}
    own = lateness.pop(incident.late_train, 0)
    sentences = [t("It arrives {n} min late.", n=minutes(own)) if own else t("It arrives on time.")]
    if not lateness:
        return t.paragraph([*sentences, t("It holds up no other train.")])
    total = minutes(sum(lateness.values()))
    if len(lateness) == 1:
        sentences.append(t("It holds up one other train, which arrives {total} min late.", total=total))
    else:
        blanks = {"n": len(lateness), "total": total}
        sentences.append(t("It holds up {n} other trains, which arrive {total} min late in all.", **blanks))
    return t.paragraph([*sentences, _recovery(t, railway, incident)])


def _recovery(t: Words, railway: Railway, incident: Incident) -> str:
    """When the delay is gone. In a cycle it may outlast the hours that were simulated."""
    last_due = max(was.departure for was, _ in incident.delayed)
    if railway.cycle and last_due + railway.cycle > max(train.departure for train in incident.planned):
        # A cycle that fills those hours by itself tells nothing of the next.
        return t("The delay has not died out after {n} hours.", n=DAY // 3600) if railway.cycle < DAY else ""
    last = max(now.arrival for _, now in incident.delayed)
    return t("All trains are on time again by {time}.", time=time_of_day(60 * math.ceil(last / 60)))
