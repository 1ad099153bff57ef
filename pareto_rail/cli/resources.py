"""Commands that ask more of one point of a run."""

import sys
from typing import Annotated

import typer

from pareto_rail.cli import options
from pareto_rail.errors import InputError

commands = typer.Typer()
Point = Annotated[int | None, typer.Option(metavar="N", help="By default the one nearest the utopia point.")]


@commands.command()
def schedule(
    flows: options.RunFolder,
    out: options.Out,
    point: Point = None,
    time_limit: options.TimeLimit = None,
    workers: options.Workers = None,
    seed: options.Seed = 0,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
    changes: options.Changes = None,
    verbose: options.Verbose = False,
) -> None:
    """Timetable a point of a flow run.

    The timetable is then saturated, and compared with what the flow promised.
    """
    from pareto_rail.cli.summary import outcome, print_promise, progress_bar, starting_point
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.schedule import schedule
    from pareto_rail.runs.settings import Settings
    from pareto_rail.scenario.overrides import read_overrides

    source = open_run(flows)
    settings = Settings(
        time_limit=time_limit, workers=workers, seed=seed, overwrite=overwrite, scheduler=scheduler
    )
    with progress_bar(source.scenario.name) as show:
        run, table = schedule(
            source, starting_point(source, point), out, dict(read_overrides(changes or ())), settings, show
        )
    print(outcome(run), file=sys.stderr)
    print_promise(run, table)
    if run.info["state"] == "interrupted":
        raise typer.Exit(130)


@commands.command()
def limits(
    run: options.RunFolder,
    point: Point = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", min=1, help="For all resources.")] = 30,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, help="Local processes.")] = None,
    verbose: options.Verbose = False,
) -> None:
    """Say what one more track or trainset would gain at a point.

    It also says how busy each resource is.
    """
    from pareto_rail.cli.summary import print_limits, starting_point
    from pareto_rail.runs.margins import margins
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.storage.solved import edits

    opened = open_run(run)
    if edited := edits(run, opened.scenario):
        raise InputError(edited)
    number = starting_point(opened, point)
    print_limits(opened, number, margins(opened, number, time_limit, workers))
