"""Commands that choose a point from a run and show it."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pareto_rail.cli import options
from pareto_rail.errors import InputError, Mistake
from pareto_rail_explorer import FIRST_EXAMPLE

commands = typer.Typer()

Improve = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="One step: what is not good enough. Commas join names. Repeatable."),
]
Limit = Annotated[
    list[str] | None,
    typer.Option(metavar="BOUND", help='A limit for every step, like "mean_wait<=12". Repeatable.'),
]
Near = Annotated[
    str | None,
    typer.Option(metavar="VALUES", help="Start nearest these values, like 10,6,5: a number an objective."),
]
Cheapest = Annotated[
    str | None,
    typer.Option(
        metavar="VALUES",
        help="Start at the cheapest way to run these. Give a number for each objective except the cost.",
    ),
]
Host = Annotated[str, typer.Option(help="The address to bind. Whoever can reach it can start sweeps.")]
Port = Annotated[
    int | None,
    typer.Option(
        min=0, max=65535, help="By default 8050, or a free one if that is busy.", show_default=False
    ),
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")]


@commands.command()
def demo(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="A bundled example.")] = FIRST_EXAMPLE,
    out: Annotated[
        Path | None,
        typer.Option(metavar="RUN", help="Keep the run here; if it exists, it is opened as it is."),
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = None,
    no_browser: NoBrowser = False,
) -> None:
    """Sweep a bundled example and open the explorer on it."""
    from pareto_rail.cli.runs import sweep_with_progress
    from pareto_rail.models import load_scenario
    from pareto_rail.scenario.files import temporary_folder
    from pareto_rail_explorer.server import listen, serve

    scenario = load_scenario(example)
    with listen(host, port) as listener, temporary_folder() as scratch:
        folder = out or scratch / Path(example).stem
        if (folder / "run.json").exists():
            print(f"{folder} holds a run already. Opening it.", file=sys.stderr)
        elif sweep_with_progress(scenario, folder).info["state"] == "interrupted":
            raise typer.Exit(130)
        serve([folder], listener, browser=not no_browser)


@commands.command()
def explore(
    runs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[RUN]...", help="Run folders. Later ones are compared with the first."),
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = None,
    no_browser: NoBrowser = False,
) -> None:
    """Open the explorer in a browser.

    With no run it offers the examples, and takes an upload.
    """
    from pareto_rail.runs.run import read_info
    from pareto_rail.runs.storage.folder import is_running
    from pareto_rail_explorer.server import listen, serve

    for folder in runs or ():
        # A sweep that has just begun has written nothing yet.
        if not is_running(folder):
            read_info(folder)
    with listen(host, port) as listener:
        serve(runs or [], listener, browser=not no_browser)


@commands.command()
def select(
    run: options.RunFolder,
    improve: Improve = None,
    limit: Limit = None,
    near: Near = None,
    cheapest: Cheapest = None,
) -> None:
    """Choose a point, and print its row of front.csv.

    The choice starts nearest the utopia point.
    """
    from pareto_rail.cli.summary import described
    from pareto_rail.runs.presentation import words_for
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.storage.tables import csv_lines
    from pareto_rail.wording import story

    opened = open_run(run)
    choice = opened._choose(improve or (), limit or (), _mix(near, "--near"), _mix(cheapest, "--cheapest"))
    for each in choice.path:
        said = f"{described(opened, each)} {story.outcome(words_for(opened), each)}"
        print(f"Point {each.point}: {said}", file=sys.stderr)
    row = opened.front[opened.front["point"] == choice.point]
    print(csv_lines([list(row.columns), *row.itertuples(index=False)]), end="")


@commands.command()
def report(
    run: options.RunFolder,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default report.html in the run folder.")
    ] = None,
    improve: Improve = None,
    limit: Limit = None,
    near: Near = None,
    cheapest: Cheapest = None,
    period: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="For the diagram and occupancy, like 07:00-09:00.")
    ] = None,
    language: Annotated[str, typer.Option(metavar="en|zh", help="English or Simplified Chinese.")] = "en",
) -> None:
    """Write a report as one self-contained HTML file.

    It is on the point that `select` chooses with the same flags.
    """
    from pareto_rail.report import capacity, page, resources
    from pareto_rail.runs.margins import margins
    from pareto_rail.runs.run import open_run
    from pareto_rail.scenario.files import retried
    from pareto_rail.wording.words import Words

    t, hours = Words(language), capacity.read_period(period) if period else None
    opened = open_run(run)
    choice = opened._choose(improve or (), limit or (), _mix(near, "--near"), _mix(cheapest, "--cheapest"))
    gains = margins(opened, choice.point, resources.MARGIN_SECONDS)
    text = page.report(t, opened, choice, period=hours, margins=gains)
    target = out or run / "report.html"
    if target.is_file() and target.suffix.lower() not in (".html", ".htm"):
        raise InputError(Mistake("It exists and is no HTML file.", "Name another file.", str(target)))
    target.parent.mkdir(parents=True, exist_ok=True)
    retried(lambda: target.write_bytes(text.encode()))
    print(target)


def _mix(text: str | None, flag: str) -> list[float] | None:
    try:
        return None if text is None else [float(value) for value in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag}: '{text}' is not a list of numbers. Write numbers with commas, like 10,6,5."
        ) from None
