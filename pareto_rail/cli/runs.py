"""Commands that make and check runs."""

from __future__ import annotations

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from pareto_rail.models import Scenario
    from pareto_rail.runs.run import Run

commands = typer.Typer()
_LAUNCHED = time.monotonic()
_MOST_VIOLATIONS = 200

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario file, or a bundled example.")
]
Out = Annotated[Path, typer.Option(metavar="RUN", help="The run folder to write.")]
Method = Annotated[str | None, typer.Option(metavar="NAME", help="hybrid (the default), epsilon or evolve.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="For the whole run.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Local processes; by default one a core.")]
Seed = Annotated[int, typer.Option(metavar="N", help="For the random choices of the search.")]
Resume = Annotated[bool, typer.Option("--resume", help="Go on with the run in RUN.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the run in RUN.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the tasks on this Dask cluster.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY.PATH=VALUE", help="Change the scenario; repeatable.")
]


@commands.command()
def sweep(
    scenario: ScenarioName,
    out: Out,
    method: Method = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    seed: Seed = 0,
    points: Annotated[int | None, typer.Option(metavar="N", help="Sample so many points; 0 for all.")] = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
    around: Annotated[
        int | None, typer.Option(metavar="POINT", help="Add points near this one to a sample.")
    ] = None,
    scheduler: Scheduler = None,
    changes: Changes = None,
) -> None:
    """Find the Pareto front, with a checked plan behind each point."""
    _run_and_print(
        scenario, out, changes, method=method, time_limit=time_limit, workers=workers, seed=seed, points=points,
        resume=resume, overwrite=overwrite, around=around, scheduler=scheduler,
    )  # fmt: skip


@commands.command()
def solve(
    scenario: ScenarioName,
    out: Out,
    method: Method = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    seed: Seed = 0,
    resume: Resume = False,
    overwrite: Overwrite = False,
    scheduler: Scheduler = None,
    changes: Changes = None,
) -> None:
    """Find one plan with the most output, as a run of one point."""
    _run_and_print(
        scenario, out, changes, method=method, time_limit=time_limit, workers=workers, seed=seed,
        resume=resume, overwrite=overwrite, scheduler=scheduler, single=True,
    )  # fmt: skip


@commands.command()
def check(
    target: Annotated[str, typer.Argument(metavar="RUN", help="A run folder, or a scenario with a base.")],
    period: Annotated[
        str | None,
        typer.Option(metavar="FROM-TO", help="For a scenario's occupancy; by default its horizon."),
    ] = None,
) -> None:
    """Check every plan of a run against the rules; or list a scenario's own conflicts and occupancy."""
    from pareto_rail.cli.existing import check_existing
    from pareto_rail.runs.check import check_run
    from pareto_rail.runs.run import open_run

    if not any((Path(target) / name).exists() for name in ("run.json", "front.csv")):
        raise typer.Exit(check_existing(target, period))
    run, found = open_run(target), 0
    for point, violation in check_run(run):
        found += 1
        if found <= _MOST_VIOLATIONS:
            print(f"point {point}: {violation}")
    shown = f", of which the first {_MOST_VIOLATIONS} are shown" if found > _MOST_VIOLATIONS else ""
    print(f"{len(run.front)} plans checked: {found or 'no'} violation{'s' * (found != 1)}{shown}.")
    raise typer.Exit(1 if found else 0)


def sweep_with_progress(scenario: Scenario, out: Path, **settings: Any) -> Run:
    """Sweep with a progress bar, and say how it ended."""
    from pareto_rail.cli.summary import outcome, progress_bar
    from pareto_rail.runs.settings import Settings
    from pareto_rail.runs.sweep import carry_out

    for warning in scenario.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    with progress_bar(scenario.name) as show:
        run = carry_out(scenario, out, Settings(**settings), show, _LAUNCHED)
    print(outcome(run), file=sys.stderr)
    return run


def _run_and_print(source: str, out: Path, changes: list[str] | None, **settings: Any) -> None:
    from pareto_rail.cli.summary import print_front
    from pareto_rail.models import load_scenario

    run = sweep_with_progress(load_scenario(source, changes or ()), out, **settings)
    print_front(run)
    if run.info["state"] == "interrupted":
        raise typer.Exit(130)
