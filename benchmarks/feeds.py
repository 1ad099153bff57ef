"""From real GTFS feeds to a front, with the import's own settings, and how well their trains fit."""

import datetime as dt
import time
from collections.abc import Iterator

from benchmarks.measuring import DATA, Row, watch
from pareto_rail.exchange import import_file
from pareto_rail.railway.fit import fit_of
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import temporary_folder
from pareto_rail.scenario.railway.reading import read_railway

_FEEDS = DATA / "gtfs"
_DAYS = {
    "caltrain_2026": "2026-02-04",
    "caltrain_2017": "2017-10-04",
    "bart_2018": "2018-05-30",
    "rapidrail_kl_2026": "2026-05-13",
    "lirr_2025": "2025-09-17",
    "septa_2018": "2018-10-10",
    "amtrak_2021": "2021-10-13",
}


def fronts(seeds: int) -> Iterator[Row]:
    """One weekday of each feed that lies beside the checkout."""
    for name, day in _DAYS.items():
        if not (path := _FEEDS / f"{name}.zip").exists():
            continue
        with temporary_folder() as folder:
            began = time.monotonic()
            imported = import_file(path, folder, dt.date.fromisoformat(day))
            row: Row = {
                "feed": name,
                "trains": imported.trains,
                "import (s)": round(time.monotonic() - began, 1),
            }
            railway = read_railway(read_document(folder), timed=True)
            row["headway"] = max(section.headway for section in railway.sections.values()) / 60
            row["conflicts"] = len(fit_of(railway).conflicts)
            yield row | watch(imported.scenario).cells()
