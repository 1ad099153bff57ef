"""The inputs of the comparisons with the sources, and the tables that they write into the manual."""

import re
from collections import Counter
from types import SimpleNamespace

import pandas as pd
import pytest

from benchmarks import instances, pages, sweeps, thesis
from benchmarks.measuring import ROOT, Watched
from pareto_rail import load_scenario
from tests.support import lines

TABLE = re.compile(r"<!-- table: (\S+) -->\n(.*?)<!-- end of table -->", re.DOTALL)
# Table 3 of Mi and others (2025).
LOADS = [656, 628, 1236, 1160, 1620, 2032, 1922, 2224, 2092, 1941, 2171]
LOADS += [2317, 2386, 2407, 2378, 2252, 2076, 1835, 1520, 1156, 743, 247]


def loads(orders):
    return [orders["volume"][(orders["from"] <= s) & (s < orders["to"])].sum() for s in range(1, 23)]


def test_the_bundled_boxes_make_the_published_loads_and_each_has_a_direct_train():
    orders = pd.read_csv(ROOT / "configs" / "jinghu-boxes.csv")
    assert loads(orders) == LOADS
    assert orders["volume"].sum() == 5000
    base = pd.read_csv(ROOT / "configs" / "jinghu-timetable.csv")
    stops = base[base["arrival"] != base["departure"]].groupby("train")["station"].agg(set)
    for ends in zip(orders["from"], orders["to"], strict=True):
        assert any(own.issuperset(ends) for own in stops)


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_other_seeds_make_the_published_loads(seed):
    orders = pd.DataFrame(instances.jinghu(trains=25, seed=seed)["orders"])
    assert loads(orders) == LOADS
    assert orders["volume"].sum() == 5000
    assert orders["volume"].min() >= 1


def test_a_smaller_case_has_the_boxes_asked_for():
    assert sum(order["volume"] for order in instances.jinghu(trains=10, boxes=333)["orders"]) == 333


@pytest.mark.parametrize(("cars", "storage"), [(1, 24482), (2, 19332)])
def test_the_shared_cars_have_the_papers_costs_and_a_cars_own(cars, storage):
    """Its table 6. The second car saves 5,150, and costs 500 on each of 11 trains."""
    best = lines.best(load_scenario("line13-shared-cars", {"freight_cars": cars, "costs.car": 500})._model)
    assert best["revenue"] - best["profit"] == pytest.approx(19550 + storage + 8800 + 11 * 500 * cars)


def test_the_candidates_are_the_chosen_point_of_the_thesis():
    trains = Counter()
    for service in load_scenario("zhengzhou-fleet", thesis.candidates())._model.railway.services.values():
        trains[service.tags["kind"]] += service.maximum
    assert (trains["through"], trains["cross_line"], trains["originating"]) == (352, 152, 256)


def test_a_table_is_replaced_and_the_rest_of_its_page_kept(tmp_path):
    page, other = tmp_path / "page.md", "<!-- table: b -->\nkept\n<!-- end of table -->\n"
    page.write_text(f"Before.\n<!-- table: a -->\nold\n<!-- end of table -->\n{other}")
    rows = [{"case": "x", "trains": 1200, "gap": 0.0}, {"case": None, "trains": 2.5, "gap": 0.00001}]
    pages.replace_table(page, "a", rows)
    table = "| case | trains | gap |\n|---|---|---|\n| x | 1,200 | 0 |\n|  | 2.5 | 0.00% |"
    assert page.read_text() == f"Before.\n<!-- table: a -->\n\n{table}\n\n<!-- end of table -->\n{other}"
    with pytest.raises(ValueError, match="table: c"):
        pages.replace_table(page, "c", rows)


def test_times_stand_only_on_the_page_of_benchmarks():
    rows = [{"trains": 3, "seconds": 1.5, "paper's seconds": 60}]
    assert pages.shown_on(ROOT / "docs" / "thesis.md", rows) == "| trains |\n|---|\n| 3 |"
    assert pages.shown_on(pages.TIMES_PAGE, rows).endswith("| 3 | 1.5 | 60 |")


def test_measuring_one_example_keeps_the_rows_of_the_others(monkeypatch, tmp_path):
    before, published = pages.saved_rows("examples"), []
    summary = {"first_front": 1.26, "seconds": 2, "complete": True, "points": 9, "proven": 9, "megabytes": 1}
    run = SimpleNamespace(front_file=b"front", summary=lambda: summary | {"median_gap": 0, "widest_gap": 0})
    run.cells = lambda: Watched.cells(run)
    monkeypatch.setattr(sweeps, "watch", lambda name: run)
    monkeypatch.setattr(sweeps, "publish", lambda page, name, rows: published.extend(rows))
    monkeypatch.setattr(sweeps, "ROOT", tmp_path)
    sweeps.examples(["single-track"])
    (new,) = [row for row in published if row not in before]
    assert (new["example"], new["first front (s)"]) == ("`single-track`", 1.3)
    assert len(published) == len(before) and list(new) == list(before[0])
    assert (tmp_path / "results" / "examples" / "single-track" / "front.csv").read_bytes() == b"front"


def test_the_manuals_tables_are_the_saved_measurements():
    tables = [
        (page, name, table)
        for page in (ROOT / "docs").rglob("*.md")
        for name, table in TABLE.findall(page.read_text(encoding="utf-8"))
    ]
    assert tables
    for page, name, table in tables:
        # A place that is still empty shows no figure, and so none that is out of date.
        assert not table or table.strip() == pages.shown_on(page, pages.saved_rows(name))
