"""Watch a sweep from outside, as its user would."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import moocore
import numpy as np
import pandas as pd
import psutil

from pareto_rail.runs.run import read_info

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results" / "benchmarks"
DATA = Path(os.environ.get("PARETO_RAIL_DATA", ROOT.parent / "shared" / "data"))
"""Other people's files, which are not part of the project."""
SCENARIOS = ROOT / "benchmarks" / "scenarios"
COMMAND = [sys.executable, "-m", "pareto_rail"]
Row = dict[str, Any]


@dataclass
class Watched:
    """What one command cost, and the fronts that it saved on the way."""

    seconds: float
    megabytes: float
    """The peak of the resident memory of all its processes together."""
    info: dict[str, Any]
    fronts: list[tuple[float, pd.DataFrame]]
    """Each `front.csv` that had points, with the time at which it appeared."""
    front_file: bytes

    @property
    def front(self) -> pd.DataFrame:
        return self.fronts[-1][1]

    def hypervolumes(self) -> list[tuple[float, float]]:
        """Against a point one below the least of each objective on the last front, or below 0."""
        signs = {m["name"]: -1 if m["better"] == "lower" else 1 for m in self.info["objectives"]}
        signed = [
            (at, front[list(signs)].to_numpy(float) * list(signs.values())) for at, front in self.fronts
        ]
        corner = np.minimum(signed[-1][1].min(axis=0), 0) - 1
        return [(at, moocore.hypervolume(points, ref=corner, maximise=True)) for at, points in signed]

    def summary(self, best: float | None = None) -> Row:
        """`best` is the hypervolume of the complete front, if that is known."""
        if not self.fronts:
            return {"seconds": self.seconds, "points": 0}
        volumes = self.hypervolumes()
        return {
            "first_front": self.fronts[0][0],
            "to_99_percent": next(
                (at for at, volume in volumes if volume >= 0.99 * (best or volumes[-1][1])), None
            ),
            "seconds": self.seconds,
            "complete": self.info["complete"],
            "points": len(self.front),
            "proven": int((self.front["status"] == "proven").sum()),
            "median_gap": self.front["gap"].median(),
            "widest_gap": self.front["gap"].max(),
            "solves": self.info["solves"],
            "task_seconds": sum(operator["seconds"] for operator in self.info["tactics"].values()),
            "megabytes": round(self.megabytes),
        }

    def cells(self) -> Row:
        """As the manual's tables show a sweep."""
        own = self.summary()
        return {
            "first front (s)": round(own["first_front"], 1),
            "seconds": round(own["seconds"], 1),
            "complete": "yes" if own["complete"] else "no",
            "points": own["points"],
            "proven": own["proven"],
            "median gap": round(own["median_gap"], 4),
            "widest gap": round(own["widest_gap"], 4),
            "MB": own["megabytes"],
        }


def watch(
    *arguments: object, command: str = "sweep", program: list[str] | None = None, code: Path | None = None
) -> Watched:
    """`program` stands in for the usual command. `code` is a folder with another version of the package."""
    with tempfile.TemporaryDirectory() as folder:
        began, path = time.monotonic(), Path(folder) / "front.csv"
        line = [*(program or COMMAND), command, *map(str, arguments), "--out", folder]
        environment = {**os.environ, "PYTHONPATH": str(code)} if code else None
        process = psutil.Popen(
            line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=code, env=environment
        )
        peak, seen, fronts, running = 0, 0, [], True
        while running:
            time.sleep(0.05)
            running = process.poll() is None
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children()]))
            if path.exists() and (changed := path.stat().st_mtime_ns) != seen:
                seen, at = changed, time.monotonic() - began
                if len(front := pd.read_csv(path)):
                    fronts.append((at, front))
        if process.returncode:
            raise RuntimeError(f"{' '.join(line)} ended with status {process.returncode}")
        return Watched(
            time.monotonic() - began, peak / 2**20, read_info(Path(folder)), fronts, path.read_bytes()
        )
