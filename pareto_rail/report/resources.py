"""Which resource limits one plan, and how a timetable compares with the flow that it was made from."""

import csv
from collections.abc import Sequence

from pareto_rail.figures.plans import resources
from pareto_rail.figures.style import Figure
from pareto_rail.railway.network import Railway
from pareto_rail.railway.resource_use import Use, resource_use
from pareto_rail.railway.timetable import Train
from pareto_rail.report.facts import ReportTable
from pareto_rail.runs.margins import Margin
from pareto_rail.runs.presentation import analysed
from pareto_rail.runs.run import Run
from pareto_rail.runs.schedule import PROMISE
from pareto_rail.runs.storage.tables import unguarded
from pareto_rail.wording.places import line_section_label, place_label, saved_places
from pareto_rail.wording.words import Words, percent, signed

MARGIN_SECONDS = 15
_LISTED = 10


def has_resources(run: Run) -> bool:
    scenario = run.scenario
    models = scenario._variants.samples if scenario._variants else [scenario._model]
    return any(model.railway.has_resources for model in models)


def charts(t: Words, run: Run, point: int) -> list[tuple[str, Figure]]:
    """The platform chart and the unit chart with their titles, where the plan has them."""
    railway, added = _plan(run, point)
    drawn = [
        (t("Platform occupation"), resources.platforms(t, railway, added)),
        (t("Trainset circulation"), resources.units(t, railway, added)),
    ]
    return [(title, figure) for title, figure in drawn if figure]


def limits(t: Words, run: Run, point: int, margins: Sequence[Margin] = ()) -> ReportTable:
    """The fullest line section and the busiest resources; with `margins`, what one more would gain."""
    model, tried = run._model_of(point), {margin.use: margin for margin in margins}
    timed = analysed(model)
    lines = [
        (each.share, t("Line section {place}", place=line_section_label(t, model.railway, each)), "")
        for each in (timed.occupancies(run._rows(point))[:1] if timed else ())
    ]
    for use in resource_use(*_plan(run, point)):
        lines.append(
            (use.utilisation, _name(t, model.railway, use), _gain(t, run, tried[use]) if use in tried else "")
        )
    header = [t("Resource"), t("In use"), t("One more would gain")][: 3 if margins else 2]
    lines.sort(reverse=True)
    gaining = {_name(t, model.railway, m.use) for m in margins if any(m.gains.values())}
    lines[_LISTED:] = [line for line in lines[_LISTED:] if line[1] in gaining]
    rows = [[name, percent(share), gain][: len(header)] for share, name, gain in lines]
    return ReportTable(header, rows, range(1, 2), frozenset({(0, 1)}))


def promise(t: Words, run: Run) -> ReportTable | None:
    """For a run made by `schedule`: the totals, then the services that fall short, the worst first."""
    if not (run.folder / PROMISE).is_file():
        return None
    with (run.folder / PROMISE).open(encoding="utf-8-sig", newline="") as file:
        rows = [
            list(map(unguarded, row))
            for row in csv.reader(file)
            if len(row) == 5 and "".join(row[1:4]).isdecimal()
        ]
    totals = [t("All services"), *(str(sum(int(row[column]) for row in rows)) for column in (1, 2, 3)), ""]
    obstacles = saved_places(t, run.scenario._model.railway) | {
        "its frequencies": t("Even intervals"),
        "tracks or units": t("Tracks or trainsets"),
        **{f"its pair {row[0]}": t("Its pair, {name}", name=t.label(row[0])) for row in rows},
    }
    short = [[t.heading(name), *counts, obstacles.get(why, why)] for name, *counts, why in rows if why]
    short.sort(key=lambda row: int(row[2]) - int(row[1]))
    header = [t("Service"), t("Promised"), t("Scheduled"), t("Saturated"), t("Blocked at")]
    return ReportTable(header, [totals, *short], range(1, 4), frozenset((0, column) for column in range(4)))


def _plan(run: Run, point: int) -> tuple[Railway, list[Train]]:
    """The railway with the existing trains as they run, and the added trains."""
    if not (model := analysed(run._model_of(point))):
        return run._model_of(point).railway, []
    rows = run._rows(point)
    return model.railway_of(rows), model.trains(rows)[1]


def _name(t: Words, railway: Railway, use: Use) -> str:
    if use.kind == "tracks":
        return t(
            "Tracks at {station} ({n})",
            station=place_label(t, railway, [use.name]),
            n=use.number,
        )
    if use.kind == "circuit":
        return t("Track circuit {name}", name=use.name)
    if len(railway.fleet) == 1:
        return t("Trainsets ({n})", n=use.number)
    return t("Fleet: {name} ({n})", name=t.label(use.name), n=use.number)


def _gain(t: Words, run: Run, margin: Margin) -> str:
    gains = t.series(
        f"{signed(margin.gains[m.name])} {t.noun(m)}" for m in run.objectives if margin.gains.get(m.name)
    )
    if margin.proven:
        return t("{gain}, proved", gain=gains or t("nothing"))
    return t("{gain} found; more may be possible", gain=gains or t("nothing"))
