"""The figures in docs/models/. From the project's root: `python -m benchmarks.papers NAME`.

NAME is a model, or `tables` to write the generated tables in `configs/` again. Every run has one worker.
"""

import resource
import sys
import time
from collections.abc import Mapping
from itertools import product
from pathlib import Path

from benchmarks import instances
from pareto_rail import load_scenario
from pareto_rail.front.pool import InlinePool
from pareto_rail.front.search import Search
from pareto_rail.models.short_turn import decoder
from pareto_rail.models.short_turn.plans import unevenness
from pareto_rail.models.short_turn.schema import read_case


def solve(label: str, example: str, changes: Mapping[str, object], columns: str, gap: float = 0) -> None:
    """The search of `pareto-rail solve`, in this process, until it is within the gap or 5 minutes are up."""
    began = time.monotonic()
    model = load_scenario(example, changes)._model
    search = Search(problem := model.problem(single=True), "hybrid")
    search.run(InlinePool(problem), began + 300, lambda: any(point.gap <= gap for point in search.front()))
    (point,) = search.front()
    if violations := model.check(rows := model.rows(point.found.plan)):
        raise SystemExit(f"{label}: {violations[0]}")
    measures, megabytes = model.measure(rows), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    figures = ", ".join(f"{name} {measures[name]:,.2f}" for name in columns.split())
    print(
        f"{label}: {figures}; gap {point.gap:.2%}, {time.monotonic() - began:.1f} s, {megabytes} MB",
        flush=True,
    )


def shared_cars() -> None:
    for least, most, cars in [*((gap, gap, 1) for gap in range(10, 4, -1)), (5, 10, 1), (5, 10, 2)]:
        changes = {"headway.min": least, "headway.max": most, "freight_cars": cars}
        solve(f"{least} to {most} min, {cars} cars", "line13-shared-cars", changes, "trains shipped profit")


def dedicated_trains() -> None:
    columns = "cost freight_trains mean_wait passed_by"
    for size in instances.BATONG_SIZES:
        solve(size, "batong-dedicated-trains", instances.batong(size), columns, 0.01)
    for seed in (2, 3):
        solve(f"IV, seed {seed}", "batong-dedicated-trains", instances.batong("IV", seed), columns, 0.01)
    solve(
        "IV, 5 cars", "batong-dedicated-trains", {**instances.batong("IV"), "freight_cars": 5}, columns, 0.01
    )


def hsr_express() -> None:
    """Its table 4, then its weights (table 6) and its twelve sizes (table 5), which stop within 3%."""
    example, columns = "jinghu-hsr-express", "cost boxes added_cars dwell"
    for label, retime in (("P2", False), ("P1", True)):
        solve(label, example, {"retime": retime}, columns, 0.0275 * retime)
    for weight in (0.1, 0.3, 0.5, 0.7):
        solve(f"weight {weight}", example, {"freight_weight": weight}, columns, 0.03)
    for trains, boxes, retime in product((25, 55, 85, 115), (1000, 3000, 5000), (True, False)):
        changes = {**instances.jinghu(trains, boxes), "retime": retime}
        solve(f"{trains} trains, {boxes} boxes, P{2 - retime}", example, changes, columns, 0.03)


def short_turn() -> None:
    solve("exact", "line1-short-turn", {}, "unevenness trainsets largest_deviation")
    case, found = read_case(load_scenario("line1-short-turn")._document), []
    starts = list(product(range(0, 720, 120), range(0, 720, 120), range(0, 360, 60), range(0, 360, 60)))
    for firsts in starts:
        times = decoder.lay_evenly(case, case.given.full_trains, firsts)
        if plan := decoder.remove_conflicts(case, times, decoder.link_units(case, times)):
            found.append(unevenness(case, plan))
    found.sort()
    print(
        f"three steps: {len(found)} of {len(starts)} starts; best {found[0]}, median {found[len(found) // 2]}"
    )


def tables() -> None:
    for name, table in instances.bundled().items():
        instances.write_table(Path(__file__).parents[1] / "configs" / name, table)


if __name__ == "__main__":
    jobs = {
        job.__name__.replace("_", "-"): job
        for job in (shared_cars, dedicated_trains, hsr_express, short_turn, tables)
    }
    if len(sys.argv) != 2 or sys.argv[1] not in jobs:
        raise SystemExit(f"Name one of: {', '.join(jobs)}.")
    jobs[sys.argv[1]]()
