"""Commands that bring timetables in and take plans out."""

import datetime as dt
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_rail.cli import options, table_options
from pareto_rail.cli.terminal import quoted
from pareto_rail.errors import InputError, Mistake

if TYPE_CHECKING:
    from pareto_rail.exchange.imported import Imported
    from pareto_rail.exchange.narrowing import Choices
    from pareto_rail.exchange.source import Source

commands = typer.Typer()
importers = typer.Typer(help="Turn an existing timetable into a scenario.", no_args_is_help=True)
commands.add_typer(importers, name="import")

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for scenario.yaml and base.csv.")]
From = Annotated[str | None, typer.Option("--from", metavar="STATION", help="Keep the line from here...")]
To = Annotated[str | None, typer.Option("--to", metavar="STATION", help="...to here, in both directions.")]
Hours = Annotated[
    str | None, typer.Option(metavar="FROM-TO", help="Keep and study these hours, like 06:00-10:00.")
]
Single = Annotated[bool, typer.Option("--single-track", help="Mark every section as single track.")]
Cycle = Annotated[
    int | None,
    typer.Option(metavar="MINUTES", help="Study a repeating timetable: that of --hours, or of the peak."),
]
Empty = Annotated[bool, typer.Option("--empty", help="Leave out the existing trains, and plan from nothing.")]


class Format(StrEnum):
    """The forms in which a plan can be exported."""

    gtfs = "gtfs"
    qetrc = "qetrc"
    xlsx = "xlsx"
    netzgrafik = "netzgrafik"


@importers.command()
def gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder.")],
    out: Out,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day. By default the busiest.")
    ] = None,
    route: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Study this route, among all trains on its track. Repeatable."),
    ] = None,
    origin: From = None,
    destination: To = None,
    hours: Hours = None,
    single_track: Single = False,
    cycle: Cycle = None,
    empty: Empty = False,
) -> None:
    """One day's rail, metro and tram trips of a GTFS feed."""
    from pareto_rail.exchange.gtfs.reading import read_gtfs

    day = _day(date)
    choices = read_choices(origin, destination, hours, single_track, cycle, empty)
    _import(lambda: read_gtfs(feed, day, route or ()), out, choices)


@importers.command()
def qetrc(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .pyetgr or .json diagram.")],
    out: Out,
    origin: From = None,
    destination: To = None,
    hours: Hours = None,
    single_track: Single = False,
    cycle: Cycle = None,
    empty: Empty = False,
) -> None:
    """The lines, rulers and trains of a qETRC or pyETRC diagram."""
    from pareto_rail.exchange.qetrc.reading import read_qetrc

    choices = read_choices(origin, destination, hours, single_track, cycle, empty)
    _import(lambda: read_qetrc(file), out, choices)


@importers.command()
def table(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or xlsx timetable.")],
    out: Out,
    origin: From = None,
    destination: To = None,
    hours: Hours = None,
    single_track: Single = False,
    day: table_options.Day = None,
    encoding: table_options.Encoding = "",
    layout: table_options.Layout = None,
    column: table_options.Column = None,
    clock: table_options.Clock = None,
    dash: table_options.Dash = None,
    cycle: Cycle = None,
    empty: Empty = False,
) -> None:
    """A timetable in a spreadsheet.

    It has a row for each call, a column for each train, or a row for each train.
    """
    from pareto_rail.exchange.table.reading import TableHints, read_timetable

    twelve = None if clock is None else clock == "12"
    hints = TableHints(encoding, day or (), layout or "", column or (), twelve, dash or "")
    choices = read_choices(origin, destination, hours, single_track, cycle, empty)
    _import(lambda: read_timetable(file, hints), out, choices)


def _day(date: str | None) -> dt.date | None:
    try:
        day = None if date is None else dt.date.fromisoformat(date)
    except ValueError:
        hint = "Write it as YYYY-MM-DD. Hours go after --hours."
        raise InputError(Mistake(f"'{date}' is not a date.", hint, "--date")) from None
    if day and day.year < 1000:
        raise InputError(Mistake(f"'{date}' lies before the year 1000.", "Check the year.", "--date"))
    return day


def read_choices(
    origin: str | None,
    destination: str | None,
    hours: str | None,
    single_track: bool,
    cycle: int | None,
    empty: bool,
) -> "Choices":
    from pareto_rail.exchange.narrowing import Choices
    from pareto_rail.scenario.hours import read_hours

    span = None if hours is None else read_hours(hours)
    return Choices(origin, destination, span, single_track, None if cycle is None else cycle * 60, empty)


def _import(read: Callable[[], "Source"], out: Path, choices: "Choices") -> None:
    from pareto_rail.exchange.importing import write_import
    from pareto_rail.exchange.source import in_bulk

    with in_bulk():
        print_import(write_import(read(), out, choices))


def print_import(imported: "Imported") -> None:
    typer.echo(imported)
    typer.echo(f"Next: pareto-rail sweep {quoted(imported.scenario)} --out RUN", err=True)


@commands.command()
def export(
    run: options.RunFolder,
    point: Annotated[int, typer.Option(metavar="N", help="The point's number in front.csv.")],
    format: Annotated[
        Format,
        typer.Option(
            case_sensitive=False, help="A GTFS zip, a qETRC diagram, a workbook, or for a cycle a Netzgrafik."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write. It must not exist.")],
    date: Annotated[
        str | None,
        typer.Option(
            "--date", "--day", metavar="YYYY-MM-DD", help="The day on which it runs. Default: daily."
        ),
    ] = None,
    hours: Annotated[
        str | None,
        typer.Option(
            metavar="FROM-TO", help="Repeat a cycle over these hours, like 06:00-22:00. Default: all day."
        ),
    ] = None,
) -> None:
    """Write one plan, with the existing trains, for other tools."""
    from pareto_rail.exchange.exporting import export_plan
    from pareto_rail.runs.run import open_run
    from pareto_rail.scenario.hours import read_hours

    day, span = _day(date), None if hours is None else read_hours(hours)
    for remark in export_plan(open_run(run), point, format, out, day, span):
        typer.echo(remark, err=True)
    typer.echo(out)
