"""The tables of docs/models. Columns that name the paper hold its published figures. A run has one worker."""

import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from benchmarks import instances
from benchmarks.measuring import Row
from benchmarks.pages import publish
from pareto_rail import load_scenario
from pareto_rail.front.parallel.pool import InlinePool
from pareto_rail.front.search.search import Search
from pareto_rail.models.short_turn import decoder
from pareto_rail.models.short_turn.plans import unevenness
from pareto_rail.models.short_turn.schema import read_case


def shared_cars(time_factor: float) -> None:
    publish("models/shared-cars.md", "shared-cars", _headways(20 * time_factor))
    publish("models/shared-cars.md", "shared-cars-car-cost", _car_cost(20 * time_factor))


def dedicated_trains(time_factor: float) -> None:
    publish("models/dedicated-trains.md", "dedicated-trains", _sizes(10 * time_factor))


def hsr_express(time_factor: float) -> None:
    publish("models/hsr-express.md", "hsr-express", _weights(50 * time_factor))


def short_turn(time_factor: float) -> None:
    publish("models/short-turn.md", "short-turn", _methods(20 * time_factor))


def solve(example: str, changes: Mapping[str, object], seconds: float, gap: float = 0) -> tuple[Row, Row]:
    """The search of `pareto-rail solve` in this process, until it is within the gap or the time is up.

    Returns the plan's measures, and how good and how costly it is.
    """
    began = time.monotonic()
    model = load_scenario(example, changes)._model
    search = Search(problem := model.problem(single=True), "hybrid")
    search.run(InlinePool(problem), began + seconds, lambda: any(p.gap <= gap for p in search.front()))
    if not search.front():
        raise SystemExit(f"{example}: no plan in {seconds:g} s. Give a larger --time-factor.")
    (point,) = search.front()
    if violations := model.check(rows := model.rows(point.solution.plan)):
        raise SystemExit(f"{example}: {violations[0]}")
    return model.measure(rows), {"gap": round(point.gap, 6), "seconds": round(time.monotonic() - began, 1)}


def _headways(seconds: float) -> Iterator[Row]:
    """Tables 5 and 6 of Jia and Zhang."""
    for least, most, cars, paper in (
        (10, 10, 1, "6, 252.5, 37,854"),
        (9, 9, 1, "7, 282.5, 54,499"),
        (8, 8, 1, "8, 316.3, 72,181"),
        (7, 7, 1, "9, 349, 86,399"),
        (6, 6, 1, "10, 382, 107,386"),
        (5, 5, 1, "12, 391, 115,438"),
        (5, 10, 1, "11, 391, 116,818"),
        (5, 10, 2, "11, 391, 121,968"),
    ):
        changes = {"headway.min": least, "headway.max": most, "freight_cars": cars}
        plan, effort = solve("line13-shared-cars", changes, seconds)
        yield {
            "headway": least if least == most else f"{least} to {most}",
            "freight cars": cars,
            "trains": plan["trains"],
            "shipped": round(plan["shipped"], 2),
            "profit": round(plan["profit"]),
            **effort,
            "paper: trains, shipped, profit": paper,
        }


def _car_cost(seconds: float) -> Iterator[Row]:
    for cars in (1, 2):
        plan, effort = solve("line13-shared-cars", {"freight_cars": cars, "costs.car": 500}, seconds)
        yield {"freight cars": cars, "trains": plan["trains"], "profit": round(plan["profit"]), **effort}


def _sizes(seconds: float) -> Iterator[Row]:
    """Table 2 of Di, Zuo and Luo, to its gap; then the largest size with fuller freight trains."""
    for size, cars, paper in (
        ("I", 6, 122),
        ("II", 6, 2651),
        ("III", 6, 8956),
        ("IV", 6, 15171),
        ("IV", 5, None),
    ):
        trains, slots, (_, units), (_, passengers) = instances.BATONG_SIZES[size]
        changes = {**instances.batong(size), "freight_cars": cars}
        plan, effort = solve("batong-dedicated-trains", changes, seconds, 1e-4)
        yield {
            "size": size if paper else f"{size}, with {cars} cars for 6",
            "trains": trains,
            "slots": slots,
            "units": units,
            "passengers": passengers,
            "cost": round(plan["cost"]),
            **effort,
            "paper's seconds": paper,
        }


def _weights(seconds: float) -> Iterator[Row]:
    """Tables 4 and 6 of Mi and others, to their gap of 3%. The long runs go two at a time."""
    published = {
        ("P1", 0.9): (17181, 4983, 7, 1107, 0.0275, 1795),
        ("P2", 0.9): (51368, 4024, 0, 930, 0.0066, 8.6),
        ("P1", 0.1): (71920, 4031, 0, 899, 0.0072, None),
        ("P1", 0.3): (63705, 4673, 0, 1050, 0.0298, None),
        ("P1", 0.5): (47980, 4952, 7, 1098, 0.0299, None),
        ("P1", 0.7): (33281, 4981, 7, 1104, 0.0299, None),
    }
    with ProcessPoolExecutor(2) as pool:
        runs = [
            pool.submit(
                solve,
                "jinghu-hsr-express",
                {"retime": model == "P1", "freight_weight": weight},
                seconds,
                0.03,
            )
            for model, weight in published
        ]
    columns = (
        "model",
        "freight weight",
        "whose",
        "cost",
        "boxes",
        "cars added",
        "dwell (min)",
        "gap",
        "seconds",
    )
    for (case, paper), run in zip(published.items(), runs, strict=True):
        plan, effort = run.result()
        ours = [round(plan[name]) for name in ("cost", "boxes", "added_cars", "dwell")]
        yield dict(zip(columns, (*case, "ours", *ours, *effort.values()), strict=True))
        yield dict(zip(columns, (*case, "paper", *paper), strict=True))


def _methods(seconds: float) -> Iterator[Row]:
    """Without the example's limit on a deviation, which the paper does not have."""
    changes = {"max_deviation": None}
    plan, effort = solve("line1-short-turn", changes, seconds)
    yield {"method": "`solve`", "unevenness (s²)": plan["unevenness"], **effort}
    case, found = read_case(load_scenario("line1-short-turn", changes)._document), []
    starts = list(product(range(0, 720, 120), range(0, 720, 120), range(0, 360, 60), range(0, 360, 60)))
    for firsts in starts:
        times = decoder.lay_evenly(case, case.given.full_trains, firsts)
        if laid := decoder.remove_conflicts(case, times, decoder.link_units(case, times)):
            found.append(unevenness(case, laid))
    found.sort()
    plans = f"{len(found):,} plans from {len(starts):,} sets of first departures"
    yield {"method": f"Three steps: the best of {plans}", "unevenness (s²)": found[0]}
    yield {"method": "Three steps: their median", "unevenness (s²)": found[len(found) // 2]}
