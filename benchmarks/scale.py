"""How the work grows with the railway, and how soon the commands answer."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measuring import COMMAND, Row
from pareto_rail.front.solvers.scalariser import loaded
from pareto_rail.models import load_scenario
from pareto_rail.models.timetable.heuristics.decoder import TimetableDecoder


def growth(seeds: int) -> Iterator[Row]:
    """Processor time to build the program, to decode one full plan and to check it."""
    for stations, minutes in ((6, 240), (6, 2400), (51, 240)):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "scenario.yaml").write_text(json.dumps(_line(stations, minutes)))
            yield {"stations": stations, "minutes": minutes, **_stages(load_scenario(folder)._model, seeds)}


def start_up(seeds: int) -> Iterator[Row]:
    for arguments in (["--help"], ["validate", "jingjin-routes"], ["validate", "jingjin-day"]):
        times = []
        for _ in range(seeds):
            began = time.monotonic()
            subprocess.run([*COMMAND, *arguments], check=True, capture_output=True)
            times.append(time.monotonic() - began)
        yield {"command": f"`{' '.join(arguments)}`", "seconds": round(median(times), 2)}


def _stages(model: Any, repeats: int) -> Row:
    problem = model.problem()
    decoder = TimetableDecoder(problem.network)
    rows = model.rows(plan := decoder.finish([]))
    return {
        "trains": len(plan),
        "build the program (ms)": _least(lambda: loaded(problem.program, problem.objectives), repeats),
        "construct a plan (ms)": _least(lambda: decoder.accept([], fill=True), repeats),
        "check it (ms)": _least(lambda: model.check(list(rows)), repeats),
    }


def _least(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return round(1000 * min(times))


def _line(stations: int, minutes: int) -> dict[str, Any]:
    """Trains may leave for `minutes`, however long the line."""
    names = [f"S{number}" for number in range(stations)]
    end = minutes + 8 * stations
    window = ["00:00", f"{minutes // 60}:00"]
    return {
        "model": "timetable",
        "horizon": ["00:00", f"{end // 60}:{end % 60:02}"],
        "headway": 4,
        "objectives": {"by": "service"},
        "stations": [{"id": name} for name in names],
        "sections": [{"from": a, "to": b, "run": 5, "stop": 1} for a, b in pairwise(names)],
        "services": [
            {"id": "fast", "route": names, "window": window},
            {"id": "slow", "route": names, "window": window, "stops": dict.fromkeys(names[1:-1:3], (1, 8))},
        ],
    }
