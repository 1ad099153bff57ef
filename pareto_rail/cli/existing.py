"""What `check` prints besides violations: the conflicts of existing trains, and how full the line is."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from pareto_rail.cli.summary import starting_point
from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.analysis.occupancy import (
    Occupancy,
    Period,
    advised_limit,
    busiest_hours,
    occupancies,
)
from pareto_rail.railway.fit import Fit, fit_of, overnight_conflicts
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.utilisation import section_loads
from pareto_rail.railway.violation import Violation
from pareto_rail.report.capacity import read_period
from pareto_rail.runs.check import occupancy_of_points
from pareto_rail.runs.presentation import analysed
from pareto_rail.runs.run import Run
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.occupancy import judged
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words

_SHOWN = 15


def check_existing(source: str, period: str | None, everything: bool = False) -> int:
    """Print the findings, and return the exit status."""
    path, hint = Path(source).expanduser(), "Name the folder that `sweep --out` wrote."
    if not path.exists() and source not in examples():
        raise InputError(Mistake("There is no such run or scenario.", hint, source))
    if path.is_dir() and not (path / "scenario.yaml").exists():
        raise InputError(Mistake("It holds neither a run nor a scenario.", hint, source))
    railway = load_scenario(source)._model.railway
    if not railway.base:
        hint = "Name a run folder, or give the scenario a `base`."
        raise InputError(
            Mistake("It is a scenario without existing trains, so there is nothing to check.", hint, source)
        )
    hours = read_period(period) if period else (railway.start, railway.end)
    if period and railway.cycle:
        raise InputError(
            Mistake("The occupancy of a cycle is that of the whole cycle.", "Omit it.", "--period")
        )
    fit, overnight = fit_of(railway), overnight_conflicts(railway)
    most = None if everything else _SHOWN
    print(fit_statement(Words(), fit), end="\n\n")
    if fit.conflicts:
        places = [f"{count:9,}  {_place(railway, place)}" for place, count in fit.by_place()]
        _print_list("Conflicts by section\nconflicts  section", places, most)
        _print_list("The conflicts, in order of time", _listed(fit, fit.conflicts), most)
    if overnight:
        _print_list(
            "If the trains run every day, these conflict across midnight", _listed(fit, overnight), most
        )
    _print_tables(railway, hours, most)
    count = len(fit.conflicts)
    found = {0: "no conflicts", 1: "1 conflict"}.get(count, f"{count} conflicts")
    if overnight:
        found = f"{found if count else '0 conflicts'} within the day, and {len(overnight)} across midnight"
    tolerated = " A sweep tolerates them, and adds none." if fit.conflicts else ""
    print(f"{len(railway.base)} existing trains checked: {found}.{tolerated}")
    return 1 if fit.conflicts or overnight else 0


def fit_remark(scenario: Scenario) -> str:
    """What a sweep says of its existing trains. Empty where there are none."""
    model = scenario._model
    return fit_statement(Words(), fit_of(model.railway)) if analysed(model) and model.railway.base else ""


def print_occupancy(run: Run) -> None:
    """Say how full a run's plans leave the line. It is a remark, as standard output holds the verdict."""
    if not isinstance(run.scenario._model, TimetablePlans) or run.front.empty:
        return
    point = starting_point(run, None)
    model = cast(TimetablePlans, run._model_of(point))
    railway = model.railway
    base, added = model.trains(run._rows(point))
    lines = [f"Point {point}, the nearest to the utopia point:", *_verdict(railway, base + added)]
    if len(run.front) > 1:
        shares, limit = list(occupancy_of_points(run, model)), advised_limit(railway).share
        above = sum(share > limit for share in shares)
        lines.append(
            f"Over all points it is {min(shares):.0%} to {max(shares):.0%}. "
            f"Points above the limit: {above or 'none'} of {len(shares)}."
        )
    print(*lines, file=sys.stderr)


def _listed(fit: Fit, conflicts: Sequence[Violation]) -> list[str]:
    in_order = sorted(conflicts, key=lambda conflict: conflict.time or 0)
    return [str(replace(each, place=_place(fit.railway, fit.place(each)))) for each in in_order]


def _print_list(heading: str, lines: Sequence[str], most: int | None) -> None:
    print(heading, *lines[:most], sep="\n")
    if most and len(lines) > most:
        print(f"... and {len(lines) - most:,} more. Give --all to see them.")
    print()


def _print_tables(railway: Railway, period: Period, most: int | None) -> None:
    heading = f"Occupancy of line sections by timetable compression (UIC 406), {_span(period)}"
    lines = [
        f"{each.share:9.1%}  {len(each.traversals):6}  {_name(railway, each)}"
        for each in occupancies(railway, railway.base, period)
    ]
    _print_list(f"{heading}\noccupancy  trains  line section", lines, most)
    print(*_verdict(railway, railway.base, period), "", sep="\n")
    lines = [
        f"{load.utilisation:9.1%}  {sum(load.trains.values()):6}  {_place(railway, load.place)}"
        for load in section_loads(railway, railway.base, period)
        if load.trains
    ]
    _print_list("Utilisation of each section by itself\n    share  trains  section", lines, most)


def _verdict(railway: Railway, trains: Sequence[Train], period: Period | None = None) -> list[str]:
    """The fullest line section against its limit, over the period and in its busiest hours."""
    if not (found := occupancies(railway, trains, period)):
        return ["No train runs in this period."]
    sentences = [f"The occupancy of {_name(railway, found[0])} is {judged(Words(), found[0])}."]
    if peak := busiest_hours(railway, trains, period):
        name, share = _name(railway, peak), judged(Words(), peak)
        sentences.append(f"In the busiest hours, {_span(peak.period)}, that of {name} is {share}.")
    return sentences


def _name(railway: Railway, occupancy: Occupancy) -> str:
    return _typeable(line_section_label(Words(), railway, occupancy))


def _place(railway: Railway, place: Sequence[str]) -> str:
    return _typeable(place_label(Words(), railway, place))


def _typeable(label: str) -> str:
    """With the arrows that a user can type, to search the output."""
    return label.replace("→", ">").replace("↔", "<>")


def _span(period: Period) -> str:
    return f"{clock(period[0])} to {clock(period[1])}"
