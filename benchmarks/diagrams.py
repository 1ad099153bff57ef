"""From other tools' sample files to a front, with the import's own settings."""

import time
from collections.abc import Iterator

from benchmarks.measuring import DATA, Row, watch
from pareto_rail.exchange import import_file
from pareto_rail.scenario.files import temporary_folder

_PATTERNS = ("qetrc/*.json", "qetrc/*.pyetgr", "netzgrafik/*.json")


def fronts(seeds: int) -> Iterator[Row]:
    """The qETRC and Netzgrafik files, if they lie beside the checkout."""
    for path in (path for pattern in _PATTERNS for path in sorted(DATA.glob(pattern))):
        with temporary_folder() as folder:
            began = time.monotonic()
            imported = import_file(path, folder)
            row = {
                "file": path.name,
                "trains": imported.trains,
                "import (s)": round(time.monotonic() - began, 1),
            }
            yield row | watch(imported.scenario).cells()
