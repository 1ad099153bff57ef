"""Files to take away, made from the same address as the page."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from pareto_rail.errors import InputError
from pareto_rail.figures.plans.timeline import Period
from pareto_rail.report.page import report
from pareto_rail.runs.storage.folder import at_rest
from pareto_rail.runs.storage.tables import csv_bytes, csv_lines
from pareto_rail.scenario.files import temporary_folder
from pareto_rail_explorer.visit import Visit


class DownloadFormat(NamedTuple):
    """A format that other tools read."""

    title: str
    suffix: str


EXPORTS = {
    "gtfs": DownloadFormat("GTFS", ".zip"),
    "qetrc": DownloadFormat("qETRC", ".pyetgr"),
    "xlsx": DownloadFormat("xlsx", ".xlsx"),
    "netzgrafik": DownloadFormat("Netzgrafik", ".json"),
}


def download(visit: Visit, name: str) -> tuple[str, bytes]:
    """The file's name and content."""
    run, point = visit.run, visit.choice.point
    if name == "report.html":
        return name, _report(visit).encode()
    if name == "run.zip":
        return name, _zipped(visit)
    stem, _, suffix = name.partition(".")
    if stem not in ("front", "shortlist", "plan") or suffix not in ("csv", "xlsx"):
        raise InputError(f"There is no download '{name}'.")
    table = run.front
    if stem == "shortlist":
        table = visit.points.table.iloc[visit.shortlist]
    elif stem == "plan":
        table = run.plan(point)
        table.insert(0, "point", point)
        stem = f"{Path(run.scenario._model.plan_file).stem.removesuffix('s')}-{point}"
    rows = [list(table.columns), *table.itertuples(index=False)]
    return f"{stem}.{suffix}", csv_bytes(csv_lines(rows)) if suffix == "csv" else _workbook(stem, rows)


def exported(visit: Visit, format: str, day: date | None, hours: Period | None) -> tuple[str, bytes]:
    """The present point's timetable for another tool, as `export` writes it: the file's name and content."""
    from pareto_rail.exchange.exporting import export_plan

    if format not in EXPORTS:
        raise InputError(f"There is no format '{format}'.")
    point = visit.choice.point
    name = f"timetable-{point}{f'-{day}' if day else ''}{EXPORTS[format].suffix}"
    with temporary_folder() as scratch:
        export_plan(visit.run, point, format, scratch / name, day, hours)
        return name, (scratch / name).read_bytes()


def _report(visit: Visit) -> str:
    """On the accepted point if there is one, wherever the user has wandered since."""
    accepted = visit.accepted
    if accepted is not None:
        visit = Visit(visit.library, visit.accepting(accepted))
    return report(
        visit.t,
        visit.run,
        visit.choice,
        shortlist=visit.shortlist,
        note=None if accepted is None else visit.address.note,
        period=visit.address.period,
        others=list(visit.overlays.values()),
        margins=visit.library.known_margins(visit.address.run, visit.choice.point) or (),
    )


def _workbook(title: str, rows: Iterable[Sequence[object]]) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        # Left to itself, openpyxl makes a formula of text that begins with `=`.
        text.data_type = "s"
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(out := io.BytesIO())
    return out.getvalue()


def _zipped(visit: Visit) -> bytes:
    """Only the run's own files, and nothing else that its owner keeps in the folder."""
    run, out = visit.run, io.BytesIO()
    tables = [f"{key}.*" for key in run.scenario._document._tables]
    patterns = ["run.json", "front.csv", "scenario.yaml", run.scenario._model.plan_file, *tables]
    with (
        at_rest(run.folder) as folder,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for file in sorted({file for pattern in patterns for file in folder.glob(pattern)}):
            archive.write(file, f"run/{file.name}")
    return out.getvalue()
