"""Whole sweeps: the examples, the three methods, the baseline, a long line and more workers."""

from collections.abc import Iterator, Sequence
from statistics import mean

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from benchmarks.grid_search import time_grid_search
from benchmarks.measuring import RESULTS, ROOT, SCENARIOS, Row, Watched, watch
from benchmarks.pages import publish, saved_rows
from pareto_rail.figures.style import colour
from pareto_rail.scenario.examples import examples as bundled

REFERENCES = ("single-track", "mixed-freight", "jingjin-routes", "jingjin-stops")
_LIMITS = {"hybrid": 120, "epsilon": 60, "evolve": 5}
_CELLS, _CELL_SECONDS = 4, 20


def methods(seeds: int) -> Iterator[Row]:
    """Also plots hypervolume against time. `epsilon` runs once: the seed only reaches its order model."""
    figure = make_subplots(
        2, 2, subplot_titles=REFERENCES, x_title="seconds", y_title="share of the hypervolume"
    )
    for panel, name in enumerate(REFERENCES):
        best = None
        for shade, (method, limit) in enumerate(_LIMITS.items()):
            runs = []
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
                runs.append(run.summary(best))
            yield {"scenario": f"`{name}`", "method": f"`{method}`", **_means(runs)}
    figure.update_xaxes(type="log", tickvals=[1, 2, 5, 10, 20, 50]).update_layout(template="simple_white")
    figure.write_html(RESULTS / "hypervolume.html", include_plotlyjs="directory")


def _means(runs: Sequence[Row]) -> Row:
    """A time that some run did not reach is left blank."""

    def average(key: str, digits: int = 0) -> float | None:
        values = [run[key] for run in runs]
        return None if None in values else round(mean(values), digits)

    return {
        "points": average("points"),
        "first front (s)": average("first_front", 1),
        "99% of the hypervolume (s)": average("to_99_percent", 1),
        "proof (s)": average("seconds", 1) if all(run["complete"] for run in runs) else None,
        "solves": average("solves"),
        "MB": average("megabytes"),
    }


def baseline(seeds: int) -> Iterator[Row]:
    for name in REFERENCES:
        yield {"scenario": f"`{name}`", **time_grid_search(name, cells=_CELLS, seconds=_CELL_SECONDS)}


def examples(names: Sequence[str] = ()) -> None:
    """Sweep these bundled examples, or all."""
    for name in names or bundled():
        keep_example(name, watch(name))


def keep_example(name: str, run: Watched) -> None:
    """Its front goes to `results/examples`. Its row is saved at once, as a suite may be interrupted."""
    rows = {row["example"].strip("`"): row for row in saved_rows("examples")}
    (folder := ROOT / "results" / "examples" / name).mkdir(parents=True, exist_ok=True)
    (folder / "front.csv").write_bytes(run.front_file)
    rows[name] = {"example": f"`{name}`", **run.cells()}
    publish("benchmarks.md", "examples", [rows[each] for each in bundled() if each in rows])


def long_line(seeds: int) -> Iterator[Row]:
    yield watch(SCENARIOS / "long-line.yaml").cells()


def workers(seeds: int) -> Iterator[Row]:
    """A sweep that spends nearly all its time in the solver, with one worker and with two."""
    one, two = (watch("jingjin-routes", "--method", "epsilon", "--workers", count) for count in (1, 2))
    # An estimate: tasks share out perfectly but for the longest, and the time outside tasks stays.
    operators = two.info["tactics"].values()
    work, longest = sum(t["seconds"] for t in operators), max(t["longest"] for t in operators)
    serial = max(0, two.seconds - work / 2)
    yield {
        "1 worker (s)": round(one.seconds),
        "2 workers (s)": round(two.seconds),
        **{f"{count}, estimated (s)": round(serial + max(work / count, longest)) for count in (16, 128)},
    }
