"""Put measured tables into the manual, each between a pair of marker comments."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.measuring import RESULTS, ROOT, Row


def publish(page: str, name: str, rows: Iterable[Row]) -> None:
    """Save the table as CSV, and rewrite it on its page of `docs`."""
    rows = list(rows)
    pd.DataFrame(rows, dtype=object).to_csv(RESULTS / f"{name}.csv", index=False)
    replace_table(ROOT / "docs" / page, name, rows)
    print(f"\n{name}\n{markdown(rows)}", flush=True)


def replace_table(page: Path, name: str, rows: Sequence[Row]) -> None:
    start, end = f"<!-- table: {name} -->\n", "<!-- end of table -->"
    text, found = re.subn(
        f"{re.escape(start)}.*?{end}",
        lambda _: f"{start}\n{markdown(rows)}\n\n{end}",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    if found != 1:
        raise ValueError(f"{page} needs one place for the table, from {start.strip()} to {end}.")
    page.write_text(text, encoding="utf-8", newline="\n")


def markdown(rows: Sequence[Row]) -> str:
    columns = list(rows[0])
    cells = [columns, *([_cell(column, row.get(column)) for column in columns] for row in rows)]
    header, *body = (f"| {' | '.join(line)} |" for line in cells)
    return "\n".join([header, "|---" * len(columns) + "|", *body])


def _cell(column: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if column.endswith("gap"):
        return f"{value:.2%}" if value else "0"
    return f"{value:,.2f}".rstrip("0").removesuffix(".")
