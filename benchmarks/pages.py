"""Put measured tables into the manual, each between a pair of marker comments.

Times stand only on the page of benchmarks. Any other page shows a table without its columns of seconds.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.measuring import DATA, RESULTS, ROOT, Row

TIMES_PAGE = ROOT / "docs" / "benchmarks.md"
_END = "<!-- end of table -->"


def publish(page: str, name: str, rows: Iterable[Row]) -> None:
    """Save the table as CSV, and rewrite it on its page, and on the page of benchmarks if that has it."""
    if not (rows := list(rows)):
        print(f"\n{name}: its files are not in {DATA}, so its table stays as it is.")
        return
    pd.DataFrame(rows, dtype=object).to_csv(RESULTS / f"{name}.csv", index=False)
    replace_table(ROOT / "docs" / page, name, rows)
    if _start(name) in TIMES_PAGE.read_text(encoding="utf-8"):
        replace_table(TIMES_PAGE, name, rows)
    print(f"\n{name}\n{markdown(rows)}", flush=True)


def saved_rows(name: str) -> list[Row]:
    """The table as it was last published."""
    if not (RESULTS / f"{name}.csv").exists():
        return []
    saved = pd.read_csv(RESULTS / f"{name}.csv").astype(object)
    return saved.where(saved.notna(), None).to_dict("records")


def shown_on(page: Path, rows: Sequence[Row]) -> str:
    """The table as this page shows it."""
    if page != TIMES_PAGE:
        rows = [{column: cell for column, cell in row.items() if "seconds" not in column} for row in rows]
    return markdown(rows)


def replace_table(page: Path, name: str, rows: Sequence[Row]) -> None:
    start, end = _start(name), _END
    text, found = re.subn(
        f"{re.escape(start)}.*?{end}",
        lambda _: f"{start}\n{shown_on(page, rows)}\n\n{end}",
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


def _start(name: str) -> str:
    return f"<!-- table: {name} -->\n"


def _cell(column: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if column.endswith("gap"):
        return f"{value:.2%}" if value else "0"
    return f"{value:,.2f}".rstrip("0").removesuffix(".")
