"""Run the named suites, or all of them. Each prints its tables and saves them as CSV."""

import argparse
from collections.abc import Callable, Iterable

import pandas as pd

from benchmarks import (
    delays,
    diagrams,
    feeds,
    knapsacks,
    options,
    papers,
    real_lines,
    resources,
    scale,
    sweeps,
    thesis,
)
from benchmarks.measuring import RESULTS, Row
from benchmarks.pages import publish
from pareto_rail.scenario.examples import examples

SUITES: dict[str, Callable[[int], Iterable[Row]]] = {
    "methods": sweeps.methods,
    "baseline": sweeps.baseline,
    "knapsacks": knapsacks.compare,
    "day": sweeps.day,
    "long-line": sweeps.long_line,
    "workers": sweeps.workers,
    "growth": scale.growth,
    "start-up": scale.start_up,
    "fleet": resources.fleet,
    "throat": resources.throat,
}
TABLES: dict[str, Callable[[int], Iterable[Row]]] = {
    "evolution": real_lines.evolution,
    "delays": delays.simulation,
    "options": options.fronts,
    "diagrams": diagrams.fronts,
    "feeds": feeds.fronts,
}
COMPARISONS: dict[str, Callable[[float], None]] = {
    "thesis": thesis.tables,
    "shared-cars": papers.shared_cars,
    "dedicated-trains": papers.dedicated_trains,
    "hsr-express": papers.hsr_express,
    "short-turn": papers.short_turn,
}
"""These, like `TABLES`, also rewrite their tables in the manual."""
NAMES = ["examples", "real-lines", "release", *SUITES, *TABLES, *COMPARISONS]

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(NAMES))
parser.add_argument("--seeds", type=int, default=3, help="repeats, where a suite repeats")
parser.add_argument("--time-factor", type=float, default=1, help="scales the comparisons' time limits")
parser.add_argument(
    "--only",
    nargs="+",
    default=(),
    choices=[*examples(), *real_lines.CASES],
    metavar="NAME",
    help="for the suites `examples`, `real-lines` and `release`",
)
arguments = parser.parse_args()
if unknown := set(arguments.suites) - set(NAMES):
    parser.error(f"no such suite: {', '.join(unknown)}")

RESULTS.mkdir(parents=True, exist_ok=True)
for name in arguments.suites or NAMES:
    if name == "examples":
        sweeps.examples(arguments.only)
        continue
    if name in ("real-lines", "release"):
        real_lines.lines(arguments.only, release=name == "release")
        continue
    if name in TABLES:
        publish("benchmarks.md", name, TABLES[name](arguments.seeds))
        continue
    if name in COMPARISONS:
        COMPARISONS[name](arguments.time_factor)
        continue
    rows: list[Row] = []
    for row in SUITES[name](arguments.seeds):
        rows.append(row)
        pd.DataFrame(rows).round(4).to_csv(RESULTS / f"{name}.csv", index=False)
    print(f"\n{name}\n{pd.DataFrame(rows).round(3).to_string(index=False, na_rep='')}", flush=True)
