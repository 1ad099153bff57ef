"""How quickly the explorer answers on a large run.

The run is made up, as only its size matters: 5,000 points, each with a timetable of 300 trains. Times are
taken inside Chromium, from the navigation or the click to the first frame that shows the answer.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measuring import Row
from pareto_rail import load_scenario
from pareto_rail.decision.utopia import distances
from pareto_rail.railway.timetable import COLUMNS, Call, Train, to_rows
from pareto_rail.runs.storage.tables import csv_lines

POINTS, TRAINS, STATIONS, REPEATS = 5000, 300, 12, 5
KINDS = ("express", "regional", "local")

# Notes the first frame after the guide has changed, and after a figure or the grid has been drawn.
WATCH = """
window.seen = {};
const note = (what) => requestAnimationFrame(() => setTimeout(() => (seen[what] ??= performance.now())));
let mix;
new MutationObserver(() => {
  const now = document.querySelector("#mix")?.textContent;
  if (now !== mix) { mix = now; note("guide"); }
  const selected = document.querySelector(".ag-row-selected")?.getAttribute("row-id");
  if (selected && selected !== window.selected) { window.selected = selected; note("view"); }
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    // The first drawing is over before a listener can be added.
    if (!plot.drawn && plot.querySelector(".trace")) { plot.drawn = true; note("view"); }
    if (plot.on && !plot.watched) { plot.watched = true; plot.on("plotly_afterplot", () => note("view")); }
  }
}).observe(document, { childList: true, subtree: true, characterData: true, attributeFilter: ["class"] });
addEventListener("click", (event) => (window.seen = { click: event.timeStamp }), true);
"""


def write_run(folder: Path) -> None:
    route = [f"S{i}" for i in range(STATIONS)]
    scenario = {
        "model": "timetable",
        "horizon": ["06:00", "24:00"],
        "headway": 3,
        "objectives": {"by": "service"},
        "stations": [{"id": station, "km": 15 * i} for i, station in enumerate(route)],
        "sections": [{"from": here, "to": there, "run": 5} for here, there in pairwise(route)],
        "services": [{"id": kind, "route": route, "stops": dict.fromkeys(route[1:-1], 1)} for kind in KINDS],
    }
    (folder / "scenario.yaml").write_text(json.dumps(scenario))
    model = load_scenario(folder)._model

    network = [(a, b, TRAINS - a - b) for a in range(0, TRAINS + 1, 3) for b in range(0, TRAINS + 1 - a, 3)]
    front = pd.DataFrame(network[:POINTS], columns=[objective.name for objective in model.objectives])
    front = front.assign(status="proven", gap=0, distance_to_utopia=distances(front, model.objectives))
    noise = np.random.default_rng(0)
    for indicator in model.indicators:
        values = (front.iloc[:, 0] / 30 + noise.random(POINTS) * 5).round(2)
        front[indicator.name] = values if indicator.better else "S0 > S1"
    front.insert(0, "point", range(1, POINTS + 1))
    front.to_csv(folder / "front.csv", index=False)

    rows = to_rows(_train(number, route) for number in range(TRAINS))
    plan = csv_lines(["#", *row.values()] for row in rows).encode()
    with (folder / "timetables.csv").open("wb") as file:
        file.write(csv_lines([["point", *COLUMNS]]).encode())
        file.writelines(plan.replace(b"#", b"%d" % point) for point in front["point"])
    measures = {key: list(map(asdict, getattr(model, key))) for key in ("objectives", "indicators")}
    info = {"format": 1, "state": "finished", "complete": True, "utopia": {}, **measures}
    (folder / "run.json").write_text(json.dumps(info))


def _train(number: int, route: list[str]) -> Train:
    leaves = [6 * 3600 + number * 180 + i * 360 for i in range(len(route))]
    calls = [
        Call(station, None if station == route[0] else time - 60, None if station == route[-1] else time)
        for station, time in zip(route, leaves, strict=True)
    ]
    return Train(f"T{number}", KINDS[number % len(KINDS)], tuple(calls))


def settled(page: Page) -> dict[str, float]:
    page.wait_for_function("seen.guide && seen.view", polling=250)
    page.wait_for_timeout(400)
    seen = page.evaluate("seen")
    return {what: seen[what] - seen.get("click", 0) for what in ("guide", "view")}


def opened(browser: Browser, url: str) -> tuple[Page, dict[str, float]]:
    """With an empty cache."""
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.add_init_script(WATCH)
    page.goto(url)
    return page, settled(page)


def steps(browser: Browser, url: str, plot: str = "") -> list[dict[str, float]]:
    page, _ = opened(browser, url)
    if plot:
        page.get_by_role("link", name=plot).click()
        page.wait_for_timeout(2000)
    times = []
    for _ in range(REPEATS):
        page.get_by_role("checkbox").first.check()
        page.wait_for_timeout(200)
        page.get_by_role("button", name="Find a better point").click()
        times.append(settled(page))
    page.close()
    return times


def _row(action: str, times: list[dict[str, float]]) -> Row:
    """The median, with the worst in brackets."""
    columns = {"guide shown (ms)": [t["guide"] for t in times], "view drawn (ms)": [t["view"] for t in times]}
    return {"action": action} | {
        name: f"{median(own):,.0f} ({max(own):,.0f})" for name, own in columns.items()
    }


def answers(seeds: int) -> Iterator[Row]:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_run(Path(folder))
        command = [sys.executable, "-m", "pareto_rail", "explore", folder, "--port", "0", "--no-browser"]
        server: Any = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        try:
            url = server.stdout.readline().strip()
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            loads = []
            for _ in range(REPEATS):
                page, times = opened(browser, url)
                loads.append(times)
                page.close()
            yield _row("opening, with an empty cache", loads)
            for plot in ("Slices", "Parallel axes", "3D"):
                yield _row(f"a step in the view {plot}", steps(browser, url, plot))
            for view in ("indicators", "table", "timetable", "network"):
                yield _row(f"a step in the view {view.title()}", steps(browser, f"{url}?view={view}"))
        finally:
            server.terminate()
            server.wait()
