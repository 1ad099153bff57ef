"""The flags that settle how `import table` reads a file."""

from typing import Annotated, Literal

import typer

Day = Annotated[
    list[str] | None,
    typer.Option(
        "--day", "--date", metavar="DAY", help="A weekday, a date, one of the table's own labels, or `all`."
    ),
]
Encoding = Annotated[str, typer.Option(metavar="NAME", help="Of a CSV file, like cp1250 or big5.")]
Layout = Annotated[
    Literal["columns", "rows", "calls"] | None,
    typer.Option(help="A train is a column, or a row, or has a row for each call."),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="HEADING=MEANING",
        help="What a column holds: train, station, arrival, departure, time, km, type, days or ignore. "
        "Repeatable.",
    ),
]
Clock = Annotated[
    Literal["12", "24"] | None,
    typer.Option(help="The hours of the clock. With 12, the order of the trains tells AM from PM."),
]
Dash = Annotated[
    Literal["pass", "branch"] | None,
    typer.Option(help="A dash is a station passed, or one that is not on the train's way."),
]
