"""Whole sweeps: the examples, the three methods, the baseline, whole days and more workers."""

import subprocess
from collections.abc import Iterator, Sequence
from itertools import product

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from benchmarks.grid_search import time_grid_search
from benchmarks.measuring import RESULTS, ROOT, SCENARIOS, Row, watch
from benchmarks.pages import publish, saved_rows
from pareto_rail.figures.style import colour
from pareto_rail.scenario.examples import examples as bundled

REFERENCES = ("single-track", "mixed-freight", "jingjin-routes", "jingjin-stops")
_LIMITS = {"hybrid": 120, "epsilon": 60, "evolve": 6}


def methods(seeds: int) -> Iterator[Row]:
    """Also plots hypervolume against time. `epsilon` runs once: the seed only reaches its order model."""
    figure = make_subplots(
        2, 2, subplot_titles=REFERENCES, x_title="seconds", y_title="share of the hypervolume"
    )
    for panel, name in enumerate(REFERENCES):
        best = None
        for shade, (method, limit) in enumerate(_LIMITS.items()):
            for seed in range(1 if method == "epsilon" else seeds):
                run = watch(name, "--method", method, "--seed", seed, "--time-limit", limit)
                times, volumes = zip(*run.hypervolumes(), strict=True)
                best = best or volumes[-1]
                style = {"line": {"shape": "hv", "color": colour(shade)}, "showlegend": not panel + seed}
                shares = [volume / best for volume in (*volumes, volumes[-1])]
                figure.add_trace(
                    go.Scatter(x=[*times, run.seconds], y=shares, name=method, **style),
                    panel // 2 + 1,
                    panel % 2 + 1,
                )
                yield {"scenario": name, "method": method, "seed": seed, **run.summary(best)}
    figure.update_xaxes(type="log", tickvals=[1, 2, 5, 10, 20, 50]).update_layout(template="simple_white")
    figure.write_html(RESULTS / "hypervolume.html", include_plotlyjs="directory")


def baseline(seeds: int) -> Iterator[Row]:
    for name in REFERENCES:
        yield {"scenario": name, **time_grid_search(name, cells=3 * seeds, seconds=30)}


def examples(names: Sequence[str] = ()) -> None:
    """Sweep these bundled examples, or all, and keep each front in `results/examples`.

    The table keeps its rows for the other examples, so each row names the commit that was measured.
    """
    rows = {row["example"].strip("`"): row for row in saved_rows("examples")}
    git = ["git", "rev-parse", "--short", "HEAD"]
    commit = subprocess.run(git, cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
    for name in names or bundled():
        run, folder = watch(name), ROOT / "results" / "examples" / name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "front.csv").write_bytes(run.front_file)
        rows[name] = {"example": f"`{name}`", **run.cells(), "commit": f"`{commit}`"}
        # Each example is published at once, so that an interrupted suite loses little.
        publish("benchmarks.md", "examples", [rows[each] for each in bundled() if each in rows])


def day(seeds: int) -> Iterator[Row]:
    """By stop pattern, which is harder than the example's own objectives."""
    run = watch("jingjin-day", "--set", "objectives.by=pattern")
    yield {"scenario": "jingjin-day by pattern", **run.summary(), **_on_more_workers(run.info)}


def long_line(seeds: int) -> Iterator[Row]:
    run = watch(SCENARIOS / "long-line.yaml")
    yield {"scenario": "long-line", **run.summary(), **_on_more_workers(run.info)}


def workers(seeds: int) -> Iterator[Row]:
    """A sweep that spends nearly all its time in the solver, with one worker and with two."""
    for seed, count in product(range(seeds), (1, 2)):
        run = watch("jingjin-routes", "--method", "epsilon", "--workers", count, "--seed", seed)
        yield {"workers": count, "seed": seed, **run.summary(), **_on_more_workers(run.info)}


def _on_more_workers(info: Row) -> Row:
    """An estimate: tasks share out perfectly but for the longest, and the time outside tasks stays."""
    operators = info["tactics"].values()
    work, longest = sum(t["seconds"] for t in operators), max(t["longest"] for t in operators)
    serial = max(0, info["seconds"] - work / info["settings"]["workers"])
    return {f"estimate_{count}": serial + max(work / count, longest) for count in (16, 128)}
