"""Run the named suites, or all of them. Each saves its tables as CSV, and rewrites them in the manual."""

import argparse
from collections.abc import Callable, Iterable

from benchmarks import (
    delays,
    diagrams,
    explorer,
    feeds,
    gtfs_import,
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

TABLES: dict[str, Callable[[int], Iterable[Row]]] = {
    "references": real_lines.references,
    "evolution": real_lines.evolution,
    "fleet": resources.fleet,
    "options": options.fronts,
    "feeds": feeds.fronts,
    "diagrams": diagrams.fronts,
    "long-line": sweeps.long_line,
    "methods": sweeps.methods,
    "baseline": sweeps.baseline,
    "workers": sweeps.workers,
    "knapsacks": knapsacks.compare,
    "throat": resources.throat,
    "delays": delays.simulation,
    "growth": scale.growth,
    "start-up": scale.start_up,
    "import": gtfs_import.large_feed,
    "explorer": explorer.answers,
}
"""Each gives the rows of one table on the page of benchmarks."""
COMPARISONS: dict[str, Callable[[float], None]] = {
    "thesis": thesis.tables,
    "shared-cars": papers.shared_cars,
    "dedicated-trains": papers.dedicated_trains,
    "hsr-express": papers.hsr_express,
    "short-turn": papers.short_turn,
}
NAMES = ["examples", "real-lines", "release", *TABLES, *COMPARISONS]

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
    elif name in ("real-lines", "release"):
        real_lines.lines(arguments.only, release=name == "release")
    elif name in TABLES:
        publish("benchmarks.md", name, TABLES[name](arguments.seeds))
    else:
        COMPARISONS[name](arguments.time_factor)
