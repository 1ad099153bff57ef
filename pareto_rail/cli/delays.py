"""The command that simulates delays."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pareto_rail.cli import options

commands = typer.Typer()
_MOST_SAMPLES = 1_000_000


@commands.command()
def simulate(
    target: Annotated[str, typer.Argument(metavar="RUN", help="A run folder, or a scenario with a base.")],
    point: Annotated[int | None, typer.Option(metavar="N", help="By default every point of the run.")] = None,
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=_MOST_SAMPLES, help="By default as many as for front.csv."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="For the random delays.")] = 0,
    changes: options.Changes = None,
) -> None:
    """Simulate random delays, and print their effect as CSV.

    Given a scenario, simulate its existing trains alone.
    """
    from pareto_rail.railway.analysis.delays import DelayIndicators, default_samples
    from pareto_rail.runs.run import open_run
    from pareto_rail.runs.simulation import delayed_scenario, simulate_existing, simulate_points
    from pareto_rail.runs.storage.folder import at_rest
    from pareto_rail.runs.storage.tables import csv_lines

    def cells(indicators: DelayIndicators) -> list[float | None]:
        return [value and round(value, 4) for value in indicators]

    folder = Path(target).expanduser()
    if any((folder / name).exists() for name in ("run.json", "front.csv", "study.csv")):
        with at_rest(folder) as steady:
            run = open_run(steady)
            scenario = delayed_scenario(steady / "scenario.yaml", changes or ())
            for count, (number, indicators) in enumerate(
                simulate_points(run, scenario, point, samples, seed)
            ):
                header = [] if count else [["point", *DelayIndicators._fields]]
                print(csv_lines([*header, [number, *cells(indicators)]]), end="", flush=True)
    else:
        scenario = delayed_scenario(target, changes or ())
        indicators = simulate_existing(scenario, target, point, samples, seed)
        print(csv_lines([DelayIndicators._fields, cells(indicators)]), end="")
    print(
        f"Samples: {samples or default_samples(scenario._model.railway):,}. Delays are in minutes. "
        "The simulation compares plans and is no forecast.",
        file=sys.stderr,
    )
