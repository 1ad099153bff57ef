"""The `pareto-rail` command. Commands are thin, and import their work late so that `--help` is quick."""

import gc
import os
import sys
import warnings
from typing import Annotated

import typer

from pareto_rail import __version__
from pareto_rail.cli import (
    delays,
    exchange,
    explore,
    investment,
    netzgrafik,
    resources,
    runs,
    scenarios,
    terminal,
)
from pareto_rail.errors import UserError
from pareto_rail.front.parallel.worker import ALLOCATIONS, ONE_THREAD

app = typer.Typer(
    help="How many trains fit on a railway, and what more of one kind costs of another.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(scenarios.commands)
app.add_typer(runs.commands)
app.add_typer(resources.commands)
app.add_typer(investment.commands)
app.add_typer(delays.commands)
app.add_typer(explore.commands)
exchange.importers.command()(netzgrafik.netzgrafik)
app.add_typer(exchange.commands)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pareto-rail {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command. A user's mistake ends it with a message and an exit status, and no traceback."""
    gc.set_threshold(ALLOCATIONS)
    os.environ.update(ONE_THREAD)
    terminal.write_any_text()
    terminal.stop_with_parent()
    # The summary of a run prints these itself.
    warnings.filterwarnings("ignore", message="Contradiction", append=True)
    try:
        app(prog_name="pareto-rail")
    except UserError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        from pareto_rail.scenario.files import IN_USE

        hint = f" {IN_USE}, and check that you may use it." if isinstance(error, PermissionError) else ""
        place = error.filename2 or error.filename or "Error"
        print(f"{place}: {error.strerror or error}.{hint}", file=sys.stderr)
        sys.exit(2)
    finally:
        # Python's last garbage collection would only delay the exit.
        gc.freeze()
