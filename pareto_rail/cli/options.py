"""Options that several commands share."""

import logging
import sys
import time
from pathlib import Path
from typing import Annotated

import typer


class _SearchLog(logging.Handler):
    """Writes to whatever standard error is at the time, so that lines appear above a progress bar."""

    def __init__(self) -> None:
        super().__init__()
        self._began = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        print(f"{time.monotonic() - self._began:7.2f} s  {record.getMessage()}", file=sys.stderr, flush=True)


def _log_search(context: typer.Context, verbose: bool) -> bool:
    if verbose:
        logger, handler = logging.getLogger("pareto_rail"), _SearchLog()
        level = logger.level
        logger.setLevel(logging.INFO)
        logger.addHandler(handler)
        context.call_on_close(lambda: logger.removeHandler(handler))
        context.call_on_close(lambda: logger.setLevel(level))
    return verbose


Verbose = Annotated[
    bool,
    typer.Option("--verbose", callback=_log_search, help="Log each task of the search to standard error."),
]
"""The option does its own work, so a command only has to list it."""
RunFolder = Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")]
ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario file, its folder, or a bundled example.")
]
Out = Annotated[Path, typer.Option(metavar="RUN", help="The run folder to write.")]
Method = Annotated[str | None, typer.Option(metavar="NAME", help="hybrid (the default), epsilon or evolve.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="For the whole sweep.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Local processes; by default one a core.")]
Seed = Annotated[int, typer.Option(metavar="N", help="For the random choices of the search.")]
Resume = Annotated[bool, typer.Option("--resume", help="Go on with the run in RUN.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the run in RUN.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the tasks on this Dask cluster.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY.PATH=VALUE", help="Change the scenario; repeatable.")
]
LatenessCharge = Annotated[
    float | None,
    typer.Option(metavar="VALUE", help="What a train loses for each minute of late departure or of waiting."),
]
Varied = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="KEY.PATH=A,B,C", help="A study with a run for each value; repeatable."),
]
