"""Real lines at real size, beside the first release; and what evolution adds on single track."""

import io
import subprocess
import sys
import tarfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from benchmarks import sweeps
from benchmarks.measuring import DATA, ROOT, Row, watch
from benchmarks.pages import publish, saved_rows
from pareto_rail.scenario.files import temporary_folder

RELEASE = "5c7ee4b"
_RELEASE_SECONDS, _EVOLUTION_SECONDS = 60, 40
_LINES = DATA / "lines"
_WITHOUT_EVOLUTION = """
from pareto_rail.cli import main
from pareto_rail.front import tuning
del tuning.HYBRID_OPERATORS[tuning.OperatorKind.EVOLVE]
main()
"""


class Case(NamedTuple):
    """One line, with what is wanted of it."""

    source: str | Path
    seconds: int
    target: str
    changes: Sequence[str] = ()
    command: str = "sweep"
    is_example: bool = False
    """It is a bundled example with its own settings, so this sweep serves the table of examples too."""


_DAY = ("horizon.1=24:00", "fleet.size=17", "fleet.minimise=false")
_PAIRED = (
    "buffer=1",
    "services.Local Weekday san_francisco-sj_diridon.pair=Local Weekday tamien-san_francisco",
    *(
        f"services.{kind} san_francisco-sj_diridon.pair={kind} sj_diridon-san_francisco"
        for kind in ("Express", "Limited")
    ),
)
CASES = {
    "caltrain-peak": Case(_LINES / "caltrain-peak", 25, "complete in 5 s"),
    "caltrain-day": Case(_LINES / "caltrain-day", 45, "all proven"),
    "caltrain-day-paired": Case(_LINES / "caltrain-day", 45, "none", _PAIRED),
    "xuzhou-shanghai": Case(_LINES / "xuzhou-shanghai", 30, "all proven"),
    "single-31": Case(_LINES / "single-31", 180, "10%, and 20%"),
    "single-31-tracks": Case(_LINES / "single-31-tracks", 180, "15%, and 30%"),
    "single-31-cycle": Case(_LINES / "single-31-cycle.yaml", 300, "complete"),
    "jingjin-fleet-day": Case("jingjin-fleet", 180, "5%", _DAY, "solve"),
    "zhengzhou-fleet": Case("zhengzhou-fleet", 300, "5%"),
    "caltrain-peak-shift": Case(_LINES / "caltrain-peak", 180, "10%", ["base_shift=2"]),
    "jinghu-hsr-express": Case("jinghu-hsr-express", 100, "10% at most", is_example=True),
    "line1-short-turn": Case("line1-short-turn", 100, "10% at most", is_example=True),
}


def lines(names: Sequence[str] = (), release: bool = False) -> None:
    """Measure these cases, or all whose files are there. The table keeps its other rows and columns."""
    rows = {row["line"].strip("`"): row for row in saved_rows("real-lines")}
    with temporary_folder() as folder:
        if release:
            _unpack_release(folder)
        for name in names or CASES:
            case = CASES[name]
            if isinstance(case.source, Path) and not case.source.exists():
                continue
            row = rows.setdefault(name, dict.fromkeys(_COLUMNS))
            row |= {"line": f"`{name}`", "limit (s)": case.seconds, "target": case.target}
            row |= _of_release(case, Path(folder)) if release else _of_today(case)
            publish("benchmarks.md", "real-lines", [rows[each] for each in CASES if each in rows])


def references(seeds: int) -> Iterator[Row]:
    """The reference fronts by both versions in turn, so that both meet the machine in the same state."""
    with temporary_folder() as folder:
        _unpack_release(folder)
        for name in sweeps.REFERENCES:
            turns = [(watch(name), watch(name, code=Path(folder))) for _ in range(seeds)]
            if not all(run.info["complete"] for turn in turns for run in turn):
                raise RuntimeError(f"A front of {name} is not complete.")
            now, then = (round(median(run.seconds for run in runs), 1) for runs in zip(*turns, strict=True))
            yield {"scenario": f"`{name}`", "seconds": now, "release: seconds": then}


def _unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")


_COLUMNS = (
    "line", "limit (s)", "target", "seconds", "points", "proven", "median gap", "widest gap",
    "release: proven", "release: median gap", "release: widest gap",
)  # fmt: skip


def _of_today(case: Case) -> Row:
    run = watch(*_arguments(case, case.seconds), command=case.command)
    own = run.summary()
    if case.is_example:
        sweeps.keep_example(str(case.source), run)
    return {
        "seconds": round(own["seconds"], 1),
        "points": f"{own['points']}, complete" if own["complete"] else str(own["points"]),
        "proven": own["proven"],
        "median gap": own["median_gap"],
        "widest gap": own["widest_gap"],
    }


def _of_release(case: Case, folder: Path) -> Row:
    try:
        own = watch(*_arguments(case, _RELEASE_SECONDS), command=case.command, code=folder).summary()
    except RuntimeError:
        return {"release: proven": "refused"}
    return {
        "release: proven": f"{own['proven']} of {own['points']}",
        "release: median gap": own["median_gap"],
        "release: widest gap": own["widest_gap"],
    }


def _arguments(case: Case, seconds: int) -> list[object]:
    return [
        case.source,
        "--time-limit",
        seconds,
        *(each for change in case.changes for each in ("--set", change)),
    ]


def evolution(seeds: int) -> Iterator[Row]:
    """`hybrid` with and without its operator `evolve`. The two run side by side, with a worker each."""

    def hypervolume(name: str, seed: int, code: str | None) -> float:
        arguments = _LINES / name, "--time-limit", _EVOLUTION_SECONDS, "--workers", 1, "--seed", seed
        return watch(*arguments, program=[sys.executable, "-c", code] if code else None).hypervolumes()[-1][1]

    for name in (name for name in ("single-31", "single-31-tracks") if (_LINES / name).exists()):
        with ThreadPoolExecutor(2) as pool:
            runs = [
                pool.submit(hypervolume, name, seed, code)
                for seed in range(seeds)
                for code in (None, _WITHOUT_EVOLUTION)
            ]
        evolved, plain = ([run.result() for run in runs[first::2]] for first in (0, 1))
        yield {
            "line": f"`{name}`",
            "with evolution": ", ".join(f"{each:.0f}" for each in evolved),
            "without": ", ".join(f"{each:.0f}" for each in plain),
            "gain of the mean": f"{mean(evolved) / mean(plain) - 1:.0%}",
        }
