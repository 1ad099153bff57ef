"""Commands that make and check runs."""

from __future__ import annotations

import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_rail.cli import options

if TYPE_CHECKING:
    from pareto_rail.models import Scenario
    from pareto_rail.runs.run import Run

commands = typer.Typer()
_MOST_VIOLATIONS = 200


@commands.command()
def sweep(
    scenario: options.ScenarioName,
    out: options.Out,
    method: options.Method = None,
    time_limit: options.TimeLimit = None,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    points: Annotated[int | None, typer.Option(metavar="N", help="Sample so many points; 0 for all.")] = None,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    around: Annotated[
        int | None, typer.Option(metavar="POINT", help="Add points near this one to a sample.")
    ] = None,
    scheduler: options.Scheduler = None,
    changes: options.Changes = None,
    vary: options.Varied = None,
    verbose: options.Verbose = False,
) -> None:
    """Find the Pareto front, with a checked plan behind each point."""
    _run_and_print(
        scenario, out, changes, vary, method=method, time_limit=time_limit, workers=workers, seed=seed,
        points=points, resume=resume, overwrite=overwrite, around=around, scheduler=scheduler,
    )  # fmt: skip


@commands.command()
def solve(
    scenario: options.ScenarioName,
    out: options.Out,
    method: options.Method = None,
    time_limit: options.TimeLimit = None,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    resume: options.Resume = False,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
    changes: options.Changes = None,
    vary: options.Varied = None,
    verbose: options.Verbose = False,
    lateness_charge: options.LatenessCharge = None,
) -> None:
    """Find one plan with the most output, as a run of one point."""
    if lateness_charge is not None:
        changes = [*(changes or ()), f"lateness_charge={lateness_charge}"]
    _run_and_print(
        scenario, out, changes, vary, method=method, time_limit=time_limit, workers=workers, seed=seed,
        resume=resume, overwrite=overwrite, scheduler=scheduler, single=True,
    )  # fmt: skip


@commands.command()
def check(
    target: Annotated[str, typer.Argument(metavar="RUN", help="A run folder, or a scenario with a base.")],
    period: Annotated[
        str | None,
        typer.Option(metavar="FROM-TO", help="For a scenario's occupancy; by default its horizon."),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="For a scenario: list every conflict and every section.")
    ] = False,
) -> None:
    """Check every plan of a run against the rules.

    Given a scenario, sum up the conflicts among its existing trains, and each line section's occupancy.
    """
    from pareto_rail.cli.existing import check_existing, print_occupancy
    from pareto_rail.runs.check import check_run, doubts
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.storage.folder import at_rest

    folder = Path(target)
    if not any((folder / name).exists() for name in ("run.json", "front.csv", "study.csv")):
        raise typer.Exit(check_existing(target, period, everything))
    if period:
        print("Warning: --period is ignored, as a run's plans are checked whole.", file=sys.stderr)
    with at_rest(folder) as steady:
        run, violations = open_run(steady), 0
        for doubt in doubts(run):
            print(f"Warning: {replace(doubt, file=target)}", file=sys.stderr)
        for point, violation in check_run(run):
            violations += 1
            if violations <= _MOST_VIOLATIONS:
                print(f"point {point}: {violation}")
        if not violations:
            print_occupancy(run)
    shown = f", of which the first {_MOST_VIOLATIONS} are shown" if violations > _MOST_VIOLATIONS else ""
    noun = "violation" if violations == 1 else "violations"
    print(f"{len(run.front)} plans checked: {violations or 'no'} {noun}{shown}.")
    raise typer.Exit(1 if violations else 0)


def sweep_with_progress(scenario: Scenario, out: Path, began: float | None = None, **settings: Any) -> Run:
    """Sweep with a progress bar, and say how it ended."""
    from pareto_rail.cli.existing import fit_remark
    from pareto_rail.cli.summary import outcome, progress_bar
    from pareto_rail.runs.settings import Settings
    from pareto_rail.runs.sweep import carry_out

    for warning in scenario.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    fit = fit_remark(scenario)
    with progress_bar(scenario.name) as show:
        run = carry_out(scenario, out, Settings(**settings), show, began)
    print(*filter(None, [outcome(run), fit]), sep="\n", file=sys.stderr)
    return run


def _run_and_print(
    source: str, out: Path, changes: list[str] | None, vary: list[str] | None, **settings: Any
) -> None:
    # The time limit covers loading the libraries and the scenario too.
    began = time.monotonic()
    from pareto_rail.cli.summary import print_front
    from pareto_rail.models import load_scenario

    scenario = load_scenario(source, changes or ())
    if vary or scenario._document.sweep.vary:
        interrupted = _study(source, scenario, out, changes or [], vary or [], settings, began)
    else:
        run = sweep_with_progress(scenario, out, began, **settings)
        run.scenario = scenario  # a large one is slow to read again
        print_front(run)
        interrupted = run.info["state"] == "interrupted"
    if interrupted:
        raise typer.Exit(130)


def _study(
    source: str,
    scenario: Scenario,
    out: Path,
    changes: list[str],
    vary: list[str],
    settings: dict[str, Any],
    began: float,
) -> bool:
    from pareto_rail.cli.existing import fit_remark
    from pareto_rail.cli.summary import progress_bar
    from pareto_rail.errors import InputError, Mistake
    from pareto_rail.runs.settings import Settings
    from pareto_rail.runs.study import FIGURE, TABLE, study
    from pareto_rail.scenario.overrides import read_overrides

    if wrong := [text for text in vary if "=" not in text]:
        raise InputError(
            Mistake(f"'{wrong[0]}' is not key=values.", "Write it like headway=4,5,6.", "--vary")
        )
    varied = (
        dict(read_overrides([text.replace("=", "=[", 1) + "]" for text in vary]))
        or scenario._document.sweep.vary
    )
    with progress_bar(scenario.name) as show:
        table = study(source, dict(read_overrides(changes)), varied, out, Settings(**settings), show, began)
    print(table.to_string(index=False, na_rep=""))
    print(f"Saved in {out}, with {TABLE} and {FIGURE}.", file=sys.stderr)
    if fit := fit_remark(scenario):
        print(fit, file=sys.stderr)
    return bool((table["state"] == "interrupted").any())
