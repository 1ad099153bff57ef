"""Commands that write and check scenarios."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_rail.cli import options
from pareto_rail.cli.terminal import quoted
from pareto_rail.errors import InputError

commands = typer.Typer()


@commands.command()
def init(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[EXAMPLE] DIR", show_default=False, help="An example to copy, and the new folder."
        ),
    ] = None,
) -> None:
    """Write a commented scenario to start from.

    It is a copy of EXAMPLE, or else a small invented line. With no arguments, list the examples.
    """
    from pareto_rail.models import MODELS
    from pareto_rail.scenario.examples import describe, examples
    from pareto_rail.scenario.starter import write_starter

    if not names:
        width = max(map(len, examples()))
        for name in examples():
            typer.echo(f"{name:{width}}  {describe(name)}")
        typer.echo("Start from one with `pareto-rail init EXAMPLE DIR`, or leave EXAMPLE out.", err=True)
        return
    *example, folder = names
    if len(example) > 1:
        raise InputError("Give one folder, with at most one example before it: init [EXAMPLE] DIR.")
    if not example and folder in examples():
        raise InputError(f"'{folder}' is an example. Name a folder for it too: init {folder} DIR.")
    scenario = write_starter(Path(folder), example[0] if example else None, MODELS)
    typer.echo(scenario)
    typer.echo(f"Edit it, then run: pareto-rail sweep {quoted(scenario)} --out RUN", err=True)


@commands.command()
def validate(scenario: options.ScenarioName, changes: options.Changes = None) -> None:
    """Check a scenario and report its size, without solving."""
    from pareto_rail.models import load_scenario

    loaded = load_scenario(scenario, changes or ())
    for warning in loaded.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    facts = {
        "model": loaded._document.model,
        "objectives": ", ".join(loaded.objectives),
        **{
            name.replace("_", " "): f"{count:,}"
            for name, count in (loaded._variants or loaded._model).size().items()
        },
    }
    typer.echo(f"{loaded.name}: valid")
    for name, fact in facts.items():
        typer.echo(f"  {name:{max(map(len, facts))}}  {fact}")
    for assumption in loaded._document.assumptions:
        typer.echo(f"Assumed: {assumption}")
