"""The command that imports a file of the Netzgrafik-Editor."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_rail.cli import exchange


def netzgrafik(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON that the editor exports.")],
    out: exchange.Out,
    line: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Add trains of this line, like 'IC 1'. Repeatable."),
    ] = None,
    origin: exchange.From = None,
    destination: exchange.To = None,
    single_track: exchange.Single = False,
    cycle: Annotated[
        int | None, typer.Option(metavar="MINUTES", help="A longer cycle than the file's lines need.")
    ] = None,
    empty: exchange.Empty = False,
) -> None:
    """The lines of a Netzgrafik, as a repeating timetable."""
    from pareto_rail.exchange.netzgrafik.importing import import_netzgrafik

    choices = exchange.read_choices(origin, destination, None, single_track, cycle, empty)
    exchange.print_import(import_netzgrafik(file, out, choices, line or ()))
