"""What `check` prints besides violations: the conflicts of existing trains, and how full the line is."""

import sys
from collections.abc import Sequence
from pathlib import Path

from pareto_rail.cli.summary import starting_point
from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import load_scenario
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.analysis.occupancy import (
    Occupancy,
    Period,
    advised_limit,
    busiest_hours,
    occupancies,
)
from pareto_rail.railway.checker import base_conflicts
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import Train, clock
from pareto_rail.railway.utilisation import section_loads
from pareto_rail.report.capacity import read_period
from pareto_rail.runs.check import occupancy_of_points
from pareto_rail.runs.run import Run
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.occupancy import judged
from pareto_rail.wording.words import Words


def check_existing(source: str, period: str | None) -> int:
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
    conflicts = base_conflicts(railway)
    for conflict in conflicts:
        print(conflict)
    if conflicts:
        print()
    _print_tables(railway, hours)
    found = {0: "no conflicts.", 1: "1 conflict."}.get(len(conflicts), f"{len(conflicts)} conflicts.")
    tolerated = " A sweep tolerates them, and adds none." if conflicts else ""
    print(f"\n{len(railway.base)} existing trains checked: {found}{tolerated}")
    return 1 if conflicts else 0


def print_occupancy(run: Run) -> None:
    """Say how full a run's plans leave the line. It is a remark, as standard output holds the verdict."""
    model = run.scenario._model
    if not isinstance(model, TimetablePlans) or run.front.empty:
        return
    point, railway = starting_point(run, None), model.railway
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


def _print_tables(railway: Railway, period: Period) -> None:
    print(f"Occupancy of line sections by timetable compression (UIC 406), {_span(period)}")
    print("occupancy  trains  line section")
    for each in occupancies(railway, railway.base, period):
        print(f"{each.share:9.1%}  {len(each.traversals):6}  {_name(each)}")
    print(*_verdict(railway, railway.base, period), sep="\n")
    print("\nUtilisation of each section by itself")
    print("    share  trains  section")
    for load in section_loads(railway, railway.base, period):
        if load.trains:
            print(f"{load.utilisation:9.1%}  {sum(load.trains.values()):6}  {load.name}")


def _verdict(railway: Railway, trains: Sequence[Train], period: Period | None = None) -> list[str]:
    """The fullest line section against its limit, over the period and in its busiest hours."""
    if not (found := occupancies(railway, trains, period)):
        return ["No train runs in this period."]
    sentences = [f"The occupancy of {_name(found[0])} is {judged(Words(), found[0])}."]
    if peak := busiest_hours(railway, trains, period):
        sentences.append(
            f"In the busiest hours, {_span(peak.period)}, that of {_name(peak)} is {judged(Words(), peak)}."
        )
    return sentences


def _name(occupancy: Occupancy) -> str:
    origin, *_, destination = occupancy.stations
    name = f"{origin} {'<>' if occupancy.both_ways else '>'} {destination}"
    return f"{name} ({', '.join(occupancy.lines)})" if occupancy.lines else name


def _span(period: Period) -> str:
    return f"{clock(period[0])} to {clock(period[1])}"
