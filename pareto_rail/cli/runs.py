"""Commands that make and check runs."""

import typer

commands = typer.Typer()
